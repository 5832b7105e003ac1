"""A workbook that is small on disk and vast in memory is refused before it is read."""

import io
import struct
import zipfile

import pytest
import python_calamine
from openpyxl import Workbook

from engine import InputError
from engine.base.folders import PROPOSAL_TEMPLATE, RESOURCES
from engine.readers import sheet_extents
from engine.readers.containers import read_rows
from engine.readers.sheet_extents import Extent
from engine.readers.workbook_limits import check_template, check_workbook
from engine.store.price_sheets import read_price_sheets
from tests.books import book

FIRST = '<row r="1"><c r="A1"><v>1</v></c></row>'


def zipped(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(rows, texts=""):
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    return zipped({"xl/any.xml": sheet, "xl/sharedStrings.xml": f"<sst>{texts}</sst>"})


def saved(cells, merge=None):
    workbook = Workbook()
    workbook.active.title = "Solar panels"
    for cell in cells:
        workbook.active[cell] = 1
    if merge:
        workbook.active.merged_cells.add(merge)
    workbook.save(file := io.BytesIO())
    return file.getvalue()


def xls():
    """The self-test's, with one number moved to the last cell that the format has."""
    data = (RESOURCES / "selftest.xls").read_bytes()
    at = max(data.rfind(header) for header in (b"\x03\x02\x0e\x00", b"\x7e\x02\x0a\x00")) + 4
    return data[:at] + struct.pack("<HH", 65_535, 255) + data[at + 4 :]


def xlsb():
    row, number = struct.pack("<BBI", 0, 4, 1_048_575), struct.pack("<BBIId", 5, 16, 25, 0, 1.0)
    return zipped({"xl/worksheets/sheet1.bin": b"\x81\x01\x00" + row + number})


def ods():
    return zipped(
        {
            "content.xml": '<table:table><table:table-row table:number-rows-repeated="1048575"/><table:table-row>'
            '<table:table-cell table:number-columns-repeated="25"/><table:table-cell office:value="1"/>'
            "</table:table-row></table:table>"
        }
    )


VAST = {
    "a stray cell": (lambda: saved(["A1", "Z1048576"]), "reaches to Z1048576"),
    "a far row and a far column": (lambda: saved(["XFD1", "A5000"]), "reaches to XFD5000"),
    "other spellings": (lambda: xlsx("<x:row><x:c s='1' r = 'z1048576'><x:v>1</x:v></x:c></x:row>"), "Z1048576"),
    "cells with no address": (lambda: xlsx(FIRST + '<row r="1048576"><c/><c/><c><v>1</v></c></row>'), "C1048576"),
    "xls": (xls, "reaches to IV65536"),
    "xlsb": (xlsb, "reaches to Z1048576"),
    "ods": (ods, "reaches to Z1048576"),
    "one long text in many cells": (
        lambda: xlsx('<row><c t="s"><v>1</v></c></row>' * 2000, f"<si><t>a</t></si><si><t>{'x' * 32_000}</t></si>"),
        "unpacks to more than 32 MB",
    ),
    "packed a thousand to one": (lambda: xlsx(" " * 33 * 2**20), "unpacks to more than 32 MB"),
}


@pytest.mark.parametrize("kind", VAST)
def test_every_reader_refuses_it_unread(kind, tmp_path, monkeypatch):
    make, message = VAST[kind]
    (path := tmp_path / "vast.xlsx").write_bytes(data := make())
    monkeypatch.setattr(python_calamine, "CalamineWorkbook", None)
    for read in (read_rows, lambda path: read_price_sheets(path, book()), lambda path: check_template(data, path.name)):
        with pytest.raises(InputError, match=f"vast.xlsx.*{message}"):
            read(path)


@pytest.mark.parametrize("piece", [61, 2**20])
def test_only_filled_cells_count_wherever_the_file_is_cut(monkeypatch, piece):
    monkeypatch.setattr(sheet_extents, "PIECE_BYTES", piece)
    rows = "".join(
        f'<row r="{r}"><c r="B{r}"><v>1</v></c><c r="Y{r}" s="1"></c><c r="Z{r}" s="1"/></row>' for r in range(1, 99)
    )
    assert check_workbook(xlsx(rows), "", 2**20)[0] == Extent(rows=98, columns=2, filled=98)


def test_a_price_sheet_may_be_only_so_wide(tmp_path):
    (path := tmp_path / "wide.xlsx").write_bytes(saved(["A1", "XFD1"]))
    with pytest.raises(InputError, match="more than 200 columns"):
        read_price_sheets(path, book())


def test_a_template_may_not_merge_a_whole_sheet():
    check_template(PROPOSAL_TEMPLATE.read_bytes(), "ours.xlsx")
    with pytest.raises(InputError, match="merged cells"):
        check_template(saved(["A1"], merge="A2:Z1048576"), "theirs.xlsx")
