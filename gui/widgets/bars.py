"""Before and after, as two bars."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from engine.report.shapes.chart import BLUE, GREY
from engine.report.shapes.glance import Comparison
from gui.widgets.basic import label


class _Bar(QWidget):
    def __init__(self, share: float, colour: str) -> None:
        super().__init__()
        self._share, self._colour = share, QColor(f"#{colour}")

    def paintEvent(self, event: QPaintEvent) -> None:
        QPainter(self).fillRect(QRectF(0, 3, self.width() * self._share, self.height() - 6), self._colour)


class ComparisonBars(QWidget):
    def __init__(self, comparison: Comparison) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(0)
        grid.setColumnStretch(1, 1)
        grid.addWidget(label(comparison.title, "heading"), 0, 0, 1, 3)
        longest = max(comparison.before.value, comparison.after.value, 1)
        for line, (bar, colour) in enumerate(((comparison.before, GREY), (comparison.after, BLUE)), 1):
            grid.addWidget(label(bar.label, wrap=False), line, 0)
            grid.addWidget(_Bar(max(bar.value, 0) / longest, colour), line, 1)
            grid.addWidget(label(bar.words, "strong", wrap=False), line, 2)
