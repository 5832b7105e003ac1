"""The list of a customer's bills, which reads a paste or a file by its headings."""

from pathlib import Path
from typing import Any

from engine.project.estimates import MonthlyBill, month_after
from engine.readers.tables import InputTable, file_cells, filled_rows
from engine.readers.written import is_amount
from engine.report.inputs.bill_columns import bills_table
from engine.report.inputs.bill_table import bill_rows
from engine.report.inputs.typed_bills import TypedBill, columns, with_both, with_pasted
from engine.tariffs.model import Tariff
from gui.dialogs.prompts import ask_for_files, reporting_errors
from gui.dialogs.table_columns import Outcome
from gui.draft import Draft
from gui.forms.list_editor import ListEditor
from gui.language import tr
from gui.widgets.basic import button


class BillList(ListEditor):
    def __init__(self, draft: Draft[Any], tariff: Tariff, model: type[MonthlyBill], rows: int = 4) -> None:
        """Only a `TypedBill` shows its amount."""
        self._tariff, self._has_amount = tariff, model is TypedBill
        names = self._wanted_columns(draft.get("bills") or [])
        super().__init__(draft, "bills", model, self._earlier_month, names=names, currency=tariff.currency, rows=rows)
        if self._has_amount:
            self.implies = lambda cells, key: cells.update(with_both(tariff, cells, key))
        self.buttons.insertWidget(2, button(tr("From a file…"), self._pick_file))

    def _wanted_columns(self, rows: list[dict[str, Any]]) -> list[str]:
        return [name for name in columns(self._tariff, rows) if name != "amount" or self._has_amount]

    def _earlier_month(self, rows: list[dict[str, Any]] | None = None) -> dict[str, Any]:
        rows = self._rows if rows is None else rows
        return {"month": month_after(rows[-1].get("month", "") if rows else "", -1)}

    def _pick_file(self) -> None:
        for path in ask_for_files(self, tr("Load from bills"), tr("Tables of bills"), "*.xlsx *.xls *.csv *.tsv *.txt"):
            self.read_file(path)

    def read_file(self, path: Path) -> None:
        """Its bills take the place of the list's."""
        with reporting_errors(self):
            self.take_table(bills_table(filled_rows(file_cells(path), path.name), self._tariff, path.name), 0, [])

    def take_cells(self, cells: list[list[str]]) -> None:
        rows = filled_rows(cells)
        under_cursor = [self._names[c] for c in self.grid.columns_from_cursor()]
        table = bills_table(rows, self._tariff, under_cursor=under_cursor)
        has_figures = any(is_amount(cell) for row in rows for cell in row.cells)
        if has_figures and any(use != "month" for use in table.uses):
            self.take_table(table, max(self.grid.currentRow(), 0), self._rows)
        else:
            super().take_cells(cells)

    def _outcome(self, table: InputTable) -> Outcome:
        read = bill_rows(table, self._tariff)
        return Outcome(read.notes, read.as_table())

    def _put_table(self, table: InputTable, top: int) -> None:
        read, rows = bill_rows(table, self._tariff).rows, self._rows
        if "month" in table.uses:
            rows = with_pasted(rows, list(read.values()), top)
        else:
            first = table.rows[0].number
            for number, figures in read.items():
                while (at := top + number - first) >= len(rows):
                    rows.append(self._earlier_month(rows))
                rows[at] = with_both(self._tariff, rows[at] | figures, "amount" if "amount" in figures else "kwh")
        if not self._has_amount:
            rows = [{key: value for key, value in row.items() if key != "amount"} for row in rows]
        self.set_columns(self._wanted_columns(rows))
        self.draft.set("bills", rows)
