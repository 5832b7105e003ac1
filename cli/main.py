"""The command line. Exit status: 0 done, 2 bad input, 1 a bug."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module

from cli.console import Console
from engine import InputError, __version__
from gui.system_libraries import why_qt_cannot_start

COMMANDS = {
    "run": "design a project and write its results",
    "quick": "three choices from a usual month's bill, as on the start page",
    "issue": "issue a quote's next revision, and keep it in the saved project",
    "reprint": "write a revision's PDF exactly as it was sent",
    "check": "play a saved quote on later readings, beside what it promised",
    "inspect": "show how meter or solar files are read",
    "read-bills": "read e-bill PDFs or a table of bills, and check each against its total",
    "bill": "price one month's readings, line by line",
    "warm-up": "compile the simulator now, so that the first quote need not wait for it",
    "selftest": "check that every part of this installation works",
}


def has_display() -> bool:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return named or sys.platform in ("win32", "darwin")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin on the cores that the search needs
    gc.set_threshold(50_000)  # importing, and reading a big file, make many objects and no garbage
    atexit.register(gc.freeze)  # or Python sifts every one of them on its way out
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console's code page may lack Thai
    with redirect_stdout(sys.stdout and Console(sys.stdout)), redirect_stderr(sys.stderr and Console(sys.stderr)):
        return _run(arguments)


def _run(arguments: list[str]) -> int:
    try:
        if arguments and arguments[0] in COMMANDS:
            return _run_command(arguments[0], arguments[1:])
        return _open_window(arguments)
    except InputError as error:
        problem = f"{error}{_where_to_mend(error)}"
    except OSError as error:
        problem = f"{error.filename or 'A file'} cannot be used ({error.strerror or error}). Check its permissions and the free space."
    except ImportError as error:
        if "PySide6" not in (error.path or ""):
            raise
        problem = f"{error}. {why_qt_cannot_start()}"
    except KeyboardInterrupt:
        return 130
    print(f"sunquote: {problem}", file=sys.stderr)
    return 2


def _run_command(name: str, arguments: list[str]) -> int:
    usual = gc.get_threshold()
    gc.set_threshold(1_000_000)  # a command is over before its garbage matters
    try:
        command = import_module(f"cli.{name.replace('-', '_')}")
        parser = argparse.ArgumentParser(f"sunquote {name}", description=COMMANDS[name])
        command.add_arguments(parser)
        return command.run(parser.parse_args(arguments))
    finally:
        gc.set_threshold(*usual)


def _where_to_mend(error: InputError) -> str:
    """Messages give a file's name alone, and few know where their own folder is."""
    from engine.store.damaged import damaged_files

    named = [path for path in damaged_files() if path.name in str(error)]
    return f" The file is {named[0]}. Opening the window sets it aside." if named else ""


def _open_window(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "sunquote",
        description="Size rooftop solar and a battery, and price the deal. With no command, the window opens.",
        epilog="commands (each takes --help):\n" + "\n".join(f"  {name:12}{does}" for name, does in COMMANDS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("project", nargs="?", help="a project file, or example:NAME")
    parser.add_argument("--version", action="version", version=f"SunQuote {__version__}")
    project = parser.parse_args(arguments).project
    if not has_display():
        raise InputError("There is no display to open the window on. Use 'sunquote run PROJECT', or see --help.")
    from gui.app import start

    return start(project)
