"""Other years for the `study_year` basis: the site's own days in another order, at the same level."""

from statistics import NormalDist

import numpy as np

from engine.base.arrays import Ints
from engine.profiles.study_year import SiteYear
from engine.profiles.years import Years

NEARBY_DAYS = 21
YEARLY_SUN_SPREAD = 0.035  # as format 1 assumed, whose figures must stay


def resampled_years(site: SiteYear, count: int, rng: np.random.Generator) -> Years:
    """Each day takes its load from a day of the same kind within three weeks, and its sun from any day that near.

    The years' sunshine is spread evenly over a normal distribution, so that a few years are not biased either way.
    """
    kinds = site.calendar.kind
    load, sun = (kw.reshape(len(kinds), -1) for kw in (site.load_kw, site.pv_kw_per_kwp))
    load_days, sun_days = nearby_days(kinds, count, rng), nearby_days(np.zeros_like(kinds), count, rng)
    if site.has_solar:  # the load has its own day's sun in it
        sun_days = load_days
    suns = []
    for days, rank in zip(sun_days, rng.permutation(count), strict=True):
        drawn = sun[days].ravel()
        strength = NormalDist(1, YEARLY_SUN_SPREAD).inv_cdf((rank + 0.5) / count) * sun.sum() / (drawn.sum() or 1)
        suns.append(drawn * strength)
    return Years(site, load[load_days].reshape(count, -1).astype(float), np.array(suns))


def nearby_days(kinds: Ints, count: int, rng: np.random.Generator) -> Ints:
    """[count, days] a random day of each day's kind. The year wraps round."""
    days = len(kinds)
    around = (np.arange(days)[:, None] + np.arange(-NEARBY_DAYS, NEARBY_DAYS + 1)) % days
    alike = kinds[around] == kinds[:, None]
    alike_first = np.take_along_axis(around, np.argsort(~alike, axis=1, kind="stable"), axis=1)
    return alike_first[np.arange(days), rng.integers(alike.sum(axis=1), size=(count, days))]
