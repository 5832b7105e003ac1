"""Keeps unsaved edits in the user's folder, to offer them back after a crash."""

import logging
import uuid
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QTimer

from engine.base.files import read_json, write_json
from engine.base.folders import user_folder
from engine.base.text import InputError
from engine.project import FORMAT
from gui.document import Document

DELAY_MS = 1500


@dataclass(frozen=True)
class Leftover:
    file: Path
    path: Path | None  # of the project that was being edited
    data: dict[str, Any]  # as it stood in the forms, valid or not
    result: dict[str, Any] | None


def _lock(file: Path) -> QLockFile:
    """Held while its window lives. Qt sees when the process that held it has died."""
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


class Autosave(QObject):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._file = user_folder() / "recovery" / f"{uuid.uuid4().hex}.json"
        self._lock = _lock(self._file)
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self.write)
        document.changed.connect(self._soon)
        document.state_changed.connect(self._soon)

    def _soon(self) -> None:
        if not self._document.unsaved:
            self.discard()
        elif not self._timer.isActive():
            self._timer.start()

    def write(self) -> bool:
        document = self._document
        if not document.unsaved:
            return False
        try:
            self._file.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            quote = document.quote and document.quote.dump()
            write_json(
                self._file, {"path": document.path and str(document.path), "project": document.data, "result": quote}
            )
        except (InputError, OSError):
            logging.getLogger("sunquote").exception("Autosave failed")
            return False
        return True

    def discard(self) -> None:
        self._timer.stop()
        with suppress(OSError):
            self._file.unlink()
        self._lock.unlock()

    def leftovers(self) -> Iterator[Leftover]:
        """From windows that died, the newest first. One from a newer version is left for that version."""
        for file in sorted(self._file.parent.glob("*.json"), key=lambda each: -each.stat().st_mtime):
            lock = _lock(file)
            if file == self._file or not lock.tryLock(0):
                continue
            try:
                kept = read_json(file)
                if kept["project"]["format"] <= FORMAT:
                    yield Leftover(file, Path(kept["path"]) if kept["path"] else None, kept["project"], kept["result"])
            except (InputError, KeyError, TypeError):
                logging.getLogger("sunquote").exception("Cannot recover %s", file)
            finally:
                lock.unlock()
