"""Tables in which a column of words says what each row's number is: its unit, its register or its meter."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats
from engine.readers.numbers import decimal_mark, is_number, parse_numbers, tidy
from engine.readers.packed import Row, column_of, kept_like
from engine.readers.stamps import Stamps
from engine.readers.units import is_not_electricity, is_sunshine, is_unit, names_something_else, unit_in, without_unit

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
) -> tuple[list[Column], set[int]]:
    """Rows of different quantities become columns. Also, which of the file's columns went into them, from 0."""
    kinds = {at: {cell for cell in column_of(sample, at) if cell.strip("-")} for at in values}
    labels = {at: names for at, names in kinds.items() if 0 < len(names) <= MOST_KINDS}
    constant = {at: next(iter(names)) for at, names in labels.items() if len(names) == 1}
    units = {at: name for at, name in constant.items() if is_unit(name) or _is_foreign(name)}
    for at, name in units.items():
        columns = _in_unit(columns, at + 1, name)
        del labels[at]
    if units and not any(each.unit for each in columns):  # then its meter readings are not electricity either
        unit = f"({next(iter(units.values()))})"
        columns = [
            each if names_something_else(each.name) else replace(each, name=f"{each.name} {unit}") for each in columns
        ]
    if not columns:
        return columns, set()
    worded = [at for at, names in labels.items() if not any(is_number(without_unit(name)) for name in names)]
    keys = [at for at in worded if any(map(unit_in, labels[at]))][:1]
    keys = _telling_apart(stamps, body, keys, [*worded, *_ids(labels, worded)])
    keys = keys or _telling_registers_apart(stamps, body, sample, [*worded, *_ids(labels, worded)], columns)
    if not keys:
        return columns, {*units, *(each.number - 1 for each in columns)}
    amounts = _amounts([each for each in columns if each.number - 1 not in keys])[:4]
    return _split(body, keys, amounts), {*units, *keys, *(each.number - 1 for each in amounts)}


def _is_foreign(unit: str) -> bool:
    return is_not_electricity(unit) or is_sunshine(unit)


def _amounts(columns: list[Column]) -> list[Column]:
    likely = [each for each in columns if not names_something_else(each.name)] or columns
    return [each for each in likely if _AMOUNT.search(each.name)] or [each for each in likely if each.unit] or likely


def _in_unit(columns: list[Column], number: int, unit: str) -> list[Column]:
    """A column of units is for the amounts to its left that have none yet; failing those, for those to its right."""
    bare = [each for each in _amounts(columns) if not each.unit]
    theirs = [each for each in bare if each.number < number] or bare
    if _is_foreign(unit):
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


def _telling_registers_apart(
    stamps: Stamps, body: Sequence[Row], sample: list[Row], candidates: list[int], columns: list[Column]
) -> list[int]:
    """The column, if any, under each of whose labels the amount counts up, while over all the rows it jumps about."""
    for at in candidates:
        amounts = _amounts([each for each in columns if each.number - 1 != at])
        if not amounts or len(set(column_of(sample, at))) < 2:
            continue
        cells = column_of(sample, amounts[0].number - 1)
        mark = decimal_mark(cells) or "point"
        if not _runs_one_way(parse_numbers(cells, mark), column_of(sample, at)):
            continue
        times = stamps.times(next(iter(stamps.likely_orders()), "year_first"))
        in_time = parse_numbers(list(amounts[0].cells), mark)[np.argsort(times, kind="stable")]
        steps = np.diff(in_time[in_time > 0])
        if (steps < 0).sum() > 1:
            return [at]
    return []


def _runs_one_way(numbers: Floats, labels: list[str]) -> bool:
    """Under each label; a file may have its latest row first."""
    steps = np.concatenate([np.diff(numbers[np.array(labels) == label]) for label in set(labels)])
    fewer, more = sorted([(steps > 0).sum(), (steps < 0).sum()])
    return bool(more >= 12 and not fewer)


def _split(body: Sequence[Row], keys: list[int], amounts: list[Column]) -> list[Column]:
    written = list(zip(*(column_of(body, at) for at in keys), strict=True))
    names = {cells: " ".join(tidy(cell) for cell in cells) for cells in set(written)}
    kinds = [names[cells] for cells in written]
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
