"""Refuses a workbook that is small on disk and vast in memory, before it is read."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from engine.base.text import InputError, text
from engine.readers.feeds import damaged
from engine.readers.sheet_extents import Extent, column_number, pieces, xls_extents, zipped_extents

ALWAYS_UNPACKED_BYTES, MOST_PACKING = 32 * 2**20, 200  # a real sheet packs about ten to one
MOST_EMPTY_CELLS, MOST_CELLS_PER_FILLED = 1_000_000, 20  # a workbook is refused when it is past both
MOST_TEMPLATE_BYTES, MOST_TEMPLATE_CELLS = 50 * 2**20, 200_000
LONG_TEXT_BYTES = 200
XLS_MARK = b"\xd0\xcf\x11\xe0"
_TEXT_START = re.compile(rb"<(?:[\w.-]+:)?si[\s/>]")
_TEXT_USE = re.compile(rb"\st\s*=\s*[\"']s[\"'][^<>]*>\s*<(?:[\w.-]+:)?v>(\d{1,12})")
_RANGE = re.compile(
    rb"<(?:[\w.-]+:)?(?:mergeCell|hyperlink)\s[^<>]*?ref\s*=\s*[\"']([A-Z]{1,3})(\d{1,9}):([A-Z]{1,3})(\d{1,9})"
)


def check_workbook(data: bytes, name: str, most_bytes: int) -> list[Extent]:
    """`most_bytes` is what it may unpack to. Returns each sheet's extent."""
    extents: list[Extent] = []
    with _refusing_damage(name):
        if data[:4] == XLS_MARK:
            extents = xls_extents(data)
        elif zipfile.is_zipfile(io.BytesIO(data)):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                most_bytes = min(most_bytes, max(ALWAYS_UNPACKED_BYTES, MOST_PACKING * len(data)))
                _check_bytes(sum(member.file_size for member in archive.infolist()), name, most_bytes)
                extents = list(zipped_extents(archive))
                _check_bytes(_long_text_bytes(archive), name, most_bytes)
    cells, filled = sum(each.cells for each in extents), sum(each.filled for each in extents)
    if cells - filled > MOST_EMPTY_CELLS and cells > MOST_CELLS_PER_FILLED * filled:
        raise InputError(
            text(
                "{file} has a sheet that is nearly empty but reaches to {cell}. Delete the stray cells (Ctrl+End goes "
                "to the last), or copy the table to a new workbook.",
                file=name,
                cell=_last_cell(max(extents, key=lambda each: each.cells - each.filled)),
            )
        )
    return extents


def check_template(data: bytes, name: str) -> None:
    """A template is read with its formats, which makes a cell for each that is merged or linked."""
    cells = sum(each.filled for each in check_workbook(data, name, MOST_TEMPLATE_BYTES))
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return
    with _refusing_damage(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
        for left, top, right, bottom in _found_in(archive, _RANGE):
            cells += (abs(column_number(right) - column_number(left)) + 1) * (abs(int(bottom) - int(top)) + 1)
    if cells > MOST_TEMPLATE_CELLS:
        raise InputError(
            text(
                "{file} has more than {cells:,} filled or merged cells, which is too many for a template. Keep only "
                "the letterhead.",
                file=name,
                cells=MOST_TEMPLATE_CELLS,
            )
        )


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError):
        raise damaged(name) from None


def _check_bytes(size: int, name: str, most_bytes: int) -> None:
    if size > most_bytes:
        raise InputError(
            text(
                "{file} unpacks to more than {mb} MB. Copy only what is needed to a new workbook.",
                file=name,
                mb=most_bytes // 2**20,
            )
        )


def _found_in(archive: zipfile.ZipFile, pattern: re.Pattern[bytes]) -> Iterator[Any]:
    for member in archive.infolist():
        for piece in pieces(archive, member):
            yield from pattern.findall(piece)


def _long_text_bytes(archive: zipfile.ZipFile) -> int:
    """The file holds a text once, and its reader once for each cell that shows it."""
    lengths = [0]  # what comes before the first text, and then each one
    for member in archive.infolist():
        if member.filename.lower().endswith("sharedstrings.xml"):
            for piece in pieces(archive, member):
                rest, *texts = map(len, _TEXT_START.split(piece))
                lengths[-1] += rest
                lengths += texts
    long = {number: length for number, length in enumerate(lengths[1:]) if length > LONG_TEXT_BYTES}
    return sum(long.get(int(number), 0) for number in _found_in(archive, _TEXT_USE)) if long else 0


def _last_cell(extent: Extent) -> str:
    letters, column = "", extent.columns
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{extent.rows}"
