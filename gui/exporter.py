"""Writes the proposal, once the result matches the inputs."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMessageBox, QWidget

from engine.base.progress import Progress
from gui.dialogs.prompts import ask, ask_where_to_save, offer_to_open, show_error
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
        if self._runner.current_result() is None:
            ask(
                self._window,
                tr("Run the project first, so that the proposal matches its inputs."),
                [tr("OK")],
                QMessageBox.Icon.Information,
            )
            return
        if kind == "pdf":
            from gui.dialogs.preview import PreviewDialog

            PreviewDialog(self._window, self._document, self._preferences, partial(self._write, kind)).run()
        else:
            self._write(kind, self._window)

    def _write(self, kind: Kind, parent: QWidget) -> bool:
        """Whether there is no more to ask."""
        result, settings = self._runner.current_result(), self._preferences.settings
        assert result is not None
        project, internal = result.project, kind in ("internal", "intervals")
        if not internal and not self._keeps_secrets(result, parent):
            return self._document.value is not project  # mended, so it is priced again
        if not internal and not self._is_meant(result, parent, has_seen_notices=kind == "pdf"):
            return False
        name = f"{self._document.name or tr('Solar proposal')} {tr('INTERNAL') * internal}"
        filters = (tr("PDF document"), ".pdf") if kind == "pdf" else (tr("Excel workbook"), ".xlsx")
        path = ask_where_to_save(parent, tr("Export"), name, *filters)
        if path is None:
            return False

        def write(_progress: Progress) -> Path:
            from engine.proposal.pdf import write_pdf
            from engine.proposal.workbook import write_workbook

            if kind == "pdf":
                write_pdf(result, path, settings)
            else:
                write_workbook(result, path, settings, internal=internal, intervals=kind == "intervals")
            return path

        self._preferences.note_number(project.proposal.quote_number, self._document.number_as_opened)
        self.worker.start(write, self._written)
        return True

    def _keeps_secrets(self, result: "Result", parent: QWidget) -> bool:
        from engine.proposal.secrets import leaks, without_leaks

        found = leaks(result)
        if not found:
            return True
        stoppable = any(leak.can_be_stopped for leak in found)
        mend, anyway = tr("Mend it and run again"), tr("Show it to the customer anyway")
        answers = [*([mend] if stoppable else []), anyway, tr("Cancel")]
        question = "\n\n".join(shown(leak.words) for leak in found)
        answer = answers[ask(parent, question, answers, QMessageBox.Icon.Warning, default=0 if stoppable else -1)]
        if answer == mend:
            mended = without_leaks(result.project)
            self._runner.take({"pricing": mended.pricing.dump(), "options": [each.dump() for each in mended.options]})
        return answer == anyway

    def _is_meant(self, result: "Result", parent: QWidget, has_seen_notices: bool) -> bool:
        from engine.proposal.doubts import doubts

        found = [each for each in doubts(result, self._preferences.settings) if each.is_grave or not has_seen_notices]
        question = "\n".join(
            [*(shown(doubt.words) for doubt in found), "", tr("Write the customer's proposal anyway?")]
        )
        return not found or ask(parent, question, [tr("Write it"), tr("Cancel")]) == 0

    def _written(self, path: Path) -> None:
        offer_to_open(self._window, path)
