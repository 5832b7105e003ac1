"""The proposal's template: a workbook whose first sheet is the letterhead, with {{placeholders}}."""

import copy
import io
import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from openpyxl import load_workbook
from openpyxl.drawing.image import Image
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.print_settings import PrintArea

from engine.base.cells import put_text
from engine.base.files import read_bytes
from engine.base.folders import PROPOSAL_TEMPLATE
from engine.base.schema import naming, unknown
from engine.base.text import InputError, say, text
from engine.proposal.blocks import Document
from engine.proposal.sheet import TALLEST_ROW_POINTS, lines_needed, width_of
from engine.proposal.styles import add_missing_styles, recolour
from engine.readers.workbook_limits import check_template

_PLACEHOLDER = re.compile(r"\{\{\s*(\w*)\s*\}\}")
LOGO_BOX = (210, 76)  # pixels
QUOTATION_WIDTHS = {"B": 32, "C": 9, "D": 8, "E": 15, "F": 16}  # on the standard template
WIDEST_LETTERHEAD = 40  # columns; a cell further out is a stray
TALLEST_ON_ONE_PAGE = 1250  # points, which shrink to 60% on A4


@dataclass(frozen=True)
class Letterhead:
    sheet: Any
    row: int  # where its content starts
    columns: int


def open_template(path: Path | None, document: Document) -> tuple[Any, list[Letterhead]]:
    """The workbook, with a letterhead filled in for the offer, and a copy of it for any quotation."""
    data = read_bytes(path or PROPOSAL_TEMPLATE, 20 * 2**20)
    check_template(data, (path or PROPOSAL_TEMPLATE).name)
    with naming(path or PROPOSAL_TEMPLATE):
        try:
            book = load_workbook(io.BytesIO(data))
            first = book.worksheets[0]
        except Exception:  # openpyxl raises whatever its XML and zip readers do
            raise InputError(
                text("This template is not an Excel workbook, or is damaged. Choose another, or the standard one.")
            ) from None
        add_missing_styles(book)
        if path is None:
            recolour(book, document.colour)
        for sheet in book.worksheets[1:]:
            _fill_in(sheet, document)
        copies = [(_copy_of(first), each.title) for each in document.sections if each.key == "quotation"]
        letterheads = [_letterhead(first, document)]
        for sheet, title in copies:
            for letter, width in QUOTATION_WIDTHS.items() if path is None else ():
                sheet.column_dimensions[letter].width = width
            letterheads.append(_letterhead(sheet, replace(document, fields=document.fields | {"title": title})))
    return book, letterheads


def _copy_of(sheet: Any) -> Any:
    """Right after it, with the pictures and the print area that openpyxl leaves behind."""
    book = sheet.parent
    other = book.copy_worksheet(sheet)
    book.move_sheet(other, 1 - book.index(other))
    other._images, other.HeaderFooter = copy.deepcopy(sheet._images), copy.deepcopy(sheet.HeaderFooter)
    other.sheet_view.showGridLines = sheet.sheet_view.showGridLines
    if sheet.print_area:
        other.print_area = [area.coord for area in PrintArea.from_string(sheet.print_area).ranges]
    return other


def _fill_in(sheet: Any, document: Document) -> dict[str, Any]:
    """Returns the cell of each placeholder."""
    marks = {mark: cell for cell in list(sheet._cells.values()) for mark in _fill(cell, document)}
    if document.logo and "logo" in marks:
        logo = Image(io.BytesIO(document.logo))
        scale = min(LOGO_BOX[0] / logo.width, LOGO_BOX[1] / logo.height)
        logo.width, logo.height = logo.width * scale, logo.height * scale
        sheet.add_image(logo, marks["logo"].coordinate)
    return marks


def _letterhead(sheet: Any, document: Document) -> Letterhead:
    content = _fill_in(sheet, document).get("content")
    if content is None or any(cell.value is not None for cell in sheet._cells.values() if cell.row >= content.row):
        raise InputError(
            text(
                "The template's first sheet must end with a cell that says {mark}. Add it below the letterhead.",
                mark="{{content}}",
            )
        )
    for merged in [each for each in sheet.merged_cells.ranges if each.max_row >= content.row]:
        sheet.unmerge_cells(merged.coord)
    sheet.row_breaks.brk = [each for each in sheet.row_breaks.brk if each.id < content.row - 1]
    return Letterhead(sheet, content.row, max(_columns(sheet), 4))


def _columns(sheet: Any) -> int:
    """Of the letterhead. What its print area leaves out at the side stays out."""
    used = max((column for _, column in sheet._cells if column <= WIDEST_LETTERHEAD), default=1)
    areas = PrintArea.from_string(sheet.print_area).ranges if sheet.print_area else []
    return min(used, max((area.max_col for area in areas), default=used))


def print_whole(sheet: Any, rows: int, columns: int) -> None:
    """However the template was left, all that was written under a letterhead prints."""
    if sheet.print_area or sheet.max_row > rows or sheet.max_column > columns:
        sheet.print_area = f"A1:{get_column_letter(columns)}{rows}"
    if sum(sheet.row_dimensions[row].height or 15 for row in range(1, rows + 1)) > TALLEST_ON_ONE_PAGE:
        sheet.page_setup.fitToHeight = 0
    sheet.sheet_state, sheet.sheet_view.topLeftCell = "visible", None


def open_at(sheet: Any) -> None:
    book = sheet.parent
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
