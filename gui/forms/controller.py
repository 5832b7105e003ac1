"""Choosing the controller, and ticking what has been confirmed about it."""

from typing import Any

from PySide6.QtWidgets import QCheckBox

from engine.base.text import restored
from engine.project.controllers import GENERIC, controller_titles
from gui.document import Document
from gui.forms.editors import Editor
from gui.language import shown, tr
from gui.widgets.basic import Choice, Slot, label, row


class ControllerEditor(Editor):
    wide = True

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._titles = document, controller_titles()
        self.choice = Choice().on_pick(self.edited.emit)
        self.setLayout(row(self.choice))
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        if value and value not in self._titles:  # a colleague's own, which came with the project
            self._titles[value] = value
        has_products = self._document.get("battery.module") or self._document.get("battery.products")
        self.choice.offer({**({None: tr("The products' own")} if has_products else {}), **self._titles})
        self.choice.select(None if has_products and self._document.get("control.from_products") else value or GENERIC)


class DoubtTicks(Slot):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._doubts: list[dict[str, Any]] = []
        self.boxes: dict[str, QCheckBox] = {}
        document.changed.connect(self._refresh)
        document.result_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        doubts, quote = self._document.get("control.device.doubts") or [], self._document.quote
        if self._document.get("control.from_products") and quote and quote.device:
            doubts = quote.device.dump()["doubts"]
        if doubts != self._doubts:
            self._doubts, self.boxes = doubts, {doubt["id"]: QCheckBox() for doubt in doubts}
            lines = []
            for doubt in doubts:
                box, question = self.boxes[doubt["id"]], shown(restored(doubt["question"]))
                box.setAccessibleName(question)
                box.clicked.connect(lambda: self._tick())
                lines.append(line := row(box, label(question)))
                line.setStretch(1, 1)
            self.stack(label(tr("Not verified. Tick only what you have seen this inverter do:"), "muted"), *lines)
        self.setVisible(bool(doubts))
        for name, box in self.boxes.items():
            box.setChecked(name in (self._document.get("control.confirmed") or []))

    def _tick(self) -> None:
        self._document.set("control.confirmed", [name for name, box in self.boxes.items() if box.isChecked()])
