"""A grid to type or paste into."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QWidget

from gui.widgets.tables import Grid


class EntryGrid(Grid):
    """With a spare row at the bottom, Enter goes down a row, and to the start of the spare one."""

    def __init__(self, headings: list[str], put: Callable[[list[tuple[int, int, str]]], None], spare_row: bool) -> None:
        super().__init__(0, headings)
        self._put, self._spare_row = put, spare_row

    def paste(self) -> None:
        """Into the columns that are on show, and then into any beyond them."""
        top, left = max(self.currentRow(), 0), max(self.currentColumn(), 0)
        on_show = [c for c in range(left, self.columnCount()) if not self.isColumnHidden(c)]
        columns = [*on_show, *range(max(on_show, default=left - 1) + 1, self.columnCount())]
        lines = QGuiApplication.clipboard().text().rstrip("\r\n").splitlines()[:500]
        if len(lines) > 1 and not any(map(str.isdigit, lines[0])):
            del lines[0]  # headings
        self._put(
            [
                (top + r, c, cell.strip())
                for r, line in enumerate(lines)
                for c, cell in zip(columns, line.split("\t"), strict=False)
            ]
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self._put([(index.row(), index.column(), "") for index in self.selectedIndexes()])
        elif is_enter and self._spare_row:
            if self.state() != self.State.EditingState:
                self._go_down()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Tab opens no editor in the next cell, so that the arrow keys still move about and typing replaces."""
        hints = QAbstractItemDelegate.EndEditHint
        if not self._spare_row or hint not in (hints.SubmitModelCache, hints.EditNextItem, hints.EditPreviousItem):
            super().closeEditor(editor, hint)
            return
        super().closeEditor(editor, hints.NoHint)
        if hint == hints.SubmitModelCache:
            self._go_down()
        else:
            self.focusNextPrevChild(hint == hints.EditNextItem)

    def _go_down(self) -> None:
        spare = self.rowCount() - 1
        row = min(self.currentRow() + 1, spare)
        self.setCurrentCell(row, 0 if row == spare else self.currentColumn())
