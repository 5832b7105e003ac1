"""The plan as it is drawn. Places are in its own units, x to the right and y down: a picture's pixels, or metres."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.base.schema import PERCENT, Input, Model
from engine.base.text import InputError, text

MOST_FACES, MOST_OBSTACLES, MOST_CORNERS = 40, 400, 100
Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]
Point = tuple[Coordinate, Coordinate]
COMPASS = (
    text("north"),
    text("north-east"),
    text("east"),
    text("south-east"),
    text("south"),
    text("south-west"),
    text("west"),
    text("north-west"),
)


class Outline(Model):
    corners: Annotated[list[Point], Field(min_length=3, max_length=MOST_CORNERS)]


class Face(Outline):
    eave: Annotated[int, Field(ge=0)] = 0  # the low edge, which runs from this corner to the next
    tilt_degrees: Annotated[
        float, Input("Tilt", "Of the roof; or of the frames, on a flat roof.", unit="°", low=0, high=70)
    ] = 15.0
    on_frames: Annotated[
        bool, Input("A flat roof, with panels on frames", "The rows are spaced so that they do not shade each other.")
    ] = False
    azimuth_degrees: Annotated[
        float | None,
        Input(
            "Direction", "North 0, east 90, south 180, west 270.", unit="°", low=0, high=360, blank="to the low edge"
        ),
    ] = None
    shading: Annotated[
        float,
        Input(
            "Lost to shade", "Over a year, from trees and buildings. It is taken evenly.", unit=PERCENT, low=0, high=0.9
        ),
    ] = 0.0
    orientation: Annotated[
        Literal["portrait", "landscape"] | None,
        Input("Panels lie", blank="Whichever holds more", choices={"portrait": "Portrait", "landscape": "Landscape"}),
    ] = None


class Spacing(Model):
    """On a pitched face, these are measured along the slope."""

    clearance_m: Annotated[float, Input("Clear of edges", "And of obstacles.", unit="m", low=0, high=20)] = 0.3
    gap_m: Annotated[float, Input("Gap between panels", unit="m", low=0, high=2)] = 0.02
    rows_between_walkways: Annotated[
        int | None, Input("A walkway after every", unit="rows", low=1, high=100, blank="none")
    ] = None
    walkway_m: Annotated[float, Input("Walkway", "Its width.", unit="m", low=0, high=10)] = 0.6
    row_gap_m: Annotated[
        float | None,
        Input(
            "Between rows on frames",
            "By default, no shadow reaches the next row while the sun is above 30°. With less, enter a shading loss.",
            unit="m",
            low=0,
            high=20,
            blank="to suit",
        ),
    ] = None


class Roof(Spacing):
    metres_per_unit: Annotated[float | None, Field(ge=1e-5, le=1e3)] = None
    north_degrees: Annotated[
        float, Input("North", "Clockwise from the top of the plan.", unit="°", low=0, high=360)
    ] = 0.0
    faces: Annotated[list[Face], Field(max_length=MOST_FACES)] = []  # a later one lies over an earlier one
    obstacles: Annotated[list[Outline], Field(max_length=MOST_OBSTACLES)] = []
    removed: Annotated[list[Point], Field(max_length=20_000)] = []  # a panel over one of these is taken out

    @model_validator(mode="after")
    def _can_be_measured(self) -> Self:
        for at, face in enumerate(self.faces):
            _check(face, text("Face {number}", number=at + 1), f"faces.{at}")
            if (
                face.eave >= len(face.corners)
                or face.corners[face.eave] == face.corners[face.eave - len(face.corners) + 1]
            ):
                raise InputError(
                    text("Face {number} has no such low edge. Choose another.", number=at + 1), f"faces.{at}.eave"
                )
        for at, obstacle in enumerate(self.obstacles):
            _check(obstacle, text("Obstacle {number}", number=at + 1), f"obstacles.{at}")
        if self.faces and self.metres_per_unit is None:
            raise InputError(
                text("The roof plan has no scale. Press 'Set the scale' and mark a length that you know."),
                "metres_per_unit",
            )
        return self

    def downhill(self, face: Face) -> tuple[float, float]:
        """A unit step on the plan."""
        if face.azimuth_degrees is None:
            return outward(face.corners, face.eave)
        angle = math.radians(face.azimuth_degrees + self.north_degrees)
        return math.sin(angle), -math.cos(angle)

    def azimuth(self, face: Face) -> float:
        """By the compass."""
        return round(bearing(*self.downhill(face)) - self.north_degrees, 6) % 360


def bearing(x: float, y: float) -> float:
    """Of a step on the plan, clockwise from its top."""
    return math.degrees(math.atan2(x, -y)) % 360


def compass_words(azimuth: float) -> str:
    return COMPASS[round(azimuth / 45) % 8]


def edges(corners: list[Point]) -> list[tuple[Point, Point]]:
    return list(zip(corners, [*corners[1:], corners[0]], strict=True))


def outward(corners: list[Point], edge: int) -> tuple[float, float]:
    """A unit step out through an edge."""
    (x1, y1), (x2, y2) = edges(corners)[edge]
    turn = sum(a[0] * b[1] - b[0] * a[1] for a, b in edges(corners))
    length = math.copysign(math.hypot(x2 - x1, y2 - y1) or 1, turn)
    return (y2 - y1) / length, (x1 - x2) / length


def _check(outline: Outline, name: str, key: str) -> None:
    import shapely

    if not shapely.Polygon(outline.corners).is_valid:
        raise InputError(
            text("{shape} of the roof plan crosses itself, or has no area. Drag a corner to mend it.", shape=name),
            f"{key}.corners",
        )
