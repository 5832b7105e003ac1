"""Gives the user copies of the blank load and solar files, so that the program's own are never filled in."""

import os

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QWidget

from engine.base.files import write_atomically
from engine.base.folders import TEMPLATES
from gui.dialogs.prompts import ask_for_folder, reporting_errors
from gui.language import tr


def copy_blank_files(parent: QWidget) -> None:
    """A file that is already there may have been filled in, so the new copy takes another name."""
    folder = ask_for_folder(parent, tr("Choose a folder for the blank files"))
    if folder is None:
        return
    with reporting_errors(parent):
        for blank in sorted(TEMPLATES.glob("*.csv")):
            copy, number = folder / blank.name, 1
            while os.path.lexists(copy):
                number += 1
                copy = folder / f"{blank.stem}-{number}{blank.suffix}"
            write_atomically(copy, blank.read_bytes())
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(folder)))
