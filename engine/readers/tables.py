"""A table that a person made, read by its headings: bills, typical days, prices, or a paste into a list."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple, Self

from engine.base.files import read_bytes
from engine.base.schema import MONEY, Model
from engine.base.text import LANGUAGES, InputError, joined, say, text
from engine.readers.containers import read_rows
from engine.readers.numbers import Decimal
from engine.readers.written import (
    converted,
    heading_scale,
    heading_unit,
    is_amount,
    plain,
    read_amount,
    says,
    split_amount,
    unit_named,
)

MOST_BYTES, MOST_ROWS, MOST_COLUMNS = 10 * 2**20, 5000, 200
HEADINGS_WITHIN = 50  # filled rows of the top
LONGEST_HEADING = 80
_TITLE = -1  # a column's own title ranks before any of its other words


@dataclass(frozen=True)
class Column:
    """One that a reader wants. Its patterns are searched for in a heading's `plain` text."""

    key: str
    title: str
    unit: str = ""
    words: tuple[str, ...] = ()  # where two headings fit, the one with the earlier pattern is taken
    also: str = ""  # which the heading must have too
    unless: str = ""
    former_title: str = ""

    @property
    def heading(self) -> str:
        has_unit = self.unit and MONEY not in self.unit
        return joined([self.title, has_unit and joined(["(", text(self.unit), ")"], "")])

    def is_titled(self, heading: str) -> bool:
        """In any language, with its unit, with one that can be turned into it, or with none."""
        bare = re.sub(r"[(\[][^()]*[)\]]\s*$", "", heading)
        given = heading[len(bare) :]
        unit = given and unit_named(given)
        suits = not given or (unit and not math.isnan(converted(1, unit, self.unit)))
        suits = suits or (MONEY in self.unit and says(given, r"^\(([a-z]{3}|บาท)(/.+)?\)$") and "VAT" not in given)
        if not suits:
            return _squeezed(heading) in self._whole_titles
        return bool({_squeezed(heading), _squeezed(bare)} & (self._whole_titles | self._bare_titles))

    @cached_property
    def _whole_titles(self) -> set[str]:
        return _in_every_language(self.heading, self.former_title)

    @cached_property
    def _bare_titles(self) -> set[str]:
        return _in_every_language(self.title)

    def rank(self, heading: str) -> int | None:
        if says(heading, self.unless) or (self.also and not says(heading, self.also)):
            return None
        return next((rank for rank, words in enumerate(self.words) if says(heading, words)), None)


def _in_every_language(*titles: str) -> set[str]:
    return {_squeezed(say(title, language)) for title in titles for language in LANGUAGES} - {""}


def _squeezed(words: str) -> str:
    return re.sub(r"[\s*:-]", "", plain(words))


def columns_of(model: type[Model], names: Iterable[str]) -> list[Column]:
    inputs = model.inputs()
    return [Column(name, text(inputs[name].label), inputs[name].unit) for name in names]


class Row(NamedTuple):
    number: int  # counted from 1, as the user sees it
    cells: list[str]


