"""The cheapest system that gives so many hours of backup in nine outages of ten.

Sizes are screened under a fixed rule, each with the least reserve that gives the hours. One search then finds the
schedule at the best sizes, and the sizes and the reserve are adjusted to it.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.progress import Progress
from engine.base.text import text
from engine.dispatch.ageing import Age
from engine.dispatch.designs import KW, KWH, PV, Designs
from engine.dispatch.modes import CHARGE, HOLD
from engine.dispatch.outage import backed_up_kw, hours_carried, nine_in_ten
from engine.dispatch.rules import allowed_rules
from engine.dispatch.simulator import Simulator, thread_count
from engine.project.system import System
from engine.project.variants import with_reserve
from engine.search.optimise import optimise, tuned_rule
from engine.search.scoring import Scorer
from engine.search.sizes import best_pv_size
from engine.search.space import Space
from engine.valuation.evaluator import Evaluator

STRIDES = (0.4, 0.15, 0.05, 0.015)  # shares of each size
MOST_MOVES = 12  # at each stride
# In kWp, kWh and kW: each alone, all together, and panels or power in place of capacity.
DIRECTIONS = np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [1, -1, 0], [0, -1, 1]])


@dataclass(frozen=True)
class Candidate:
    design: Designs
    reserve: float
    score: float


def cheapest_backup(evaluator: Evaluator, space: Space, hours: float, progress: Progress) -> Candidate:
    """Where no size gives the hours, the cheapest that gives as many as the largest does."""
    project = evaluator.project
    by_cost = evaluator.under(project.but(search=project.search.but(objective=None)))
    screen = _Screen(by_cost, space, hours)
    screened = _screened(screen, progress.part(0, 0.3))
    reserved = by_cost.under(with_reserve(by_cost.project, screened.reserve))
    fixed = Space.of(reserved).fixed_at(screened.design.system)
    searched = optimise(reserved, fixed, progress.part(0.3, 0.85), start=screened.design)
    deeper = let_down(searched, fixed.soc_window[0], space.soc_window[0])
    finalists = [
        screen.over_its_life(deeper, at_least=screened.reserve),
        screen.over_its_life(deeper),
        screen.over_its_life(screened.design),
    ]
    if project.control.strategy == "optimised" and space.free.any():
        start = _best([screen.candidate(_best(finalists).design)])
        resized = screen.improved(start, progress.part(0.85, 1), STRIDES[1:])
        finalists.append(screen.over_its_life(resized.design))
    return _best(finalists)


def gives_the_hours(evaluator: Evaluator, design: Designs) -> float:
    """In nine outages of ten, up to those that are wanted."""
    project = evaluator.project
    assert project.backup is not None and project.backup.hours is not None
    flows = evaluator.simulator.flows(design, evaluator.limits.for_a_year(design, Age.new(1)))
    return nine_in_ten(hours_carried(project, evaluator.site, design.system, flows.stored_kwh, project.backup.hours))


def _screened(screen: "_Screen", progress: Progress) -> Candidate:
    evaluator = screen.evaluator
    progress.report(0, text("Sizing the battery for backup"))
    first = screen.first_system()
    rules = [tuned_rule(name, Scorer(evaluator), first) for name in allowed_rules(evaluator.project)]

    most = max(screen.p90(rule.on([screen.largest]), screen.reserves[-1]) for rule in rules)
    if most < screen.hours:
        screen.hours = math.floor(most * 10) / 10
    screened = screen.improved(_best([screen.first_candidate(rule) for rule in rules]), progress, STRIDES)
    if len(rules) == 1:
        return screened
    return _best([screened, *(screen.candidate(rule.on([screened.design.system])) for rule in rules)])


def let_down(design: Designs, floor: float, lower_floor: float) -> Designs:
    """The schedule, with each discharge that stopped at the floor going on to a lower one."""
    stops_at_floor = ~np.isin(design.modes, (CHARGE, HOLD)) & (design.levels <= floor)
    return replace(design, levels=np.where(stops_at_floor, lower_floor, design.levels))


def _best(candidates: list[Candidate | None]) -> Candidate:
    return max((each for each in candidates if each), key=lambda each: each.score)


class _Screen:
    def __init__(self, evaluator: Evaluator, space: Space, hours: float) -> None:
        self.evaluator, self.space, self.hours = evaluator, space, hours
        battery = evaluator.battery
        whole_percents = [percent / 100 for percent in range(100)]
        higher = [reserve for reserve in whole_percents if battery.everyday_floor < reserve < battery.soc_max]
        self.reserves = [battery.backup_reserve, *higher]  # the installer's own is the least
        # More modules of a product bring more power, so their hybrid must let the load's peak through.
        self._peak_kw = float(backed_up_kw(evaluator.project, evaluator.site).max()) if space.catalogue.battery else 0.0
        self._simulators: dict[float, Simulator] = {}
        self._scorers: dict[float, Scorer] = {}

    def system_near(self, sizes: Floats) -> System:
        """Its hybrid gives the kW that are asked for, if any does."""
        return self.space.nearest(self.space.snap(sizes[None]), kw=sizes[None, KW])[0]

    @property
    def largest(self) -> System:
        return self.system_near(self.space.high)

    def scorer(self, reserve: float) -> Scorer:
        if reserve not in self._scorers:
            self._scorers[reserve] = Scorer(self.evaluator.under(with_reserve(self.evaluator.project, reserve)))
        return self._scorers[reserve]

    def p90(self, design: Designs, reserve: float) -> float:
        """Up to the hours that are wanted."""
        evaluator = self.evaluator
        evaluator.progress.check()
        if reserve not in self._simulators:
            self._simulators[reserve] = Simulator(with_reserve(evaluator.project, reserve), evaluator.site)
        flows = self._simulators[reserve].flows(design, evaluator.limits.for_a_year(design, Age.new(1)))
        return nine_in_ten(
            hours_carried(evaluator.project, evaluator.site, design.system, flows.stored_kwh, self.hours)
        )

    def lasts(self, design: Designs, reserve: float) -> bool:
        return self.p90(design, reserve) >= round(self.hours, 6)

    def least_reserve(self, design: Designs, at_least: float = 0.0) -> float:
        """For a design that lasts with the highest."""
        reserves = [reserve for reserve in self.reserves if reserve >= at_least]
        too_low, enough = -1, len(reserves) - 1
        while enough - too_low > 1:
            middle = (too_low + enough) // 2
            if self.lasts(design, reserves[middle]):
                enough = middle
            else:
                too_low = middle
        return reserves[enough]

    def large_enough(self, design: Designs) -> Designs | None:
        """With its capacity raised, if need be, to the least that lasts when nearly all of it is kept in reserve."""

        def with_capacity(kwh: float) -> Designs:
            return design.on(
                [self.system_near(np.array([design.system.kwp, kwh, max(design.system.kw, self._peak_kw)]))]
            )

        if self.lasts(design, self.reserves[-1]):
            return design
        too_small, enough = design.sizes[0, KWH], with_capacity(self.space.high[KWH])
        if not self.lasts(enough, self.reserves[-1]):
            return None
        while True:
            middle = with_capacity((too_small + enough.sizes[0, KWH]) / 2)
            if too_small < (doubled := with_capacity(2 * too_small)).sizes[0, KWH] < middle.sizes[0, KWH]:
                middle = doubled  # it is seldom far short
            if not too_small < middle.sizes[0, KWH] < enough.sizes[0, KWH]:
                return enough
            if self.lasts(middle, self.reserves[-1]):
                enough = middle
            else:
                too_small = middle.sizes[0, KWH]

    def candidate(self, design: Designs) -> Candidate | None:
        enough = self.large_enough(design)
        if enough is None:
            return None
        reserve = self.least_reserve(enough)
        return Candidate(enough, reserve, float(self.scorer(reserve).quick(enough)[0]))

    def candidates(self, designs: list[Designs]) -> list[Candidate | None]:
        """Side by side, since one design in one year keeps only one core busy."""
        with ThreadPoolExecutor(thread_count(), thread_name_prefix="sunquote-backup") as pool:
            return list(pool.map(self.candidate, designs))

    def over_its_life(self, design: Designs, at_least: float = 0.0) -> Candidate | None:
        """With the reserve that this schedule needs, which may be above or below the rule's."""
        if not self.lasts(design, self.reserves[-1]):
            return None
        reserve = self.least_reserve(design, at_least)
        return Candidate(design, reserve, float(self.scorer(reserve).whole_life(design)[0]))

    def first_system(self) -> System:
        """The best solar alone, with power for the backed-up load's peak and the energy of its mean."""
        evaluator = self.evaluator
        load = backed_up_kw(evaluator.project, evaluator.site) + evaluator.battery.standby_kw
        solar = best_pv_size(evaluator.blank, self.space, Scorer(evaluator).quick)
        return self.system_near(np.array([solar.system.kwp, load.mean() * self.hours, load.max() + 0.05]))

    def first_candidate(self, design: Designs) -> Candidate | None:
        """Panels and power are doubled until some capacity is enough."""
        space = self.space
        while (found := self.candidate(design)) is None:
            sizes = design.sizes[0]
            larger = self.system_near(sizes + np.maximum(sizes, space.smallest_steps(sizes)) * [1, 0, 1])
            if larger.kwp <= sizes[PV] and larger.kw <= sizes[KW]:
                return self.candidate(design.on([self.largest]))
            design = design.on([larger])
        return found

    def improved(self, best: Candidate, progress: Progress, strides: tuple[float, ...]) -> Candidate:
        """Pattern search over the sizes that are free."""
        space, tried = self.space, {best.design.system}
        directions = np.vstack([DIRECTIONS, -DIRECTIONS]) * space.free
        for done, stride in enumerate(strides):
            progress.report(done / len(strides), text("Sizing the battery for backup"))
            for _ in range(MOST_MOVES):
                sizes = best.design.sizes[0]
                scale = np.maximum(sizes, space.usual / 4)  # so that a size of nothing can grow
                steps = np.maximum(scale * stride, space.smallest_steps(sizes))
                systems = space.every_system(
                    np.unique(space.snap(np.vstack([sizes, sizes + directions * steps])), axis=0)
                )
                near = [each for each in systems if each not in tried]
                tried.update(near)
                better = _best([best, *self.candidates([best.design.on([each]) for each in near])])
                if better is best:
                    break
                best = better
        return best
