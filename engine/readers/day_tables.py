"""Small tables with a row for each hour of the day: typical days of load, and solar output by month."""

import re
from pathlib import Path

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import MONTHS, InputError, text
from engine.readers.containers import read_rows
from engine.readers.numbers import decimal_mark, parse_numbers, tidy

DAY_HEADINGS = ("workday", "saturday", "sunday")
MONTH_HEADINGS = tuple(month.lower() for month in MONTHS)


def read_typical_days(path: Path) -> Floats:
    """[3, 24 or 48 or 96] kW on a workday, Saturday and Sunday."""
    return _read(path, DAY_HEADINGS, (24, 48, 96))


def read_month_by_hour(path: Path) -> Floats:
    """[12, 24] kW."""
    return _read(path, MONTH_HEADINGS, (24,))


def is_day_table(path: Path, headings: tuple[str, ...]) -> bool:
    return path.is_file() and path.stat().st_size < 200_000 and _find_headings(_rows(path), headings) is not None


def _rows(path: Path) -> list[list[str]]:
    return [[tidy(cell) for cell in row] for row in read_rows(path)]


def _find_headings(rows: list[list[str]], headings: tuple[str, ...]) -> tuple[int, list[int]] | None:
    for index, row in enumerate(rows):
        columns = [
            [at for at, cell in enumerate(row) if cell.lower().startswith(heading.lower())] for heading in headings
        ]
        if all(len(found) == 1 for found in columns):
            return index, [found[0] for found in columns]
    return None


def _read(path: Path, headings: tuple[str, ...], lengths: tuple[int, ...]) -> Floats:
    rows = _rows(path)
    found = _find_headings(rows, headings)
    if found is None:
        raise InputError(
            text(
                "{file} needs the headings hour, {headings}, once each. Start from the template.",
                file=path.name,
                headings=", ".join(headings),
            )
        )
    top, columns = found
    width = max(map(len, rows))
    others = [at for at in range(width) if at not in columns]
    named = [at for at in others if at < len(rows[top]) and re.match("hour|time", rows[top][at].lower())]
    clock = (named or [at for at in others if at < columns[0]][::-1] or [width])[0]
    padded = [(line, row + [""] * (width + 1 - len(row))) for line, row in enumerate(rows[top + 1 :], top + 2)]
    body = sorted((hour, line, row) for line, row in padded if (hour := _hour(row[clock])) is not None)
    hours = [hour for hour, _, _ in body]
    if len(body) not in lengths or not np.allclose(hours, np.arange(len(body)) * 24 / len(body)):
        raise InputError(
            text(
                "{file} needs one row for each hour from 0 to 23, but has {count} rows of hours. Mend the hour column.",
                file=path.name,
                count=len(body),
            )
        )
    cells = [row[column] for _, _, row in body for column in columns]
    decimal = decimal_mark(cells)
    if decimal is None:
        raise InputError(
            text(
                "In {file}, a comma or point could mark decimals or thousands. Save it without thousands separators.",
                file=path.name,
            )
        )
    values = parse_numbers(cells, decimal)
    for index in np.flatnonzero(~(values >= 0))[:1]:
        raise InputError(
            text(
                "{file}, row {line}: '{cell}' is not a number of kW. Enter zero or more.",
                file=path.name,
                line=body[index // len(columns)][1],
                cell=cells[index],
            )
        )
    return values.reshape(len(body), -1).T


def _hour(cell: str) -> float | None:
    match = re.fullmatch(r"(\d{1,2})(?:[.,]0+|:(\d\d)(?::00)?)?", cell)
    return int(match[1]) + int(match[2] or 0) / 60 if match else None
