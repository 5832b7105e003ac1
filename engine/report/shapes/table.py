"""A table that any medium can show: the window, the terminal, Excel or PDF."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from engine.base.text import number, say

NONE = "–"


@dataclass(frozen=True)
class Figure:
    value: float | None
    decimals: int = 0
    percent: bool = False

    def __str__(self) -> str:
        if self.value is None:
            return NONE
        shown = round(self.value * (100 if self.percent else 1), self.decimals) + 0.0
        return f"{shown:,.{self.decimals}f}{'%' * self.percent}"

    @property
    def excel_format(self) -> str:
        return "#,##0" + ("." + "0" * self.decimals) * bool(self.decimals) + "%" * self.percent


def money(value: float | None) -> Figure:
    return Figure(None if value is None else float(value))


def share(value: float | None, decimals: int = 1) -> Figure:
    return Figure(None if value is None else float(value), decimals, percent=True)


def amount(value: float | None) -> Figure:
    """With the decimals that it needs, and no more."""
    return Figure(None) if value is None else Figure(float(value), len(number(value).partition(".")[2]))


def exact(value: float) -> Figure:
    """A quantity that is paid for, with all its decimals."""
    return Figure(float(value), len(f"{value:.6f}".rstrip("0").partition(".")[2]))


def without_spare_zeros(figure: Figure) -> Figure:
    """11.30% for 11.3000%, so that a term is signed as it was set."""
    shown = round((figure.value or 0.0) * (100 if figure.percent else 1), figure.decimals)
    return replace(figure, decimals=max(exact(shown).decimals, 2))


Cell = Figure | str | date


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]  # none for a list of labels and values
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    has_total: bool = False  # the last row is one

    def written(self, language: str) -> list[list[str]]:
        """The headings, if any, and the rows as text."""
        rows = [self.headings, *self.rows] if self.headings else self.rows
        return [[str(say(cell, language)) for cell in row] for row in rows]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], Figure) for row in self.rows)


def plain_text(table: Table, language: str = "en") -> str:
    rows = table.written(language)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            cell.rjust(width) if table.is_numeric(column) else cell.ljust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
    return "\n".join(filter(None, [say(table.title, language), *lines, say(table.note, language)]))
