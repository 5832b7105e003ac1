"""A result: the recommendation and key figures, above pages of detail."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QTabWidget, QWidget

from engine.project import Project
from engine.project.digest import changes_between
from engine.project.equipment import Battery
from engine.report.quote.money import key_figures
from engine.report.quote.verdict import choices, headline
from engine.study.offer import Offer
from engine.study.options import option_with
from engine.study.result import Result
from engine.study.verdict import Choice
from gui.language import shown, tr
from gui.results.dispatch import DispatchPage
from gui.results.options import OptionsPage, quote_the_option
from gui.results.pages import battery_page, bills_page, cash_page, risk_page, summary_page, tariffs_page
from gui.results.questions import Questions
from gui.results.what_if import WhatIfPage
from gui.runner import Runner
from gui.widgets.basic import Slot, button, column, label, panel, row, set_role


class ResultView(QWidget):
    def __init__(self, runner: Runner, usual_battery: Callable[[], Battery]) -> None:
        super().__init__()
        self.headline, self.cards, self.tabs = label("", "good"), Slot(), QTabWidget()
        self._runner, self._usual_battery, self.choices, self.questions = runner, usual_battery, Slot(), Slot()
        self._result: Result | None = None
        self._builders: dict[Slot, Callable[[Result], QWidget]] = {}
        pages: dict[str, Callable[[Result], QWidget]] = {
            tr("Summary"): partial(summary_page, runner),
            tr("Dispatch"): DispatchPage,
            tr("Bills"): bills_page,
            tr("Cash flow"): cash_page,
            tr("Battery"): battery_page,
            tr("Other years"): risk_page,
            tr("Tariffs"): partial(tariffs_page, runner),
            tr("What if"): partial(WhatIfPage, runner),
            tr("Options"): partial(OptionsPage, runner),
        }
        for title, build in pages.items():
            self._builders[slot := Slot()] = build
            self.tabs.addTab(slot, title)
        self.tabs.currentChanged.connect(self._build_page)
        self.enlarge = button(tr("Whole window"), lambda: None)
        self.enlarge.setCheckable(True)
        self.tabs.setCornerWidget(self.enlarge)
        top = panel(column(self.headline, self.choices, self.cards, self.questions))
        self.enlarge.toggled.connect(top.setHidden)
        layout = column(top, self.tabs)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def show_result(self, result: Result) -> None:
        """Pages are built when they are first looked at. A page is kept while all that it shows is the same."""
        earlier = self._result
        self._result = result
        self.headline.setText(shown(headline(result)))
        set_role(self.headline, "good" if result.verdict.is_good else "bad")
        buttons = [button(shown(words), partial(self._take, choice)) for words, choice in choices(result)]
        self.choices.put(panel(row(*buttons, None)) if buttons else None)
        self.choices.setVisible(bool(buttons))
        self.show_figures(result.project, result.offer)
        if earlier is None or earlier.offer is not result.offer:
            show_options = partial(self.tabs.setCurrentIndex, self.tabs.count() - 1)
            self.questions.put(Questions(self._runner, result, self._usual_battery, show_options))
        for index, slot in enumerate(self._builders):
            if (
                earlier is None
                or earlier.offer is not result.offer
                or index == 0
                or (earlier.upgrades, earlier.deals) != (result.upgrades, result.deals)
                or _extras(slot, earlier) != _extras(slot, result)
            ):
                slot.put(None)
        self._build_page()

    def _take(self, choice: Choice) -> None:
        """A system that is an option already keeps the price that was agreed for it."""
        assert self._result is not None
        is_on_the_tariff = choice.project.switch_tariff == self._result.project.switch_tariff
        if is_on_the_tariff and (index := option_with(self._result, choice.offer)) is not None:
            quote_the_option(self._runner, index)
        else:
            self._runner.take(changes_between(self._result.project, choice.project))

    def show_figures(self, project: Project, offer: Offer) -> None:
        cards = []
        for name, figure in key_figures(project, offer):
            lines = column(label(name, "muted", wrap=False), label(figure, "figure", wrap=False), margin=6)
            lines.setSpacing(0)
            cards.append(panel(lines, "card"))
        self.cards.put(None if offer.is_empty else panel(row(*cards)))
        self.cards.setEnabled(True)

    def grey_out(self, stale: bool) -> None:
        for part in (self.headline, self.choices, self.cards, self.questions):
            part.setDisabled(stale)

    def _build_page(self) -> None:
        slot = self.tabs.currentWidget()
        if self._result and isinstance(slot, Slot) and slot.content is None:
            slot.put(self._builders[slot](self._result))


def _extras(slot: Slot, result: Result) -> object:
    """What a page shows that can change while the design stays the same."""
    if isinstance(slot.content, WhatIfPage):
        return result.sweeps
    return result.project.options if isinstance(slot.content, OptionsPage) else None
