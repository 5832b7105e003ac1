"""What a table of typical days, or of solar by month, comes to."""

from engine.base.arrays import Floats
from engine.base.text import text
from engine.readers.day_tables import COLUMNS
from engine.report.shapes.table import Cell, Table, amount


def days_table(kw: Floats, headings: tuple[str, ...]) -> Table:
    titles = {each.key: each.title for each in COLUMNS[headings]}
    rows: list[list[Cell]] = [
        [titles[key], amount(24 * day.mean()), amount(day.max())] for key, day in zip(headings, kw, strict=True)
    ]
    return Table("", ["", text("kWh a day"), text("Highest kW")], rows)
