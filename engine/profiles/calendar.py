"""Twelve real months: their days, and the tariff period and schedule cell of every step."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.base.arrays import Flags, Floats, Ints
from engine.base.text import joined, month_name, text
from engine.tariffs.holidays import holidays_of
from engine.tariffs.model import DAYS, HALF_HOURS, HOLIDAY, Tariff
from engine.tariffs.rates import Rates

WORKDAY, SATURDAY, SUNDAY = 0, 1, 2
KIND_LABELS = (text("Workday"), text("Saturday"), text("Sunday and holiday"))
GROUP_LABELS = {
    (WORKDAY,): text("Mon–Fri"),
    (SATURDAY,): text("Saturday"),
    (SUNDAY,): text("Sunday"),
    (SATURDAY, SUNDAY): text("Sat–Sun"),
    (WORKDAY, SATURDAY, SUNDAY): text("Every day"),
}
DAY_GROUPS = {"weekday": (0, 1, 2), "working": (0, 1, 1), "working_or_all": (0, 1, 1), "one": (0, 0, 0)}
DAY_MINUTES = 1440
Days = NDArray[np.datetime64]


def year_of_days(start: date) -> Days:
    month = np.datetime64(start, "M")
    return np.arange(month, month + np.timedelta64(12, "M"), dtype="datetime64[D]")


def month_numbers(days: Days) -> Ints:
    return days.astype("datetime64[M]").astype(int) % 12 + 1


def weekdays(days: Days, holidays: Collection[date] = ()) -> Ints:
    """0 for Monday to 6 for Sunday, or HOLIDAY."""
    listed = np.isin(days, np.array(list(holidays), dtype="datetime64[D]"))
    return np.where(listed, HOLIDAY, (days.astype(int) + 3) % 7)


def tariff_weekdays(days: Days, tariff: Tariff) -> Ints:
    return weekdays(days, holidays_of(tariff, range(days[0].item().year, days[-1].item().year + 1)))


def day_kinds(weekday: Ints) -> Ints:
    return np.clip(weekday - 4, WORKDAY, SUNDAY)


def restep(values: Floats, step: int, to: int) -> Floats:
    """Power at another step: averaged when that is longer, repeated when it is shorter."""
    return values.reshape(-1, to // step).mean(axis=1) if to > step else np.repeat(values, step // to)


@dataclass(frozen=True)
class DayType:
    """Days that share a schedule: one kind of day with one pattern of tariff periods."""

    label: str
    kind: int
    month: int  # the first study month in which it occurs
    periods: Ints  # [slots]


@dataclass(frozen=True)
class Calendar:
    step_minutes: int
    days: Days
    kind: Ints  # [days]
    months: list[date]
    month_edges: Ints  # [13] first day of each month, and the end
    period: Ints  # [steps]
    cell: Ints  # [steps] day type x slots + slot
    day_types: list[DayType]
    day_groups: tuple[int, ...] | None = None  # the day type of each kind of day, where the clock alone decides it

    @classmethod
    def of(cls, start: date, step_minutes: int, tariff: Tariff) -> "Calendar":
        """The step is halved when it is an hour and the tariff changes on a half hour."""
        slot_minutes = 30 if tariff.has_half_hours else 60
        step_minutes = min(step_minutes, slot_minutes)
        days = year_of_days(start)
        weekday = tariff_weekdays(days, tariff)
        kind = day_kinds(weekday)
        firsts, month = np.unique(days.astype("datetime64[M]"), return_inverse=True)
        pattern = tariff.week()[month_numbers(days) - 1, weekday, :: slot_minutes // 30]
        types, day_type = np.unique(np.column_stack([kind, pattern]), axis=0, return_inverse=True)
        slots = pattern.shape[1]
        day_types = []
        for index, row in enumerate(types):
            mine = day_type == index
            label = _label(row[0], mine, kind, weekday, month_numbers(days))
            day_types.append(DayType(label, int(row[0]), int(month[mine][0]), row[1:]))
        cell = day_type[:, None] * slots + np.arange(slots)
        repeat = slot_minutes // step_minutes
        return cls(
            step_minutes,
            days,
            kind,
            firsts.tolist(),
            np.searchsorted(month, np.arange(13)),
            np.repeat(pattern.ravel(), repeat),
            np.repeat(cell.ravel(), repeat),
            day_types,
        )

    def by_the_clock(self, tariff: Tariff, groups: tuple[int, ...]) -> "Calendar":
        """For a controller that knows no holidays or seasons, and has one table for each group of kinds of day."""
        weekday, slots = weekdays(self.days), self.slots
        kind = day_kinds(weekday)
        pattern = tariff.week()[month_numbers(self.days) - 1, weekday, :: HALF_HOURS // slots]
        day_types = []
        for group in range(max(groups) + 1):
            kinds = tuple(each for each, its_group in enumerate(groups) if its_group == group)
            day_types.append(DayType(GROUP_LABELS[kinds], kinds[0], 0, pattern[(kind == kinds[0]).argmax()]))
        cell = np.array(groups)[kind, None] * slots + np.arange(slots)
        repeated = np.repeat(cell.ravel(), self.steps_per_day // slots)
        return replace(self, cell=repeated, day_types=day_types, day_groups=groups)

    @property
    def limit_period(self) -> Ints:
        """[steps] the tariff period that the controller takes each to be in."""
        if self.day_groups is None:
            return self.period
        return np.concatenate([day_type.periods for day_type in self.day_types])[self.cell]

    @property
    def steps_per_day(self) -> int:
        return DAY_MINUTES // self.step_minutes

    @property
    def step_hours(self) -> float:
        return self.step_minutes / 60

    @property
    def slots(self) -> int:
        return len(self.day_types[0].periods)

    @property
    def times(self) -> Days:
        """The start of each step."""
        return self.days[0].astype("datetime64[m]") + np.arange(len(self.period)) * np.timedelta64(
            self.step_minutes, "m"
        )

    @cached_property
    def month(self) -> Ints:
        """[steps] index into `months`."""
        return np.repeat(np.arange(12), np.diff(self.month_edges) * self.steps_per_day)

    def by_month_and_period(self, kw: Floats, periods: int) -> tuple[Floats, Floats]:
        """[12, P] energy and [12, P] peak of a series."""
        bins = self.month * periods + self.period
        peak = np.zeros(12 * periods)
        np.maximum.at(peak, bins, kw)
        return np.bincount(bins, kw * self.step_hours, 12 * periods).astype(float).reshape(12, -1), peak.reshape(12, -1)

    def on_peak(self, rates: Rates) -> Flags:
        """[steps] whether each is in its month's dearest period, where the periods differ in price."""
        rank = rates.dearness()[self.month, self.period]
        months = np.split(rank, self.month_edges[1:-1] * self.steps_per_day)
        return np.concatenate([(ranks == ranks.max()) & (ranks > ranks.min()) for ranks in months])

    def day_type_like(self, kind: int, periods: Ints) -> int:
        """For a day that may not occur in this year: the type of its kind whose tariff periods are nearest."""
        if self.day_groups:
            return self.day_groups[kind]
        alike = [index for index, day_type in enumerate(self.day_types) if day_type.kind == kind]
        return max(alike, key=lambda index: (self.day_types[index].periods == periods).sum())

    def monthly_kwh(self, kw: Floats) -> Floats:
        return np.bincount(self.month, kw * self.step_hours, 12).astype(float)


def _label(of_kind: int, mine: NDArray[np.bool_], kind: Ints, weekday: Ints, month: Ints) -> str:
    """The kind of day, narrowed by weekdays and months where the tariff splits it."""
    alike = kind == of_kind
    label: str = KIND_LABELS[of_kind]
    if set(weekday[mine]) != set(weekday[alike]):
        label = joined([list(DAYS.values())[day] for day in np.unique(weekday[mine])], ", ")
    if set(month[mine]) != set(month[alike]):
        label = joined([label, joined([month_name(number) for number in np.unique(month[mine])])], ": ")
    return label
