"""Tables in which a column of words says what each row's number is: its unit, its register or its meter."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.readers.numbers import is_number, tidy
from engine.readers.packed import Row, column_of, kept_like
from engine.readers.stamps import Stamps
from engine.readers.units import is_not_electricity, is_unit, names_something_else, unit_in, without_unit

ELSEWHERE = "\0"  # stands in a column for a row that belongs to another
MOST_KINDS = 12
_AMOUNT = re.compile(r"value|usage|consum|volume|^ค่า$", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    name: str
    unit: str | None
    cells: Sequence[str]  # one for each stamp
    number: int = 0  # in the file, from 1


def by_quantity(
    stamps: Stamps, body: Sequence[Row], sample: list[Row], values: list[int], columns: list[Column]
) -> list[Column]:
    """Rows of different quantities become columns."""
    kinds = {at: {cell for cell in column_of(sample, at) if cell.strip("-")} for at in values}
    labels = {at: names for at, names in kinds.items() if 0 < len(names) <= MOST_KINDS}
    for at, names in list(labels.items()):
        if len(names) == 1 and (is_unit(name := next(iter(names))) or is_not_electricity(name)):
            columns = _in_unit(columns, at + 1, name)
            del labels[at]
    if not columns:
        return columns
    worded = [at for at, names in labels.items() if not any(is_number(without_unit(name)) for name in names)]
    keys = [at for at in worded if any(map(unit_in, labels[at]))][:1]
    keys = _telling_apart(stamps, body, keys, [*worded, *_ids(labels, worded)])
    return _split(body, keys, [each for each in columns if each.number - 1 not in keys]) if keys else columns


def _amounts(columns: list[Column]) -> list[Column]:
    likely = [each for each in columns if not names_something_else(each.name)] or columns
    return [each for each in likely if _AMOUNT.search(each.name)] or [each for each in likely if each.unit] or likely


def _in_unit(columns: list[Column], number: int, unit: str) -> list[Column]:
    """A column of units is for the amounts to its left that have none yet; failing those, for those to its right."""
    bare = [each for each in _amounts(columns) if not each.unit]
    theirs = [each for each in bare if each.number < number] or bare
    if is_not_electricity(unit):
        return [replace(each, name=f"{each.name} ({unit})") if each in theirs else each for each in columns]
    return [replace(each, unit=unit_in(unit)) if each in theirs else each for each in columns]


def _ids(labels: dict[int, set[str]], worded: list[int]) -> list[int]:
    """Columns of a few whole numbers, as meters have."""
    return [at for at, names in labels.items() if at not in worded and all(map(str.isdecimal, names))]


def _telling_apart(stamps: Stamps, body: Sequence[Row], keys: list[int], others: list[int]) -> list[int]:
    """`keys`, and one more column if it takes that to tell apart the rows of one time."""
    times = stamps.date_index * 86_401.0 + stamps.seconds

    def distinct_share(columns: list[int]) -> float:
        codes = times
        for at in columns:
            cells = column_of(body, at)
            index = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
            codes = codes * len(index) + np.array([index[cell] for cell in cells])
        return len(np.unique(codes)) / len(codes)

    candidates = [at for at in others if at not in keys]
    if not candidates or distinct_share(keys) > 0.7:
        return keys
    return [*(next(([at] for at in candidates if distinct_share([*keys, at]) > 0.95), [])), *keys]


def _split(body: Sequence[Row], keys: list[int], columns: list[Column]) -> list[Column]:
    written = list(zip(*(column_of(body, at) for at in keys), strict=True))
    names = {cells: " ".join(tidy(cell) for cell in cells) for cells in set(written)}
    kinds = [names[cells] for cells in written]
    amounts = _amounts(columns)[:4] if columns else []
    return [
        Column(
            name if len(amounts) == 1 else f"{amount.name}: {name}",
            unit_in(name) or (None if names_something_else(name) else amount.unit),
            kept_like(
                body, [cell if kind == name else ELSEWHERE for cell, kind in zip(amount.cells, kinds, strict=True)]
            ),
        )
        for amount in amounts
        for name in sorted(name for name in set(names.values()) if name.strip("- "))[: MOST_KINDS * 2]
    ]
