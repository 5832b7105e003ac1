"""The roof plan's editor."""
