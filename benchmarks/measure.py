"""What the benchmarks share."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from engine.base.folders import ROOT

T = TypeVar("T")
_PEAK = "import sys; from cli.main import main; main(sys.argv[1:]); print(open('/proc/self/status').read())"


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[T, float]:
    """The result, and the median time in seconds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return result, sorted(times)[repeats // 2]


def command(*arguments: object, repeats: int = 3) -> tuple[float, float]:
    """A whole `sunquote` command's seconds and peak MB, on Linux."""
    call = [sys.executable, "-c", _PEAK, *map(str, arguments)]
    done, seconds = timed(lambda: subprocess.run(call, cwd=ROOT, capture_output=True, text=True, check=True), repeats)
    return seconds, int(done.stdout.partition("VmHWM:")[2].split()[0]) / 1024


def show(title: str, headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    print(f"\n### {title}\n")
    for row in (headings, ["---"] * len(headings), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
