"""Tables that copy to Excel."""

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QMenu,
    QSizePolicy,
    QTableWidgetItem,
    QWidget,
)

from engine.report.shapes.table import NONE, Table
from gui.language import language, shown, tr
from gui.widgets.basic import column, label, panel
from gui.widgets.keyboard_table import KeyboardTable

ROW_HEIGHT = 24
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def for_excel(cell: str) -> str:
    """A cell as clipboard text that Excel will not take for a formula."""
    cell = " ".join(cell.replace("\u200b", "").split())
    is_number = cell.lstrip("-").rstrip("%").replace(",", "").replace(".", "", 1).isdecimal()
    return "" if cell == NONE else f"'{cell}" if cell[:1] in tuple('=+-@"') and not is_number else cell


def two_lines(heading: str, longest: int = 14) -> str:
    """A long heading, broken at the space nearest its middle."""
    gaps = [at for at, letter in enumerate(heading) if letter in " \u200b"]
    if len(heading) <= longest or not gaps:
        return heading
    at = min(gaps, key=lambda gap: abs(gap - len(heading) / 2))
    return f"{heading[:at]}\n{heading[at + 1 :]}"


class Grid(KeyboardTable):
    """As tall as its rows, so that only the page scrolls."""

    def __init__(self, rows: int, headings: list[str], wraps: bool = True) -> None:
        super().__init__(rows, len(headings))
        self.setHorizontalHeaderLabels([two_lines(heading) if wraps else heading for heading in headings])
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(ROW_HEIGHT)
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        self.horizontalHeader().setHighlightSections(False)
        self.setWordWrap(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(self._menu)

    def copy(self, everything: bool = False) -> None:
        chosen = [] if everything else self.selectedIndexes()
        rows = sorted({index.row() for index in chosen}) or list(range(self.rowCount()))
        columns = sorted({index.column() for index in chosen}) or list(range(self.columnCount()))
        lines = [[self.cell(r, c) for c in columns] for r in rows]
        if len(rows) == self.rowCount() and not self.horizontalHeader().isHidden():
            lines.insert(0, [str(self.model().headerData(c, Qt.Orientation.Horizontal)) for c in columns])
        QGuiApplication.clipboard().setText("".join("\t".join(map(for_excel, line)) + "\n" for line in lines))

    def cell(self, row: int, column: int) -> str:
        item = self.item(row, column)
        return item.text() if item else ""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def _menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.addAction(tr("Copy"), self.copy)
        menu.addAction(tr("Copy the whole table"), lambda: self.copy(everything=True))
        menu.popup(self.viewport().mapToGlobal(at))


class TableView(Grid):
    def __init__(self, table: Table) -> None:
        rows = table.written(language())
        super().__init__(len(table.rows), rows.pop(0) if table.headings else [""] * len(rows[0]))
        self.horizontalHeader().setVisible(bool(table.headings))
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setAccessibleName(shown(table.title))
        self.ensurePolished()
        bold = self.font()
        bold.setBold(True)
        for c in range(self.columnCount()):
            alignment = RIGHT if table.is_numeric(c) else LEFT
            if heading := self.horizontalHeaderItem(c):
                heading.setTextAlignment(alignment)
            for r, cells in enumerate(rows):
                item = QTableWidgetItem(cells[c])
                item.setTextAlignment(alignment)
                if table.has_total and r == len(rows) - 1:
                    item.setFont(bold)
                self.setItem(r, c, item)
        self.resizeColumnsToContents()
        self._widths = [self.columnWidth(c) for c in range(self.columnCount())]
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def sizeHint(self) -> QSize:
        header = 0 if self.horizontalHeader().isHidden() else self.horizontalHeader().sizeHint().height()
        bar = self.horizontalScrollBar().sizeHint().height() if sum(self._widths) > self.viewport().width() else 0
        return QSize(200, header + bar + ROW_HEIGHT * self.rowCount() + 2)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def resizeEvent(self, event: object) -> None:
        super().resizeEvent(event)  # type: ignore[arg-type]
        spare = max(self.viewport().width() - sum(self._widths), 0) // len(self._widths)
        for c, width in enumerate(self._widths):
            self.setColumnWidth(c, width + spare)
        self.updateGeometry()


def table_block(table: Table) -> QWidget:
    """A table with its title and note."""
    title = [label(table.title, "heading")] if table.title else []
    note = [label(table.note, "muted")] if table.note else []
    return panel(column(*title, TableView(table), *note))
