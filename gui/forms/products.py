"""Choosing from the price book. A project keeps its own copy, which stays on offer even if the book has changed."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine.base.schema import validated, with_values
from engine.base.text import InputError
from engine.new_quotes.blank import new_battery, with_controller
from engine.store.price_book import PriceBook, load_price_book, without_the_book
from engine.store.settings import Settings
from engine.tariffs.library import is_home
from engine.tariffs.model import Tariff
from gui.dialogs.price_book import PriceBookDialog
from gui.dialogs.prompts import reporting_errors
from gui.document import Document
from gui.forms.editors import Editor
from gui.language import tr
from gui.widgets.basic import Choice, button, row

Inputs = dict[str, Any]  # by dotted key


class _Book(QObject):
    saved = Signal()


BOOK = _Book()


def price_book() -> PriceBook:
    try:
        return load_price_book()
    except InputError:
        return PriceBook()  # editing the book reports the cause


def edit_price_book(parent: QWidget, price_list: Path | None = None) -> None:
    with reporting_errors(parent):
        dialog = PriceBookDialog(parent)
        if price_list:
            dialog.read_file(price_list)
        if dialog.run():
            BOOK.saved.emit()


def battery_to_consider(document: Document, settings: Settings) -> dict[str, Any]:
    """The quote's own, or the one that was unticked, or else the firm's usual one."""
    if battery := document.get("battery") or document.set_aside:
        return dict(battery)
    usual = new_battery(settings, is_home(validated(Tariff, document.get("tariff")))).dump()
    if document.get("pv.inverters") and (book := price_book()).batteries:
        return dict(with_values({"battery": usual}, book.battery_inputs())["battery"])
    return usual


def title_of(product: dict[str, Any]) -> str:
    return f"{product.get('brand', '')} {product['name']}".strip()


class _ProductEditor(Editor):
    """Each choice sets several inputs at once."""

    tall = True
    watched: tuple[str, ...] = ()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self._book = document, price_book()
        self._choices: list[Inputs] = []
        self._shown: object = None
        self.choice = Choice().on_pick(lambda index: document.update(self._choices[index] | self.implied(index)))
        layout = row(self.choice, button(tr("Price book…"), lambda: edit_price_book(self)))
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.choice)
        BOOK.saved.connect(self._reload)

    def offers(self, book: PriceBook) -> list[tuple[str, Inputs]]:
        raise NotImplementedError

    def own_words(self) -> str:
        raise NotImplementedError

    def implied(self, index: int) -> Inputs:
        return {}

    def show_value(self, value: Any) -> None:
        data, inputs = self.document.data, [self.document.get(key) for key in self.watched]
        if inputs == self._shown:
            return
        offers = self.offers(self._book)
        present = next((at for at, (_, each) in enumerate(offers) if with_values(data, each) == data), len(offers))
        if present == len(offers):
            offers.append((self.own_words(), {}))
        self._shown, self._choices = inputs, [each for _, each in offers]
        self.choice.offer({at: words for at, (words, _) in enumerate(offers)})
        self.choice.select(present)

    def _reload(self) -> None:
        self._book, self._shown = price_book(), None
        self.show_value(None)


class PricingEditor(_ProductEditor):
    watched = ("pv.module", "pv.inverters", "pv.packages", "proposal.items", "pv.roof")

    def offers(self, book: PriceBook) -> list[tuple[str, Inputs]]:
        items, panel = self.document.get("proposal.items") or [], self.document.get("pv.module")
        offers = [(tr("A price per kWp"), without_the_book(items, panel if self.document.get("pv.roof") else None))]
        for method in book.pricing_methods():
            name = method.panel.title
            words = (
                tr("Packages of {panel}", panel=name) if method.in_packages else tr("Any number of {panel}", panel=name)
            )
            offers.append((words, method.inputs(items)))
        return offers

    def own_words(self) -> str:
        panel = self.document.get("pv.module")
        return tr("This quote's own prices: {product}", product=title_of(panel) if panel else "kWp")

    def implied(self, index: int) -> Inputs:
        """Parts that were fixed may not be among the new ones."""
        return {"parts.package": None, "parts.inverters": []} if self._choices[index] else {}


class BatteryEditor(_ProductEditor):
    watched = ("battery", "parts")

    def offers(self, book: PriceBook) -> list[tuple[str, Inputs]]:
        by_the_kwh: Inputs = {"battery.module": None, "battery.products": [], "parts.battery": None}
        from_the_book = book.battery_inputs()
        offers = [(tr("The best in the price book"), from_the_book | {"parts.battery": None})] if book.batteries else []
        offers += [
            (f"{title_of(each)} ({each['price']:,.0f})", from_the_book | {"parts.battery": each["name"]})
            for each in from_the_book["battery.products"]
        ]
        return [*offers, (tr("Any size, priced by the kWh"), by_the_kwh)]

    def own_words(self) -> str:
        module, name = self.document.get("battery.module"), self.document.get("parts.battery")
        return tr("This quote's own prices: {product}", product=title_of(module) if module else name or tr("The best"))

    def implied(self, index: int) -> Inputs:
        """Products bring their own controller."""
        return with_controller(None) if self._choices[index].get("battery.products") else {}
