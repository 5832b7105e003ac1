"""The grants and deductions that the installer can tick."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.project.incentives import library_incentives
from engine.report.inputs.incentives import incentive_words
from gui.document import Document
from gui.language import shown
from gui.widgets.basic import column, label, panel


class IncentiveTicks(QWidget):
    """One shows when it is for the customer's tariff, or is ticked."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._library = document, library_incentives()
        self.boxes = {name: QCheckBox(shown(each.title)) for name, each in self._library.items()}
        self._rows = {}
        for name, incentive in self._library.items():
            self.boxes[name].clicked.connect(partial(self._tick, name))
            lines = column(self.boxes[name], label(incentive_words(incentive), "muted"))
            lines.setSpacing(0)
            self._rows[name] = panel(lines)
        self.setLayout(column(*self._rows.values()))
        document.changed.connect(self._refresh)
        self._refresh()

    def _ticked(self) -> list[dict[str, Any]]:
        return self._document.get("finance.incentives") or []

    def _tick(self, name: str) -> None:
        incentive, wanted = self._library[name], self.boxes[name].isChecked()
        others = [each for each in self._ticked() if each["library_id"] != incentive.library_id]
        self._document.set("finance.incentives", [*others, incentive.dump()] if wanted else others)

    def _refresh(self) -> None:
        ticked = [each["library_id"] for each in self._ticked()]
        tariff, buys = self._document.get("tariff.library_id") or "", self._document.get("finance.ownership") != "ppa"
        for name, incentive in self._library.items():
            self.boxes[name].setChecked(name in ticked)
            self._rows[name].setVisible(name in ticked or (buys and tariff.startswith(f"th-{incentive.schedule}.")))
