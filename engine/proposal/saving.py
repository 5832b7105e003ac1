"""Saves a workbook with each formula's value in it, which openpyxl leaves out."""

import io
import zipfile
from collections.abc import Sequence
from typing import Any

from lxml import etree

from engine.proposal.sheet import SheetWriter
from engine.report.shapes.table import NONE

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"


def saved_with_values(book: Any, writers: Sequence[SheetWriter]) -> bytes:
    """Without the values, previews and Excel's Protected View would show blanks."""
    book.calculation.fullCalcOnLoad = True
    book.save(plain := io.BytesIO())
    values = {writer.sheet.path.lstrip("/"): writer.formulas for writer in writers if writer.formulas}
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(filled := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(
                name, _with_values(source.read(name), values[name]) if name in values else source.read(name)
            )
    return filled.getvalue()


def _with_values(sheet_xml: bytes, values: dict[str, float | None]) -> bytes:
    sheet = etree.fromstring(sheet_xml)
    for cell in sheet.iter(f"{_MAIN}c"):
        if cell.get("r") in values:
            value = values[cell.get("r")]
            cell.set("t", "str" if value is None else "n")
            etree.strip_elements(cell, f"{_MAIN}v")
            etree.SubElement(cell, f"{_MAIN}v").text = NONE if value is None else repr(float(value))
    return etree.tostring(sheet, xml_declaration=True, encoding="UTF-8", standalone=True)
