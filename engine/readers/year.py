"""From readings as found to twelve whole months, with every repair reported."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from engine.base.arrays import Flags, Floats, Ints
from engine.base.schema import first_day
from engine.base.text import InputError, month_text, number, text
from engine.profiles.calendar import day_kinds, tariff_weekdays, year_of_days
from engine.profiles.from_bills import Meter
from engine.profiles.profile import Profile
from engine.project.estimates import MonthlyBill
from engine.readers.export import exported
from engine.readers.layout import MUCH
from engine.readers.readings import Readings
from engine.readers.stamps import DAY_SECONDS, HOUR, moment
from engine.tariffs.model import Tariff

FEWEST_LOAD_DAYS = 6.5
FEWEST_SOLAR_DAYS = 300
ESTIMATED_FROM = 0.15  # of the year made up
SPIKE = 3.0  # times the level that 99% of steps stay under
MARGIN_DAYS = 371  # either side of the year, from which gaps may be filled


@dataclass(frozen=True)
class MadeYear:
    profile: Profile
    measured: Flags  # [steps]


def study_step(readings: Readings) -> int:
    minutes = readings.step_seconds / 60
    return 60 if minutes > 45 else 30 if minutes > 22 else 15


def averaged(readings: Readings, start: float, steps: int, step_seconds: int) -> Floats:
    """Mean kW in each step; NaN where readings cover under a third of it."""
    knots = np.column_stack([readings.starts, readings.starts + readings.seconds]).ravel()
    edges = start + np.arange(steps + 1) * step_seconds

    def within(amounts: Floats) -> Floats:
        return np.diff(np.interp(edges, knots, np.repeat(np.append(0, np.cumsum(amounts)), 2)[1:-1]))

    covered = within(readings.seconds)
    return np.where(
        covered >= step_seconds / 3 - 1e-6, within(readings.kw * readings.seconds) / np.maximum(covered, 1), np.nan
    ).round(6)


def findings(readings: Readings, is_solar: bool) -> list[str]:
    """Gaps, negative values and spikes in the readings as found."""
    notes = []
    gaps = np.diff(readings.starts) - readings.seconds[:-1]
    if is_solar:  # many logs stop for the night
        gaps[(np.diff(readings.starts // DAY_SECONDS) == 1) & (gaps <= 16 * HOUR)] = 0
    if (gaps > 1).any():
        longest = int(gaps.argmax())
        notes.append(
            text(
                "Gaps: {count:,}, of {hours} hours in all. The longest starts on {when}.",
                count=int((gaps > 1).sum()),
                hours=number(gaps.sum() / HOUR),
                when=moment(readings.starts[longest] + readings.seconds[longest]),
            )
        )
        if (missing := gaps.sum() / (gaps.sum() + readings.seconds.sum())) > MUCH:
            notes.append(text("That leaves {share:.0%} of the file's span without readings.", share=missing))
    run = np.cumsum(readings.kw != 0)
    idle = np.bincount(run, readings.seconds * (readings.kw == 0))
    if idle.max() > 3 * DAY_SECONDS and readings.net_kw is None:
        notes.append(
            text(
                "The readings are zero for {days:,.0f} days from {when}, and count as real. If the meter was off, delete those rows.",
                days=idle.max() / DAY_SECONDS,
                when=moment(readings.starts[(run == idle.argmax()) & (readings.kw == 0)][0]),
            )
        )
    export = np.zeros(len(readings.kw), dtype=bool) if is_solar else exported(readings)
    if export.any():
        notes.append(
            text(
                "Negative readings by day: {kwh:,.0f} kWh. They are kept, as the export of solar that the site already has.",
                kwh=-float(readings.kw[export] @ readings.seconds[export]) / HOUR,
            )
        )
    if negative := int(((readings.kw < 0) & ~export).sum()):
        notes.append(
            text(
                "Negative readings: {count:,} (the inverter's own use at night). They count as zero in the study year.",
                count=negative,
            )
            if is_solar
            else text(
                "Negative readings: {count:,}. They count as zero in the study year. The site may already have solar.",
                count=negative,
            )
        )
        zeroed = -float(readings.kw[(readings.kw < 0) & ~export] @ readings.seconds[(readings.kw < 0) & ~export])
        if (share := zeroed / float(np.abs(readings.kw) @ readings.seconds)) > MUCH:
            notes.append(
                text(
                    "They hold {share:.0%} of the file's energy. If they are export, mark the column as net.",
                    share=share,
                )
            )
    if (spikes := _spikes(readings.kw)).any():
        notes.append(
            text(
                "Spikes, over three times the usual peak: {count:,}. The highest is {kw} kW on {when}. Check them against the bills.",
                count=int(spikes.sum()),
                kw=number(readings.kw.max()),
                when=moment(readings.starts[readings.kw.argmax()]),
            )
        )
    return notes


def _spikes(kw: Floats) -> Flags:
    usual = np.nanquantile(kw, 0.99)
    return (kw > SPIKE * usual) & (usual > 0)


def possible_starts(readings: Readings) -> list[date]:
    """First months of the years that overlap the readings as far as they can, earliest first."""
    first, last = (np.datetime64(moment(each), "M") for each in (readings.starts[0], readings.starts[-1]))
    latest = last - np.timedelta64(11, "M")
    return np.arange(min(first, latest), latest + np.timedelta64(1, "M")).tolist()


def _usual_start(readings: Readings) -> date:
    """The latest twelve months that the readings span; failing that, the twelve with the most readings."""
    starts = possible_starts(readings)
    edges = np.array([[start, start.replace(year=start.year + 1)] for start in starts], dtype="datetime64[s]").astype(
        float
    )
    held = np.diff(np.append(0, np.cumsum(readings.seconds))[np.searchsorted(readings.starts, edges)]).ravel()
    spanned = (edges[:, 0] >= readings.starts[0] - DAY_SECONDS) & (edges[:, 1] <= readings.starts[-1] + DAY_SECONDS)
    good = spanned & (held >= 0.6 * held.max())
    return starts[np.flatnonzero(good if good.any() else held >= held.max())[-1]]


def make_year(
    readings: Readings, tariff: Tariff | None, bills: Sequence[MonthlyBill] = (), part_year: bool = False
) -> MadeYear:
    """For a load, `tariff` says which days are holidays and what the bills' figures mean. Solar has none.

    Solar may be a `part_year` where only its measured months will be used.
    """
    asked, step = readings.understood, study_step(readings)
    start = first_day(asked.first_month) if asked.first_month else _usual_start(readings)
    year, per_day = year_of_days(start), 1440 // step
    days = year[0] + np.arange(-MARGIN_DAYS, len(year) + MARGIN_DAYS).astype("timedelta64[D]")
    span = float(days[0].astype(int)) * DAY_SECONDS, len(days) * per_day, step * 60
    if readings.net_kw is not None:
        grid = averaged(replace(readings, kw=readings.net_kw), *span).reshape(len(days), -1)
    elif tariff and (export := exported(readings)).any():
        net = replace(readings, kw=np.where(export, readings.kw, np.maximum(readings.kw, 0)))
        grid = averaged(net, *span).reshape(len(days), -1)
    else:
        grid = np.maximum(averaged(readings, *span), 0).reshape(len(days), -1)
    if tariff is None:
        _darken(grid)
    inside = slice(MARGIN_DAYS, MARGIN_DAYS + len(year))
    _check_length(readings, grid[inside], start, tariff is None, part_year)
    notes = [*readings.notes, *findings(readings, tariff is None)]
    if asked.remove_spikes and (spikes := _spikes(grid)).any():
        grid[spikes] = np.nan
        notes.append(text("Spikes removed: {count:,}.", count=int(spikes[inside].sum())))
    if readings.starts[-1] - readings.starts[0] > 368 * DAY_SECONDS:
        notes.append(
            text(
                "The readings span more than a year. The study year is the twelve months from {month}.",
                month=month_text(start),
            )
        )

    measured = ~np.isnan(grid[inside]).ravel()
    kinds = day_kinds(tariff_weekdays(days, tariff)) if tariff else np.zeros(len(days), dtype=int)
    kw = _filled(grid, kinds, range(len(days))[inside], 364 if tariff else 365).ravel()
    made_up = 1 - measured.mean()
    if made_up > ESTIMATED_FROM:
        notes.append(
            text(
                "Only {days:,.0f} days are measured. The rest of the year is estimated from like days.",
                days=measured.sum() / per_day,
            )
        )
    elif made_up:
        notes.append(
            text(
                "{hours} hours of the year have no readings, and were filled from like days.",
                hours=number((~measured).sum() * step / 60),
            )
        )
    if bills and (kw < 0).any():
        notes.append(text("Net readings are not scaled to the bills."))
    elif tariff and bills:
        kw, step, measured = _scaled_to_bills(kw, step, measured, start, tariff, bills, notes)
    return MadeYear(Profile(start, step, kw, notes, bool(made_up > ESTIMATED_FROM)), measured)


def other_year(readings: Readings, tariff: Tariff, start: date) -> Profile | None:
    """The twelve months before the study year, or else after it, if they are measured as fully as a study year."""
    for first in (start.replace(year=start.year - 1), start.replace(year=start.year + 1)):
        edges = np.array([first, first.replace(year=first.year + 1)], dtype="datetime64[s]").astype(float)
        inside = (readings.starts >= edges[0]) & (readings.starts < edges[1])
        measured = readings.seconds[inside].sum() / (edges[1] - edges[0])
        if measured > 1 - ESTIMATED_FROM and (readings.kw[inside] > 0).mean() > ESTIMATED_FROM:
            asked = readings.understood.but(first_month=f"{first:%Y-%m}")
            return make_year(replace(readings, understood=asked), tariff).profile
    return None


def _darken(grid: Floats) -> None:
    """In place: on a day with solar readings, an empty step is zero at the hours when there is next to no sun."""
    known = ~np.isnan(grid)
    usual = np.nansum(grid, axis=0) / max(known.any(axis=1).sum(), 1)
    hour = np.arange(grid.shape[1]) * 24 / grid.shape[1]
    night = (usual <= 0.02 * usual.max()) & ((hour < 8) | (hour >= 16))
    grid[~known & np.outer(known.any(axis=1), night)] = 0


def _check_length(readings: Readings, year: Floats, start: date, is_solar: bool, part_year: bool) -> None:
    days, fewest = (
        (~np.isnan(year)).mean(axis=1).sum(),
        FEWEST_SOLAR_DAYS if is_solar and not part_year else FEWEST_LOAD_DAYS,
    )
    if days < fewest:
        raise InputError(
            text(
                "{file} is too short: it has {days} days of readings in the year from {month}, and at least {fewest:.0f} are needed. "
                "Use a longer file.",
                file=readings.source,
                days=number(days),
                month=month_text(start),
                fewest=np.ceil(fewest),
            )
        )
    if np.isnan(year).all(axis=0).any() and not is_solar:
        raise InputError(
            text(
                "{file} has no readings at all for some hours of the day. Use a file that covers whole days.",
                file=readings.source,
            )
        )


def _filled(grid: Floats, kinds: Ints, wanted: range, cycle: int) -> Floats:
    """Each gap takes the same hours from a day of the same kind and season. The nearest take turns, and
    the farther away they are the more of them do, so that a long gap is not filled from a few edge days.

    An hour that no day has is zero.
    """
    donors = np.flatnonzero(~np.isnan(grid).all(axis=1))
    year = grid[wanted]
    for at in np.flatnonzero(np.isnan(year).any(axis=1)):
        day = wanted[at]
        others = donors[donors != day]
        apart = np.abs((others - day + cycle // 2) % cycle - cycle // 2)
        unlike = np.abs(kinds[others] - kinds[day])
        order = np.lexsort((apart, unlike))
        if apart[order[0]]:
            alike = int(((unlike == unlike.min()) & (apart <= 2 * apart[order[0]] + 7)).sum())
            order[:alike] = np.roll(order[:alike], -int((kinds[:day] == kinds[day]).sum()))
        for donor in others[order]:
            if not (missing := np.isnan(year[at])).any():
                break
            year[at, missing] = grid[donor, missing]
    return np.nan_to_num(year)


def _scaled_to_bills(
    kw: Floats, step: int, measured: Flags, start: date, tariff: Tariff, bills: Sequence[MonthlyBill], notes: list[str]
) -> tuple[Floats, int, Flags]:
    """Months that are nearly all measured stay as measured."""
    meter = Meter.of(start, step, tariff)
    calendar, by_month = meter.calendar, {first_day(bill.month).month: bill for bill in bills}
    split = step // calendar.step_minutes
    kw, measured = np.repeat(kw, split), np.repeat(measured, split)
    scaled = [
        index
        for index, month in enumerate(calendar.months)
        if month.month in by_month and measured[calendar.month == index].mean() < 0.9
    ]
    for index in scaled:
        kw[calendar.month == index] = meter.fit(kw, index, by_month[calendar.months[index].month])
    if scaled:
        notes.append(text("Months scaled to match the bills: {count}.", count=len(scaled)))
    return kw, calendar.step_minutes, measured
