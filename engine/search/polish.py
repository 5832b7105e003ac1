"""Local improvement of one design."""

import itertools
from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.designs import Designs
from engine.dispatch.fitting import Fitter
from engine.dispatch.lanes import LANES
from engine.dispatch.modes import CHARGE, DISCHARGE, IDLE
from engine.dispatch.rules import usual_levels
from engine.dispatch.windows import window_starts
from engine.search.genetic import Score
from engine.search.space import Space

ROUND_LEVELS = (0.1, 0.05)
CHUNK = 8 * LANES  # candidates between checks for cancel
SCREENED = 3 * LANES - 1  # with the design itself, they fill the simulator's lanes


def best_of(designs: Designs, score: Score) -> Designs:
    """The first of the best, so that earlier rows win ties."""
    return designs[int(scores_of(designs, score).argmax())]


def scores_of(designs: Designs, score: Score) -> Floats:
    rows = np.arange(len(designs))
    return np.concatenate([score(designs[rows[start : start + CHUNK]]) for start in rows[::CHUNK]])


def polish_sizes(design: Designs, space: Space, score: Score, rounds: int = 12) -> Designs:
    """Pattern search over the sizes that are free."""
    directions = np.unique(np.array(list(itertools.product((0, -1, 1), repeat=3))) * space.free, axis=0)
    share = 0.04
    for _ in range(rounds if space.free.any() else 0):
        sizes = design.sizes[0]
        smallest = space.smallest_steps(sizes)
        tried = np.unique(space.snap(sizes + directions * np.maximum(sizes * share, smallest)), axis=0)
        systems = space.nearest(tried, like=[design.system] * len(tried))
        better = best_of(design.on([design.system, *systems]), score)
        if better.system == design.system:
            if share < 0.005 or (sizes * share <= smallest).all():
                break
            share /= 3
        design = better
    return design


def polish_schedule(
    design: Designs, space: Space, score: Score, rounds: int = 3, screen: Score | None = None
) -> Designs:
    """Try many small changes one at a time, then stack up those that gain, best first.

    `screen` is a cheaper score, which picks the changes that are worth a proper one.
    """
    for _ in range(rounds):
        changes = _distinct(space.repair(_small_changes(design, space)))
        if screen:
            changes = changes[np.argsort(-scores_of(changes, screen), kind="stable")[:SCREENED]]
        scores = scores_of(Designs.join([design, changes]), score)
        gains = scores[1:] - scores[0]
        order = [int(row) for row in np.argsort(-gains, kind="stable") if gains[row] > 1e-7 * abs(scores[0])]
        if not order:
            break
        design = best_of(space.repair(_stacked(design, changes[order])), score)
    return design


def _small_changes(design: Designs, space: Space) -> Designs:
    modes, levels = design.modes[0], design.levels[0]
    window = np.cumsum(window_starts(modes, levels)).reshape(modes.shape)
    cell = np.arange(modes.size).reshape(modes.shape)
    masks = [window == index for index in np.unique(window)]
    masks += [modes == mode for mode in space.fitter.shared_modes if (modes == mode).any()]
    if space.fitter.most_a_day is None and space.fitter.can.windows is None:
        masks += [cell == index for index in cell.ravel() if (window == window.flat[index]).sum() > 1]
    settings = [(mode, float(usual_levels(np.array(mode), space.project))) for mode in space.modes]
    changes = []
    for mask in masks:
        mode, level = (modes[mask][0], levels[mask][0]) if modes[mask][0] != IDLE else (DISCHARGE, 1.0)
        nudged = [(mode, level + step) for step in (-0.2, -0.07, -0.02, 0.02, 0.07, 0.2) if 0 < level + step < 1.1]
        for new_mode, new_level in [*settings, *nudged, (CHARGE + DISCHARGE - min(mode, DISCHARGE), level)]:
            changes.append((np.where(mask, new_mode, modes), np.where(mask, new_level, levels)))
    for (day, slot), side in itertools.product(np.ndindex(modes.shape), (-1, 1)):
        beside = day, (slot + side) % modes.shape[1]
        if window[beside] != window[day, slot]:  # move the edge between two windows
            mask = cell == cell[day, slot]
            changes.append((np.where(mask, modes[beside], modes), np.where(mask, levels[beside], levels)))
    return replace(
        design.repeat(len(changes)),
        modes=np.array([change[0] for change in changes], dtype=np.int8),
        levels=np.array([change[1] for change in changes]),
    )


