"""The user's settings, as the window holds them."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QLocale, QObject, Signal

from engine.base.text import InputError
from engine.project import Project
from engine.project.proposal import Language
from engine.store.damaged import set_aside_damaged
from engine.store.merging import with_changes
from engine.store.quote_list import QuoteList, load_quote_list, save_quote_list
from engine.store.quote_numbers import has_a_count, number_after
from engine.store.settings import Settings, load_settings, save_settings, settings_path


class Preferences(QObject):
    changed = Signal()
    quotes_changed = Signal()
    noticed = Signal()  # there may be something in `notices`

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.notices = set_aside_damaged()  # to be shown once the window is up
        self.settings = self._stored = Settings()
        self._spare_number = ""  # taken by this window, and not yet saved or printed
        self.refresh()

    @property
    def language(self) -> Language:
        return self.settings.language or ("th" if QLocale.system().language() == QLocale.Language.Thai else "en")

    def localised(self, example: Project) -> Project:
        return example.but(proposal=example.proposal.but(language=self.settings.proposal_language or self.language))

    def refresh(self) -> None:
        """Take in what other windows have saved. Changes that could not be saved here are kept."""
        with suppress(InputError, OSError):
            stored = load_settings() if settings_path().exists() else self._stored
            if stored != self._stored:
                self.settings, self._stored = with_changes(self._stored, self.settings, stored), stored
                self.changed.emit()

    def save(self, settings: Settings, before: Settings | None = None) -> None:
        """Only what differs from `before`, which by default is the settings as this window has them."""
        before = before or self.settings
        self.notices += set_aside_damaged()
        self.refresh()
        self.settings = with_changes(before, settings, self.settings)
        self.changed.emit()
        try:
            save_settings(self.settings)
            self._stored = self.settings
        finally:
            self.noticed.emit()

    def remember(self, **values: object) -> None:
        """What is not worth interrupting the work for, if it cannot be saved."""
        self.refresh()
        if (settings := self.settings.but(**values)) != self.settings:
            with suppress(InputError):
                self.save(settings)

    def next_number(self) -> str:
        """It is recorded at once, so that two windows never give the same."""
        self.refresh()
        used = self.quote_list().used_numbers
        if self._spare_number != self.settings.last_quote_number or self._spare_number in {"", *used}:
            self._spare_number = number_after(self.settings.last_quote_number, used)
            self.remember(last_quote_number=self._spare_number)
        return self._spare_number

    def note_number(self, used: str, as_opened: str) -> None:
        """Later quotes follow the pattern of a number that the user typed."""
        if used == self._spare_number:
            self._spare_number = ""
        elif used != as_opened and has_a_count(used):
            self.refresh()
            handed_out = self.settings.last_quote_number
            self.change_list(
                lambda quotes: quotes.with_number(handed_out) if handed_out != self._spare_number else quotes
            )
            self.remember(last_quote_number=used)

    def quote_list(self) -> QuoteList:
        try:
            return load_quote_list(self.settings.recent)
        except InputError:
            return QuoteList()  # it is set aside, with a notice, when it is next written to

    def change_list(self, change: Callable[[QuoteList], QuoteList]) -> None:
        """It is read afresh, since another window may have added to it."""
        self.notices += set_aside_damaged()
        with suppress(InputError):
            save_quote_list(change(load_quote_list(self.settings.recent)))
        self.quotes_changed.emit()
        self.noticed.emit()
