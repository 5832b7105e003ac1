"""What a PPA's discounts come to for each kWh."""

from engine.base.text import joined, text
from engine.project import Project
from engine.report.shapes.chart import with_unit
from engine.report.shapes.table import Cell, Figure, Table
from engine.study.offer import Offer
from engine.tariffs.model import DEMAND, Tariff, period_label


def rates_table(project: Project, offer: Offer) -> Table | None:
    """There is none for a fixed price, which is per kWh already."""
    if offer.discounts is None:
        return None
    tariff = project.billed_tariff
    rows: list[list[Cell]] = []
    for name, discount in offer.discounts.items():
        unit, decimals = ("kW", 2) if name == DEMAND else ("kWh", 4)
        if rates := _rates(tariff, name):
            label = with_unit(period_label(name), f"{tariff.currency}/{unit}")
            rows.append([label, _span(rates, decimals), _span([rate * (1 - discount) for rate in rates], decimals)])
    note = joined(
        [
            text("These are before VAT, and move with the utility's rates."),
            text("A price per kWh includes today's Ft.") if tariff.ft_rate else "",
        ]
    )
    return Table(text("At today's rates"), ["", text("The utility charges"), text("You pay")], rows, note)


def _rates(tariff: Tariff, name: str) -> list[float]:
    """A bill line has several where it has blocks or seasons."""
    if name == DEMAND:
        return [rate for rate in (tariff.demand_rate, *(each.demand_rate for each in tariff.periods)) if rate]
    return [block.rate + tariff.ft_rate for each in tariff.periods if each.name == name for block in each.steps]


def _span(rates: list[float], decimals: int) -> Cell:
    low, high = Figure(min(rates), decimals), Figure(max(rates), decimals)
    return low if low == high else text("{low} to {high}", low=str(low), high=str(high))
