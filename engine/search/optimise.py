"""The whole search: sizes and schedule in, the winning design out."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from engine.base.progress import Progress
from engine.base.text import text
from engine.base.turns import Turns
from engine.dispatch.designs import KWH, Designs
from engine.dispatch.fitting import Fitter
from engine.dispatch.limits import LIKELY_SLACK
from engine.dispatch.rules import RULES, allowed_rules, battery_may_export, rule_design
from engine.dispatch.simulator import thread_count
from engine.project.system import System
from engine.search.genetic import PATIENCE, Breeder, evolve
from engine.search.months import scan_limits, tidy_trims, tune_months
from engine.search.polish import best_of, polish_schedule, polish_sizes, rounded, simplify
from engine.search.scoring import Scorer
from engine.search.sizes import across_the_jumps, pv_shortlist
from engine.search.space import Space
from engine.valuation.evaluator import Evaluator

ISLANDS = 2
MONTH_ROUNDS = 20
GROWTH_TRIALS = (1.08, 1.05)
BACKING_OFF = (1.0, 0.995, 0.99, 0.98, 0.96, 0.92, 0.85)
SIMPLER_WITHIN = 2e-4  # of the battery's price: what a shorter setting sheet may cost
# On made-up years a score is an estimate, and gains as small as those sought with hindsight are noise.
EXPECTED_PATIENCE = 20
EXPECTED_SIMPLER_WITHIN = 2e-3


def optimise(evaluator: Evaluator, space: Space, progress: Progress, start: Designs | None = None) -> Designs:
    """The best design over the whole life. `start` is a likely one to begin from, such as a neighbour in a sweep."""
    return finalists(evaluator, space, progress, start)[0]


def finalists(evaluator: Evaluator, space: Space, progress: Progress, start: Designs | None = None) -> Designs:
    """The best with no battery and the best with one, the winner first.

    That last choice is made on the years of the quote, so that a battery that only paid on the years it was tuned on is
    not bought.
    """
    scorer, found = Scorer(evaluator), []
    if space.battery_optional:
        progress.report(0, text("Sizing solar alone"))
        shortlist = pv_shortlist(evaluator.blank, space, scorer.for_sizes)
        found += [shortlist[row] for row in range(len(shortlist))]
    if space.has_battery:
        found.append(_with_battery(scorer, space, progress, start))
    if not scorer.project.basis.is_exact and scorer.project.objective == "max_saving_at_target_irr":
        found = [_within_target(design, scorer, space) for design in found]
    designs = Designs.join(found)
    scores = scorer.whole_life(designs)
    progress.report(1, text("Pricing the design"), float(scores.max()))
    return designs[np.argsort(-scores, kind="stable")]


def _within_target(design: Designs, scorer: Scorer, space: Space) -> Designs:
    """A design at the very edge of the target may miss it on the years of the quote. A slightly smaller one meets it."""
    if scorer.fine(design)[0] < 0 or not space.free.any():
        return design
    for share in BACKING_OFF:
        smaller = design.on(space.nearest(space.snap(design.sizes * share) * (design.sizes > 0), like=design.systems))
        if scorer.whole_life(smaller)[0] >= 0:
            return smaller
    return design


def _with_battery(scorer: Scorer, space: Space, progress: Progress, start: Designs | None) -> Designs:
    """Separate populations evolve side by side. One may escape a trap that holds the other, and while one breeds in
    Python, the other's simulation has the cores."""
    evaluator, project, threads = scorer.evaluator, scorer.project, thread_count()
    seeds = Designs.join(list(seed_designs(evaluator).values()))
    if start is not None and start.system.kwh:
        seeds = Designs.join([seeds, replace(start, trims=start.trims * 0)])
    is_exclusive = project.control.abilities.limit == "exclusive" and project.control.strategy == "optimised"
    has_two_modes = is_exclusive and evaluator.limits.are_set_ahead  # one for each population
    shared, turns = Scorer(evaluator), Turns()
    shared.simulator.threads, shared.simulator.turns = math.ceil(threads / ISLANDS), turns

    def island(number: int) -> Designs:
        rng = np.random.default_rng([project.search.seed, number])
        its_space = replace(space, limited=bool(number)) if has_two_modes else space
        its_progress = progress.silent() if number else progress
        with turns.taken:
            best = _Island(shared, its_space, rng).best(seeds, start is not None, its_progress)
        shared.simulator.threads = threads  # whichever is still running takes over its cores
        return best

    with ThreadPoolExecutor(min(threads, ISLANDS), thread_name_prefix="sunquote-island") as pool:
        found = Designs.join(list(pool.map(island, range(ISLANDS))))
    progress.report(0.9, text("Polishing the best design"))
    design = polish_sizes(best_of(found, scorer.for_sizes), space, scorer.for_sizes)
    design = across_the_jumps(design, space, scorer.for_sizes)
    if not project.solves_limits:
        design = _finished(design, scorer, space)
    by_rule = [tuned_rule(name, scorer, design.system) for name in allowed_rules(project)]
    return best_of(Designs.join([*by_rule, design]), scorer.for_sizes)


