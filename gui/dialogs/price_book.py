"""The firm's price book."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QListWidget, QTabWidget, QWidget

from engine.base.text import InputError, joined, text
from engine.project.controllers import controller_titles
from engine.readers.tables import InputTable
from engine.report.inputs.book_changes import changes_table, count_changes
from engine.store.book_columns import datasheet_columns
from engine.store.book_gaps import gaps_notice
from engine.store.book_queries import BookQuery, book_queries, new_queries
from engine.store.price_book import PRICE_BOOK_LISTS, is_an_example, load_price_book, save_price_book
from engine.store.price_sheets import is_as_exported, price_file_tables, updated_book, write_price_sheets
from gui.dialogs.book_draft import BookDraft
from gui.dialogs.book_list import BookList
from gui.dialogs.prompts import Dialog, ask, ask_for_files, ask_where_to_save, offer_to_open, reporting_errors
from gui.dialogs.table_columns import ColumnsDialog, Outcome
from gui.language import language, shown, tr
from gui.widgets.basic import button, column, label, message, panel, tell

QUERIES_IN_SIGHT, QUERIES_ASKED = 3, 6


def _hints() -> dict[str, str]:
    return {
        "panels": tr(
            "Length and width are for the roof plan. With the datasheet's volts and amps, strings are checked."
        ),
        "inverters": tr(
            "The search chooses among the inverters that suit the site's supply. Give a hybrid the family of the batteries that it runs."
        ),
        "batteries": tr(
            "The search chooses among the batteries that suit the site's supply. Each runs on a hybrid of its family, or has its own converter."
        ),
        "lines": tr(
            "Mounting, labour, fees. For a price by size, repeat the name with each band. 'Once with new panels' is not charged to a battery retrofit."
        ),
        "packages": tr(
            "A package's price covers its panels, inverter, battery and the other lines. An advertised price includes VAT and takes no margin."
        ),
    }


class PriceBookDialog(Dialog):
    def __init__(self, parent: QWidget, currency: str = "THB") -> None:
        super().__init__(parent, tr("Price book"), tr("Save"))
        self._as_opened = self._last_valid = load_price_book()
        self.draft, controllers = BookDraft(self._as_opened, self), controller_titles()
        self._queries_of = partial(book_queries, controllers=controllers, currency=currency)
        self._queries: list[BookQuery] = []
        self.tabs, self.lists = QTabWidget(), dict[str, BookList]()
        for shelf, (title, _) in PRICE_BOOK_LISTS.items():
            self.lists[shelf] = BookList(self.draft, shelf, controllers, currency)
            self.lists[shelf].price_list_pasted.connect(self._load_pasted)
            self.tabs.addTab(panel(column(label(_hints()[shelf], "muted"), self.lists[shelf], margin=6)), shown(title))
        self.datasheet = QCheckBox(tr("Show datasheet figures"))
        self.tabs.setCornerWidget(self.datasheet)
        self.examples, self.gaps, self.queries = message("notice"), message("notice"), QListWidget()
        self.loaded = message("notice")
        self.queries.setProperty("role", "notice")
        self.queries.setWordWrap(True)
        self._export = button(tr("Save as Excel…"), self._write)
        note = tr(
            "Except for a package's advertised price, prices are before VAT, and are your costs if you quote with a margin. Saved quotes keep their own prices."
        )
        keys = tr("Tab: next cell. Enter: next row. Ctrl+1 to 5: the lists. Ctrl+D: datasheet figures. Ctrl+S: save.")
        extra = [self._export, button(tr("Load from Excel…"), self._pick_file), label(keys, "muted", wrap=False)]
        self.lay_out(
            label(note, "muted"),
            self.examples,
            self.gaps,
            self.loaded,
            self.tabs,
            self.queries,
            extra=extra,
            size=(1320, 680),
        )
        self._connect()
        self._refresh()
        self._start_typing(0)

    def _connect(self) -> None:
        self.draft.changed.connect(self._refresh)
        self.tabs.currentChanged.connect(self._show_columns)
        self.datasheet.toggled.connect(self._show_columns)
        for picked in (self.queries.itemClicked, self.queries.itemActivated):
            picked.connect(lambda item: self._go_to(self._queries[self.queries.row(item)]))
        actions = {f"Ctrl+{index + 1}": partial(self._start_typing, index) for index in range(len(PRICE_BOOK_LISTS))}
        for keys, act in {**actions, "Ctrl+D": self._turn_columns, "Ctrl+S": self.accept}.items():
            QShortcut(QKeySequence(keys), self).activated.connect(act)

    def accept(self) -> None:
        self.finish_cells()
        if self.draft.value is None:
            self.tabs.setCurrentIndex(list(PRICE_BOOK_LISTS).index(self.draft.problems[0].field.partition(".")[0]))
        elif self._may_save():
            with reporting_errors(self):
                save_price_book(self._as_opened, self.draft.value)
                super().accept()

    def _may_save(self) -> bool:
        new = new_queries(self._queries_of(self._as_opened), self._queries)
        if not new:
            return True
        paragraphs = [tr("Check these before you save:"), *(shown(each.sentence) for each in new[:QUERIES_ASKED])]
        if len(new) > QUERIES_ASKED:
            paragraphs.append(tr("The price book lists {count} more.", count=len(new) - QUERIES_ASKED))
        if ask(self, "\n\n".join(paragraphs), [tr("Save as it is"), tr("Go back")], default=1) == 0:
            return True
        self._go_to(new[0])
        return False

    @property
    def _list(self) -> BookList:
        return list(self.lists.values())[self.tabs.currentIndex()]

    def _start_typing(self, index: int) -> None:
        """In that list's spare row."""
        self.finish_cells()
        self.tabs.setCurrentIndex(index)
        self._list.go_to(self._list.grid.rowCount() - 1, self._list.columns[0])

    def _turn_columns(self) -> None:
        self.finish_cells()
        if self.datasheet.isEnabled():
            self.datasheet.toggle()

    def _show_columns(self) -> None:
        self.datasheet.setEnabled(bool(datasheet_columns(self._list.shelf)))
        self._list.show_datasheet(self.datasheet.isChecked())

    def _go_to(self, query: BookQuery) -> None:
        self.tabs.setCurrentIndex(list(PRICE_BOOK_LISTS).index(query.shelf))
        self.datasheet.setChecked(query.field in datasheet_columns(query.shelf))
        self._list.go_to(query.row, query.field)

    def _refresh(self) -> None:
        book = self.draft.value
        self._last_valid = book or self._last_valid
        for each in (self.ok, self._export):
            each.setEnabled(book is not None)
        for index, (shelf, (title, _)) in enumerate(PRICE_BOOK_LISTS.items()):
            self.tabs.setTabText(index, shown(title) + " (!)" * bool(self.draft.problem(shelf)))
        count = sum(is_an_example(each) for shelf in PRICE_BOOK_LISTS for each in getattr(self._last_valid, shelf))
        tell(
            self.examples,
            count and tr("{count} of these prices are SunQuote's examples. Put in your own.", count=count),
        )
        tell(self.gaps, gaps_notice(self._last_valid))
        self._show_queries()

    def _show_queries(self) -> None:
        """While a row is unfinished, those of the last whole book stay listed, but their rows may have moved."""
        self._queries = self._queries_of(self._last_valid)
        for each in self.lists.values():
            each.mark(self._queries if self.draft.value else [])
        self.queries.clear()
        self.queries.addItems([shown(each.sentence) for each in self._queries])
        self.queries.setVisible(bool(self._queries))
        self.queries.setFixedHeight(
            self.queries.fontMetrics().height() * min(len(self._queries), QUERIES_IN_SIGHT) + 12
        )

    def _write(self) -> None:
        path = ask_where_to_save(self, tr("Save as Excel"), tr("Price book"), tr("Excel workbook"), ".xlsx")
        if path and self.draft.value:
            with reporting_errors(self):
                write_price_sheets(self.draft.value, path, language())
                offer_to_open(self, path)

    def _pick_file(self) -> None:
        for path in ask_for_files(self, tr("Price book"), tr("Price lists"), "*.xlsx *.xls *.csv *.tsv *.txt"):
            self.read_file(path)

    def read_file(self, path: Path) -> None:
        with reporting_errors(self):
            self._load(price_file_tables(path))

    def _load_pasted(self, tables: list[InputTable]) -> None:
        with reporting_errors(self):
            self._load(tables)

    def _load(self, tables: list[InputTable]) -> None:
        """Anything but the book's own sheets, with every column known, is shown before it is taken."""
        present = self._last_valid

        def outcome(tables: list[InputTable]) -> Outcome:
            update = updated_book(tables, present)
            return Outcome([count_changes(update.changes), *update.notes], changes_table(update.changes))

        if not tables:
            raise InputError(text("The workbook is empty. Choose another file."))
        if not all(map(is_as_exported, tables)):
            dialog = ColumnsDialog(self, tables, outcome, tr("Put in the price book"))
            if not dialog.run():
                return
            tables = dialog.tables
        if self.draft.value is None and not self._may_drop_unfinished():
            return
        update = updated_book(tables, present)
        self.draft.restore(update.book.dump())
        tell(self.loaded, joined([count_changes(update.changes), *update.notes[:QUERIES_IN_SIGHT]]))

    def _may_drop_unfinished(self) -> bool:
        question = tr("A row of the book is unfinished. Loading drops what was typed since it was begun.")
        return ask(self, question, [tr("Load anyway"), tr("Go back")], default=1) == 0
