"""An editable table for a list of models, which takes a paste from Excel."""

import html
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QHeaderView, QTableWidgetItem, QWidget

from engine.base.schema import Model
from engine.base.text import InputError, joined, text
from engine.readers.tables import InputTable, columns_of, filled_rows, pasted_cells, pasted_table
from engine.report.inputs.listing import unit_text
from engine.report.shapes.chart import with_unit
from gui.dialogs.prompts import reporting_errors
from gui.dialogs.table_columns import Outcome, settle_columns
from gui.draft import Draft
from gui.forms.choice_cell import ChoiceCell, Options
from gui.forms.entry import choices_of, kind_of, typed, understood
from gui.forms.entry_grid import EntryGrid
from gui.language import shown, tr
from gui.widgets.basic import button, column, message, row, tell
from gui.widgets.tables import ROW_HEIGHT, two_lines

WORDS_WIDTH = 250
MOST_PASTED_ROWS = 500


class ListEditor(QWidget):
    def __init__(
        self,
        draft: Draft[Any],
        key: str,
        model: type[Model],
        new_row: Callable[[], dict[str, Any]],
        *,
        names: Sequence[str] | None = None,
        currency: str = "",
        rows: int = 4,
        ordered: bool = False,
        fixed: bool = False,
        options: Mapping[str, Options] | None = None,
        spare_row: bool = False,
    ) -> None:
        """`options` are for columns of text that are picked from a list.

        Typing in the `spare_row` adds a row. A table without one gets it when Enter or Tab runs off its end.
        """
        super().__init__()
        self.draft, self._key, self._new_row = draft, key, new_row
        self.implies: Callable[[dict[str, Any], str], None] = lambda row, key: None  # mends a row's other cells
        self._model, self._currency = model, currency
        self._options, self._spare_row = dict(options or {}), spare_row
        self.grid = EntryGrid(self.put, spare_row)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.setMinimumHeight(ROW_HEIGHT * (rows + 2))
        if fixed:
            self.grid.setFixedHeight(self.grid.minimumHeight())
        self.grid.verticalHeader().show()
        self.grid.itemChanged.connect(self._typed)
        self.grid.row_wanted.connect(self._offer_spare_row)
        self.grid.pasted.connect(self._paste)
        self.error, self._hint, self.notes = message("error"), message("muted"), message("notice")
        self._last_paste: tuple[InputTable, int, list[dict[str, Any]]] | None = None  # its top row, and the rows before
        self._as_pasted: list[dict[str, Any]] = []
        self._columns_button = button(tr("Columns…"), self._paste_again)
        self._columns_button.hide()
        buttons = [button(tr("Add a row"), self.add_row), button(tr("Remove the row"), self._remove_row)]
        buttons += [button(tr("Move up"), self._move_up)] if ordered else []
        self.buttons = row(*buttons, None, self._columns_button)
        self.setLayout(column(self.grid, self.error, self._hint, self.notes, self.buttons))
        draft.changed.connect(self._forget_paste)
        draft.changed.connect(self.refresh)
        self.set_columns(names or list(model.inputs()))

    def set_columns(self, names: Sequence[str]) -> None:
        model = self._model
        self._names = list(names)
        self._specs = [model.inputs()[name] for name in self._names]
        self._kinds = [kind_of(model, name) for name in self._names]
        self._keys = [model.model_fields[name].alias or name for name in self._names]
        self._headings = [
            shown(
                with_unit(text(spec.label), shown(unit_text(spec, self._currency))) if spec.unit else text(spec.label)
            )
            for spec in self._specs
        ]
        self.grid.setColumnCount(len(self._names))
        self.grid.setHorizontalHeaderLabels([two_lines(heading) for heading in self._headings])
        for index, spec in enumerate(self._specs):
            if (heading := self.grid.horizontalHeaderItem(index)) and spec.help:
                heading.setToolTip(f"<p>{html.escape(shown(text(spec.help)))}</p>")
            if picked := self._options.get(self._names[index]):
                self.grid.setItemDelegateForColumn(index, ChoiceCell(self.grid, picked))
            elif choices := choices_of(self._kinds[index], spec):
                blank = text(spec.blank) if spec.blank else None
                self.grid.setItemDelegateForColumn(index, ChoiceCell(self.grid, Options(choices.copy, blank)))
            if self._names[index] in ("name", "name_th", "per", "when"):
                self.grid.horizontalHeader().setSectionResizeMode(index, QHeaderView.ResizeMode.Interactive)
                self.grid.setColumnWidth(index, WORDS_WIDTH if self._names[index] != "per" else 150)
        self.refresh()

    @property
    def _rows(self) -> list[dict[str, Any]]:
        return [dict(each) for each in self.draft.get(self._key) or []]

    def put(self, cells: list[tuple[int, int, str]]) -> None:
        rows = self._rows
        for r, c, words in cells:
            if self._spare_row and r >= len(rows) and not words.strip():
                continue
            while r >= len(rows):
                rows.append(self._new_row())
            if c < len(self._keys):
                rows[r][self._keys[c]] = self._understood(words, c)
                if not words.strip():
                    del rows[r][self._keys[c]]
                self.implies(rows[r], self._keys[c])
        self.draft.set(self._key, rows)

    def _paste(self, clipboard: str) -> None:
        with reporting_errors(self):
            self.take_cells(pasted_cells(clipboard))

    def take_cells(self, cells: list[list[str]]) -> None:
        """By their headings if they have any, and otherwise from the cursor."""
        top, columns = max(self.grid.currentRow(), 0), self.grid.columns_from_cursor()
        figures = [self._kinds[c] == "number" for c in columns]
        if table := pasted_table(filled_rows(cells), columns_of(self._model, self._names), figures):
            self.take_table(table, top, self._rows)
        else:
            self.put(
                [
                    (top + r, c, cell.strip())
                    for r, line in enumerate(cells[:MOST_PASTED_ROWS])
                    for c, cell in zip(columns, line, strict=False)
                ]
            )

    def take_table(self, table: InputTable, top: int, before: list[dict[str, Any]], asks: bool = False) -> None:
        """It is shown first if it has a question, or cannot be read as it stands."""
        if settled := settle_columns(self, table, self._outcome, asks):
            self.draft.set(self._key, before)
            self._put_table(settled, top)
            self._last_paste, self._as_pasted = (settled, top, before), self._rows
            tell(self.notes, joined(self._outcome(settled).notes, "\n"))
            self._columns_button.show()

    def _outcome(self, table: InputTable) -> Outcome:
        table.check()
        if not any(table.uses):
            raise InputError(text("Say what each column is."))
        is_cut = len(table.rows) > MOST_PASTED_ROWS
        return Outcome(
            [*table.notes(), *[text("Only the first {count} rows are used.", count=MOST_PASTED_ROWS)] * is_cut]
        )

    def _put_table(self, table: InputTable, top: int) -> None:
        self.put(
            [
                (top + r, self._names.index(name), table.with_unit(line, name))
                for r, line in enumerate(table.rows[:MOST_PASTED_ROWS])
                for name in filter(None, table.uses)
            ]
        )

    def _paste_again(self) -> None:
        if self._last_paste:
            self.take_table(*self._last_paste, asks=True)

    def _forget_paste(self) -> None:
        """Reading it again would undo what was typed since."""
        if self._last_paste and self._rows != self._as_pasted:
            self._last_paste = None
            self._columns_button.hide()
            self.notes.hide()

    def add_row(self) -> None:
        self.grid.finish_cell()
        self.draft.overlook_new(f"{self._key}.{len(self._rows)}", added := self._new_row())
        self.draft.set(self._key, [*self._rows, added])
        self._type_at(len(self._rows) - 1, 0)

    def refresh(self) -> None:
        rows = self._rows
        self.grid.blockSignals(True)
        if self._spare_row:
            self.grid.setRowCount(len(rows) + 1)
            self.grid.setVerticalHeaderLabels([*(str(r + 1) for r in range(len(rows))), "+"])
            rows.append({})
        self.grid.setRowCount(len(rows))
        for c, (name, key, kind, spec) in enumerate(
            zip(self._names, self._keys, self._kinds, self._specs, strict=True)
        ):
            titles = self._options[name].listed() if name in self._options else {}
            for r, values in enumerate(rows):
                if self.grid.item(r, c) is None:
                    self.grid.setItem(r, c, QTableWidgetItem())
                if item := self.grid.item(r, c):
                    value = values.get(key)
                    item.setText(shown(titles[value]) if titles and value in titles else typed(value, kind, spec))
        self.grid.blockSignals(False)
        self.grid.viewport().update()
        problem = self._problem()
        has_blank_row = any(each.field.startswith(f"{self._key}.") for each in self.draft.problems)
        tell(self.error, problem)
        tell(self._hint, has_blank_row and not problem and tr("Fill in the new row to go on."))

    def _understood(self, words: str, column: int) -> Any:
        if options := self._options.get(self._names[column]):
            return options.value_of(words)
        return understood(words, self._kinds[column], self._specs[column])

    def _problem(self) -> str:
        problem = self.draft.problem(self._key)
        if problem is None:
            return ""
        index, _, rest = problem.field.removeprefix(self._key).strip(".").partition(".")
        if not index.isdecimal():
            return problem.message
        key = rest.partition(".")[0]
        heading = self._headings[self._keys.index(key)] if key in self._keys else ""
        return tr(
            "Row {row}, {column}: {problem}", row=int(index) + 1, column=heading, problem=problem.message
        ).replace(", :", ":")

    def _typed(self, item: QTableWidgetItem) -> None:
        self.put([(item.row(), item.column(), item.text())])

    def _offer_spare_row(self) -> None:
        if not self._spare_row:
            self._spare_row = True
            self.refresh()

    def _type_at(self, row: int, column: int) -> None:
        """The keys go back to the table, from the button that was pressed."""
        self.grid.go_to(min(row, self.grid.rowCount() - 1), max(column, 0))
        self.grid.setFocus()

    def _remove_row(self) -> None:
        self.grid.finish_cell()
        chosen = {index.row() for index in self.grid.selectedIndexes()} or {len(self._rows) - 1}
        self.draft.set(self._key, [values for r, values in enumerate(self._rows) if r not in chosen])
        if self.grid.rowCount():
            self._type_at(min(chosen), self.grid.currentColumn())

    def _move_up(self) -> None:
        self.grid.finish_cell()
        rows, r = self._rows, self.grid.currentRow()
        if 0 < r < len(rows):
            rows.insert(r - 1, rows.pop(r))
            self.draft.set(self._key, rows)
            self._type_at(r - 1, self.grid.currentColumn())
