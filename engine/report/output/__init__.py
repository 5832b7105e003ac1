"""What `sunquote run` prints and writes."""
