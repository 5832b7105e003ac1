"""`sunquote inspect`."""

import argparse
from pathlib import Path

from cli.outputs import as_option, check_outputs
from engine.base.files import write_json
from engine.base.schema import validated
from engine.project.site import Reading
from engine.readers.sources import open_files
from engine.report.inputs.inspection import Inspection
from engine.report.shapes.table import plain_text

CHOICES = ("date_order", "decimal", "stamp", "clock")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs = Reading.inputs()
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="meter, solar or weather files")
    parser.add_argument("--column", action="append", metavar="NAME", help="repeat it to add columns up, or give 'all'")
    parser.add_argument("--unit", help=inputs["unit"].help)
    for name in CHOICES:
        parser.add_argument(f"--{name.replace('_', '-')}", choices=list(inputs[name].choices), help=inputs[name].help)
    parser.add_argument("--utc-offset-hours", type=float, metavar="N", help=inputs["utc_offset_hours"].help)
    parser.add_argument("--cumulative", action=argparse.BooleanOptionalAction, help=inputs["cumulative"].help)
    parser.add_argument(
        "--as", dest="role", choices=["load", "solar"], help="which column to look for, in a file that has both"
    )
    parser.add_argument("--json", type=Path, metavar="F", help="write what was understood")


def run(options: argparse.Namespace) -> int:
    check_outputs([options.json], options.files)
    with as_option():
        reading = validated(
            Reading,
            {name: getattr(options, name) for name in ("column", "unit", *CHOICES, "utc_offset_hours", "cumulative")},
        )
        found = Inspection.of(open_files(options.files), reading, options.role)
    print(plain_text(found.facts()), plain_text(found.months()), sep="\n\n")
    for warning in found.warnings:
        print(f"Warning: {warning}")
    if options.json:
        write_json(options.json, found.as_json())
    return 0
