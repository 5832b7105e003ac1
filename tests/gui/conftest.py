from types import SimpleNamespace

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QFileDialog, QMessageBox

from gui.app import application
from gui.language import set_language


@pytest.fixture
def person(qapp, monkeypatch):
    """Answers the message boxes and file dialogs. `told` collects what the boxes said."""
    application()
    set_language("en")
    someone = SimpleNamespace(told=[], answers=[], path=None)

    def read_and_answer(box):
        someone.told.append(box.text())
        wanted = someone.answers.pop(0) if someone.answers else None
        buttons = {each.text(): each for each in box.buttons()}
        (buttons[wanted] if wanted else buttons.get("Don't save", box.buttons()[-1])).click()

    monkeypatch.setattr(QLocale, "system", QLocale.c)
    monkeypatch.setattr(QMessageBox, "exec", read_and_answer)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(someone.path), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(someone.path), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: ([str(someone.path)], ""))
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(someone.path))
    yield someone
    set_language("en")


@pytest.fixture
def window(person):
    from gui.window import MainWindow

    opened = MainWindow()
    opened.results.before_a_run.widget().hide()  # its plots are slow, and one test shows them
    opened.show_project()
    opened.show()
    yield opened
    person.answers.clear()
    opened.document.history.setClean()
    opened.close()
    opened.deleteLater()
