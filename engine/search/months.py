"""Tuning what may differ from month to month: the import limits' slack, and the windows' levels.

A month's bill depends almost only on that month's settings, so one simulated year tries a change in all twelve, and
each month keeps its own best.
"""

from collections.abc import Callable

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.designs import Designs
from engine.dispatch.fitting import Fitter
from engine.dispatch.lanes import LANES
from engine.dispatch.modes import IDLE
from engine.dispatch.windows import window_starts
from engine.profiles.calendar import WORKDAY, Calendar
from engine.search.space import Space

TRIALS = 48
GAIN = 1e-6  # of a month's bill


def tune_months(
    design: Designs,
    space: Space,
    calendar: Calendar,
    monthly_cost: Callable[[Designs], Floats],
    rng: np.random.Generator,
    rounds: int,
    with_levels: bool,
) -> Designs:
    """Only workdays' levels are tuned: other days gain nothing by it, and would lengthen the setting sheet."""
    modes, levels = design.modes[0], design.levels[0]
    window = np.cumsum(window_starts(modes, levels)).reshape(modes.shape)
    workday = np.array([day_type.kind == WORKDAY for day_type in calendar.day_types])[:, None]
    windows = np.unique(window[workday & (modes != IDLE)]) if with_levels else np.array([], dtype=int)
    charges, month = design.slack.shape[2], np.arange(12)
    if not len(windows) and not charges:
        return design
    stalled = 0
    for _ in range(rounds):
        trials = design.repeat(TRIALS)
        if len(windows):
            moved = np.zeros((TRIALS, 12, window.max() + 1))
            for share in (0.9, 0.5, 0.25):
                steps = (
                    rng.normal(size=(TRIALS, 12))
                    * 10 ** rng.uniform(0.3, 1.7, (TRIALS, 12))
                    * (rng.random((TRIALS, 12)) < share)
                )
                np.put_along_axis(moved, rng.choice(windows, (TRIALS, 12, 1)), steps[..., None], axis=2)
            low, high = (np.round((end - levels) * 100) for end in space.soc_window)
            trials.trims[1:] = np.clip(trials.trims + moved[:, :, window].round(), low, high)[1:]
        loosened = rng.random(trials.slack.shape) < (0.15 if len(windows) else 0.8)
        nudged = trials.slack + rng.normal(size=loosened.shape) * 10 ** rng.uniform(-2, -0.5, loosened.shape)
        trials.slack[1:] = np.where(loosened, np.clip(nudged, 0, 1).round(3), trials.slack)[1:]

        costs = monthly_cost(trials)
        costs[0] -= GAIN * np.abs(costs[0]) + 1e-9  # so that a change must earn its place
        best = costs.argmin(axis=0)
        design = design[0]
        design.trims[0], design.slack[0] = trials.trims[best, month], trials.slack[best, month]
        stalled = 0 if best.any() else stalled + 1
        if stalled == 2:
            break
    return design


def scan_limits(design: Designs, monthly_cost: Callable[[Designs], Floats], fitter: Fitter) -> Designs:
    """Each month's best slack for each demand charge, the dearest first: over the whole range, and then around the best."""
    month = np.arange(12)
    for charge in range(design.slack.shape[2] if fitter.can.limit == "timed" else 1):
        tried = np.outer(np.linspace(1, 0, LANES), np.ones(12))
        for _ in range(2):
            trials = design.repeat(LANES)
            trials.slack[:, :, charge] = tried
            costs = monthly_cost(fitter.fit(trials))
            best = tried[costs.argmin(axis=0) if fitter.can.limit_by_month else costs.sum(axis=1).argmin(), month]
            tried = np.clip(best + np.linspace(1, -1, LANES, endpoint=False)[:, None] / LANES, 0, 1)
        design = design[0]
        design.slack[0, :, charge] = best
    return fitter.fit(design)


def tidy_trims(design: Designs, monthly_cost: Callable[[Designs], Floats]) -> Designs:
    """Undo, window by window and month by month, every change of level that gains next to nothing."""
    window = np.cumsum(window_starts(design.modes[0], design.levels[0])).reshape(design.modes[0].shape)
    for index in np.unique(window[design.trims[0].any(axis=0)]):
        pair = design.repeat(2)
        pair.trims[1][:, window == index] = 0
        kept, undone = monthly_cost(pair)
        design = pair[0]
        design.trims[0] = np.where(
            (undone <= kept + 10 * GAIN * np.abs(kept))[:, None, None], pair.trims[1], pair.trims[0]
        )
    return design
