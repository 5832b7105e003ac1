"""A made-up year of load that matches a customer's bills."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from engine.base.arrays import Flags, Floats, ratio
from engine.base.schema import first_day
from engine.base.text import InputError, month_text, text
from engine.profiles.calendar import Calendar, restep, tariff_weekdays
from engine.profiles.matching import Target, matched
from engine.profiles.profile import Profile
from engine.project.estimates import FromBills, MonthlyBill
from engine.tariffs.library import library_tariff
from engine.tariffs.model import DAYS, Tariff, half_hour, within
from engine.tariffs.rates import Rates

Curve = dict[float, float]  # hour: level, joined by straight lines round the clock


@dataclass(frozen=True)
class Habit:
    """How a kind of site uses power. These are judgements about Thai sites, not measurements."""

    working: Curve
    resting: Curve
    daily_spread: float
    hourly_spread: float
    cooling: float  # how much of the load follows the hot season

    def levels(self, calendar: Calendar) -> tuple[Floats, Floats]:
        """[steps of a day] at work, and at rest."""
        hours = (np.arange(calendar.steps_per_day) + 0.5) * calendar.step_hours
        working, resting = (
            np.interp(hours, list(curve), list(curve.values()), period=24) for curve in (self.working, self.resting)
        )
        return working, resting


_HOME: Curve = {0: 0.75, 5: 0.6, 7: 0.55, 10: 0.5, 14: 0.7, 17: 0.65, 20: 1.0, 22: 1.0}
HABITS = {
    "home_out_by_day": Habit({0: 0.2}, _HOME, 0.18, 0.25, 1.0),
    "home_in_by_day": Habit({9: 0.6, 14: 0.95, 18: 0.8}, _HOME, 0.18, 0.25, 1.0),
    "shop": Habit({8: 0.8, 14: 1.0, 21: 0.85}, {0: 0.2}, 0.08, 0.08, 0.6),
    "office": Habit({8: 0.9, 11: 1.0, 12.5: 0.8, 14: 1.0, 18: 0.85}, {0: 0.12}, 0.1, 0.07, 0.6),
    "hotel": Habit({7: 0.8, 14: 0.9, 20: 1.0}, {0: 0.75, 4: 0.6, 14: 0.75}, 0.08, 0.05, 0.6),
    "factory_one_shift": Habit({8: 0.95, 11.5: 1.0, 12.5: 0.6, 13.5: 1.0}, {0: 0.15}, 0.1, 0.08, 0.2),
    "factory_24_hour": Habit({4: 0.8, 10: 1.0, 12.5: 0.9, 15: 1.0, 22: 0.85}, {0: 0.45}, 0.07, 0.05, 0.2),
    # After one metered ice factory.
    "factory_night": Habit({0: 0.85, 2: 1.0, 6: 1.0, 8: 0.8}, {0: 0.11}, 0.1, 0.08, 0.2),
}
HOT_SEASON = np.array([-0.16, -0.08, 0.06, 0.18, 0.17, 0.08, 0.03, 0.02, -0.01, -0.04, -0.09, -0.16])  # January first

# The figures are those under "From bills alone" in docs/accuracy.md.
ESTIMATE_NOTE = text(
    "The load is estimated from bills, with no shutdowns or quiet weeks. At 32 metered buildings and factories, none "
    "in Thailand, the real solar saving was typically lower than such an estimate: by 6% with a small array, and 16% "
    "with a large one. Homes were not measured. Get meter data before signing for a battery."
)


PEAKS = ("peak_kw", "partial_peak_kw", "off_peak_kw")


def load_from_bills(source: FromBills, tariff: Tariff) -> Profile:
    """A year in which every week is a usual one."""
    start = first_month(source)
    meter = Meter.of(start, 60, tariff)
    shape = usual_shape(source, meter.calendar, tariff)
    with_a_peak = [each for each in source.bills if (each.peak_kw, each.partial_peak_kw) != (None, None)]
    stated = billed_months(source.but(bills=with_a_peak), meter.calendar)
    kw = shape.copy()
    for index, bill in enumerate(twelve_bills(source, meter, shape)):
        kw[meter.calendar.month == index] = meter.fit(shape, index, bill, stated=bool(stated[index]))
    return Profile(start, meter.calendar.step_minutes, kw, [ESTIMATE_NOTE, *bill_notes(source, meter)], estimated=True)


def first_month(source: FromBills) -> date:
    """Of the year that ends with the latest bill."""
    last = max(first_day(bill.month) for bill in source.bills)
    return date(last.year - (last.month < 12), last.month % 12 + 1, 1)


def billed_months(source: FromBills, calendar: Calendar) -> Flags:
    """[12] whether each has a bill."""
    given = set() if source.is_usual else {first_day(bill.month) for bill in source.bills}
    return np.array([month in given for month in calendar.months])


@dataclass(frozen=True)
class Meter:
    """Which steps a bill's on-peak kWh and its demands refer to."""

    calendar: Calendar
    on_peak: Flags
    demand: Flags
    partial: Flags  # none, unless the tariff bills one period's demand above another's

    @classmethod
    def of(cls, start: date, step_minutes: int, tariff: Tariff) -> "Meter":
        """A tariff with no periods borrows Thai TOU's, for a bill that shows them all the same."""
        calendar = Calendar.of(start, step_minutes, tariff)
        rates = Rates.of(tariff, [month.month for month in calendar.months])
        on_peak = calendar.on_peak(rates)
        if not on_peak.any():
            on_peak = Calendar.of(start, calendar.step_minutes, library_tariff("th-2.2-lv")).period == 0
        billed = rates.demand_periods[0, calendar.period] if rates.demand_names else np.ones_like(on_peak)
        partial = np.any(rates.demand_periods[rates.demand_above >= 0][:, calendar.period], axis=0)
        return cls(calendar, on_peak, billed, partial & ~billed)

    def energies(self, month: int, bill: MonthlyBill) -> list[Target]:
        """The month's steps in one or two groups, each with its kWh."""
        on_peak = self.on_peak[self.calendar.month == month]
        if bill.on_peak is None or not on_peak.any():
            return [(np.ones_like(on_peak), bill.total)]
        return [(on_peak, bill.on_peak), (~on_peak, bill.total - bill.on_peak)]

    def peaks(self, month: int, bill: MonthlyBill) -> list[Target]:
        """The groups of the month's steps whose highest kW is on the bill."""
        mine = self.calendar.month == month
        figures = [(self.demand[mine], bill.peak_kw), (self.partial[mine], bill.partial_peak_kw)]
        figures += [] if self.partial.any() else [(~self.demand[mine], bill.off_peak_kw)]
        return [(steps, kw) for steps, kw in figures if kw is not None and steps.any()]

    def match(self, kw: Floats, month: int, bill: MonthlyBill) -> Floats:
        """[rows, the month's steps] loads with the bill's kWh, and with its peaks if any load has them."""
        sums = [(steps, kwh / self.calendar.step_hours) for steps, kwh in self.energies(month, bill)]
        return matched(kw, sums, self.peaks(month, bill))

    def fit(self, shape: Floats, month: int, bill: MonthlyBill, stated: bool = True) -> Floats:
        """One month of a shape, bent as little as will do to match a bill."""
        mine, hours = self.calendar.month == month, self.calendar.step_hours
        kw, billed = shape[mine] + 1e-9, self.demand[mine]
        groups = self.energies(month, bill)
        if len(groups) > 1:
            on_peak, on_peak_kwh = groups[0]
            kw = _rebased(kw, on_peak, on_peak_kwh, bill.total)
        for steps, kwh in groups:
            kw[steps] *= kwh / (kw[steps].sum() * hours)
        if bill.partial_peak_kw is not None and self.partial[mine].any():
            kw = self.match(kw[None], month, bill)[0]
            for steps, peak in self.peaks(month, bill):
                if stated and not np.isclose(kw[steps].max(), peak, rtol=1e-4):
                    raise self._impossible(month, peak)
            return kw
        if bill.peak_kw is None or not billed.any():
            return kw
        fitted = _with_peak(kw, billed, [steps for steps, _ in groups], bill.peak_kw)
        if fitted is None and stated:
            raise self._impossible(month, bill.peak_kw)
        return kw if fitted is None else fitted

    def _impossible(self, month: int, peak_kw: float) -> InputError:
        return InputError(
            text(
                "{month}: no load has that many kWh with a highest demand of {kw:,.1f} kW. Check the two against the bill.",
                month=month_text(self.calendar.months[month]),
                kw=peak_kw,
            ),
            "bills",
        )


