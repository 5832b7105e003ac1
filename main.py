"""Starts the window, or runs a command. See `python main.py --help`."""

import gc
import sys

from cli.main import main

if __name__ == "__main__":
    status = main()
    gc.freeze()  # or Python sifts every object for garbage on its way out
    sys.exit(status)
