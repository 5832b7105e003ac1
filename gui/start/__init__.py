"""The start page: a quick quote, and the quotes that were saved."""