def bill_notes(source: FromBills, meter: Meter) -> list[str]:
    notes: list[str] = []
    if source.is_usual:
        notes.append(text("Only a usual month's bill was given. The months follow a typical Thai season around it."))
    elif (count := len(source.bills)) < 12:
        notes.append(
            text("Bills were given for {count} of 12 months. The others follow a typical Thai season.", count=count)
        )
    if not meter.partial.any() and any(bill.partial_peak_kw is not None for bill in source.bills):
        notes.append(text("The partial-peak kW on the bills is not used, since this tariff has no partial peak."))
    return notes


def twelve_bills(source: FromBills, meter: Meter, shape: Floats) -> list[MonthlyBill]:
    """The bills given, and a likely one for each other month."""
    given = {} if source.is_usual else {first_day(bill.month): bill for bill in source.bills}
    if source.fills_in_periods and given:
        given = dict(zip(given, _with_periods(source.bills, meter, shape), strict=True))
        source = source.but(bills=list(given.values()))
    likely = [] if len(given) == 12 else _likely_bills(source, meter, shape)
    return [given.get(month) or likely[index] for index, month in enumerate(meter.calendar.months)]


def _with_periods(bills: list[MonthlyBill], meter: Meter, shape: Floats) -> list[MonthlyBill]:
    """A bill that gives only its kWh takes the on-peak share and the peaks for each kWh of those that give more."""
    is_bare = [each.on_peak is None and each.peak_kw is None for each in bills]
    if all(is_bare) or not any(is_bare):
        return bills
    calendar = meter.calendar
    months, totals = [calendar.months.index(first_day(each.month)) for each in bills], [each.total for each in bills]
    share = ratio(calendar.monthly_kwh(shape * meter.on_peak), calendar.monthly_kwh(shape))[months]
    mean_kw = np.array(totals) / np.diff(calendar.month_edges)[months]
    borrowed: list[dict[str, float]] = [{} for _ in bills]
    for name, guide in (("on_peak", share * totals), *((each, mean_kw) for each in PEAKS)):
        known = [at for at, each in enumerate(bills) if getattr(each, name) is not None]
        scale = float(ratio(sum(getattr(bills[at], name) for at in known), guide[known].sum()))
        for at in np.flatnonzero(is_bare) if known else ():
            borrowed[at]["on_peak_kwh" if name == "on_peak" else name] = scale * float(guide[at])
    return [each.but(**figures) for each, figures in zip(bills, borrowed, strict=True)]


