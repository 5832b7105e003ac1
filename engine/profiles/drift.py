"""Years that a site may have next: its own weeks in another order, at levels that drift as real sites' do.

The spreads are standard deviations of a logarithm. The load's are fitted to sites with two years of meter data, which
resources/CREDITS.txt credits.
"""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats, Ints, ratio
from engine.profiles.calendar import WORKDAY, Calendar
from engine.profiles.draws import even_logistics, even_normals
from engine.profiles.real_roofs import roof_factors
from engine.profiles.resampling import nearby_days
from engine.profiles.study_year import SiteYear

NEARBY_WEEKS = 3
YEARLY_SPREAD = 0.11
DAYTIME_SPREAD = 0.04  # of the day against the night
REST_DAY_SPREAD = 0.08  # of weekends and holidays against workdays
MONTHLY_SPREAD = 0.04  # of a site whose months follow each other smoothly
PER_UNEVENNESS = 0.7  # what is added to that, in quadrature, for the site's own unevenness
WIDEST_MONTHLY_SPREAD = 0.2
WIDEST_YEARLY_MOVE = 0.4  # a larger one is a change in the site, and no guide to its drift
YEARLY_SUN_SPREAD = 0.02  # Bangkok, in NASA POWER for 2001 to 2024 and in PVGIS
MONTHLY_SUN_SPREAD = 0.04  # with the luck of the days drawn, a month varies by the 5 to 7% seen there
DAILY_CLOUD, HOURLY_CLOUD = 0.2, 0.2  # mean falls in the logarithm, which give the spreads seen in Bangkok
UNMEASURED_SPREAD = 0.12  # of the level of a year that is made up from a few weeks or months of readings
WEEKS_OF_DAYS = 364


@dataclass(frozen=True)
class Drift:
    """How far a site's level moves from one year to the next, and a month's beyond that."""

    yearly: float
    monthly: float

    @classmethod
    def of(cls, site: SiteYear, mostly_unmeasured: bool = False) -> "Drift":
        """A site whose months are uneven is less foreseeable. A second year of readings counts beside the usual."""
        if mostly_unmeasured:
            return cls(float(np.hypot(YEARLY_SPREAD, UNMEASURED_SPREAD)), WIDEST_MONTHLY_SPREAD)
        peaks = _log_monthly_peaks(site.load_kw, site.calendar)
        unevenness = float((peaks - (np.roll(peaks, 1) + np.roll(peaks, -1)) / 2).std() / 1.5**0.5)
        yearly, monthly = YEARLY_SPREAD, float(np.hypot(MONTHLY_SPREAD, PER_UNEVENNESS * unevenness))
        if site.other_load_kw is not None:
            moves = peaks - _log_monthly_peaks(site.other_load_kw, site.calendar)
            yearly_move = float(np.log(site.load_kw.mean() / site.other_load_kw.mean()))
            yearly = _blend(yearly, min(abs(yearly_move), WIDEST_YEARLY_MOVE), seen_weight=1 / 3)
            monthly = _blend(monthly, float(moves.std()), seen_weight=1 / 2)
        return cls(yearly, min(monthly, WIDEST_MONTHLY_SPREAD))


def _blend(usual: float, seen: float, seen_weight: float) -> float:
    return ((1 - seen_weight) * usual**2 + seen_weight * seen**2) ** 0.5


def _log_monthly_peaks(kw: Floats, calendar: Calendar) -> Floats:
    peaks = np.maximum.reduceat(kw, calendar.month_edges[:-1] * calendar.steps_per_day)
    return np.log(np.maximum(peaks, 0.05 * peaks.max()))


