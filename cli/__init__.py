"""The `sunquote` command."""
