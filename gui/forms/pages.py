"""The form pages that are made of declared inputs alone."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.base.schema import Model, validated, with_values
from engine.new_quotes.blank import new_battery, with_controller
from engine.project import Project
from engine.project.control import Control
from engine.project.equipment import CHEMISTRIES, Battery, Pv
from engine.project.pricing import Pricing
from engine.project.terms import Finance, Ppa, Search
from engine.report.inputs.relevance import irrelevant_in
from engine.tariffs.library import is_home
from engine.tariffs.model import DEMAND, Tariff
from gui.document import Document
from gui.draft import Draft
from gui.forms.backup import BackupForm
from gui.forms.controller import ControllerEditor, DoubtTicks
from gui.forms.form import Form
from gui.forms.incentives import IncentiveTicks
from gui.forms.products import BatteryEditor, price_book
from gui.forms.special_editors import ByPeriodEditor, PriceEditor
from gui.language import tr
from gui.preferences import Preferences
from gui.widgets.basic import column, label, panel

PRICES: dict[type[Model], tuple[str, ...]] = {  # that may be typed with VAT
    Pv: ("cost_per_kwp", "inverter_cost_per_kwp"),
    Battery: ("cost_per_kwh", "cost_per_kw", "fixed_cost", "yearly_cost", "replacement_cost_per_kwh"),
    Finance: ("fixed_cost", "meter_cost"),
    Pricing: ("selling_price", "discount"),
}


def section(draft: Draft[Project], model: type[Model], key: str, **options: Any) -> Form:
    shown = options.get("names") or model.inputs()
    prices = {name: PriceEditor(draft, model.inputs()[name]) for name in PRICES.get(model, ()) if name in shown}
    return Form(draft, model, key, hidden=irrelevant_in, editors=prices | options.pop("editors", {}), **options)


def without_the_total(_value: object = None) -> dict[str, Any]:
    return {"pricing.total_with_vat": None, "pricing.total_is_for": None}


def for_another_system(document: Document) -> dict[str, Any]:
    """A total that names no system, as a file's may, would pass to whichever is found next."""
    return {} if document.get("pricing.total_is_for") else without_the_total()


def without(model: type[Model], *names: str) -> list[str]:
    return [name for name in model.inputs() if name not in names]


class BatteryPage(QWidget):
    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__()
        self.document = document
        self._preferences = preferences
        self.wanted = QCheckBox(tr("Consider a battery"))
        self.wanted.clicked.connect(self._toggle)
        form = section(document, Battery, "battery", editors={"module": BatteryEditor(document)})
        form.fields["battery.chemistry"].implies = lambda name: {
            f"battery.{key}": value for key, value in CHEMISTRIES.get(name, {}).items()
        }
        inverter = section(
            document, Control, "control", names=["controller"], editors={"controller": ControllerEditor(document)}
        )
        inverter.fields["control.controller"].implies = with_controller
        self._details = panel(
            column(
                form,
                BackupForm(document),
                label(tr("Battery control"), "heading"),
                inverter,
                DoubtTicks(document),
                section(document, Control, "control", names=without(Control, "controller")),
            )
        )
        self.setLayout(column(self.wanted, self._details))
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self.wanted.setChecked(self.document.get("battery") is not None)
        self._details.setVisible(self.wanted.isChecked())

    def _toggle(self, wanted: bool) -> None:
        document = self.document
        usual = new_battery(self._preferences.settings, is_home(validated(Tariff, document.get("tariff")))).dump()
        if document.get("pv.inverters") and (book := price_book()).batteries:
            usual = with_values({"battery": usual}, book.battery_inputs())["battery"]
        document.set_aside = document.get("battery") or document.set_aside or usual
        document.update({"battery": document.set_aside if wanted else None, **for_another_system(document)})


def finance_page(document: Document) -> QWidget:
    def bill_lines() -> list[str]:
        return [
            *(period["name"] for period in document.get("switch_tariff.periods") or document.get("tariff.periods")),
            DEMAND,
        ]

    return panel(
        column(
            section(document, Finance, "finance", names=["ownership"]),
            section(
                document,
                Ppa,
                "ppa",
                editors={
                    name: ByPeriodEditor(bill_lines, Ppa.inputs()[name])
                    for name in ("pinned_discounts", "max_discounts")
                },
            ),
            IncentiveTicks(document),
            section(document, Finance, "finance", names=["taxable_income"]),
            section(document, Finance, "finance", names=without(Finance, "ownership", "taxable_income")),
            label(tr("Search"), "heading"),
            section(document, Search, "search"),
        )
    )
