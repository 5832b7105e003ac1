"""An editable table for a list of models, which takes a paste from Excel."""

import html
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QTableWidgetItem, QWidget

from engine.base.schema import Model
from engine.base.text import text
from engine.report.inputs.listing import unit_text
from engine.report.shapes.chart import with_unit
from gui.draft import Draft
from gui.forms.entry import choices_of, kind_of, typed, understood
from gui.language import shown, tr
from gui.widgets.basic import Choice, button, column, message, row, tell
from gui.widgets.tables import ROW_HEIGHT, Grid

WORDS_WIDTH = 250


class _PasteGrid(Grid):
    def __init__(self, headings: list[str], put: Callable[[list[tuple[int, int, str]]], None]) -> None:
        super().__init__(0, headings)
        self._put = put

    def paste(self) -> None:
        top, left = max(self.currentRow(), 0), max(self.currentColumn(), 0)
        lines = QGuiApplication.clipboard().text().rstrip("\r\n").splitlines()[:500]
        if len(lines) > 1 and not any(map(str.isdigit, lines[0])):
            del lines[0]  # headings
        self._put(
            [
                (top + r, left + c, cell.strip())
                for r, line in enumerate(lines)
                for c, cell in enumerate(line.split("\t"))
            ]
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self._put([(index.row(), index.column(), "") for index in self.selectedIndexes()])
        else:
            super().keyPressEvent(event)


class _Choices(QStyledItemDelegate):
    """A cell that is picked from a list."""

    def __init__(self, parent: QWidget, choices: Mapping[Any, str]) -> None:
        super().__init__(parent)
        self._choices = choices

    def createEditor(self, parent: QWidget, _option: Any, _index: Any) -> QWidget:
        choice = Choice(self._choices)
        choice.activated.connect(lambda: self.commitData.emit(choice))
        return choice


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
    ) -> None:
        super().__init__()
        self.draft, self._key, self._model, self._new_row = draft, key, model, new_row
        self.implies: Callable[[dict[str, Any], str], None] = lambda row, key: None  # mends a row's other cells
        self._names = list(names or model.inputs())
        self._specs = [model.inputs()[name] for name in self._names]
        self._keys = [model.model_fields[name].alias or name for name in self._names]
        self._headings = [
            shown(with_unit(text(spec.label), shown(unit_text(spec, currency))) if spec.unit else text(spec.label))
            for spec in self._specs
        ]
        self.grid = _PasteGrid(self._headings, self.put)
        self.grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.grid.setMinimumHeight(ROW_HEIGHT * (rows + 2))
        if fixed:
            self.grid.setFixedHeight(self.grid.minimumHeight())
        self.grid.verticalHeader().show()
        for index, spec in enumerate(self._specs):
            if (heading := self.grid.horizontalHeaderItem(index)) and spec.help:
                heading.setToolTip(f"<p>{html.escape(shown(text(spec.help)))}</p>")
            if choices := choices_of(kind_of(model, self._names[index]), spec):
                self.grid.setItemDelegateForColumn(index, _Choices(self.grid, choices))
            if self._names[index] in ("name", "name_th", "per", "when"):
                self.grid.horizontalHeader().setSectionResizeMode(index, QHeaderView.ResizeMode.Interactive)
                self.grid.setColumnWidth(index, WORDS_WIDTH if self._names[index] != "per" else 150)
        self.grid.itemChanged.connect(self._typed)
        self.error, self._hint = message("error"), message("muted")
        buttons = [button(tr("Add a row"), self.add_row), button(tr("Remove the row"), self._remove_row)]
        buttons += [button(tr("Move up"), self._move_up)] if ordered else []
        self.setLayout(column(self.grid, self.error, self._hint, row(*buttons, None)))
        draft.changed.connect(self.refresh)
        self.refresh()

    @property
    def _rows(self) -> list[dict[str, Any]]:
        return [dict(each) for each in self.draft.get(self._key) or []]

    def put(self, cells: list[tuple[int, int, str]]) -> None:
        rows = self._rows
        for r, c, words in cells:
            while r >= len(rows):
                rows.append(self._new_row())
            if c < len(self._keys):
                rows[r][self._keys[c]] = understood(words, kind_of(self._model, self._names[c]), self._specs[c])
                if not words.strip():
                    del rows[r][self._keys[c]]
                self.implies(rows[r], self._keys[c])
        self.draft.set(self._key, rows)

    def add_row(self) -> None:
        self.draft.overlook_new(f"{self._key}.{len(self._rows)}", added := self._new_row())
        self.draft.set(self._key, [*self._rows, added])
        self.grid.setCurrentCell(self.grid.rowCount() - 1, 0)

    def refresh(self) -> None:
        rows = self._rows
        self.grid.blockSignals(True)
        self.grid.setRowCount(len(rows))
        for r, values in enumerate(rows):
            for c, (name, key, spec) in enumerate(zip(self._names, self._keys, self._specs, strict=True)):
                if self.grid.item(r, c) is None:
                    self.grid.setItem(r, c, QTableWidgetItem())
                if item := self.grid.item(r, c):
                    item.setText(typed(values.get(key), kind_of(self._model, name), spec))
        self.grid.blockSignals(False)
        self.grid.viewport().update()
        problem = self._problem()
        has_blank_row = any(each.field.startswith(f"{self._key}.") for each in self.draft.problems)
        tell(self.error, problem)
        tell(self._hint, has_blank_row and not problem and tr("Fill in the new row to go on."))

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

    def _remove_row(self) -> None:
        chosen = {index.row() for index in self.grid.selectedIndexes()} or {self.grid.rowCount() - 1}
        self.draft.set(self._key, [values for r, values in enumerate(self._rows) if r not in chosen])

    def _move_up(self) -> None:
        rows, r = self._rows, self.grid.currentRow()
        if r > 0:
            rows.insert(r - 1, rows.pop(r))
            self.draft.set(self._key, rows)
            self.grid.setCurrentCell(r - 1, self.grid.currentColumn())
