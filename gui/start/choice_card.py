"""One of a quick quote's choices."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFrame

from engine.base.text import joined
from gui.language import shown, tr
from gui.widgets.basic import Slot, button, column, label, row

if TYPE_CHECKING:
    from engine.study.choices import Candidate, Choice, Choices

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
        self._title, self._meaning, self._heading, self._figures = title, meaning, label(title, "heading"), Slot()
        self.propose = button(tr("Proposal…"), lambda: self.choice and propose(self.choice), "primary")
        self.open = button(tr("Open in full"), lambda: self.choice and open_in_full(self.choice))
        self.setLayout(column(self._heading, self._figures, None, row(self.propose, self.open), margin=10))

    def wait(self, is_working: bool) -> None:
        self._say(tr("Working it out…") if is_working else self._meaning)

    def _say(self, words: str) -> None:
        self.choice = None
        self._heading.setText(self._title)
        self._figures.put(label(words, "muted"))
        self.propose.setEnabled(False)
        self.open.setEnabled(False)

    def show_choice(self, choice: Choice | None, choices: Choices, if_none: str = "") -> None:
        from engine.report.quote.choices import choice_words

        if choice is None:
            self._say(if_none)
            return
        self.choice, words = choice.candidate, choice_words(choice, choices)
        rows = column(
            *(row(label(name, "muted", wrap=False), None, label(value, wrap=False)) for name, value in words.rows)
        )
        rows.setSpacing(0)
        parts = label(joined(words.parts, "\n"), "muted")
        self._heading.setText(shown(words.title))
        notes = [*([label(words.notice, "notice")] if words.notice else []), label(words.note, "muted")]
        self._figures.stack(label(words.price, "figure"), label(words.system), parts, rows, *notes)
        self.propose.setEnabled(not choice.candidate.offer.is_empty)
        self.open.setEnabled(True)
