"""One list of the price book: its main columns or its datasheet figures, with queried cells marked."""

import html
from collections.abc import Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QHeaderView

from engine.base.text import text
from engine.project.products import NOT_STATED
from engine.readers.tables import filled_rows, read_table
from engine.store.book_columns import FAMILY_COLUMNS, PACKAGE_PARTS, all_columns, datasheet_columns, families
from engine.store.book_merge import RATINGS
from engine.store.book_queries import BookQuery
from engine.store.book_sheets import sheet_columns
from engine.store.price_book import PRICE_BOOK_LISTS
from engine.store.price_lists import is_a_price_list, price_tables
from gui.dialogs.book_draft import BookDraft
from gui.forms.choice_cell import Options
from gui.forms.list_editor import ListEditor
from gui.language import shown
from gui.theme import NOTICE

ALWAYS_SHOWN = ("brand", "name", "kwp", "kw", "kwh")
# In pixels. The other columns share what is left.
WIDTHS = {"brand": 100, "name": 200, "controller": 200, "own_converter": 135, "standby_kw": 140}
OWN_WIDTHS = {
    "lines": {"name": 300, "name_th": 300, "per": 180},
    "packages": {
        "name": 180,
        "panel": 140,
        "inverter": 190,
        "battery": 170,
        "batteries": 110,
        "selling_price_with_vat": 140,
        "name_th": 150,
    },
}


class BookList(ListEditor):
    price_list_pasted = Signal(object)  # its tables

    def __init__(self, draft: BookDraft, shelf: str, controllers: Mapping[str, str], currency: str) -> None:
        self.shelf, self.columns = shelf, all_columns(shelf)
        super().__init__(
            draft,
            shelf,
            PRICE_BOOK_LISTS[shelf][1],
            partial(_new_row, draft, shelf),
            names=self.columns,
            currency=currency,
            ordered=True,
            options=_options(draft, shelf, controllers),
            spare_row=True,
        )
        self._marked: list[tuple[int, int]] = []
        for name, width in OWN_WIDTHS.get(shelf, WIDTHS).items():
            if name in self.columns:
                index = self.columns.index(name)
                self.grid.horizontalHeader().setSectionResizeMode(index, QHeaderView.ResizeMode.Interactive)
                self.grid.setColumnWidth(index, width)
        self.show_datasheet(False)

    def take_cells(self, cells: list[list[str]]) -> None:
        """A distributor's rows, with their headings, are merged into the whole book."""
        rows = filled_rows(cells)
        own = read_table(rows, sheet_columns(self.shelf))
        has_own_headings = any(own.uses) and not own.unused and all(own.cells_of("price"))
        tables = (
            price_tables(rows, shown(PRICE_BOOK_LISTS[self.shelf][0]))
            if self.shelf in RATINGS and len(rows) > 1
            else []
        )
        if (
            not has_own_headings
            and any(map(is_a_price_list, tables))
            and not set(own.uses) & set(datasheet_columns(self.shelf))
        ):
            self.price_list_pasted.emit(tables)
        else:
            super().take_cells(cells)

    def show_datasheet(self, wanted: bool) -> None:
        """In place of the prices, so that the model stays in sight and nothing scrolls sideways."""
        if datasheet := datasheet_columns(self.shelf):
            for index, name in enumerate(self.columns):
                self.grid.setColumnHidden(index, name not in ALWAYS_SHOWN and (name in datasheet) != wanted)
            if self.grid.isColumnHidden(self.grid.currentColumn()):
                self._select(self.grid.currentRow(), datasheet[0] if wanted else "price")

    def _select(self, row: int, name: str) -> None:
        self.grid.go_to(row, self.columns.index(name))

    def go_to(self, row: int, name: str) -> None:
        self._select(row, name)
        self.grid.setFocus()

    def mark(self, queries: list[BookQuery]) -> None:
        tips = {
            (each.row, self.columns.index(each.field)): each.message for each in queries if each.shelf == self.shelf
        }
        self.grid.blockSignals(True)
        for cell in [*self._marked, *tips]:
            if item := self.grid.item(*cell):
                item.setBackground(QColor(NOTICE) if cell in tips else QBrush())
                item.setToolTip(f"<p>{html.escape(shown(tips[cell]))}</p>" if cell in tips else "")
        self.grid.blockSignals(False)
        self._marked = list(tips)


def _new_row(draft: BookDraft, shelf: str) -> dict[str, Any]:
    """A package starts with the book's panel, if it has only one."""
    panels = list(_models(draft, "panels"))
    return {"panel": panels[0]} if shelf == "packages" and len(panels) == 1 else {}


def _models(draft: BookDraft, shelf: str) -> dict[str, str]:
    return {row["name"]: row["name"] for row in draft.data[shelf] if row.get("name")}


def _options(draft: BookDraft, shelf: str, controllers: Mapping[str, str]) -> dict[str, Options]:
    if shelf == "packages":
        blanks = {"panel": None, "inverter": text("The cheapest that suits"), "battery": text("No battery")}
        return {part: Options(partial(_models, draft, parts), blanks[part]) for part, parts in PACKAGE_PARTS.items()}
    if shelf in FAMILY_COLUMNS:
        return {
            "controller": Options(lambda: controllers, text(NOT_STATED)),
            FAMILY_COLUMNS[shelf]: Options(lambda: {each: each for each in families(draft.data)}, takes_others=True),
        }
    return {}
