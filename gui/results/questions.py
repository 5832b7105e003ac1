"""The customer's next question, a click from the result. Its answer is set beside the quote, as an option."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from engine.base.progress import Progress
from engine.project.equipment import Battery
from engine.project.extras import MAX_OPTIONS, Option
from engine.report.quote.comparison import option_name, size_words
from engine.study import questions
from engine.study.result import Result
from gui.dialogs.prompts import ask
from gui.language import shown, tr
from gui.runner import Runner
from gui.widgets.basic import Part, button, label, row

Answer = Callable[[Result, Progress], Option]


class Questions(QWidget):
    def __init__(
        self, runner: Runner, result: Result, usual_battery: Callable[[], Battery], show_options: Callable[[], None]
    ) -> None:
        super().__init__()
        self._runner, self._show_options = runner, show_options
        asked: dict[str, Callable[[], None]] = {}
        if not result.offer.battery_kwh:
            asked[tr("With a battery")] = lambda: self._with_a_battery(usual_battery())
        elif result.offer.pv_kwp:
            asked[tr("Solar alone")] = partial(
                self._ask, lambda now, progress: questions.solar_alone(now, now.pv_only.system, progress)
            )
        if questions.can_ask_about_selling(result):
            words = tr("Selling nothing") if result.project.metering.exports else tr("Selling spare power")
            asked[words] = partial(self._ask, lambda now, _: questions.selling_or_not(now))
        if not result.project.is_a_home and not result.offer.is_empty:
            words = tr("A purchase") if result.project.is_ppa else tr("A PPA")
            asked[words] = partial(self._ask, lambda now, _: questions.on_the_other_deal(now))
        buttons: list[Part] = [button(words, act) for words, act in asked.items()]
        self.sizes = QMenu(self)
        for system in questions.other_sizes(result):
            answer = partial(lambda its, now, progress: questions.solar_alone(now, its, progress), system)
            self.sizes.addAction(
                shown(size_words(result.project, system)).replace("&", "&&"), partial(self._ask, answer)
            )
        if self.sizes.actions():
            buttons.insert(1, another := button(tr("Another size"), lambda: None))
            another.setMenu(self.sizes)
        self.setLayout(row(label(tr("Compare:"), "muted", wrap=False), *buttons, None) if buttons else row())

    def _with_a_battery(self, battery: Battery) -> None:
        self._ask(lambda now, progress: questions.with_a_battery(now, battery, progress))

    def _ask(self, answer: Answer) -> None:
        document, result = self._runner.document, self._runner.current_result()
        if result is None:
            return
        kept = document.get("options")
        if len(kept) >= MAX_OPTIONS:
            names = [name for name, _, _ in result.named_options]
            choices = [tr("Replace {name}", name=name) for name in names]
            gone = ask(self, tr("A proposal holds three options beside the quote."), [*choices, tr("Cancel")])
            if gone >= len(names):
                return
            kept = [each.dump() for each in result.project.options if each != result.options[gone].option]

        def add(option: Option) -> None:
            named = option.but(name=option_name(result.project, option)).dump()
            document.step({"options": kept if named in kept else [*kept, named]})
            self._show_options()

        self._runner.worker.start(partial(answer, result), add)
