"""Change a tariff, or make one."""

from typing import Any

from PySide6.QtWidgets import QHeaderView, QWidget

from engine.base.text import month_name, stored, text
from engine.tariffs.library import own_id, save_own, tariff_titles
from engine.tariffs.model import Period, Tariff
from gui.dialogs.prompts import Dialog, ask, reporting_errors, share_as_file
from gui.draft import Draft
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.language import shown, tr
from gui.widgets.basic import Choice, button, column, label, row, scrolling
from gui.widgets.week import WeekPicture


def keep_as_own(parent: QWidget, tariff: Tariff) -> Tariff | None:
    question = tr("You already have a tariff called {tariff}. Replace it?", tariff=tariff.title)
    if own_id(tariff) in tariff_titles() and ask(parent, question, [tr("Replace"), tr("Cancel")]):
        return None
    return save_own(tariff)


class TariffEditor(Dialog):
    def __init__(self, parent: QWidget, tariff: Tariff) -> None:
        super().__init__(parent, tr("Tariff editor"), tr("Use in this quote"))
        self._original = tariff
        self.draft = Draft(Tariff, tariff.dump(), self)
        self.periods = ListEditor(
            self.draft, "periods", Period, self._new_period, currency=tariff.currency, rows=4, ordered=True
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
            scrolling(label(tr("Periods"), "heading"), label(hint, "muted"), self.periods, lower),
            extra=[
                button(tr("Keep in my tariffs"), self._keep),
                button(tr("Save as a file for a colleague…"), self._share),
            ],
            size=(1120, 680),
        )
        self.draft.changed.connect(self._refresh)
        self._refresh()

    @property
    def tariff(self) -> Tariff:
        """Once changed, it is no longer the library's, and does not keep its name."""
        edited = self.draft.value
        if edited is None or edited == self._original:
            return self._original
        renamed = edited.name != self._original.name or self._original.library_id is None
        return edited.but(
            library_id=None, name=edited.name if renamed else stored(text("{tariff} (changed)", tariff=edited.title))
        )

    def _keep(self) -> None:
        with reporting_errors(self):
            if self.draft.value and (kept := keep_as_own(self, self.draft.value)):
                self._original = kept
                self.draft.restore(kept.dump())
                self.draft.mark_kept()

    def _share(self) -> None:
        share_as_file(self, self.draft.value and self.tariff.but(library_id=None), shown(self.tariff.title))

    def _new_period(self) -> dict[str, Any]:
        return {"name": f"period_{len(self.draft.get('periods')) + 1}"}

    def _refresh(self) -> None:
        self.ok.setEnabled(self.draft.value is not None)
        if self.draft.value:
            self.week.show_week(self.draft.value, self.month.value)
