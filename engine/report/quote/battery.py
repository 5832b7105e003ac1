"""The tables about the battery: its settings, its life, and the rules that it could follow."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import joined, month_name, number, text
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.modes import CHARGE, DISCHARGE, IDLE, SELL
from engine.dispatch.rules import battery_may_export
from engine.dispatch.sheet import Sheet
from engine.dispatch.windows import window_starts
from engine.project.equipment import Control
from engine.report.quote.money import in_money
from engine.report.shapes.table import Cell, Figure, Table, money, share
from engine.study.operation import Surplus
from engine.study.result import Result
from engine.tariffs.model import clock_text, period_label

MODE_WORDS = {
    IDLE: text("Stand by"),
    CHARGE: text("Charge from the grid, up to"),
    DISCHARGE: text("Discharge, down to"),
    SELL: text("Sell first and discharge, down to"),
}


def setting_sheet(sheet: Sheet | None) -> list[Table]:
    """What the installer types into the inverter."""
    if sheet is None:
        return []
    design, calendar = sheet.design, sheet.calendar
    modes, levels = design.modes[0], design.levels[0]
    by_month: dict[str, Floats] = {}
    minutes = 1440 // calendar.slots
    rows: list[list[Cell]] = []
    for day, (day_type, starts) in enumerate(zip(calendar.day_types, window_starts(modes, levels), strict=True)):
        edges = np.flatnonzero(starts).tolist()
        for start, end in zip(edges, [*edges[1:], calendar.slots], strict=True):
            mode = modes[day, start]
            level: Cell = share(None if mode == IDLE else levels[day, start], 0)
            if design.trims[0, :, day, start].any():
                level = text("by month")
                by_month[joined([day_type.label, clock_text(start * minutes)])] = sheet.levels[:, day, start]
            rows.append(
                [
                    day_type.label if start == 0 else "",
                    clock_text(start * minutes),
                    clock_text(end * minutes),
                    MODE_WORDS[mode],
                    level,
                ]
            )
    notes = [
        text(
            "Surplus solar charges the battery, except in a 'Sell first' window, which stores only what may not be exported."
        )
        if (modes == SELL).any()
        else text("In every window, surplus solar charges the battery.")
    ]
    if (modes == SELL).any() and battery_may_export(sheet.project):
        notes.append(text("When selling, the battery exports down to {reserve:.0%}.", reserve=design.reserve[0]))
    headings = [text("Days"), text("From"), text("To"), text("Setting"), text("Charge level")]
    tables = [Table(text("Inverter time windows"), headings, rows, joined(notes)), *import_limits(sheet)]
    if by_month:
        table = np.array(list(by_month.values())).T
        tables.append(
            _by_month(
                sheet,
                text("Charge levels by month, for the window that starts at"),
                list(by_month),
                [[share(each, 0) for each in row] for row in table],
            )
        )
    return tables


def _by_month(sheet: Sheet, title: str, headings: list[str], rows: list[list[Figure]], note: str = "") -> Table:
    """January first, whatever month the study year starts in."""
    months = sorted(enumerate(sheet.calendar.months), key=lambda each: each[1].month)
    return Table(
        title, [text("Month"), *headings], [[month_name(month.month), *rows[index]] for index, month in months], note
    )


def import_limits(sheet: Sheet) -> list[Table]:
    limits = sheet.limits
    limited = np.flatnonzero((limits < NO_LIMIT).any(axis=0))
    if not len(limited):
        return []
    rows = [[Figure(float(kw) if kw < NO_LIMIT else None, 1) for kw in month] for month in limits[:, limited]]
    names = [period_label(sheet.project.billed_tariff.names[period]) for period in limited]
    notes = [
        text("The battery discharges to hold the limit, even below a window's level, and charging never breaks it."),
        text("Re-set the limits each year as the system ages.")
        if sheet.project.has_hindsight
        else text("A busy month may break its limit. The quote allows for that."),
    ]
    return [_by_month(sheet, text("Grid import limits (kW)"), names, rows, joined(notes))]


def cycles_left(result: Result) -> np.ndarray:
    assert result.project.battery is not None
    return np.maximum(result.project.battery.cycle_life - result.offer.life.cycles_used[0], 0)


def battery_life(result: Result) -> list[Table]:
    life, time = result.offer.life, result.operation
    if not result.offer.battery_kwh:
        return []
    rows: list[list[Cell]] = [
        [
            str(year + 1),
            share(life.health[0, year]),
            money(life.cycles[0, year]),
            money(left),
            text("Replaced") if life.replaced[0, year] else "",
        ]
        for year, left in enumerate(cycles_left(result))
    ]
    return [
        Table(
            text("Operating time in year 1"),
            [text("Charging"), text("Idle"), text("Discharging")],
            [[share(time.charging), share(time.idle), share(time.discharging)]],
        ),
        Table(
            text("Battery life, at each year's end"),
            [text("Year"), text("Health"), text("Cycles in the year"), text("Cycles left"), ""],
            rows,
        ),
    ]


def rules_table(result: Result) -> Table | None:
    if not result.rules:
        return None
    project, names = result.project, Control.inputs()["strategy"].choices
    labels = [
        in_money(text("Battery's saving in year 1"), project),
        in_money(text("Customer's NPV") if project.is_ppa else text("NPV"), project),
        text("Months in which the peak limit held"),
        text("Surplus solar used on workdays (kWh)"),
        text("Surplus solar lost on workdays (kWh)"),
        text("Surplus solar used on other days (kWh)"),
        text("Surplus solar lost on other days (kWh)"),
        text("Cycles in year 1"),
        text("Share of the surplus used"),
    ]
    columns: list[list[Cell]] = []
    for rule in result.rules:
        work, other = rule.operation.workday_surplus, rule.operation.other_surplus
        values = (
            result.as_counted(result.pv_only.bill - rule.offer.bill),
            rule.offer.customer.npv,
            rule.months_held,
            work.used,
            work.lost,
            other.used,
            other.lost,
            rule.offer.life.cycles[0, 0],
        )
        columns.append(
            [*map(money, values), share(Surplus(work.total + other.total, work.lost + other.lost).share_used, 0)]
        )
    rows = [[label, *cells] for label, cells in zip(labels, zip(*columns, strict=True), strict=True)]
    battery, has_limits = result.rules[0].offer, result.rules[0].months_held is not None
    judged = text("A rule with no limit of its own is judged against peak shaving's.") if has_limits else ""
    if not project.has_hindsight:  # where the limit that saves most may be one that seldom holds
        del rows[2]
        judged = text("The surplus and the cycles are those of the load data's own year.")
    return Table(
        text(
            "Control rules compared, for a {kwh} kWh, {kw} kW battery",
            kwh=number(battery.battery_kwh),
            kw=number(battery.battery_kw),
        ),
        ["", *(text(names[rule.strategy]) for rule in result.rules)],
        rows,
        joined([text("Surplus that is stored or sold counts as used."), judged]),
    )