def shuffled_loads(site: SiteYear, count: int, rng: np.random.Generator) -> Floats:
    """[count, steps] years in which each week is one from nearby, of each measured year in turn.

    They use as much as the study year did, since the latest level is the best guess of the next.
    """
    calendar, level = site.calendar, site.load_kw.mean()
    measured = [kw * level / kw.mean() for kw in (site.load_kw, site.other_load_kw) if kw is not None]
    days = np.reshape(measured, (len(measured), len(calendar.days), -1))
    in_turn = np.arange(count)[:, None] % len(measured)
    loads = days[in_turn, nearby_weeks(calendar, count, rng)].reshape(count, -1)
    return loads * ratio(level, loads.mean(axis=1, keepdims=True))


def nearby_weeks(calendar: Calendar, count: int, rng: np.random.Generator) -> Ints:
    """[count, days] the same weekday of a nearby week. Holidays stay where they are, and the year wraps round."""
    day = np.arange(len(calendar.days))
    week = (day + calendar.days[0].item().weekday()) // 7
    shifts = np.arange(-NEARBY_WEEKS, NEARBY_WEEKS + 1)
    in_turn = (np.arange(count)[:, None] + rng.integers(len(shifts), size=week[-1] + 1)) % len(shifts)
    donor = day + 7 * shifts[rng.permuted(in_turn, axis=0)][:, week]
    donor += WEEKS_OF_DAYS * ((donor < 0).astype(int) - (donor > day[-1]))
    return np.where(calendar.kind[donor] == calendar.kind, donor, day)


def drifted(loads: Floats, calendar: Calendar, drift: Drift, rng: np.random.Generator) -> Floats:
    """Scale each of [count, steps] years, its months, its days of rest and its daytime. Each keeps its level on average."""
    count, day_month = len(loads), calendar.month[:: calendar.steps_per_day]
    yearly, resting, daytime, *monthly = even_logistics(count, 15, rng).T[..., None]
    by_month = drift.yearly * yearly + drift.monthly * np.hstack(monthly)
    by_day = np.exp(by_month[:, day_month] + REST_DAY_SPREAD * resting * (calendar.kind != WORKDAY))
    hours = np.arange(calendar.steps_per_day) * calendar.step_hours
    by_hour = np.exp(DAYTIME_SPREAD * daytime * np.where((hours >= 7) & (hours < 19), 0.5, -0.5))
    days = loads.reshape(count, len(day_month), -1) * (by_day / by_day.mean(axis=0))[..., None]
    return (days * (by_hour / by_hour.mean(axis=0))[:, None]).reshape(count, -1)


def other_suns(
    site: SiteYear, count: int, rng: np.random.Generator, add_clouds: bool = False, donors: Ints | None = None
) -> Floats:
    """[count, steps] years in which each day has the sun of one within three weeks. Each is on a roof of its own. Average days need clouds.

    `donors` are [count, days], where the days have been drawn already.
    """
    calendar = site.calendar
    days = site.pv_kw_per_kwp.reshape(len(calendar.days), -1)
    drawn = days[nearby_days(np.zeros_like(calendar.kind), count, rng) if donors is None else donors]
    if add_clouds:
        drawn *= _clouds(count, calendar, rng)
    shocks = even_normals(count, 13, rng)
    drawn *= np.exp(MONTHLY_SUN_SPREAD * shocks[:, 1:])[:, calendar.month[:: calendar.steps_per_day], None]
    suns = drawn.reshape(count, -1)
    yearly = days.sum() * (1 + YEARLY_SUN_SPREAD * shocks[:, :1])
    if site.roof_spread:
        yearly = yearly * roof_factors(count, site.roof_spread, rng)
    return suns * ratio(yearly, suns.sum(axis=1, keepdims=True))


def _clouds(count: int, calendar: Calendar, rng: np.random.Generator) -> Floats:
    """[count, days, steps of a day] factors. Most times are near clear, and a few are very dull."""
    days = len(calendar.days)
    dullness = rng.exponential(DAILY_CLOUD, (count, days, 1)) + rng.exponential(HOURLY_CLOUD, (count, days, 24))
    return np.repeat(np.exp(-dullness), calendar.steps_per_day // 24, axis=2)
