"""The backup section of the Battery tab."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QWidget

from engine.project.backup import Backup
from gui.document import Document
from gui.forms.form import Form
from gui.language import tr
from gui.widgets.basic import column, message, tell


class BackupForm(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.wanted = QCheckBox(tr("The battery is for backup in outages"))
        self.wanted.clicked.connect(self._toggle)
        form = Form(document, Backup, "backup")
        form.fields["backup.load_kw"].implies = lambda value: _in_place_of("backup.load_share", value)
        form.fields["backup.load_share"].implies = lambda value: _in_place_of("backup.load_kw", value)
        self._reserve = message("muted")
        self.setLayout(column(self.wanted, form, self._reserve))
        document.result_changed.connect(self.refresh)
        document.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        self.wanted.setChecked(self.document.get("backup") is not None)
        quote = self.document.quote
        found = quote and quote.backup_reserve if self.wanted.isChecked() else None
        tell(
            self._reserve, found and tr("For those hours, the last search keeps {share:.0%} for outages.", share=found)
        )

    def _toggle(self, wanted: bool) -> None:
        self.document.set("backup", Backup().dump() if wanted else None)


def _in_place_of(other: str, value: Any) -> dict[str, Any]:
    return {} if value is None else {other: None}
