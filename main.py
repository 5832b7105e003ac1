"""Starts the window, or runs a command. See `python main.py --help`."""

import sys

from cli.main import main

if __name__ == "__main__":
    sys.exit(main())
