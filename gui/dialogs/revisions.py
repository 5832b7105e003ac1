"""Each revision that was issued: to reprint, to take up again, or to mark as the one that was accepted."""

from PySide6.QtWidgets import QAbstractItemView, QWidget

from engine.base.files import write_atomically
from engine.base.text import joined, text
from engine.project.digest import digest_of
from engine.project.sale import Outcome
from engine.report.sales.revisions import changes_words, revisions_table
from engine.store.quote_list import file_stem
from engine.store.revisions import inputs_of, pdf_of
from gui.dialogs.prompts import Dialog, ask_where_to_save, offer_to_open, reporting_errors
from gui.language import shown, tr
from gui.project_files import ProjectFiles
from gui.runner import Runner
from gui.widgets.basic import Slot, button, label, row, scrolling
from gui.widgets.tables import TableView


class RevisionsDialog(Dialog):
    def __init__(self, parent: QWidget, runner: Runner, files: ProjectFiles) -> None:
        super().__init__(parent, tr("Revisions"), tr("Close"))
        self._runner, self._files, self._document, self._table = runner, files, runner.document, Slot()
        sale = self._document.sale
        changes = [
            label(joined([text("Revision {number}", number=number), changes_words(sale, number)], ": "))
            for number in range(2, len(sale.revisions) + 1)
        ]
        on_one = row(
            button(tr("Reprint the PDF…"), self._reprint),
            button(tr("Take it up again"), self._take_up),
            button(tr("The customer accepted it"), lambda: self._mark("won")),
            None,
        )
        self._lost = button(tr("The sale was lost"), lambda: self._mark("lost"))
        self._reopen = button(tr("The sale is still open"), lambda: self._mark(None))
        heading = [label(tr("What changed"), "heading")] if changes else []
        content = scrolling(self._table, on_one, *heading, *changes)
        self.lay_out(content, extra=[self._lost, self._reopen], size=(940, 480), can_cancel=False)
        self._show(len(sale.revisions))

    @property
    def chosen(self) -> int:
        return self.grid.currentRow() + 1

    def _show(self, number: int) -> None:
        sale = self._document.sale
        self.grid = TableView(revisions_table(sale))
        self.grid.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self._table.put(self.grid)
        self.grid.setCurrentCell(number - 1, 0)
        self.grid.setFocus()
        self._lost.setVisible(sale.outcome is None)
        self._reopen.setVisible(sale.outcome is not None)

    def _reprint(self) -> None:
        sale, number = self._document.sale, self.chosen
        revision = sale.revision(number)
        name = joined([revision.number, number > 1 and text("Rev. {number}", number=number), revision.customer])
        if path := ask_where_to_save(self, tr("Export"), file_stem(shown(name)), tr("PDF document"), ".pdf"):
            with reporting_errors(self):
                write_atomically(path, pdf_of(sale, number))
                offer_to_open(self, path)

    def _take_up(self) -> None:
        """An earlier one goes out again as the next revision, under a new date."""
        sale = self._document.sale
        with reporting_errors(self):
            project = inputs_of(sale, self.chosen)
            if self.chosen < len(sale.revisions):
                project = project.but(proposal=project.proposal.but(issued=None))
            assert project.result is not None
            self._runner.take_up(project.but(result=project.result.but(inputs_digest=digest_of(project))))
            self.accept()

    def _mark(self, outcome: Outcome | None) -> None:
        self._files.mark(None, outcome, self.chosen)
        self._show(self.chosen)
