"""The quotes that were saved: where each sale stands, and a search."""

import html
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLineEdit, QTableView, QWidget

from engine.report.sales.quote_list import HEADINGS, QuoteSearch, cells
from engine.report.sales.revisions import STATUS_WORDS
from engine.store.quote_list import Listed
from gui.language import language, shown, tr
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.theme import NOTICE
from gui.widgets.basic import Choice, button, column, label, message, row, tell
from gui.widgets.tables import LEFT, RIGHT, ROW_HEIGHT

CUSTOMER, PRICE, STATUS = 1, 3, 5  # columns
WIDTHS = (135, 0, 160, 115, 100, 160)  # fixed, since measuring every row is slow
Role = Qt.ItemDataRole


class _Quotes(QAbstractTableModel):
    """Only the rows that are in sight are ever put into words."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.entries, self._today, self._cells = list[Listed](), date.today(), dict[int, list[str]]()

    def show(self, entries: list[Listed], today: date) -> None:
        self.beginResetModel()
        self.entries, self._today, self._cells = entries, today, {}
        self.endResetModel()

    def cells(self, row: int) -> list[str]:
        if row not in self._cells:
            self._cells[row] = cells(self.entries[row], language(), self._today)
        return self._cells[row]

    def rowCount(self, *_parent: object) -> int:
        return len(self.entries)

    def columnCount(self, *_parent: object) -> int:
        return len(HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation is Qt.Orientation.Vertical:
            return None
        if role == Role.TextAlignmentRole:
            return RIGHT if section == PRICE else LEFT
        return shown(HEADINGS[section]) if role == Role.DisplayRole else None

    def data(self, index: QModelIndex | QPersistentModelIndex, role: int = Role.DisplayRole) -> Any:
        entry, at = self.entries[index.row()], index.column()
        if role == Role.DisplayRole:
            return self.cells(index.row())[at]
        if role == Role.TextAlignmentRole:
            return RIGHT if at == PRICE else LEFT
        if role == Role.ToolTipRole:
            return f"<p>{html.escape(entry.path)}</p>"
        if role == Role.BackgroundRole and at == STATUS and entry.status(self._today) == "expiring":
            return QColor(NOTICE)
        return None


class SavedQuotes(QWidget):
    def __init__(self, files: ProjectFiles, preferences: Preferences) -> None:
        super().__init__()
        self._preferences, self._quotes, self.rows = preferences, QuoteSearch([], date.today()), _Quotes(self)
        self.search, self._nothing = QLineEdit(), message("muted")
        self.search.setPlaceholderText(tr("Find a quote"))
        self.search.setAccessibleName(tr("Find a quote"))
        self.search.textChanged.connect(self._filter)
        self.status = Choice({None: tr("All quotes"), **STATUS_WORDS}).fit().on_pick(lambda _: self._filter())
        self.status.setAccessibleName(tr("Status"))
        self.grid = self._grid()
        self.grid.activated.connect(lambda: self._on_chosen(files.open))
        self._buttons = [
            button(tr("Open"), lambda: self._on_chosen(files.open)),
            button(tr("Copy for a new customer"), lambda: self._on_chosen(files.copy)),
            button(tr("Won"), lambda: self._on_chosen(lambda path: files.mark(path, "won"))),
            button(tr("Lost"), lambda: self._on_chosen(lambda path: files.mark(path, "lost"))),
            button(tr("Take off the list"), self._remove),
        ]
        top = row(label(tr("Saved quotes"), "heading", wrap=False), self.search, self.status, *self._buttons)
        top.setStretch(1, 1)
        self.setLayout(column(top, self._nothing, self.grid))
        preferences.quotes_changed.connect(self.refresh)
        self.refresh()

    def _grid(self) -> QTableView:
        grid = QTableView()
        grid.setModel(self.rows)
        grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        grid.setTabKeyNavigation(False)
        grid.setWordWrap(False)
        grid.verticalHeader().hide()
        grid.verticalHeader().setMinimumSectionSize(ROW_HEIGHT)
        grid.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        grid.horizontalHeader().setHighlightSections(False)
        for at, width in enumerate(WIDTHS):
            grid.setColumnWidth(at, width)
        grid.horizontalHeader().setSectionResizeMode(CUSTOMER, QHeaderView.ResizeMode.Stretch)
        return grid

    def refresh(self) -> None:
        self._quotes = QuoteSearch(self._preferences.quote_list().quotes, date.today())
        self._filter()

    @property
    def _chosen(self) -> str | None:
        at = self.grid.currentIndex().row()
        return self.rows.entries[at].path if at >= 0 else None

    def _filter(self) -> None:
        chosen, found = self._chosen, self._quotes.find(self.search.text(), self.status.value)
        self.rows.show(found, self._quotes.today)
        self.grid.selectRow(next((at for at, each in enumerate(found) if each.path == chosen), 0))
        for each in self._buttons:
            each.setEnabled(bool(found))
        why = tr("No saved quote matches.") if self._quotes.entries else tr("Quotes that you save or open appear here.")
        tell(self._nothing, "" if found else why)

    def _on_chosen(self, act: Callable[[Path], None]) -> None:
        if chosen := self._chosen:
            act(Path(chosen))

    def _remove(self) -> None:
        if chosen := self._chosen:
            self._preferences.change_list(lambda quotes: quotes.with_entry(chosen, None))
