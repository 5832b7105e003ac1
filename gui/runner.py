"""Runs the open project in the worker, and shows how far it has got."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from engine.base.progress import Progress
from engine.base.text import InputError, text
from engine.project import Project
from engine.project.extras import WhatIf
from gui.document import Document
from gui.worker import Worker

if TYPE_CHECKING:
    from engine.study.result import Result


def _study() -> Any:
    """Imported in the worker: numba takes a second to load."""
    return import_module("engine.study")


class Runner(QObject):
    search_started = Signal()
    search_dropped = Signal()  # cancelled or failed

    def __init__(self, document: Document, parent: QObject, on_error: Callable[[Exception], None]) -> None:
        super().__init__(parent)
        self.document, self.on_error = document, on_error
        self.worker = Worker(self, self._failed)
        document.changed.connect(self._follow_options)
        self._warmer = Worker(self, lambda error: None)  # a real run meets the same error, and reports it

    def warm_up(self) -> None:
        """Load and compile the simulator while the user is still typing."""
        if project := self.document.value:
            self._warmer.start(lambda progress: _study().prepare(project, progress), lambda _: None)

    def run(self, project: Project) -> None:
        self.search_started.emit()
        self.worker.start(lambda progress: _study().run_study(project, progress), self._found)

    def take(self, changes: dict[str, Any]) -> None:
        """Change some inputs, as one step to undo, and run."""
        self.document.update(changes)
        if self.document.value:
            self.run(self.document.value)

    def reopen(self) -> None:
        """Bring back the quote that the open project was saved with."""
        self.cancel()
        if self.document.value and self.document.quote:
            project = self.document.value.but(result=self.document.quote)
            self.worker.start(lambda progress: _study().reopen(project, progress), self._found)

    def what_if(self, asked: WhatIf) -> None:
        document = self.document
        if document.result is None or document.stale:
            raise InputError(text("The inputs have changed. Run the project first."))
        others = [each for each in document.get("what_ifs") if each["variable"] != asked.variable]
        document.set("what_ifs", [*others, asked.dump()])
        self._extend(lambda result, progress: _study().with_what_if(result, asked, progress))

    def _follow_options(self) -> bool:
        """Pinning or removing an option, or undoing that, does not make the result stale."""
        project, result = self.document.value, self.document.result
        if not (project and result) or project.options == result.project.options or self.document.stale:
            return False
        self._extend(lambda result, progress: result)
        return True

    def _extend(self, add: Callable[[Result, Progress], Result]) -> None:
        project, result = self.document.value, self.document.result
        assert result is not None
        self.worker.start(lambda progress: add(_study().with_options(result, project, progress), progress), self._found)

    def cancel(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
            self.search_dropped.emit()

    def _found(self, result: Result | None) -> None:
        """The result shows at once, and its bound when that is ready."""
        if result is None:
            return
        self.document.set_result(result)
        if not self._follow_options() and not result.bound_sought:

            def bound(progress: Progress) -> Result:
                return _study().with_bound(result, progress)

            self.worker.start(bound, self.document.set_result)

    def _failed(self, error: Exception) -> None:
        self.search_dropped.emit()
        self.on_error(error)
