"""Holds a large file's cells in about the file's own size. As separate strings they take ten times that."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Ints

Row = list[str]

PLAIN_CELLS = 2_000_000  # up to this many stay as lists, which are faster
MAX_COLUMNS = 400  # none further right is ever read
BLOCK_ROWS = 1024
_BETWEEN = "\x1f"  # white space to Python, so a cell that holds one loses nothing when it becomes a space


def _joined(cells: Sequence[str]) -> str:
    joined = _BETWEEN.join(cells)
    if joined.count(_BETWEEN) >= len(cells):
        return _BETWEEN.join(cell.replace(_BETWEEN, " ") for cell in cells)
    return joined


class PackedCells(Sequence[str]):
    """A column that is not empty. Go through it or slice it: each look-up unpacks it all."""

    def __init__(self, cells: Sequence[str]) -> None:
        self._text, self._count = _joined(cells), len(cells)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[str]:
        return iter(self._text.split(_BETWEEN))

    def __getitem__(self, at: Any) -> Any:
        return self._text.split(_BETWEEN)[at]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackedCells) and self._text == other._text


class _Block(NamedTuple):
    widths: list[int]  # of each row
    columns: list[str]

    @classmethod
    def of(cls, rows: list[Row]) -> "_Block":
        columns = islice(zip_longest(*rows, fillvalue=""), MAX_COLUMNS)
        return cls([len(row) for row in rows], [_joined(column) for column in columns])

    def column(self, at: int) -> list[str]:
        return self.columns[at].split(_BETWEEN) if at < len(self.columns) else [""] * len(self.widths)

    def rows(self) -> list[Row]:
        columns = [self.column(at) for at in range(len(self.columns) or 1)]
        return [list(cells[:width]) for width, cells in zip(self.widths, zip(*columns, strict=True), strict=True)]


class PackedRows(Sequence[Row]):
    """Some of the rows of some blocks. The block last used stays unpacked, so going in order is quick."""

    def __init__(self, blocks: list[_Block], chosen: Ints) -> None:
        self._blocks, self._chosen = blocks, chosen
        self._unpacked: tuple[int, list[Row]] = (-1, [])

    def __len__(self) -> int:
        return len(self._chosen)

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return self.only(at)
        block, row = divmod(int(self._chosen[at]), BLOCK_ROWS)
        unpacked = self._unpacked
        if unpacked[0] != block:
            unpacked = self._unpacked = block, self._blocks[block].rows()
        return unpacked[1][row]

    def only(self, at: Ints | slice) -> "PackedRows":
        return PackedRows(self._blocks, self._chosen[at])

    def column(self, at: int) -> list[str]:
        if len(self) < BLOCK_ROWS:
            return [row[at] if at < len(row) else "" for row in self]
        cells = [cell for block in self._blocks for cell in block.column(at)]
        return np.array(cells, dtype=object)[self._chosen].tolist()


def gathered(rows: Iterable[Row]) -> Sequence[Row]:
    """A list, unless there are too many cells."""
    rows, plain, cells = iter(rows), [], 0
    for row in rows:
        plain.append(row)
        cells += len(row)
        if cells > PLAIN_CELLS:
            break
    else:
        return plain
    rows, blocks = chain(plain, rows), []
    while some := list(islice(rows, BLOCK_ROWS)):
        blocks.append(_Block.of(some))
    return PackedRows(blocks, np.arange(sum(len(block.widths) for block in blocks)))


def rows_at(rows: Sequence[Row], at: Ints) -> Sequence[Row]:
    return rows.only(at) if isinstance(rows, PackedRows) else [rows[index] for index in at]


def column_of(rows: Sequence[Row], at: int) -> list[str]:
    return rows.column(at) if isinstance(rows, PackedRows) else [row[at] if at < len(row) else "" for row in rows]


def kept_like(rows: Sequence[Row], cells: list[str]) -> Sequence[str]:
    """A column, packed if the rows that it came from are."""
    return PackedCells(cells) if isinstance(rows, PackedRows) else cells
