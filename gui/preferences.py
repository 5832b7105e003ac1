"""The user's settings, as the window holds them."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, Signal

from engine.base.text import InputError, joined, text
from engine.project import Project
from engine.project.proposal import Language
from engine.store.settings import Settings, load_settings, save_settings, set_aside_settings, with_recent


class Preferences(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.complaint: InputError | None = None  # to be shown once the window is up
        try:
            self.settings = load_settings()
        except InputError as error:
            self.settings = Settings()
            with suppress(OSError):
                kept = text(
                    "The standard settings are in use, and yours were kept as {file}.", file=str(set_aside_settings())
                )
                self.complaint = InputError(joined([error.message, kept]))

    @property
    def language(self) -> Language:
        return self.settings.language or ("th" if QLocale.system().language() == QLocale.Language.Thai else "en")

    def localised(self, example: Project) -> Project:
        return example.but(proposal=example.proposal.but(language=self.settings.proposal_language or self.language))

    def save(self, settings: Settings) -> None:
        self.settings = settings
        self.changed.emit()
        save_settings(settings)

    def remember(self, path: Path) -> None:
        with suppress(InputError):  # not worth interrupting a save or an open for
            self.save(with_recent(load_settings(), path))  # another window may have changed them
