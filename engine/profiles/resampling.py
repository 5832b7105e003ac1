"""Other years that a site might have had, made from its own days."""

from dataclasses import replace
from statistics import NormalDist

import numpy as np

from engine.arrays import Ints
from engine.profiles.site_year import SiteYear

NEARBY_DAYS = 21
YEARLY_SUN_SPREAD = 0.035  # standard deviation of one year's sunshine about the mean; an assumption
TUNING, TESTING = 1, 2  # separate random streams, so that a cautious design is never tested on the years it saw


def resampled_years(site: SiteYear, count: int, seed: int, stream: int) -> list[SiteYear]:
    """Each day takes its load from a day of the same kind within three weeks, and its sun from any day that near.

    The years' sunshine is spread evenly over a normal distribution, so that a few years are not biased either way.
    """
    rng, kinds = np.random.default_rng([seed, stream]), site.calendar.kind
    load, sun = (kw.reshape(len(kinds), -1) for kw in (site.load_kw, site.pv_kw_per_kwp))
    load_days, sun_days = _nearby(kinds, count, rng), _nearby(np.zeros_like(kinds), count, rng)
    years = []
    for index, rank in enumerate(rng.permutation(count)):
        drawn = sun[sun_days[index]].ravel()
        strength = NormalDist(1, YEARLY_SUN_SPREAD).inv_cdf((rank + 0.5) / count) * sun.sum() / (drawn.sum() or 1)
        years.append(replace(site, load_kw=load[load_days[index]].ravel(), pv_kw_per_kwp=drawn * strength))
    return years


def _nearby(kinds: Ints, count: int, rng: np.random.Generator) -> Ints:
    """[count, days] a random day of each day's kind. The year wraps round."""
    days = len(kinds)
    around = (np.arange(days)[:, None] + np.arange(-NEARBY_DAYS, NEARBY_DAYS + 1)) % days
    alike = kinds[around] == kinds[:, None]
    alike_first = np.take_along_axis(around, np.argsort(~alike, axis=1, kind="stable"), axis=1)
    return alike_first[np.arange(days), rng.integers(alike.sum(axis=1), size=(count, days))]
