"""What the same battery would save if its controller could do more."""

from engine.base.progress import Progress
from engine.base.text import text
from engine.project import Project
from engine.project.controllers import SITE_CONTROLLER
from engine.project.saved import Upgrade
from engine.search.optimise import optimise
from engine.search.space import Space
from engine.study.offer import offer_of
from engine.study.result import Result
from engine.valuation.evaluator import in_single_precision, on_another_calendar


def upgrades(result: Result, progress: Progress) -> list[Upgrade]:
    """Each takes a search of its own, at the quoted sizes."""
    project = result.as_built
    control = project.control
    if control.device is None or control.controller == SITE_CONTROLLER or control.strategy != "optimised":
        return []
    progress.report(1, text("Trying a better controller"))
    has_demand = bool(result.site.rates.demand_names)
    variants: dict[str | None, Project] = {
        doubt.id: project.changed(control={"confirmed": [*control.confirmed, doubt.id]})
        for doubt in control.device.doubts
        if doubt.id not in control.confirmed and (has_demand or not all(key.startswith("limit") for key in doubt.if_so))
    }
    variants[None] = project.changed(control={"controller": SITE_CONTROLLER, "confirmed": []})
    return [Upgrade(doubt=name, extra_saving=_extra_saving(result, each, progress)) for name, each in variants.items()]


def _extra_saving(result: Result, variant: Project, progress: Progress) -> float:
    """Never negative, since the abler controller could run the quoted settings."""
    evaluator = on_another_calendar(result.evaluator.under(result.as_built, progress), variant)
    sizes = Space.of(evaluator).fixed_at(result.offer.system)
    better = offer_of(in_single_precision(evaluator), optimise(evaluator, sizes, progress.silent()))
    return max(result.as_counted(result.offer.bill - better.bill), 0.0)
