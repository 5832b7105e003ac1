"""The window waits for no large library, and no quote for the compiler once `sunquote warm-up` has run."""

import subprocess
import sys

from engine.base.folders import ROOT

QUOTES_AFTER_WARMING = """
from cli.main import main
from engine.dispatch.kernel import run_years

assert main(["warm-up"]) == 0
warmed = set(run_years.signatures)
assert main(["quick", "--baht", "4000"]) == 0
assert main(["run", "example:shop", "--no-bound"]) == 0
assert main(["run", "tests/saved/format-1.sunquote", "--saved", "--no-bound"]) == 0
assert set(run_years.signatures) == warmed
"""


def test_warming_up_compiles_all_that_a_quote_needs():
    """In a process of its own, since other tests have compiled what they need."""
    done = subprocess.run([sys.executable, "-c", QUOTES_AFTER_WARMING], cwd=ROOT, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr.decode()


def test_the_window_imports_nothing_heavy():
    heavy = {"numba", "pandas", "scipy", "pvlib", "pyqtgraph", "typst", "highspy"}
    code = f"import sys, gui.window; print(*sorted({heavy} & set(sys.modules)), end='')"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, check=True).stdout == b""
