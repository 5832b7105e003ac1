"""Finds the readings among a file's rows: past titles and footers, under their headings."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Flags, Ints
from engine.base.text import InputError, text
from engine.readers.day_rows import clock_headings, unit_of_readings
from engine.readers.numbers import is_number, parse_number, tidy
from engine.readers.packed import MAX_COLUMNS, Row, column_of, kept_like, rows_at
from engine.readers.stamps import Stamps, from_serial, read_clock, read_date, split_stamp
from engine.readers.units import gives_an_amount, is_unit, names_something_else, unit_in, units_in, without_unit

TYPICAL_YEAR = 2023  # for a file whose dates have none
_FOOTER = re.compile(
    r"สูงสุด|ต่ำสุด|พิมพ์โดย|รวม|เฉลี่ย|\b(totals?|sum|max|maximum|min|minimum|average|mean|printed)\b(?!-)", re.IGNORECASE
)
_TIME_WORDS = re.compile(r"date|time|stamp|วัน|เวลา|period", re.IGNORECASE)
_PARTS = {
    "year": "year|ปี",
    "month": "month|เดือน",
    "day": "day|วัน|วันที่",
    "hour": "hours?|hr|ชั่วโมง|hour.ending|he",
    "minute": "minutes?|นาที",
}
ELSEWHERE = "\0"  # stands in a column for a row that belongs to another
LONGEST_FOOTER = 12  # stamped rows after a footer's words that still belong to it


@dataclass(frozen=True)
class Column:
    name: str
    unit: str | None
    cells: Sequence[str]  # one for each stamp


@dataclass(frozen=True)
class Sheet:
    name: str
    preamble: list[Row]  # the rows above the headings
    headings: str  # all of them, to recognise a source by
    time_heading: str
    stamps: Stamps
    columns: list[Column]
    notes: list[str]
    has_year: bool = True

    @property
    def title(self) -> str:
        return "\n".join(" ".join(row) for row in self.preamble)


@dataclass(frozen=True)
class _Timing:
    """Which columns tell the time, and how to get a date and a clock from every row."""

    columns: list[int]
    read: Callable[[Sequence[Row]], tuple[Sequence[str], Sequence[str]]]
    has_year: bool = True


def _sample(rows: Sequence[Row]) -> list[Row]:
    """From the start and all through, in short runs so that no regular pattern is missed."""
    starts = range(0, len(rows), max(len(rows) // 40, 7))
    return [[tidy(cell) for cell in row[:MAX_COLUMNS]] for start in starts for row in rows[start : start + 7]]


def find_sheet(rows: Sequence[Row], name: str) -> Sheet:
    timing = _timing_by_parts(rows) or _timing_by_content(rows)
    if timing is None:
        raise InputError(
            text("{file} has no column of dates and times. Start from the load template, or check the file.", file=name)
        )
    stamps = Stamps.of(*timing.read(rows))
    is_reading, notes = _reading_rows(rows, stamps.readable, name)
    at = np.flatnonzero(is_reading)
    body = rows_at(rows, at)
    above = [row for row in ([tidy(cell) for cell in row] for row in rows[max(at[0] - 200, 0) : at[0]]) if any(row)]
    sample = _sample(body)
    width = max(map(len, sample))
    values = [column for column in range(width) if column not in timing.columns]
    headings, units, preamble = _headings(above, values, timing.columns[0], width)
    between = np.flatnonzero(~is_reading[at[0] : at[-1]])[:20_000] + at[0]
    _check_one_unit(above, rows_at(rows, between), name)
    stamps = stamps.only(at)

    hours = {} if stamps.seconds.any() else clock_headings(headings, values, name)
    if len(hours) >= 23:
        stamps, columns = _unfold_days(timing.read(body)[0], body, hours, unit_of_readings(headings, hours, preamble))
    else:
        columns = _columns(body, sample, values, headings, units)
        stamps, columns = _pivot(stamps, body, sample, values, columns)
    if not columns:
        raise InputError(text("{file} has dates but no column of numbers. Check the file.", file=name))
    time_heading = " ".join(headings[column] + " " + units[column] for column in timing.columns if column < width)
    return Sheet(name, preamble, " ".join(headings), time_heading, stamps, columns, notes, timing.has_year)


def _check_one_unit(above: list[Row], between: Sequence[Row], name: str) -> None:
    """Tables that follow one another are all read under the first one's headings."""
    headings = [
        row for row in between if not any(map(is_number, row)) and not _FOOTER.search(next(filter(None, row), ""))
    ]
    first, later = (
        {unit for row in rows if not gives_an_amount(row) for cell in row for unit in units_in(cell)}
        for rows in (above, headings)
    )
    if first and (later := later - first):
        raise InputError(
            text(
                "{file} holds a table in {first} and another in {later}. Save each as its own file, and import them together.",
                file=name,
                first=", ".join(sorted(first)),
                later=", ".join(sorted(later)),
            )
        )


