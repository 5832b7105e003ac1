"""The best system near a design. Prices jump where another inverter or band begins, so small steps would miss it."""

from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.designs import KW, KWH, PV, Designs
from engine.dispatch.lanes import LANES
from engine.finance.incentives import size_steps
from engine.project.system import System
from engine.search.genetic import Score
from engine.search.polish import best_of, scores_of
from engine.search.space import Space
from engine.system.fit import capacity_kwp
from engine.system.parts import inverters_in

TRY_ALL = 6 * LANES  # so few sizes are all tried
NEAR = np.linspace(0.75, 1.25, LANES + 1)  # times a first answer
SHORTLIST = 3


def best_pv_size(design: Designs, space: Space, score: Score) -> Designs:
    """With the design's own battery, if it has one."""
    return pv_shortlist(design, space, score)[0]


def pv_shortlist(design: Designs, space: Space, score: Score) -> Designs:
    """The best system first; and where the price jumps, its nearest rivals."""
    if not space.project.is_itemised:
        return _narrowed(design, space, score, space.first_pv_sizes())
    sizes = space.pv_sizes_around(space.low[PV], TRY_ALL)
    if sizes[-1, PV] < space.high[PV]:
        return _best_few(design, _likely(design, space, score), score)
    return _best_few(design, space.every_system(sizes + _battery_of(design)), score)


def _battery_of(design: Designs) -> Floats:
    return design.sizes * [0, 1, 1]


def _best_few(design: Designs, systems: Sequence[System], score: Score) -> Designs:
    designs = design.on(systems)
    return designs[np.argsort(-scores_of(designs, score), kind="stable")[:SHORTLIST]]


def _likely(design: Designs, space: Space, score: Score) -> list[System]:
    """Each set of inverters near a first answer, and then the best panels for those that do well.

    Between two jumps the price is a straight line and each panel saves less than the last, so there is one peak.
    """
    project, battery = space.project, _battery_of(design)
    first = _narrowed(design, space, score, space.first_pv_sizes()).system.kwp
    bands = [kwp for item in project.proposal.items for kwp in (item.above_kwp, item.up_to_kwp) if kwp]
    edges = space.either_side_of([*bands, *size_steps(project)])
    sizes = space.pv_sizes(np.array([space.low[PV], *first * NEAR, *edges, space.high[PV]]))
    near = [each for each in sizes[:, PV] if abs(each - first) <= 0.5 * first]
    systems = space.every_system(space.pv_sizes(np.array([first, *near])) + battery) + space.nearest(sizes + battery)
    full = [
        sum(capacity_kwp(project, model) * count for model, count in inverters_in(project, each)) for each in systems
    ]
    step = space.smallest_steps(np.zeros(3))[PV]
    filled = space.snap(np.outer(np.floor(np.array(full) / step + 1e-9) * step, [1, 0, 0])) * [1, 0, 0]
    systems = list(dict.fromkeys(systems + space.nearest(filled + battery, like=systems)))

    tried, peaks = np.unique([each.kwp for each in systems]), []
    for good in _best_few(design, systems, score).systems:
        at = int(np.searchsorted(tried, good.kwp))
        before, after = tried[np.clip([at - 2, at + 2], 0, len(tried) - 1)]
        between = np.append(np.linspace(before, after, LANES - 1), good.kwp)
        peaks += [good, _narrowed(design, space, score, between, like=good).system]
    rivals = space.every_system(np.array([each.sizes for each in peaks[1::2]]))
    return list(dict.fromkeys(peaks + rivals))


def _narrowed(design: Designs, space: Space, score: Score, candidates: Floats, like: System | None = None) -> Designs:
    """By ever finer scans around the best of some sizes."""
    low, high = space.low[PV], space.high[PV]
    while True:
        sizes = space.pv_sizes(candidates) + _battery_of(design)
        designs = design.on(space.nearest(sizes, [like] * len(sizes) if like else (), kw=sizes[:, KW]))
        best = int(score(designs).argmax())
        around = sizes[max(best - 1, 0), PV], sizes[min(best + 1, len(sizes) - 1), PV]
        if around[1] - around[0] < 2.5 * space.smallest_steps(sizes[best])[PV] or (
            around == (low, high) and len(sizes) <= 3
        ):
            return designs[best]
        low, high = around
        candidates = np.append(np.linspace(low, high, 2 * LANES - 1), sizes[best, PV])


def all_with_a_battery(space: Space) -> list[System] | None:
    """Every system with a battery product, if they are few."""
    product, solar = space.catalogue.battery, space.pv_sizes_around(space.low[PV], TRY_ALL)
    if product is None or solar[-1, PV] < space.high[PV]:
        return None
    counts = np.arange(round(space.low[KWH] / product.kwh), round(space.high[KWH] / product.kwh) + 1)
    if len(solar) * len(counts) > 2 * TRY_ALL:
        return None
    sizes = np.repeat(solar, len(counts), axis=0)
    sizes[:, [KWH, KW]] = np.outer(np.tile(counts, len(solar)), [product.kwh, product.kw])
    return space.every_system(space.snap(sizes))


def across_the_jumps(design: Designs, space: Space, score: Score) -> Designs:
    """A design with a battery, on whichever system small steps could not reach."""
    if not space.project.is_itemised or space.only:
        return design
    if systems := all_with_a_battery(space):
        return best_of(design.on([design.system, *systems]), score)
    return best_of(Designs.join([design, best_pv_size(design, space, score)]), score)
