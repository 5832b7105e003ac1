"""Keeps the open project's result: a search when it is asked for, and a new price as one is typed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from engine.base.progress import Progress
from engine.base.text import InputError, text
from engine.project import Project
from engine.project.changes import keeps_the_design
from engine.project.digest import digest_of
from engine.project.extras import WhatIf
from engine.project.saved import SavedQuote
from gui.document import Document
from gui.language import shown
from gui.worker import Worker

if TYPE_CHECKING:
    from engine.study.offer import Offer
    from engine.study.result import Result

TYPING_PAUSE = 0.12  # seconds


def _study() -> Any:
    """Imported in the worker: numba takes a second to load."""
    return import_module("engine.study")


class Runner(QObject):
    search_started = Signal()
    search_dropped = Signal()  # cancelled or failed
    offer_priced = Signal(object, object)  # a project and its offer, ahead of the whole result
    pricing_refused = Signal(str)

    def __init__(self, document: Document, parent: QObject, on_error: Callable[[Exception], None]) -> None:
        super().__init__(parent)
        self.document, self.on_error = document, on_error
        self.worker = Worker(self, self._failed)
        self.pricer = Worker(self, self._not_priced)
        self._searched: Result | None = None  # every new price starts from it, so that no change builds on another
        self._swapped: dict[str, SavedQuote] = {}  # by digest, so that undoing `take_up` brings its result back too
        self._is_searching = False
        document.opened.connect(self._swapped.clear)
        document.changed.connect(self._follow)
        self._warmer = Worker(self, lambda error: None)  # a real run meets the same error, and reports it

    def warm_up(self) -> None:
        """Load and compile the simulator while the user is still typing, whether or not a project is open."""
        self._warmer.start(lambda progress: import_module("engine.study.warming").warm_up(progress), lambda _: None)

    def run(self, project: Project) -> None:
        earlier = self.document.result
        self._is_searching = True
        self.pricer.cancel()
        self.search_started.emit()
        self.worker.start(lambda progress: _study().run_study(project, progress, earlier), self._found)

    def take(self, changes: dict[str, Any]) -> None:
        """Change some inputs, as one step to undo, and run."""
        self.document.update(changes)
        if self.document.value:
            self.run(self.document.value)

    def take_up(self, project: Project) -> None:
        """Other inputs that have their result already, in place of the document's."""
        self.pricer.finish()
        self._swapped |= {each.inputs_digest: each for each in (self.document.quote, project.result) if each}
        self.document.take_up(project)
        self.reopen()

    def reopen(self, then: Callable[[], None] = lambda: None) -> None:
        """Bring back the quote that the open project was saved with."""
        self._searched = None
        self.cancel()

        def show(result: Result | None) -> None:
            if result:
                self._found(result)
                then()

        if self.document.value and self.document.quote:
            project = self.document.value.but(result=self.document.quote)
            self.worker.start(lambda progress: _study().reopen(project, progress), show)

    def current_result(self) -> Result | None:
        """With the project's present words, or None if it needs a run. A re-pricing is waited for."""
        self.pricer.finish()
        project, result = self.document.value, self.document.result
        if project is None or result is None or self.document.stale or project.options != result.project.options:
            return None
        return replace(result, project=project.but(sale=self.document.sale))

    def what_if(self, asked: WhatIf) -> None:
        self.pricer.finish()
        document = self.document
        if document.result is None or document.stale:
            raise InputError(text("The inputs have changed. Run the project first."))
        others = [each for each in document.get("what_ifs") if each["variable"] != asked.variable]
        document.set("what_ifs", [*others, asked.dump()])
        self._extend(lambda result, progress: _study().with_what_if(result, asked, progress))

    def cancel(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
            self._drop_search()

    def _follow(self) -> None:
        """Bring the result up to the inputs, where that takes no search."""
        self.pricer.cancel()
        project, result = self.document.value, self.document.result
        if project is None or self._is_searching:
            return
        if self.document.stale and (earlier := self._swapped.get(self.document.digest or "")):
            self.document.result, self.document.quote = None, earlier
            self.reopen()
        elif result is None:
            return
        elif self.document.stale:
            self._reprice(project)
        elif project.options != result.project.options:
            self._extend(lambda result, progress: result)

    def _reprice(self, project: Project) -> None:
        """The key figures come first, and then all the rest."""
        searched = self._searched
        if searched is None:
            return
        if digest_of(searched.project) == self.document.digest:
            self._show(searched)
            return

        def offer(progress: Progress) -> Offer:
            progress.pause(TYPING_PAUSE)
            return _study().offer_on_other_terms(searched, project, progress)

        def then_the_rest(priced: Offer) -> None:
            self.pricer.start(lambda progress: _study().on_other_terms(searched, project, progress), self._show)
            self.offer_priced.emit(project, priced)

        if keeps_the_design(searched.project, project, searched.offer.system):
            self.pricer.start(offer, then_the_rest)

    def _extend(self, add: Callable[[Result, Progress], Result]) -> None:
        project, result = self.document.value, self.document.result
        assert result is not None
        self._is_searching = False
        self.worker.start(lambda progress: add(_study().with_options(result, project, progress), progress), self._found)

    def _found(self, result: Result) -> None:
        self._searched, self._is_searching = result, False
        self._show(result)

    def _show(self, result: Result) -> None:
        """The result shows at once, and its bound when that is ready."""
        self.document.set_result(result)
        if self.document.stale or (self.document.value and self.document.value.options != result.project.options):
            self._follow()
        if not result.bound_sought and not self.worker.busy:
            self.worker.start(lambda progress: _study().with_bound(result, progress), partial(self._bounded, result))

    def _bounded(self, before: Result, after: Result) -> None:
        if self._searched is before:
            self._searched = after
        if self.document.result is before:
            self.document.set_result(after)
        elif self.document.value and not self.pricer.busy:
            self._reprice(self.document.value)

    def _drop_search(self) -> None:
        self._is_searching = False
        self.search_dropped.emit()
        if self.document.stale:
            self._follow()

    def _failed(self, error: Exception) -> None:
        self._drop_search()
        self.on_error(error)

    def _not_priced(self, error: Exception) -> None:
        """A half-typed price must not raise a dialog."""
        if isinstance(error, InputError):
            self.pricing_refused.emit(shown(error.message))
        else:
            self.on_error(error)
