"""From a project that leaves choices open to the design that is quoted."""

from dataclasses import replace

import numpy as np

from engine.base.progress import Progress, Update
from engine.dispatch.designs import PV, Designs
from engine.project import Project
from engine.project.variants import with_a_searched_schedule, with_reserve
from engine.search.backup import cheapest_backup, gives_the_hours
from engine.search.batteries import promising_batteries
from engine.search.optimise import finalists, optimise
from engine.search.scoring import Scorer
from engine.search.space import Space
from engine.study.result import SearchResult
from engine.valuation.evaluator import Evaluator


def search(
    evaluator: Evaluator, progress: Progress, start: SearchResult | None = None
) -> tuple[Evaluator, SearchResult]:
    """With the evaluator of the battery product that did best. It starts from an earlier design, where that fits."""
    convergence = list[float]()

    def record(update: Update) -> None:
        convergence.extend([] if update.best is None else [update.best])
        progress.listener(update)

    evaluators, searched = promising_batteries(evaluator), []
    for at, each in enumerate(evaluators):
        part = replace(progress, listener=record).part(at / len(evaluators), (at + 1) / len(evaluators))
        searched.append((each, _one_battery(each, part, _start_from(start, each.project))))
    evaluator, found = max(searched, key=lambda pair: _merit(*pair)) if len(searched) > 1 else searched[0]
    project, with_battery, optimised = evaluator.project, found.with_battery, None
    if with_battery and project.control.strategy != "optimised":
        free = evaluator.under(with_a_searched_schedule(with_reserve(project, found.backup_reserve)))
        optimised = optimise(free, Space.of(free).fixed_at(with_battery.system), progress.silent())
    return evaluator, replace(found, optimised=optimised, convergence=convergence)


def _start_from(earlier: SearchResult | None, project: Project) -> Designs | None:
    """Another controller's schedule has another shape."""
    device = project.control.device if project.control.from_products else None
    return earlier.with_battery if earlier and earlier.device == device else None


def _one_battery(evaluator: Evaluator, progress: Progress, start: Designs | None) -> SearchResult:
    project, space = evaluator.project, Space.of(evaluator)
    device = project.control.device if project.control.from_products else None
    if project.backup and project.backup.hours and space.has_battery:
        cheapest = cheapest_backup(evaluator, space, project.backup.hours, progress)
        return SearchResult(cheapest.design, backup_reserve=cheapest.reserve, device=device)
    ranked = finalists(evaluator, space, progress, start)
    design = ranked[0]
    passed_over = _passed_over(evaluator, space, ranked, progress.silent())
    if passed_over and Scorer(evaluator).whole_life(Designs.join([design, passed_over])).argmax():
        design, passed_over = passed_over, None
    return SearchResult(design, passed_over, device=device)


def _passed_over(evaluator: Evaluator, space: Space, ranked: Designs, progress: Progress) -> Designs | None:
    """A modest system if the search chose nothing at all, or a battery if it chose only solar.

    Of a product, that is the best that was found. By the kWh the best is next to nothing, so it is a modest one.
    """
    design, sizes = ranked[0], space.snap(np.array([space.usual * [0.25, 0.6, 0.4]]))[0]
    if design.system.is_empty and space.high[PV]:
        kwp = max(sizes[PV], min(space.smallest_steps(sizes)[PV], space.high[PV]))
        modest = space.resized(design, np.array([[kwp, 0, 0]]))
        return None if modest.system.is_empty else modest
    if design.system.kwh or not space.has_battery:
        return None
    if space.catalogue.battery and evaluator.project.simulates_its_inverters:
        return ranked[[each.kwh > 0 for each in ranked.systems].index(True)]
    sizes[PV] = design.system.kwp
    return optimise(evaluator, space.fixed_at(space.nearest(sizes[None])[0]), progress, start=design)


def _merit(evaluator: Evaluator, found: SearchResult) -> tuple[float, ...]:
    """Higher is better. Of two that chose the same solar alone, that with the better battery is shown."""
    if found.backup_reserve is not None:
        project = with_reserve(evaluator.project, found.backup_reserve)
        evaluator = evaluator.under(project.but(search=project.search.but(objective=None)))
        return gives_the_hours(evaluator, found.design), float(Scorer(evaluator).whole_life(found.design)[0])
    scores = Scorer(evaluator).whole_life(Designs.join([found.design, found.passed_over or found.design]))
    return tuple(scores.round().tolist())
