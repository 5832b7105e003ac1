"""Within a meter's step, a home's appliances switch on and off. The panels cannot follow, but a battery can.

A step's load is made a sample of that fast load, in place of its mean. This suits only a tariff that bills no demand.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.profiles.draws import even_normals
from engine.profiles.study_year import SiteYear


class Appliances(NamedTuple):
    share: float  # of the energy
    size: float  # times the home's mean load
    most_kw: float  # since a larger home has more of them, and not larger ones


# Compressors and pumps; and water heaters, kettles and irons. With them, solar alone serves 0.88 of what hourly readings
# suggest, as at ten homes that were metered by the minute (resources/CREDITS.txt).
APPLIANCES = (Appliances(share=0.35, size=0.7, most_kw=2.5), Appliances(share=0.172, size=3.3, most_kw=6.0))
SPREAD_AMONG_HOMES = 0.4  # of the logarithm of the large appliances' share; those ten ranged from 0.79 to 0.97
# Finer readings already show part of it: they suggested 0.94 at 15 minutes.
UNSEEN_BY_STEP = {60: 1.0, 30: 0.75, 15: 0.52}


def in_bursts(kw: Floats, site: SiteYear, rng: np.random.Generator) -> Floats:
    """[homes, steps] loads, none below zero, with part of each drawn in whole appliances. A business's are left as they are.

    The running total is what is rounded, so that by any time the same energy has been used, to within one burst.
    """
    if site.bursts_within_minutes is None:
        return kw
    unseen, mean_kw = UNSEEN_BY_STEP[site.bursts_within_minutes], kw.mean(axis=1, keepdims=True)
    scores = even_normals(len(kw), 1, rng).clip(-2, 2)
    fast = kw.copy()
    for appliances, spread in zip(APPLIANCES, (0.0, SPREAD_AMONG_HOMES), strict=True):
        smooth = kw * (appliances.share * unseen * np.exp(spread * scores))
        size = np.minimum(appliances.size * mean_kw, appliances.most_kw) + 1e-9
        bursts = np.floor(np.cumsum(smooth, axis=1) / size + rng.random((len(kw), 1)))
        fast += size * np.diff(bursts, axis=1, prepend=0.0) - smooth
    return fast
