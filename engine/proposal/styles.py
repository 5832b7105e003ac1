"""The named styles that a workbook is written in, for a template that lacks them."""

from copy import copy
from typing import Any

from openpyxl.styles import Border, Font, NamedStyle, PatternFill, Side

from engine.store.settings import USUAL_COLOUR

TYPEFACE = "Tahoma"  # on every Windows and Mac, and it has Thai


def add_missing_styles(book: Any) -> None:
    def font(size: float = 10, bold: bool = False, colour: str = "1D2733") -> Font:
        return Font(TYPEFACE, size, bold, color=colour)

    def fill(colour: str) -> PatternFill:
        return PatternFill("solid", colour)

    rule = Border(bottom=Side("thin", "D5DBE2"))
    styles = [
        NamedStyle("SQ Title", font(16, True, USUAL_COLOUR)),
        NamedStyle("SQ Lead", font(11, True), fill("E8F1F8")),
        NamedStyle("SQ Heading", font(11, True, USUAL_COLOUR)),
        NamedStyle("SQ Header", font(9, True, "FFFFFF"), fill(USUAL_COLOUR)),
        NamedStyle("SQ Cell", font(), border=rule),
        NamedStyle("SQ Total", font(bold=True), fill("E8F1F8"), rule),
        NamedStyle("SQ Text", font()),
        NamedStyle("SQ Note", font(9, colour="566270")),
        NamedStyle("SQ Input", font(colour="0000C0"), fill("FFF9E5"), rule),
    ]
    for style in styles:
        if style.name not in book.named_styles:
            book.add_named_style(style)


def recolour(book: Any, colour: str) -> None:
    """The standard template in the firm's colour. One too pale to read is darkened."""
    levels = bytes.fromhex(colour)
    tint = bytes(255 - (255 - level) // 10 for level in levels).hex()
    if 0.3 * levels[0] + 0.6 * levels[1] + 0.1 * levels[2] > 150:
        colour = bytes(level // 2 for level in levels).hex()
    styles = book._named_styles
    for name in ("SQ Title", "SQ Heading"):
        styles[name].font = Font(TYPEFACE, styles[name].font.sz, True, color=colour)
    for name, shade in (("SQ Header", colour), ("SQ Lead", tint), ("SQ Total", tint)):
        styles[name].fill = PatternFill("solid", shade)
    for cell in book.worksheets[0]._cells.values():
        if cell.style in ("SQ Title", "SQ Heading"):
            cell.font = copy(styles[cell.style].font)


def set_up_page(sheet: Any, landscape: bool = False) -> None:
    """A4, one page wide."""
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    margins = sheet.page_margins
    margins.left = margins.right = margins.top = 0.5
    margins.bottom, margins.footer, margins.header = 0.65, 0.3, 0.25
    sheet.oddFooter.right.text, sheet.oddFooter.right.size = "&P / &N", 8
