"""New, open, save and recover, without ever losing work unasked."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from engine.base.folders import STAND_INS, in_program_folder
from engine.base.schema import with_values
from engine.base.text import InputError, joined, text
from engine.new_quotes.blank import Customer, new_quote
from engine.new_quotes.copy import copy_for_a_new_customer
from engine.project import Project
from engine.project.proposal import Proposal
from engine.project.sale import Outcome, Sale
from engine.project.saved import SavedQuote
from engine.report.sales.quote_list import listed, with_sale
from engine.store.projects import EXAMPLE_PREFIX, SUFFIX, NamesOtherFolders, load_project, recovered
from engine.store.quote_list import QuoteList, new_quote_file
from engine.store.revisions import record_outcome, sale_in, would_lose_revisions
from engine.tariffs.model import Tariff
from gui.autosave import Autosave, Leftover
from gui.dialogs.prompts import ask, ask_for_files, ask_where_to_save, reporting_errors, show_error
from gui.document import as_data
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.runner import Runner
from gui.worker import Worker


def _written_at(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except (OSError, ValueError):
        return None


class ProjectFiles(QObject):
    refused = Signal(object)  # an input must be mended first

    def __init__(self, window: QWidget, runner: Runner, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._runner, self._preferences, self.document = window, runner, preferences, runner.document
        self.autosave = Autosave(self.document)
        self._reader = Worker(self, lambda error: show_error(window, error))
        self._as_last_seen: dict[Path, int | None] = {}  # when the open project's file was written
        preferences.noticed.connect(self._show_notices)

    def begin(self, project: str | None) -> None:
        """What happens once the window is up."""
        self._show_notices()
        is_recovered = any(
            self._offer_back(leftover) for leftover in self.autosave.leftovers(self._preferences.notices)
        )
        self._show_notices()
        if project and not is_recovered:
            self.open(project)

    def new(self, customer: Customer, tariff: Tariff | None = None) -> bool:
        with reporting_errors(self._window):
            return self.start(new_quote(self._preferences.settings, customer, self._preferences.language, tariff), None)
        return False

    def start(
        self,
        data: dict[str, Any],
        quote: SavedQuote | None,
        then: Callable[[], None] = lambda: None,
        unsaved: bool = False,
    ) -> bool:
        """As a new quote, with the next number. `then` follows once its result is shown."""
        if not self.may_discard():
            return False
        numbered = {
            "proposal.quote_number": self._preferences.next_number(),
            "proposal.issued": None,
            "proposal.revision": 1,
        }
        self.document.open(with_values(data, numbered), None, quote, unsaved)
        self._runner.reopen(then)
        return True

    def copy(self, path: Path) -> None:
        """For a new customer."""

        def begin(project: Project) -> None:
            with reporting_errors(self._window):
                data, notice = copy_for_a_new_customer(project, self._preferences.settings, self._preferences.language)
                if self.start(data, None) and notice:
                    show_error(self._window, InputError(notice))

        self._read(path, begin)

    def pick(self) -> None:
        for path in ask_for_files(self._window, tr("Open a project"), tr("SunQuote projects"), f"*{SUFFIX} *.json"):
            self.open(path)

    def open(self, source: str | Path) -> None:
        """In the worker, as a project may name large meter files."""
        path = None if str(source).startswith(EXAMPLE_PREFIX) else Path(source)
        written = _written_at(path) if path else None

        def show(project: Project) -> None:
            if self.may_discard():
                data = as_data(project if path else self._preferences.localised(project))
                self.document.open(data, path, project.result, sale=project.sale)
                self._runner.reopen()
                if path:
                    self._as_last_seen = {path: written}
                    self._list(project, path)

        self._read(source, show)

    def _read(self, source: str | Path, then: Callable[[Project], None], may_read: Sequence[Path] = ()) -> None:
        """A project may have come from anyone, so it reads outside its folder only what the user allows."""

        def failed(error: Exception) -> None:
            if not isinstance(error, NamesOtherFolders):
                show_error(self._window, error)
            elif ask(self._window, shown(error.message), [tr("Read them"), tr("Cancel")], default=1) == 0:
                self._read(source, then, error.files)

        is_ours = str(source).startswith(EXAMPLE_PREFIX)
        self._reader.start(lambda _: load_project(source, None if is_ours else may_read), then, failed)

    def keep(self, sale: Sale, details: Proposal) -> bool:
        """Save the quote with a revision that was just issued. One that has no file yet goes into the user's folder."""
        document, before = self.document, self.document.sale
        if sale == before and document.path:
            return True
        given = {f"proposal.{key}": details.dump()[key] for key in ("issued", "revision")}
        earlier = {key: document.get(key) for key in given}
        document.step(given)
        document.set_sale(sale)
        if self.save(unasked=True):
            return True
        document.step(earlier)
        document.set_sale(before)
        return False

    def mark(self, path: Path | None, outcome: Outcome | None, accepted: int | None = None) -> None:
        """How a sale ended. None is the open quote. Only that is written to the file, and no unsaved edits."""
        document = self.document
        is_open = path is None or (document.path is not None and document.path.resolve() == path)
        path = document.path if is_open else path
        with reporting_errors(self._window):
            if path is None or path.suffix != SUFFIX:
                raise InputError(text("Open this quote and save it first."))
            was_seen = not self._changed_elsewhere(path)
            sale = record_outcome(path, outcome, accepted)
            if is_open and sale.revisions == document.sale.revisions:
                document.set_sale(sale)
                self._as_last_seen |= {path: _written_at(path)} if was_seen else {}
            name = str(path.resolve())
            self._preferences.change_list(
                lambda quotes: quotes.but(
                    quotes=[with_sale(each, sale) if each.path == name else each for each in quotes.quotes]
                )
            )

    def save(self, as_new: bool = False, unasked: bool = False) -> bool:
        """A script's .json project is never overwritten unasked, since saving embeds its data files."""
        document = self.document
        if document.value is None:
            self.refused.emit(document.problems[0])
            return False
        self._runner.pricer.finish()
        path = document.path if document.path and document.path.suffix == SUFFIX and not as_new else None
        if path and in_program_folder(path):
            path = None
        if path and self._changed_elsewhere(path) and would_lose_revisions(path, document.sale):
            question = tr(
                "A revision of {file} was issued elsewhere since you opened it. Open it again, to go on from there.",
                file=path.name,
            )
            if ask(self._window, question, [tr("OK")] if unasked else [tr("Save as…"), tr("Cancel")]) or unasked:
                return False
            path = None
        elif path is None and unasked:
            path = self._file_of_its_own()
        elif path and self._changed_elsewhere(path):
            question = tr("{file} was changed elsewhere since you opened it.", file=path.name)
            answer = ask(self._window, question, [tr("Save as…"), tr("Replace"), tr("Cancel")])
            if answer == 2:
                return False
            path = path if answer == 1 else None
        path = path or ask_where_to_save(self._window, tr("Save"), document.name, tr("SunQuote projects"), SUFFIX)
        if path:
            with reporting_errors(self._window):
                document.save(path)
                self._as_last_seen = {path: _written_at(path)}
                self._list(document.as_saved(), path)
                self._preferences.note_number(document.value.proposal.quote_number, document.number_as_opened)
                return True
        return False

    def may_discard(self) -> bool:
        if not self.document.unsaved:
            return True
        answer = ask(
            self._window, tr("Save the changes to this project first?"), [tr("Save"), tr("Don't save"), tr("Cancel")]
        )
        return self.save() if answer == 0 else answer == 1

    def _file_of_its_own(self) -> Path | None:
        with suppress(OSError):
            if not STAND_INS:
                path = new_quote_file(self.document.name, SUFFIX)
                path.parent.mkdir(parents=True, exist_ok=True)
                return path
        return None

    def _list(self, project: Project, path: Path) -> None:
        def with_it(quotes: QuoteList) -> QuoteList:
            for revision in project.sale.revisions:
                quotes = quotes.with_number(revision.number, project.sale.mark)
            return quotes.with_entry(entry.path, entry).with_number(project.proposal.quote_number)

        with suppress(OSError):
            entry = listed(project, path)
            self._preferences.change_list(with_it)

    def _changed_elsewhere(self, path: Path) -> bool:
        written = _written_at(path)
        return written is not None and written != self._as_last_seen.get(path, written)

    def _show_notices(self) -> None:
        notices, self._preferences.notices = self._preferences.notices, []
        if notices:
            show_error(self._window, InputError(joined(notices, "\n\n")))

    def _offer_back(self, leftover: Leftover) -> bool:
        name = leftover.data.get("name") or tr("New project")
        question = tr("SunQuote closed before the changes to '{name}' were saved. Bring them back?", name=name)
        answer = ask(self._window, question, [tr("Bring them back"), tr("Discard them"), tr("Ask me next time")])
        if answer == 0:
            data, quote = recovered(leftover.data, leftover.result)
            sale = sale_in(leftover.path) if leftover.path else None  # which was saved as it was issued
            self.document.open(data, leftover.path, quote, unsaved=True, sale=sale)
            self.document.insist()
            self._runner.reopen()
        if answer == 1 or (answer == 0 and self.autosave.write()):
            with suppress(OSError):
                leftover.file.unlink()
        return answer == 0
