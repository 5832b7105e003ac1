"""Scripts that keep docs/ true to the product."""
