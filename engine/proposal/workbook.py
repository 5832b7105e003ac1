"""The Excel workbook."""

import io
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font

from engine.files import write_atomically
from engine.report.inputs import input_tables
from engine.report.money_tables import cash_flows, monthly_bills, side_by_side
from engine.report.output import all_warnings
from engine.report.table import Figure, Table
from engine.report.verdict import advice, headline
from engine.study.result import Result


def write_workbook(result: Result, path: Path) -> None:
    notes = Table(
        result.project.name, [], [[note] for note in (headline(result), *advice(result), *all_warnings(result))]
    )
    sheets = {
        "Summary": [notes, side_by_side(result)],
        "Monthly bills": [monthly_bills(result)],
        "Cash flow": cash_flows(result),
        "Inputs": input_tables(result.project),
    }
    book = Workbook()
    book.remove(book.active)
    for title, tables in sheets.items():
        sheet, row = book.create_sheet(title), 0
        for table in tables:
            for index, values in enumerate([[table.title], table.headings, *table.rows, []]):
                row += 1
                for column, value in enumerate(values, 1):
                    cell = sheet.cell(row, column)
                    sheet.column_dimensions[cell.column_letter].width = 32 if column == 1 else 18
                    cell.font = Font(bold=index < 2)
                    if isinstance(value, Figure):
                        cell.value, cell.number_format = value.value, value.excel_format
                    else:
                        cell.value, cell.data_type = ILLEGAL_CHARACTERS_RE.sub("", str(value)), "s"
    book.save(file := io.BytesIO())
    write_atomically(path, file.getvalue())
