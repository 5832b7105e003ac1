"""Change a tariff, or make one."""

from typing import Any

from PySide6.QtWidgets import QHeaderView, QWidget

from engine.tariffs.model import Period, Tariff
from engine.text import month_name
from gui.dialogs.prompts import Dialog
from gui.draft import Draft
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.language import tr
from gui.widgets.basic import Choice, column, label, row, scrolling
from gui.widgets.week import WeekPicture


class TariffEditor(Dialog):
    def __init__(self, parent: QWidget, data: dict[str, Any]) -> None:
        super().__init__(parent, tr("Tariff editor"), tr("Use in this quote"))
        self.draft = Draft(Tariff, data, self)
        self.periods = ListEditor(
            self.draft, "periods", Period, self._new_period, currency=data["currency"], rows=4, ordered=True
        )
        header = self.periods.grid.horizontalHeader()
        for index in (2, 6):
            header.setSectionResizeMode(index, QHeaderView.ResizeMode.Interactive)
            header.resizeSection(index, 190)
        self.week = WeekPicture()
        self.month = (
            Choice({month: month_name(month) for month in range(1, 13)}).fit().on_pick(lambda _: self._refresh())
        )
        self.form = Form(self.draft, Tariff, names=[name for name in Tariff.inputs() if name != "periods"])
        hint = tr(
            "The first row that matches a time takes it; a blank means every month, day or hour. "
            "Months: 6 7 8. Days: mon tue sat sun holiday. Blocks: 150: 3.25; 400: 4.22; 4.42."
        )
        lower = row(
            column(self.form, None),
            column(row(label(tr("The week in"), "heading", wrap=False), self.month, None), self.week, None),
        )
        lower.setSpacing(24)
        lower.setStretch(0, 1)
        lower.setStretch(1, 1)
        self.lay_out(
            scrolling(label(tr("Periods"), "heading"), label(hint, "muted"), self.periods, lower), size=(1120, 680)
        )
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def _new_period(self) -> dict[str, Any]:
        return {"name": f"period_{len(self.draft.get('periods')) + 1}"}

    def _refresh(self) -> None:
        self.ok.setEnabled(self.draft.value is not None)
        if self.draft.value:
            self.week.show_week(self.draft.value, self.month.value)
