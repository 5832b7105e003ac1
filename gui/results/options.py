"""The page that pins designs and compares them."""

from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.project.extras import MAX_OPTIONS
from engine.report.quote.comparison import pinned_options
from engine.report.quote.verdict import option_concerns
from engine.study.options import pin
from engine.study.result import Result
from gui.language import tr
from gui.results.pages import blocks
from gui.runner import Runner
from gui.widgets.basic import button, column, label, row, scrolling

LONGEST_NAME = 100  # it heads a column


class OptionsPage(QWidget):
    def __init__(self, runner: Runner, result: Result) -> None:
        super().__init__()
        self.document, self.result = runner.document, result
        options = result.project.options
        self.name = QLineEdit(tr("Option {number}", number=len(options) + 1))
        self.name.setMaxLength(LONGEST_NAME)
        add = button(tr("Pin this design"), self.pin)
        add.setEnabled(len(options) < MAX_OPTIONS)
        removers = [
            button(tr("Remove {name}", name=option.name[:25]), partial(self._remove, index))
            for index, option in enumerate(options)
        ]
        note = label(
            tr(
                "Pin up to three designs. Change the inputs, run again and pin the next; they go into the proposal side by side."
            ),
            "muted",
        )
        self.setLayout(
            column(
                scrolling(
                    note,
                    row(self.name, add, None),
                    *(label(why, "notice") for why in (*result.unpriced_options, *option_concerns(result))),
                    *blocks(pinned_options(result)),
                    row(*removers, None),
                )
            )
        )

    def pin(self) -> None:
        self.document.set("options", [*self.document.get("options"), pin(self.result, self.name.text()).dump()])

    def _remove(self, index: int) -> None:
        self.document.set("options", [option for at, option in enumerate(self.document.get("options")) if at != index])
