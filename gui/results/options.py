"""The page that pins designs and compares them."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.project.extras import MAX_OPTIONS, Option
from engine.report.quote.comparison import option_name, pinned_options
from engine.report.quote.verdict import option_concerns
from engine.study.options import in_place_of_the_quote, pin
from engine.study.result import Result
from gui.language import tr
from gui.results.pages import blocks
from gui.runner import Runner
from gui.widgets.basic import button, column, label, row, scrolling

LONGEST_NAME = 100  # it heads a column


def quote_the_option(runner: Runner, index: int) -> None:
    if result := runner.current_result():
        runner.take_up(in_place_of_the_quote(result, index, option_name(result.project, pin(result, ""))))


def _cut(name: str, most: int) -> str:
    return name if len(name) <= most else f"{name[: most - 1].rstrip(' ,')}…"


class OptionsPage(QWidget):
    def __init__(self, runner: Runner, result: Result) -> None:
        super().__init__()
        self.document, self.result = runner.document, result
        options = result.project.options
        self.name = QLineEdit(tr("Option {number}", number=len(options) + 1))
        self.name.setMaxLength(LONGEST_NAME)
        add = button(tr("Pin this design"), self.pin)
        add.setEnabled(len(options) < MAX_OPTIONS)
        takers = [
            button(tr("Quote {system}", system=_cut(name, 44)), partial(quote_the_option, runner, index))
            for index, (name, _, _) in enumerate(result.named_options)
        ]
        removers = [
            button(tr("Remove {name}", name=_cut(each.name, 25)), partial(self._remove, each)) for each in options
        ]
        note = tr(
            "Up to three options go into the proposal, beside the quote. Add one with the Compare buttons above; or pin "
            "this design, change the inputs and run again."
        )
        self.setLayout(
            column(
                scrolling(
                    row(*takers, None),
                    *blocks(pinned_options(result)),
                    *(label(why, "notice") for why in (*result.unpriced_options, *option_concerns(result))),
                    row(*removers, None),
                    label(note, "muted"),
                    row(self.name, add, None),
                )
            )
        )

    def pin(self) -> None:
        self.document.set("options", [*self.document.get("options"), pin(self.result, self.name.text()).dump()])

    def _remove(self, option: Option) -> None:
        options = [each.dump() for each in self.result.project.options]
        options.remove(option.dump())
        self.document.step({"options": options})
