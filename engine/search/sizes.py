"""The best solar size. With a price book the price jumps between sizes, so the best may lie at any jump."""

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.designs import KW, KWH, PV, Designs
from engine.dispatch.lanes import LANES
from engine.search.genetic import Score
from engine.search.polish import best_of, scores_of
from engine.search.space import Space

TRY_ALL = 6 * LANES  # so few choices are all tried
REACH = 5000  # steps either way from the first answer, in which jumps are looked for
MOST_JUMPS = 6 * LANES
SHORTLIST = 3


def best_pv_size(design: Designs, space: Space, score: Score) -> Designs:
    """With the design's own battery, if it has one."""
    return pv_shortlist(design, space, score)[0]


def pv_shortlist(design: Designs, space: Space, score: Score) -> Designs:
    """The best size first; and where the price jumps, its nearest rivals."""
    if not space.project.is_itemised:
        return _narrowed(design, space, score, space.first_pv_sizes())
    battery = design.sizes * [0, 1, 1]
    sizes = space.pv_sizes_around(space.low[PV], TRY_ALL)
    if sizes[-1, PV] < space.high[PV]:
        sizes = _likely(design, space, score)
    scores = scores_of(design.sized(sizes + battery), score)
    return design.sized(sizes[np.argsort(-scores, kind="stable")[:SHORTLIST]] + battery)


def _likely(design: Designs, space: Space, score: Score) -> Floats:
    """[N, 3] the jumps near a first answer, and the best between those that do well.

    Between two jumps the price is a straight line and each panel saves less than the last, so there is one peak.
    """
    battery = design.sizes * [0, 1, 1]
    first = _narrowed(design, space, score, space.first_pv_sizes()).sizes[0, PV]
    jumps = space.price_jumps(space.pv_sizes_around(first, REACH) + battery)[:, PV]
    nearest = jumps[np.argsort(np.abs(jumps - first), kind="stable")[:MOST_JUMPS]]
    sizes = space.pv_sizes(np.array([space.low[PV], first, *nearest, space.high[PV]]))
    stretches = set()
    for at in np.argsort(-scores_of(design.sized(sizes + battery), score), kind="stable")[:SHORTLIST]:
        before, here, after = sizes[np.clip([at - 1, at, at + 1], 0, len(sizes) - 1), PV]
        stretches |= {(before, here), (here, after)}
    peaks = [_narrowed(design, space, score, np.linspace(low, high, LANES)) for low, high in sorted(stretches)]
    return space.pv_sizes(np.array([peak.sizes[0, PV] for peak in peaks]))


def _narrowed(design: Designs, space: Space, score: Score, candidates: Floats) -> Designs:
    """By ever finer scans around the best of some sizes."""
    low, high = space.low[PV], space.high[PV]
    while True:
        sizes = space.pv_sizes(candidates) + design.sizes * [0, 1, 1]
        best = int(score(design.sized(sizes)).argmax())
        around = sizes[max(best - 1, 0), PV], sizes[min(best + 1, len(sizes) - 1), PV]
        if around[1] - around[0] < 2.5 * space.smallest_steps(sizes[best])[PV] or (
            around == (low, high) and len(sizes) <= 3
        ):
            return design.sized(sizes[[best]])
        low, high = around
        candidates = np.append(np.linspace(low, high, 2 * LANES - 1), sizes[best, PV])


def across_the_jumps(design: Designs, space: Space, score: Score) -> Designs:
    """A design with a battery, at whichever sizes small steps could not reach."""
    battery = space.project.battery
    if not space.project.is_itemised or battery is None:
        return design
    solar = space.pv_sizes_around(space.low[PV], TRY_ALL)
    if module := battery.module:
        counts = np.arange(round(space.low[KWH] / module.kwh), round(space.high[KWH] / module.kwh) + 1)
        if len(solar) * len(counts) <= 2 * TRY_ALL and solar[-1, PV] == space.high[PV]:
            sizes = np.repeat(solar, len(counts), axis=0)
            sizes[:, [KWH, KW]] = np.outer(np.tile(counts, len(solar)), [module.kwh, module.kw])
            return best_of(Designs.join([design, design.sized(space.snap(sizes))]), score)
    return best_of(Designs.join([design, best_pv_size(design, space, score)]), score)
