"""The study year: its calendar, load and sun."""
