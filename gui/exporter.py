"""Writes the proposal, once the result matches the inputs. Writing the customer's copy issues a revision."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QMessageBox, QWidget

from engine.base.files import write_atomically
from engine.base.progress import Progress
from engine.project.digest import digest_of
from engine.project.sale import Sale
from engine.report.sales.revisions import another_customer
from engine.store.quote_list import file_stem
from engine.store.revisions import as_next_revision
from gui.dialogs.prompts import ask, ask_where_to_save, offer_to_open, reporting_errors, show_error
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.runner import Runner
from gui.worker import Worker

if TYPE_CHECKING:
    from engine.proposal.issuing import ToSend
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
    def __init__(self, window: QWidget, runner: Runner, preferences: Preferences, files: ProjectFiles) -> None:
        super().__init__(window)
        self._files = files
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
        if kind in ("pdf", "customer"):
            self._date_it()
        if kind == "pdf":
            from gui.dialogs.preview import PreviewDialog

            PreviewDialog(self._window, self._document, self._preferences, partial(self._write, kind)).run()
        else:
            self._write(kind, self._window)

    def _date_it(self) -> None:
        """Where today's date changes the figures, as when a grant has ended, the window shows them first."""
        document = self._document
        assert document.value is not None
        dated = as_next_revision(document.value.but(sale=document.sale))
        if not document.is_as_sent and digest_of(dated) != document.digest:
            document.step({"proposal.issued": str(dated.day)})
            self._runner.pricer.finish()

    def _write(self, kind: Kind, parent: QWidget) -> bool:
        """True if the preview may close."""
        from engine.proposal.issuing import to_send

        is_internal = kind in ("internal", "intervals")
        if not is_internal and not self._has_its_own_number(parent):
            return False
        result, settings = self._runner.current_result(), self._preferences.settings
        assert result is not None
        sending, entered = to_send(result, settings, reprints=kind == "pdf"), self._document.value
        if sending.is_new and not is_internal:
            if not self._keeps_secrets(result, parent):
                return self._document.value is not entered  # mended, so it is priced again
            if not self._is_meant(sending.result, parent, has_seen_notices=kind == "pdf"):
                return False
        project = sending.result.project
        whose = project.proposal.customer or project.name
        name = f"{shown(project.number_as_printed)} {whose}".strip() or tr("Solar proposal")
        filters = (tr("PDF document"), ".pdf") if kind == "pdf" else (tr("Excel workbook"), ".xlsx")
        path = ask_where_to_save(parent, tr("Export"), file_stem(f"{name} {tr('INTERNAL') * is_internal}"), *filters)
        if path is None:
            return False
        if is_internal:
            self.worker.start(partial(self._write_workbook, sending.result, path, kind), self._written)
        else:
            self._issue(sending, path, kind)
        return True

    def _issue(self, sending: "ToSend", path: Path, kind: Kind) -> None:
        """The record is saved before the customer's file is written, so that nothing is sent without one."""
        from engine.proposal.issuing import issue

        settings, issued = self._preferences.settings, list[tuple[Sale, bytes]]()
        self.worker.start(lambda progress: issue(sending, settings, progress), issued.append)
        self.worker.finish()  # so that no edit comes between the revision and its saving
        if not issued or not self._files.keep(issued[0][0], sending.result.project.proposal):
            return
        if kind == "customer":
            self.worker.start(partial(self._write_workbook, sending.result, path, kind), self._written)
            return
        with reporting_errors(self._window):
            write_atomically(path, issued[0][1])
            QTimer.singleShot(0, self, partial(self._written, path))  # once the preview has closed

    def _write_workbook(self, result: "Result", path: Path, kind: Kind, _progress: Progress) -> Path:
        from engine.proposal.workbook import write_workbook

        settings = self._preferences.settings
        write_workbook(result, path, settings, internal=kind != "customer", intervals=kind == "intervals")
        return path

    def _has_its_own_number(self, parent: QWidget) -> bool:
        """A quote that has none is given the next."""
        document = self._document
        number = document.get("proposal.quote_number").strip()
        is_sent = any(each.number == number for each in document.sale.revisions)
        if number and (is_sent or not self._preferences.quote_list().is_anothers(number, document.sale.mark)):
            return True
        following = self._preferences.next_number()
        question = tr("Another quote was issued as {number}. Give this one {next}?", number=number, next=following)
        if number and ask(parent, question, [tr("Give it {next}", next=following), tr("Cancel")]):
            return False
        document.step({"proposal.quote_number": following})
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
        words = [*(shown(doubt.words) for doubt in found), *filter(None, [shown(another_customer(result.project))])]
        question = "\n".join([*words, "", tr("Write the customer's proposal anyway?")])
        return not words or ask(parent, question, [tr("Write it"), tr("Cancel")]) == 0

    def _written(self, path: Path) -> None:
        offer_to_open(self._window, path)
