"""Finds the readings among a file's rows: past titles and footers, under their headings."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Ints
from engine.base.text import InputError, text
from engine.project.reading import Reading
from engine.readers.day_rows import clock_headings, unit_of_readings
from engine.readers.long_rows import Column, by_quantity
from engine.readers.numbers import is_number, tidy
from engine.readers.packed import Row, column_of, kept_like, rows_at
from engine.readers.stamps import Stamps, read_clock
from engine.readers.timing import TIME_WORDS, find_timing, sample_of
from engine.readers.units import (
    gives_an_amount,
    is_not_electricity,
    is_sunshine,
    is_unit,
    unit_in,
    units_in,
    without_unit,
)

_FOOTER = re.compile(
    r"สูงสุด|ต่ำสุด|พิมพ์โดย|รวม|เฉลี่ย|\b(totals?|sum|max|maximum|min|minimum|average|mean|printed)\b(?!-)", re.IGNORECASE
)
MUCH = 0.02  # of a file, which is said in so many words when it is left out
LONGEST_FOOTER = 12  # stamped rows after a footer's words that still belong to it


@dataclass(frozen=True)
class Sheet:
    name: str
    preamble: list[Row]  # the rows above the headings
    heading_cells: Row
    heading_row: int  # from 1; 0 if there is none
    time_heading: str
    stamps: Stamps
    columns: list[Column]
    notes: list[str]
    has_year: bool
    passed_over: list[str]  # the headings of what is neither the time nor among `columns`

    @property
    def headings(self) -> str:
        return " ".join(self.heading_cells)

    @property
    def title(self) -> str:
        return "\n".join(" ".join(row) for row in self.preamble)


def find_sheet(rows: Sequence[Row], name: str, reading: Reading | None = None) -> Sheet:
    """What `reading` says of the first row and the time is followed, and the rest is worked out."""
    reading = reading or Reading()
    top = (reading.first_row or 1) - 1
    if top >= len(rows):
        raise InputError(
            text("{file} has only {count:,} rows. Choose an earlier one.", file=name, count=len(rows)), "first_row"
        )
    timing = find_timing(rows, reading, name)
    stamps = Stamps.of(*timing.read(rows))
    stamped = stamps.readable & (np.arange(len(rows)) >= top)
    if reading.time_columns and stamped.sum() < 2:
        raise InputError(
            text("Those columns of {file} hold no dates and times. Choose others.", file=name), "time_columns"
        )
    is_reading, notes = _reading_rows(rows, stamped, name)
    at = np.flatnonzero(is_reading)
    body = rows_at(rows, at)
    numbered = ((number + 1, [tidy(cell) for cell in rows[number]]) for number in range(max(at[0] - 200, 0), at[0]))
    rows_above = {number: row for number, row in numbered if any(row)}
    above = list(rows_above.values())
    sample = sample_of(body)
    width = max(map(len, sample))
    values = [column for column in range(width) if column not in timing.columns]
    headings, units, preamble = _headings(above, values, timing.columns[0] if timing.columns else 0, width)
    between = np.flatnonzero(~is_reading[at[0] : at[-1]])[:20_000] + at[0]
    _check_one_unit(above, rows_at(rows, between), name)
    stamps = stamps.only(at)

    hours = {} if stamps.seconds.any() else clock_headings(headings, values, name)
    if len(hours) >= 23:
        stamps, columns = _unfold_days(timing.read(body)[0], body, hours, unit_of_readings(headings, hours, preamble))
        taken = set(hours)
    else:
        columns = _columns(body, sample, values, headings, units)
        columns, taken = by_quantity(stamps, body, sample, values, columns)
    if not columns:
        raise InputError(text("{file} has dates but no column of numbers. Check the file.", file=name))
    time_heading = " ".join(headings[column] + " " + units[column] for column in timing.columns if column < width)
    heading_row = next(iter(list(rows_above)[len(preamble) :]), 0)
    kept = {"", *(headings[column] for column in taken)}
    passed_over = list(dict.fromkeys(headings[column] for column in values if headings[column] not in kept))
    return Sheet(
        name, preamble, headings, heading_row, time_heading, stamps, columns, notes, timing.has_year, passed_over
    )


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
    if (unread := len(inside)) > MUCH * len(kept) + LONGEST_FOOTER:
        notes.append(text("That is {share:.0%} of the file's rows.", share=unread / (unread + len(kept))))
    if after := sum(bool(row) for row in rows[kept[-1] + 1 :]):
        notes.append(text("Footer rows left out: {count:,}.", count=after))
        if after > MUCH * len(kept) + LONGEST_FOOTER:
            notes.append(text("That is {share:.0%} of the file's rows.", share=after / (after + len(kept))))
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
        names_time = last[time_column] and upper[time_column] and TIME_WORDS.search(upper[time_column])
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
            if is_not_electricity(units[column]) or is_sunshine(units[column]):
                name = f"{name} ({units[column]})"
            if any(each.name == name for each in columns):
                name = f"{name} #{column + 1}"
            columns.append(Column(name, suffix or unit_in(units[column]) or unit_in(name), kept, column + 1))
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
