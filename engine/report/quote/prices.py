"""A quotation's lines and totals, as they are printed."""

from dataclasses import dataclass, field

from engine.base.text import text
from engine.finance.payments import Due, payments_due
from engine.finance.quotation import Quotation
from engine.project import Project
from engine.report.shapes.chart import with_unit
from engine.report.shapes.table import Cell, Figure, Table, exact

INCLUDED = text("Included")


def price_headings(currency: str) -> list[str]:
    prices = [with_unit(label, currency) for label in (text("Unit price"), text("Amount"))]
    return [text("No."), text("Description"), text("Quantity"), text("Unit"), *prices]


def price_rows(quoted: Quotation) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    for at, line in enumerate(quoted.lines, 1):
        prices: list[Cell] = [Figure(line.unit_price, 2), Figure(line.amount, 2)] if line.amount else ["", INCLUDED]
        rows.append([str(at), line.name, exact(line.quantity), line.unit, *prices])
    return rows


def price_totals(quoted: Quotation) -> dict[str, tuple[str, Figure]]:
    """By key, down to the total."""
    totals = {
        "listed": (text("All the lines"), quoted.listed, quoted.discount),
        "discount": (text("Less a discount of"), quoted.discount, quoted.discount),
        "subtotal": (text("Price before VAT"), quoted.subtotal, quoted.vat_rate),
        "vat": (text("VAT {rate:g}%", rate=round(quoted.vat_rate * 100, 6)), quoted.vat, quoted.vat_rate),
        "total": (text("Total"), quoted.total, True),
    }
    return {key: (label, Figure(value, 2)) for key, (label, value, shown) in totals.items() if shown}


@dataclass(frozen=True)
class PaymentsTable(Table):
    """When, the share and the amount. A workbook makes its formulas from the `dues`."""

    dues: list[Due] = field(default_factory=list)


def payments_table(project: Project, total: float, note: str = "") -> PaymentsTable:
    dues = payments_due(project, total)
    rows: list[list[Cell]] = [[due.when, _share(due.terms.share), Figure(due.amount, 2)] for due in dues]
    return PaymentsTable(with_unit(text("Payments"), project.tariff.currency), [], rows, note, dues=dues)


def _share(share: float | None) -> Cell:
    return "" if share is None else Figure(share, exact(share * 100).decimals, percent=True)
