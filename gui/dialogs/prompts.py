"""Questions and messages, and the one route that errors take."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QDir, QObject, QStandardPaths, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeyEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit, QMessageBox, QPushButton, QWidget

from engine.base.files import write_json
from engine.base.folders import in_program_folder, log_path
from engine.base.schema import Model
from engine.base.text import InputError, text
from gui.draft import Draft
from gui.language import shown, tr
from gui.widgets.basic import Part, button, column, label, row
from gui.widgets.keyboard_table import ENTER, KeyboardTable
from gui.worker import Worker

_documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
_folder = _documents if _documents and QDir(_documents).exists() else QDir.homePath()  # where file dialogs start


def ask(
    parent: QWidget | None,
    question: str,
    answers: Sequence[str],
    icon: QMessageBox.Icon = QMessageBox.Icon.Question,
    default: int = 0,
) -> int:
    """The index of the answer. Escape gives the last."""
    box = QMessageBox(icon, "SunQuote", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[default])
    box.setEscapeButton(buttons[-1])
    box.exec()
    box.deleteLater()
    return next((index for index, each in enumerate(buttons) if each is box.clickedButton()), len(answers) - 1)


def ask_for_password(parent: QWidget, question: str) -> str | None:
    dialog, line = Dialog(parent, "SunQuote"), QLineEdit()
    line.setEchoMode(QLineEdit.EchoMode.Password)
    line.setAccessibleName(question)
    dialog.ok.setDefault(True)
    dialog.lay_out(label(question), line, size=(420, 0))
    return line.text() if dialog.run() else None


def show_error(parent: QWidget | None, error: BaseException) -> None:
    if isinstance(error, InputError):
        words = shown(error.message)
    else:
        logging.getLogger("sunquote").error("Unexpected error", exc_info=error)
        words = tr(
            "Something went wrong inside SunQuote. Your project is still open and unchanged.\n\n"
            "If it happens again, send this file to whoever supplied the program:\n{path}",
            path=str(log_path()),
        )
    ask(parent, words, [tr("OK")], QMessageBox.Icon.Warning)


@contextmanager
def reporting_errors(parent: QWidget | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        show_error(parent, error)


def _start_next_in(folder: Path) -> None:
    global _folder
    if not in_program_folder(folder):
        _folder = str(folder)


def _remember(name: str) -> Path:
    _start_next_in(Path(name).parent)
    return Path(name)


def refuse_program_folder(path: Path) -> None:
    if in_program_folder(path):
        raise InputError(
            text(
                "{file} is in SunQuote's own folder, which an upgrade replaces. Use another folder, such as Documents.",
                file=str(path),
            )
        )


def _may_save_at(parent: QWidget, path: Path) -> bool:
    with reporting_errors(parent):
        refuse_program_folder(path)
        return True
    return False


def ask_for_folder(parent: QWidget, title: str) -> Path | None:
    """To save into."""
    chosen = QFileDialog.getExistingDirectory(parent, title, _folder)
    if not chosen or not _may_save_at(parent, Path(chosen)):
        return None
    _start_next_in(Path(chosen))
    return Path(chosen)


def ask_for_files(parent: QWidget, title: str, kind: str, patterns: str, many: bool = False) -> list[Path]:
    filters = f"{kind} ({patterns});;{tr('All files')} (*)"
    if many:
        names, _ = QFileDialog.getOpenFileNames(parent, title, _folder, filters)
    else:
        names = [QFileDialog.getOpenFileName(parent, title, _folder, filters)[0]]
    return [_remember(name) for name in names if name]


def ask_where_to_save(parent: QWidget, title: str, name: str, kind: str, suffix: str) -> Path | None:
    stem = re.sub(r'[\\/:*?"<>|\x00-\x1f\u200b]+', " ", name).strip(" .")[:80] or "SunQuote"
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(Path(_folder) / (stem + suffix)), f"{kind} (*{suffix})")
    if not chosen:
        return None
    path = _remember(chosen if chosen.lower().endswith(suffix) else chosen + suffix)
    if not _may_save_at(parent, path):
        return None
    unconfirmed = path != Path(chosen) and path.exists()
    if unconfirmed and ask(
        parent, tr("{file} already exists. Replace it?", file=path.name), [tr("Replace"), tr("Cancel")]
    ):
        return None
    return path


def offer_to_open(parent: QWidget, path: Path) -> None:
    ready = tr("{file} is ready.", file=path.name)
    if ask(parent, ready, [tr("Open it"), tr("Close")], QMessageBox.Icon.Information) == 0:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


class Dialog(QDialog):
    """Content above an accept button and Cancel. Qt's own buttons have no Thai.

    Esc, Cancel and the close box ask first if a `Draft` that has the dialog, or one of its widgets, as parent was edited.
    """

    def __init__(self, parent: QWidget, title: str, accept: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.ok = button(accept or tr("OK"), self._accept_as_typed, "primary")
        self.cancel = button(tr("Cancel"), self.reject)

    def lay_out(
        self, *parts: Part, extra: Sequence[Part] = (), size: tuple[int, int] = (560, 0), can_cancel: bool = True
    ) -> None:
        buttons = [self.ok, self.cancel] if can_cancel else [self.ok]
        self.setLayout(column(*parts, row(*extra, None, *buttons), margin=12))
        room = self.screen().availableSize()
        self.resize(min(size[0], room.width() - 20), min(size[1] or self.sizeHint().height(), room.height() - 50))

    def run(self) -> bool:
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted

    def finish_cells(self) -> bool:
        """Takes what is being typed in a table. True if there was something."""
        return any(table.finish_cell() for table in self.findChildren(KeyboardTable))

    def has_edits(self) -> bool:
        """True if closing would lose something. A dialog adds to it what it holds outside a draft."""
        return any(draft.is_edited for draft in self.findChildren(Draft) if _dialog_of(draft) is self)

    def reject(self) -> None:
        question, answers = tr("Close without saving your changes?"), [tr("Don't save"), tr("Keep editing")]
        if not (self.finish_cells() or self.has_edits()) or ask(self, question, answers, default=1) == 0:
            super().reject()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter presses the button that has the focus, before any default one."""
        if event.key() in ENTER and isinstance(focused := self.focusWidget(), QPushButton):
            focused.click()
        else:
            super().keyPressEvent(event)

    def _accept_as_typed(self) -> None:
        self.finish_cells()
        if self.ok.isEnabled():
            self.accept()

    def done(self, outcome: int) -> None:
        for worker in self.findChildren(Worker):
            worker.cancel()
        super().done(outcome)


def _dialog_of(part: QObject) -> QObject | None:
    """The nearest, since a dialog's children include the dialogs that it has opened."""
    owner = part.parent()
    while owner is not None and not isinstance(owner, QDialog):
        owner = owner.parent()
    return owner


def share_as_file(parent: QWidget, value: Model | None, name: str, kind: str = "") -> None:
    if value and (
        path := ask_where_to_save(
            parent, tr("Save as a file for a colleague"), name, kind or tr("Tariff files"), ".json"
        )
    ):
        with reporting_errors(parent):
            write_json(path, value.dump())
