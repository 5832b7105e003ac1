"""A design's settings in the words of one device, and in the order of its screens."""

from dataclasses import replace
from typing import Any, Literal

from engine.base.text import joined, month_name, number, restored, text
from engine.dispatch.sheet import Sheet
from engine.project.controllers import Abilities, Condition, Controller, Screen
from engine.report.shapes.table import Cell, Table, amount, share
from engine.tariffs.model import DAYS, Day, clock_text, half_hour

Row = dict[str, Any]  # of `battery.settings`
VOLTS = 230  # of each phase
WEEK = list(DAYS)[:7]


def device_screens(sheet: Sheet, device: Controller) -> list[Table]:
    can, data = sheet.project.control.abilities, sheet.as_data(to_type_in=True)
    applies, values = _conditions(sheet, data), _values(sheet, data)
    tables: list[Table] = []
    for screen in (each for each in device.screens if applies[each.when]):
        title = joined([device.title, screen.title], ": ")
        settings = [[label, values.get(value, value)] for label, value in screen.settings.items()]
        if settings:
            tables.append(Table(title, [], settings))
        if rows := _table_rows(screen, can, data):
            cells = [[_cell(column, row, sheet) for column in screen.columns] for row in rows]
            tables.append(Table("" if settings else title, list(screen.columns.values()), cells))
        notes = [restored(note.words) for note in screen.notes if applies[note.when]]
        if notes and (settings or rows):
            tables[-1] = replace(tables[-1], note=joined(notes))
        elif notes:
            tables.append(Table(title, [], [[note] for note in notes]))
    return tables or [Table(device.title, [], [[text("Working mode"), text("Stand by")]])]


def _conditions(sheet: Sheet, data: dict[str, Any]) -> dict[Condition, bool]:
    """What a screen's or a note's `when` stands for."""
    has_limit = bool(data["limits"])
    in_peak_mode = has_limit and sheet.project.control.abilities.limit == "exclusive"
    return {
        "always": True,
        "windows": not in_peak_mode,
        "limit": has_limit,
        "limit_and_export": has_limit and sheet.project.metering.exports,
        "limit_and_no_charging": has_limit and not _levels(data, "ceiling"),
        "reserve": round(_backup_level(sheet, data), 6) > round(sheet.battery.soc_min, 6),
    }


def _levels(data: dict[str, Any], kind: Literal["floor", "ceiling"]) -> list[float]:
    return [row[kind] for row in data["windows"] if row[kind] is not None]


def _floor(sheet: Sheet, data: dict[str, Any]) -> float:
    return min(_levels(data, "floor"), default=sheet.battery.everyday_floor)


def _backup_level(sheet: Sheet, data: dict[str, Any]) -> float:
    """The charge that only an outage uses. A limit may draw below the windows' floor."""
    return sheet.battery.everyday_floor if data["limits"] else _floor(sheet, data)


def _values(sheet: Sheet, data: dict[str, Any]) -> dict[str, str]:
    """What a name in braces stands for."""
    battery, ceilings = sheet.battery, _levels(data, "ceiling")
    limit = min((row["kw"] for row in data["limits"]), default=None)
    grid_cutoff = max([*ceilings, sheet.project.control.abilities.lowest_ceiling])
    charge_kw = sheet.design.system.kw if sheet.grid_charge_kw is None else sheet.grid_charge_kw
    values = {
        "floor": f"{_floor(sheet, data):.0%}",
        "ceiling": f"{max(ceilings, default=battery.soc_max):.0%}",
        "grid_cutoff": f"{grid_cutoff:.0%}",
        "lowest": f"{battery.soc_min:.0%}",
        "backup": f"{_backup_level(sheet, data):.0%}",
        "charges": "On" if ceilings else "Off",
        "charges_or_limit": "On" if ceilings or limit is not None else "Off",
        "charge_kw": f"{number(charge_kw / sheet.battery_hybrids)} kW",
        "exports": "On" if sheet.project.metering.exports else "Off",
        "limit": f"{number(limit or 0)} kW",
        "limit_or_off": "Off" if limit is None else f"On, {limit * 1000:,.0f} W",
        "limit_amps": _amps_per_phase(limit or 0, sheet.project.site.supply.phases),
    }
    return {f"{{{name}}}": value for name, value in values.items()}


def _amps_per_phase(kw: float, phases: int | None) -> str:
    """For both kinds of supply, if the site's is not known."""

    def amps(count: int) -> str:
        return f"{number(round(kw * 1000 / (count * VOLTS), 1))} A"

    return amps(phases) if phases else text("{one} on one phase, or {three} on three", one=amps(1), three=amps(3))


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
            return f"{sheet.design.system.kw / sheet.battery_hybrids * 1000:,.0f} W"
        case "kw":
            return amount(row.get("kw"))
    return row[column]


def _days(days: list[Day]) -> str:
    if days == WEEK:
        return text("Every day")
    if days[:5] == WEEK[:5]:
        return joined([text("Mon–Fri"), *(DAYS[day] for day in days[5:])], ", ")
    return joined([DAYS[day] for day in days], ", ")
