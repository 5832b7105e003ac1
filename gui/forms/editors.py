"""The widgets that edit one value. Numbers are typed, never spun, so that scrolling cannot change them."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QMenu, QWidget

from engine.base.schema import Input
from engine.base.text import text
from engine.tariffs.model import DAYS
from gui.forms.entry import Kind, typed, understood
from gui.language import shown, tr
from gui.widgets.basic import Choice, label, row

NUMBER_WIDTH, UNIT_WIDTH = 125, 86


class Editor(QWidget):
    edited = Signal(object)
    wide = False  # needs the whole row
    tall = False  # goes under its label, and shows its own units

    def show_value(self, value: Any) -> None:
        raise NotImplementedError


class _Line(QLineEdit):
    """Leaves undo and redo to the project, which has one history for all its fields."""

    def event(self, event: Any) -> bool:
        keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
        if isinstance(event, QKeyEvent) and any(map(event.matches, keys)) and not self.window().isModal():
            event.ignore()
            return False
        return super().event(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Qt's own menu has no Thai."""
        menu = QMenu(self)
        for words, act in ((tr("Cut"), self.cut), (tr("Copy"), self.copy), (tr("Paste"), self.paste)):
            menu.addAction(words, act)
        menu.popup(event.globalPos())


class TextEditor(Editor):
    def __init__(self, kind: Kind, spec: Input) -> None:
        super().__init__()
        self._kind, self._spec = kind, spec
        self.wide = kind not in ("number", "date")
        self.line = _Line()
        self.line.setPlaceholderText(shown(text(spec.blank)) if spec.blank else "")
        self.line.setAlignment(Qt.AlignmentFlag.AlignLeft if self.wide else Qt.AlignmentFlag.AlignRight)
        self.line.setMinimumWidth(50)
        self.line.textEdited.connect(lambda: self.edited.emit(self.value))
        self._row = row(self.line)
        self.setLayout(self._row)
        self.setFocusProxy(self.line)

    def add_beside(self, widget: QWidget) -> None:
        self._row.addWidget(widget)
        self.wide = True

    @property
    def value(self) -> Any:
        return understood(self.line.text(), self._kind, self._spec)

    def show_value(self, value: Any) -> None:
        if value != self.value:
            self.line.setText(typed(value, self._kind, self._spec))
            self.line.setCursorPosition(0)


class SizeEditor(Editor):
    """A fixed size, or a range to search."""

    wide = True

    def __init__(self, spec: Input) -> None:
        super().__init__()
        self.mode = Choice({True: tr("Find the best"), False: tr("Fixed")}).fit().on_pick(self._switch)
        self.low, self.high = TextEditor("number", spec), TextEditor("number", spec)
        self._to = label(tr("to"), wrap=False)
        for editor in (self.low, self.high):
            editor.edited.connect(self._emit)
        self.setLayout(row(self.mode, self.low, self._to, self.high))
        self.setFocusProxy(self.mode)

    def show_value(self, value: Any) -> None:
        searched = isinstance(value, dict)
        self.mode.select(searched)
        self.low.setVisible(searched)
        self._to.setVisible(searched)
        self.low.show_value(value["min"] if searched else 0)
        self.high.show_value(value["max"] if searched else value)

    def _switch(self, _searched: bool) -> None:
        self._emit()

    def _emit(self) -> None:
        self.edited.emit({"min": self.low.value, "max": self.high.value} if self.mode.value else self.high.value)


class FlagEditor(Editor):
    def __init__(self, spec: Input) -> None:
        super().__init__()
        self.box = QCheckBox(shown(text(spec.label)))
        self.box.clicked.connect(lambda: self.edited.emit(self.box.isChecked()))
        self.setLayout(row(self.box))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any) -> None:
        self.box.setChecked(bool(value))


class ChoiceEditor(Editor):
    wide = True

    def __init__(self, spec: Input) -> None:
        super().__init__()
        options = ({None: spec.blank} if spec.blank else {}) | dict(spec.choices)
        self.choice = Choice({value: text(words) for value, words in options.items()}).on_pick(self.edited.emit)
        self.setLayout(row(self.choice))
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        self.choice.select(value)


class DaysEditor(Editor):
    wide = True

    def __init__(self) -> None:
        super().__init__()
        self.boxes = {day: QCheckBox(shown(name)) for day, name in DAYS.items()}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for index, box in enumerate(self.boxes.values()):
            box.clicked.connect(self._emit)
            grid.addWidget(box, *divmod(index, 4))

    def show_value(self, value: Any) -> None:
        for day, box in self.boxes.items():
            box.setChecked(day in (value or []))

    def _emit(self) -> None:
        self.edited.emit([day for day, box in self.boxes.items() if box.isChecked()])


def editor_for(kind: Kind, spec: Input) -> Editor:
    if kind == "size":
        return SizeEditor(spec)
    if kind == "flag":
        return FlagEditor(spec)
    return ChoiceEditor(spec) if kind == "choice" else TextEditor(kind, spec)
