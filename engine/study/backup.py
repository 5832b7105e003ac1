"""What a quoted battery gives in an outage, and what its reserve costs."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.designs import Designs
from engine.dispatch.outage import hours_carried, nine_in_ten
from engine.dispatch.rules import allowed_rules
from engine.dispatch.simulator import Flows
from engine.project.variants import with_reserve
from engine.search.backup import let_down
from engine.search.optimise import tuned_rule
from engine.search.polish import best_of
from engine.search.scoring import Scorer
from engine.study.offer import Offer, offer_of
from engine.valuation.evaluator import Evaluator


@dataclass(frozen=True)
class BackupHours:
    """With a new battery, in the study year."""

    hours: Floats  # that are carried, from each hour of the year
    wanted_hours: float | None

    @property
    def median_hours(self) -> float:
        return float(np.median(self.hours))

    @property
    def p90_hours(self) -> float:
        return nine_in_ten(self.hours)

    @property
    def falls_short(self) -> bool:
        return self.wanted_hours is not None and self.p90_hours < round(self.wanted_hours, 6)


@dataclass(frozen=True)
class Outages(BackupHours):
    """With the price of the reserve, which takes far longer to find than the hours."""

    reserve: float  # the charge at which everyday use stops; 0 if that is only the lowest charge
    reserve_cost: float  # on year 1's bill, with VAT


def carried(evaluator: Evaluator, offer: Offer, flows: Flows) -> BackupHours:
    project = evaluator.project
    hours = hours_carried(project, evaluator.site, offer.system, flows.stored_kwh)
    return BackupHours(hours, project.backup.hours if project.backup else None)


def outages(evaluator: Evaluator, offer: Offer, flows: Flows) -> Outages | None:
    """None unless there is a battery, and either a backup section or a reserve."""
    project, battery = evaluator.project, evaluator.battery
    if not offer.battery_kwh or not (project.backup or battery.backup_reserve):
        return None
    keeps_reserve = battery.backup_reserve > battery.soc_min
    found = carried(evaluator, offer, flows)
    return Outages(
        found.hours,
        found.wanted_hours,
        reserve=battery.backup_reserve if keeps_reserve else 0.0,
        reserve_cost=_reserve_cost(evaluator, offer) if keeps_reserve else 0.0,
    )


def _reserve_cost(evaluator: Evaluator, offer: Offer) -> float:
    """Against the same system with no reserve: under its own schedule let down to the lowest charge, or under a fixed
    rule where that is allowed and better. A schedule that was tuned above a high reserve says little of the rest."""
    battery, design = evaluator.battery, offer.design
    free = evaluator.under(with_reserve(evaluator.project, 0.0))
    scorer = Scorer(free)
    own = let_down(design, battery.everyday_floor, battery.soc_min)
    rules = [tuned_rule(name, scorer, offer.system) for name in allowed_rules(free.project)]
    best = best_of(Designs.join([own, *rules]), lambda designs: -scorer.monthly_cost(designs).sum(axis=1))
    return max(offer.bill - offer_of(free, best).bill, 0.0)
