"""A design's settings in the words of one device, and in the order of its screens."""

from typing import Any

from engine.base.text import joined, month_name, number, text
from engine.dispatch.designs import KW
from engine.dispatch.sheet import Sheet
from engine.project.controllers import Abilities, Controller, Screen
from engine.report.shapes.table import Cell, Table, amount, share
from engine.tariffs.model import DAYS, Day, clock_text, half_hour

Row = dict[str, Any]  # of `battery.settings`
PHASES, VOLTS = 3, 230
WEEK = list(DAYS)[:7]


def device_screens(sheet: Sheet, device: Controller) -> list[Table]:
    can, data = sheet.project.control.abilities, sheet.as_data()
    in_peak_mode = can.limit == "exclusive" and bool(data["limits"])
    shown = {"always": True, "windows": not in_peak_mode, "limit": bool(data["limits"])}
    values, tables = _values(sheet, data), []
    for screen in (each for each in device.screens if shown[each.when]):
        title = joined([device.title, screen.title], ": ")
        settings = [[label, values.get(value, value)] for label, value in screen.settings.items()]
        if settings:
            tables.append(Table(title, [], settings))
        if rows := _table_rows(screen, can, data):
            cells = [[_cell(column, row, sheet) for column in screen.columns] for row in rows]
            tables.append(Table("" if settings else title, list(screen.columns.values()), cells))
    return tables or [Table(device.title, [], [[text("Working mode"), text("Stand by")]])]


def _values(sheet: Sheet, data: dict[str, Any]) -> dict[str, str]:
    """What a name in braces stands for."""
    battery, windows = sheet.battery, data["windows"]
    floors = [row["floor"] for row in windows if row["floor"] is not None]
    ceilings = [row["ceiling"] for row in windows if row["ceiling"] is not None]
    limit = min((row["kw"] for row in data["limits"]), default=None)
    floor = min(floors, default=battery.everyday_floor)
    values = {
        "floor": f"{floor:.0%}",
        "ceiling": f"{max(ceilings, default=battery.soc_max):.0%}",
        "lowest": f"{battery.soc_min:.0%}",
        "backup": f"{battery.everyday_floor if data['limits'] else floor:.0%}",
        "charges": "On" if ceilings else "Off",
        "charge_kw": f"{number(sheet.design.sizes[0, KW] if sheet.grid_charge_kw is None else sheet.grid_charge_kw)} kW",
        "exports": "On" if sheet.project.metering.exports else "Off",
        "limit": f"{number(limit or 0)} kW",
        "limit_or_off": "Off" if limit is None else f"On, {limit * 1000:,.0f} W",
        "limit_amps": f"{number(round((limit or 0) * 1000 / (PHASES * VOLTS), 1))} A",
    }
    return {f"{{{name}}}": value for name, value in values.items()}


def _table_rows(screen: Screen, can: Abilities, data: dict[str, Any]) -> list[Row]:
    def by_time(row: Row) -> tuple[int, int, str]:
        return row["months"][0], WEEK.index(row["days"][0]) if row["days"][0] in WEEK else len(WEEK), row["from"]

    if screen.table == "limits":
        return sorted(data["limits"], key=by_time)
    windows = sorted(data["windows"], key=by_time)
    if screen.table == "slots":
        return _filled(windows, can.windows or 0)
    at_work = [row for row in windows if row["ceiling"] is not None or (can.stands_by and row["floor"] is not None)]
    return at_work if screen.table == "windows" else []


def _filled(slots: list[Row], count: int) -> list[Row]:
    """A device that has a fixed number of slots needs them all, so the longest are split."""
    while len(slots) < count:
        spans = [(half_hour(row["from"]), half_hour(row["to"])) for row in slots]
        at = max(range(len(slots)), key=lambda index: spans[index][1] - spans[index][0])
        middle = clock_text(sum(spans[at]) // 4 * 60)
        slots = [*slots[:at], slots[at] | {"to": middle}, slots[at] | {"from": middle}, *slots[at + 1 :]]
    return slots


def _cell(column: str, row: Row, sheet: Sheet) -> Cell:
    charges = row.get("ceiling") is not None
    match column:
        case "days":
            return _days(row["days"])
        case "months":
            return text("All year") if len(row["months"]) == 12 else joined(map(month_name, row["months"]), ", ")
        case "action":
            return "Charge" if charges else "Discharge"
        case "grid_charge":
            return "On" if charges else "Off"
        case "level":
            return share(row.get("ceiling" if charges else "floor"), 0)
        case "power":
            return f"{sheet.design.sizes[0, KW] * 1000:,.0f} W"
        case "kw":
            return amount(row.get("kw"))
    return row[column]


def _days(days: list[Day]) -> str:
    if days == WEEK:
        return text("Every day")
    if days[:5] == WEEK[:5]:
        return joined([text("Mon–Fri"), *(DAYS[day] for day in days[5:])], ", ")
    return joined([DAYS[day] for day in days], ", ")