def seed_designs(evaluator: Evaluator) -> dict[str, Designs]:
    """One for each rule that the project allows, on no system yet."""
    return {name: _seed(name, evaluator) for name in allowed_rules(evaluator.project)}


def _seed(name: str, evaluator: Evaluator) -> Designs:
    design = rule_design(name, evaluator.project, evaluator.site)
    if evaluator.limits.are_set_ahead and RULES[name].holds_limit:
        design.slack[design.slack < 1] = LIKELY_SLACK
    return design


def _with_limits(design: Designs, scorer: Scorer) -> Designs:
    """Set each month's limits, where that is done ahead and the design is to have any."""
    strategy = scorer.project.control.strategy
    if scorer.evaluator.limits.are_set_ahead and (strategy == "optimised" or RULES[strategy].holds_limit):
        return scan_limits(design, scorer.monthly_cost, Fitter.of(scorer.project))
    return design


def _finished(design: Designs, scorer: Scorer, space: Space) -> Designs:
    """The last touches, where limits are set ahead."""
    control = scorer.project.control
    if control.strategy != "optimised":
        return _with_limits(design, scorer)
    design = polish_schedule(design, space, scorer.fine, rounds=2, screen=scorer.quick)
    tolerance = EXPECTED_SIMPLER_WITHIN * space.battery_price(design)
    design = rounded(simplify(design, scorer.fine, tolerance, space.fitter), scorer.fine, tolerance, space)
    design = _with_limits(design, scorer)
    if not control.levels_by_month:
        return design
    rng, calendar = np.random.default_rng(scorer.project.search.seed), scorer.evaluator.site.calendar
    tuned = tune_months(design, space, calendar, scorer.monthly_cost, rng, MONTH_ROUNDS // 3, with_levels=True)
    return best_of(Designs.join([design, tidy_trims(tuned, scorer.monthly_cost)]), scorer.fine)


@dataclass(frozen=True)
class _Island:
    scorer: Scorer
    space: Space
    rng: np.random.Generator

    def best(self, seeds: Designs, warm: bool, progress: Progress) -> Designs:
        scorer, space, project = self.scorer, self.space, self.space.project
        free_schedule = project.control.strategy == "optimised"
        design = space.resized(seeds[0], space.snap(space.usual[None]))
        if free_schedule or space.free.any():
            patience = PATIENCE if project.solves_limits else EXPECTED_PATIENCE
            breeder = Breeder(space, scorer.evaluator.site, seeds, free_schedule, self.rng)
            patience = patience if free_schedule and not warm else min(patience, PATIENCE // 3)
            design = evolve(breeder, scorer.quick, progress.part(0.02, 0.7), patience)
        progress.report(0.7, text("Polishing the best design"))
        if not project.solves_limits:
            return _with_limits(design, scorer)
        if free_schedule:
            return self._polished(design, progress)
        # A rule keeps its levels, and loosens its limits only to be cautious.
        loosens = project.search.cautious and RULES[project.control.strategy].holds_limit
        return self._by_month(design, MONTH_ROUNDS, with_levels=False) if loosens else design

    def _polished(self, design: Designs, progress: Progress) -> Designs:
        """The last touches with hindsight."""
        space, fine = self.space, self.scorer.fine
        for _ in range(2 * space.project.search.cautious):  # looser limits call for another schedule, and the reverse
            design = polish_schedule(self._by_month(design, MONTH_ROUNDS // 2, with_levels=False), space, fine)
        design = polish_schedule(design, space, fine)
        design = simplify(design, fine, SIMPLER_WITHIN * space.battery_price(design), space.fitter)
        design = self._by_month(design, MONTH_ROUNDS, space.project.control.levels_by_month)
        progress.report(0.8, text("Polishing the best design"))
        if not design.trims.any():
            return design
        # Levels tuned by month make a larger battery worth having, but only once they are tuned for it.
        for growth in GROWTH_TRIALS if space.free[KWH:].any() else ():
            larger = self._by_month(
                space.resized(design, space.snap(design.sizes * [1, growth, growth])), MONTH_ROUNDS // 2
            )
            design = best_of(Designs.join([design, polish_sizes(larger, space, fine)]), fine)
        return tidy_trims(self._by_month(design, MONTH_ROUNDS), self.scorer.monthly_cost)

    def _by_month(self, design: Designs, rounds: int, with_levels: bool = True) -> Designs:
        scorer, calendar = self.scorer, self.scorer.evaluator.site.calendar
        tuned = tune_months(design, self.space, calendar, scorer.monthly_cost, self.rng, rounds, with_levels)
        return best_of(Designs.join([design, tuned]), scorer.fine)


def tuned_rule(name: str, scorer: Scorer, system: System) -> Designs:
    """A fixed rule on a system, with its limits and its reserve searched where they are not given."""
    project = scorer.project
    design = _seed(name, scorer.evaluator).on([system])
    if name == "tou_arbitrage" and battery_may_export(project) and project.control.reserve is None:
        reserves = np.linspace(0, 1, 21).round(2)
        return best_of(replace(design.repeat(len(reserves)), reserve=reserves), scorer.for_sizes)
    return _with_limits(design, scorer) if RULES[name].holds_limit else design
