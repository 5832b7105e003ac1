"""Saves a workbook with the values of its formulas and charts in it, which openpyxl leaves out."""

import io
import zipfile
from collections.abc import Sequence
from typing import Any

from lxml import etree
from openpyxl.chart.data_source import NumData, NumVal, StrData, StrRef, StrVal
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.utils.cell import range_to_tuple
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.writer.excel import ExcelWriter

from engine.proposal.sheet import SheetWriter
from engine.report.shapes.table import NONE

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"

Values = dict[str, float | str | None]  # of one sheet's formulas, by cell


def saved_with_values(book: Any, writers: Sequence[SheetWriter]) -> bytes:
    """Without the values, previews and Excel's Protected View would show blanks."""
    book.calculation.fullCalcOnLoad = True
    values = {writer.sheet.title: writer.formulas for writer in writers}
    for writer in writers:
        for series in writer.series:
            for source in filter(None, (series.cat, series.val, series.xVal, series.yVal)):
                _cache_points(source, book, values)
    file = io.BytesIO()
    _InMemory(book, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED), values).save()
    return file.getvalue()


class _InMemory(ExcelWriter):
    """openpyxl's own passes each sheet through the temporary folder, which may be full."""

    def __init__(self, book: Any, archive: zipfile.ZipFile, values: dict[str, Values]) -> None:
        super().__init__(book, archive)
        self._values = values

    def write_worksheet(self, sheet: Any) -> None:
        sheet._drawing = SpreadsheetDrawing()
        sheet._drawing.charts, sheet._drawing.images = sheet._charts, sheet._images
        writer = WorksheetWriter(sheet, io.BytesIO())
        writer.write()
        sheet._rels = writer._rels
        values = self._values.get(sheet.title)
        self._archive.writestr(sheet.path.lstrip("/"), _with_values(writer.read(), values) if values else writer.read())
        self.manifest.append(sheet)


def _cache_points(source: Any, book: Any, values: dict[str, Values]) -> None:
    """Copy into a chart the cells that it is drawn from."""
    cells = source.numRef.f
    title, (left, top, right, bottom) = range_to_tuple(cells)
    sheet = book[title.replace("''", "'")]
    formulas = values.get(sheet.title, {})
    points = [
        formulas.get(cell.coordinate, cell.value) for row in sheet.iter_rows(top, bottom, left, right) for cell in row
    ]
    filled = [(index, point) for index, point in enumerate(points) if point is not None]
    if hasattr(source, "strRef") and any(isinstance(point, str) for point in points):
        labels = [StrVal(index, str(point)) for index, point in filled]
        source.numRef, source.strRef = None, StrRef(cells, strCache=StrData(len(points), labels))
    else:
        numbers = [NumVal(index, v=str(point)) for index, point in filled if not isinstance(point, str)]
        source.numRef.numCache = NumData("General", len(points), numbers)


def _with_values(sheet_xml: bytes, values: Values) -> bytes:
    sheet = etree.fromstring(sheet_xml)
    for cell in sheet.iter(f"{_MAIN}c"):
        if cell.get("r") in values:
            value = NONE if values[cell.get("r")] is None else values[cell.get("r")]
            cell.set("t", "str" if isinstance(value, str) else "n")
            etree.strip_elements(cell, f"{_MAIN}v")
            etree.SubElement(cell, f"{_MAIN}v").text = value if isinstance(value, str) else repr(float(value or 0))
    return etree.tostring(sheet, xml_declaration=True, encoding="UTF-8", standalone=True)
