"""One of a quick quote's choices."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFrame

from gui.language import tr
from gui.widgets.basic import Slot, button, column, label, row

if TYPE_CHECKING:
    from engine.study.choices import Candidate

HEIGHT = 300


class ChoiceCard(QFrame):
    def __init__(
        self,
        title: str,
        meaning: str,
        propose: Callable[[Candidate], object],
        open_in_full: Callable[[Candidate], object],
    ) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setMinimumHeight(HEIGHT)
        self.choice: Candidate | None = None
        self._meaning, self._figures = meaning, Slot()
        self.propose = button(tr("Proposal…"), lambda: self.choice and propose(self.choice), "primary")
        self.open = button(tr("Open in full"), lambda: self.choice and open_in_full(self.choice))
        self.setLayout(column(label(title, "heading"), self._figures, None, row(self.propose, self.open), margin=10))

    def wait(self, is_working: bool) -> None:
        self.choice = None
        self._figures.put(label(tr("Working it out…") if is_working else self._meaning, "muted"))
        self.propose.setEnabled(False)
        self.open.setEnabled(False)

    def show_choice(self, choice: Candidate, best: Candidate) -> None:
        from engine.report.quote.choices import choice_words

        self.choice, words = choice, choice_words(choice, best)
        rows = column(
            *(row(label(name, "muted", wrap=False), None, label(value, wrap=False)) for name, value in words.rows)
        )
        rows.setSpacing(0)
        self._figures.stack(label(words.price, "figure"), label(words.system), rows, label(words.note, "muted"))
        self.propose.setEnabled(words.can_be_proposed)
        self.open.setEnabled(True)
