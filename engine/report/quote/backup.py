"""Backup in words, a table and a chart. The customer sees all of these."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from engine.base.text import joined, number, text
from engine.project.backup import LONGEST_OUTAGE_HOURS, Backup
from engine.report.quote.money import in_money
from engine.report.quote.parts import retrofit_words
from engine.report.shapes.chart import GREEN, Chart, Trace
from engine.report.shapes.table import Cell, Figure, Table, amount, money, share
from engine.study.backup import Outages
from engine.study.result import Result

CHART_POINTS = 97
CHART_SPANS = (2, 4, 8, 12, 24, 48, LONGEST_OUTAGE_HOURS)


def _rounded_down(hours: float) -> float:
    """To a minute, or to a tenth of an hour, so that what is shown can be promised."""
    parts = 60 if hours < 1 else 10
    return math.floor(hours * parts + 1e-6) / parts


def promised_hours(result: Result) -> float:
    """P90, which rounding must not take below the hours that were asked for and met."""
    outages = result.outages
    assert outages is not None
    met = 0.0 if outages.falls_short else outages.wanted_hours or 0.0
    return max(_rounded_down(outages.p90_hours), met)


def _cash(result: Result, value: float) -> str:
    return f"{money(value)} {result.project.tariff.currency}"


def load_words(result: Result) -> str:
    backup = result.project.backup or Backup()
    if backup.load_kw is not None:
        return text("a load of {kw} kW", kw=number(backup.load_kw))
    if backup.load_share is not None:
        return text("{share}% of the load", share=number(backup.load_share * 100))
    return text("the whole load")


def promise_words(result: Result) -> str:
    return text(
        "When new, it carries {load} for at least {hours} in nine outages of ten.",
        load=load_words(result),
        hours=hours_words(promised_hours(result)),
    )


def price_words(result: Result, written: Callable[[float], str] | None = None) -> str:
    price = result.verdict.backup_price
    if price is None:
        return ""
    if price.total < 0.5:
        return text("Over {years} years, backup adds nothing to the cost.", years=result.project.owner_years)
    written = written or partial(_cash, result)
    return text(
        "After savings, backup adds {total} in today's money: as much as a {years}-year loan at {monthly} a month.",
        total=written(price.total),
        years=result.project.owner_years,
        monthly=written(price.monthly),
    )


def shortfall_words(result: Result) -> str:
    assert result.outages is not None and result.outages.wanted_hours is not None
    return text(
        "No system in the sizes allowed gives {hours} of backup nine times in ten.",
        hours=hours_words(result.outages.wanted_hours),
    )


def hours_words(hours: float) -> str:
    if hours < 1:
        minutes = number(hours * 60)
        return text("1 minute") if minutes == "1" else text("{minutes} minutes", minutes=minutes)
    return text("1 hour") if hours == 1 else text("{hours} hours", hours=number(hours))


def _length_row(hours: float, in_hours: str, in_minutes: str) -> list[Cell]:
    """In the unit that the sentences use."""
    return [in_minutes, amount(hours * 60)] if 0 < hours < 1 else [in_hours, amount(hours)]


def _hours_words(result: Result, outages: Outages) -> str:
    load, promised = load_words(result), promised_hours(result)
    median = max(_rounded_down(outages.median_hours), promised)
    if not median:
        return text("In most outages the battery is empty, or has too little power for {load}.", load=load)
    if not promised:
        return text(
            "In an outage, a new battery carries {load} for at least {median} half of the time. At other times it may be "
            "empty.",
            load=load,
            median=hours_words(median),
        )
    return text(
        "In an outage, a new battery carries {load} for at least {median} half of the time, and for at least {p90} nine "
        "times in ten.",
        load=load,
        median=hours_words(median),
        p90=hours_words(promised),
    )


def backup_words(result: Result) -> str:
    outages, backup = result.outages, result.project.backup or Backup()
    if outages is None:
        return text("This design has no battery, so it gives no backup.") if result.project.backup else ""
    words = [_hours_words(result, outages)]
    if backup.load_kw is None and backup.load_share is None:
        words.append(text("No load to back up was stated, so the whole load is counted."))
    if len(result.offer.system.inverters) > 1 and result.offer.system.hybrids:
        words.append(text("Only the panels on the hybrid keep working."))
    words.append(retrofit_words(result.project, result.offer.system))
    if outages.reserve:
        words.append(
            text(
                "Keeping the charge above {reserve}% for outages adds about {amount} a year to the bill.",
                reserve=number(outages.reserve * 100),
                amount=_cash(result, result.as_counted(outages.reserve_cost)),
            )
        )
    return joined(words)


def backup_table(result: Result) -> Table | None:
    project, outages, price = result.project, result.outages, result.verdict.backup_price
    if outages is None:
        return None
    rows: list[list[Cell]] = []
    if outages.wanted_hours:
        rows.append(_length_row(outages.wanted_hours, text("Hours of backup wanted"), text("Minutes of backup wanted")))
    promised = promised_hours(result)
    median = max(_rounded_down(outages.median_hours), promised)
    rows += [
        _length_row(promised, text("Hours in nine outages of ten (P90)"), text("Minutes in nine outages of ten (P90)")),
        _length_row(median, text("Hours in half of outages (median)"), text("Minutes in half of outages (median)")),
        [text("Kept for outages"), share(outages.reserve, 0) if outages.reserve else Figure(None)],
    ]
    if outages.reserve:
        cost = result.as_counted(outages.reserve_cost)
        rows.append([in_money(text("What the reserve costs in year 1"), project), money(cost)])
    notes = [
        text(
            "An outage is simulated from every hour of the year, with the sun on the panels that keep working, for up to "
            "{hours} hours. The figures are "
            "for a new battery, and fall as it ages. They need an inverter and wiring that work without the grid, and do "
            "not cover the surge of a motor starting.",
            hours=LONGEST_OUTAGE_HOURS,
        )
    ]
    if price:
        rows += [
            [in_money(text("The price of backup, in all"), project), money(price.total)],
            [in_money(text("The price of backup, a month"), project), money(price.monthly)],
        ]
        notes.append(
            text(
                "The price of backup is what this system costs over {years} years beyond the best choice with no battery, "
                "after all savings and in today's money. The monthly figure repays it at the discount rate.",
                years=project.owner_years,
            )
        )
    return Table(text("Backup"), [], rows, joined(notes))


def backup_chart(result: Result) -> Chart | None:
    outages = result.outages
    if outages is None:
        return None
    telling = min(max(2 * outages.median_hours, 1.5 * (outages.wanted_hours or 0)), LONGEST_OUTAGE_HOURS)
    lengths = np.linspace(0, next(span for span in CHART_SPANS if span >= telling), CHART_POINTS)
    carried = (outages.hours >= lengths[:, None]).mean(axis=1) * 100
    return Chart(
        text("Outages carried to their end (%)"),
        "lines",
        text("Length of the outage (hours)"),
        lengths.tolist(),
        [Trace("", carried, GREEN)],
        [(outages.p90_hours, "P90")],
        from_zero=True,
    )
