"""Bend many versions of one month's load, all at once, to the energy and the peaks on its bill."""

from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Flags, Floats, ratio

Target = tuple[Flags, float]  # some of the month's steps, and a figure that they must have

BENDS = 3
FLATTEST, SHARPEST = 0.6, 1.6  # the power of one bend
TINY = 1e-12


def matched(kw: Floats, sums: Sequence[Target], peaks: Sequence[Target]) -> Floats:
    """[rows, steps] loads with the given sums and highest values. Where no load has both, the sums win.

    Every step belongs to one of `sums`, and to at most one of `peaks`.
    """
    kw = _scaled(kw + TINY, sums)
    if not peaks:
        return kw
    for steps, peak in peaks:
        # Where the bill leaves these hours' energy open, their peak tells as much of their level as of their shape.
        kw[:, steps] *= np.sqrt(ratio(peak, kw[:, steps].max(axis=1, keepdims=True)))
    kw = _scaled(kw + TINY, sums)
    for steps, peak in peaks:
        kw[:, steps] = _bent(kw[:, steps], peak)
    return _scaled(_capped(kw, sums, peaks), sums)


def _scaled(kw: Floats, sums: Sequence[Target]) -> Floats:
    """In place."""
    for steps, wanted in sums:
        kw *= np.where(steps, ratio(wanted, kw.sum(axis=1, where=steps, keepdims=True)), 1.0)
    return kw


def _bent(kw: Floats, peak: float) -> Floats:
    """Sharpen or flatten each row towards a peak and keep its sum, by Newton's method on the power it is raised to."""
    energy = kw.sum(axis=1, keepdims=True)
    for _ in range(BENDS):
        top = kw.max(axis=1, keepdims=True) + TINY
        depth = -np.log((kw + TINY) / top)
        slope = ratio((kw * depth).sum(axis=1, keepdims=True), energy)
        power = np.clip(1 + ratio(np.log((peak + TINY) / top), slope), FLATTEST, SHARPEST)
        level = np.exp(-power * depth)
        kw = level * (energy / level.sum(axis=1, keepdims=True))
    return kw


def _capped(kw: Floats, sums: Sequence[Target], peaks: Sequence[Target]) -> Floats:
    """Put the highest step at each peak and none above it, and let the other steps make up the sums."""
    ceiling, pinned = np.full(kw.shape[1], np.inf), np.zeros_like(kw)
    for steps, peak in peaks:
        ceiling[steps] = peak
        pinned[np.arange(len(kw)), np.where(steps, kw, -1).argmax(axis=1)] = peak
    for steps, wanted in sums:
        fixed, top = pinned[:, steps], ceiling[steps]
        left = np.maximum(wanted - fixed.sum(axis=1, keepdims=True), 0)
        free = np.minimum(kw[:, steps], top) * (fixed == 0)
        free = np.minimum(free * ratio(left, free.sum(axis=1, keepdims=True)), top)
        lacking = np.maximum(left - free.sum(axis=1, keepdims=True), 0)
        room = np.minimum(top - free, lacking) * (fixed == 0)
        kw[:, steps] = fixed + free + room * ratio(lacking, room.sum(axis=1, keepdims=True))
    return kw + TINY