@dataclass(frozen=True)
class InputTable:
    name: str  # of the sheet or file, if any
    columns: Sequence[Column]
    above: list[Row]  # titles
    heading_row: int
    headings: list[str]  # all empty if there are none
    rows: list[Row]
    uses: list[str | None]  # each column's key
    question: str = ""  # what the user must settle before it is read

    def with_use(self, index: int, key: str | None) -> Self:
        uses = [key if at == index else None if use == key else use for at, use in enumerate(self.uses)]
        return replace(self, uses=uses)

    def asking(self, question: str) -> Self:
        return replace(self, question=self.question or question)

    def check(self) -> None:
        if self.question:
            raise InputError(self.question)

    def cells(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def cells_of(self, *keys: str) -> list[str]:
        return [cell for at, use in enumerate(self.uses) if use in keys for cell in self.cells(at)]

    def cell(self, row: Row, key: str) -> str:
        return row.cells[self.uses.index(key)] if key in self.uses else ""

    def heading(self, key: str) -> str:
        return self.headings[self.uses.index(key)] if key in self.uses else ""

    def column(self, key: str) -> Column:
        return next(each for each in self.columns if each.key == key)

    def amount(self, row: Row, key: str, decimal: Decimal = "point") -> float:
        """In the column's unit, or NaN. A heading's unit of another kind has been overruled by the user."""
        unit, under = self.column(key).unit, heading_unit(self.heading(key))
        under = None if math.isnan(converted(1, under, unit)) else under
        return round(read_amount(self.cell(row, key), unit, under, decimal) * heading_scale(self.heading(key)), 9)

    def with_unit(self, row: Row, key: str) -> str:
        """A cell as it would be typed under the column's own heading."""
        cell, unit = self.cell(row, key), heading_unit(self.heading(key))
        is_other_unit = unit and abs(converted(1, unit, self.column(key).unit) - 1) > 0
        return f"{cell} {unit}" if is_other_unit and is_amount(cell) and not split_amount(cell)[1] else cell

    def column_name(self, index: int) -> str:
        return f"'{self.headings[index]}'" if self.headings[index] else text("column {number}", number=index + 1)

    @property
    def unused(self) -> list[int]:
        return [at for at, use in enumerate(self.uses) if use is None and any(self.cells(at))]

    def unused_notes(self) -> list[str]:
        names = joined([self.column_name(at) for at in self.unused], ", ")
        return [text("Not used: {columns}.", columns=names)] if self.unused else []

    def notes(self) -> list[str]:
        """Every column, as used or unused."""
        used = [
            text("{column} as {use}", column=self.column_name(at), use=self.column(use).heading)
            for at, use in enumerate(self.uses)
            if use
        ]
        return [text("Read {columns}.", columns=joined(used, "; ")), *self.unused_notes()]


def pasted_cells(clipboard: str) -> list[list[str]]:
    """Excel puts quotes round a cell of several lines."""
    clipboard = clipboard.rstrip("\r\n")
    try:
        return [row or [""] for row in csv.reader(io.StringIO(clipboard, newline=""), delimiter="\t", strict=True)]
    except csv.Error:
        return [line.split("\t") for line in clipboard.splitlines()]


def is_small(path: Path) -> bool:
    """A larger file is not worth trying as bills or as typical days."""
    return path.is_file() and path.stat().st_size < 200_000


def file_cells(path: Path) -> Sequence[Sequence[str]]:
    read_bytes(path, MOST_BYTES)  # a meter file may be far larger
    return read_rows(path)


def filled_rows(cells: Sequence[Sequence[str]], name: str = "") -> list[Row]:
    """All of one width."""
    name = name or text("The table")
    if len(cells) > MOST_ROWS:
        raise InputError(at_row(name, MOST_ROWS, text("This is too long. The limit is {count}.", count=MOST_ROWS)))
    if any(any(row[MOST_COLUMNS:]) for row in cells):
        raise InputError(
            text("{sheet} has more than {count} columns. Delete those at the right.", sheet=name, count=MOST_COLUMNS)
        )
    width = max((at + 1 for row in cells for at, cell in enumerate(row[:MOST_COLUMNS]) if cell.strip()), default=0)
    rows = [
        Row(number, [" ".join(cell.split()) for cell in row[:width]] + [""] * (width - len(row)))
        for number, row in enumerate(cells, 1)
    ]
    return [row for row in rows if any(row.cells)]


def turned(rows: list[Row]) -> list[Row]:
    """Columns as rows. A row of one cell is a title, and is left out."""
    cells = [row.cells for row in rows[:MOST_COLUMNS] if sum(map(bool, row.cells)) > 1]
    return filled_rows(list(zip_longest(*cells, fillvalue="")))


def at_row(name: str, row: int, problem: str) -> str:
    return text("{sheet}, row {row}: {problem}", sheet=name, row=row, problem=problem)


def read_table(rows: list[Row], columns: Sequence[Column], name: str = "") -> InputTable:
    """The headings are the row, or the two rows, that name the most columns."""
    found = max(_possible_headings(rows, columns), key=lambda each: each[0], default=None)
    if found is None:
        return without_headings(rows, columns, name)
    _, first, last, headings = found
    uses, twice = match_headings(headings, columns)
    table = InputTable(name, columns, rows[:first], rows[first].number, headings, rows[last + 1 :], uses)
    return table.asking(twice)


def pasted_table(rows: list[Row], columns: Sequence[Column], are_figures: Sequence[bool]) -> InputTable | None:
    """None for plain cells. `are_figures` is of the columns that they would go into: words over numbers are headings."""
    if len(rows) < 2:
        return None
    table = read_table(rows, columns)
    if table.rows and (sum(map(bool, table.uses)) > 1 or table.heading_row == rows[0].number):
        return table
    over_figures = zip(rows[0].cells, rows[1].cells, are_figures, strict=False)
    if any(map(is_amount, rows[0].cells)) or not any(
        upper and is_amount(lower) and is_so for upper, lower, is_so in over_figures
    ):
        return None
    return replace(without_headings(rows[1:], columns), headings=rows[0].cells)


def without_headings(rows: list[Row], columns: Sequence[Column], name: str = "") -> InputTable:
    width = len(rows[0].cells) if rows else 0
    return InputTable(name, columns, [], 0, [""] * width, rows, [None] * width)


def match_headings(headings: list[str], columns: Sequence[Column]) -> tuple[list[str | None], str]:
    """Each heading's key; and a question if two fit a column equally well, which then has neither."""
    claims: dict[str, list[tuple[int, int]]] = {}
    for at, heading in enumerate(headings):
        if not heading or len(heading) > LONGEST_HEADING or is_amount(heading):
            continue
        titled = [each.key for each in columns if each.is_titled(heading) and not says(heading, each.unless)]
        free = [key for key in titled if key not in claims]  # two may share a title in a translation
        fits = [(key, _TITLE) for key in free or titled]
        fits = fits or [(each.key, rank) for each in columns if (rank := each.rank(heading)) is not None]
        for key, rank in fits[:1]:
            claims.setdefault(key, []).append((rank, at))
    uses: list[str | None] = [None] * len(headings)
    question = ""
    for key, ranked in claims.items():
        best, *rivals = [at for rank, at in ranked if rank == min(ranked)[0]]
        if not rivals:
            uses[best] = key
        elif headings[best] == headings[rivals[0]]:
            question = text("The column '{name}' is there twice. Remove one.", name=headings[best])
        else:
            question = text(
                "'{first}' and '{second}' could both be {use}. Say which it is, or remove one.",
                first=headings[best],
                second=headings[rivals[0]],
                use=next(each.heading for each in columns if each.key == key),
            )
    return uses, question


def count_headings(cells: list[str], columns: Sequence[Column]) -> int:
    """How many columns a row names. None if it is rather a row of figures."""
    figures = sum(map(is_amount, cells))
    if 2 * figures >= sum(map(bool, cells)):
        return 0
    uses, twice = match_headings(cells, columns)
    count = sum(map(bool, uses)) + bool(twice)
    return count if count > 2 * figures else 0


def _possible_headings(rows: list[Row], columns: Sequence[Column]) -> Iterator[tuple[float, int, int, list[str]]]:
    """Each with its merit, and its first and last row."""
    top = [row.cells for row in rows[:HEADINGS_WITHIN]]
    counts = [count_headings(cells, columns) for cells in top]
    for at, cells in enumerate(top):
        if counts[at]:
            yield counts[at], at, at, cells
        below = top[at + 1] if at + 1 < len(top) else []
        if not below or any(map(is_amount, cells + below)):
            continue
        are_units = all(unit_named(cell) for cell in below if cell) and sum(map(bool, cells)) > 1
        spans_both_rows = any(upper and not lower for upper, lower in zip(cells, below, strict=True))
        has_groups = (
            sum(map(bool, below)) > 1
            and ((spans_both_rows and counts[at] > 1) or any(map(heading_unit, cells[1:])))
            and any(
                lower and upper in ("", left) for left, upper, lower in zip(cells, cells[1:], below[1:], strict=False)
            )
            and counts[at + 1] > 0
        )
        if are_units or has_groups:
            both = _joined_headings(cells, below, has_groups and not are_units)
            if count := count_headings(both, columns):
                yield max(count, counts[at], counts[at + 1]) + 0.5, at, at + 1, both


def _joined_headings(upper: list[str], lower: list[str], has_groups: bool) -> list[str]:
    """A merged cell is written only in its first column."""
    headings, group = [], ""
    for above, below in zip(upper, lower, strict=True):
        group = above or (group if below and has_groups and not heading_unit(below) else "")
        below = f"({below.strip('()[]')})" if group and unit_named(below) else below
        headings.append(" ".join(dict.fromkeys(filter(None, [group, below]))))
    return headings
