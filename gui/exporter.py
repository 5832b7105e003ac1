"""Writes the proposal, once the result matches the inputs."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from engine.base.progress import Progress
from gui.dialogs.prompts import ask, ask_where_to_save, offer_to_open, reporting_errors, show_error
from gui.document import Document
from gui.language import tr
from gui.preferences import Preferences
from gui.worker import Worker

Kind = Literal["pdf", "customer", "internal", "intervals"]


def export_names() -> dict[Kind, str]:
    return {
        "pdf": tr("PDF for the customer…"),
        "customer": tr("Excel for the customer…"),
        "internal": tr("Excel, internal edition…"),
        "intervals": tr("Excel, internal with interval data…"),
    }


class Exporter(QObject):
    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._document, self._preferences = window, document, preferences
        self.worker = Worker(self, lambda error: show_error(window, error))

    def export(self, kind: Kind) -> None:
        project, found, settings = self._document.value, self._document.result, self._preferences.settings
        if project is None or found is None or self._document.stale or project.options != found.project.options:
            ask(
                self._window,
                tr("Run the project first, so that the proposal matches its inputs."),
                [tr("OK")],
                QMessageBox.Icon.Information,
            )
            return
        from engine.report.quote.verdict import option_concerns

        result, internal = replace(found, project=project), kind in ("internal", "intervals")
        checks = {
            tr("This design does not meet the target IRR."): result.offer.meets_target,
            tr("The customer would pay more than before."): result.offer.customer_saving_year1 > -0.5,
            tr("A pinned option does not meet its target IRR."): not option_concerns(result),
            tr("The selling price is below your cost."): project.markup >= 1,
            tr("The customer's name is missing."): project.proposal.customer,
            tr("Your firm's name is missing. Enter it under Company and default prices."): settings.firm_name,
        }
        doubts = [doubt for doubt, fine in checks.items() if not fine]
        question = "\n".join([*doubts, "", tr("Write the customer's proposal anyway?")])
        if not internal and doubts and ask(self._window, question, [tr("Write it"), tr("Cancel")]):
            return
        name = " ".join(
            filter(
                None, [project.proposal.quote_number, project.name or tr("Solar proposal"), tr("INTERNAL") * internal]
            )
        )
        filters = (tr("PDF document"), ".pdf") if kind == "pdf" else (tr("Excel workbook"), ".xlsx")
        path = ask_where_to_save(self._window, tr("Export"), name, *filters)
        if path is None:
            return
        if kind == "pdf":
            from gui.pdf import write_pdf

            with reporting_errors(self._window):
                QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
                try:
                    write_pdf(result, path, settings)  # its charts are widgets, so it cannot go to the worker
                finally:
                    QApplication.restoreOverrideCursor()
                self._written(path)
            return

        def write(_progress: Progress) -> Path:
            from engine.proposal.workbook import write_workbook

            write_workbook(result, path, settings, internal=internal, intervals=kind == "intervals")
            return path

        self.worker.start(write, self._written)

    def _written(self, path: Path) -> None:
        offer_to_open(self._window, path)
