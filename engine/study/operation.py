"""How a battery spends the study year, under the optimised schedule and under each fixed rule."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.designs import Designs
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.rules import RULES
from engine.dispatch.simulator import Flows
from engine.profiles.calendar import WORKDAY, Calendar
from engine.search.optimise import tuned_rule
from engine.search.scoring import Scorer
from engine.study.offer import Offer, offer_of
from engine.valuation.evaluator import Evaluator, in_single_precision
from engine.valuation.life import study_year_flows

RESTING = 0.005  # of the battery's kW; less counts as idle


@dataclass(frozen=True)
class Surplus:
    """PV beyond the load, in kWh."""

    total: float
    lost: float

    @property
    def used(self) -> float:
        return self.total - self.lost

    @property
    def share_used(self) -> float | None:
        return self.used / self.total if self.total else None


@dataclass(frozen=True)
class Operation:
    charging: float  # shares of the year
    idle: float
    discharging: float
    workday_surplus: Surplus
    other_surplus: Surplus

    @classmethod
    def of(cls, flows: Flows, calendar: Calendar, battery_kw: float) -> "Operation":
        workday = np.repeat(calendar.kind == WORKDAY, calendar.steps_per_day)
        spare = np.maximum(flows.pv_kw - flows.load_kw, 0)
        surpluses = [
            Surplus(
                float(spare[days].sum() * calendar.step_hours),
                float(flows.curtailed_kw[days].sum() * calendar.step_hours),
            )
            for days in (workday, ~workday)
        ]
        charging, discharging = (float((sign * flows.battery_kw > RESTING * battery_kw).mean()) for sign in (-1, 1))
        return cls(charging, 1 - charging - discharging, discharging, *surpluses)


@dataclass(frozen=True)
class RuleResult:
    strategy: str
    offer: Offer
    operation: Operation
    months_held: int | None  # None when there is no limit to hold


def compare_rules(evaluator: Evaluator, optimised: Designs | None, quoted: Offer) -> list[RuleResult]:
    """Every rule at the quoted sizes, beside any optimised schedule. One with no limit is held to peak shaving's."""
    project, site = evaluator.project, evaluator.site
    runs = {}
    sized = optimised or quoted.design
    for strategy in ("optimised", *RULES) if optimised else RULES:
        variant = project.but(control=project.control.but(strategy=strategy))
        under = in_single_precision(evaluator.under(variant))
        if strategy == project.control.strategy and not project.basis.is_exact:
            offer = quoted
        else:
            design = sized if strategy == "optimised" else tuned_rule(strategy, Scorer(under), sized.system)
            offer = offer_of(under, design)
        runs[strategy] = offer, study_year_flows(under, offer.life)
    results = []
    for strategy, (offer, flows) in runs.items():
        limits = offer.life.limits[0, 0]
        if (limits >= NO_LIMIT).all():
            limits = runs["peak_shaving"][0].life.limits[0, 0]
        held = months_held(offer.first_peaks, limits)
        results.append(RuleResult(strategy, offer, Operation.of(flows, site.calendar, offer.battery_kw), held))
    return results


def months_held(peaks: Floats, limits: Floats) -> int | None:
    """In the mean of [K, 12, P] years."""
    if (limits >= NO_LIMIT).all():
        return None
    return round((peaks <= limits + 1e-4).all(axis=-1).sum(axis=-1).mean())
