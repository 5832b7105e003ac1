"""A home's hours: its routine, and the ups and downs that real homes have from day to day and from hour to hour.

The ups and downs, and how homes differ, are fitted to metered homes that resources/CREDITS.txt credits. None is Thai, so
the routines are judgements about Thai homes, held to those homes' share of use by day.
"""

import numpy as np

from engine.base.arrays import Floats
from engine.profiles.calendar import Calendar, tariff_weekdays
from engine.profiles.draws import even_normals
from engine.project.estimates import FromBills
from engine.tariffs.model import DAYS, Tariff, half_hour

Curve = dict[float, float]  # hour: level, joined by straight lines round the clock

AT_HOME: Curve = {0: 1.02, 3: 0.8, 5: 0.8, 7: 0.95, 10: 0.88, 14: 0.98, 17: 1.05, 19: 1.32, 22: 1.22}
BY_DAY = {"home_out_by_day": 0.47, "home_in_by_day": 1.0}  # times that, in the working hours
WITH_A_SHOP = 1.9  # likewise, for any other kind of site
AIR_CONDITIONING: dict[str | None, Curve] = {  # times the routine
    None: {0: 1.0},
    "night": {0: 1.45, 5: 1.4, 8: 0.75, 18: 0.75, 22: 1.35},
    "evening": {0: 1.2, 5: 1.15, 8: 0.75, 15: 0.8, 18: 1.3, 22: 1.3},
    "day": {0: 0.95, 8: 0.95, 11: 1.3, 16: 1.35, 20: 1.0},
    "little": {0: 0.55, 4: 0.55, 7: 1.2, 18: 1.2, 22: 0.9},
}

# Standard deviations of a logarithm, in the middle home, with how closely each day or hour follows the last.
DAILY_SPREAD, DAILY_MEMORY = 0.29, 0.5
HOURLY_SPREAD, HOURLY_MEMORY = 0.725, 0.5
STANDING_SHARE = 0.14  # of the energy: fridges and the like, which never stop
HIGHEST = 9.0  # times the mean load, where everything is on
# Among homes.
DAYTIME_SPREAD = 0.3  # of the day against the night
IRREGULARITY_SPREAD = 0.22


def home_loads(source: FromBills, tariff: Tariff, calendar: Calendar, count: int, rng: np.random.Generator) -> Floats:
    """[count, steps] with a mean of 1, of homes that would all have answered alike. A single one is the middle home."""
    daytime, irregularity = even_normals(count, 2, rng).T[..., None]
    hours = (np.arange(calendar.steps_per_day) + 0.5) * calendar.step_hours
    by_day = np.clip(1.5 * np.cos((hours - 12.5) * np.pi / 12), -1, 1) / 2
    routine = _routine(source, tariff, calendar, hours) * np.exp(DAYTIME_SPREAD * daytime * by_day)[:, None]
    return with_ups_and_downs(routine.reshape(count, -1), calendar, rng, np.exp(IRREGULARITY_SPREAD * irregularity))


def _routine(source: FromBills, tariff: Tariff, calendar: Calendar, hours: Floats) -> Floats:
    """[days, steps of a day]."""
    start, end, days = source.hours
    opens = half_hour(start) / 2
    length = (half_hour(end) / 2 - opens) % 24 or 24.0
    from_the_middle = np.abs((hours - opens - length / 2 + 12) % 24 - 12)
    in_hours = np.clip(length / 2 - from_the_middle + 0.5, 0, 1)
    works = np.isin(tariff_weekdays(calendar.days, tariff), [list(DAYS).index(day) for day in days])
    at_home, cooling = (
        np.interp(hours, list(curve), list(curve.values()), period=24)
        for curve in (AT_HOME, AIR_CONDITIONING[source.air_conditioning])
    )
    return at_home * cooling * (1 + (BY_DAY.get(source.site_kind, WITH_A_SHOP) - 1) * np.outer(works, in_hours))


def with_ups_and_downs(
    routine: Floats, calendar: Calendar, rng: np.random.Generator, irregularity: Floats | float = 1.0
) -> Floats:
    """[homes, steps] with a mean of 1. Most hours are below the routine, and a few are far above it."""
    homes, days = len(routine), len(calendar.days)
    by_day = DAILY_SPREAD * _wandering(homes, days, DAILY_MEMORY, rng)
    by_hour = np.repeat(by_day, 24, axis=1) + HOURLY_SPREAD * _wandering(homes, days * 24, HOURLY_MEMORY, rng)
    kw = routine * np.repeat(np.exp(irregularity * by_hour), calendar.steps_per_day // 24, axis=1)
    kw = np.minimum(kw / kw.mean(axis=1, keepdims=True), HIGHEST)
    return STANDING_SHARE + (1 - STANDING_SHARE) * kw / kw.mean(axis=1, keepdims=True)


def _wandering(rows: int, steps: int, memory: float, rng: np.random.Generator) -> Floats:
    """Standard normal scores, each correlated with the last by `memory`."""
    weights = memory ** np.arange(6)
    draws = rng.standard_normal((rows, steps + len(weights)), dtype=np.float32)
    mixed = sum(np.float32(weight) * draws[:, lag : lag + steps] for lag, weight in enumerate(weights))
    return np.asarray(mixed, dtype=float) / np.sqrt((weights**2).sum())