def _rebased(kw: Floats, on_peak: Flags, on_kwh: float, total: float) -> Floats:
    """Raise or lower the round-the-clock load until the on-peak share is right, so the day keeps its shape."""
    share = float(ratio(on_kwh, total))
    extra = ratio(kw[on_peak].sum() - share * kw.sum(), share * len(kw) - on_peak.sum())
    return kw + np.clip(extra, -0.9 * np.quantile(kw, 0.02), 3 * kw.mean()).clip(-0.99 * kw.min())


def _with_peak(kw: Floats, billed: Flags, groups: Sequence[Flags], peak: float) -> Floats | None:
    """Sharpen or flatten the billed steps, keeping each group's energy. None if no load has such a peak."""
    if not kw[billed].any():
        return kw if peak == 0 else None

    def bent(power: float) -> Floats:
        result = kw.copy()
        for steps in groups:
            mine = steps & billed
            if kw[mine].any():
                level = (kw[mine] / kw[mine].max()) ** power
                result[mine] = level * kw[mine].sum() / level.sum()
        return result

    low, high = -12.0, 7.0
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (middle, high) if bent(np.exp(middle))[billed].max() < peak else (low, middle)
    result = bent(np.exp(high))
    return result if abs(result[billed].max() - peak) <= 1e-4 * peak else None


def usual_shape(source: FromBills, calendar: Calendar, tariff: Tariff) -> Floats:
    """[steps] the habit through the year, before it is fitted to any bill."""
    habit, (start, end, days) = HABITS[source.site_kind], source.hours
    rng = np.random.default_rng(source.seed)
    working, resting = habit.levels(calendar)
    open_now = within(half_hour(start), half_hour(end)).astype(float)
    open_now = (np.roll(open_now, 1) + open_now * 2 + np.roll(open_now, -1)) / 4  # starting up and winding down
    works = np.isin(tariff_weekdays(calendar.days, tariff), [list(DAYS).index(day) for day in days])
    at_work = np.outer(works, restep(open_now, 30, calendar.step_minutes))
    season = 1 + habit.cooling * HOT_SEASON[[month.month - 1 for month in calendar.months]][calendar.month]
    noise = rng.normal(0, habit.daily_spread, (len(works), 1)) + rng.normal(0, habit.hourly_spread, at_work.shape)
    return ((at_work * working + (1 - at_work) * resting) * np.exp(noise)).ravel() * season


def _likely_bills(source: FromBills, meter: Meter, shape: Floats) -> list[MonthlyBill]:
    """For months with no bill: the shape's own figures, scaled as the given months' are."""
    calendar = meter.calendar

    def likely(figure: str, of_shape: Floats) -> list[float | None]:
        stands_for = np.full(12, of_shape.mean()) if source.is_usual else of_shape
        known = [
            (getattr(bill, figure), stands_for[calendar.months.index(first_day(bill.month))]) for bill in source.bills
        ]
        pairs = np.array([pair for pair in known if pair[0] is not None])
        return (of_shape * ratio(pairs[:, 0].sum(), pairs[:, 1].sum())).tolist() if len(pairs) else [None] * 12

    def typical_top(steps: Flags) -> Floats:
        months = np.split(shape * steps, calendar.month_edges[1:-1] * calendar.steps_per_day)
        return np.array([np.quantile(kw, 0.97) for kw in months])

    figures = zip(
        calendar.months,
        likely("total", calendar.monthly_kwh(shape)),
        likely("on_peak", calendar.monthly_kwh(shape * meter.on_peak)),
        likely("peak_kw", typical_top(meter.demand)),
        likely("partial_peak_kw", typical_top(meter.partial)),
        likely("off_peak_kw", typical_top(~meter.demand)),
        strict=True,
    )
    return [
        MonthlyBill(
            month=f"{month:%Y-%m}",
            kwh=total or 0.0,
            on_peak_kwh=on_peak and min(on_peak, total or 0.0),
            peak_kw=peak,
            partial_peak_kw=partial_peak,
            off_peak_kw=off_peak,
        )
        for month, total, on_peak, peak, partial_peak, off_peak in figures
    ]
