"""The command line. Exit status: 0 done, 2 bad input, 1 a bug."""

import argparse
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from engine import InputError, __version__

COMMANDS = {
    "run": "design a project and write its results",
    "check": "play a saved quote on later readings, beside what it promised",
    "inspect": "show how meter or solar files are read",
    "bill": "price one month's readings, line by line",
    "selftest": "check that every part of this installation works",
}


def has_display() -> bool:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return named or sys.platform in ("win32", "darwin")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin on the cores that the search needs
    gc.set_threshold(50_000)  # importing, and reading a big file, make many objects and no garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page may lack Thai
    try:
        if arguments and arguments[0] in COMMANDS:
            command = import_module(f"cli.{arguments[0]}")
            parser = argparse.ArgumentParser(f"sunquote {arguments[0]}", description=COMMANDS[arguments[0]])
            command.add_arguments(parser)
            return command.run(parser.parse_args(arguments[1:]))
        return _open_window(arguments)
    except InputError as error:
        print(f"sunquote: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _open_window(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "sunquote",
        description="Size rooftop solar and a battery, and price the deal. With no command, the window opens.",
        epilog="commands (each takes --help):\n" + "\n".join(f"  {name:10}{does}" for name, does in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("project", nargs="?", help="a project file, or example:NAME")
    parser.add_argument("--version", action="version", version=f"SunQuote {__version__}")
    project = parser.parse_args(arguments).project
    if not has_display():
        raise InputError("There is no display to open the window on. Use 'sunquote run PROJECT', or see --help.")
    from gui.app import start

    return start(project)
