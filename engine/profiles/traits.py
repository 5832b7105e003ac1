"""What bills do not say about a site, how that differs among real sites, and the days that follow from it.

The figures are fitted to the meter data of 32 buildings and factories, which resources/CREDITS.txt credits.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from engine.base.arrays import Flags, Floats, Ints
from engine.profiles.calendar import Calendar, tariff_weekdays
from engine.profiles.from_bills import HABITS
from engine.project.estimates import FromBills
from engine.tariffs.model import DAYS, HOLIDAY, Tariff, half_hour

RUNNING_HOURS = 13.0  # a business with shorter hours than these draws power before and after them
START_SPREAD_HOURS, END_SPREAD_HOURS = 1.5, 2.5  # standard deviations among sites
SHARE_SPREAD = 2.0  # of the logarithm of a share's odds
IRREGULARITY_SPREAD = 0.8  # of its logarithm
RAMP_HOURS = 2.0

# For a site with an irregularity of 1.
SHUTDOWN_DAYS = 10  # a year, with public holidays
QUIET_WEEKS, QUIET_LEVEL = 1.5, 0.15
WEEKLY_DIP, DAILY_DIP, HOURLY_DIP = 0.14, 0.17, 0.18  # mean falls in the logarithm of the load
QUARTER_HOURLY_SPREAD = 0.1


@dataclass(frozen=True)
class Median:
    """The traits of the middle site of a family."""

    hours_before: float  # how long the load runs before and after a short working day
    hours_after: float
    base_share: float
    night_shift: float
    rest_day: float
    irregularity: float
    saturday: float = 0.2


FACTORY = Median(hours_before=1.7, hours_after=2.3, base_share=0.25, night_shift=0.65, rest_day=0.02, irregularity=1.15)
BUILDING = Median(hours_before=0.5, hours_after=3.0, base_share=0.45, night_shift=0.2, rest_day=0.12, irregularity=0.85)
# No night factory was metered for a year, so it keeps the day that its habit describes. So do homes in formats 1 and 2.
AS_DESCRIBED = Median(hours_before=0, hours_after=0, base_share=0, night_shift=0, rest_day=0.02, irregularity=1)
MEDIANS = {
    "home_out_by_day": AS_DESCRIBED,
    "home_in_by_day": AS_DESCRIBED,
    "shop": BUILDING,
    "office": BUILDING,
    "hotel": BUILDING,
    "factory_one_shift": FACTORY,
    "factory_24_hour": FACTORY,
    "factory_night": AS_DESCRIBED,
}


@dataclass(frozen=True)
class Traits:
    """[sites, 1] each."""

    hours_before: Floats  # how long before the working hours the load starts
    hours_after: Floats
    base_share: Floats  # of the energy: load that ignores the clock, beyond what the kind of site always has
    night_shift: Floats  # the share of that load which stops on days off
    saturday: Floats  # how much of a working day it is, where the working days are not given
    rest_day: Floats  # how much of a working day a day off is
    irregularity: Floats  # scales shutdowns, quiet weeks and dips
    spikiness: Floats  # scales the swings within an hour

    COUNT: ClassVar = 8

    @classmethod
    def of(cls, source: FromBills, scores: Floats) -> "Traits":
        """From [sites, COUNT] standard deviations away from the median site."""
        median, (_, length) = MEDIANS[source.site_kind], _working_hours(source)
        overrun = np.clip((RUNNING_HOURS - length) / 4, 0, 1)  # all of it for a day of nine hours
        before, after, base, night, saturday, rest, irregular, spiky = scores.T[..., None]
        return cls(
            hours_before=overrun * median.hours_before + START_SPREAD_HOURS * before,
            hours_after=overrun * median.hours_after + END_SPREAD_HOURS * after,
            base_share=_share(median.base_share, base),
            night_shift=_share(median.night_shift, night),
            saturday=_share(median.saturday, saturday),
            rest_day=_share(median.rest_day, rest),
            irregularity=median.irregularity * np.exp(IRREGULARITY_SPREAD * irregular),
            spikiness=np.exp(IRREGULARITY_SPREAD * spiky),
        )

    def __len__(self) -> int:
        return len(self.irregularity)


def _share(median: float, scores: Floats) -> Floats:
    odds = median / (1 - median) * np.exp(SHARE_SPREAD * scores)
    return odds / (1 + odds)


@dataclass(frozen=True)
class Routine:
    """[sites, steps] loads with a mean of 1, and no chance in them but which days are lost."""

    load: Floats
    base: Floats  # the shape of the part that ignores the clock

    @classmethod
    def of(
        cls, source: FromBills, tariff: Tariff, calendar: Calendar, traits: Traits, rng: np.random.Generator
    ) -> "Routine":
        busy = np.repeat(_busy_days(source, tariff, calendar, traits, rng), calendar.steps_per_day, axis=1)
        opens, length = _working_hours(source)
        if opens + length > 24:  # a night belongs to the day on which it starts
            busy = np.roll(busy, round((opens + length / 2 - 12) / calendar.step_hours), axis=1)
        working, resting = HABITS[source.site_kind].levels(calendar)
        work = _open_share(source, calendar, traits) * (working - resting)
        days = len(calendar.days)
        load = about_one(np.tile(resting, days) + busy * np.tile(work, days))
        base = about_one(1 - traits.night_shift * (1 - busy))
        return cls(load + traits.base_share * (base - load), base)


def about_one(kw: Floats) -> Floats:
    return kw / kw.mean(axis=1, keepdims=True)


def _working_hours(source: FromBills) -> tuple[float, float]:
    """The hour at which they start, and how long they last."""
    start, end, _ = source.hours
    opens, closes = half_hour(start) / 2, half_hour(end) / 2
    return opens, (closes - opens) % 24 or 24.0


def _open_share(source: FromBills, calendar: Calendar, traits: Traits) -> Floats:
    """[sites, steps of a day] 1 at work and 0 at rest, with a ramp between."""
    opens, length = _working_hours(source)
    if length == 24:
        return np.ones((len(traits), calendar.steps_per_day))
    start = opens - traits.hours_before
    end = np.maximum(opens + length + traits.hours_after, start + length / 2)
    hours = (np.arange(calendar.steps_per_day) + 0.5) * calendar.step_hours
    from_middle = np.abs((hours - (start + end) / 2 + 12) % 24 - 12)
    return np.clip(((end - start) / 2 - from_middle) / RAMP_HOURS + 0.5, 0, 1)


def _busy_days(
    source: FromBills, tariff: Tariff, calendar: Calendar, traits: Traits, rng: np.random.Generator
) -> Floats:
    """[sites, days] how much of a working day each is."""
    weekday, numbers = tariff_weekdays(calendar.days, tariff), list(DAYS)
    days = source.hours[2]
    works = np.isin(weekday, [numbers.index(day) for day in days])
    busy = np.where(works, 1.0, traits.rest_day)
    if source.work_days is None and "sat" in days and "sun" not in days:
        busy[:, weekday == numbers.index("sat")] = np.maximum(traits.saturday, traits.rest_day)

    holidays_off = (~works & (weekday == HOLIDAY)).sum()
    shutdowns = (SHUTDOWN_DAYS * traits.irregularity - holidays_off) * min(works.sum() / 260, 1)
    busy[:, works] *= ~_chosen(shutdowns, int(works.sum()), rng)
    week = _week_numbers(calendar)
    quiet = _chosen(QUIET_WEEKS * traits.irregularity, week[-1] + 1, rng)
    return busy * np.where(quiet[:, week], QUIET_LEVEL, 1.0)


def _chosen(counts: Floats, among: int, rng: np.random.Generator) -> Flags:
    """[sites, among] with about each site's count of them true, at random."""
    return rng.permuted(np.arange(among) < np.round(counts), axis=1)


def _week_numbers(calendar: Calendar) -> Ints:
    return (np.arange(len(calendar.days)) + calendar.days[0].item().weekday()) // 7


def ups_and_downs(calendar: Calendar, traits: Traits, rng: np.random.Generator) -> Floats:
    """[sites, steps] factors of about 1. A site is mostly near its capacity, and at times far below it."""
    sites, days, week = len(traits), len(calendar.days), _week_numbers(calendar)
    by_day = rng.exponential(WEEKLY_DIP, (sites, week[-1] + 1))[:, week] + rng.exponential(DAILY_DIP, (sites, days))
    by_hour = np.repeat(by_day, 24, axis=1) + rng.exponential(HOURLY_DIP, (sites, days * 24))
    dips = np.repeat(traits.irregularity * by_hour, calendar.steps_per_day // 24, axis=1)
    if calendar.step_minutes == 15:
        dips += traits.spikiness * rng.normal(0, QUARTER_HOURLY_SPREAD, dips.shape)
    return about_one(np.exp(-dips))
