"""`sunquote run`."""

import argparse
from pathlib import Path

from cli.outputs import check_outputs, kept_secret, saved_result
from engine.base.files import write_atomically, write_json
from engine.base.text import LANGUAGES, InputError
from engine.store.projects import example_names, load_project, project_files, save_project
from engine.store.settings import Settings, load_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", help=f"a project file, or example:NAME ({', '.join(example_names())})")
    parser.add_argument("--saved", action="store_true", help="price the saved design, with no search")
    parser.add_argument("--save", type=Path, metavar="F", help="write the project with its data and its result")
    parser.add_argument("--json", type=Path, metavar="F", help="write the figures")
    parser.add_argument("--series", type=Path, metavar="F", help="write the study year, step by step, as CSV")
    parser.add_argument("--xlsx", type=Path, metavar="F", help="write the Excel proposal")
    parser.add_argument("--pdf", type=Path, metavar="F", help="write the customer's proposal as a PDF")
    parser.add_argument(
        "--edition", choices=["customer", "internal"], default="customer", help="of the workbook (default: customer)"
    )
    parser.add_argument("--intervals", action="store_true", help="add year 1, step by step, to the internal edition")
    parser.add_argument("--language", choices=list(LANGUAGES), help="of the proposal (default: the project's)")
    parser.add_argument("--template", type=Path, metavar="F", help="a restyled copy of the proposal template")
    parser.add_argument(
        "--allow-leaks", action="store_true", help="write the customer's files though they show a margin"
    )
    parser.add_argument(
        "--no-bound", action="store_true", help="skip the perfect-foresight check, upgrades and other deals"
    )


def run(options: argparse.Namespace) -> int:
    project = load_project(options.project)
    outputs = [options.json, options.series, options.xlsx, options.pdf, options.save]
    check_outputs(outputs, [*project_files(options.project), options.template])
    if options.intervals and options.edition != "internal":
        raise InputError(
            "Only the internal edition takes the intervals. Add --edition internal, or use --series.", "--intervals"
        )
    settings = load_settings() if options.xlsx or options.pdf else Settings()
    settings = settings.but(template=str(options.template)) if options.template else settings

    from engine.report.output.figures import as_json
    from engine.report.output.series import series_csv
    from engine.report.output.summary import summary
    from engine.study import run_study, with_bound, with_what_if

    result = saved_result(project) if options.saved else run_study(project)
    if not options.no_bound and not result.bound_sought:
        result = with_bound(result)
    for what_if in [] if options.saved else project.what_ifs:
        result = with_what_if(result, what_if)
    print(summary(result))
    if options.save:
        save_project(project.but(result=result.to_save()), options.save)
    if options.json:
        write_json(options.json, as_json(result))
    if options.series:
        write_atomically(options.series, series_csv(result))
    if project.sale.revisions and (options.pdf or options.xlsx):  # so that two prices never have one number
        from engine.proposal.issuing import to_send

        result = to_send(result, settings, reprints=False).result
    for_customer = result
    if options.pdf or (options.xlsx and options.edition == "customer"):
        for_customer = kept_secret(result, options.allow_leaks, options.saved)
    if options.xlsx:
        from engine.proposal.workbook import write_workbook

        write_workbook(
            result if options.edition == "internal" else for_customer,
            options.xlsx,
            settings,
            internal=options.edition == "internal",
            language=options.language,
            intervals=options.intervals,
        )
    if options.pdf:
        from engine.proposal.pdf import write_pdf

        write_pdf(for_customer, options.pdf, settings, options.language)
    return 0
