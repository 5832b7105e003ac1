"""The open project: its inputs, their history, its file and its last result."""

from __future__ import annotations

import time
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine.base.schema import validated, with_values
from engine.base.text import InputError
from engine.project import Project
from engine.project.digest import digest_of
from engine.project.proposal import Proposal
from engine.project.sale import Sale
from engine.store.projects import save_project
from engine.store.revisions import is_as_sent, latest_inputs
from gui.draft import Draft

if TYPE_CHECKING:
    from engine.project.saved import SavedQuote
    from engine.study.result import Result

TYPING_SECONDS = 1.5  # edits to one field this close together are one step to undo


class _Edit(QUndoCommand):
    def __init__(self, document: Document, data: dict[str, Any], keys: tuple[str, ...]) -> None:
        super().__init__()
        self.document, self.before, self.after, self.keys = document, document.data, data, keys
        self.made = time.monotonic()

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if (
            not isinstance(other, _Edit)
            or not self.keys
            or other.keys != self.keys
            or other.made - self.made > TYPING_SECONDS
        ):
            return False
        self.after, self.made = other.after, other.made
        return True

    def redo(self) -> None:
        self.document.restore(self.after)

    def undo(self) -> None:
        self.document.restore(self.before)


def as_data(project: Project) -> dict[str, Any]:
    return project.model_dump(mode="json", by_alias=True, exclude={"result", "sale"})


def _gist(quote: SavedQuote | None) -> object:
    return quote and (quote.inputs_digest, quote.design, quote.sweeps)


class Document(Draft[Project]):
    opened = Signal()  # another project has taken its place
    result_changed = Signal()
    state_changed = Signal()  # its file, or whether it has unsaved work

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(Project, as_data(project), parent)
        self.as_opened = self.data
        self.set_aside: dict[str, Any] | None = None  # the battery, while it is unticked
        self.history = QUndoStack(self)
        self.history.cleanChanged.connect(self.state_changed)
        self.path: Path | None = None
        self.result: Result | None = None
        self.quote: SavedQuote | None = None  # the result, as it is saved
        self.sale = Sale()  # a record, which undo leaves alone
        self.last_sent: Project | None = None  # the inputs of its latest revision
        self._digested: Project | None = None
        self._digest: str | None = None
        self._quote_in_file: SavedQuote | None = None
        self._unsaved = False

    def open(
        self,
        data: dict[str, Any],
        path: Path | None,
        quote: SavedQuote | None,
        unsaved: bool = False,
        sale: Sale | None = None,
    ) -> None:
        self.history.clear()
        self.sale = sale or Sale()
        self.last_sent = latest_inputs(self.sale)
        self.path, self.result, self.quote, self._unsaved = path, None, quote, unsaved
        self.as_opened, self.set_aside, self._quote_in_file = data, None, quote
        self._validate(data)
        self.overlook()
        self.changed.emit()
        self.result_changed.emit()
        self.state_changed.emit()
        self.opened.emit()

    def set_result(self, result: Result) -> None:
        self.result, self.quote = result, result.to_save()
        self.result_changed.emit()
        self.state_changed.emit()

    def set_sale(self, sale: Sale) -> None:
        self.sale, self.last_sent = sale, latest_inputs(sale)
        self.state_changed.emit()

    def take_up(self, project: Project) -> None:
        """Other inputs for the same sale, with their result, as one step to undo."""
        self.result, self.quote = None, project.result
        self.step(as_data(project))
        self.result_changed.emit()

    @property
    def is_as_sent(self) -> bool:
        return self.value is not None and is_as_sent(self.value.but(result=self.quote), self.last_sent)

    @property
    def stale(self) -> bool:
        """The result is not for the inputs as they now stand."""
        return self.quote is not None and self.digest != self.quote.inputs_digest

    @property
    def digest(self) -> str | None:
        """Kept until the inputs change, since a year of readings makes it slow."""
        if self._digested is not self.value:
            self._digested, self._digest = self.value, digest_of(self.value) if self.value else None
        return self._digest

    @property
    def unsaved(self) -> bool:
        has_new_quote = self.path is not None and _gist(self.quote) != _gist(self._quote_in_file)
        return self._unsaved or has_new_quote or not self.history.isClean()

    @property
    def name(self) -> str:
        """For a file or a title."""
        whose = self.get("proposal.customer") or self.get("name") or ""
        return f"{self.get('proposal.quote_number') or ''} {whose}".strip()

    @property
    def day(self) -> date:
        """The quote's date, though other inputs may be unfinished."""
        with suppress(InputError):
            return validated(Proposal, {"issued": self.get("proposal.issued")}).issued or date.today()
        return date.today()

    @property
    def number_as_opened(self) -> str:
        return str((self.as_opened.get("proposal") or {}).get("quote_number", ""))

    def as_saved(self) -> Project:
        assert self.value is not None, "only valid inputs are saved"
        return self.value.but(result=None if self.stale else self.quote, sale=self.sale)

    def save(self, path: Path) -> None:
        save_project(self.as_saved(), path)
        self.path, self._quote_in_file, self._unsaved = path, self.quote, False
        self.history.setClean()
        self.state_changed.emit()

    def step(self, changes: dict[str, Any]) -> None:
        """A change that is one step to undo, however soon the next follows."""
        if (data := with_values(self.data, changes)) != self.data:
            self._commit(data, ())

    def _commit(self, data: dict[str, Any], keys: tuple[str, ...]) -> None:
        self.history.push(_Edit(self, data, keys))
