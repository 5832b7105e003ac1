"""Fills each face with panels, in rows along its low edge.

A face is laid out on its own surface, in metres: `u` runs along the low edge and `v` up the slope, which the plan shows
foreshortened. So the count does not depend on which way the plan is turned.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from engine.base.arrays import Flags, Floats, Ints
from engine.base.text import InputError, text
from engine.roof.free_area import Budget, free_area, free_stretches, sides_of
from engine.roof.plan import Face, Roof

MOST_PANELS = 60_000
LOWEST_SUN_DEGREES = 30  # in Bangkok the midwinter sun is above this from about 09:15 to 15:15
SLACK = 1e-6  # metres, so that an exact fit fits
GUIDING_EDGES = 3  # the rows are tried against so many of the longest level edges
GUIDING_STRETCHES = 50
UNIT_SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])


@dataclass(frozen=True)
class Filled:
    """One face's panels."""

    face: Face
    azimuth: float
    is_portrait: bool
    corners: Floats  # [N, 4, 2] on the plan
    rows: Ints  # [N] from the low edge
    along: Floats  # [N] metres along the row
    kept: Flags  # [N] not taken out

    @property
    def count(self) -> int:
        return int(self.kept.sum())

    def first(self, count: int) -> Floats:
        """[count, 4, 2] in as few rows as will hold them: from the low edge, unless a higher row gives a closer block."""
        rows, along, corners = self.rows[self.kept], self.along[self.kept], self.corners[self.kept]
        if not count:
            return corners[:0]
        width = min(np.diff(along)[np.diff(rows) == 0], default=1.0)

        def block(start: int) -> Ints:
            candidates = np.flatnonzero((rows >= rows[start]) & (rows <= rows[start + count - 1]))
            middle = np.sort(along[candidates])[len(candidates) // 2] - 0.1
            return candidates[np.argsort(np.abs(along[candidates] - middle).round(3), kind="stable")[:count]]

        def extent(panels: Ints) -> float:
            return round(float((np.ptp(rows[panels]) + 1) * (np.ptp(along[panels]) + width)), 3)

        row_starts = np.unique(rows, return_index=True)[1]
        return corners[min((block(start) for start in row_starts if start + count <= len(rows)), key=extent)]


@dataclass(frozen=True)
class _Rows:
    width: float  # of a panel, along the row
    depth: float
    gap: float
    pitch: float  # from one row to the next
    walkway: float  # more, after every so many rows
    every: int


def fill(roof: Roof, length_m: float, width_m: float) -> list[Filled]:
    return _fill(roof.model_dump_json(), length_m, width_m)


@lru_cache(maxsize=8)
def _fill(roof_json: str, length_m: float, width_m: float) -> list[Filled]:
    roof = Roof.model_validate_json(roof_json)
    whole = _fill_whole(roof.but(removed=[]).model_dump_json(), max(length_m, width_m), min(length_m, width_m))
    if isinstance(whole, InputError):
        raise InputError(whole.message, whole.field)
    if not roof.removed:
        return whole
    points = shapely.STRtree(shapely.points(roof.removed))

    def kept(face: Filled) -> Flags:
        return ~np.isin(np.arange(face.count), points.query(shapely.polygons(face.corners), "intersects")[0])

    return [replace(face, kept=kept(face)) if face.count else face for face in whole]


@lru_cache(maxsize=8)
def _fill_whole(roof_json: str, long_side: float, short_side: float) -> list[Filled] | InputError:
    """A refusal is returned, so that it is remembered too."""
    try:
        return _fill_faces(Roof.model_validate_json(roof_json), long_side, short_side)
    except InputError as error:
        return error.with_traceback(None)


def _fill_faces(roof: Roof, long_side: float, short_side: float) -> list[Filled]:
    scale, outlines = roof.metres_per_unit or 1.0, [shapely.Polygon(face.corners) for face in roof.faces]
    area = sum(outline.area for outline in outlines) * scale**2
    if area > MOST_PANELS * long_side * short_side or any(outline.length * scale > 10_000 for outline in outlines):
        raise InputError(
            text("The roof plan covers {area:,.0f} m², which is too large. Check its scale.", area=area), "roof"
        )
    obstacles, budget = [shapely.Polygon(each.corners) for each in roof.obstacles], Budget()
    return [
        _fill_face(roof, face, outlines[at + 1 :], obstacles, long_side, short_side, budget)
        for at, face in enumerate(roof.faces)
    ]


def _fill_face(
    roof: Roof,
    face: Face,
    faces_above: list[Any],
    obstacles: list[Any],
    long_side: float,
    short_side: float,
    budget: Budget,
) -> Filled:
    (x, y), scale, origin = roof.downhill(face), roof.metres_per_unit or 1.0, np.array(face.corners[0])
    stretch = 1.0 if face.on_frames else 1 / math.cos(math.radians(face.tilt_degrees))
    to_surface = np.array([[y, -x * stretch], [-x, -y * stretch]]) * scale

    def on_surface(shapes: list[Any]) -> list[Any]:
        turned = shapely.transform(np.array(shapes, object), lambda points: ((points - origin) @ to_surface).round(8))
        return list(shapely.make_valid(turned))

    outline, *above = on_surface([shapely.Polygon(face.corners), *faces_above])
    usable = free_area(outline, above, on_surface(obstacles), roof.clearance_m, budget)
    sides = sides_of(usable)
    shapely.prepare(usable)
    ways = {"portrait": (short_side, long_side), "landscape": (long_side, short_side)}
    tried = []
    for name in [face.orientation] if face.orientation else ways:
        rows = _rows(roof, face, *ways[name])
        tried += [(name, rows, _places(usable, sides, rows, start, budget)) for start in _starts(usable, sides, rows)]
    name, rows, places = max(tried, key=lambda each: len(each[2]))
    on_its_surface = places[:, None, 1:] + UNIT_SQUARE * [rows.width, rows.depth]
    corners = on_its_surface @ np.linalg.inv(to_surface) + origin
    kept = np.ones(len(places), dtype=bool)
    return Filled(face, roof.azimuth(face), name == "portrait", corners, places[:, 0].astype(int), places[:, 1], kept)


def _rows(roof: Roof, face: Face, width: float, depth: float) -> _Rows:
    between, tilt = roof.gap_m, math.radians(face.tilt_degrees)
    if face.on_frames:
        shadow = depth * math.sin(tilt) / math.tan(math.radians(LOWEST_SUN_DEGREES))
        between, depth = max(between, shadow if roof.row_gap_m is None else roof.row_gap_m), depth * math.cos(tilt)
    walkway = max(roof.walkway_m - between, 0) if roof.rows_between_walkways else 0.0
    return _Rows(width, depth, roof.gap_m, depth + between, walkway, roof.rows_between_walkways or 1)


def _starts(usable: Any, sides: Floats, rows: _Rows) -> list[float]:
    """Where the first row might lie: at the low edge, or so that a row meets another long edge."""
    if usable.is_empty:
        return [0.0]
    across, up = np.abs(sides[:, 1] - sides[:, 0]).T
    level = [
        (-round(length, 4), round(side[:, 1].min(), 7), round(side[:, 1].max(), 7))
        for side, length in zip(sides[up < 0.1 * across], across[up < 0.1 * across], strict=True)
    ]
    bottom = usable.bounds[1]
    meets = [at for _, low, high in sorted(level)[:GUIDING_EDGES] for at in (high, low - rows.depth)]
    shifts = {round((at - bottom + SLACK / 4) % rows.pitch - SLACK / 4, 7) for at in meets}
    return [bottom + shift for shift in sorted({0.0, *shifts})]


def _places(usable: Any, sides: Floats, rows: _Rows, start: float, budget: Budget) -> Floats:
    """[N, 3] each panel's row, u and v."""
    if usable.is_empty:
        return np.empty((0, 3))
    _, bottom, _, top = usable.bounds
    numbers = np.arange(int((top - bottom) / rows.pitch) + 1)
    lows = start + numbers * rows.pitch + numbers // rows.every * rows.walkway
    lows = lows[lows + rows.depth <= top + SLACK]
    stretches = free_stretches(usable, sides, lows + SLACK, lows + rows.depth - SLACK, rows.width - SLACK, budget)
    if not len(stretches):
        return np.empty((0, 3))
    firsts, counts = _along(stretches[:, 1:], rows, _shared_column(stretches[:, 1:], rows))
    row_of = np.repeat(stretches[:, 0].astype(int), counts)
    in_stretch = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.column_stack([row_of, np.repeat(firsts, counts) + (rows.width + rows.gap) * in_stretch, lows[row_of]])


def _shared_column(stretches: Floats, rows: _Rows) -> float:
    """The column that most panels can line up with, in [N, 2] stretches. Of equal ones, the widest stretch's, centred."""
    step, lengths = rows.width + rows.gap, stretches[:, 1] - stretches[:, 0]
    widest_first = np.argsort(-lengths.round(4), kind="stable")
    lows, lengths = stretches[widest_first, 0], lengths[widest_first]
    counts = np.maximum((lengths + rows.gap + SLACK) // step, 1)
    spare = lengths - (counts * step - rows.gap)
    columns = np.concatenate([(lows + spare / 2)[:GUIDING_STRETCHES], lows[:GUIDING_STRETCHES]])
    in_line = (columns[:, None] - lows + SLACK) % step - SLACK <= spare + SLACK
    return float(columns[(in_line @ counts).argmax()])


def _along(stretches: Floats, rows: _Rows, column: float) -> tuple[Floats, Ints]:
    """Where the panels of [N, 2] stretches start, and how many fit: in line with the column if that loses none, or centred."""
    step, (lows, highs) = rows.width + rows.gap, stretches.T
    counts = np.maximum(((highs - lows + rows.gap + SLACK) / step).astype(int), 1)
    spare = highs - lows - (counts * step - rows.gap)
    in_line = (column - lows + SLACK) % step - SLACK
    return lows + np.where(in_line <= spare + SLACK, in_line, spare / 2), counts
