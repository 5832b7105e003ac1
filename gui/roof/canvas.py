"""What the mouse does on a roof plan. It only reports; the dialog changes the plan."""

from itertools import pairwise
from typing import Literal

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QTransform

from engine.roof.plan import MOST_CORNERS, Point
from gui.roof.view import CHOSEN, HANDLE, PlanView, Shape, pen, polygon

Tool = Literal["choose", "faces", "obstacles", "scale", "north"]
REACH = 2 * HANDLE + 2  # pixels
A_DRAG = 6


class PlanCanvas(PlanView):
    drawn = Signal(str, object)  # the tool, and an outline's corners or a line's ends
    moved = Signal(object, object)  # a shape, and its new corners
    clicked = Signal(object, object)  # the shape there, if any, and the point
    left_the_tool = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tool: Tool = "choose"
        self._points: list[Point] = []  # of what is being drawn
        self._cursor: Point = (0, 0)
        self._pressed: QPointF | None = None
        self._view_when_pressed = QTransform()
        self._grip: tuple[Shape, int | None] | None = None  # a shape, and its corner or else all of it
        self._dragged: list[Point] | None = None
        self._is_dragging = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def use(self, tool: Tool) -> None:
        self.tool, self._points = tool, []
        self.setCursor(Qt.CursorShape.ArrowCursor if tool == "choose" else Qt.CursorShape.CrossCursor)
        self.setFocus()
        self.update()

    @property
    def is_drawing(self) -> bool:
        """An outline has corners, and is not yet closed."""
        return bool(self._points) and self.tool in ("faces", "obstacles")

    def shapes(self) -> dict[Shape, list[Point]]:
        shapes = super().shapes()
        return shapes | {self._grip[0]: self._dragged} if self._grip and self._dragged else shapes

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed, self._view_when_pressed, self._is_dragging = event.position(), self.to_screen, False
        holds = self.tool == "choose" and event.button() == Qt.MouseButton.LeftButton
        self._grip = self._grip_at(event.position()) if holds else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._cursor = self._snapped(event.position())
        if self._pressed is not None:
            step = event.position() - self._pressed
            self._is_dragging |= step.manhattanLength() > A_DRAG
            if self._is_dragging and self._grip:
                self._drag(self._grip, self._pressed, event.position())
            elif self._is_dragging and not self._sweeps(event.buttons()):
                self.look(self._view_when_pressed * QTransform.fromTranslate(step.x(), step.y()))
            elif self._is_dragging:
                self._points = self._swept(self._snapped(self._pressed), self._cursor)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        grip, dragged, sweeps = self._grip, self._dragged, self._sweeps(event.button())
        self._pressed = self._grip = self._dragged = None
        if grip and dragged:
            self.moved.emit(grip[0], [list(corner) for corner in dragged])
        elif self._is_dragging and sweeps:
            self._finish()
        elif not self._is_dragging and event.button() == Qt.MouseButton.LeftButton:
            self._click(event.position())
        self._is_dragging = False
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if len(self._points) >= 3:
            self._finish()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.tool != "choose":
            self.left_the_tool.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and len(self._points) >= 3:
            self._finish()
        elif event.key() == Qt.Key.Key_Backspace and self._points:
            self._points.pop()
            self.update()
        else:
            super().keyPressEvent(event)

    def paint_over(self, painter: QPainter) -> None:
        if not self._points:
            return
        is_swept = self._is_dragging and len(self._points) == 4
        points = [*self._points, self._points[0] if is_swept else self._cursor]
        painter.setPen(pen(CHOSEN, 2))
        painter.drawPolyline(self.to_screen.map(polygon(points)))
        self.paint_lengths(painter, list(pairwise(points)))
        self.paint_handles(painter, self._points)

    def _sweeps(self, button: Qt.MouseButton) -> bool:
        """A drag draws a rectangle or a line, unless corners are being clicked."""
        is_begun = bool(self._points) and self._pressed is not None and self._points[0] != self._snapped(self._pressed)
        return self.tool != "choose" and button == Qt.MouseButton.LeftButton and not is_begun

    def _swept(self, start: Point, end: Point) -> list[Point]:
        if self.tool in ("scale", "north"):
            return [start, end]
        return [start, (end[0], start[1]), end, (start[0], end[1])]

    def _click(self, place: QPointF) -> None:
        if self.tool == "choose":
            self.clicked.emit(self._shape_at(place), self.on_plan(place))
        elif len(self._points) >= 3 and self._is_near(self._points[0], place):
            self._finish()
        elif not (self._points and self._is_near(self._points[-1], place)):
            self._points.append(self._snapped(place))
            if len(self._points) == (2 if self.tool in ("scale", "north") else MOST_CORNERS):
                self._finish()

    def _finish(self) -> None:
        points, self._points = self._points, []
        if len(set(points)) == len(points) > 1:
            self.drawn.emit(self.tool, [list(point) for point in points])

    def _drag(self, grip: tuple[Shape, int | None], start: QPointF, place: QPointF) -> None:
        (shape, held), (x1, y1), (x2, y2) = grip, self.on_plan(start), self.on_plan(place)
        corners = super().shapes()[shape]
        if held is None:
            self._dragged = [(round(x + x2 - x1, 3), round(y + y2 - y1, 3)) for x, y in corners]
        else:
            self._dragged = [self._cursor if at == held else corner for at, corner in enumerate(corners)]

    def _is_near(self, point: Point, place: QPointF) -> bool:
        return (self.on_screen(point) - place).manhattanLength() <= REACH

    def _snapped(self, place: QPointF) -> Point:
        """To another shape's corner; or, on a blank plan, to a tenth of a metre."""
        others = [corners for shape, corners in super().shapes().items() if not self._grip or shape != self._grip[0]]
        x, y = self.on_plan(place)
        reach = (REACH + 1) / self.to_screen.m11() + 0.001  # on the plan, which is far quicker to test
        for u, v in (corner for corners in others for corner in corners if abs(corner[0] - x) <= reach):
            if self._is_near((u, v), place):
                return u, v
        return (x, y) if self.has_picture else (round(x, 1), round(y, 1))

    def _shape_at(self, place: QPointF) -> Shape | None:
        point = QPointF(*self.on_plan(place))
        within = [
            shape
            for shape, corners in self.shapes().items()
            if polygon(corners).containsPoint(point, Qt.FillRule.OddEvenFill)
        ]
        return within[-1] if within else None

    def _grip_at(self, place: QPointF) -> tuple[Shape, int | None] | None:
        """A corner, the chosen shape's first; or the whole of the chosen shape."""
        for shape, corners in sorted(self.shapes().items(), key=lambda each: each[0] != self.chosen):
            for at, corner in enumerate(corners):
                if self._is_near(corner, place):
                    return shape, at
        return (self.chosen, None) if self.chosen and self._shape_at(place) == self.chosen else None
