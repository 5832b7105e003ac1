"""Which columns tell the time, and how."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from engine.base.text import InputError, text
from engine.project.reading import Reading
from engine.readers.numbers import is_number, parse_number, tidy
from engine.readers.packed import MAX_COLUMNS, Row, column_of
from engine.readers.stamps import from_serial, read_clock, read_date, split_stamp

Reader = Callable[[Sequence[Row]], tuple[Sequence[str], Sequence[str]]]

TYPICAL_YEAR = 2023  # for a file whose dates have none
WHOLE_YEARS = {days * 1440 // step: step for days in (365, 366) for step in (1, 5, 10, 15, 30, 60)}  # values: minutes
TIME_WORDS = re.compile(r"date|time|stamp|วัน|เวลา|period", re.IGNORECASE)
_CLERICAL = re.compile(r"revis|modif|creat|insert|updat|publish|upload|receiv|แก้ไข", re.IGNORECASE)
_PARTS = {
    "year": "year|ปี",
    "month": "month|เดือน",
    "day": "day|วัน|วันที่",
    "hour": "hours?|hr|hh|ชั่วโมง|hour.ending|he",
    "minute": "minutes?|นาที",
}


@dataclass(frozen=True)
class Timing:
    """Which columns tell the time, and how to get a date and a clock from every row."""

    columns: list[int]
    read: Reader
    has_year: bool = True


def sample_of(rows: Sequence[Row]) -> list[Row]:
    """From the start and all through, in short runs so that no regular pattern is missed."""
    starts = range(0, len(rows), max(len(rows) // 40, 7))
    return [[tidy(cell) for cell in row[:MAX_COLUMNS]] for start in starts for row in rows[start : start + 7]]


def find_timing(rows: Sequence[Row], reading: Reading, name: str) -> Timing:
    if reading.first_day:
        return _timing_by_position(reading, name)
    if not reading.time_columns:
        timing = _timing_by_parts(rows) or _timing_by_content(rows)
    elif len(columns := [number - 1 for number in reading.time_columns]) > 2:
        names = list(_PARTS)[1:4] if len(columns) == 3 else list(_PARTS)
        timing = _from_parts(dict(zip(names, columns, strict=False)))
    else:
        timing = _from_stamps(rows, columns)
    if timing is None:
        raise InputError(
            text(
                "No dates and times were found in {file}. Say which columns hold them, or give its first day.",
                file=name,
            ),
            "first_day",
        )
    return timing


def _timing_by_position(reading: Reading, name: str) -> Timing:
    """Every row from the first number to the last is a step, so that an empty one is a gap."""

    def read(lines: Sequence[Row]) -> tuple[list[str], list[str]]:
        top = (reading.first_row or 1) - 1
        numeric = [at for at, row in enumerate(lines) if at >= top and _has_only_a_number_first(row)]
        first, count = (numeric[0], numeric[-1] - numeric[0] + 1) if numeric else (0, 0)
        step = reading.step_minutes or WHOLE_YEARS.get(count)
        if step is None or reading.first_day is None:
            message = text(
                "{file} has {count:,} values, which is not a whole year. Give the step.", file=name, count=count
            )
            raise InputError(message, "step_minutes")
        dates, clocks = [""] * len(lines), [""] * len(lines)
        for index in range(count):
            days, seconds = divmod(round(index * step * 60), 86400)
            dates[first + index] = str(reading.first_day + timedelta(days))
            clocks[first + index] = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return dates, clocks

    return Timing([], read)


def _has_only_a_number_first(row: Row) -> bool:
    """A title or a total starts with a word."""
    return is_number(next(filter(None, row), ""))


def _from_stamps(rows: Sequence[Row], columns: list[int]) -> Timing:
    cells = [column_of(sample_of(rows), column) for column in columns]
    is_serial = _is_serial(cells[0], "time", columns[0])
    hour_only = len(columns) > 1 and np.mean([read_clock(cell) is not None for cell in cells[1]]) < 0.5
    return Timing(
        columns, _stamp_reader(columns[0], is_serial, columns[1] if len(columns) > 1 else None, bool(hour_only))
    )


def _timing_by_parts(rows: Sequence[Row]) -> Timing | None:
    """Month, Day and Hour columns, as PVWatts has."""
    for row in rows[:100]:
        found = {
            part: at
            for part, words in _PARTS.items()
            for at, cell in enumerate(row[:40])
            if re.fullmatch(words, tidy(cell), re.IGNORECASE)
        }
        if {"month", "day", "hour"} <= set(found):
            return _from_parts(found)
    return None


def _from_parts(found: dict[str, int]) -> Timing:
    def read(lines: Sequence[Row]) -> tuple[list[str], list[str]]:
        part = {
            name: [re.sub(r"[.,]0+$", "", tidy(cell)) for cell in column_of(lines, at)] for name, at in found.items()
        }
        leap = ("2", "29") in zip(part["month"], part["day"], strict=True)
        years, minutes = (
            part.get("year", [str(TYPICAL_YEAR + leap)] * len(lines)),
            part.get("minute", ["0"] * len(lines)),
        )
        dates = ["-".join(each) for each in zip(years, part["month"], part["day"], strict=True)]
        return dates, [
            hour if ":" in hour else f"{hour}:{minute:0>2}" for hour, minute in zip(part["hour"], minutes, strict=True)
        ]

    return Timing(list(found.values()), read, "year" in found)


def _timing_by_content(rows: Sequence[Row]) -> Timing | None:
    sample = sample_of(rows)
    columns = [column_of(sample, column) for column in range(min(max(map(len, sample)), 12))]
    tops = [" ".join(column_of(rows[:60], column)) for column in range(len(columns))]
    serial = [_is_serial(cells, top, column) for column, (cells, top) in enumerate(zip(columns, tops, strict=True))]

    def stamp_cells(cells: list[str], column: int) -> list[str]:
        return _from_serials(cells) if serial[column] else cells

    split = [[split_stamp(cell) for cell in stamp_cells(cells, column)] for column, cells in enumerate(columns)]
    dated = [[read_date(day) is not None and read_clock(clock) is not None for day, clock in pairs] for pairs in split]
    counts = [sum(each) for each in dated]
    if not any(counts):
        return None
    stamped = [column for column, count in enumerate(counts) if count >= 0.8 * max(counts)]
    timed = [
        column
        for column in stamped
        if any(
            ok and (read_clock(clock) or (0,))[0] for (_, clock), ok in zip(split[column], dated[column], strict=True)
        )
    ]
    clocks = {at: (None, False) if at in timed else _clock_column(columns, tops, dated[at], at) for at in stamped}

    def moments(at: int) -> int:
        clock = clocks[at][0]
        return len(set(zip(columns[at], columns[at if clock is None else clock], strict=True)))

    # A stamp of when the row was revised or downloaded is shared by many rows, or says so in its heading.
    most = max(map(moments, stamped))
    telling = [at for at in stamped if moments(at) > 0.6 * most]
    first = min(telling, key=lambda at: (bool(_CLERICAL.search(tops[at])), at not in timed))
    clock_column, hour_only = clocks[first]

    used = [first, *([] if clock_column is None else [clock_column]), *(each for each in stamped if each != first)]
    return Timing(used, _stamp_reader(first, serial[first], clock_column, hour_only))


def _from_serials(cells: list[str]) -> list[str]:
    return [from_serial(parse_number(cell.replace(",", "."))) for cell in cells]


def _stamp_reader(column: int, is_serial: bool, clock_column: int | None, hour_only: bool) -> Reader:
    def read(lines: Sequence[Row]) -> tuple[Sequence[str], Sequence[str]]:
        cells = column_of(lines, column)
        known_days: dict[str, str] = {}  # one copy of each, and no second look at a stamp made of known parts
        known_clocks: dict[str, str] = {}
        dates, clocks = [], []
        for cell in _from_serials(cells) if is_serial else cells:
            day, _, clock = cell.partition(" ")
            if day not in known_days or clock not in known_clocks:
                day, clock = split_stamp(cell)
            dates.append(known_days.setdefault(day, day))
            clocks.append(known_clocks.setdefault(clock, clock))
        if clock_column is not None:
            clocks = column_of(lines, clock_column)
            clocks = [_as_clock(cell) for cell in clocks] if hour_only else clocks
        return dates, clocks

    return read


def _is_serial(cells: list[str], top: str, column: int) -> bool:
    values = np.array(
        [
            parse_number(cell.replace(",", "."))
            for cell in cells
            if cell[:1].isdigit() and not any(split_stamp(cell)[1].strip("0:"))
        ]
    )
    values = values[~np.isnan(values)]
    if len(values) < max(len(cells) / 2, 2) or not (column == 0 or TIME_WORDS.search(top)):
        return False
    fewest = 1 if TIME_WORDS.search(top) else min(12, len(values) / 2)  # a few unnamed numbers are meters' ids
    return bool(np.mean([bool(from_serial(value)) for value in values]) > 0.9 and len(set(values)) > fewest)


def _clock_column(columns: list[list[str]], tops: list[str], dated: list[bool], first: int) -> tuple[int | None, bool]:
    """The column of times beside one of dates, and whether it holds plain numbers."""
    days = [cell for cell, ok in zip(columns[first], dated, strict=True) if ok]
    has_repeats = len(set(days)) < len(days)  # with a row a day, a small number is a value and no hour
    for column in sorted(set(range(len(columns))) - {first}, key=lambda at: abs(at - first - 0.1)):
        cells = [cell for cell, ok in zip(columns[column], dated, strict=True) if ok]
        named = bool(re.search(rf"\b({_PARTS['hour']}|time)\b|เวลา", tops[column], re.IGNORECASE))
        if np.mean([read_clock(cell) is not None and ((named and has_repeats) or ":" in cell) for cell in cells]) > 0.8:
            return column, False
        if named and has_repeats and np.mean([read_clock(_as_clock(cell)) is not None for cell in cells]) > 0.8:
            return column, True
    return None, False


def _as_clock(cell: str) -> str:
    """A whole hour, or Excel's fraction of a day."""
    value = parse_number(cell.replace(",", "."))
    if not 0 <= value <= 24:
        return cell
    minutes = round(value * (1440 if value < 1 else 60))
    return f"{minutes // 60}:{minutes % 60:02}"
