"""The proposal's pages, before they are written. What is changed here is changed in the quote."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from engine.base.pdf_pages import page_pictures
from engine.base.progress import Progress
from engine.project.proposal import Proposal
from engine.proposal.doubts import doubts
from engine.proposal.issuing import to_send
from engine.proposal.outline import TITLES, chosen_sections, possible_sections, proposal
from engine.proposal.pdf import typeset
from engine.store.revisions import pdf_of
from gui.dialogs.company import CompanyDialog
from gui.dialogs.prompts import Dialog, show_error
from gui.document import Document
from gui.forms.form import Form
from gui.forms.proposal_page import remember_salesperson
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.widgets.basic import Slot, button, label, row, scrolling
from gui.worker import Worker

if TYPE_CHECKING:
    from engine.study.result import Result

PPI = 96
PAUSE_MS = 250


class PreviewDialog(Dialog):
    def __init__(
        self, parent: QWidget, document: Document, preferences: Preferences, may_write: Callable[[QWidget], bool]
    ) -> None:
        super().__init__(parent, tr("The proposal"), tr("Save the PDF…"))
        assert document.result is not None
        self._document, self._preferences, self._found, self._may_write = (
            document,
            preferences,
            document.result,
            may_write,
        )
        self.cancel.setText(tr("Close"))
        self.worker, self.pages = Worker(self, lambda error: show_error(self, error)), list[QLabel]()
        names = [
            "customer",
            "address",
            "customer_contact",
            "customer_tax_id",
            "salesperson",
            "quote_number",
            "language",
        ]
        self.form = Form(document, Proposal, "proposal", names=names)
        remember_salesperson(self.form, preferences)
        self.ticks = {key: QCheckBox(shown(TITLES[key])) for key in possible_sections(self._found)}
        for tick in self.ticks.values():
            tick.clicked.connect(self._choose)
        self._doubts, self._sheets, self.count = Slot(), Slot(), label("", "muted", wrap=False)
        company = button(tr("Company and default prices…"), lambda: CompanyDialog(self, preferences).run())
        side = scrolling(
            self.form, row(company, None), self._doubts, label(tr("Sections"), "heading"), *self.ticks.values()
        )
        side.setFixedWidth(410)
        desk = scrolling(self._sheets)
        desk.widget().setProperty("role", "desk")
        self.lay_out(row(side, desk), extra=[self.count], size=(1280, 900))
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._set_pages)
        document.changed.connect(self._soon)
        preferences.changed.connect(self._soon)
        self._set_pages()
        self.form.fields["proposal.customer"].editor.setFocus()

    def accept(self) -> None:
        if self._may_write(self):
            super().accept()

    def _as_worded(self) -> Result | None:
        project = self._document.value
        return replace(self._found, project=project.but(sale=self._document.sale)) if project else None

    def _choose(self) -> None:
        """A section that this design lacks stays as it was, for a design that has it."""
        if project := self._document.value:
            ticked = {key: key in chosen_sections(project) for key in TITLES}
            ticked |= {key: tick.isChecked() for key, tick in self.ticks.items()}
            self._document.set("proposal.sections", [key for key in TITLES if ticked[key]])

    def _soon(self) -> None:
        self.ok.setEnabled(self._document.value is not None)
        self._pause.start()

    def _set_pages(self) -> None:
        result, settings, ratio = self._as_worded(), self._preferences.settings, self.devicePixelRatioF()
        if result is None:
            return
        for key, tick in self.ticks.items():
            tick.setChecked(key in chosen_sections(result.project))
        sending = to_send(result, settings)
        found = doubts(sending.result, settings) if sending.is_new else []
        standing = tr("Saving issues revision {number}, which then never changes.", number=sending.revision)
        if not sending.is_new:
            standing = tr("Nothing has changed, so this is revision {number} as it was sent.", number=sending.revision)
        self._doubts.stack(label(standing), *(label(doubt.words, "notice") for doubt in found))

        def pictures(progress: Progress) -> list[bytes]:
            if not sending.is_new:
                return page_pictures(pdf_of(sending.sale, sending.revision), PPI * ratio)
            return typeset(proposal(sending.result, settings), progress).pictures(PPI * ratio)

        self.worker.start(pictures, self._show_pages)

    def _show_pages(self, pictures: list[bytes]) -> None:
        self.pages = [label() for _ in pictures]
        for page, data in zip(self.pages, pictures, strict=True):
            picture = QPixmap()
            picture.loadFromData(data)
            picture.setDevicePixelRatio(self.devicePixelRatioF())
            page.setPixmap(picture)
            page.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        self._sheets.stack(*self.pages)
        self.count.setText(tr("Pages: {count}", count=len(pictures)))
