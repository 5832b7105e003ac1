"""The whole search: sizes and schedule in, the winning design out."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.dispatch.designs import KWH, Designs
from engine.dispatch.rules import RULES, battery_may_export, rule_design
from engine.dispatch.simulator import thread_count
from engine.progress import Progress
from engine.search.evaluate import FINE_PASSES, Evaluator
from engine.search.genetic import PATIENCE, Breeder, evolve
from engine.search.months import tidy_trims, tune_months
from engine.search.polish import best_of, best_pv_size, polish_schedule, polish_sizes, simplify
from engine.search.space import Space
from engine.text import text

ISLANDS = 2
MONTH_ROUNDS = 20
GROWTH_TRIALS = (1.08, 1.05)
SIMPLER_WITHIN = 2e-4  # of the battery's price: what a shorter setting sheet may cost


def optimise(evaluator: Evaluator, space: Space, progress: Progress, start: Designs | None = None) -> Designs:
    """The best design over the whole life. `start` is a likely one to begin from, such as a neighbour in a sweep."""
    blank = rule_design("self_consumption", evaluator.project, evaluator.site)
    finalists = []
    if space.battery_optional:
        progress.report(0, text("Sizing solar alone"))
        finalists.append(best_pv_size(blank, space, evaluator.exact))
    if space.has_battery:
        finalists.append(_with_battery(evaluator, space, progress, start))
    winner = best_of(Designs.join(finalists), evaluator.exact)
    progress.report(1, text("Pricing the design"), float(evaluator.exact(winner)[0]))
    return winner


def _with_battery(evaluator: Evaluator, space: Space, progress: Progress, start: Designs | None) -> Designs:
    """Separate populations evolve side by side. One may escape a trap that holds the other, and while one breeds in
    Python, the other's simulation has the cores."""
    project, site, threads = evaluator.project, evaluator.site, thread_count()
    rules = list(RULES) if project.control.strategy == "optimised" else [project.control.strategy]
    seeds = Designs.join([rule_design(name, project, site) for name in rules])
    if start is not None and start.sizes[0, KWH] > 0:
        seeds = Designs.join([seeds, replace(start, trims=start.trims * 0)])
    shared = evaluator.on_threads(-(-threads // ISLANDS))

    def island(number: int) -> Designs:
        rng = np.random.default_rng([project.search.seed, number])
        best = _Island(shared, space, rng).best(seeds, start is not None, progress.silent() if number else progress)
        shared.simulator.threads = threads  # whichever is still running takes over its cores
        return best

    with ThreadPoolExecutor(min(threads, ISLANDS), thread_name_prefix="sunquote-island") as pool:
        found = Designs.join(list(pool.map(island, range(ISLANDS))))
    progress.report(0.9, text("Polishing the best design"))
    design = polish_sizes(best_of(found, evaluator.exact), space, evaluator.exact)
    return best_of(Designs.join([*(tuned_rule(name, evaluator, design) for name in rules), design]), evaluator.exact)


@dataclass(frozen=True)
class _Island:
    evaluator: Evaluator
    space: Space
    rng: np.random.Generator

    def best(self, seeds: Designs, warm: bool, progress: Progress) -> Designs:
        evaluator, space, strategy = self.evaluator, self.space, self.space.project.control.strategy
        free_schedule = strategy == "optimised"
        design = seeds[0].sized(space.snap(space.usual[None]))
        if free_schedule or space.free.any():
            breeder = Breeder(space, evaluator.site, seeds, free_schedule, self.rng)
            design = evolve(
                breeder,
                evaluator.quick,
                progress.part(0.02, 0.7),
                PATIENCE if free_schedule and not warm else PATIENCE // 3,
            )
        progress.report(0.7, text("Polishing the best design"))
        if not free_schedule:  # a rule keeps its levels, and loosens its limits only to be cautious
            loosens = space.project.search.cautious and RULES[strategy].holds_limit
            return self._by_month(design, MONTH_ROUNDS, with_levels=False) if loosens else design
        for _ in range(2 * space.project.search.cautious):  # looser limits call for another schedule, and the reverse
            design = polish_schedule(self._by_month(design, MONTH_ROUNDS // 2, with_levels=False), space, self._fine)
        design = polish_schedule(design, space, self._fine)
        design = simplify(design, self._fine, SIMPLER_WITHIN * float(evaluator.life(design).deal.costs.battery[0]))
        design = self._by_month(design, MONTH_ROUNDS, space.project.control.levels_by_month)
        progress.report(0.8, text("Polishing the best design"))
        if not design.trims.any():
            return design
        # Levels tuned by month make a larger battery worth having, but only once they are tuned for it.
        for growth in GROWTH_TRIALS if space.free[KWH:].any() else ():
            larger = self._by_month(design.sized(space.snap(design.sizes * [1, growth, growth])), MONTH_ROUNDS // 2)
            design = best_of(Designs.join([design, polish_sizes(larger, space, self._fine)]), self._fine)
        return tidy_trims(self._by_month(design, MONTH_ROUNDS), evaluator.monthly_cost)

    def _fine(self, designs: Designs) -> Floats:
        return self.evaluator.quick(designs, FINE_PASSES, thorough=True)

    def _by_month(self, design: Designs, rounds: int, with_levels: bool = True) -> Designs:
        evaluator = self.evaluator
        tuned = tune_months(
            design, self.space, evaluator.site.calendar, evaluator.monthly_cost, self.rng, rounds, with_levels
        )
        return best_of(Designs.join([design, tuned]), self._fine)


def tuned_rule(name: str, evaluator: Evaluator, sized_like: Designs) -> Designs:
    """A fixed rule at a design's sizes, with the reserve searched if it matters and is not given."""
    project = evaluator.project
    design = rule_design(name, project, evaluator.site).sized(sized_like.sizes)
    if name == "tou_arbitrage" and battery_may_export(project) and project.control.reserve is None:
        reserves = np.linspace(0, 1, 21).round(2)
        return best_of(replace(design.repeat(len(reserves)), reserve=reserves), evaluator.exact)
    return design
