"""Which battery products are worth a population of the genetic algorithm. Each has its own controller's schedules."""

from dataclasses import dataclass

import numpy as np

from engine.dispatch.designs import KW, PV, Designs
from engine.project.system import System
from engine.search.optimise import seed_designs
from engine.search.polish import best_of, polish_sizes
from engine.search.scoring import Scorer
from engine.search.sizes import all_with_a_battery, best_pv_size
from engine.search.space import Space
from engine.system.fit import battery_variants
from engine.valuation.evaluator import Evaluator, on_another_calendar

MOST_POPULATIONS = 2
# Of its price: how much more than another's a battery might gain from a schedule of its own, in place of a fixed rule.
ROOM_FOR_A_SCHEDULE = 0.15
FEW_SYSTEMS = 96
CAPACITIES = np.geomspace(0.1, 4, 6)  # times the usual for the site


@dataclass(frozen=True)
class Trial:
    """One battery product, on the best system found for it under a fixed rule."""

    evaluator: Evaluator
    space: Space
    design: Designs
    score: float


def each_battery(evaluator: Evaluator) -> list[Evaluator]:
    """One for each battery product and controller of a project that has not chosen yet."""
    made = [evaluator]
    for variant in battery_variants(evaluator.project):
        alike = next((each for each in made if each.project.control == variant.control), None)
        made.append(alike.under(variant) if alike else on_another_calendar(evaluator, variant))
    return made[1:]


def promising_batteries(evaluator: Evaluator) -> list[Evaluator]:
    """The likeliest first. Backup is no matter of returns, so for that they are all kept."""
    evaluators, backup = each_battery(evaluator), evaluator.project.backup
    if len(evaluators) == 1:
        return evaluators
    usable = [each for each in evaluators if Space.of(each).has_battery] or evaluators[:1]
    if len(usable) == 1 or (backup and backup.hours):
        return usable
    best, *others = sorted(map(best_under_a_rule, usable), key=lambda each: -each.score)
    close = [
        each for each in others if each.score + ROOM_FOR_A_SCHEDULE * each.space.battery_price(each.design) > best.score
    ]
    return [each.evaluator for each in (best, *close)][:MOST_POPULATIONS]


def best_under_a_rule(evaluator: Evaluator) -> Trial:
    space, score = Space.of(evaluator), Scorer(evaluator).quick
    systems = likely_systems(space, best_pv_size(evaluator.blank, space, score).system)
    rules = seed_designs(evaluator).values()
    design = polish_sizes(best_of(Designs.join([each.on(systems) for each in rules]), score), space, score, rounds=3)
    return Trial(evaluator, space, design, float(score(design)[0]))


def likely_systems(space: Space, solar: System) -> list[System]:
    """All that have a battery, if they are few. Otherwise some capacities, beside the best solar alone and a little more."""
    if (systems := all_with_a_battery(space)) and len(systems) <= FEW_SYSTEMS:
        return systems
    sizes = space.usual * np.column_stack([np.ones_like(CAPACITIES), CAPACITIES, CAPACITIES])
    sizes[:, PV] = solar.kwp or space.usual[PV]
    sizes = np.unique(space.snap(np.vstack([sizes, sizes * [1.3, 1, 1]])), axis=0)
    like = [solar] * len(sizes)
    systems = space.nearest(sizes, like, kw=sizes[:, KW]) + space.nearest(sizes, like)
    return list(dict.fromkeys(systems))
