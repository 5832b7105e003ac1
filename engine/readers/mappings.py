"""The mappings that SunQuote knows: those of known formats, and those that the user has saved."""

import hashlib
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from engine.base.files import Unreadable, write_json
from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import read_model, unknown
from engine.base.text import InputError, text
from engine.project.reading import Mapping, Reading
from engine.readers.layout import Sheet
from engine.readers.numbers import is_number, tidy
from engine.readers.packed import Row

HEADINGS_WITHIN = 200  # rows of the top
NOT_KEPT = {"mapping", "column", "unit", "first_day", "first_month"}  # they are in its channels, or belong to one file


@cache
def _formats() -> list[Mapping]:
    return [read_model(Mapping, path) for path in sorted((RESOURCES / "formats").glob("*.json"))]


def known_format(sheet: Sheet) -> Mapping:
    """All that the formats which recognise a sheet say of it. A column that this export lacks is left out."""
    found, words = Mapping(), f"{sheet.headings}\n{sheet.title}"
    for each in _formats():
        if all(re.search(mark, words, re.IGNORECASE) for mark in each.marks):
            found = found.under(each)
    names = {column.name.lower() for column in sheet.columns}
    return found.but(channels=[channel for channel in found.channels if channel.column.lower() in names])


def _folder() -> Path:
    return user_folder() / "mappings"


def saved_mappings() -> dict[str, Mapping]:
    """By name, the newest first. A damaged one is passed over, and reported if it is asked for by its file.

    One that cannot be opened is reported at once, or its files would be read by guesswork.
    """
    found = {}
    for path in sorted(_folder().glob("*.json"), key=lambda path: -path.stat().st_mtime):
        try:
            mapping = read_model(Mapping, path)
        except Unreadable:
            raise
        except InputError:
            continue
        found[mapping.name] = mapping
    return found


def save_mapping(mapping: Mapping) -> None:
    """It replaces one of the same name."""
    if not mapping.name.strip():
        raise InputError(text("Give the mapping a name first."), "name")
    stem = hashlib.sha256(mapping.name.encode()).hexdigest()[:12]
    write_json(_folder() / f"{stem}.json", mapping.dump(), make_folder=True)


def as_mapping(name: str, reading: Reading, sheet: Sheet) -> Mapping:
    """A way of reading that worked, to be recognised by this sheet's headings."""
    kept = {key: getattr(reading, key) for key in Reading.model_fields if key not in NOT_KEPT}
    is_worded = any(cell and not is_number(cell) for cell in sheet.heading_cells)
    headings = _signature(sheet.heading_cells) if is_worded else []
    return Mapping(name=name.strip(), headings=headings, headings_row=sheet.heading_row, **kept)


def own_mapping(reading: Reading, rows: Sequence[Row]) -> Mapping | None:
    """The one that was asked for, or else a saved one whose headings these rows have."""
    candidates = [_asked_for(reading.mapping)] if reading.mapping else list(saved_mappings().values())
    if not candidates:
        return None
    top = [_signature(row) for row in rows[:HEADINGS_WITHIN]]
    for mapping in candidates:
        if (headings := _signature(mapping.headings)) and headings in top:
            shift = top.index(headings) + 1 - mapping.headings_row
            return mapping.but(first_row=mapping.first_row and mapping.first_row + shift)
    return candidates[0] if reading.mapping else None


def _asked_for(name: str) -> Mapping:
    saved = saved_mappings()
    if name in saved:
        return saved[name]
    if name.lower().endswith(".json"):
        return read_model(Mapping, Path(name))
    if not saved:
        raise InputError(
            text("No mapping has been saved yet. Give a .json file, or make one in the window."), "mapping"
        )
    raise InputError(unknown(name, list(saved)), "mapping")


def _signature(row: Row) -> list[str]:
    cells = [tidy(cell)[:200] for cell in row[:400]]
    while cells and not cells[-1]:
        cells.pop()
    return cells
