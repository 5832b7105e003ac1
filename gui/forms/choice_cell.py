"""A table's cell that is picked from a list, with the mouse or by typing a few letters."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QEvent, QRect, Qt, QTimer
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPolygon
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QWidget

from engine.base.text import LANGUAGES, chosen, say
from gui.language import shown
from gui.theme import MUTED
from gui.widgets.basic import Choice
from gui.widgets.keyboard_table import KeyboardTable

ARROW_WIDTH = 18


def _squeezed(words: object) -> str:
    return "".join(str(words).replace("\u200b", "").lower().split())


def _spellings(value: Any, words: str) -> list[str]:
    """What may be typed for a choice: its words in each language, and the 3 of three phases."""
    if value is None:
        return []
    spellings = [_squeezed(say(words, language)) for language in LANGUAGES]
    return [*spellings, str(value)] if isinstance(value, int) else spellings


@dataclass(frozen=True)
class Options:
    listed: Callable[[], Mapping[Any, str]]  # asked each time, as it may follow other cells
    blank: str | None = None  # the words for choosing nothing, where that is allowed
    takes_others: bool = False

    def value_of(self, words: str) -> Any:
        """'48v' is the listed '48 V'. What is not listed is kept as typed."""
        listed = self.listed()
        if words in listed:
            return words
        alike = (value for value, title in listed.items() if _squeezed(title) == _squeezed(words))
        return next(alike, chosen(words.strip(), listed))


class _Picker(Choice):
    """Typing picks the first choice that starts with the letters, or else has them, in either language."""

    def __init__(self, choices: Mapping[Any, str]) -> None:
        super().__init__(choices)
        self._spellings = [_spellings(value, words) for value, words in choices.items()]
        self._letters = ""
        self.first_index = 0

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Backspace:
            self._letters = self._letters[:-1]
        elif event.text().isprintable() and (event.text().strip() or (event.text() and self._letters)):
            self._letters += _squeezed(event.text())
        else:
            super().keyPressEvent(event)
            return
        self.setCurrentIndex(self._best_match())

    def _best_match(self) -> int:
        for fits in (str.__eq__, str.startswith, str.__contains__):
            for index, spellings in enumerate(self._spellings):
                if self._letters and any(fits(each, self._letters) for each in spellings):
                    return index
        return self.first_index


class ChoiceCell(QStyledItemDelegate):
    def __init__(self, grid: KeyboardTable, options: Options) -> None:
        super().__init__(grid)
        self._grid, self._options = grid, options

    def createEditor(self, parent: QWidget, _option: Any, _index: Any) -> QWidget:
        choices = dict(self._options.listed())
        if self._options.takes_others:
            editor = Choice(choices)
            editor.setEditable(True)
            editor.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        else:
            editor = _Picker(choices if self._options.blank is None else {None: self._options.blank, **choices})
        editor.setParent(parent)
        editor.activated.connect(lambda: self._grid.finish_cell())
        return editor

    def takes_key(self, event: QKeyEvent) -> bool:
        """Space turns a Yes or No over. Otherwise it opens the list, as Alt+Down does."""
        index, choices = self._grid.currentIndex(), self._options.listed()
        if self._grid.indexWidget(index):
            return False
        is_space = event.key() == Qt.Key.Key_Space and not event.modifiers()
        if is_space and set(choices) == {True, False}:
            is_ticked = index.data() == shown(choices[True])
            self._grid.model().setData(index, shown(choices[not is_ticked]))
        elif is_space or (event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier):
            self._open_list()
        else:
            return False
        return True

    def setEditorData(self, editor: Any, index: Any) -> None:
        words = index.data() or ""
        if isinstance(editor, _Picker):
            editor.first_index = editor.findText(words) if words or self._options.blank is None else 0
            editor.setCurrentIndex(editor.first_index)
        else:
            editor.setEditText(words)
            editor.lineEdit().selectAll()

    def setModelData(self, editor: Any, model: Any, index: Any) -> None:
        if self._options.takes_others:
            model.setData(index, editor.currentText())
        elif editor.currentIndex() >= 0:
            model.setData(index, "" if editor.value is None else editor.currentText())

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        super().paint(painter, option, index)
        arrow = QRect(0, 0, 7, 4)
        arrow.moveCenter(option.rect.adjusted(option.rect.width() - ARROW_WIDTH, 0, 0, 0).center())
        tip = arrow.center()
        tip.setY(arrow.bottom() + 1)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(MUTED))
        painter.drawPolygon(QPolygon([arrow.topLeft(), arrow.topRight(), tip]))
        painter.restore()

    def editorEvent(self, event: QEvent, model: Any, option: Any, index: Any) -> bool:
        """One click on the arrow opens the list."""
        on_arrow = isinstance(event, QMouseEvent) and event.position().x() > option.rect.right() - ARROW_WIDTH
        if on_arrow and event.type() == QEvent.Type.MouseButtonRelease:
            QTimer.singleShot(0, self, self._open_list)
        return super().editorEvent(event, model, option, index)

    def _open_list(self) -> None:
        index = self._grid.currentIndex()
        self._grid.edit(index)
        if isinstance(editor := self._grid.indexWidget(index), QComboBox):
            editor.showPopup()
