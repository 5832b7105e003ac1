"""The whole search: sizes and schedule in, the winning design out."""

from dataclasses import replace

import numpy as np

from engine.dispatch.designs import Designs
from engine.dispatch.rules import RULES, battery_may_export, rule_design
from engine.progress import Progress
from engine.search.evaluate import Evaluator
from engine.search.genetic import PATIENCE, Breeder, evolve
from engine.search.polish import best_of, best_pv_size, polish_schedule, polish_sizes, simplify
from engine.search.space import Space
from engine.text import text

FINE_PASSES = 10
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
    project, site = evaluator.project, evaluator.site
    free_schedule = project.control.strategy == "optimised"
    rules = list(RULES) if free_schedule else [project.control.strategy]
    seeds = Designs.join([rule_design(name, project, site) for name in rules])
    if start is not None and start.sizes[0, 1] > 0:
        seeds = Designs.join([seeds, start])
    design = seeds[0].sized(space.snap(space.usual[None]))
    if free_schedule or space.free.any():
        breeder = Breeder(space, site, seeds, free_schedule, np.random.default_rng(project.search.seed))
        patience = PATIENCE if free_schedule and start is None else PATIENCE // 3
        design = evolve(breeder, evaluator.quick, progress.part(0.02, 0.8), patience)

    def fine(designs: Designs) -> np.ndarray:
        return evaluator.quick(designs, FINE_PASSES)

    progress.report(0.8, text("Polishing the best design"))
    if free_schedule:
        design = polish_schedule(design, space, fine)
        price = float(evaluator.life(design).deal.costs.battery[0])
        design = simplify(design, fine, SIMPLER_WITHIN * price)
    progress.report(0.9, text("Polishing the best design"))
    design = polish_sizes(design, space, evaluator.exact)
    return best_of(Designs.join([*(tuned_rule(name, evaluator, design) for name in rules), design]), evaluator.exact)


def tuned_rule(name: str, evaluator: Evaluator, sized_like: Designs) -> Designs:
    """A fixed rule at a design's sizes, with the reserve searched if it matters and is not given."""
    project = evaluator.project
    design = rule_design(name, project, evaluator.site).sized(sized_like.sizes)
    if name == "tou_arbitrage" and battery_may_export(project) and project.control.reserve is None:
        reserves = np.linspace(0, 1, 21).round(2)
        return best_of(replace(design.repeat(len(reserves)), reserve=reserves), evaluator.exact)
    return design
