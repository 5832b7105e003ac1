"""A picture of a tariff's week."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.report.shapes.chart import BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY
from engine.tariffs.model import DAYS, HALF_HOURS, Tariff, period_label
from gui import theme
from gui.language import shown

COLOURS = (ORANGE, SKY, GREEN, PURPLE, BLUE, RED, GREY)
ROW, LEFT = 17, 64


class WeekPicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._tariff: Tariff | None = None
        self._month = 1
        self.setFixedHeight(ROW * (len(DAYS) + 3))

    def show_week(self, tariff: Tariff, month: int) -> None:
        self._tariff, self._month = tariff, month
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._tariff is None:
            return
        painter, slot = QPainter(self), (self.width() - LEFT - 14) / HALF_HOURS
        middle = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
        week = self._tariff.week()[self._month - 1]
        for day, name in enumerate(DAYS.values()):
            painter.drawText(QRectF(0, day * ROW, LEFT, ROW), middle, shown(name))
            for index, period in enumerate(week[day]):
                colour = f"#{COLOURS[period % len(COLOURS)]}" if period >= 0 else theme.LINE
                painter.fillRect(QRectF(LEFT + index * slot, day * ROW, slot + 0.5, ROW - 1), QColor(colour))
        for hour in range(0, 25, 3):
            box = QRectF(LEFT + 2 * hour * slot - 20, len(DAYS) * ROW, 40, ROW)
            painter.drawText(box, middle | Qt.AlignmentFlag.AlignHCenter, str(hour))
        x, y = float(LEFT), (len(DAYS) + 1.5) * ROW
        for index, name in enumerate(self._tariff.names):
            if index in week:
                words = shown(period_label(name))
                painter.fillRect(QRectF(x, y + 3, 11, 11), QColor(f"#{COLOURS[index % len(COLOURS)]}"))
                painter.drawText(QRectF(x + 15, y, 300, ROW), middle, words)
                x += 30 + self.fontMetrics().horizontalAdvance(words)
