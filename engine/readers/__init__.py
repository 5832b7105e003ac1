"""Meter and solar files, read as they come."""
