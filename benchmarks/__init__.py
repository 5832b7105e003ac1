"""Speed and accuracy, each against a peer in the same run. Start with `python -m benchmarks --help`."""
