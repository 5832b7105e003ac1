"""Inputs as people read them, before any search."""
