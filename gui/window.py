"""The main window: it joins the document, the forms, the results and the commands."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QProgressBar, QSplitter

from engine.progress import Update
from engine.project import Project
from engine.storage import DEFAULT_EXAMPLE, EXAMPLE_PREFIX, SUFFIX, example_names, load_project
from engine.text import InputError
from gui.dialogs.prompts import ask, ask_for_files, ask_where_to_save, reporting_errors, show_error
from gui.document import Document
from gui.forms.files import import_files
from gui.forms.panel import InputsPanel
from gui.language import shown, tr
from gui.results.panel import ResultsPanel
from gui.runner import Runner
from gui.widgets.basic import button, label
from gui.worker import Worker, wait_for_all


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document(load_project(DEFAULT_EXAMPLE), self)
        self.runner = Runner(self.document, self, self._report)
        self.inputs, self.results = InputsPanel(self.document, self.run), ResultsPanel(self.runner)
        splitter = QSplitter()
        splitter.addWidget(self.inputs)
        splitter.addWidget(self.results)
        splitter.setChildrenCollapsible(False)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([450, 900])
        self.setCentralWidget(splitter)
        self.progress, self._stage = QProgressBar(), label("", "muted", wrap=False)
        self.run_button, self.cancel_button = (
            button(tr("Run"), self.run, "primary"),
            button(tr("Cancel"), self.runner.cancel),
        )
        self._add_commands()
        self.runner.search_started.connect(self.results.show_search)
        self.runner.search_dropped.connect(self.results.show_result)
        self.runner.worker.progressed.connect(self._show_progress)
        self.runner.worker.busy_changed.connect(self._show_busy)
        self.document.state_changed.connect(self._show_title)
        self._show_busy(False)
        self._show_title()
        self.setAcceptDrops(True)
        self.resize(1340, 700)

    def _add_commands(self) -> None:
        bar, menu = self.addToolBar(""), self.menuBar().addMenu(tr("File"))
        bar.setMovable(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        commands: list[tuple[str, str, Callable[[], object]]] = [
            (tr("New"), "Ctrl+N", lambda: self.open(DEFAULT_EXAMPLE)),
            (tr("Open…"), "Ctrl+O", self.pick_project),
            (tr("Save"), "Ctrl+S", self.save),
            (tr("Export…"), "Ctrl+E", self.export),
        ]
        for words, keys, handle in commands:
            action = QAction(words, self)
            action.setShortcut(QKeySequence(keys))
            action.triggered.connect(lambda _=False, handle=handle: handle())
            menu.addAction(action)
            bar.addAction(action)
        for name in example_names():
            menu.addAction(name, lambda name=name: self.open(EXAMPLE_PREFIX + name))
        self.run_button.setShortcut("F5")
        self.progress.setFixedWidth(200)
        bar.addWidget(self.run_button)
        self._while_busy = [bar.addWidget(widget) for widget in (self.cancel_button, self.progress, self._stage)]

    def pick_project(self) -> None:
        for path in ask_for_files(self, tr("Open a project"), tr("SunQuote projects"), f"*{SUFFIX} *.json"):
            self.open(path)

    def open(self, source: str | Path) -> None:
        with reporting_errors(self):
            project = load_project(source)
            if self._may_discard():
                self.document.open(project, None if str(source).startswith(EXAMPLE_PREFIX) else Path(source))
                self.runner.reopen(project)

    def save(self) -> bool:
        project = self._valid_project()
        path = project and (
            self.document.path or ask_where_to_save(self, tr("Save"), project.name, tr("SunQuote projects"), SUFFIX)
        )
        if path:
            with reporting_errors(self):
                self.document.save(path)
                return True
        return False

    def run(self) -> None:
        if project := self._valid_project():
            self.runner.run(project)

    def export(self) -> None:
        from engine.proposal.workbook import write_workbook

        result = self.document.result
        if result is None or self.document.stale:
            ask(self, tr("Run the project first, so that the proposal matches its inputs."), [tr("OK")])
        elif path := ask_where_to_save(self, tr("Export"), result.project.name, tr("Excel workbook"), ".xlsx"):
            with reporting_errors(self):
                write_workbook(result, path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        """Acts after the drop returns, as the file manager waits for that."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths and paths[0].suffix.lower() in (SUFFIX, ".json"):
            QTimer.singleShot(0, self, lambda: self.open(paths[0]))
        elif paths:
            QTimer.singleShot(0, self, lambda: import_files(self, self.document, paths))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_discard():
            event.ignore()
            return
        for worker in self.findChildren(Worker):
            worker.cancel()
        self.hide()
        wait_for_all()

    def _valid_project(self) -> Project | None:
        if self.document.problems:
            self._report(self.document.problems[0])
        return self.document.value

    def _report(self, error: Exception) -> None:
        if isinstance(error, InputError) and error.field:
            self.inputs.reveal(error)
        show_error(self, error)

    def _may_discard(self) -> bool:
        if not self.document.unsaved:
            return True
        answer = ask(self, tr("Save the changes to this project first?"), [tr("Save"), tr("Don't save"), tr("Cancel")])
        return self.save() if answer == 0 else answer == 1

    def _show_progress(self, update: Update) -> None:
        self.progress.setValue(round(update.share * 100))
        self._stage.setText(shown(update.stage))
        self.results.show_update(update)

    def _show_busy(self, busy: bool) -> None:
        for action in self._while_busy:
            action.setVisible(busy)

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.path.name if self.document.path else tr('New project')}[*] – SunQuote")
        self.setWindowModified(self.document.unsaved)
