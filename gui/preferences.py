"""The user's settings, as the window holds them."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, Signal

from engine.base.text import InputError
from engine.project import Project
from engine.project.proposal import Language
from engine.store.damaged import set_aside_damaged
from engine.store.merging import with_changes
from engine.store.settings import Settings, load_settings, save_settings, settings_path, with_recent


class Preferences(QObject):
    changed = Signal()
    noticed = Signal()  # there may be something in `notices`

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.notices = set_aside_damaged()  # to be shown once the window is up
        self.settings = self._stored = Settings()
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

    def remember(self, path: Path) -> None:
        self.refresh()
        with suppress(InputError):  # not worth interrupting a save or an open for
            self.save(with_recent(self.settings, path))
