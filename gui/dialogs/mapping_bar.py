"""Choosing, keeping and passing on the way that a file is read."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from PySide6.QtWidgets import QLineEdit, QWidget

from engine.base.files import Unreadable
from engine.base.schema import read_model
from engine.project.reading import Mapping
from engine.readers.mappings import save_mapping, saved_mappings
from gui.dialogs.prompts import ask_for_files, reporting_errors, share_as_file
from gui.draft import Draft
from gui.language import tr
from gui.widgets.basic import Choice, button, column, message, row, tell


class MappingBar(QWidget):
    def __init__(self, draft: Draft[Any], as_read: Callable[[str], Mapping | None]) -> None:
        super().__init__()
        self._draft, self._as_read = draft, as_read
        self.choice = Choice().on_pick(lambda name: draft.update({"mapping": name, "channels": []}))
        self.name, self._said = QLineEdit(), message("muted")
        self.name.setPlaceholderText(tr("A name for this mapping"))
        self.name.setMaxLength(80)
        self._keep, self._send = button(tr("Keep it"), self._save), button(tr("Send…"), self._share)
        choosing = row(self.choice, button(tr("Add a colleague's…"), self._add))
        choosing.setStretch(0, 1)
        self.setLayout(column(row(self.name, self._keep, self._send), self._said, choosing))
        self._list()

    def allow_keeping(self, has_read: bool) -> None:
        self._keep.setEnabled(has_read)
        self._send.setEnabled(has_read)

    def _list(self) -> None:
        names = []
        with suppress(Unreadable):  # reading the meter file says so
            names = list(saved_mappings())
        self.choice.offer({None: tr("Recognise the file")} | {name: name for name in names})
        self.choice.select(self._draft.get("mapping"))

    def _save(self) -> None:
        with reporting_errors(self):
            if mapping := self._as_read(self.name.text()):
                save_mapping(mapping)
                self._list()
                kept = tr("Kept. A file with these headings will be read this way.")
                tell(
                    self._said,
                    kept if mapping.headings else tr("Kept. This file has no headings, so choose it by name."),
                )

    def _share(self) -> None:
        name = self.name.text().strip() or tr("Mapping")
        share_as_file(self, self._as_read(name), name, tr("Mapping"))

    def _add(self) -> None:
        for path in ask_for_files(self, tr("Add a colleague's file"), tr("Mapping"), "*.json"):
            with reporting_errors(self):
                mapping = read_model(Mapping, path)
                mapping = mapping.but(name=mapping.name or path.stem)
                save_mapping(mapping)
                self._draft.update({"mapping": mapping.name, "channels": []})
                self._list()
