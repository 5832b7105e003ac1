"""The Excel proposal."""
