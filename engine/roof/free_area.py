"""What a face's obstacles leave free, and the stretches of it that rows of panels can use."""

from typing import Any

import numpy as np
import shapely

from engine.base.arrays import Floats
from engine.base.text import InputError, text

MITRE_LIMIT = 5.0  # shapely's: a sharp corner's margin reaches out this many clearances
FEW_CROSSINGS = 100_000  # shapes that cross less are joined in one go
SAMPLED_SIDES = 100
MANY_CORNERS = 5000
MOST_CUTS_AT_ONCE, MOST_CROSSINGS_AT_ONCE = 3_000_000, 300_000  # for the sake of memory


class Allowance:
    """How much of one kind of work a plan may take. It is counted, not timed, so every machine refuses the same plans."""

    def __init__(self, most: int) -> None:
        self._left = most

    def check(self, work: float) -> None:
        if work > self._left:
            raise InputError(
                text(
                    "The roof plan is too intricate to lay out. Draw obstacles that cross or crowd each other as one "
                    "plain outline."
                ),
                "roof",
            )

    def spend(self, work: int) -> None:
        self.check(work)
        self._left -= work


class Budget:
    """For a whole plan. Each is some seconds of work, and far beyond a real roof."""

    def __init__(self) -> None:
        self.margins = Allowance(250_000)  # corners that are given a margin
        self.joins = Allowance(1_000_000)  # corners that joining shapes makes
        self.cuts = Allowance(20_000_000)  # sides, times the rows that they enter


def sides_of(shapes: Any) -> Floats:
    """[N, 2, 2] the ends of every side, holes included."""
    points, ring_of = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shapes)), return_index=True)
    starts = np.flatnonzero(ring_of[:-1] == ring_of[1:])
    return np.stack([points[starts], points[starts + 1]], axis=1)


def free_area(face: Any, faces_above: list[Any], obstacles: list[Any], clearance: float, budget: Budget) -> Any:
    usable = face.buffer(-clearance, join_style="mitre")

    def near(shapes: list[Any], area: Any) -> list[Any]:
        shapely.prepare(area)
        return [shape for shape in shapes if area.dwithin(shape, (MITRE_LIMIT + 1) * clearance + 0.001)]

    def widened(shapes: list[Any]) -> list[Any]:
        budget.margins.spend(_corners(shapes))
        wider = (shape.buffer(clearance, join_style="mitre", mitre_limit=MITRE_LIMIT) for shape in shapes)
        return [shape for shape in wider if usable.intersects(shape)]

    covered, obstacles = widened(near(faces_above, usable)), near(obstacles, usable)
    if covered and _corners(obstacles) > MANY_CORNERS:  # those under a later face are left to it
        obstacles = near(obstacles, usable.difference(_joined(covered, budget.joins)))
    return usable.difference(_joined([*covered, *widened(obstacles)], budget.joins))


def _corners(shapes: list[Any]) -> int:
    return sum(int(shapely.get_num_coordinates(shape)) for shape in shapes)


def _joined(shapes: list[Any], joins: Allowance) -> Any:
    """Two sets of thin shapes can cross each other millions of times, so that is looked for first."""
    if len(shapes) > 2 and _crossings(shapes) > FEW_CROSSINGS:
        half = len(shapes) // 2
        shapes = [_joined(shapes[:half], joins), _joined(shapes[half:], joins)]
        Allowance(MOST_CROSSINGS_AT_ONCE).check(_crossings(shapes))
    joined = shapely.union_all(shapes)
    joins.spend(_corners([joined]))
    return joined


def _crossings(shapes: list[Any]) -> float:
    """How often their sides cross, judged by a sample."""
    sides = sides_of(shapes)
    if len(sides) ** 2 / 2 < FEW_CROSSINGS:
        return 0.0
    starts, ends = sides[:, 0] @ [1, 1j], sides[:, 1] @ [1, 1j]

    def parts(a: Any, b: Any, c: Any, d: Any) -> Any:
        """True if the line through a and b has c on one side and d on the other."""
        return ((c - a) * np.conj(b - a)).imag * ((d - a) * np.conj(b - a)).imag < -1e-18

    sample = np.random.default_rng(0).integers(len(sides), size=SAMPLED_SIDES)
    found = sum(
        int((parts(a, b, starts, ends) & parts(starts, ends, a, b)).sum())
        for a, b in zip(starts[sample], ends[sample], strict=True)
    )
    return found * len(sides) / SAMPLED_SIDES / 2


def free_stretches(area: Any, sides: Floats, lows: Floats, highs: Floats, least: float, budget: Budget) -> Floats:
    """[N, 3] the row, start and end of each stretch at least so long, where all of the row's depth is in the area.

    Such a stretch lies between two sides that enter the row.
    """
    bottom, top = sides[:, :, 1].min(axis=1), sides[:, :, 1].max(axis=1)
    first_rows = np.searchsorted(highs, bottom, "right")
    counts = np.maximum(np.searchsorted(lows, top, "left") - first_rows, 0)
    Allowance(MOST_CUTS_AT_ONCE).check(counts.sum())
    budget.cuts.spend(int(counts.sum()))
    side_of = np.repeat(np.arange(len(sides)), counts)
    rows = first_rows[side_of] + np.arange(len(side_of)) - (np.cumsum(counts) - counts)[side_of]
    (u1, v1), (u2, v2) = sides[side_of, 0].T, sides[side_of, 1].T
    slope = np.divide(u2 - u1, v2 - v1, out=np.zeros(len(rows)), where=v1 != v2)
    a = u1 + slope * (np.clip(v1, lows[rows], highs[rows]) - v1)
    b = u2 + slope * (np.clip(v2, lows[rows], highs[rows]) - v2)
    # With the starts and the ends each in order, no side lies between the nth end and the next start.
    starts, ends = (each[np.lexsort((each, rows))] for each in (np.minimum(a, b), np.maximum(a, b)))
    rows = np.sort(rows)
    gaps = np.flatnonzero((rows[:-1] == rows[1:]) & (starts[1:] - ends[:-1] >= least))
    rows, begin, end = rows[gaps], ends[gaps], starts[gaps + 1]
    is_inside = shapely.contains_xy(area, (begin + end) / 2, (lows[rows] + highs[rows]) / 2)
    return np.column_stack([rows, begin, end])[is_inside]
