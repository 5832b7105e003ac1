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
from engine.base.folders import recovery_folder
from engine.base.schema import validated
from engine.base.text import InputError, text
from engine.project.formats import FORMAT
from engine.store.damaged import set_aside
from engine.tariffs.model import Tariff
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
        self._file = recovery_folder() / f"{uuid.uuid4().hex}.json"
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

    def leftovers(self, notices: list[str]) -> Iterator[Leftover]:
        """From windows that died, the newest first. Damaged ones are set aside, and told of in `notices`."""
        try:
            files = sorted(self._file.parent.glob("*.json"), key=lambda each: -each.lstat().st_mtime)
        except OSError:
            return
        for file in files:
            lock = _lock(file)
            if file == self._file or (not lock.tryLock(0) and lock.error() == QLockFile.LockError.LockFailedError):
                continue
            try:
                if leftover := self._read(file):
                    yield leftover
            except (InputError, KeyError, TypeError):
                notices.append(set_aside(file, text("A file of unsaved changes is damaged.")))
            finally:
                lock.unlock()

    def _read(self, file: Path) -> Leftover | None:
        """Half-typed values are fine, but the forms need the sections. A newer version's is left for that version."""
        kept = read_json(file)
        data = kept["project"]
        if data["format"] > FORMAT:
            return None
        validated(Tariff, data["tariff"])
        validated(Tariff, data.get("switch_tariff") or data["tariff"])
        for key, usual in self._document.data.items():
            given = data[key] if key == "site" else data.get(key)
            if given is not None and isinstance(usual, dict | list) and not isinstance(given, type(usual)):
                raise TypeError(key)
        return Leftover(file, Path(kept["path"]) if kept["path"] else None, data, kept["result"])
