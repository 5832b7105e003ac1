"""The tariff, and what becomes of surplus solar."""

from PySide6.QtWidgets import QWidget

from engine.report.inputs import periods_table
from engine.schema import validated
from engine.tariffs.metering import Metering
from engine.tariffs.model import Tariff
from gui.dialogs.tariff_editor import TariffEditor
from gui.document import Document
from gui.forms.pages import section
from gui.language import tr
from gui.widgets.basic import Slot, button, column, label, row
from gui.widgets.tables import table_block


class TariffPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self._rates = document, Slot()
        self.setLayout(
            column(
                self._rates,
                row(button(tr("Edit…"), self.edit), None),
                label(tr("Export"), "heading"),
                section(document, Metering, "metering"),
            )
        )
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self._rates.put(table_block(periods_table(validated(Tariff, self.document.get("tariff")))))

    def edit(self) -> None:
        editor = TariffEditor(self, self.document.get("tariff"))
        if editor.run() and editor.draft.value:
            self.document.set("tariff", editor.draft.value.dump())
