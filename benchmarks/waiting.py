"""How long a user waits: for the window, for the compiler, for an example, and for the window's answers."""

from functools import partial
from pathlib import Path

from benchmarks.measure import command, python, show, timed

_SHOW_THE_WINDOW = """
import os
from gui.app import application
app = application(needs_screen=False)
from gui.window import MainWindow
window = MainWindow()
window.show_fitted()
app.processEvents()
os._exit(0)
"""


def starting(_office: Path | None, folder: Path) -> None:
    python("-c", _SHOW_THE_WINDOW)
    _, window = timed(partial(python, "-c", _SHOW_THE_WINDOW), 3)
    seconds, megabytes = command("run", "example:home")
    _, compiling = timed(partial(python, "main.py", "warm-up", NUMBA_CACHE_DIR=str(folder / "compiled")))
    rows = [
        ["The window shows", f"{window:.1f} s"],
        ["`sunquote run example:home`", f"{seconds:.1f} s, {megabytes:.0f} MB"],
        ["`sunquote warm-up` with nothing compiled, as the installer runs it", f"{compiling:.0f} s"],
    ]
    show("Starting", ["What", "Time"], rows)


def window(_office: Path | None, _folder: Path) -> None:
    for module in ("benchmarks.answers", "benchmarks.roof"):
        print(python("-m", module), flush=True)
