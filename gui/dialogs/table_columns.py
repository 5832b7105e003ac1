"""A pasted or loaded table as it was read, in which the user says what each column is."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QTableWidgetItem, QTabWidget, QWidget

from engine.base.text import InputError, joined, text
from engine.readers.tables import InputTable
from engine.report.shapes.table import Table
from gui.dialogs.prompts import Dialog
from gui.language import shown, tr
from gui.theme import MUTED
from gui.widgets.basic import Choice, Slot, label, message, scrolling, tell
from gui.widgets.tables import ROW_HEIGHT, Grid, TableView

SHOWN_ROWS, WIDEST = 200, 320


@dataclass(frozen=True)
class Outcome:
    """What a table comes to, with its columns as they stand."""

    notes: list[str]
    result: Table | None = None


class ColumnsGrid(Grid):
    """The first row has a drop-down list for each column."""

    def __init__(self, table: InputTable, on_pick: Callable[[int, str | None], None]) -> None:
        rows = table.rows[:SHOWN_ROWS]
        super().__init__(
            len(rows) + 1, [heading[:60] or str(at + 1) for at, heading in enumerate(table.headings)], wraps=False
        )
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setVerticalHeaderLabels([tr("Read as"), *(str(row.number) for row in rows)])
        self.verticalHeader().show()
        self.setRowHeight(0, ROW_HEIGHT + 8)
        for r, row in enumerate(rows, 1):
            for c, cell in enumerate(row.cells):
                self.setItem(r, c, QTableWidgetItem(cell[:100]))
        self.resizeColumnsToContents()
        uses = {None: text("Leave out")} | {
            each.key: each.heading for each in sorted(table.columns, key=lambda each: shown(each.heading))
        }
        self.choices = [Choice(uses).on_pick(partial(on_pick, at)) for at in range(len(table.uses))]
        for at, choice in enumerate(self.choices):
            choice.setAccessibleName(shown(table.column_name(at)))
            self.setCellWidget(0, at, choice)
            self.setColumnWidth(at, min(max(self.columnWidth(at), 165), WIDEST))
            self.setColumnHidden(at, not table.headings[at] and not any(table.cells(at)))

    def show_uses(self, uses: Sequence[str | None]) -> None:
        for c, (choice, use) in enumerate(zip(self.choices, uses, strict=True)):
            choice.select(use)
            for r in range(1, self.rowCount()):
                if item := self.item(r, c):
                    item.setForeground(self.palette().text() if use else QColor(MUTED))


class ColumnsDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        tables: Sequence[InputTable],
        read: Callable[[list[InputTable]], Outcome],
        accept: str = "",
    ) -> None:
        """`read` raises an InputError while the tables cannot be used."""
        super().__init__(parent, tr("Check the table"), accept)
        self._read = read
        self.tables = [replace(table, question="") for table in tables]
        self.grids = [ColumnsGrid(table, partial(self._pick, at)) for at, table in enumerate(tables)]
        tabs = QTabWidget()
        tabs.setTabBarAutoHide(True)
        for table, grid in zip(tables, self.grids, strict=True):
            tabs.addTab(grid, table.name.replace("&", "&&"))
        asking = [at for at, table in enumerate(tables) if table.question]
        tabs.setCurrentIndex(asking[0] if asking else 0)
        prompt = (
            joined([tables[at].question for at in asking])
            if asking
            else text("Check what each column is read as, and change any that is wrong.")
        )
        self.error, self.notes, self.result_view = message("error"), message(""), Slot()
        below = scrolling(self.notes, self.result_view)
        self.lay_out(label(prompt, "notice" if asking else "muted"), tabs, self.error, below, size=(1240, 660))
        tabs.setMinimumHeight(200)
        self._refresh()

    def _pick(self, table: int, index: int, key: str | None) -> None:
        self.tables[table] = self.tables[table].with_use(index, key)
        self._refresh()

    def _refresh(self) -> None:
        for table, grid in zip(self.tables, self.grids, strict=True):
            grid.show_uses(table.uses)
        try:
            outcome, problem = self._read(self.tables), ""
        except InputError as error:
            outcome, problem = Outcome([]), error.message
        tell(self.error, problem)
        tell(self.notes, joined(outcome.notes, "\n"))
        self.result_view.put(TableView(outcome.result) if outcome.result else None)
        self.ok.setEnabled(not problem)


def settle_columns(
    parent: QWidget, table: InputTable, read: Callable[[InputTable], Outcome], asks: bool = False
) -> InputTable | None:
    """The table as it is if it can be read, and otherwise as the user says. None if they cancel."""
    if not asks:
        with suppress(InputError):
            read(table)
            return table
    dialog = ColumnsDialog(parent, [table], lambda tables: read(tables[0]))
    return dialog.tables[0] if dialog.run() else None
