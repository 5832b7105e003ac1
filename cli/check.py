"""`sunquote check`."""

import argparse
from dataclasses import replace
from pathlib import Path

from cli.outputs import as_option, check_outputs, saved_result
from engine.base.files import write_json
from engine.base.schema import under_key, validated
from engine.base.text import number
from engine.project.reading import Reading
from engine.project.site import LoadFile, SolarFile
from engine.readers import sources
from engine.store.projects import load_project, project_files

LOAD_CHOICES = ("mapping", "column", "unit", "date_order", "stamp", "first_month")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", help="a project that was saved with its result")
    parser.add_argument(
        "--load",
        nargs="+",
        type=Path,
        required=True,
        metavar="FILE",
        help="all that the site used, not only its import",
    )
    parser.add_argument("--solar", nargs="+", type=Path, metavar="FILE", help="solar output (default: the quote's sun)")
    parser.add_argument("--year", type=int, default=1, metavar="N", help="of the system's life (default: 1)")
    for name in LOAD_CHOICES:
        parser.add_argument(f"--{name.replace('_', '-')}", help=f"for the load: {Reading.inputs()[name].help}")
    parser.add_argument("--solar-column", metavar="NAME", help="the heading of the solar output")
    parser.add_argument("--solar-unit", metavar="UNIT", help=Reading.inputs()["unit"].help)
    parser.add_argument("--solar-kwp", type=float, metavar="N", help="the size that produced the solar output")
    parser.add_argument("--json", type=Path, metavar="F", help="write the figures")


def run(options: argparse.Namespace) -> int:
    project = load_project(options.project)
    check_outputs([options.json], [*project_files(options.project), *options.load, *(options.solar or [])])

    from engine.report.quote.check import check_as_json, check_summary
    from engine.study.check import Readings, check, likely_kwp, wants_use
    from engine.study.signed import signed_result

    result, notes = signed_result(project.sale) if project.sale.revisions else saved_result(project), []
    with as_option():
        choices = {name: getattr(options, name) for name in LOAD_CHOICES}
        source = validated(LoadFile, {"path": list(map(str, options.load)), **choices})
        found = sources.load_readings(sources.open_files(options.load), source, wants_use=wants_use(result))
        load, year = sources.load_series(found, source, project.tariff)
        readings = Readings(load, year.measured)
        if options.solar:
            opened = sources.open_files(options.solar)
            kwp = options.solar_kwp or opened.stated_kwp(Reading())
            choices = {"column": options.solar_column, "unit": options.solar_unit, "rated_kwp": kwp or 1}
            with under_key("solar"):
                sun = validated(SolarFile, {"path": list(map(str, options.solar)), **choices})
                solar, solar_year = sources.solar_series(
                    opened, sources.solar_readings(opened, sun), sun, part_year=True
                )
            if not kwp and not opened.weather:
                solar = solar.but(rated_kwp=likely_kwp(result, solar))
                notes.append(
                    f"The solar output is taken to be of {number(solar.rated_kwp)} kWp. If not, give --solar-kwp."
                )
            readings = replace(readings, solar=solar, solar_measured=solar_year.measured)
        checked = check(result, readings, options.year)
    checked = replace(checked, notes=[*notes, *checked.notes])
    print(check_summary(checked))
    if options.json:
        write_json(options.json, check_as_json(checked))
    return 0
