"""A table whose keys work as a spreadsheet's do."""

from typing import Any

from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QTableWidget, QWidget

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
ARROWS = (Qt.Key.Key_Left, Qt.Key.Key_Right, Qt.Key.Key_Up, Qt.Key.Key_Down)
Hint = QAbstractItemDelegate.EndEditHint


class KeyboardTable(QTableWidget):
    """Typing replaces a cell, and F2 edits it. Tab goes along the row, and Enter down to where the tabbing began."""

    row_wanted = Signal()  # Enter or Tab is about to run off the last row

    def __init__(self, rows: int, columns: int) -> None:
        super().__init__(rows, columns)
        self._tabbed_from: int | None = None  # the column
        self._is_typed_over = False  # the editor was opened by typing, so the arrows leave it
        self.selectionModel().currentChanged.connect(self._forget_tabbing)

    @property
    def columns_on_show(self) -> list[int]:
        return [column for column in range(self.columnCount()) if not self.isColumnHidden(column)]

    def go_to(self, row: int, column: int) -> None:
        """Selects that cell alone, though Shift or Ctrl may be down for a shortcut."""
        self.setCurrentCell(row, column, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def finish_cell(self) -> bool:
        """Takes what is being typed. True if it differed from the cell."""
        editor = self._open_editor()
        if editor is None:
            return False
        differs = isinstance(editor, QLineEdit) and editor.text() != (self.currentIndex().data() or "")
        self.commitData(editor)
        self.closeEditor(editor, Hint.NoHint)
        return differs

    def clear_cells(self, cells: list[tuple[int, int]]) -> None:
        for cell in cells:
            if (item := self.item(*cell)) and item.flags() & Qt.ItemFlag.ItemIsEditable:
                item.setText("")

    def column_to_start(self, row: int, column: int) -> int:
        """Where Enter lands in a row, coming from a column."""
        return column

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.editTriggers() == self.EditTrigger.NoEditTriggers:
            super().keyPressEvent(event)
        elif event.key() in ENTER:
            self.finish_cell()
            self._go_down(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif self._open_editor():
            super().keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Delete) or event.key() == Qt.Key.Key_Backspace:
            self.clear_cells([(index.row(), index.column()) for index in self.selectedIndexes()])
        else:
            super().keyPressEvent(event)
        if event.key() in ENTER:
            event.accept()  # or the dialog would press its default button

    def edit(self, index: Any, *trigger_and_event: Any) -> Any:
        """Qt opens every editor through this."""
        was_open = self._open_editor() is not None
        outcome = super().edit(index, *trigger_and_event)
        if not was_open and (editor := self.indexWidget(index)):
            self._is_typed_over = self.EditTrigger.AnyKeyPressed in trigger_and_event
            editor.installEventFilter(self)
        return outcome

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter is taken here because Qt would close the editor later, and keys that are waiting would go into it."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and watched is self._open_editor():
            is_plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
            if event.key() in ENTER or (self._is_typed_over and is_plain and event.key() in ARROWS):
                self.finish_cell()
                self.keyPressEvent(event)
                return True
        return super().eventFilter(watched, event)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """Tab opens no editor in the next cell, so that the arrow keys still move about and typing replaces."""
        super().closeEditor(editor, Hint.NoHint)
        if hint in (Hint.EditNextItem, Hint.EditPreviousItem):
            self.focusNextPrevChild(hint == Hint.EditNextItem)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Past either end, Tab leaves the table."""
        row, column, columns = self.currentRow(), self.currentColumn(), self.columns_on_show
        if self.tabKeyNavigation() and column in columns:
            rows_on, place = divmod(columns.index(column) + (1 if forward else -1), len(columns))
            began = column if self._tabbed_from is None else self._tabbed_from
            if self._has_row(row + rows_on):
                self.go_to(row + rows_on, columns[place])
                self._tabbed_from = None if rows_on else min(began, columns[place])
                return True
        return QWidget.focusNextPrevChild(self, forward)

    def _open_editor(self) -> QWidget | None:
        return self.indexWidget(self.currentIndex()) if self.state() == self.State.EditingState else None

    def _has_row(self, row: int) -> bool:
        if row == self.rowCount():
            self.row_wanted.emit()
        return 0 <= row < self.rowCount()

    def _go_down(self, rows: int) -> None:
        row = self.currentRow() + rows
        column = max(self.currentColumn(), 0) if self._tabbed_from is None else self._tabbed_from
        if self._has_row(row):
            self.go_to(row, self.column_to_start(row, column))

    def _forget_tabbing(self) -> None:
        self._tabbed_from = None
