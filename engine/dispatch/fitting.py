"""Bending any schedule into the nearest one that a controller can run."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats, Ints
from engine.dispatch.designs import Designs
from engine.dispatch.modes import CHARGE, DISCHARGE, HOLD, IDLE, SELL
from engine.dispatch.windows import cap_windows, window_starts
from engine.project import Project
from engine.project.controllers import Abilities


@dataclass(frozen=True)
class Fitter:
    can: Abilities
    most_a_day: int | None
    low: float  # the battery's everyday range of charge
    high: float

    @classmethod
    def of(cls, project: Project) -> "Fitter":
        can, battery = project.control.abilities, project.battery
        caps = [cap for cap in (project.control.max_windows, can.windows if can.counted == "day" else None) if cap]
        low, high = (battery.everyday_floor, battery.soc_max) if battery else (0.0, 1.0)
        return cls(can, min(caps, default=None), low, high)

    @property
    def shared_modes(self) -> list[int]:
        """Those whose windows all have one level."""
        return [mode for mode, levels in ((DISCHARGE, self.can.floors), (CHARGE, self.can.ceilings)) if levels == "one"]

    def fit(self, designs: Designs) -> Designs:
        """In place. A design that already fits is left as it is."""
        can, modes = self.can, designs.modes
        self._fit_limits(designs.slack)
        modes[modes == HOLD] = CHARGE
        if not can.sells:
            modes[modes == SELL] = DISCHARGE
        self._fit_levels(designs)
        cap_windows(designs, self.most_a_day)
        if can.days == "working_or_all":
            charges_at_rest = (modes[:, 1] == CHARGE).any(axis=1)
            for genes in (modes, designs.levels):
                genes[charges_at_rest, 1] = genes[charges_at_rest, 0]
        if can.counted == "week" and can.windows:
            self._cap_the_week(designs, can.windows)
        if can.charge_holds:
            modes[modes == CHARGE] = HOLD
        if can.limit == "exclusive":
            self._peak_mode(designs, np.flatnonzero((designs.slack < 1).any(axis=(1, 2))))
        return designs

    def _fit_limits(self, slack: Floats) -> None:
        if self.can.limit == "none":
            slack[:] = 1
        if self.can.limit != "timed":
            slack[:, :, 1:] = 1  # its one figure is set for the dearest charge
        if not self.can.limit_by_month:
            slack[:] = slack[:, :1]

    def _fit_levels(self, designs: Designs) -> None:
        can, modes, levels = self.can, designs.modes, designs.levels
        if can.floors == "one":
            floor = np.minimum(_middle(levels, modes == DISCHARGE, self.low), max(can.highest_floor, self.low))
            np.copyto(levels, floor, where=(modes == DISCHARGE) | ((modes == IDLE) & (not can.stands_by)))
        elif not can.stands_by:
            levels[modes == IDLE] = self.high
        if not can.stands_by:
            modes[modes == IDLE] = DISCHARGE
        if can.ceilings == "one":
            np.copyto(levels, self._ceiling(_middle(levels, modes == CHARGE, self.high)), where=modes == CHARGE)

    def _ceiling(self, level: Floats) -> Floats:
        return np.maximum(level, min(self.can.lowest_ceiling, self.high))

    def _cap_the_week(self, designs: Designs, most: int) -> None:
        """The shortest windows give way to rest. One that is the same on several days counts once."""
        rest = IDLE if self.can.stands_by else DISCHARGE
        counts = (window_starts(designs.modes, designs.levels) & (designs.modes != rest)).sum(axis=(1, 2))
        for row in np.flatnonzero(counts > most):
            modes, levels = designs.modes[row], designs.levels[row]
            at_rest = levels[modes == rest][0] if (modes == rest).any() else self.low
            windows = distinct_windows(modes, levels, rest)
            for (start, end, *_), days in sorted(windows.items(), key=lambda each: each[0][0] - each[0][1])[most:]:
                modes[days, start:end], levels[days, start:end] = rest, at_rest

    def _peak_mode(self, designs: Designs, rows: Ints) -> None:
        """The limit, and one level that is kept up all day."""
        level = self._ceiling(_middle(designs.levels, designs.modes == CHARGE, self.high))
        designs.levels[rows] = level[rows]
        designs.modes[rows] = HOLD if self.can.highest_floor == 1 else CHARGE


def _middle(levels: Floats, cells: Flags, otherwise: float) -> Floats:
    """[N, 1, 1] the median of each design's chosen cells, which is always one of them."""
    count = cells.sum(axis=(1, 2))
    rising = np.sort(np.where(cells, levels, np.inf).reshape(len(levels), -1), axis=1)
    return np.where(count > 0, rising[np.arange(len(levels)), count // 2], otherwise)[:, None, None]


def distinct_windows(modes: Ints, levels: Floats, rest: int | None) -> dict[tuple[int, int, int, float], list[int]]:
    """One design's (first slot, end, mode, level), each with the day types that have it. Rest is left out."""
    windows: dict[tuple[int, int, int, float], list[int]] = {}
    for day, starts in enumerate(window_starts(modes, levels)):
        edges = np.flatnonzero(starts).tolist()
        for start, end in zip(edges, [*edges[1:], len(starts)], strict=True):
            if modes[day, start] != rest:
                windows.setdefault((start, end, int(modes[day, start]), float(levels[day, start])), []).append(day)
    return windows
