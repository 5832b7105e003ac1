"""Some tables and charts as a small workbook of their own."""

from collections.abc import Sequence
from pathlib import Path

from openpyxl import Workbook

from engine.base.files import write_atomically
from engine.base.text import say, text
from engine.proposal.saving import saved_with_values
from engine.proposal.sheet import SheetWriter
from engine.proposal.styles import add_missing_styles, set_up_page
from engine.report.shapes.chart import Chart
from engine.report.shapes.table import Table


def write_tables(path: Path, tables: Sequence[Table], charts: Sequence[Chart], language: str) -> None:
    book = Workbook()
    add_missing_styles(book)
    set_up_page(book.active, landscape=True)
    book.active.title = "SunQuote"
    data = book.create_sheet(say(text("Chart data"), language))
    writer = SheetWriter(book.active, language, data, max(len(table.rows[0]) for table in tables))
    writer.set_widths(18, 135)
    for table in tables:
        writer.table(table)
    for chart in charts:
        writer.chart(chart)
    write_atomically(path, saved_with_values(book, [writer]))
