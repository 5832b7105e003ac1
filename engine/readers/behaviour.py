"""What readings look like: the sun, a flow that runs both ways, a part of another, or a sum of others."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Flags, Floats

MOST_TERMS = 10  # every way of adding up so many columns is tried
SHORTLIST = 40


def peak(kw: Floats) -> float:
    return float(np.quantile(np.abs(kw), 0.99)) if len(kw) else 0.0


def mean_of(values: Floats, where: Flags) -> float:
    """NaN, which fails every comparison, if there are none."""
    return float(values[where].mean()) if where.any() else np.nan


def at_night(hours: Floats) -> Flags:
    return (hours < 4.5) | (hours >= 20.5)


def at_noon(hours: Floats) -> Flags:
    return (hours >= 10) & (hours < 15)


def centre_hour(hours: Floats, kw: Floats) -> float:
    return float(hours @ kw / kw.sum()) if kw.any() else np.nan


def runs_both_ways(kw: Floats) -> bool:
    """By more than a meter's noise, or an inverter's use at night."""
    return bool(kw.any()) and min((kw > 0.05 * peak(kw)).mean(), (kw < -0.05 * peak(kw)).mean()) > 0.005


def is_always_on(kw: Floats) -> bool:
    return bool(kw.any()) and not runs_both_ways(kw) and (kw != 0).mean() > 0.9


def is_daytime_only(hours: Floats, kw: Floats) -> bool:
    size = np.abs(kw)
    return not runs_both_ways(kw) and mean_of(size, at_night(hours)) < 0.04 * peak(kw) < mean_of(size, at_noon(hours))


def never_rests(hours: Floats, kw: Floats) -> bool:
    """No six hours of the day are dark, so it is not the sun on any clock."""
    by_hour = np.array([mean_of(np.abs(kw), hours // 1 == hour) for hour in range(24)])
    return bool(not np.isnan(by_hour).any() and np.ptp(kw) > 0 and np.sort(by_hour)[5] > 0.1 * by_hour.max())


class _Day(NamedTuple):
    """The mean day of a flow. Levels are shares of that around its centre."""

    centre: float
    shoulders: float  # about four hours from the centre, where a working day is still at its full level
    edges: float  # about five hours from it, where the sun still gives a little
    share_of_days: float


def _day(hours: Floats, kw: Floats) -> _Day | None:
    if not is_daytime_only(hours, kw):
        return None
    size = np.maximum(np.abs(kw) - mean_of(np.abs(kw), at_night(hours)), 0)
    centre = centre_hour(hours, size)
    away = np.abs(hours - centre)
    top = mean_of(size, away < 1.5) or np.nan
    shoulders, edges = (mean_of(size, (away >= low) & (away < high)) / top for low, high in ((3, 4.3), (4.5, 5.8)))
    return _Day(centre, shoulders, edges, mean_of(1.0 * (size > 0.03 * peak(kw)), away < 1.5))


def follows_the_sun(hours: Floats, kw: Floats) -> bool:
    """Dark at night, and a bell around noon every day. A working day is flat on top, and rests at weekends."""
    day = _day(hours, kw)
    if day is None:
        return False
    return 10.5 < day.centre < 14.2 and 0.15 < day.shoulders < 0.82 and day.edges > 0.01 and day.share_of_days > 0.9


def may_be_solar(hours: Floats, kw: Floats) -> bool:
    """Also panels that are held back or were off for some days."""
    day = _day(hours, kw)
    if day is None or not 10 < day.centre < 15:
        return False
    return (day.shoulders < 0.82 and day.edges > 0.002) or (0.01 < day.edges < 0.6 and day.share_of_days > 0.9)


def peaks_at_noon(hours: Floats, kw: Floats) -> bool:
    """As export does, which may last only a few hours."""
    day = _day(hours, kw)
    return day is not None and 10 < day.centre < 15.5 and day.shoulders < 0.82


def is_net_of_solar(hours: Floats, kw: Floats, use_kw: Floats) -> bool:
    """The same as the use at night, and less around noon."""
    saved = use_kw - kw
    return bool(kw.any() and saved.sum() > 0.02 * use_kw.sum()) and may_be_solar(hours, saved)


def take_turns(one: Floats, other: Floats) -> bool:
    """As import and export do."""
    one, other = np.abs(one), np.abs(other)
    return bool(np.minimum(one, other).sum() < 0.1 * min(one.sum(), other.sum()))


def response(hours: Floats, cause: Floats, effect: Floats) -> float:
    """The kW by which `effect` moves for each kW that `cause` strays from its usual for the hour."""
    slot = (hours * 2).astype(int)
    counts = np.maximum(np.bincount(slot), 1)
    strays, moves = (each - (np.bincount(slot, each) / counts)[slot] for each in (cause, effect))
    return float(strays @ moves / (strays @ strays)) if strays @ strays > 1e-9 * (cause @ cause) else np.nan


def is_within(hours: Floats, part: Floats, whole: Floats) -> bool:
    """As a sub-meter is: never more than the whole, which rises and falls with it."""
    return bool((np.abs(part) > 1.02 * np.abs(whole)).mean() < 0.01) and not response(hours, np.abs(part), whole) < 0.5


def mismatch(kw: Floats, other: Floats) -> float:
    """How far apart they are, as a share of the first."""
    return float(np.abs(kw - other).sum() / np.abs(kw).sum()) if kw.any() else np.inf


def ways_to_add_up(total: Floats, terms: list[Floats], signs: tuple[int, ...], within: float) -> Iterator[list[int]]:
    """Each term's sign, or 0 if it is left out, so that two or more come to the total. The closest way comes first.

    A way must follow the total's ups and downs, and be much worse without any one of its terms.
    """
    if len(terms) < 2 or not total.any():
        return
    table = np.array(terms)
    if len(terms) > MOST_TERMS:
        ways = np.vstack(
            [np.ones(len(terms)), np.linalg.lstsq(table.T, total, rcond=None)[0].round().clip(min(0, *signs), 1)]
        )
    else:
        ways = np.array(list(itertools.product((0, *signs), repeat=len(terms))), dtype=float)
    ways = ways[np.abs(ways).sum(axis=1) >= 2]
    squares = ((ways @ (table @ table.T)) * ways).sum(axis=1) - 2 * ways @ (table @ total)
    within = min(within, 0.4 * mismatch(total, np.full(len(total), total.mean())) + 1e-9)
    shortlist = [(mismatch(total, way @ table), way) for way in ways[np.argsort(squares)[:SHORTLIST]]]
    for error, way in sorted(shortlist, key=lambda each: (round(each[0], 3), np.abs(each[1]).sum())):
        without = (mismatch(total, way @ table - way[at] * table[at]) for at in np.flatnonzero(way))
        if error <= within and all(each > 1.3 * error + 1e-4 for each in without):
            yield way.astype(int).tolist()
