"""A load from the customer's bills."""

from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from engine.base.schema import validated
from engine.base.text import joined, text
from engine.new_quotes.blank import customer_on
from engine.new_quotes.quick import USUAL_KIND
from engine.profiles.lifelike import likely_load
from engine.project.estimates import USUAL_HOURS, is_a_home, month_after
from engine.report.inputs.typed_bills import TypedBill, TypedBills, columns, site_kinds, with_both
from engine.tariffs.library import is_home
from engine.tariffs.model import Tariff
from gui.dialogs.prompts import Dialog
from gui.document import Document
from gui.draft import Draft
from gui.forms.bill_list import BillList
from gui.forms.editors import ChoiceEditor, DaysEditor
from gui.forms.form import Form
from gui.language import tr
from gui.widgets.basic import column, label, row
from gui.widgets.preview import PreviewBox


def _usual_hours(kind: str) -> dict[str, Any]:
    return dict(zip(("work_from", "work_to", "work_days"), USUAL_HOURS[kind], strict=True))


def _not_asked(tariff: Tariff, data: dict[str, Any]) -> list[str]:
    """A home has no working hours, unless some were entered."""
    usual = _usual_hours(data["site_kind"])
    has_none = data["site_kind"].startswith("home") and all(data[key] == hours for key, hours in usual.items())
    hidden = [*(usual if has_none else []), *(["is_usual"] if len(data["bills"]) != 1 else [])]
    return hidden if is_home(tariff) or data["site_kind"].startswith("home") else [*hidden, "air_conditioning"]


class BillsDialog(Dialog):
    def __init__(self, parent: QWidget, load: dict[str, Any] | None, tariff: Tariff) -> None:
        super().__init__(parent, tr("Load from bills"), tr("Use in this quote"))
        self._tariff = tariff
        if not load or load["kind"] != "bills":
            load = {"kind": "bills", "bills": [{"month": month_after(f"{date.today():%Y-%m}", -1)}]}
        load = {"site_kind": USUAL_KIND[customer_on(tariff)], "seed": 1} | load
        hours = {key: load.get(key) or usual for key, usual in _usual_hours(load["site_kind"]).items()}
        rows = [with_both(tariff, each, "month") for each in load["bills"]]
        self.draft = Draft(TypedBills, load | hours | {"bills": rows}, self)
        self.form = Form(
            self.draft,
            TypedBills,
            names=[name for name in TypedBills.inputs() if name != "bills"],
            editors={"work_days": DaysEditor(), "site_kind": ChoiceEditor(site_kinds(tariff, load["site_kind"]))},
            hidden=partial(_not_asked, tariff),
        )
        self.form.fields["site_kind"].implies = _usual_hours
        self.form.setFixedWidth(420)
        names = columns(tariff, rows)
        self.bills = BillList(self.draft, tariff, TypedBill, rows=5)
        self.preview = PreviewBox(wide=True, has_notes=False)
        self.preview.setMinimumHeight(200)
        self.preview.settled.connect(lambda fits: self.ok.setEnabled(fits and self.draft.value is not None))
        hints = [
            text("Type one to twelve months, or paste them from Excel (Ctrl+V)."),
            text("Fill in the kWh or the amount, and the other follows.") if "amount" in names else "",
            text("Fill in the total, or on-peak and off-peak.") if "on_peak_kwh" in names else "",
            text("They are read on {tariff}. If the bill names another, choose it first.", tariff=tariff.title),
        ]
        top = row(column(self.form, None), column(label(joined(hints), "muted"), self.bills))
        top.setSpacing(16)
        self.lay_out(top, self.preview, size=(1160, 660))
        self.draft.changed.connect(self._refresh)
        self._refresh()
        self.bills.grid.setCurrentCell(0, 1)
        self.bills.grid.setFocus()

    def _refresh(self) -> None:
        source, tariff = self.draft.value, self._tariff
        self.ok.setEnabled(False)
        if source is None:
            self.preview.clear()
        else:
            self.preview.follow(object(), lambda: likely_load(source.as_load(), tariff, is_a_home(source, tariff)))


def enter_bills(parent: QWidget, document: Document, load: dict[str, Any] | None, table: Path | None = None) -> None:
    dialog = BillsDialog(parent, load, validated(Tariff, document.get("tariff")))
    if table:
        dialog.bills.read_file(table)
    if dialog.run() and dialog.draft.value:
        document.set("site.load", dialog.draft.value.as_load().dump())
