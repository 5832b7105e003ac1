"""One month's bill as a table, to compare with the paper."""

from engine.base.text import joined, month_text, text
from engine.report.shapes.chart import with_unit
from engine.report.shapes.table import Cell, Figure, Table, amount
from engine.tariffs.one_bill import OneBill


def bill_table(bill: OneBill) -> Table:
    rows: list[list[Cell]] = [[line.label, amount(line.quantity), Figure(line.amount, 2)] for line in bill.lines]
    rows.append([text("Total"), Figure(None), Figure(bill.total, 2)])
    headings = ["", text("Quantity"), with_unit(text("Amount"), bill.tariff.currency)]
    return Table(joined([bill.tariff.title, month_text(bill.month)], ": "), headings, rows, has_total=True)
