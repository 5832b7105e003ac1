"""`sunquote inspect`."""

import argparse
from pathlib import Path

from cli.outputs import as_option, check_outputs
from engine.base.files import write_json
from engine.base.schema import under_key, validated
from engine.project.reading import FLOW, Reading
from engine.readers.mappings import as_mapping
from engine.readers.sources import open_files
from engine.report.inputs.bill_check import BilledMonth, against_bill
from engine.report.inputs.inspection import Inspection
from engine.report.shapes.table import plain_text

CHOICES = ("date_order", "decimal", "stamp", "clock")
LAYOUT = ("mapping", "first_row", "time_columns", "first_day", "step_minutes")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs = Reading.inputs()
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="meter, solar or weather files")
    parser.add_argument("--column", action="append", metavar="NAME", help="repeat it to add columns up, or give 'all'")
    parser.add_argument("--unit", help=inputs["unit"].help)
    for name in CHOICES:
        parser.add_argument(f"--{name.replace('_', '-')}", choices=list(inputs[name].choices), help=inputs[name].help)
    parser.add_argument("--utc-offset-hours", type=float, metavar="N", help=inputs["utc_offset_hours"].help)
    parser.add_argument("--cumulative", action=argparse.BooleanOptionalAction, help=inputs["cumulative"].help)
    parser.add_argument("--mapping", metavar="NAME", help=inputs["mapping"].help)
    parser.add_argument("--first-row", type=int, metavar="N", help="where the data starts")
    parser.add_argument("--time-columns", type=int, nargs="+", metavar="N", help=inputs["time_columns"].help)
    parser.add_argument("--first-day", metavar="DATE", help=inputs["first_day"].help)
    parser.add_argument("--step-minutes", type=float, metavar="N", help="for bare values that are not a whole year")
    parser.add_argument(
        "--flow",
        action="append",
        metavar="FLOW[*MULTIPLIER]=COLUMN",
        help=f"say what a column is, such as 'import*40=#3'; FLOW is one of {', '.join(FLOW.choices)}",
    )
    parser.add_argument("--bill", metavar="MONTH=KWH", help="compare one month with its bill, such as 2025-06=12345")
    parser.add_argument(
        "--save-mapping", type=Path, metavar="F", help="write how it was read, for --mapping or a colleague"
    )
    parser.add_argument(
        "--as", dest="role", choices=["load", "solar"], help="which column to look for, in a file that has both"
    )
    parser.add_argument("--json", type=Path, metavar="F", help="write what was understood")


def _channel(written: str) -> dict[str, object]:
    flow, _, column = written.partition("=")
    flow, _, multiplier = flow.partition("*")
    return {"flow": flow.strip(), "column": column, "multiplier": multiplier or 1}


def run(options: argparse.Namespace) -> int:
    mapping_file = [Path(options.mapping)] if options.mapping else []
    check_outputs([options.json, options.save_mapping], [*options.files, *mapping_file])
    with as_option():
        names = ("column", "unit", *CHOICES, *LAYOUT, "utc_offset_hours", "cumulative")
        given = {name: getattr(options, name) for name in names} | {"channels": list(map(_channel, options.flow or []))}
        reading = validated(Reading, given)
        with under_key("bill"):
            month, _, kwh = (options.bill or "").partition("=")
            bill = validated(BilledMonth, {"month": month, "kwh": kwh}) if options.bill else None
        found = Inspection.of(open_files(options.files), reading, options.role)
    compared = against_bill(found.readings, bill)[1] if bill else None
    print(plain_text(found.facts()), plain_text(found.months()), *filter(None, [found.unused(), compared]), sep="\n\n")
    for warning in found.warnings:
        print(f"Warning: {warning}")
    if options.json:
        write_json(options.json, found.as_json() | {"bill_check": compared})
    if options.save_mapping and not found.opened.weather:
        sheet = found.opened.laid_out(reading)[0][0]
        write_json(options.save_mapping, as_mapping(options.save_mapping.stem, found.readings.understood, sheet).dump())
    return 0
