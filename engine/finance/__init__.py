"""Cash flows and the measures taken from them."""
