"""Lays the live model out on worksheets, and resolves its formulas to cell addresses."""

import re
from collections.abc import Sequence

from openpyxl.chart import Reference
from openpyxl.utils import get_column_letter, quote_sheetname

from engine.base.text import text
from engine.proposal.live_model import Column, LiveModel, Named
from engine.proposal.sheet import Formula, SheetWriter
from engine.report.shapes.table import Figure, money


class LiveSheets:
    def __init__(self, model: LiveModel, flow_writers: Sequence[SheetWriter], inputs: SheetWriter) -> None:
        self._places: dict[str, tuple[SheetWriter, int, int, int]] = {}  # key: sheet, column, row of year 0, years
        self._pending: list[tuple[SheetWriter, int, int, int | None]] = []  # a formula's sheet, row, column and year
        for flow, writer in zip(model.flows, flow_writers, strict=True):
            self._named(writer, flow.results)
            self._years(writer, flow.key, flow.columns)
        inputs.sentence(
            text(
                "Change a yellow cell and the cash flow follows. The sizes, the schedule and the other sheets stay as quoted."
            ),
            "SQ Note",
        )
        self._named(inputs, model.inputs, show_names=True)
        inputs.keep_together(30)
        inputs.sentence(text("Year by year, from the simulation"), "SQ Heading")
        self._years(inputs, "simulated_", model.simulated)
        for writer, row, column, year in self._pending:
            cell = writer.sheet.cell(row, column)
            cell.value = self._resolved(cell.value, writer, row, year)

    def cells(self, key: str) -> Reference:
        writer, column, top, years = self._places[key]
        return Reference(writer.sheet, column, top, column, top + years)

    def _named(self, writer: SheetWriter, entries: Sequence[Named], show_names: bool = False) -> None:
        for entry in entries:
            row, value = writer.row, Formula(entry.formula, entry.figure) if entry.formula else entry.figure
            spans = [3, 1, 2] if show_names else [3, 1]
            writer.line(
                [entry.label, value, entry.name][: len(spans)],
                "SQ Cell" if show_names else "SQ Total",
                spans,
                [False, True, False],
            )
            cell = writer.sheet.cell(row, 4)
            if entry.formula:
                self._pending.append((writer, row, 4, None))
            else:
                cell.style, cell.number_format = "SQ Input", entry.figure.excel_format
            writer.name(entry.name, cell.coordinate)
        writer.gap()

    def _years(self, writer: SheetWriter, prefix: str, columns: Sequence[Column]) -> None:
        spans = [1] * (len(columns) + 1)
        writer.line([text("Year"), *(column.heading for column in columns)], "SQ Header", spans, [True] * len(spans))
        years = max((len(column.values) for column in columns), default=1) - 1
        self._places[prefix + "year"] = writer, 1, writer.row, years
        for at, column in enumerate(columns, 2):
            self._places[column.key] = writer, at, writer.row, len(column.values) - 1
        for year in range(years + 1):
            cells: list[Figure | Formula] = [Figure(year)]
            for at, column in enumerate(columns, 2):
                within = year < len(column.values)
                figure, formula = (
                    money(column.values[year] + 0.0 if within else 0),
                    within and (column.formula if year else column.at_start),
                )
                cells.append(Formula(formula, figure) if formula else figure)
                self._pending += [(writer, writer.row, at, year)] * bool(formula)
            writer.line(cells, "SQ Cell", spans)
        writer.gap()

    def _resolved(self, formula: str, here: SheetWriter, row: int, year: int | None) -> str:
        def address(match: re.Match[str]) -> str:
            key = match[2]
            if match[1] == "{" and key == "year":
                return f"$A{row}"
            from_zero = key not in self._places
            writer, column, top, years = self._places[key.removesuffix("0") if from_zero else key]
            sheet, letter = (
                "" if writer is here else quote_sheetname(writer.sheet.title) + "!",
                get_column_letter(column),
            )
            if match[1] == "{":
                return f"{sheet}{letter}{top + (year or 0)}"
            return f"{sheet}${letter}${top + (not from_zero)}:${letter}${top + years}"

        return re.sub(r"([{\[])(\w+)[}\]]", address, formula)
