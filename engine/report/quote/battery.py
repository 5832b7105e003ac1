"""The tables about the battery: its life, and the rules that it could follow."""

import numpy as np

from engine.base.text import joined, number, text
from engine.project.control import Control
from engine.report.quote.money import in_money
from engine.report.shapes.table import Cell, Table, money, share
from engine.study.operation import Surplus
from engine.study.result import Result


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
        in_money(text("Customer's NPV during the contract") if project.is_ppa else text("NPV"), project),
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
            rule.offer.in_contract.npv,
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
    if not project.basis.knows_the_peaks:  # where the limit that saves most may be one that seldom holds
        del rows[2]
    return Table(
        text(
            "Control rules compared, for a {kwh} kWh, {kw} kW battery",
            kwh=number(battery.battery_kwh),
            kw=number(battery.battery_kw),
        ),
        ["", *(text(names[rule.strategy]) for rule in result.rules)],
        rows,
        joined([text("Surplus that is stored or sold counts as used."), project.basis.rules_note or judged]),
    )
