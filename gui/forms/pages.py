"""The form pages that are made of declared inputs alone."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.project.equipment import Battery, Control, Pv
from engine.project.terms import Finance, Ppa, Search
from engine.report.inputs import irrelevant_in
from engine.schema import Model
from gui.document import Document
from gui.forms.form import Form
from gui.language import tr
from gui.widgets.basic import column, label, panel


def section(document: Document, model: type[Model], key: str, **options: Any) -> Form:
    return Form(document, model, key, hidden=irrelevant_in, **options)


def without(model: type[Model], *names: str) -> list[str]:
    return [name for name in model.inputs() if name not in names]


def solar_page(document: Document) -> QWidget:
    return panel(column(label(tr("Solar panels"), "heading"), section(document, Pv, "pv", names=without(Pv, "module"))))


class BatteryPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self._set_aside = Battery(kwh={"max": 1000}, kw={"max": 500}).model_dump(mode="json")
        self.wanted = QCheckBox(tr("Consider a battery"))
        self.wanted.clicked.connect(self._toggle)
        self._details = panel(
            column(
                section(document, Battery, "battery", names=without(Battery, "module")),
                label(tr("Battery control"), "heading"),
                section(document, Control, "control"),
            )
        )
        self.setLayout(column(self.wanted, self._details))
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self.wanted.setChecked(self.document.get("battery") is not None)
        self._details.setVisible(self.wanted.isChecked())

    def _toggle(self, wanted: bool) -> None:
        self._set_aside = self.document.get("battery") or self._set_aside
        self.document.set("battery", self._set_aside if wanted else None)


def finance_page(document: Document) -> QWidget:
    return panel(
        column(
            section(document, Finance, "finance", names=["ownership"]),
            section(document, Ppa, "ppa", names=without(Ppa, "pinned_discounts", "max_discounts")),
            section(document, Finance, "finance", names=without(Finance, "ownership")),
            label(tr("Search"), "heading"),
            section(document, Search, "search"),
        )
    )
