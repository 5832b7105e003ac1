"""Keep Ft and VAT up to date."""

from PySide6.QtWidgets import QWidget

from engine.tariffs.adjustments import Adjustments, FtPeriod, adjustments, next_period, save_adjustments
from gui.dialogs.prompts import Dialog, reporting_errors, share_as_file
from gui.draft import Draft
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.language import tr
from gui.widgets.basic import button, label


class AdjustmentsDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("Ft and VAT"), tr("Save"))
        self.draft = Draft(Adjustments, adjustments().dump(), self)
        self.periods = ListEditor(
            self.draft, "ft", FtPeriod, lambda: next_period(self.draft.value) if self.draft.value else {}, rows=8
        )
        self.periods.grid.verticalScrollBar().rangeChanged.connect(self.periods.grid.scrollToBottom)
        self.draft.changed.connect(lambda: self.ok.setEnabled(self.draft.value is not None))
        note = label(
            tr(
                "Add a row when a new Ft is announced. New quotes use the latest; saved quotes keep theirs until you update them."
            ),
            "muted",
        )
        share = button(tr("Save as a file for a colleague…"), lambda: share_as_file(self, self.draft.value, "Ft"))
        self.lay_out(note, self.periods, Form(self.draft, Adjustments), extra=[share], size=(680, 520))

    def accept(self) -> None:
        if self.draft.value:
            with reporting_errors(self):
                save_adjustments(self.draft.value)
                super().accept()
