"""The quotes that were saved, to search, open and duplicate."""

import html
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLineEdit, QTableWidgetItem, QWidget

from engine.report.output.saved_quotes import HEADINGS, cells, matching
from engine.store.quote_list import Listed
from gui.language import language, shown, tr
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.widgets.basic import button, column, label, message, row, tell
from gui.widgets.tables import LEFT, RIGHT, Grid

MOST_ROWS = 200  # a search reaches the rest
CUSTOMER, PRICE = 1, 3  # columns


class SavedQuotes(QWidget):
    def __init__(self, files: ProjectFiles, preferences: Preferences) -> None:
        super().__init__()
        self._preferences, self._entries, self._shown = preferences, list[Listed](), list[Listed]()
        self.search, self._nothing = QLineEdit(), message("muted")
        self.search.setPlaceholderText(tr("Find a quote"))
        self.search.setAccessibleName(tr("Find a quote"))
        self.search.setFixedWidth(220)
        self.search.textChanged.connect(self._filter)
        self.grid = grid = Grid(0, [shown(each) for each in HEADINGS], wraps=False)
        grid.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        grid.setTabKeyNavigation(False)
        grid.horizontalHeader().setDefaultAlignment(LEFT)
        grid.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        grid.horizontalHeader().setSectionResizeMode(CUSTOMER, QHeaderView.ResizeMode.Stretch)
        grid.activated.connect(lambda: self._on_chosen(files.open))
        self._buttons = [
            button(tr("Open"), lambda: self._on_chosen(files.open)),
            button(tr("Duplicate"), lambda: self._on_chosen(files.duplicate)),
            button(tr("Take off the list"), self._remove),
        ]
        top = row(label(tr("Saved quotes"), "heading", wrap=False), self.search, None, *self._buttons)
        self.setLayout(column(top, self._nothing, grid))
        preferences.quotes_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self._entries = self._preferences.quotes()
        self._filter()

    def _filter(self) -> None:
        self._shown = matching(self._entries, self.search.text())[:MOST_ROWS]
        self.grid.setRowCount(len(self._shown))
        for r, entry in enumerate(self._shown):
            for c, words in enumerate(cells(entry, language())):
                item = QTableWidgetItem(words)
                item.setTextAlignment(RIGHT if c == PRICE else LEFT)
                item.setToolTip(f"<p>{html.escape(entry.path)}</p>")
                self.grid.setItem(r, c, item)
        self.grid.setCurrentCell(0, 0)
        for each in self._buttons:
            each.setEnabled(bool(self._shown))
        why = tr("No saved quote matches.") if self._entries else tr("Quotes that you save or open appear here.")
        tell(self._nothing, "" if self._shown else why)

    def _on_chosen(self, act: Callable[[Path], None]) -> None:
        act(Path(self._shown[self.grid.currentRow()].path))

    def _remove(self) -> None:
        self._preferences.list_quote(self._shown[self.grid.currentRow()].path, None)
