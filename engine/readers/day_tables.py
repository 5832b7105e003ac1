"""Small tables with a row for each hour of the day: typical days of load, and solar output by month."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from engine.base.arrays import Floats
from engine.base.schema import month_pattern
from engine.base.text import MONTHS, InputError, month_name, text
from engine.readers.numbers import decimal_mark, parse_number, tidy
from engine.readers.stamps import HOUR, read_clock
from engine.readers.tables import Column, InputTable, Row, file_cells, filled_rows, is_small, read_table, turned
from engine.readers.units import KILO
from engine.readers.written import heading_unit, read_amount, says, split_amount, unit_named

DAY_HEADINGS = ("workday", "saturday", "sunday")
MONTH_HEADINGS = tuple(month.lower() for month in MONTHS)
_NOT_POWER = r"%|kva|/m|\([av]\)|บาท|baht|thb"
_SATURDAY, _SUNDAY = r"\bsat(urday)?s?\b|เสาร์|^ส\.?$", r"\bsun(day)?s?\b|อาทิตย์|^อา\.?$"
_WORKDAY = r"^work|work(ing)? ?day|week ?day|mon.*fri|ทำงาน|ธรรมดา|วันปกติ|ทำการ|จันทร์.*ศุกร์|^จ\.? ?- ?ศ"
_HOUR = Column("hour", text("Hour"), words=("start|begin|เริ่ม", "^hour|^ชั่วโมง", "^time|^เวลา", "hour|time|เวลา|^hr|^ชม"))
COLUMNS = {
    DAY_HEADINGS: [
        Column("workday", text("Workday"), "kW", (_WORKDAY,), unless=_NOT_POWER),
        Column(
            "weekend",
            text("Saturday and Sunday"),
            "kW",
            (r"week ?end|สุดสัปดาห์|sat.*sun|เสาร์.*อาทิตย์",),
            unless=_NOT_POWER,
        ),
        Column("saturday", text("Saturday"), "kW", (f"^saturday|{_SATURDAY}",), unless=_NOT_POWER),
        Column("sunday", text("Sunday"), "kW", (f"^sunday|{_SUNDAY}", "holiday|วันหยุด"), unless=_NOT_POWER),
        _HOUR,
    ],
    MONTH_HEADINGS: [
        *(
            Column(key, month_name(month), "kW", (month_pattern(month),), unless=_NOT_POWER)
            for month, key in enumerate(MONTH_HEADINGS, 1)
        ),
        _HOUR,
    ],
}
LENGTHS = {DAY_HEADINGS: (24, 48, 96), MONTH_HEADINGS: (24,)}


def read_typical_days(path: Path) -> Floats:
    """[3, 24 or 48 or 96] kW on a workday, Saturday and Sunday."""
    return day_kw(day_table(path, DAY_HEADINGS), DAY_HEADINGS)


def read_month_by_hour(path: Path) -> Floats:
    """[12, 24] kW."""
    return day_kw(day_table(path, MONTH_HEADINGS), MONTH_HEADINGS)


def is_day_table(path: Path, headings: tuple[str, ...]) -> bool:
    """It has the headings; or it has a day's hours, and some of the headings or just as many columns."""
    if not is_small(path):
        return False
    try:
        table = day_table(path, headings)
    except InputError:
        return False  # the meter reader says why
    named = set(table.uses) - {None, "hour"}
    has_hours = _in_order(table, LENGTHS[headings]) is not None
    return set(headings) <= named or (has_hours and (len(named) > 1 or len(named) + len(table.unused) == len(headings)))


def day_table(path: Path, headings: tuple[str, ...]) -> InputTable:
    """The hours may run down or across."""
    rows = filled_rows(file_cells(path), path.name)
    down = _with_hours(read_table(rows, COLUMNS[headings], path.name), LENGTHS[headings])
    if len(rows) >= min(LENGTHS[headings]):
        return down
    across = _with_hours(read_table(turned(rows), COLUMNS[headings], path.name), LENGTHS[headings])
    return across if _in_order(across, LENGTHS[headings]) and any(across.headings) else down


def _with_hours(table: InputTable, lengths: tuple[int, ...]) -> InputTable:
    """Without a heading of its own, the hour is the nearest column before the figures that counts through a day."""
    if "hour" in table.uses:
        return table
    first = next((at for at, use in enumerate(table.uses) if use), 1)
    tries = [table.with_use(at, "hour") for at in reversed(table.unused) if at < first]
    return next((each for each in tries if _in_order(each, lengths)), tries[0] if tries else table)


