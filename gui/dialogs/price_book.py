"""The firm's price book."""

from PySide6.QtWidgets import QTabWidget, QWidget

from engine.store.price_book import SHELVES, PriceBook, is_an_example, load_price_book, save_price_book
from engine.store.price_sheets import read_price_sheets, write_price_sheets
from gui.dialogs.prompts import Dialog, ask_for_files, ask_where_to_save, offer_to_open, reporting_errors
from gui.draft import Draft
from gui.forms.list_editor import ListEditor
from gui.language import language, shown, tr
from gui.widgets.basic import button, column, label, message, panel, tell


def _hints() -> dict[str, str]:
    return {
        "panels": tr("Length and width are for the roof plan."),
        "inverters": tr("Each size of system takes the cheapest model that carries its panels, or several of one."),
        "batteries": tr(
            "A battery runs on a hybrid from your list, if the quote asks for one. Otherwise include its inverter."
        ),
        "lines": tr("Mounting, cable, labour, permits and fees. For a price by size, repeat the name with each band."),
        "packages": tr("A package is sold at its own price, which includes the inverter and the other lines."),
    }


class PriceBookDialog(Dialog):
    def __init__(self, parent: QWidget, currency: str = "THB") -> None:
        super().__init__(parent, tr("Price book"), tr("Save"))
        self._as_opened = self._last_valid = load_price_book()
        self.draft = Draft(PriceBook, self._as_opened.dump(), self)
        self.tabs, self.examples, self.lists = QTabWidget(), message("notice"), dict[str, ListEditor]()
        for shelf, (title, model) in SHELVES.items():
            self.lists[shelf] = ListEditor(self.draft, shelf, model, dict, currency=currency, ordered=True)
            self.tabs.addTab(panel(column(label(_hints()[shelf], "muted"), self.lists[shelf], margin=6)), shown(title))
        self._export = button(tr("Save as Excel…"), self._write)
        note = tr(
            "Prices are before VAT. If you quote with a margin, they are your costs. Saved quotes keep their own prices."
        )
        extra = [self._export, button(tr("Load from Excel…"), self._read)]
        self.lay_out(label(note, "muted"), self.examples, self.tabs, extra=extra, size=(1240, 640))
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def accept(self) -> None:
        if self.draft.value:
            with reporting_errors(self):
                save_price_book(self._as_opened, self.draft.value)
                super().accept()

    def _refresh(self) -> None:
        book = self.draft.value
        self._last_valid = book or self._last_valid
        for each in (self.ok, self._export):
            each.setEnabled(book is not None)
        for index, (shelf, (title, _)) in enumerate(SHELVES.items()):
            self.tabs.setTabText(index, shown(title) + " (!)" * bool(self.draft.problem(shelf)))
        count = sum(is_an_example(each) for shelf in SHELVES for each in getattr(self._last_valid, shelf))
        tell(
            self.examples,
            count and tr("{count} of these prices are SunQuote's examples. Put in your own.", count=count),
        )

    def _write(self) -> None:
        path = ask_where_to_save(self, tr("Save as Excel"), tr("Price book"), tr("Excel workbook"), ".xlsx")
        if path and self.draft.value:
            with reporting_errors(self):
                write_price_sheets(self.draft.value, path, language())
                offer_to_open(self, path)

    def _read(self) -> None:
        for path in ask_for_files(self, tr("Price book"), tr("Excel workbook"), "*.xlsx *.xls"):
            with reporting_errors(self):
                self.draft.restore(read_price_sheets(path, self._last_valid).dump())
