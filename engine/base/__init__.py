"""What every layer builds on: words, declared inputs, files and progress."""