def day_kw(table: InputTable, headings: tuple[str, ...]) -> Floats:
    table.check()
    keys = [
        "weekend" if key in DAY_HEADINGS[1:] and key not in table.uses and "weekend" in table.uses else key
        for key in headings
    ]
    if not set(keys) <= set(table.uses):
        raise InputError(
            text(
                "{file} needs the headings hour, {headings}, once each. Start from the template.",
                file=table.name,
                headings=", ".join(headings),
            )
        )
    rows = _in_order(table, LENGTHS[headings])
    if rows is None:
        raise InputError(
            text(
                "{file} needs one row for each hour from 0 to 23, but has {count} rows of hours. Mend the hour column.",
                file=table.name,
                count=sum(cell[:1].isdigit() for cell in table.cells_of("hour")),
            )
        )
    decimal = decimal_mark([split_amount(table.cell(row, key))[0] for row in rows for key in keys])
    if decimal is None:
        raise InputError(
            text(
                "In {file}, a comma or point could mark decimals or thousands. Save it without thousands separators.",
                file=table.name,
            )
        )
    units = _units(table, keys)
    kw = np.empty((len(keys), len(rows)))
    for step, row in enumerate(rows):
        for day, key in enumerate(keys):
            cell = table.cell(row, key)
            unit = split_amount(cell)[1] or units[key]
            per_hour = len(rows) / 24 if unit.endswith("h") else 1
            kw[day, step] = read_amount(cell, unit, None, decimal) * KILO.get(unit, np.nan) * per_hour
            if not kw[day, step] >= 0:
                raise InputError(
                    text(
                        "{file}, row {line}: '{cell}' is not a number of kW. Enter zero or more.",
                        file=table.name,
                        line=row.number,
                        cell=cell,
                    )
                )
    return kw


def _units(table: InputTable, keys: list[str]) -> dict[str, str]:
    """A heading with no unit has the one that the others share, or else the title's, or else kW."""
    own = {key: unit for key in keys if (unit := heading_unit(table.heading(key))) in KILO}
    titles = " ; ".join([*(" ".join(row.cells) for row in table.above), table.heading("hour")])
    stated = re.findall(r"[(\[]([^()]*)[)\]]|(?:\bunits?|\bin|หน่วย(?:เป็น)?)[ :=]*([^\s);,]+)", titles, re.IGNORECASE)
    others = set(own.values()) or {unit for each in stated if (unit := unit_named("".join(each))) in KILO}
    if len(others) > 1 and len(own) < len(set(keys)):
        raise InputError(text("{file} names several units. Put the unit in each column's heading.", file=table.name))
    return {key: own.get(key) or next(iter(others), None) or "kW" for key in keys}


def _in_order(table: InputTable, lengths: tuple[int, ...]) -> list[Row] | None:
    """From midnight. A day that runs from 1 to 24, or from 00:15 to midnight, names each step by its end."""
    for hours in _ways_to_read(table.cells_of("hour")):
        timed = [(hour, row) for hour, row in zip(hours, table.rows, strict=False) if not np.isnan(hour)]
        if len(timed) not in lengths:
            continue
        step, times = 24 / len(timed), np.array([hour for hour, _ in timed])
        are_ends = (
            times.max() > 23.99
            or says(table.heading("hour"), r"\bend|สิ้นสุด")
            or (abs(times[0] - step) < 0.01 and times[-1] == 0 and not says(table.heading("hour"), "start|begin|เริ่ม"))
        )
        starts = (times - step * are_ends + 0.01) % 24
        if times.max() < 24.01 and np.allclose(np.sort(starts), np.arange(len(timed)) * step + 0.01, atol=0.009):
            return [timed[at][1] for at in np.argsort(starts)]
    return None


def _ways_to_read(cells: Sequence[str]) -> Iterator[list[float]]:
    """As a clock, where 0.30 is half past; as decimal hours; and as Excel's share of a day. A range is its start."""
    starts = [
        re.sub(r" ?(น\.?|h|hrs?)$", "", re.split(r"(?<=.) ?(?:-|~|to|ถึง) ?(?=\d+(?!-)\b)", tidy(cell))[0])
        for cell in cells
    ]
    numbers = [parse_number(start.replace(",", ".")) for start in starts]
    clocks = [read_clock(cell) or read_clock(start) for cell, start in zip(cells, starts, strict=True)]
    yield [clock.seconds / HOUR if clock else number for clock, number in zip(clocks, numbers, strict=True)]
    yield numbers
    yield [number * 24 for number in numbers]
