"""The fixed control rules. Each is a particular schedule, so the one simulator runs them all."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.dispatch.designs import Designs, as_column
from engine.dispatch.fitting import Fitter
from engine.dispatch.modes import CHARGE, DISCHARGE, IDLE, SELL
from engine.profiles.calendar import WORKDAY
from engine.profiles.site_year import SiteYear
from engine.project import Project
from engine.project.system import System


@dataclass(frozen=True)
class Day:
    """What a rule may look at: [slots] flags for one day type."""

    is_workday: bool
    off_peak: np.ndarray
    on_peak: np.ndarray
    may_export: bool


def _self_consumption(day: Day) -> Ints:
    return np.full(len(day.off_peak), DISCHARGE)


def _peak_shaving(day: Day) -> Ints:
    return np.where(day.off_peak, CHARGE, IDLE)


def _peak_shaving_weekend_solar(day: Day) -> Ints:
    return _peak_shaving(day) if day.is_workday else _self_consumption(day)


def _tou_arbitrage(day: Day) -> Ints:
    return np.where(day.on_peak, SELL if day.may_export else DISCHARGE, _peak_shaving(day))


@dataclass(frozen=True)
class Rule:
    modes: Callable[[Day], Ints]
    holds_limit: bool


RULES = {
    "self_consumption": Rule(_self_consumption, holds_limit=False),
    "peak_shaving": Rule(_peak_shaving, holds_limit=True),
    "peak_shaving_weekend_solar": Rule(_peak_shaving_weekend_solar, holds_limit=True),
    "tou_arbitrage": Rule(_tou_arbitrage, holds_limit=False),
}


def allowed_rules(project: Project) -> list[str]:
    return list(RULES) if project.control.strategy == "optimised" else [project.control.strategy]


def battery_may_export(project: Project) -> bool:
    return project.metering.exports and project.metering.battery_export


def rule_design(name: str, project: Project, site: SiteYear) -> Designs:
    """One design, of no size yet, that follows a rule as nearly as the controller can."""
    rule, dearness = RULES[name], site.rates.dearness()
    modes = []
    for day_type in site.calendar.day_types:
        month = dearness[day_type.month]
        rank = month[day_type.periods]
        in_use = np.unique(site.calendar.period[site.calendar.month == day_type.month])
        off_peak, on_peak = rank == month[in_use].min(), rank == month[in_use].max()
        modes.append(
            rule.modes(Day(day_type.kind == WORKDAY, off_peak, on_peak & ~off_peak, battery_may_export(project)))
        )
    plan = np.array([modes], dtype=np.int8)
    design = Designs(
        as_column([System()]),
        plan,
        usual_levels(plan, project),
        np.zeros((1, 12, *plan.shape[1:]), dtype=np.int8),
        np.full((1, 12, len(site.rates.demand_names)), 0.0 if rule.holds_limit else 1.0),
        np.array([project.control.reserve or 0.0]),
    )
    return Fitter.of(project).fit(design)


def usual_levels(modes: Ints, project: Project) -> Floats:
    """Charge to the top, discharge to the bottom."""
    low, high = (project.battery.everyday_floor, project.battery.soc_max) if project.battery else (0.0, 1.0)
    return np.where(modes == CHARGE, high, low)