def _timing_by_parts(rows: Sequence[Row]) -> _Timing | None:
    """Month, Day and Hour columns, as PVWatts has."""
    for row in rows[:100]:
        found = {
            part: at
            for part, words in _PARTS.items()
            for at, cell in enumerate(row[:40])
            if re.fullmatch(words, tidy(cell), re.IGNORECASE)
        }
        if {"month", "day", "hour"} <= set(found):
            break
    else:
        return None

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

    return _Timing(list(found.values()), read, "year" in found)


def _timing_by_content(rows: Sequence[Row]) -> _Timing | None:
    sample = _sample(rows)
    columns = [column_of(sample, column) for column in range(min(max(map(len, sample)), 12))]
    tops = [" ".join(column_of(rows[:60], column)) for column in range(len(columns))]
    serial = [_is_serial(cells, top, column) for column, (cells, top) in enumerate(zip(columns, tops, strict=True))]

    def stamp_cells(cells: list[str], column: int) -> list[str]:
        return [from_serial(parse_number(cell.replace(",", "."))) for cell in cells] if serial[column] else cells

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
    first = (timed or stamped)[0]
    clock_column, hour_only = (None, False) if timed else _clock_column(columns, tops, dated[first], first)

    def read(lines: Sequence[Row]) -> tuple[Sequence[str], Sequence[str]]:
        known_days: dict[str, str] = {}  # one copy of each, and no second look at a stamp made of known parts
        known_clocks: dict[str, str] = {}
        dates, clocks = [], []
        for cell in stamp_cells(column_of(lines, first), first):
            day, _, clock = cell.partition(" ")
            if day not in known_days or clock not in known_clocks:
                day, clock = split_stamp(cell)
            dates.append(known_days.setdefault(day, day))
            clocks.append(known_clocks.setdefault(clock, clock))
        if clock_column is not None:
            clocks = column_of(lines, clock_column)
            clocks = [_as_clock(cell) for cell in clocks] if hour_only else clocks
        return dates, clocks

    return _Timing(
        [first, *([] if clock_column is None else [clock_column]), *(each for each in stamped if each != first)], read
    )


def _is_serial(cells: list[str], top: str, column: int) -> bool:
    values = np.array(
        [
            parse_number(cell.replace(",", "."))
            for cell in cells
            if cell[:1].isdigit() and not any(split_stamp(cell)[1].strip("0:"))
        ]
    )
    values = values[~np.isnan(values)]
    if len(values) < max(len(cells) / 2, 2) or not (column == 0 or _TIME_WORDS.search(top)):
        return False
    return bool(np.mean([bool(from_serial(value)) for value in values]) > 0.9 and len(set(values)) > 1)


def _clock_column(columns: list[list[str]], tops: list[str], dated: list[bool], first: int) -> tuple[int | None, bool]:
    """The column of times beside one of dates, and whether it holds plain numbers."""
    for column in sorted(set(range(len(columns))) - {first}, key=lambda at: abs(at - first - 0.1)):
        cells = [cell for cell, ok in zip(columns[column], dated, strict=True) if ok]
        named = bool(re.search(rf"\b({_PARTS['hour']}|time)\b|เวลา", tops[column], re.IGNORECASE))
        if np.mean([read_clock(cell) is not None and (named or ":" in cell) for cell in cells]) > 0.8:
            return column, False
        if named and np.mean([read_clock(_as_clock(cell)) is not None for cell in cells]) > 0.8:
            return column, True
    return None, False


def _as_clock(cell: str) -> str:
    """A whole hour, or Excel's fraction of a day."""
    value = parse_number(cell.replace(",", "."))
    if not 0 <= value <= 24:
        return cell
    minutes = round(value * (1440 if value < 1 else 60))
    return f"{minutes // 60}:{minutes % 60:02}"


