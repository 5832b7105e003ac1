"""Doing to the window what a person would."""

from functools import cache

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QLabel

from engine.store.projects import save_project
from engine.study import run_study, with_bound
from gui.selftest import settle
from tests.sites import office, project, sunshine


def click(parent, words):
    found = [each for each in parent.findChildren(QAbstractButton) if each.text() == words and each.isVisibleTo(parent)]
    QTest.mouseClick(found[0], Qt.MouseButton.LeftButton)


def type_into(line, words):
    line.setFocus()
    line.selectAll()
    QTest.keyClick(line, Qt.Key.Key_Delete)
    QTest.keyClicks(line, words)


def fill(window, key, words):
    type_into(window.inputs.fields[key].editor.line, words)


def pick(choice, value):
    choice.select(value)
    assert choice.currentIndex() >= 0
    choice.activated.emit(choice.currentIndex())


def run(window):
    QTest.mouseClick(window.commands.run_button, Qt.MouseButton.LeftButton)
    settle(window)
    return window.document.result


def page(window, title):
    tabs = window.results.view.tabs
    tabs.setCurrentIndex([tabs.tabText(index) for index in range(tabs.count())].index(title))
    return tabs.currentWidget().content


def words_in(widget):
    return " ".join(each.text() for each in widget.findChildren(QLabel) if each.isVisibleTo(widget))


def open_small(window, folder, **sections):
    """A project that runs in a moment."""
    sections = {"name": "Office", "pv": {"kwp": 200}, "finance": {"years": 8}, **sections}
    save_project(project(office(), sunshine(), **sections), folder / "small.sunquote")
    open_project(window, folder / "small.sunquote")


@cache
def _battery_quote():
    inputs = project(
        office(), sunshine(), format=2, pv={"kwp": 200}, battery={"kwh": 150, "kw": 50}, finance={"years": 8}
    )
    return inputs.but(result=with_bound(run_study(inputs)).to_save())


def open_quoted(window, folder, **words):
    """A saved quote with a battery, which is searched for only once."""
    save_project(_battery_quote().changed(**words), folder / "quoted.sunquote")
    open_project(window, folder / "quoted.sunquote")
    settle(window)
    return window.document.result


def open_project(window, source):
    window.files.open(source)
    settle(window)


def when_open(monkeypatch, dialog_type, act):
    """The next such dialog is shown, acted on and accepted, in place of waiting for a person."""

    def use(dialog):
        dialog.show()
        settle(dialog)
        act(dialog)
        settle(dialog)
        assert dialog.ok.isEnabled(), words_in(dialog)
        dialog.ok.click()
        return dialog.result()

    monkeypatch.setattr(dialog_type, "exec", use)


def drop_files(window, paths):
    files = QMimeData()
    files.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    at = QPointF(), Qt.DropAction.CopyAction, files, Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(*at))
