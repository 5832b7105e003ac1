"""A roof seen from above, and the panels that fit on it."""
