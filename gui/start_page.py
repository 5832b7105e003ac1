"""Where a quote begins: a new one, a recent one or an example."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from engine.store.projects import EXAMPLE_PREFIX, example_titles
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.project_files import ProjectFiles
from gui.widgets.basic import Slot, button, column, label, panel, row


class StartPage(QWidget):
    def __init__(self, files: ProjectFiles, preferences: Preferences) -> None:
        super().__init__()
        self._files, self._preferences, self._recent = files, preferences, Slot()
        starts = row(
            button(tr("New quote for a home"), lambda: files.new("home"), "primary"),
            button(tr("New quote for a business"), lambda: files.new("business"), "primary"),
            button(tr("Open…"), files.pick),
            None,
        )
        examples = [
            button(shown(title), partial(files.open, EXAMPLE_PREFIX + name), "link")
            for name, title in example_titles().items()
        ]
        lists = row(
            panel(column(label(tr("Recent projects"), "heading"), self._recent, None, margin=14), "card"),
            panel(column(label(tr("Examples"), "heading"), *examples, None, margin=14), "card"),
        )
        lists.setStretch(0, 1)
        lists.setStretch(1, 1)
        steps = tr("Work through the tabs on the left, press Run (F5), and write the proposal from the last tab.")
        layout = column(label("SunQuote", "title"), label(steps, "muted"), starts, lists, None, margin=30)
        layout.setSpacing(14)
        self.setLayout(layout)
        preferences.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        paths = [Path(name) for name in self._preferences.settings.recent]
        links = [button(path.stem[:45], partial(self._files.open, path), "link") for path in paths]
        self._recent.stack(*links, *[label(tr("Projects that you save appear here."), "muted")] * (not links))
