"""A section of the project that a tick box brings in or leaves out."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.base.schema import Model
from gui.document import Document
from gui.forms.pages import section
from gui.widgets.basic import column


class OptionalSection(QWidget):
    def __init__(self, document: Document, model: type[Model], key: str, words: str, blank: dict[str, Any]) -> None:
        super().__init__()
        self._document, self._key, self._blank = document, key, blank
        self.wanted = QCheckBox(words)
        self.wanted.clicked.connect(self._toggle)
        self._form = section(document, model, key)
        self.setLayout(column(self.wanted, self._form))
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self.wanted.setChecked(self._document.get(self._key) is not None)
        self._form.setVisible(self.wanted.isChecked())

    def _toggle(self, wanted: bool) -> None:
        self._document.set(self._key, self._blank if wanted else None)
