"""`sunquote selftest`."""

import argparse
from pathlib import Path

from cli.main import has_display
from cli.outputs import check_outputs
from engine import __version__
from engine.base.files import write_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--report", type=Path, metavar="F", help="write each check's outcome as JSON")


def run(options: argparse.Namespace) -> int:
    check_outputs([options.report], [])
    from gui.app import application
    from gui.selftest import run_checks

    application(needs_screen=has_display())
    checks = run_checks()
    passed = all(check["ok"] for check in checks)
    for check in checks:
        print(f"{'ok' if check['ok'] else 'FAILED':7}{check['name']}: {check['detail']}")
    if options.report:
        write_json(options.report, {"ok": passed, "version": __version__, "checks": checks})
    return 0 if passed else 1
