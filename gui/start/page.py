"""Where a quote begins: from a bill, from nothing, from a saved quote or from an example."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.store.projects import EXAMPLE_PREFIX, example_titles
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.start.quick_quote import QuickQuotePanel
from gui.start.saved_quotes import SavedQuotes
from gui.widgets.basic import button, column, label, panel, row, scrolling

SIDE_WIDTH = 400


class StartPage(QWidget):
    def __init__(
        self, files: ProjectFiles, preferences: Preferences, propose: Callable[[], None], read_bills: Callable[[], None]
    ) -> None:
        super().__init__()
        self.quick, self.saved = QuickQuotePanel(files, preferences, propose), SavedQuotes(files, preferences)
        self.quick.side.setFixedWidth(SIDE_WIDTH)
        starts = row(
            button(tr("New quote for a home"), lambda: files.new("home")),
            button(tr("New quote for a business"), lambda: files.new("business")),
        )
        examples = column(
            *(
                button(shown(title), partial(files.open, EXAMPLE_PREFIX + name), "link")
                for name, title in example_titles().items()
            )
        )
        examples.setSpacing(0)
        in_full = column(
            label(tr("From several bills or a meter file"), "heading"),
            button(tr("From e-bills (PDF)…"), read_bills),
            starts,
            label(tr("Examples"), "heading"),
            examples,
            None,
            margin=10,
        )
        side = panel(in_full, "card")
        side.setFixedWidth(SIDE_WIDTH)
        lower = row(side, panel(column(self.saved, margin=10), "card"))
        whole = column(self.quick, lower)
        whole.setStretch(1, 1)
        self.setLayout(column(scrolling(whole, fills=True)))
        self.setFocusProxy(self.quick)

    def refresh(self) -> None:
        self.quick.refresh()
        self.saved.refresh()