def _reading_rows(rows: Sequence[Row], stamped: Flags, name: str) -> tuple[Flags, list[str]]:
    """Titles and footers may hold a date and a number too. They are told by their words, and by standing apart."""
    at = np.flatnonzero(stamped)
    if len(at) < 2:
        raise InputError(text("{file} has too few readings to use. Check the file.", file=name))
    worded = np.array(
        [index for index in np.flatnonzero(~stamped).tolist() if any(map(str.strip, rows[index]))], dtype=int
    )
    keep = stamped.copy()
    runs: list[Ints] = np.split(at, np.flatnonzero(np.diff(np.searchsorted(worded, at))) + 1)
    longest = max(map(len, runs))
    main = next(index for index, run in enumerate(runs) if len(run) > LONGEST_FOOTER or len(run) == longest)
    for index, run in enumerate(runs):
        before = worded[worded < run[0]][-4:]
        footed = any(_FOOTER.search(" ".join(rows[row])) for row in before if index and row > runs[index - 1][-1])
        if index < main or (index > main and footed and len(run) <= LONGEST_FOOTER):
            keep[run] = False
    for row in (*at[:3], *at[-LONGEST_FOOTER:]):
        if _FOOTER.search(" ".join(rows[row])) and not _FOOTER.search(" ".join(rows[at[len(at) // 2]])):
            keep[row] = False

    kept = np.flatnonzero(keep)
    if len(kept) < 2:
        raise InputError(text("{file} has too few readings to use. Check the file.", file=name))
    inside = worded[(worded > kept[0]) & (worded < kept[-1])]
    notes = []
    if len(inside):
        notes.append(
            text(
                "Rows with no readable time: {count:,}, from row {row}. They were left out.",
                count=len(inside),
                row=inside[0] + 1,
            )
        )
    if after := sum(bool(row) for row in rows[kept[-1] + 1 :]):
        notes.append(text("Footer rows left out: {count:,}.", count=after))
    return keep, notes


def _headings(above: list[Row], values: list[int], time_column: int, width: int) -> tuple[Row, Row, list[Row]]:
    """The headings, the row of units under them if there is one, and the rows above."""
    padded, blank = [row + [""] * width for row in above], [""] * width

    def filled(row: Row) -> int:
        return sum(bool(row[column].strip("-=_ ")) for column in values)

    candidates = [index for index, row in enumerate(padded) if filled(row)]
    if not candidates or candidates[-1] < len(above) - 3:
        return blank, blank, above
    last = padded[candidates[-1]]
    if len(candidates) > 1 and any(is_unit(last[column]) for column in values):
        upper = padded[candidates[-2]]
        names_time = last[time_column] and upper[time_column] and _TIME_WORDS.search(upper[time_column])
        if (
            candidates[-2] == candidates[-1] - 1
            and filled(upper) >= filled(last)
            and (names_time or not last[time_column])
        ):
            return upper[:width], last[:width], above[: candidates[-2]]
    return last[:width], blank, above[: candidates[-1]]


def _columns(body: Sequence[Row], sample: list[Row], values: list[int], headings: Row, units: Row) -> list[Column]:
    """Those that hold numbers. A table reader writes a cell that spans two columns twice; that counts once."""
    columns: list[Column] = []
    for column in values:
        filled = [cell for cell in column_of(sample, column) if cell.strip("-")]
        cells = column_of(body, column)
        filled = filled or [cell for cell in cells if cell.strip("-\xa0 ")][:50]
        suffix = Counter(unit_in(cell) for cell in filled).most_common(1)[0][0] if filled else None
        if suffix:
            cells, filled = [without_unit(cell) for cell in cells], [without_unit(cell) for cell in filled]
        if not filled or np.mean([is_number(cell) for cell in filled]) < 0.3:
            continue
        name = headings[column] or f"#{column + 1}"
        kept = kept_like(body, cells)
        twin = (
            columns and re.sub(r"\.\d$", "", name) in (columns[-1].name, f"#{column + 1}") and kept == columns[-1].cells
        )
        if not twin:
            name += f" #{column + 1}" * any(each.name == name for each in columns)
            columns.append(Column(name, suffix or unit_in(units[column]) or unit_in(name), kept))
    return columns


def _unfold_days(
    days: Sequence[str], body: Sequence[Row], hours: dict[int, str], unit: str | None
) -> tuple[Stamps, list[Column]]:
    """A row for each day and a column for each hour."""
    clocks = list(hours.values())
    if clocks[-1] != clocks[0] and read_clock(clocks[-1]) == (0, False):
        clocks[-1] = "24:00"
    cells = [row[column] if column < len(row) else "" for row in body for column in hours]
    stamps = Stamps.of([day for day in days for _ in clocks], clocks * len(body))
    return stamps, [Column("Load", unit, cells)]


def _pivot(
    stamps: Stamps, body: Sequence[Row], sample: list[Row], values: list[int], columns: list[Column]
) -> tuple[Stamps, list[Column]]:
    """Rows of different quantities, such as kW and kvar, told apart by a column of names, become columns."""
    for column in values:
        names = {cell for cell in column_of(sample, column) if cell}
        if (
            columns
            and 0 < len(names) <= 12
            and any(map(unit_in, names))
            and not any(is_number(without_unit(name)) for name in names)
        ):
            amounts = [each for each in columns if not names_something_else(each.name)] or columns
            amounts = [each for each in amounts if re.search("(?i)value|usage|consum|^ค่า$", each.name)] or amounts
            kinds = [tidy(cell) for cell in column_of(body, column)]
            if len(found := sorted(set(kinds) - {""})[:12]) == 1 and is_unit(found[0]):
                return stamps, [
                    replace(each, unit=each.unit or unit_in(found[0])) if each in amounts else each for each in columns
                ]
            return stamps, [
                Column(
                    name if len(amounts) == 1 else f"{amount.name}: {name}",
                    unit_in(name),
                    kept_like(
                        body,
                        [cell if kind == name else ELSEWHERE for cell, kind in zip(amount.cells, kinds, strict=True)],
                    ),
                )
                for amount in amounts[:4]
                for name in found
            ]
    return stamps, columns
