"""Runs the benchmarks and prints their tables in Markdown."""

import argparse
import os
import tempfile
from functools import partial
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from benchmarks import speed, waiting
from benchmarks.measure import timed
from benchmarks.year_ahead import year_ahead

PARTS = {
    "starting": waiting.starting,
    "controllers": speed.controllers,
    "sizing": speed.sizing,
    "sam": speed.against_sam,
    "scaling": speed.scaling,
    "window": waiting.window,
    "reading": speed.reading,
}

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument(
    "--office", type=Path, metavar="CSV", help="the metered office's hourly file; its rows are skipped without it"
)
parser.add_argument("--two-years", type=Path, nargs="+", metavar="FILE", help="meter files of two years each")
parser.add_argument("--only", nargs="*", choices=list(PARTS), default=list(PARTS))
options = parser.parse_args()
if options.two_years:
    year_ahead(options.two_years)
with tempfile.TemporaryDirectory() as folder:
    os.environ["SUNQUOTE_HOME"] = str(Path(folder) / "home")
    for name in options.only:
        _, seconds = timed(partial(PARTS[name], options.office, Path(folder)))
        print(f"\n`--only {name}` took {seconds:.0f} s.", flush=True)
