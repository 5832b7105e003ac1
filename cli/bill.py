"""`sunquote bill`."""

import argparse
import math
from pathlib import Path

from cli.outputs import as_option, check_outputs
from engine import InputError
from engine.base.files import write_json
from engine.base.schema import first_day, read_model, validated
from engine.readers.numbers import parse_number
from engine.report.inputs.one_bill import bill_table
from engine.report.shapes.table import plain_text
from engine.tariffs.library import library_tariff
from engine.tariffs.model import Tariff
from engine.tariffs.one_bill import MeterReadings, one_bill
from engine.tariffs.rates import ANY_TIME


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("tariff", help="a library id such as th-4.2-mv, or a tariff file")
    parser.add_argument("--month", required=True, help="such as 2025-06; that month's rates are used")
    parser.add_argument("--kwh", action="append", default=[], metavar="[PERIOD=]N", help="once for each period")
    parser.add_argument(
        "--kw",
        action="append",
        default=[],
        metavar="[PERIOD=]N",
        help="once for each demand period; with --kvar, for every period",
    )
    parser.add_argument(
        "--kvar", type=float, default=0.0, metavar="N", help="the month's highest, for the power factor charge"
    )
    parser.add_argument(
        "--earlier-demand-charge",
        type=float,
        default=0.0,
        metavar="N",
        help="the last 12 months' highest, for the minimum charge",
    )
    parser.add_argument("--json", type=Path, metavar="F", help="write the lines and the total")


def run(options: argparse.Namespace) -> int:
    path = Path(options.tariff)
    check_outputs([options.json], [path])
    given = {name: getattr(options, name) for name in ("month", "kvar", "earlier_demand_charge")}
    with as_option():
        readings = validated(
            MeterReadings, given | {name: _by_period(getattr(options, name), name) for name in ("kwh", "kw")}
        )
        is_file = path.suffix == ".json" or path.is_file()
        tariff = read_model(Tariff, path) if is_file else library_tariff(options.tariff, first_day(readings.month))
        result = one_bill(tariff, readings)
    print(plain_text(bill_table(result)))
    for warning in result.warnings:
        print(f"Warning: {warning}")
    if options.json:
        write_json(options.json, result.as_json())
    return 0


def _by_period(given: list[str], field: str) -> dict[str, float]:
    readings = {}
    for each in given:
        name, _, number = each.rpartition("=")
        name, value = name or ANY_TIME, parse_number(number)
        if math.isnan(value):
            raise InputError(f"'{each}' is not a reading. Write it as 708 or on_peak=708.", field)
        if name in readings:
            raise InputError(f"'{name}' is given twice. Give each period once.", field)
        readings[name] = value
    return readings
