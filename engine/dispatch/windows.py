"""A schedule as an inverter takes it: a few time windows a day."""

import numpy as np

from engine.base.arrays import Flags, Floats, Ints
from engine.dispatch.designs import Designs


def window_starts(modes: Ints, levels: Floats) -> Flags:
    """[..., slots] where a new window begins. One always begins at midnight."""
    starts = np.ones(modes.shape, dtype=bool)
    starts[..., 1:] = (modes[..., 1:] != modes[..., :-1]) | (levels[..., 1:] != levels[..., :-1])
    return starts


def cap_windows(designs: Designs, most: int | None) -> None:
    """In place: give each day's shortest window its neighbour's setting, until no day has more than `most`."""
    slots = designs.modes.shape[-1]
    modes, levels = designs.modes.reshape(-1, slots), designs.levels.reshape(-1, slots)
    days = np.arange(len(modes))
    while most is not None:
        window = np.cumsum(window_starts(modes[days], levels[days]), axis=1) - 1
        over = window[:, -1] >= most
        days, window = days[over], window[over]
        if not len(days):
            return
        row = np.arange(len(days))[:, None]
        lengths = np.bincount((row * slots + window).ravel(), minlength=len(days) * slots).reshape(-1, slots)
        first = lengths[row, window].argmin(axis=1)[:, None]
        shortest = window[row, first]
        neighbour = np.where(first > 0, first - 1, lengths[:, :1])
        for genes in (modes, levels):
            genes[days] = np.where(window == shortest, genes[days[:, None], neighbour], genes[days])
