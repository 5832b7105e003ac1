"""The proposal's template: a workbook whose first sheet is the letterhead, with {{placeholders}}."""

import io
import re
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.drawing.image import Image
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.print_settings import PrintArea

from engine.base.files import read_bytes
from engine.base.folders import PROPOSAL_TEMPLATE
from engine.base.schema import naming, unknown
from engine.base.text import InputError, say, text
from engine.proposal.blocks import Document
from engine.proposal.sheet import TALLEST_ROW_POINTS, lines_needed, put_text, width_of
from engine.proposal.styles import add_missing_styles

_PLACEHOLDER = re.compile(r"\{\{\s*(\w*)\s*\}\}")
LOGO_BOX = (210, 76)  # pixels
WIDEST_LETTERHEAD = 40  # columns; a cell further out is a stray
TALLEST_ON_ONE_PAGE = 1250  # points, which shrink to 60% on A4


def open_template(path: Path | None, document: Document) -> tuple[Any, int, int]:
    """The workbook with its letterhead filled in, and the row and the number of columns for the offer's content."""
    path = path or PROPOSAL_TEMPLATE
    data = read_bytes(path, 20 * 2**20)
    with naming(path):
        try:
            book = load_workbook(io.BytesIO(data))
            sheet = book.worksheets[0]
        except Exception:  # openpyxl raises whatever its XML and zip readers do
            raise InputError(
                text("This template is not an Excel workbook, or is damaged. Choose another, or the standard one.")
            ) from None
        add_missing_styles(book)
        marks = {
            mark: cell
            for each in book.worksheets
            for cell in list(each._cells.values())
            for mark in _fill(cell, document)
        }
        content = marks.get("content")
        if (
            content is None
            or content.parent is not sheet
            or any(cell.value is not None for cell in sheet._cells.values() if cell.row >= content.row)
        ):
            raise InputError(
                text(
                    "The template's first sheet must end with a cell that says {mark}. Add it below the letterhead.",
                    mark="{{content}}",
                )
            )
    if document.logo and "logo" in marks:
        logo = Image(io.BytesIO(document.logo))
        scale = min(LOGO_BOX[0] / logo.width, LOGO_BOX[1] / logo.height)
        logo.width, logo.height = logo.width * scale, logo.height * scale
        marks["logo"].parent.add_image(logo, marks["logo"].coordinate)
    for merged in [each for each in sheet.merged_cells.ranges if each.max_row >= content.row]:
        sheet.unmerge_cells(merged.coord)
    sheet.row_breaks.brk = [each for each in sheet.row_breaks.brk if each.id < content.row - 1]
    return book, content.row, max(_columns(sheet), 4)


def _columns(sheet: Any) -> int:
    """Of the letterhead. What its print area leaves out at the side stays out."""
    used = max((column for _, column in sheet._cells if column <= WIDEST_LETTERHEAD), default=1)
    areas = PrintArea.from_string(sheet.print_area).ranges if sheet.print_area else []
    return min(used, max((area.max_col for area in areas), default=used))


def present_offer(sheet: Any, rows: int, columns: int) -> None:
    """However the template was left, the workbook opens at the top of the offer alone, and all the offer prints."""
    if sheet.print_area or sheet.max_row > rows or sheet.max_column > columns:
        sheet.print_area = f"A1:{get_column_letter(columns)}{rows}"
    if sum(sheet.row_dimensions[row].height or 15 for row in range(1, rows + 1)) > TALLEST_ON_ONE_PAGE:
        sheet.page_setup.fitToHeight = 0
    book = sheet.parent
    sheet.sheet_state, sheet.sheet_view.topLeftCell = "visible", None
    book.active, book.views[0].firstSheet = sheet, 0
    for other in book.worksheets:
        for view in other.views.sheetView:
            view.tabSelected = other is sheet


def _fill(cell: Any, document: Document) -> list[str]:
    """Replace a cell's placeholders, and return their names."""
    names = _PLACEHOLDER.findall(cell.value) if isinstance(cell.value, str) else []
    known = document.fields | {"logo": "", "content": ""}
    for name in names:
        if name not in known:
            raise InputError(unknown(name, list(known)), cell.coordinate)
    if names:
        words, sheet = _PLACEHOLDER.sub(lambda match: say(known[match[1]], document.language), cell.value), cell.parent
        cell.value = None
        if words:
            put_text(cell, words)
        last = next((each.max_col for each in sheet.merged_cells.ranges if cell.coordinate in each), cell.column)
        size = cell.font.sz or 10
        lines = lines_needed(words, width_of(sheet, cell.column, last) * 10 / size) if cell.alignment.wrap_text else 1
        row = sheet.row_dimensions[cell.row]
        row.height = min(max(row.height or 15, lines * size * 1.45 + 2), TALLEST_ROW_POINTS)
    return names
