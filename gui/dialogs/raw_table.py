"""A file's first rows as they are written, and what each of its columns is."""

from collections.abc import Sequence
from typing import Any, get_args

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QGridLayout, QTableWidgetItem, QWidget

from engine.base.text import text
from engine.project.reading import FLOW, MULTIPLIER, Channel, Unit
from gui.draft import Draft
from gui.forms.editors import TextEditor
from gui.language import tr
from gui.widgets.basic import Choice, Slot, button, column, label, panel, row
from gui.widgets.tables import Grid

SHOWN_ROWS, SHOWN_COLUMNS = 200, 60
TIME_TINT, SKIPPED = QColor("#e2f2ec"), QColor("#98a2ad")


class RawTable(QWidget):
    def __init__(self, draft: Draft[Any], rows: Sequence[Sequence[str]]) -> None:
        super().__init__()
        self._draft, top = draft, [each[:SHOWN_COLUMNS] for each in rows[:SHOWN_ROWS]]
        self.grid = Grid(len(top), [str(number + 1) for number in range(max(map(len, top)))])
        self.grid.verticalHeader().show()
        self.grid.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.grid.setTabKeyNavigation(False)
        for r, cells in enumerate(top):
            for c, cell in enumerate(cells):
                self.grid.setItem(r, c, QTableWidgetItem(cell[:60]))
        self.grid.resizeColumnsToContents()
        marks = row(
            label(tr("Click a cell, then mark it:"), "muted", wrap=False),
            button(tr("The data starts in this row"), self._mark_start),
            button(tr("These columns are the time"), self._mark_time),
            None,
        )
        self.setLayout(column(marks, self.grid, margin=6))
        draft.changed.connect(self._show_marks)
        if draft.is_edited:
            self._show_marks()

    def _mark_start(self) -> None:
        self._draft.set("first_row", max(self.grid.currentRow(), 0) + 1)

    def _mark_time(self) -> None:
        numbers = sorted({index.column() + 1 for index in self.grid.selectedIndexes()})
        self._draft.update({"time_columns": numbers or None, "first_day": None})

    def _show_marks(self) -> None:
        reading = self._draft.value
        first_row, time_columns = (reading.first_row or 1, reading.time_columns or []) if reading else (1, [])
        for r in range(self.grid.rowCount()):
            for c in range(self.grid.columnCount()):
                if item := self.grid.item(r, c):
                    item.setForeground(SKIPPED if r + 1 < first_row else self.palette().text())
                    item.setBackground(TIME_TINT if c + 1 in time_columns else self.palette().base())


class FlowsEditor(Slot):
    """A line for each column of numbers. It shows the guess until the user changes one, and then their own."""

    def __init__(self, draft: Draft[Any]) -> None:
        super().__init__()
        self._draft = draft
        self._shown: list[Channel] = []
        self.lines: dict[str, tuple[Choice, Choice, TextEditor]] = {}

    def show_columns(self, names: list[str], channels: list[Channel]) -> None:
        if names[:SHOWN_COLUMNS] != list(self.lines):
            self._build(names[:SHOWN_COLUMNS])
        self._shown = channels
        for name, (flow, unit, multiplier) in self.lines.items():
            channel = next((each for each in channels if each.column == name), None)
            flow.select(channel and channel.flow)
            unit.select(channel and channel.unit)
            if not multiplier.line.hasFocus():
                multiplier.show_value(channel.multiplier if channel else 1.0)
            unit.setEnabled(channel is not None)
            multiplier.setEnabled(channel is not None)

    def _build(self, names: list[str]) -> None:
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for place, heading in enumerate((tr("Column"), tr("Flow"), tr("Unit"), "×")):
            grid.addWidget(label(heading, "muted"), 0, place)
        flows = {None: tr("Leave out")} | {key: text(words) for key, words in FLOW.choices.items()}
        self.lines = {}
        for line, name in enumerate(names, 1):
            flow, unit = Choice(flows), Choice({None: "?"} | {each: each for each in get_args(Unit)})
            multiplier = TextEditor("number", MULTIPLIER)
            unit.setFixedWidth(72)
            multiplier.setFixedWidth(52)
            for editor in (flow.activated, unit.activated, multiplier.edited):
                editor.connect(lambda _, name=name: self._store(name))
            self.lines[name] = flow, unit, multiplier
            title = label(name[:40])
            title.setFixedWidth(112)
            for place, widget in enumerate((title, flow, unit, multiplier)):
                grid.addWidget(widget, line, place)
        grid.setColumnStretch(1, 1)
        self.put(panel(grid) if names else None)

    def _store(self, name: str) -> None:
        flow, unit, multiplier = self.lines[name]
        channels = [each.dump() for each in self._shown if each.column != name]
        if flow.value:
            given = 1.0 if multiplier.value is None else multiplier.value
            channels.append({"column": name, "flow": flow.value, "unit": unit.value, "multiplier": given})
        self._draft.set("channels", channels)
