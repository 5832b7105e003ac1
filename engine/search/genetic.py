"""The genetic algorithm: tournament selection, crossover, mutation and elitism."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats, Ints
from engine.base.progress import Progress
from engine.base.text import text
from engine.dispatch.designs import KWH, Designs
from engine.dispatch.limits import LIKELY_SLACK
from engine.dispatch.modes import DISCHARGE, IDLE
from engine.dispatch.rules import usual_levels
from engine.dispatch.windows import window_starts
from engine.profiles.site_year import SiteYear
from engine.search.space import Space

POPULATION = 64
ELITE = 4
PATIENCE = 50  # generations without gain
MAX_GENERATIONS = 250
GAIN = 3e-4  # of the score; less does not count

Score = Callable[[Designs], Floats]


@dataclass
class Breeder:
    """Makes new candidates. With a fixed rule, only the system varies."""

    space: Space
    site: SiteYear
    seeds: Designs
    free_schedule: bool
    rng: np.random.Generator

    def __post_init__(self) -> None:
        calendar = self.site.calendar
        days = np.bincount(calendar.cell // calendar.slots, minlength=len(calendar.day_types))
        self._types, self._odds_up_to = np.arange(len(days)), days.cumsum() / days.sum()
        slot = np.arange(calendar.slots)
        self._slots_since = (slot - slot[:, None]) % len(slot)  # [start, slot]
        self._before, self._after = np.roll(slot, 1), np.roll(slot, -1)
        self._solved = self.space.project.solves_limits
        self._usual_slack = 0.0 if self._solved else LIKELY_SLACK

    def first_generation(self) -> Designs:
        """The seeds as they are, then scrambled copies, at sizes across the range and around the site's own."""
        space, rng = self.space, self.rng
        designs = self.seeds[np.arange(POPULATION) % len(self.seeds)]
        spread = rng.uniform(space.low, space.high, (POPULATION, 3))
        near = space.usual * np.exp(rng.normal(0, 0.7, (POPULATION, 3)))
        sizes, of_seeds = np.where(rng.random((POPULATION, 1)) < 0.3, spread, near), self.seeds.sizes
        sizes[: len(of_seeds)] = np.where(of_seeds.any(axis=1, keepdims=True), of_seeds, space.usual)
        designs.column[:] = space.nearest(space.snap(sizes), like=designs.systems)
        scrambled = np.arange(POPULATION) >= len(self.seeds)
        if self.free_schedule:
            kept = rng.random((scrambled.sum(), 1, 1)) < 0.15
            designs.slack[scrambled] = np.where(kept, designs.slack[scrambled], self._usual_slack)
            for _ in range(4):
                self._paint(designs, scrambled & self._some(0.6))
        return space.repair(designs)

    def children(self, parents: Designs, scores: Floats) -> Designs:
        children, mates = parents[self._tournament(scores)], parents[self._tournament(scores)]
        sizes = self._cross(children, mates)
        resized = self._some(0.35 if self.free_schedule else 1.0) & self.space.free.any()
        sizes += self._steps(sizes) * resized[:, None]
        children.column[:] = self.space.nearest(self.space.snap(sizes), like=children.systems)
        if self.space.catalogue.has_parts:
            self._change_inverters(children, self._some(0.1))
        if self.free_schedule:
            choice = np.where(resized & self._some(0.6), -1.0, self.rng.random(POPULATION))
            self._paint(children, ((choice >= 0) & (choice < 0.3)) | self._some(0.05))
            self._nudge_levels(children, (choice >= 0.3) & (choice < 0.72))
            self._move_edges(children, (choice >= 0.72) & (choice < 0.92))
            self._loosen_limits(children, choice >= 0.92)
        if not self._solved:
            self._shift_limits(children, self._some(0.25))
        return self.space.repair(children)

    def _some(self, share: float) -> Flags:
        return self.rng.random(POPULATION) < share

    def _tournament(self, scores: Floats) -> Ints:
        rivals = self.rng.integers(len(scores), size=(POPULATION, 3))
        return rivals[np.arange(POPULATION), scores[rivals].argmax(axis=1)]

    def _day_types(self, rows: Flags) -> Flags:
        """[N, day types, 1] one day type for each row, the common ones more often."""
        chosen = self._odds_up_to.searchsorted(self.rng.random(POPULATION), side="right")
        return (rows[:, None] & (chosen[:, None] == self._types))[:, :, None]

    def _stretch(self, rows: Flags, mean_hours: float) -> Flags:
        """[N, day types, slots] a run of slots, which may wrap past midnight; sometimes on every day type."""
        slots = len(self._slots_since)
        start = self.rng.integers(slots, size=(POPULATION, 1))
        length = self.rng.geometric(24 / slots / mean_hours, (POPULATION, 1, 1))
        days = self._day_types(rows) | (rows & self._some(0.1))[:, None, None]
        return days & (self._slots_since[start] < length)

    def _cross(self, children: Designs, mates: Designs) -> Floats:
        """The schedules in place. Returns [N, 3] sizes, which need not be those of any system."""
        crossed = self._some(0.7)
        blend = self.rng.uniform(-0.3, 1.0, (POPULATION, 1)) * crossed[:, None]
        sizes = children.sizes
        whole_days = crossed[:, None] & (self.rng.random(children.modes.shape[:2]) < 0.3)
        taken = self._stretch(crossed, 8) | whole_days[:, :, None]
        np.copyto(children.modes, mates.modes, where=taken)
        np.copyto(children.levels, mates.levels, where=taken)
        return sizes + blend * (mates.sizes - sizes)

    def _steps(self, sizes: Floats) -> Floats:
        """From a percent to a half, often with kWh and kW in proportion."""
        rng = self.rng
        step = rng.normal(size=(POPULATION, 3)) * (rng.random((POPULATION, 3)) < 0.6)
        together = self._some(0.4)
        step[together, KWH + 1] = step[together, KWH]
        scale = np.maximum(sizes, self.space.usual * 0.1) * 10 ** rng.uniform(-2, -0.3, (POPULATION, 1))
        return step * np.maximum(scale, self.space.smallest_steps(self.space.usual) / 2)

    def _change_inverters(self, designs: Designs, rows: Flags) -> None:
        """To any others that can be built at the same sizes."""
        for row in np.flatnonzero(rows):
            if rivals := self.space.rivals(designs.column[row].sizes):
                designs.column[row] = rivals[self.rng.integers(len(rivals))]

    def _paint(self, designs: Designs, rows: Flags) -> None:
        modes = self.rng.choice(self.space.modes, (POPULATION, 1, 1))
        extreme = self.rng.random(modes.shape) < 0.4
        levels = np.where(extreme, usual_levels(modes, self.space.project), self.rng.random(modes.shape))
        stretch = self._stretch(rows, 3.5)
        np.copyto(designs.modes, modes, where=stretch, casting="unsafe")
        np.copyto(designs.levels, levels, where=stretch)

    def _window(self, designs: Designs, rows: Flags) -> Flags:
        """[N, day types, slots] one whole window."""
        window = np.cumsum(window_starts(designs.modes, designs.levels), axis=2)
        chosen = np.ceil(self.rng.random((POPULATION, 1, 1)) * window[:, :, -1:])
        return self._day_types(rows) & (window == chosen)

    def _nudge_levels(self, designs: Designs, rows: Flags) -> None:
        whole = self._some(0.5 if self.space.project.control.max_windows is None else 0.9)
        cells = self._window(designs, rows & whole) | self._stretch(rows & ~whole, 2)
        for mode in self.space.fitter.shared_modes:
            alike = designs.modes == mode
            cells |= alike & (cells & alike).any(axis=(1, 2), keepdims=True)
        resting = cells & (designs.modes == IDLE)  # the same as discharging down to the top
        designs.modes[resting], designs.levels[resting] = DISCHARGE, 1.0
        step = self.rng.normal(size=(POPULATION, 1, 1)) * 10 ** self.rng.uniform(-1.7, -0.5, (POPULATION, 1, 1))
        designs.levels[:] += step * cells

    def _move_edges(self, designs: Designs, rows: Flags) -> None:
        """Grow one window by a slot, earlier or later."""
        window, later = self._window(designs, rows), self._some(0.5)[:, None, None]
        for beside, these in ((self._before, later), (self._after, ~later)):
            row, day, slot = np.nonzero(window.take(beside, axis=2) & these)
            for genes in (designs.modes, designs.levels):
                genes[row, day, slot] = genes[row, day, beside[slot]]

    def _shift_limits(self, designs: Designs, rows: Flags) -> None:
        """Limits that are set ahead have to follow every change of size and schedule."""
        step = self.rng.normal(0, 0.03, (POPULATION, 1, designs.slack.shape[2]))
        np.copyto(designs.slack, designs.slack + step, where=rows[:, None, None] & (designs.slack < 1))

    def _loosen_limits(self, designs: Designs, rows: Flags) -> None:
        shape = (POPULATION, 1, designs.slack.shape[2])
        fresh = self.rng.choice([0.0, 0.0, 0.1, 0.5, 1.0], shape)
        nudged = designs.slack + self.rng.normal(0, 0.05, shape)
        changed = rows[:, None, None] & (self.rng.random(shape) < 0.7)
        np.copyto(designs.slack, np.where(self.rng.random(shape) < 0.4, fresh, nudged), where=changed)


def evolve(breeder: Breeder, score: Score, progress: Progress, patience: int = PATIENCE) -> Designs:
    """The best design found."""
    population = breeder.first_generation()
    scores = score(population)
    mark, stalled, share = -np.inf, 0, 0.0
    for generation in range(MAX_GENERATIONS):
        best = float(scores.max())
        mark, stalled = (best, 0) if best > mark + GAIN * abs(best) else (mark, stalled + 1)
        share = max(share, generation / min(MAX_GENERATIONS, generation + 2 * (patience - stalled) + 1))
        progress.report(share, text("Searching"), best)
        if stalled >= patience:
            break
        children = breeder.children(population, scores)
        elite = np.argsort(-scores, kind="stable")[:ELITE]
        population = Designs.join([population[elite], children])
        scores = np.concatenate([scores[elite], score(children)])
    return population[int(scores.argmax())]
