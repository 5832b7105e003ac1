"""A usual month's bill in, and three choices out, as it is typed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from engine.base.progress import Progress
from engine.base.schema import validated
from engine.base.text import InputError, text
from engine.new_quotes.blank import USUAL_PHASES, new_quote
from engine.new_quotes.quick import BY_DAY, FOR_A_HOME, USUAL_KIND, QuickQuote, ResolvedBill, tariffs_for
from engine.project import Project
from engine.store.price_book import EXAMPLE_PRICES, has_example_prices
from gui.dialogs.prompts import show_error
from gui.document import as_data
from gui.draft import Draft
from gui.forms.editors import ChoiceEditor, TextEditor
from gui.forms.form import Form
from gui.forms.products import edit_price_book
from gui.forms.special_editors import ProvinceEditor
from gui.language import tr
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.start.choice_card import ChoiceCard
from gui.widgets.basic import Choice, button, column, label, message, panel, row, set_role, tell
from gui.worker import Worker

if TYPE_CHECKING:
    from engine.study.choices import Candidate, Choices

TYPING_PAUSE = 0.35  # seconds


def _choices() -> Any:
    """Imported in the worker: numba takes a second to load."""
    return import_module("engine.study.choices")


def _not_asked(data: dict[str, Any]) -> list[str]:
    return [*(FOR_A_HOME if data["customer"] == "business" else []), *([] if data["deduction"] else ["taxable_income"])]


class QuickQuotePanel(QWidget):
    def __init__(self, files: ProjectFiles, preferences: Preferences, propose: Callable[[], None]) -> None:
        super().__init__()
        self._files, self._preferences, self._propose = files, preferences, propose
        self.worker = Worker(self, self._failed)
        self._project: Project | None = None  # with every size still open
        self._priced_with: object = None
        blank = QuickQuote(usual=1, province=preferences.settings.province).dump() | {"usual": None}
        self.draft = Draft(QuickQuote, blank, self)
        self._make_form()
        self.understood = label("", "muted")
        self.side = panel(
            column(label(tr("Quick quote"), "figure"), self.form, self.understood, None, margin=10), "card"
        )
        self.cards = {
            kind: ChoiceCard(title, meaning, partial(self._open, proposes=True), partial(self._open, proposes=False))
            for kind, title, meaning in (
                ("best", tr("Best value"), tr("The system that is worth most over its life.")),
                ("other", tr("An alternative"), tr("Another size that is worth setting beside it.")),
                ("battery", tr("With a battery"), tr("The day's surplus, kept for the evening and for power cuts.")),
            )
        }
        notice = row(label(EXAMPLE_PRICES, "notice"), button(tr("Price book…"), self._edit_prices))
        notice.setStretch(0, 1)
        self.advice = message("good")
        self.example_prices = panel(notice)
        cards = row(*self.cards.values())
        for index in range(len(self.cards)):
            cards.setStretch(index, 1)
        self.setLayout(row(self.side, column(cards, self.advice, self.example_prices)))
        self.setFocusProxy(self.usual.line)
        self.draft.changed.connect(self._start)
        self._start()

    def _make_form(self) -> None:
        inputs = QuickQuote.inputs()
        self.usual = TextEditor("number", inputs["usual"])
        self.unit = Choice({"baht": tr("baht, with VAT"), "kwh": tr("kWh (units)")}).fit()
        self.unit.on_pick(lambda unit: self.draft.set("unit", unit))
        self.usual.add_beside(self.unit)
        self._kind, self._tariff = ChoiceEditor(inputs["site_kind"]), ChoiceEditor(inputs["tariff"])
        editors = {"province": ProvinceEditor(), "usual": self.usual, "site_kind": self._kind, "tariff": self._tariff}
        self.form = Form(self.draft, QuickQuote, editors=editors, hidden=_not_asked, currency="THB")
        editors["province"].edited.connect(lambda name: self._preferences.remember(province=name))
        self.form.fields["customer"].implies = lambda customer: {
            "site_kind": USUAL_KIND[customer],
            "phases": USUAL_PHASES[customer],
            "tariff": None,
            **{key: QuickQuote.model_fields[key].default for key in FOR_A_HOME},
        }

    def refresh(self) -> None:
        """The choices are worked out again if the firm's prices or terms have changed since."""
        if self.draft.value and self._prices() != self._priced_with:
            self._start()

    def _prices(self) -> object:
        try:
            return new_quote(self._preferences.settings, self.draft.get("customer"), self._preferences.language)
        except InputError:
            return None

    def _edit_prices(self) -> None:
        edit_price_book(self)
        self.refresh()

    def _start(self) -> None:
        customer, asked = self.draft.get("customer"), self.draft.value
        self._kind.choice.offer(BY_DAY[customer])
        self._tariff.choice.offer({None: text("The usual one for this bill"), **tariffs_for(customer)})
        self.form.refresh()
        self.unit.select(self.draft.get("unit"))
        self.example_prices.hide()
        self.advice.hide()
        self.worker.cancel()
        lacks_bill = self.draft.get("usual") is None
        self._say(
            tr("Type the usual monthly bill, and three choices appear. Or drop the customer's e-bills on this window.")
            if lacks_bill
            else "",
            "muted",
        )
        for card in self.cards.values():
            card.wait(is_working=asked is not None)
        if asked is None:
            return
        settings, language = self._preferences.settings, self._preferences.language
        self._priced_with = self._prices()

        def understand(progress: Progress) -> tuple[ResolvedBill, Project]:
            progress.pause(TYPING_PAUSE)
            understood = ResolvedBill.of(asked)
            return understood, validated(Project, understood.project_data(settings, language))

        self.worker.start(understand, lambda found: self._find_choices(*found))

    def _find_choices(self, understood: ResolvedBill, project: Project) -> None:
        self._project = project
        self._say(understood.words, "")
        self.worker.start(lambda progress: _choices().three_choices(project, progress), self._show_choices)

    def _show_choices(self, choices: Choices) -> None:
        from engine.report.quote.choices import advice_beside

        best, no_battery = (
            choices.best.candidate,
            tr("No battery in the price book suits this site and lowers its bill."),
        )
        self.cards["best"].show_choice(choices.best, choices)
        self.cards["other"].show_choice(
            choices.alternative,
            choices,
            tr("No other size pays here.") if best.offer.pv_kwp else tr("No size pays here."),
        )
        self.cards["battery"].show_choice(
            choices.battery, choices, tr("No other battery suits this site.") if best.offer.battery_kwh else no_battery
        )
        offered = [each.candidate for each in choices.offered]
        tell(self.advice, advice_beside(choices))
        self.example_prices.setVisible(any(has_example_prices(each.project, each.offer.system) for each in offered))

    def _failed(self, error: Exception) -> None:
        for card in self.cards.values():
            if card.choice is None:
                card.wait(is_working=False)
        if isinstance(error, InputError):
            self._say(error.message, "error")
        else:
            show_error(self, error)

    def _say(self, words: str, role: str) -> None:
        tell(self.understood, words)
        set_role(self.understood, role)

    def _open(self, choice: Candidate, proposes: bool) -> None:
        """Ticking "Consider a battery" there brings back the firm's usual one."""
        assert self._project is not None and self._project.battery is not None
        if self._files.start(as_data(choice.project), choice.saved, self._propose if proposes else lambda: None):
            self._files.document.set_aside = self._project.battery.dump()
