"""`sunquote quick`."""

import argparse
from pathlib import Path
from typing import get_args

from cli.outputs import as_option, check_outputs, saved_result
from engine.base.files import write_json
from engine.base.progress import Progress
from engine.base.schema import read_model, validated
from engine.base.text import InputError
from engine.new_quotes.blank import USUAL_PHASES
from engine.new_quotes.quick import USUAL_KIND, QuickQuote, ResolvedBill
from engine.project import Project
from engine.project.estimates import AirConditioning, SiteKind
from engine.store.price_book import PriceBook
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
    parser.add_argument("--air-conditioning", choices=get_args(AirConditioning), help="when a home's runs")
    parser.add_argument("--sells", action="store_true", help="the home will sell spare power under the buy-back")
    parser.add_argument("--grant", action="store_true", help="the home qualifies for the grant")
    parser.add_argument("--taxable-income", type=float, metavar="N", help="a year's, to count the tax deduction")
    parser.add_argument("--book", type=Path, metavar="F", help="a price book (default: your own)")
    parser.add_argument("--json", type=Path, metavar="F", help="write the choices")


def run(options: argparse.Namespace) -> int:
    check_outputs([options.json], [options.book])
    book = read_model(PriceBook, options.book) if options.book else None
    bill = _resolved(options)
    project = validated(Project, bill.project_data(load_settings(), "en", book))

    from engine.report.output.figures import as_json
    from engine.report.quote.choices import advice_beside, choice_words
    from engine.study.choices import three_choices

    choices = three_choices(project, Progress())
    cards = [choice_words(each, choices).as_text() for each in choices.offered]
    print(*filter(None, [bill.words, *cards, advice_beside(choices)]), sep="\n\n")
    if options.json:
        listed = []
        for choice in choices.offered:
            candidate, switch = choice.candidate, choice.candidate.project.switch_tariff
            figures = as_json(saved_result(candidate.project.but(result=candidate.saved)))
            own = {
                "kind": candidate.kind,
                "switch_to": switch and switch.library_id,
                "saving_range": choice.saving_range,
            }
            listed.append(own | {key: figures[key] for key in KEYS})
        whole = {"tariff": bill.tariff.library_id, "monthly_kwh": bill.kwh, "pays_from_baht": choices.pays_from}
        write_json(options.json, whole | {"buy_back_adds": choices.buy_back_adds, "choices": listed})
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
        "air_conditioning": options.air_conditioning,
        "sells": options.sells,
        "grant": options.grant,
        "deduction": options.taxable_income is not None,
        "taxable_income": options.taxable_income,
    }
    with as_option():
        try:
            return ResolvedBill.of(validated(QuickQuote, asked))
        except InputError as error:
            raise InputError(
                error.message,
                {"usual": unit, "id": "tariff", "deduction": "taxable_income"}.get(error.field, error.field),
            ) from None
