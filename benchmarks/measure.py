"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from engine.base.folders import ROOT

T = TypeVar("T")
_WITH_PEAK_MEMORY = """
import atexit, runpy
atexit.register(lambda: print(open("/proc/self/status").read()))
runpy.run_path("main.py", run_name="__main__")
"""


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    """The result, and the median time in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, sorted(times)[repeats // 2]


def python(*arguments: object, **variables: str) -> str:
    """What a new Python prints. It keeps its bytecode, as the installed program does."""
    keeping = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(ROOT / "build" / "bytecode")}
    call, environment = [sys.executable, *map(str, arguments)], os.environ | keeping | variables
    return subprocess.run(call, cwd=ROOT, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def command(*arguments: object, repeats: int = 3) -> tuple[float, float]:
    """A whole `sunquote` command's seconds and peak MB, on Linux. The median leaves out a first run that compiles."""
    printed, seconds = timed(lambda: python("-c", _WITH_PEAK_MEMORY, *arguments), repeats)
    return seconds, int(printed.partition("VmHWM:")[2].split()[0]) / 1024


def show(title: str, headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    print(f"\n### {title}\n")
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
