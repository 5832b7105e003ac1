"""`sunquote run`."""

import argparse
from pathlib import Path

from cli.outputs import check_outputs
from engine.files import write_atomically, write_json
from engine.storage import example_names, load_project, project_path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", help=f"a project file, or example:NAME ({', '.join(example_names())})")
    parser.add_argument("--json", type=Path, metavar="F", help="write the figures")
    parser.add_argument("--series", type=Path, metavar="F", help="write year 1, step by step, as CSV")
    parser.add_argument("--xlsx", type=Path, metavar="F", help="write the Excel proposal")
    parser.add_argument("--no-bound", action="store_true", help="skip the perfect-foresight check")


def run(options: argparse.Namespace) -> int:
    project = load_project(options.project)
    check_outputs([options.json, options.series, options.xlsx], [project_path(options.project)])

    from engine.report.output import as_json, series_csv, summary
    from engine.study import run_study, with_bound, with_what_if

    result = run_study(project)
    if not options.no_bound:
        result = with_bound(result)
    for what_if in project.what_ifs:
        result = with_what_if(result, what_if)
    print(summary(result))
    if options.json:
        write_json(options.json, as_json(result))
    if options.series:
        write_atomically(options.series, series_csv(result))
    if options.xlsx:
        from engine.proposal.workbook import write_workbook

        write_workbook(result, options.xlsx)
    return 0
