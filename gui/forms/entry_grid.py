"""A grid to type or paste into."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence

from gui.forms.choice_cell import ChoiceCell
from gui.widgets.tables import Grid


class EntryGrid(Grid):
    """Where there is always a spare row at the bottom, Enter goes to its start."""

    pasted = Signal(str)

    def __init__(self, put: Callable[[list[tuple[int, int, str]]], None], spare_row: bool) -> None:
        super().__init__(0, [])
        self._put, self._spare_row = put, spare_row

    def paste(self) -> None:
        self.pasted.emit(QGuiApplication.clipboard().text())

    def columns_from_cursor(self) -> list[int]:
        """Those that are on show, and then any beyond them."""
        left = max(self.currentColumn(), 0)
        on_show = [c for c in range(left, self.columnCount()) if not self.isColumnHidden(c)]
        return [*on_show, *range(max(on_show, default=left - 1) + 1, self.columnCount())]

    def clear_cells(self, cells: list[tuple[int, int]]) -> None:
        self._put([(row, column, "") for row, column in cells])

    def column_to_start(self, row: int, column: int) -> int:
        return 0 if self._spare_row and row == self.rowCount() - 1 else column

    def keyPressEvent(self, event: QKeyEvent) -> None:
        cell = self.itemDelegateForColumn(self.currentColumn())
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif not (isinstance(cell, ChoiceCell) and cell.takes_key(event)):
            super().keyPressEvent(event)
