"""`sunquote quick`."""

import argparse
from pathlib import Path
from typing import get_args

from cli.outputs import as_option, check_outputs, saved_result
from engine.base.files import write_json
from engine.base.progress import Progress
from engine.base.schema import read_model, validated
from engine.base.text import InputError
from engine.project import Project
from engine.project.estimates import SiteKind
from engine.store.new_quotes import USUAL_PHASES
from engine.store.price_book import PriceBook
from engine.store.quick_quote import USUAL_KIND, QuickQuote, ResolvedBill
from engine.store.settings import load_settings

KEYS = ("recommendation", "design", "system", "expected", "finance", "quotation", "backup", "risk", "warnings")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--customer", choices=list(USUAL_KIND), default="home", help="(default: home)")
    parser.add_argument("--province", default="Bangkok", help="in English or Thai (default: Bangkok)")
    usual = parser.add_mutually_exclusive_group(required=True)
    usual.add_argument("--baht", type=float, metavar="N", help="the usual monthly bill, with VAT")
    usual.add_argument("--kwh", type=float, metavar="N", help="or the usual month's kWh")
    parser.add_argument("--site-kind", choices=get_args(SiteKind), metavar="K", help=", ".join(get_args(SiteKind)))
    parser.add_argument("--phases", type=int, choices=[1, 3], help="of the supply (default: 1 for a home, else 3)")
    parser.add_argument("--tariff", metavar="ID", help="from the library (default: the usual one for this bill)")
    parser.add_argument("--book", type=Path, metavar="F", help="a price book (default: your own)")
    parser.add_argument("--json", type=Path, metavar="F", help="write the choices")


def run(options: argparse.Namespace) -> int:
    check_outputs([options.json], [options.book])
    book = read_model(PriceBook, options.book) if options.book else None
    bill = _resolved(options)
    project = validated(Project, bill.project_data(load_settings(), "en", book))

    from engine.report.output.figures import as_json
    from engine.report.quote.choices import choice_words
    from engine.study.choices import battery_choice, solar_choices

    choices = solar_choices(project, Progress())
    choices += filter(None, [battery_choice(project, choices[0], Progress())])
    print(bill.words, *(choice_words(each, choices[0]).as_text() for each in choices), sep="\n\n")
    if options.json:
        figures = [as_json(saved_result(each.project.but(result=each.saved))) for each in choices]
        listed = [
            {"kind": each.kind} | {key: its[key] for key in KEYS} for each, its in zip(choices, figures, strict=True)
        ]
        write_json(options.json, {"tariff": bill.tariff.library_id, "monthly_kwh": bill.kwh, "choices": listed})
    return 0


def _resolved(options: argparse.Namespace) -> ResolvedBill:
    unit = "kwh" if options.baht is None else "baht"
    asked = {
        "customer": options.customer,
        "province": options.province,
        "usual": getattr(options, unit),
        "unit": unit,
        "site_kind": options.site_kind or USUAL_KIND[options.customer],
        "phases": options.phases or USUAL_PHASES[options.customer],
        "tariff": options.tariff,
    }
    with as_option():
        try:
            return ResolvedBill.of(validated(QuickQuote, asked))
        except InputError as error:
            raise InputError(error.message, {"usual": unit, "id": "tariff"}.get(error.field, error.field)) from None
