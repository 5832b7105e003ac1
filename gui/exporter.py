"""Writes the proposal, once the result matches the inputs."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from engine.base.progress import Progress
from gui.dialogs.prompts import ask, ask_where_to_save, offer_to_open, reporting_errors, show_error
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.runner import Runner
from gui.worker import Worker

if TYPE_CHECKING:
    from engine.study.result import Result

Kind = Literal["pdf", "customer", "internal", "intervals"]


def export_names() -> dict[Kind, str]:
    return {
        "pdf": tr("PDF for the customer…"),
        "customer": tr("Excel for the customer…"),
        "internal": tr("Excel, internal edition…"),
        "intervals": tr("Excel, internal with interval data…"),
    }


class Exporter(QObject):
    def __init__(self, window: QWidget, runner: Runner, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._runner, self._document, self._preferences = window, runner, runner.document, preferences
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
        result, internal = replace(found, project=project), kind in ("internal", "intervals")
        if not internal and not (self._keeps_secrets(result) and self._is_meant(result)):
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

    def _keeps_secrets(self, result: "Result") -> bool:
        from engine.proposal.secrets import leaks, without_leaks

        found = leaks(result)
        if not found:
            return True
        stoppable = any(leak.can_be_stopped for leak in found)
        answers = [
            tr("Mend it and run again") if stoppable else tr("Go back"),
            tr("Show it to the customer anyway"),
            tr("Cancel"),
        ]
        answer = ask(self._window, "\n\n".join(shown(leak.words) for leak in found), answers, QMessageBox.Icon.Warning)
        if answer == 0 and stoppable:
            mended = without_leaks(result.project)
            self._runner.take({"pricing": mended.pricing.dump(), "options": [each.dump() for each in mended.options]})
        return answer == 1

    def _is_meant(self, result: "Result") -> bool:
        from engine.report.quote.verdict import headline, option_concerns

        checks = {
            shown(headline(result)): result.verdict.is_good,
            tr("The selling price is below your cost."): result.project.markup >= 1,
            tr("The customer's name is missing."): result.project.proposal.customer,
            tr(
                "Your firm's name is missing. Enter it under Company and default prices."
            ): self._preferences.settings.firm_name,
        }
        doubts = [doubt for doubt, fine in checks.items() if not fine] + [
            shown(each) for each in option_concerns(result)
        ]
        question = "\n".join([*doubts, "", tr("Write the customer's proposal anyway?")])
        return not doubts or ask(self._window, question, [tr("Write it"), tr("Cancel")]) == 0

    def _written(self, path: Path) -> None:
        offer_to_open(self._window, path)
