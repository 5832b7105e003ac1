"""Made-up years of a metered site that has solar.

They are made from the net load alone, so net readings, and gross use with the same panels, give the same years.
"""

from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.profiles.bursts import in_bursts
from engine.profiles.calendar import Calendar
from engine.profiles.drift import Drift, drifted, nearby_weeks, other_suns
from engine.profiles.net_load import is_daylight
from engine.profiles.study_year import SiteYear
from engine.profiles.years import Years


def net_years(site: SiteYear, count: int, rng: np.random.Generator, add_clouds: bool, mostly_unmeasured: bool) -> Years:
    """Each week keeps its own sun, since a dull day raises the net load just as it starves new panels.

    Only the use drifts: a busier year has less surplus, not more.
    """
    calendar = site.calendar
    donors = nearby_weeks(calendar, count, rng)
    use = likely_use(site.load_kw, calendar)

    def drawn(kw: Floats) -> Floats:
        return kw.reshape(len(calendar.days), -1)[donors].reshape(count, -1)

    drift = Drift.of(replace(site, load_kw=use), mostly_unmeasured)
    loads = drifted(in_bursts(drawn(use), site, rng), calendar, drift, rng) - drawn(use - site.load_kw)
    return Years(site, loads, other_suns(site, count, rng, add_clouds, donors))


def likely_use(net_kw: Floats, calendar: Calendar) -> Floats:
    """By day the site is taken to use at least its mean of that date's dark hours. This only sizes the drift and the bursts."""
    days = np.maximum(net_kw, 0).reshape(len(calendar.days), -1)
    daylight = is_daylight(np.arange(calendar.steps_per_day) * calendar.step_hours)
    at_night = days[:, ~daylight].mean(axis=1, keepdims=True)
    return np.where(daylight, np.maximum(days, at_night), days).ravel()
