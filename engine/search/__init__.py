"""The search for sizes and schedule, and the bound on what it can find."""
