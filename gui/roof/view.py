"""Draws a roof plan, and moves and zooms it."""

from __future__ import annotations

import base64
import math
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPixmap, QPolygonF, QTransform, QWheelEvent
from PySide6.QtWidgets import QWidget

from engine.base.arrays import Floats
from engine.base.text import number
from engine.roof.drawing import FRAME, PANEL, PAPER, SPARE, SPARE_FRAME, TILES
from engine.roof.editing import length_m
from engine.roof.layout import Filled
from engine.roof.plan import Point, edges, outward
from gui import theme

Shape = tuple[str, int]  # "faces" or "obstacles", and which
CHOSEN, OUTLINE, EAVE, OBSTACLE = "#ffb000", "#00b7ff", "#ff5a1f", "#e0353b"
HANDLE = 5  # pixels
REST_MS = 120
BLANK_PLAN = QRectF(-2, -2, 30, 20)  # metres


def polygon(points: Any) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in points])


def pen(colour: str, width: float, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> QPen:
    made = QPen(QColor(colour), width, style)
    made.setCosmetic(True)
    return made


class PlanView(QWidget):
    """The picture and the panels are painted once into a backdrop, so that an outline drags smoothly over thousands."""

    def __init__(self) -> None:
        super().__init__()
        self.roof: dict[str, Any] = {}
        self.filled: list[Filled] = []
        self.quoted: list[Floats] | None = None  # each face's quoted panels, if there is a current quote
        self.chosen: Shape | None = None
        self.to_screen = QTransform()
        self._picture, self._encoded = QPixmap(), ""
        self._panels: list[tuple[QPolygonF, bool]] = []
        self._quoted_panels: list[QPolygonF] = []
        self._backdrop: QPixmap | None = None
        self._backdrop_view = QTransform()
        self._at_rest = QTimer(self, singleShot=True, interval=REST_MS)
        self._at_rest.timeout.connect(self._repaint_backdrop)
        self.setMinimumSize(400, 300)

    def show_plan(self, roof: dict[str, Any], picture: str, filled: list[Filled], quoted: list[Floats] | None) -> None:
        if picture is not self._encoded and picture != self._encoded:
            self._encoded, self._picture = picture, QPixmap()
            self._picture.loadFromData(base64.b64decode(picture))
        if filled is not self.filled:
            self._panels = [
                (polygon(corners), kept)
                for face in filled
                for corners, kept in zip(face.corners.tolist(), face.kept.tolist(), strict=True)
            ]
        self._quoted_panels = [polygon(corners) for face in quoted or [] for corners in face.tolist()]
        self.roof, self.filled, self.quoted = roof, filled, quoted
        self._repaint_backdrop()

    @property
    def has_picture(self) -> bool:
        return not self._picture.isNull()

    def shapes(self) -> dict[Shape, list[Point]]:
        """From the bottom up."""
        return {
            (kind, at): each["corners"] for kind in ("faces", "obstacles") for at, each in enumerate(self.roof[kind])
        }

    def on_screen(self, point: Point) -> QPointF:
        return self.to_screen.map(QPointF(*point))

    def on_plan(self, place: QPointF) -> Point:
        point = self.to_screen.inverted()[0].map(place)
        return round(point.x(), 3), round(point.y(), 3)

    def look(self, to_screen: QTransform) -> None:
        """The backdrop is only stretched and shifted, until the view comes to rest."""
        self.to_screen = to_screen
        self._at_rest.start()
        self.update()

    def _repaint_backdrop(self) -> None:
        self._backdrop = None
        self.update()

    def fit(self) -> None:
        drawn = polygon([corner for corners in self.shapes().values() for corner in corners]).boundingRect()
        whole = drawn.united(QRectF(self._picture.rect())) if self.has_picture else drawn
        whole = BLANK_PLAN if whole.isEmpty() else whole
        zoom = min(self.width() / whole.width(), self.height() / whole.height()) * (1 if self.has_picture else 0.8)
        middle = QRectF(self.rect()).center() - whole.center() * zoom
        self.look(QTransform(zoom, 0, 0, zoom, middle.x(), middle.y()))
        self._repaint_backdrop()

    def zoom(self, factor: float, around: QPointF | None = None) -> None:
        if 0.01 < self.to_screen.m11() * factor < 500:
            fixed = QRectF(self.rect()).center() if around is None else around
            self.look(
                self.to_screen * QTransform(factor, 0, 0, factor, fixed.x() * (1 - factor), fixed.y() * (1 - factor))
            )

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.25 ** (event.angleDelta().y() / 120), event.position())

    def resizeEvent(self, event: object) -> None:
        self.fit()

    def paintEvent(self, event: object) -> None:
        if self._backdrop is None:
            self._backdrop, self._backdrop_view = self._paint_backdrop(), self.to_screen
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(PAPER))
            painter.setTransform(self._backdrop_view.inverted()[0] * self.to_screen)
            painter.drawPixmap(0, 0, self._backdrop)
            painter.resetTransform()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for shape, corners in self.shapes().items():
                self._paint_shape(painter, shape, corners)
            if self.chosen and (corners := self.shapes().get(self.chosen, [])):
                self.paint_lengths(painter, edges(corners))
                self.paint_handles(painter, corners)
            self.paint_over(painter)
            self._paint_north(painter)

    def paint_over(self, painter: QPainter) -> None:
        """What is being drawn."""

    def _paint_backdrop(self) -> QPixmap:
        backdrop = QPixmap(self.size() * self.devicePixelRatioF())
        backdrop.setDevicePixelRatio(self.devicePixelRatioF())
        backdrop.fill(QColor(PAPER))
        with QPainter(backdrop) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setTransform(self.to_screen)
            if self.has_picture:
                painter.drawPixmap(0, 0, self._picture)
            else:
                self._paint_blank(painter)
            self._paint_panels(painter)
        return backdrop

    def _paint_panels(self, painter: QPainter) -> None:
        """All are solid, unless there is a quote: then only its own are, over the pale ones that fit."""

        def paint(panels: list[QPolygonF], fill: QColor, outline: QPen) -> None:
            painter.setPen(outline)
            painter.setBrush(fill)
            for panel in panels:
                painter.drawConvexPolygon(panel)

        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(self._panels) < 1000)
        fitting = [panel for panel, kept in self._panels if kept]
        taken_out = [panel for panel, kept in self._panels if not kept]
        if self.quoted is not None:
            paint(fitting, QColor(SPARE), pen(SPARE_FRAME, 1))
        paint(fitting if self.quoted is None else self._quoted_panels, QColor(PANEL), pen(FRAME, 1))
        paint(taken_out, QColor(255, 255, 255, 60), pen(theme.MUTED, 1, Qt.PenStyle.DotLine))

    def _paint_blank(self, painter: QPainter) -> None:
        """A grid of whole metres, or of tens."""
        seen = self.to_screen.inverted()[0].mapRect(QRectF(self.rect()))
        step = 10 ** math.ceil(math.log10(12 / self.to_screen.m11()))
        painter.setPen(pen(theme.LINE, 1))
        for x in range(math.floor(seen.left() / step), math.ceil(seen.right() / step)):
            painter.drawLine(QPointF(x * step, seen.top()), QPointF(x * step, seen.bottom()))
        for y in range(math.floor(seen.top() / step), math.ceil(seen.bottom() / step)):
            painter.drawLine(QPointF(seen.left(), y * step), QPointF(seen.right(), y * step))
        painter.setBrush(QColor(TILES))
        for face in self.roof["faces"]:
            painter.drawPolygon(polygon(face["corners"]))

    def _paint_shape(self, painter: QPainter, shape: Shape, corners: list[Point]) -> None:
        (kind, at), is_chosen = shape, shape == self.chosen
        outline = self.to_screen.map(polygon(corners))
        painter.setPen(pen(CHOSEN if is_chosen else OUTLINE if kind == "faces" else OBSTACLE, 2))
        painter.setBrush(QColor(224, 53, 59, 70) if kind == "obstacles" else Qt.BrushStyle.NoBrush)
        painter.drawPolygon(outline)
        if kind == "faces":
            self._paint_slope(painter, at, corners)

    def _paint_slope(self, painter: QPainter, at: int, corners: list[Point]) -> None:
        """The low edge, and an arrow down the slope that bears the face's number."""
        face = self.roof["faces"][at]
        start, end = map(self.on_screen, edges(corners)[face["eave"]])
        step = QPointF(*outward(corners, face["eave"]))
        painter.setPen(pen(EAVE, 4))
        if face["azimuth_degrees"] is None:
            painter.drawLine(start, end)
        elif self.filled:
            angle = math.radians(self.filled[at].azimuth + self.roof["north_degrees"])
            step = QPointF(math.sin(angle), -math.cos(angle))
        tail = start * 0.7 + end * 0.3
        self._paint_arrow(painter, tail, step, EAVE)
        self._paint_tag(painter, tail + step * 44, str(at + 1))

    def _paint_arrow(self, painter: QPainter, tail: QPointF, step: QPointF, colour: str) -> None:
        side, neck = QPointF(-step.y(), step.x()) * 7, tail + step * 18
        painter.setPen(pen(colour, 3))
        painter.setBrush(QColor(colour))
        painter.drawLine(tail, neck)
        painter.drawPolygon([neck + side, neck + step * 12, neck - side])

    def _paint_tag(self, painter: QPainter, centre: QPointF, words: str) -> None:
        painter.setFont(QFont(theme.FONT, 9, QFont.Weight.Bold))
        box = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(words) + 10, 18)
        box.moveCenter(centre)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(255, 255, 255, 220))
        painter.drawRoundedRect(box, 4, 4)
        painter.setPen(QColor(theme.INK))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, words)

    def paint_lengths(self, painter: QPainter, sides: list[tuple[Point, Point]]) -> None:
        for start, end in sides:
            ends = self.on_screen(start), self.on_screen(end)
            if (metres := length_m(self.roof, start, end)) and (ends[0] - ends[1]).manhattanLength() > 50:
                self._paint_tag(painter, (ends[0] + ends[1]) * 0.5, f"{number(metres)} m")

    def paint_handles(self, painter: QPainter, corners: list[Point]) -> None:
        painter.setPen(pen(theme.INK, 1))
        painter.setBrush(QColor(CHOSEN))
        for corner in corners:
            painter.drawEllipse(self.on_screen(corner), HANDLE, HANDLE)

    def _paint_north(self, painter: QPainter) -> None:
        north = self.roof["north_degrees"]
        if isinstance(north, int | float):
            centre = QPointF(self.width() - 42, 42)
            step = QPointF(math.sin(math.radians(north)), -math.cos(math.radians(north)))
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(255, 255, 255, 220))
            painter.drawEllipse(centre, 34, 34)
            self._paint_arrow(painter, centre - step * 24, step, theme.INK)
            self._paint_tag(painter, centre + step * 20, "N")
