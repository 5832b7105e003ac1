"""The right-hand side of the window: the load and the sun, the search under way, or the result."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from engine.base.progress import Update
from engine.project import Project
from engine.project.equipment import Battery
from gui.forms.previews import LoadPreview, SunPreview
from gui.forms.site_page import LoadSources
from gui.language import shown, tr
from gui.runner import Runner
from gui.widgets.basic import Slot, button, column, label, message, panel, row, scrolling, tell

if TYPE_CHECKING:
    from engine.study.offer import Offer
    from gui.results.convergence import ConvergencePlot
    from gui.results.view import ResultView


class ResultsPanel(QWidget):
    """The plotting library and the simulator load only when they are first needed, so the window opens at once."""

    enlarged = Signal(bool)  # a page of the result asks for the whole window

    def __init__(
        self,
        runner: Runner,
        quote_again: Callable[[], None],
        quote_afresh: Callable[[], None],
        usual_battery: Callable[[], Battery],
    ) -> None:
        super().__init__()
        self.runner, self._usual_battery = runner, usual_battery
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
        self._why_outdated, self.quote_afresh = label("", "notice"), button(tr("Make a new quote"), quote_afresh)
        offer = row(self._why_outdated, self.quote_afresh)
        offer.setStretch(0, 1)
        self.outdated = panel(offer)
        self._next_step = label("", "figure")
        self._sources = LoadSources(document, "primary")
        self.before_a_run = scrolling(
            self._next_step,
            label(tr("Electricity use"), "heading"),
            self._sources,
            LoadPreview(document, wide=True),
            label(tr("Sunshine"), "heading"),
            SunPreview(document, wide=True),
        )
        self._running, self._opening, self._pages = Slot(), label(tr("Opening the quote…"), "muted"), QStackedWidget()
        self._opening.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for page in (self.before_a_run, self._running, self._opening):
            self._pages.addWidget(page)
        runner.search_started.connect(self.show_search)
        runner.search_dropped.connect(self.show_result)
        runner.worker.progressed.connect(self.show_update)
        runner.worker.busy_changed.connect(self._turn_page)
        runner.pricer.busy_changed.connect(self._mark_stale)
        runner.offer_priced.connect(self._show_offer)
        runner.pricing_refused.connect(self._show_refusal)
        self._top = Slot()
        self.setLayout(column(self._top, self.old_basis, self.outdated, self.stale, self._pages, margin=8))
        document.changed.connect(self._mark_stale)
        document.result_changed.connect(self.show_result)
        self.show_result()

    def put_on_top(self, bar: QWidget) -> None:
        self._top.put(bar)

    def show_search(self) -> None:
        from gui.results.convergence import ConvergencePlot

        assert self.document.value is not None
        self.convergence = ConvergencePlot(self.document.value)
        self._running.put(self.convergence)
        self._turn_page()
        self.stale.hide()

    def show_update(self, update: Update) -> None:
        if self.convergence and update.best is not None:
            self.convergence.add(update.best)

    def show_result(self) -> None:
        result, self.convergence = self.document.result, None
        if result:
            if self.view is None:
                from gui.results.view import ResultView

                self.view = ResultView(self.runner, self._usual_battery)
                self.view.enlarge.toggled.connect(self.enlarged)
                self._pages.addWidget(self.view)
            self.view.show_result(result)
        elif self.view:
            self.view.enlarge.setChecked(False)
        self._turn_page()
        self._mark_stale()

    def _turn_page(self) -> None:
        page: QWidget = self.before_a_run
        if self.convergence:
            page = self._running
        elif self.document.result and self.view:
            page = self.view
        elif self.runner.worker.busy:
            page = self._opening
        self._pages.setCurrentWidget(page)

    def _show_offer(self, project: Project, offer: Offer) -> None:
        if self.view:
            self.view.show_figures(project, offer)

    def _show_refusal(self, words: str) -> None:
        tell(self.stale, words)

    def _mark_stale(self) -> None:
        document, has_load = self.document, self.document.get("site.load") is not None
        stale = document.result is not None and self.convergence is None and document.stale
        needs_run = stale and not self.runner.pricer.busy
        words = tr("The inputs have changed, so these results are out of date. Press Run (F5).")
        if document.value is None:
            words = tr("An input needs mending, so these results are out of date.")
        tell(self.stale, needs_run and words)
        self.old_basis.setHidden(document.get("search.basis") == "expected")
        why = document.result.why_outdated if document.result and self.convergence is None else ""
        self._why_outdated.setText(shown(why))
        self.outdated.setVisible(bool(why))
        self._sources.setHidden(has_load)
        self._next_step.setText(
            tr("Check the tabs on the left, then press Run (F5).")
            if has_load
            else tr("Choose the customer's tariff on the left. Then give their bills, or a meter file.")
        )
        if self.view:
            self.view.grey_out(stale)
