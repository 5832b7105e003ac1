"""The menus and the toolbar."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar, QProgressBar, QToolBar, QToolButton

from engine.base.progress import Update
from engine.base.text import LANGUAGES
from gui.blank_files import copy_blank_files
from gui.dialogs.about import AboutDialog
from gui.exporter import export_names
from gui.forms.products import edit_price_book
from gui.language import language, shown, tr
from gui.widgets.basic import button, label

if TYPE_CHECKING:
    from gui.window import MainWindow


class Commands(QToolBar):
    """Everything that it makes is its own child, so a change of language replaces it whole."""

    def __init__(self, window: MainWindow, menus: QMenuBar) -> None:
        super().__init__()
        self.setMovable(False)
        files, history, add = window.files, window.document.history, self._add
        file, edit, quote, tongue, about = (
            self._menu(menus, title) for title in (tr("File"), tr("Edit"), tr("Quote"), "Language / ภาษา", tr("Help"))
        )
        self.addAction(add(file, tr("Start"), window.show_start, "Ctrl+H"))
        new = self._drop_down(file, tr("New"))
        add(new, tr("New quote for a business"), lambda: files.new("business"), "Ctrl+N")
        add(new, tr("New quote for a home"), lambda: files.new("home"), "Ctrl+Shift+N")
        self.addActions([add(file, tr("Open…"), files.pick, "Ctrl+O"), add(file, tr("Save"), files.save, "Ctrl+S")])
        add(file, tr("Save as…"), lambda: files.save(as_new=True), "Ctrl+Shift+S")
        export = self._drop_down(file, tr("Export"))
        for (kind, name), keys in zip(export_names().items(), ("Ctrl+P", "Ctrl+E", "Ctrl+Shift+E", ""), strict=True):
            add(export, name, partial(window.exporter.export, kind), keys)
        file.addSeparator()
        add(file, tr("Price book…"), lambda: edit_price_book(window))
        add(file, tr("Company and default prices…"), window.edit_company)
        add(file, tr("Quit"), window.close, "Ctrl+Q")

        self.addSeparator()
        undo, redo = (
            add(edit, tr("Undo"), history.undo, "Ctrl+Z"),
            add(edit, tr("Redo"), history.redo, "Ctrl+Y", "Ctrl+Shift+Z"),
        )
        for action, possible, changed in (
            (undo, history.canUndo(), history.canUndoChanged),
            (redo, history.canRedo(), history.canRedoChanged),
        ):
            action.setEnabled(possible)
            changed.connect(action.setEnabled)
            self.addAction(action)
        self.addSeparator()

        add(quote, tr("Run"), window.run, "F5")
        self._cancel = add(quote, tr("Cancel"), window.runner.cancel, "Esc")
        add(quote, tr("Check against new readings…"), window.check_quote)
        quote.addSeparator()
        for index, title in enumerate(window.inputs.titles):
            add(quote, title, partial(window.inputs.tabs.setCurrentIndex, index), f"Ctrl+{index + 1}")
        for code, name in LANGUAGES.items():
            action = add(tongue, name, partial(window.change_language, code))
            action.setCheckable(True)
            action.setChecked(code == language())
        add(about, tr("Blank load and solar files"), lambda: copy_blank_files(window))
        add(about, tr("About SunQuote"), lambda: AboutDialog(window).run(), "F1")

        self.run_button, self.progress, self._stage = (
            button(tr("Run"), window.run, "primary"),
            QProgressBar(),
            label("", "muted", wrap=False),
        )
        self.progress.setFixedWidth(200)
        self.addWidget(self.run_button)
        self._while_busy = [
            self.addWidget(each) for each in (button(tr("Cancel"), window.runner.cancel), self.progress, self._stage)
        ]
        window.runner.worker.progressed.connect(self._show_progress)
        window.runner.worker.busy_changed.connect(self._show_busy)
        self._show_busy(window.runner.worker.busy)

    def _menu(self, bar: QMenuBar, title: str) -> QMenu:
        bar.addMenu(menu := QMenu(title, self))
        return menu

    def _drop_down(self, parent: QMenu, title: str) -> QMenu:
        """A sub-menu that is on the toolbar too."""
        parent.addMenu(menu := QMenu(title, self))
        tool = QToolButton()
        tool.setText(title)
        tool.setMenu(menu)
        tool.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.addWidget(tool)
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
