"""Readings put in order, each counted once, and how long each lasts."""

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.base.text import InputError, number, text
from engine.readers.stamps import DAY_SECONDS, HOUR, moment
from engine.readers.timing import TYPICAL_YEAR


def in_order(name: str, times: Floats, values: Floats, step: float, notes: list[str]) -> tuple[Floats, Floats, float]:
    """One value for each time, and the sum of what a clock change repeated."""
    backward = int((np.diff(times) < -HOUR).sum())
    order = np.lexsort((~np.isnan(values), times))
    times, values = times[order], values[order]
    again = np.append(times[:-1] == times[1:], False)
    changed = _clock_change(times, again, step)
    repeated = float(np.nansum(values[changed]))
    if changed.any():
        notes.append(
            text(
                "Times that the clock goes back: {days}. The repeated hour counts in the total, and once in the study year.",
                days=len(np.unique(times[changed] // DAY_SECONDS)),
            )
        )
    if backward and backward < len(times) / 2 and not (np.diff(order) < 0).all():
        notes.append(text("The rows are out of order, and were sorted."))
    doubled = again & ~changed
    differing = doubled & ~np.isclose(values, np.roll(values, -1)) & ~np.isnan(values)
    notes += duplicate_notes(name, int(doubled.sum()), int(differing.sum()), int((~again).sum()))
    return times[~again], values[~again], repeated


def _clock_change(times: Floats, again: Flags, step: float) -> Flags:
    """Exactly one hour repeated, early on a Sunday in a month when clocks go back."""
    changed = np.zeros_like(again)
    days, counts = np.unique(times[again] // DAY_SECONDS, return_counts=True)
    for day in days[counts == round(HOUR / step)]:
        when, hour = moment(day * DAY_SECONDS), again & (times // DAY_SECONDS == day)
        if when.weekday() == 6 and when.month in (4, 10, 11) and HOUR <= times[hour].min() % DAY_SECONDS <= 3 * HOUR:
            changed |= hour
    return changed


def duplicate_notes(name: str, doubled: int, differing: int, distinct: int) -> list[str]:
    if differing > max(0.3 * distinct, 8):
        raise InputError(
            text(
                "{file} gives different values for the same times, as if from several meters. Import one meter at a time.",
                file=name,
            )
        )
    notes = [text("Duplicate readings: {count:,}. Each time is counted once.", count=doubled)] if doubled else []
    return notes + (
        [text("Duplicates that disagree: {count:,}. The later one was kept.", count=differing)] if differing else []
    )


def lengths_of(times: Floats, step: float, notes: list[str]) -> Floats:
    """A reading lasts until the next, unless a gap follows. A long even run at another step is no gap."""
    ahead = np.diff(times, append=np.inf)
    run = np.cumsum(np.diff(ahead, prepend=-1) != 0)
    steady = (np.bincount(run)[run] >= 12) & (ahead <= HOUR)
    follows = (ahead <= 1.5 * step) | steady
    before = np.append(step, np.where(steady, ahead, step)[:-1])
    lengths = np.where(follows, ahead, np.minimum(before, ahead))
    others = np.unique(ahead[steady & (np.abs(ahead - step) > 0.3 * step)])
    if len(others):
        steps = ", ".join(number(each / 60) for each in sorted([step, *others]))
        notes.append(text("The step changes within the file ({steps} minutes).", steps=steps))
    return lengths


def as_one_year(times: Floats, notes: list[str]) -> Floats:
    """A typical year takes each month from a different year. NaN for its 29 February."""
    moments = times.astype("int64").astype("datetime64[s]")
    months, counts = np.unique(moments.astype("datetime64[M]").astype(int), return_counts=True)
    filled = months[counts > 0.1 * counts.max()]
    if len(filled) < 11 or len(set(filled % 12)) < len(filled) or np.ptp(filled) < 13:
        return times
    notes.append(text("The months come from different years, so they are read as one typical year."))
    month = moments.astype("datetime64[M]")
    same = np.datetime64(f"{TYPICAL_YEAR}-01") + (month.astype(int) % 12).astype("timedelta64[M]")
    moved = same.astype("datetime64[s]") + (moments - month)
    return np.where(moved.astype("datetime64[M]") == same, moved.astype(float), np.nan)
