"""The input forms."""
