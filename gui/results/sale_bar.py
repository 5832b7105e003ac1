"""Where the sale of the open quote stands, above its result."""

from datetime import date

from PySide6.QtWidgets import QWidget

from engine.project.sale import status_of
from engine.report.sales.revisions import figures_of, sale_words, worked_out_differently
from gui.dialogs.revisions import RevisionsDialog
from gui.language import tr
from gui.project_files import ProjectFiles
from gui.runner import Runner
from gui.widgets.basic import button, column, label, message, panel, row, tell


class SaleBar(QWidget):
    def __init__(self, runner: Runner, files: ProjectFiles) -> None:
        super().__init__()
        self._document = document = runner.document
        self.words, self._differs = label(), message("notice")
        self._renew = button(tr("Date it today"), lambda: document.step({"proposal.issued": None}))
        revisions = button(tr("Revisions…"), lambda: RevisionsDialog(self.window(), runner, files).run())
        line = row(self.words, self._renew, revisions)
        line.setStretch(0, 1)
        self._bar = panel(column(line, self._differs, margin=4), "card")
        self.setLayout(column(self._bar))
        for signal in (document.changed, document.result_changed, document.state_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document, today = self._document, date.today()
        sale, last = document.sale, document.sale.latest
        self._bar.setVisible(last is not None)
        if last is None:
            return
        is_as_sent = document.is_as_sent
        tell(self.words, sale_words(sale, is_as_sent, today))
        self._renew.setVisible(
            is_as_sent and status_of(sale.outcome, last.valid_until, today) in ("expiring", "expired")
        )
        result = document.result if is_as_sent and not document.stale else None
        tell(self._differs, result and worked_out_differently(last.figures, figures_of(result)))
