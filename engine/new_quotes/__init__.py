"""The inputs that a new quote starts with: blank, from a usual bill, from e-bills, or as a copy."""
