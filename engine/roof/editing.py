"""Changes to a plan while it is being drawn. They work on plain data, since it may be unfinished."""

import math
from typing import Annotated, Any, Self

import numpy as np
import shapely
from pydantic import model_validator

from engine.base.schema import Input, Model
from engine.base.text import InputError, text
from engine.roof.layout import Filled
from engine.roof.plan import Face, Point, bearing, edges, outward

Data = dict[str, Any]
LONG_EDGE = 0.6  # of a face's longest
TOUCHING = 0.04  # likewise


class KnownLength(Model):
    metres: Annotated[float, Input("Its real length", "As seen from above.", unit="m", low=0.1, high=5000)]

    def scale(self, start: Point, end: Point) -> float:
        return self.metres / math.dist(start, end)


class TypedFace(Model):
    """A rectangle whose low edge is at the foot of the plan, or an L."""

    length_m: Annotated[float, Input("Along the low edge", unit="m", low=0.5, high=1000)]
    depth_m: Annotated[float, Input("From there to the top", unit="m", low=0.5, high=1000)]
    tilt_degrees: Annotated[float, Input("Tilt", "0 is flat.", unit="°", low=0, high=70)] = 15.0
    on_the_slope: Annotated[bool, Input("Measured along the slope", "Otherwise as seen from above.")] = True
    cut_length_m: Annotated[
        float | None, Input("For an L: the missing corner's length", unit="m", low=0.1, high=1000, blank="none")
    ] = None
    cut_depth_m: Annotated[
        float | None, Input("The missing corner's depth", unit="m", low=0.1, high=1000, blank="none")
    ] = None

    @model_validator(mode="after")
    def _leaves_something(self) -> Self:
        if (self.cut_length_m is None) != (self.cut_depth_m is None):
            raise InputError(
                text("This is needed. Fill it in."), "cut_depth_m" if self.cut_length_m else "cut_length_m"
            )
        if (self.cut_length_m or 0) >= self.length_m or (self.cut_depth_m or 0) >= self.depth_m:
            raise InputError(text("The missing corner must be smaller than the face."), "cut_length_m")
        return self

    def added_to(self, roof: Data) -> Data:
        """To the right of what is there."""
        length, depth, scale = self.length_m, self.depth_m, roof["metres_per_unit"]
        top: list[Point] = [(length, depth), (0, depth)]
        if self.cut_length_m and self.cut_depth_m:
            inner = length - self.cut_length_m, depth - self.cut_depth_m
            top = [(length, inner[1]), inner, (inner[0], depth), (0, depth)]
        seen = math.cos(math.radians(self.tilt_degrees)) if self.on_the_slope else 1.0
        left = max((x + 1 / scale for face in roof["faces"] for x, _ in face["corners"]), default=0.0)
        corners = [(left + u / scale, (depth - v) * seen / scale) for u, v in [(0, 0), (length, 0), *top]]
        return roof | {"faces": [*roof["faces"], Face(corners=corners, tilt_degrees=self.tilt_degrees).dump()]}


def with_face(roof: Data, corners: list[Point]) -> Data:
    """It slopes away from a face that it touches, as from a ridge; or else through the long edge nearest to south."""
    faces = [*roof["faces"], Face.model_construct(corners=corners).model_dump(mode="json", warnings=False)]
    if roof["faces"]:
        faces[-1]["tilt_degrees"] = roof["faces"][-1]["tilt_degrees"]
    north = roof["north_degrees"] if isinstance(roof["north_degrees"], int | float) else 0.0
    for at, face in enumerate(faces):
        others = [other["corners"] for other in faces if other is not face]
        if face is faces[-1] or _is_shared(face["corners"], face["eave"], [corners]):
            faces[at] = face | {"eave": _likely_eave(face["corners"], others, north)}
    return roof | {"faces": faces}


def _is_shared(corners: list[Point], edge: int, others: list[list[Point]]) -> bool:
    longest = max(math.dist(*each) for each in edges(corners))
    middle = shapely.Point(np.mean(edges(corners)[edge], axis=0))
    return any(shapely.LinearRing(other).distance(middle) < TOUCHING * longest for other in others)


def _likely_eave(corners: list[Point], others: list[list[Point]], north: float) -> int:
    lengths = [math.dist(*edge) for edge in edges(corners)]
    shared = [edge for edge in range(len(corners)) if _is_shared(corners, edge, others)]
    wanted = np.array([-math.sin(math.radians(north)), math.cos(math.radians(north))])
    if shared:
        wanted = -np.sum([np.multiply(outward(corners, edge), lengths[edge]) for edge in shared], axis=0)
    free = [edge for edge in range(len(corners)) if edge not in shared] or shared
    long = [edge for edge in free if lengths[edge] >= LONG_EDGE * max(lengths[each] for each in free)]
    return max(long, key=lambda edge: float(wanted @ outward(corners, edge)))


def with_next_eave(face: Data) -> Data:
    return face | {"eave": (face["eave"] + 1) % len(face["corners"]), "azimuth_degrees": None}


def north_towards(start: Point, end: Point) -> float:
    return round(bearing(end[0] - start[0], end[1] - start[1]), 1) % 360


def length_m(roof: Data, start: Point, end: Point) -> float | None:
    return math.dist(start, end) * roof["metres_per_unit"] if roof["metres_per_unit"] else None


def with_panel_toggled(roof: Data, filled: Filled, point: Point) -> Data | None:
    """The panel at a point taken out, or put back. None if there is none there."""
    panels = shapely.polygons(filled.corners) if len(filled.corners) else np.array([], dtype=object)
    for at in np.flatnonzero(shapely.intersects(panels, shapely.Point(point))):
        others = [each for each in roof["removed"] if not panels[at].intersects(shapely.Point(each))]
        middle = filled.corners[at].mean(axis=0).round(4).tolist()
        return roof | {"removed": [*others, middle] if filled.kept[at] else others}
    return None
