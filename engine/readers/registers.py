"""Columns that count up like a meter's register, for ever or from each midnight."""

import re

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.readers.stamps import DAY_SECONDS, HOUR

LONGEST_UNEVEN = 6 * HOUR  # a logger that writes only when the register moves may be silent so long

_DAILY = re.compile(r"today|daily|วันนี้|รายวัน|สะสม", re.IGNORECASE)


def _restarts(times: Floats, values: Floats, step: float) -> Flags:
    """For each pair of readings. A counter may restart at the reading of midnight or at the next."""
    passes_midnight = (times[:-1] - step / 2) // DAY_SECONDS < times[1:] // DAY_SECONDS
    return passes_midnight & (values[1:] < 0.25 * values[:-1])


def counts_up(times: Floats, values: Floats, step: float, heading: str, is_energy: bool) -> bool:
    """It rises several times a day and hardly ever falls. Zeros, which a logger writes when it fails, are passed over."""
    times, values = times[values > 0], values[values > 0]
    if is_energy and _creeps_up(values):
        return True
    if len(values) < 48:
        return False
    rises, days = np.diff(values), (times[-1] - times[0]) / DAY_SECONDS
    restarts = _restarts(times, values, step) & is_energy
    ups, falls = int((rises > 0).sum()), int(((rises < 0) & ~restarts).sum())
    if ups < max(12, 2 * days, 4 * restarts.sum()) or falls > 0.005 * ups:
        return False
    is_even_ramp = (restarts.any() or not is_energy) and np.ptp(rises[rises > 0]) < 1e-6
    return not is_even_ramp or bool(_DAILY.search(heading))


def _creeps_up(values: Floats) -> bool:
    """However seldom: it never falls, and each rise is slight beside what it has counted."""
    rises = np.diff(values)
    return len(values) >= 12 and (rises > 0).sum() >= 3 and rises.min() >= 0 and rises.max() < 0.02 * values[-1]


def with_blanks_filled(times: Floats, table: Floats) -> Floats:
    """[columns, rows] Registers that are added up must each have a value wherever one has. Others are left alone."""
    order = np.argsort(times, kind="stable")
    known = [order[~np.isnan(values[order])] for values in table]
    steps = [np.diff(values[rows]) for values, rows in zip(table, known, strict=True)]
    if any((each < 0).any() for each in steps) or max((each > 0).sum() for each in steps) < 12:
        return table
    filled = [
        np.interp(times, times[rows], values[rows]) for values, rows in zip(table, known, strict=True) if len(rows)
    ]
    return np.where(np.isnan(table).all(axis=0), np.nan, np.array(filled))


def quiet_spells(times: Floats, values: Floats, step: float, longest: float) -> Flags:
    """The silences over `longest` of a logger that writes only when the register moves.

    It never repeats a value, and after a silence the register has risen by no more than it does in a step.
    """
    rises, lengths = np.diff(values), np.diff(times)
    usual = (lengths <= longest) & (rises > 0)
    if not usual.any() or (rises == 0).mean() > 0.01:
        return np.zeros(len(rises), dtype=bool)
    quiet = (lengths > max(longest, step)) & (rises >= 0) & (rises <= 1.5 * rises[usual].max())
    usual_rate = rises[usual].sum() / lengths[usual].sum()
    return quiet & bool((rises[quiet] / lengths[quiet] < 0.35 * usual_rate).sum() >= 2)


def uneven_step(times: Floats, step: float) -> float | None:
    """The length that most of the time is read at, if much of it is not read at `step`."""
    lengths = np.sort(np.diff(times))
    lengths = lengths[lengths <= LONGEST_UNEVEN]
    off_step = np.abs(lengths - step) > 0.5 * step
    if off_step.mean() < 0.05 or lengths[off_step].sum() < 0.02 * lengths.sum():
        return None
    return float(min(lengths[np.searchsorted(np.cumsum(lengths), lengths.sum() / 2)], HOUR))


def differences(times: Floats, values: Floats, step: float, is_even: bool = True) -> tuple[Floats, Floats]:
    """The start of each interval and its rise; NaN across a gap, and into and out of a dropout."""
    counted = np.flatnonzero(values > 0)
    leap = np.inf
    if len(counted) > 1:
        leap = 20 * float(np.quantile(np.abs(np.diff(values[counted])), 0.95))
        following = values[counted[np.minimum(np.searchsorted(counted, np.arange(len(values))), len(counted) - 1)]]
        values = np.where((values == 0) & (following > leap), np.nan, values)
    rises = np.diff(values)
    before = np.append(np.nan, rises[:-1])
    restarts = _restarts(times, values, step)
    # A restart that shows zero hides the day's last interval, which is taken to be like the one before.
    rises = np.where(restarts, np.where(values[1:] > 0, values[1:], before), rises)
    unknown = (
        (np.diff(times) > (1.5 * step if is_even else LONGEST_UNEVEN)) | (rises < 0) | ((before < 0) & (rises > leap))
    )
    return times[:-1], np.where(unknown, np.nan, rises)
