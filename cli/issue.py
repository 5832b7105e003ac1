"""`sunquote issue`."""

import argparse
import sys
from contextlib import suppress
from pathlib import Path

from cli.outputs import check_outputs, kept_secret, same_file
from engine.base.files import write_atomically
from engine.base.text import InputError
from engine.project import Project
from engine.store.projects import load_project, project_files, save_project
from engine.store.quote_list import QuoteList, load_quote_list, save_quote_list
from engine.store.quote_numbers import number_after
from engine.store.revisions import sale_in
from engine.store.settings import Settings, load_settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", help="a project file, or example:NAME; its saved design is kept if it has one")
    parser.add_argument("--save", type=Path, required=True, metavar="F", help="the project, with the revision in it")
    parser.add_argument("--pdf", type=Path, metavar="F", help="write the revision's PDF")
    parser.add_argument("--allow-leaks", action="store_true", help="issue it though it shows a margin")


def run(options: argparse.Namespace) -> int:
    project, (own_file, *data_files) = load_project(options.project), project_files(options.project)
    is_in_place = same_file(options.save, own_file)
    check_outputs([options.save, options.pdf], [*data_files, None if is_in_place else own_file])
    settings, quotes = load_settings(), QuoteList()
    with suppress(InputError):
        quotes = load_quote_list(settings.recent)
    project = _numbered(_carried_on(project, options.save), settings, quotes)

    from engine.proposal.doubts import doubts
    from engine.proposal.issuing import issue, to_send
    from engine.report.sales.revisions import changes_words, sale_words
    from engine.study import reopen, run_study

    found = reopen(project)
    result = kept_secret(found or run_study(project), options.allow_leaks, is_saved=found is not None)
    sending = to_send(result, settings)
    sale, pdf = issue(sending, settings)
    result = sending.result
    number = result.project.proposal.quote_number
    warnings = [each.words for each in doubts(result, settings) if each.is_grave] if sending.is_new else []
    if quotes.is_anothers(number, sale.mark):
        warnings.append(f"{number} is also the number of another quote that was issued here.")
    save_project(result.project.but(sale=sale, result=result.to_save()), options.save)
    with suppress(InputError):  # a list that cannot be read is left for the window to set aside
        save_quote_list(load_quote_list(settings.recent).with_number(number, sale.mark))
    if options.pdf:
        write_atomically(options.pdf, pdf)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(number, sale_words(sale, is_as_sent=True, today=sale.revisions[-1].issued), sep=": ")
    print(changes_words(sale, sending.revision) if sending.is_new else "Nothing has changed since.")
    return 0


def _carried_on(project: Project, saved: Path) -> Project:
    """A script may edit its own file, and issue each revision into the same saved one."""
    sale, details = sale_in(saved), project.proposal
    last = sale.latest
    if last is None or project.sale.revisions != sale.revisions[: len(project.sale.revisions)]:
        return project
    if details.quote_number != last.number and (details.quote_number or details.customer != last.customer):
        return project
    return project.but(sale=sale, proposal=details.but(quote_number=last.number))


def _numbered(project: Project, settings: Settings, quotes: QuoteList) -> Project:
    if project.proposal.quote_number.strip():
        return project
    last = project.sale.latest
    number = last.number if last else number_after(settings.last_quote_number, quotes.used_numbers)
    return project.but(proposal=project.proposal.but(quote_number=number))
