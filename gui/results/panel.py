"""The right-hand side of the window: an invitation, the search under way, or the result."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.base.progress import Update
from gui.language import tr
from gui.runner import Runner
from gui.widgets.basic import Slot, button, column, label, message, panel, row, tell

if TYPE_CHECKING:
    from gui.results.convergence import ConvergencePlot
    from gui.results.view import ResultView


class ResultsPanel(QWidget):
    """The plotting library and the simulator load only when they are first needed, so the window opens at once."""

    def __init__(self, runner: Runner, start_page: QWidget, quote_again: Callable[[], None]) -> None:
        super().__init__()
        self.runner = runner
        self.document = document = runner.document
        self.view: ResultView | None = None
        self.convergence: ConvergencePlot | None = None
        self.stale = message("notice")
        why = tr(
            "This quote is tuned to one past year with hindsight, so it promises more than next year is likely to bring."
        )
        self.quote_again = button(tr("Quote it on the expected basis"), quote_again)
        offer = row(label(why, "notice"), self.quote_again)
        offer.setStretch(0, 1)
        self.old_basis = panel(offer)
        lines = [
            label(tr("Ready when you are"), "figure"),
            label(
                tr("Work through the tabs on the left, then press Run (F5). The recommendation appears here."), "muted"
            ),
        ]
        for line in lines:
            line.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._invitation, self._running, self._pages = panel(column(None, *lines, None)), Slot(), QStackedWidget()
        self._pages.addWidget(self._invitation)
        self._pages.addWidget(self._running)
        self._pages.addWidget(start_page)
        self._start_page = start_page
        runner.search_started.connect(self.show_search)
        runner.search_dropped.connect(self.show_result)
        runner.worker.progressed.connect(self.show_update)
        self.setLayout(column(self.old_basis, self.stale, self._pages, margin=8))
        document.changed.connect(self._mark_stale)
        document.result_changed.connect(self.show_result)
        self.show_result()

    def show_start(self) -> None:
        """Asked again, it goes back to the result."""
        if self._pages.currentWidget() is self._start_page and self.document.result:
            self.show_result()
        else:
            self._pages.setCurrentWidget(self._start_page)

    def show_search(self) -> None:
        from gui.results.convergence import ConvergencePlot

        self.convergence = ConvergencePlot()
        self._running.put(self.convergence)
        self._pages.setCurrentWidget(self._running)
        self.stale.hide()

    def show_update(self, update: Update) -> None:
        if self.convergence and update.best is not None:
            self.convergence.add(update.best)

    def show_result(self) -> None:
        result, self.convergence = self.document.result, None
        if result:
            if self.view is None:
                from gui.results.view import ResultView

                self.view = ResultView(self.runner)
                self._pages.addWidget(self.view)
            self.view.show_result(result)
        self._pages.setCurrentWidget(self.view if result and self.view else self._invitation)
        self._mark_stale()

    def _mark_stale(self) -> None:
        stale = self.document.result is not None and self.convergence is None and self.document.stale
        tell(self.stale, stale and tr("The inputs have changed, so these results are out of date. Press Run (F5)."))
        self.old_basis.setHidden(self.document.get("search.basis") == "expected")
        if self.view:
            self.view.grey_out(stale)
