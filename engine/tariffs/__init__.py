"""Tariffs as data, and the one function that bills them."""
