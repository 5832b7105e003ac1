"""Labels, buttons and layouts. Text is always plain, so that what a user typed appears as typed."""

from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from gui.language import shown

Part = QWidget | QLayout | None  # None is a stretch


def label(words: object = "", role: str = "", wrap: bool = True) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(shown(words))
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    if role in ("", "good", "bad", "notice", "figure", "error"):
        widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def tell(widget: QLabel, words: object) -> None:
    """Set a label that hides when it has nothing to say."""
    widget.setText(shown(words or ""))
    widget.setVisible(bool(words))


def message(role: str) -> QLabel:
    widget = label("", role)
    widget.hide()
    return widget


def set_role(widget: QWidget, role: str) -> None:
    widget.setProperty("role", role)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


def button(words: str, on_click: Callable[[], object], role: str = "") -> QPushButton:
    widget = QPushButton(words.replace("&", "&&"))
    widget.setProperty("role", role)
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: on_click())
    return widget


class Choice(QComboBox):
    """A drop-down list of values that the mouse wheel scrolls past without changing."""

    def __init__(self, options: Mapping[Any, object] | None = None) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(10)
        self.setMaxVisibleItems(20)
        self.offer(options or {})

    def offer(self, options: Mapping[Any, object]) -> None:
        self.clear()
        self._values = list(options)
        self.addItems([shown(words) for words in options.values()])
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)

    def fit(self) -> "Choice":
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        return self

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def select(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def on_pick(self, handle: Callable[[Any], object]) -> "Choice":
        self.activated.connect(lambda: handle(self.value))
        return self

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def _fill(layout: QBoxLayout, parts: Iterable[Part], margin: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def row(*parts: Part, margin: int = 0) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, parts, margin)
    return layout


def column(*parts: Part, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts, margin)
    return layout


def panel(layout: QLayout, role: str = "") -> QFrame:
    frame = QFrame()
    frame.setProperty("role", role)
    frame.setLayout(layout)
    return frame


def scrolling(*parts: Part, fills: bool = False) -> QScrollArea:
    """Spare room is left at the bottom, unless the parts are to fill it."""
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(panel(column(*parts, *([] if fills else [None]), margin=10)))
    return area


class Slot(QWidget):
    """A place whose content is replaced whole."""

    def __init__(self) -> None:
        super().__init__()
        self.content: QWidget | None = None
        self._layout = column()
        self.setLayout(self._layout)

    def put(self, content: QWidget | None) -> None:
        if self.content:
            if (focused := self.window().focusWidget()) and self.content.isAncestorOf(focused):
                self.setFocus()  # or it would jump to the toolbar
            self.content.hide()
            self.content.deleteLater()
        self.content = content
        if content:
            self._layout.addWidget(content)
            content.show()
            self._take_turn_here(content)

    def _take_turn_here(self, content: QWidget) -> None:
        """Qt puts new widgets last in the tab order. It reorders only around a widget that takes focus."""
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        stops = [
            each
            for each in content.findChildren(QWidget)
            if each.focusPolicy() & Qt.FocusPolicy.TabFocus and not each.focusProxy() and each.window() is self.window()
        ]
        for earlier, later in pairwise([self, *stops]):
            QWidget.setTabOrder(earlier, later)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def stack(self, *parts: Part) -> None:
        self.put(panel(column(*parts)))