def _distinct(changes: Designs) -> Designs:
    """Many changes come to the same schedule, once it is one that the controller can run."""
    first_rows: dict[bytes, int] = {}
    for row, (modes, levels) in enumerate(zip(changes.modes, changes.levels, strict=True)):
        first_rows.setdefault(modes.tobytes() + levels.tobytes(), row)
    return changes[list(first_rows.values())]


def _stacked(design: Designs, changes: Designs, most: int = 4 * LANES) -> Designs:
    """Row n holds the first n changes that do not touch the same gene."""
    stack, current = [], design[0]
    for row in range(len(changes)):
        change = changes[row]
        cells = (change.modes != design.modes) | (change.levels != design.levels)
        taken = (current.modes != design.modes) | (current.levels != design.levels)
        if (cells & taken).any():
            continue
        current = replace(
            current,
            modes=np.where(cells, change.modes, current.modes),
            levels=np.where(cells, change.levels, current.levels),
        )
        stack.append(current)
    return Designs.join(stack[:most])


def simplify(design: Designs, score: Score, tolerance: float, fitter: Fitter) -> Designs:
    """Merge neighbouring windows, and so shorten the setting sheet, for a loss of at most `tolerance` in all."""
    floor = score(design)[0] - tolerance
    while True:
        modes, levels = design.modes[0], design.levels[0]
        starts = window_starts(modes, levels)
        window = np.cumsum(starts).reshape(modes.shape)
        edges = [(day, slot) for day, slot in np.argwhere(starts) if slot > 0]
        if not edges:
            return design
        merged = design.repeat(2 * len(edges))
        for row, ((day, slot), side) in enumerate(itertools.product(edges, (0, 1))):
            lost, kept = window == window[day, slot - side], (day, slot - 1 + side)
            merged.modes[row][lost], merged.levels[row][lost] = modes[kept], levels[kept]
        scores = scores_of(fitter.fit(merged), score)
        order = [int(row) for row in np.argsort(-scores, kind="stable") if scores[row] >= floor]
        if not order:
            return design
        stack = fitter.fit(_stacked(design, merged[order]))
        windows = window_starts(stack.modes, stack.levels).sum(axis=(1, 2))
        stack_scores = score(stack)
        usable = (stack_scores >= floor) & (windows < starts.sum())
        if not usable.any():
            return design
        # Spend the tolerance slowly: free merges first, a stack at a time.
        design = stack[int(np.where(usable, stack_scores - windows * tolerance / 50, -np.inf).argmax())]


def rounded(design: Designs, score: Score, tolerance: float, space: Space) -> Designs:
    """Days that are alike, and then round levels, as far as a loss of `tolerance` in all allows."""
    floor = score(design)[0] - tolerance

    def first_that_will_do(trials: Designs) -> Designs:
        fine = np.flatnonzero(score(space.repair(trials)) >= floor)
        return trials[int(fine[0])] if len(fine) else design

    for day in range(1, design.modes.shape[1]):
        alike = design.repeat(day)
        alike.modes[:, day], alike.levels[:, day] = design.modes[0, :day], design.levels[0, :day]
        design = first_that_will_do(alike)
    steps = np.array(ROUND_LEVELS)[:, None, None]
    return first_that_will_do(replace(design.repeat(len(steps)), levels=(design.levels / steps).round() * steps))
