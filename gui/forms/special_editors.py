"""Editors for the inputs that are more than one value: products, chemistries and discounts."""

from collections.abc import Callable
from typing import Any, Literal

from PySide6.QtWidgets import QLayout, QWidget

from engine.base.schema import Input
from engine.base.text import InputError
from engine.project.equipment import BatteryModule, Panel
from engine.store.catalogue import Catalogue, load_catalogue, save_catalogue
from engine.tariffs.model import period_label
from gui.dialogs.prompts import Dialog, reporting_errors
from gui.document import Document
from gui.draft import Draft
from gui.forms.editors import NUMBER_WIDTH, UNIT_WIDTH, Editor, TextEditor
from gui.forms.list_editor import ListEditor
from gui.language import tr
from gui.widgets.basic import Choice, Slot, button, column, label, row


class CatalogueDialog(Dialog):
    def __init__(self, parent: QWidget, currency: str) -> None:
        super().__init__(parent, tr("Products"), tr("Save"))
        self._as_opened = load_catalogue()
        self.draft = Draft(Catalogue, self._as_opened.dump(), self)
        self.panels = ListEditor(self.draft, "panels", Panel, dict, currency=currency)
        self.batteries = ListEditor(self.draft, "batteries", BatteryModule, dict, currency=currency)
        self.draft.changed.connect(lambda: self.ok.setEnabled(self.draft.value is not None))
        note = label(tr("The first list is generic. Put in what you sell; it is kept for all your projects."), "muted")
        self.lay_out(
            note,
            label(tr("Solar panels"), "heading"),
            self.panels,
            label(tr("Batteries"), "heading"),
            self.batteries,
            size=(820, 560),
        )

    def accept(self) -> None:
        if self.draft.value:
            with reporting_errors(self):
                save_catalogue(self._as_opened, self.draft.value)
                super().accept()


class ProductEditor(Editor):
    wide = True

    def __init__(self, document: Document, shelf: Literal["panels", "batteries"]) -> None:
        super().__init__()
        self._document, self._shelf = document, shelf
        self._products: list[dict[str, Any] | None] = []
        self._chosen: dict[str, Any] | None = None
        self.choice = Choice().on_pick(lambda index: self.edited.emit(self._products[index]))
        layout = row(self.choice, button(tr("Edit…"), self._edit))
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        """A project keeps its own copy of a product, which stays on offer even if the catalogue has changed."""
        if self._products and value == self._chosen:
            return
        try:
            listed = [product.dump() for product in getattr(load_catalogue(), self._shelf)]
        except InputError:
            listed = []  # editing the catalogue reports the cause
        self._chosen, self._products = value, [None, *listed, *([value] if value and value not in listed else [])]
        names = [f"{each['name']} ({each['price']:,.0f})" if each else tr("Any size") for each in self._products]
        self.choice.offer(dict(enumerate(names)))
        self.choice.select(self._products.index(value))

    def _edit(self) -> None:
        with reporting_errors(self):
            if CatalogueDialog(self, self._document.get("tariff.currency")).run():
                self._products = []
                self.show_value(self._chosen)


class ByPeriodEditor(Editor):
    """A number for each of a tariff's periods or bill lines."""

    tall = True

    def __init__(self, names: Callable[[], list[str]], spec: Input) -> None:
        super().__init__()
        self._names, self._spec, self._slot = names, spec, Slot()
        self.lines: dict[str, TextEditor] = {}
        self.setLayout(column(self._slot))

    def show_value(self, value: Any) -> None:
        names = list(dict.fromkeys([*self._names(), *value]))
        if names != list(self.lines):
            self.lines = {name: TextEditor("number", self._spec) for name in names}
            for editor in self.lines.values():
                editor.setFixedWidth(NUMBER_WIDTH)
                editor.edited.connect(self._emit)
            self._slot.stack(*(self._row(name, editor) for name, editor in self.lines.items()))
        for name, editor in self.lines.items():
            editor.show_value(value.get(name))

    def _row(self, name: str, editor: TextEditor) -> QLayout:
        period, unit = label(period_label(name)), label(self._spec.unit, "muted")
        period.setIndent(16)
        unit.setFixedWidth(UNIT_WIDTH)
        return row(period, editor, unit)

    def _emit(self) -> None:
        self.edited.emit({name: editor.value for name, editor in self.lines.items() if editor.value is not None})
