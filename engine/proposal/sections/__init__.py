"""A module for each section of the proposal. `outline` puts them in order."""
