"""A load from the customer's bills."""

from datetime import date
from typing import Any

from PySide6.QtWidgets import QWidget

from engine.profiles.lifelike import likely_load
from engine.project.estimates import USUAL_HOURS, FromBills, MonthlyBill, month_after
from engine.tariffs.model import Tariff
from gui.dialogs.prompts import Dialog
from gui.draft import Draft
from gui.forms.editors import DaysEditor
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.language import tr
from gui.widgets.basic import column, label, row
from gui.widgets.preview import PreviewBox


def _usual_hours(kind: str) -> dict[str, Any]:
    return dict(zip(("work_from", "work_to", "work_days"), USUAL_HOURS[kind], strict=True))


class BillsDialog(Dialog):
    def __init__(self, parent: QWidget, load: dict[str, Any] | None, tariff: Tariff, site_kind: str) -> None:
        super().__init__(parent, tr("Load from bills"), tr("Use in this quote"))
        self._tariff = tariff
        if not load or load["kind"] != "bills":
            load = {
                "kind": "bills",
                "site_kind": site_kind,
                "seed": 1,
                "bills": [{"month": month_after(f"{date.today():%Y-%m}", -1)}],
            }
        self.draft = Draft(
            FromBills,
            load | {key: load.get(key) or usual for key, usual in _usual_hours(load["site_kind"]).items()},
            self,
        )
        self.form = Form(
            self.draft,
            FromBills,
            names=[name for name in FromBills.inputs() if name != "bills"],
            editors={"work_days": DaysEditor()},
        )
        self.form.fields["site_kind"].implies = _usual_hours
        self.form.setFixedWidth(420)
        self.bills = ListEditor(self.draft, "bills", MonthlyBill, self._earlier_month, rows=9)
        self.preview = PreviewBox(wide=True)
        self.preview.setMinimumHeight(200)
        self.preview.settled.connect(lambda fits: self.ok.setEnabled(fits and self.draft.value is not None))
        hint = tr(
            "Type one to twelve months, or paste them from Excel (Ctrl+V). Fill in the total, or on-peak and off-peak "
            "where the bill has them. Choose the tariff first: it says which hours are on-peak."
        )
        top = row(column(self.form, None), column(label(hint, "muted"), self.bills))
        top.setSpacing(16)
        self.lay_out(top, self.preview, size=(1160, 660))
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def _earlier_month(self) -> dict[str, Any]:
        rows = self.draft.get("bills")
        return {"month": month_after(rows[-1].get("month", "") if rows else "", -1)}

    def _refresh(self) -> None:
        source, tariff = self.draft.value, self._tariff
        self.ok.setEnabled(False)
        self.preview.clear() if source is None else self.preview.follow(object(), lambda: likely_load(source, tariff))
