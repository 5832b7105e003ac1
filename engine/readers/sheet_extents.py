"""How far each sheet's filled cells reach, found without building the sheet.

A workbook's reader sets memory aside for every cell from A1 to the furthest, and can be asked nothing beforehand.
These scans are lenient: whether the file is sound is for that reader to say.
"""

import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

PIECE_BYTES = 2**20
_NS = rb"(?:[\w.-]+:)?"
# A row or a cell; its letters and number, if it has them; and a mark if it is empty, as one that only has a format is.
_XLSX_TAG = re.compile(
    rb"<" + _NS + rb"(row|c)(?=[\s/>])(?:[^<>]*?\sr\s*=\s*[\"']([A-Za-z]{0,7})(\d{1,12}))?[^<>/]*(/>|>\s*</)?"
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(?=[\s/>])([^<>]*)>")
_ODS_REPEATS = re.compile(rb"-repeated\s*=\s*[\"']\+?(\d{1,20})")
XLSB_ROW, XLSB_CELLS = 0, range(2, 12)
XLS_SHEET, XLS_PASSWORD, XLS_RUN_OF_NUMBERS = 0x809, 0x2F, 0xBD
XLS_CELLS = {0x6, 0xD6, 0xFD, 0x203, 0x204, 0x205, 0x27E, XLS_RUN_OF_NUMBERS}


@dataclass
class Extent:
    rows: int = 0
    columns: int = 0
    filled: int = 0

    def add(self, row: int, column: int, count: int = 1) -> None:
        """Counted from 1."""
        self.filled += count
        if row > self.rows:
            self.rows = row
        if column > self.columns:
            self.columns = column

    @property
    def cells(self) -> int:
        return self.rows * self.columns


def pieces(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Of an XML part. Each ends as a closing tag begins, so that no element is parted from its text."""
    with archive.open(member) as file:
        rest = b""
        while more := file.read(PIECE_BYTES):
            rest += more
            end = rest.rfind(b"</") + 2 if b"</" in rest else rest.rfind(b">") + 1 or len(rest)
            yield rest[:end]
            rest = rest[end:]
        yield rest


def zipped_extents(archive: zipfile.ZipFile) -> Iterator[Extent]:
    """Of .xlsx, .xlsb and .ods."""
    for member in archive.infolist():
        name = member.filename.lower()
        if name == "content.xml":
            yield from _ods_extents(archive, member)
        elif name.endswith(".bin"):
            if "sheets" in name:
                yield _xlsb_extent(archive.read(member))
        elif "media/" not in name:
            yield _xlsx_extent(archive, member)


@lru_cache(maxsize=1024)
def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _xlsx_extent(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Extent:
    """A row or cell that does not say where it is follows the one before."""
    extent, row, column = Extent(), 0, 0
    for piece in pieces(archive, member):
        for tag, letters, number, is_empty in _XLSX_TAG.findall(piece):
            if tag == b"row":
                row, column = int(number) if number else row + 1, 0
                continue
            column = column_number(letters) if letters else column + 1
            if not is_empty:
                extent.add(int(number) if number else row, column)
    return extent


def _ods_extents(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> list[Extent]:
    """A cell that is repeated counts once, as that is all that the file holds."""
    extents, row, column = [Extent()], 0, 0
    for piece in pieces(archive, member):
        for tag, attributes in _ODS_TAG.findall(piece):
            repeats = int(found[1]) if (found := _ODS_REPEATS.search(attributes)) else 1
            if tag == b"table":
                extents.append(Extent())
                row = 0
            elif tag == b"table-row":
                row, column = row + repeats, 0
            else:
                column += repeats
                if b"value" in attributes or b"formula" in attributes:
                    extents[-1].add(row, column)
    return extents


def _xlsb_extent(part: bytes) -> Extent:
    """Each record is its kind and its length, seven bits to a byte, and then its content."""

    def number(at: int) -> tuple[int, int]:
        value = 0
        for place, byte in enumerate(part[at : at + 4]):
            value |= (byte & 0x7F) << 7 * place
            if byte < 0x80:
                return value, at + place + 1
        return value, at + 4

    extent, row, at = Extent(), 0, 0
    while at < len(part):
        kind, at = number(at)
        length, at = number(at)
        place = int.from_bytes(part[at : at + 4], "little") + 1
        if kind == XLSB_ROW:
            row = place
        elif kind in XLSB_CELLS:
            extent.add(row, place)
        at += length
    return extent


def xls_extents(data: bytes) -> list[Extent]:
    """Each record is its kind and its length, and a cell's goes on with its row and column."""
    stream, extents, at = _xls_stream(data), [Extent()], 0
    while at + 8 <= len(stream):
        kind, length, row, column = struct.unpack_from("<4H", stream, at)
        if kind == XLS_PASSWORD:  # the rest is scrambled
            break
        if kind == XLS_SHEET:
            extents.append(Extent())
        elif kind in XLS_CELLS:
            count = max((length - 6) // 6, 1) if kind == XLS_RUN_OF_NUMBERS else 1
            extents[-1].add(row + 1, column + count, count)
        at += 4 + length
    return extents


def _xls_stream(data: bytes) -> bytes:
    """The workbook within a compound file ([MS-CFB]), whose sectors are chained by a table."""

    def numbers(block: bytes) -> tuple[int, ...]:
        return struct.unpack_from(f"<{len(block) // 4}I", block)

    def chained(sectors: bytes, size: int, table: tuple[int, ...], sector: int) -> bytes:
        parts: dict[int, bytes] = {}
        while sector < len(table) and sector not in parts:
            parts[sector], sector = sectors[sector * size : (sector + 1) * size], table[sector]
        return b"".join(parts.values())

    size = 4096 if data[30:31] == b"\x0c" else 512
    body = data[size:]
    directory_at, _, _, small_table_at, _, more_at = numbers(data[48:72])
    table_sectors = list(numbers(data[76:512]))
    while more_at * size < len(body) and len(table_sectors) < len(body) // size:
        *more, more_at = numbers(body[more_at * size : (more_at + 1) * size])
        table_sectors += more or [more_at]
    table = numbers(b"".join(body[at * size : (at + 1) * size] for at in dict.fromkeys(table_sectors)))
    directory = chained(body, size, table, directory_at)
    for at in range(0, len(directory) - 127, 128):
        if directory[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower() in ("workbook", "book"):
            first, length = numbers(directory[at + 116 : at + 124])
            if length >= 4096:
                return chained(body, size, table, first)[:length]
            small_sectors = chained(body, size, table, numbers(directory[116:120])[0])
            return chained(small_sectors, 64, numbers(chained(body, size, table, small_table_at)), first)[:length]
    return b""
