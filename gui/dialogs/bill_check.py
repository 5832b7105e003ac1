"""One month's billed kWh, beside the file's."""

from PySide6.QtWidgets import QWidget

from engine.readers.readings import Readings
from engine.report.inputs.bill_check import BilledMonth, against_bill
from gui.draft import Draft
from gui.forms.form import Form
from gui.widgets.basic import column, message, set_role, tell


class BillCheck(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._readings: Readings | None = None
        self._draft = Draft(BilledMonth, {"month": None, "kwh": None}, self)
        self.form, self.verdict = Form(self._draft, BilledMonth), message("good")
        self.form.setFixedWidth(420)
        self.setLayout(column(self.form, self.verdict))
        self._draft.changed.connect(self._refresh)

    def compare_with(self, readings: Readings | None) -> None:
        self._readings = readings
        self._refresh()

    def _refresh(self) -> None:
        agrees, words = (
            against_bill(self._readings, self._draft.value) if self._readings and self._draft.value else (True, "")
        )
        tell(self.verdict, words)
        set_role(self.verdict, "good" if agrees else "bad")
