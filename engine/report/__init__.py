"""A result put into words and tables, for the window, the commands and the proposal alike."""
