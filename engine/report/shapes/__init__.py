"""Tables and charts that any medium can draw."""
