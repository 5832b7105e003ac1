"""Projects for the tests, and short ways to price them."""

from dataclasses import replace
from datetime import date
from functools import cache

import numpy as np
import pandas as pd

from engine.base.folders import RESOURCES
from engine.base.progress import Progress
from engine.base.schema import validated
from engine.dispatch.rules import rule_design
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.store.projects import load_project, with_data
from engine.study import result_of, run_study
from engine.study.options import with_options
from engine.study.result import SearchResult
from engine.system.catalogue import Catalogue
from engine.valuation.evaluator import Evaluator

WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
FLAT = {"periods": [{"name": "all", "energy_rate": 4}]}
IDEAL = {
    "round_trip_efficiency": 1,
    "soc_min": 0,
    "end_of_life_capacity": 1,
    "calendar_fade_per_year": 0,
    "self_discharge_per_month": 0,
}


def tou(on=4, off=2, demand=100, **more):
    on_peak = {
        "name": "on_peak",
        "days": WEEKDAYS,
        "from": "09:00",
        "to": "22:00",
        "energy_rate": on,
        "demand_rate": demand,
    }
    return {"periods": [on_peak, {"name": "off_peak", "energy_rate": off}], **more}


def year(value=0.0, of=2025, step=60):
    """A series to be filled in by date."""
    return pd.Series(
        float(value), pd.date_range(date(of, 1, 1), date(of + 1, 1, 1), freq=f"{step}min", inclusive="left")
    )


def as_source(series, **more):
    step = int((series.index[1] - series.index[0]).total_seconds() // 60)
    return {"kind": "series", "start": str(series.index[0].date()), "step_minutes": step, "kw": series.tolist(), **more}


def sunshine(of=2025, step=60, seed=0):
    """kW per kWp: a half sine from 06:00 to 18:00, with cloudy days."""
    sun = year(0, of, step)
    hours = sun.index.hour + (sun.index.minute + step / 2) / 60
    cloud = np.random.default_rng(seed).uniform(0.3, 1, 367)[sun.index.day_of_year]
    return sun + np.maximum(np.sin((hours.to_numpy() - 6) * np.pi / 12), 0) * 0.75 * cloud


def office(seed=0, step=60, of=2025):
    """About 30 kW at night and 200 kW in working hours, with noise."""
    load = year(30, of, step)
    load[(load.index.day_of_week < 5) & (load.index.hour >= 8) & (load.index.hour < 19)] = 200
    return load * np.random.default_rng(seed).uniform(0.75, 1.25, len(load))


def spiky(seed=3, of=2025):
    """An office where some days are far busier than the rest, so that a month's worst day is a matter of luck."""
    load = office(seed - 3, of=of)
    return load * np.random.default_rng(seed).lognormal(0, 0.2, 367)[load.index.day_of_year]


def project(load, sun=None, tariff=None, **sections):
    site = {"load": as_source(load), **sections.pop("site", {})}
    if sun is not None:
        site["solar"] = as_source(sun, rated_kwp=1)
    return validated(Project, {"site": site, "tariff": tariff or tou(), **sections})


def large_site(**changes):
    """The dissertation's large general service customer with 1,290 kWp, at its 2020 prices."""
    data = {
        "site": {
            "year": 2018,
            "load": {"kind": "typical_days", "path": "large-general-load.csv"},
            "solar": {"kind": "month_by_hour", "path": "bangkok-pv-1000kwp.csv", "rated_kwp": 1000},
        },
        "tariff": tou(4.1839, 2.6037, 132.93),
        "pv": {"kwp": 1290, "cost_per_kwp": 55000, "inverter_efficiency": 0.9, "degradation_per_year": 0.006},
        "finance": {"years": 8, "discount_rate": 0.015, "target_irr": 0.06},
    }
    data |= {key: {**data.get(key, {}), **section} for key, section in changes.items()}
    return with_data(validated(Project, data), RESOURCES / "data")


@cache
def example(name):
    return run_study(load_project(f"example:{name}"))


def evaluator(of):
    return Evaluator.of(of, site_year(of), Progress())


def system(of, *sizes):
    """The cheapest of some sizes."""
    return Catalogue(of).insisted_on(*map(float, sizes))


def sized(design, of, sizes):
    return design.on([system(of, *each) for each in sizes])


def under_rule(of, rule, sizes):
    """An evaluator, and one design that follows a rule."""
    judge = evaluator(of)
    return judge, sized(rule_design(rule, of, judge.site), of, [sizes])


def as_quoted(of, sizes, rule="tou_arbitrage"):
    """A result for a design that follows a rule, with no search."""
    judge, design = under_rule(of, rule, sizes)
    return with_options(result_of(of, judge, SearchResult(design)), of, Progress())


def random_schedule(design, seed):
    rng = np.random.default_rng(seed)
    return replace(
        design,
        modes=rng.integers(0, 4, design.modes.shape).astype(np.int8),
        levels=rng.random(design.levels.shape),
        slack=rng.choice([0, 0.3, 1.0], design.slack.shape),
        reserve=rng.random(1),
    )
