"""What is said of e-bills once they are read."""

from engine.base.schema import first_day
from engine.base.text import YES_OR_NO, joined, month_text, text
from engine.ebills.account import Account, power_factor_of
from engine.ebills.model import BilledMonth
from engine.ebills.pricing import Priced
from engine.report.inputs.listing import unit_text
from engine.report.shapes.chart import with_unit
from engine.report.shapes.table import Cell, Figure, Table
from engine.tariffs.library import is_home
from engine.tariffs.model import Tariff

CHARGED_BELOW = 0.85  # the power factor


def check_words(month: str, priced: Priced) -> str:
    return joined([month_text(first_day(month)), priced.words], ": ")


def months_table(tariff: Tariff | None, months: list[BilledMonth], priced: dict[str, Priced]) -> Table:
    specs = {
        name: spec
        for name, spec in BilledMonth.inputs().items()
        if name != "month" and any(getattr(each, name) is not None for each in months)
    }
    headings = [with_unit(text(spec.label), unit_text(spec, "THB")) for spec in specs.values()]
    rows: list[list[Cell]] = [
        [
            each.month,
            *(Figure(getattr(each, name), 2) for name in specs),
            YES_OR_NO[priced[each.month].matches] if each.month in priced else "",
        ]
        for each in months
    ]
    return Table(tariff.title if tariff else "", [text("Month"), *headings, text("Adds up")], rows)


def account_words(account: Account) -> str:
    return joined([account.number or text("No account number"), account.customer.name], ": ")


def account_notes(account: Account) -> list[str]:
    months, latest, customer = account.months, account.bills[0], account.customer
    notes = list(account.notes)
    if len(months) > len(account.bills):
        notes.append(
            text(
                "Months from the bills' history, with their kWh alone: {count}.", count=len(months) - len(account.bills)
            )
        )
    if (power_factor := power_factor_of(months)) and power_factor < CHARGED_BELOW:
        notes.append(
            text("The power factor is {factor:.2f}, which is charged for. The quote counts that.", factor=power_factor)
        )
    if customer.is_garbled:
        notes.append(
            text("The Thai in this file is damaged. Check the spelling of the name and the address.")
            if customer.name
            else text("The customer's name could not be read. Type it from the picture.")
        )
    is_on_tou = len(account.tariff.names) == 2 and latest.figures.on_peak is not None
    if latest.utility == "MEA" or is_home(account.tariff) or latest.figures.peak_kw is None or not is_on_tou:
        notes.append(
            text("Only PEA's bill for a business on TOU has been seen for real. Check this one against its page.")
        )
    return notes
