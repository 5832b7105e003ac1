"""Price one month's readings, to compare with the paper bill."""

from datetime import date
from typing import Any

from PySide6.QtWidgets import QWidget

from engine.base.schema import Input, first_day
from engine.base.text import InputError
from engine.project.estimates import month_after
from engine.report.inputs.one_bill import bill_table
from engine.tariffs.library import as_in_month
from engine.tariffs.model import Tariff
from engine.tariffs.one_bill import MeterReadings, kw_asked_for, kw_lacking, one_bill, periods_read
from gui.dialogs.prompts import Dialog
from gui.draft import Draft
from gui.forms.form import Form
from gui.forms.special_editors import ByPeriodEditor
from gui.language import tr
from gui.widgets.basic import Slot, column, label, row
from gui.widgets.tables import table_block


class CheckBillDialog(Dialog):
    def __init__(self, parent: QWidget, tariff: Tariff) -> None:
        super().__init__(parent, tr("Check a bill"), tr("Close"))
        self._tariff, self.lines = tariff, Slot()
        blank = {
            "month": month_after(f"{date.today():%Y-%m}", -1),
            "kwh": {},
            "kw": {},
            "kvar": 0,
            "earlier_demand_charge": 0,
        }
        self.draft = Draft(MeterReadings, blank, self)
        editors = {
            "kwh": ByPeriodEditor(lambda: self._periods()[0], Input("", unit="kWh")),
            "kw": ByPeriodEditor(lambda: self._periods()[1], Input("", unit="kW")),
        }
        self.form = Form(self.draft, MeterReadings, editors=editors, hidden=self._unused, currency=tariff.currency)
        self.form.setFixedWidth(400)
        self.cancel.hide()
        sides = row(column(self.form, None), column(self.lines, None))
        sides.setSpacing(20)
        self.lay_out(label(tariff.title, "heading"), sides, size=(920, 480))
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def _periods(self) -> tuple[list[str], list[str]]:
        month = first_day(self.draft.value.month).month if self.draft.value else 1
        return periods_read(self._tariff, month)[0], kw_asked_for(self._tariff, month)

    def _unused(self, _data: dict[str, Any]) -> list[str]:
        used = {
            "kw": self._periods()[1],
            "kvar": self._tariff.kvar_rate,
            "earlier_demand_charge": self._tariff.minimum_demand_fraction,
        }
        return [name for name, applies in used.items() if not applies]

    def _refresh(self) -> None:
        readings = self.draft.value
        if readings is None or not readings.kwh:
            self.lines.stack(label(tr("Type the readings from the bill."), "muted"))
            return
        if lacking := kw_lacking(self._tariff, readings):
            self.lines.stack(label(lacking, "error"))
            return
        try:
            priced = one_bill(as_in_month(self._tariff, first_day(readings.month)), readings)
            self.lines.stack(table_block(bill_table(priced)), *(label(warning, "muted") for warning in priced.warnings))
        except InputError as error:
            self.lines.stack(label(error.message, "error"))
