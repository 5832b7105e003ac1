"""The menus and the toolbar."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QMenuBar, QProgressBar, QToolBar, QToolButton

from engine.base.progress import Update
from engine.base.text import LANGUAGES
from gui.blank_files import copy_blank_files
from gui.dialogs.about import AboutDialog
from gui.dialogs.connection import ConnectionDialog
from gui.dialogs.guide import show_guide
from gui.exporter import Exporter, export_names
from gui.language import language, shown, tr
from gui.project_files import ProjectFiles
from gui.runner import Runner
from gui.theme import icon
from gui.widgets.basic import button, label


@dataclass(frozen=True)
class WindowActions:
    """What only the window can do."""

    show_start: Callable[[], None]
    show_project: Callable[[], None]
    run: Callable[[], None]
    read_bills: Callable[[], None]
    check_quote: Callable[[], None]
    edit_price_book: Callable[[], None]
    edit_company: Callable[[], None]
    change_language: Callable[[str], None]
    show_tab: Callable[[int], None]
    tabs: Sequence[str]


class Commands(QToolBar):
    """Everything that it makes is its own child, so a change of language replaces it whole."""

    def __init__(
        self, window: QMainWindow, does: WindowActions, files: ProjectFiles, runner: Runner, exporter: Exporter
    ) -> None:
        super().__init__()
        self.setMovable(False)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setIconSize(QSize(18, 18))
        self._history, add = runner.document.history, self._add
        file, edit, quote, tongue, about = (
            self._menu(window.menuBar(), title)
            for title in (tr("File"), tr("Edit"), tr("Quote"), "Language / ภาษา", tr("Help"))
        )
        self._start = self._tool("start", add(file, tr("Start"), does.show_start, "Ctrl+H"))
        new = self._drop_down(file, tr("New"), "new")
        add(new, tr("New quote for a business"), lambda: files.new("business"), "Ctrl+N")
        add(new, tr("New quote for a home"), lambda: files.new("home"), "Ctrl+Shift+N")
        add(new, tr("From e-bills (PDF)…"), does.read_bills, "Ctrl+B")
        self._tool("open", add(file, tr("Open…"), files.pick, "Ctrl+O"))
        save = self._tool("save", add(file, tr("Save"), files.save, "Ctrl+S"))
        save_as = add(file, tr("Save as…"), lambda: files.save(as_new=True), "Ctrl+Shift+S")
        export = self._drop_down(file, tr("Export"), "export")
        for (kind, name), keys in zip(export_names().items(), ("Ctrl+P", "Ctrl+E", "Ctrl+Shift+E", ""), strict=True):
            add(export, name, partial(exporter.export, kind), keys)
        file.addSeparator()
        add(file, tr("Price book…"), does.edit_price_book)
        add(file, tr("Company and default prices…"), does.edit_company)
        add(file, tr("Connection rules…"), lambda: ConnectionDialog(window).run())
        add(file, tr("Quit"), window.close, "Ctrl+Q")

        self.addSeparator()
        self._undo = self._tool("undo", add(edit, tr("Undo"), self._history.undo, "Ctrl+Z"))
        self._redo = self._tool("redo", add(edit, tr("Redo"), self._history.redo, "Ctrl+Y", "Ctrl+Shift+Z"))
        self.addSeparator()

        run = add(quote, tr("Run"), does.run, "F5")
        self._cancel = add(quote, tr("Cancel"), runner.cancel, "Esc")
        check = add(quote, tr("Check against new readings…"), does.check_quote)
        quote.addSeparator()
        tabs = [add(quote, title, partial(does.show_tab, at), f"Ctrl+{at + 1}") for at, title in enumerate(does.tabs)]
        for code, name in LANGUAGES.items():
            action = add(tongue, name, partial(does.change_language, code))
            action.setCheckable(True)
            action.setChecked(code == language())
        add(about, tr("Guide"), lambda: show_guide(window), "F1")
        add(about, tr("Blank load and solar files"), lambda: copy_blank_files(window))
        add(about, tr("About SunQuote"), lambda: AboutDialog(window).run())

        self.run_button = button(tr("Run"), does.run, "primary")
        self.run_button.setIcon(icon("run"))
        self.back_button = button(tr("Back to the open quote"), does.show_project)
        self.progress, self._stage = QProgressBar(), label("", "muted", wrap=False)
        self.progress.setFixedWidth(200)
        self._run, self._back = self.addWidget(self.run_button), self.addWidget(self.back_button)
        self._while_busy = [
            self.addWidget(each) for each in (button(tr("Cancel"), runner.cancel), self.progress, self._stage)
        ]
        self._on_a_project = [save, save_as, export.menuAction(), *export.actions(), run, check, *tabs]
        self._history.canUndoChanged.connect(self._undo.setEnabled)
        self._history.canRedoChanged.connect(self._redo.setEnabled)
        runner.worker.progressed.connect(self._show_progress)
        runner.worker.busy_changed.connect(self._show_busy)
        self._show_busy(runner.worker.busy)

    def follow_page(self, shows_project: bool, has_project: bool) -> None:
        """Nothing acts on a project that cannot be seen."""
        for action in self._on_a_project:
            action.setEnabled(shows_project)
        self._start.setEnabled(shows_project)
        self._run.setVisible(shows_project)
        self._back.setVisible(has_project and not shows_project)
        self._undo.setEnabled(shows_project and self._history.canUndo())
        self._redo.setEnabled(shows_project and self._history.canRedo())

    def _menu(self, bar: QMenuBar, title: str) -> QMenu:
        bar.addMenu(menu := QMenu(title, self))
        return menu

    def _tool(self, picture: str, action: QAction) -> QAction:
        action.setIcon(icon(picture))
        self.addAction(action)
        return action

    def _drop_down(self, parent: QMenu, title: str, picture: str) -> QMenu:
        """A sub-menu that is on the toolbar too."""
        parent.addMenu(menu := QMenu(title, self))
        tool = self.widgetForAction(self._tool(picture, menu.menuAction()))
        assert isinstance(tool, QToolButton)
        tool.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        return menu

    def _add(self, menu: QMenu, words: str, handle: Callable[[], object], *keys: str) -> QAction:
        action = QAction(words, self)
        action.setIconText(words)
        action.setShortcuts([QKeySequence(each) for each in keys if each])
        action.triggered.connect(lambda: handle())
        menu.addAction(action)
        return action

    def _show_progress(self, update: Update) -> None:
        self.progress.setValue(round(update.share * 100))
        self._stage.setText(shown(update.stage))

    def _show_busy(self, busy: bool) -> None:
        self._cancel.setEnabled(busy)
        self.progress.setValue(0)
        self._stage.setText(tr("Getting ready"))
        for action in self._while_busy:
            action.setVisible(busy)
