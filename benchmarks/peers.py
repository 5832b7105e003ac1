"""Two other ways to do the job: a linear programme that also sizes, and a gene for every hour."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from engine.base.progress import Progress
from engine.base.schema import ends
from engine.dispatch.ageing import Age
from engine.dispatch.designs import Designs
from engine.dispatch.rules import rule_design, usual_levels
from engine.finance.measures import capital_recovery_factor
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.search.programme import Programme
from engine.study.result import Result
from engine.tariffs.bill import bill
from engine.valuation.evaluator import Evaluator


def best_possible_npv(project: Project) -> float:
    """With perfect foresight, for a tariff of flat period rates and equipment that does not age."""
    site, pv, battery, finance = site_year(project), project.pv, project.battery, project.finance
    assert battery is not None
    calendar, steps, one_way = site.calendar, len(site.load_kw), battery.round_trip_efficiency**0.5
    annuity, hours, lp = (
        1 / capital_recovery_factor(finance.discount_rate, finance.years),
        calendar.step_hours,
        Programme(),
    )
    kwp, kwh, kw = (
        lp.variables(1, *ends(size), cost=price * (1 + finance.om_fraction * annuity))
        for size, price in (
            (pv.kwp, pv.cost_per_kwp),
            (battery.kwh, battery.cost_per_kwh),
            (battery.kw, battery.cost_per_kw),
        )
    )
    charge, discharge, stored = (lp.variables(steps) for _ in range(3))
    grid = lp.variables(steps, cost=site.rates.top_rate[calendar.month, calendar.period] * hours * annuity)
    constraints: list[tuple[Any, float, list[tuple[Any, Any]]]] = [
        (site.load_kw, np.inf, [(grid, 1.0), (kwp, site.pv_kw_per_kwp), (discharge, 1.0), (charge, -1.0)]),
        (
            0.0,
            0.0,
            [(stored, 1.0), (np.roll(stored, 1), -1.0), (charge, -one_way * hours), (discharge, hours / one_way)],
        ),
        (0.0, np.inf, [(kwh, battery.soc_max - battery.soc_min), (stored, -1.0)]),
        *((0.0, np.inf, [(kw, 1.0), (power, -1.0)]) for power in (charge, discharge)),
    ]
    for low, high, terms in constraints:
        rows = lp.rows(steps, low, high)
        for variables, coefficients in terms:
            lp.add(rows, variables, coefficients)
    for periods, rates in zip(site.rates.demand_periods, site.rates.demand_rate.T, strict=True):
        peak, during = lp.variables(12, cost=rates * annuity), periods[calendar.period]
        rows = lp.rows(int(during.sum()), low=0.0)
        lp.add(rows, peak[calendar.month[during]])
        lp.add(rows, grid[during], -1.0)
    lowest, _ = lp.minimise(Progress())
    return float(bill(site.rates, site.usage()).total.sum()) * annuity - lowest


def gene_per_hour(result: Result, seconds: float) -> float:
    """The battery's saving from a plain genetic algorithm that gives each hour of one year its own mode.

    It runs on SunQuote's simulator, so only the encoding differs. The dissertation has a gene for every hour of every
    year, which is harder still.
    """
    project, site, rng, count = result.project, result.site, np.random.default_rng(1), 64
    hour = np.arange(len(site.load_kw)) * site.calendar.step_minutes // 60
    simulator = Evaluator.of(project, replace(site, calendar=replace(site.calendar, cell=hour)), Progress()).simulator
    plain = rule_design("self_consumption", project, site).on([result.offer.system] * count)

    def bills(genes: np.ndarray) -> np.ndarray:
        designs = Designs(
            plain.column, genes[:, None], usual_levels(genes[:, None], project), plain.trims, plain.slack, plain.reserve
        )
        meter = simulator.run(designs, Age.new(count), passes=-1).meter
        return bill(site.rates, simulator.usage(meter)).total.sum(axis=(1, 2))

    genes = rng.integers(3, size=(count, hour[-1] + 1), dtype=np.int8)
    cost, deadline = bills(genes), time.perf_counter() + seconds
    while time.perf_counter() < deadline:
        rivals = rng.integers(count, size=(2, count, 3))
        mother, father = np.take_along_axis(rivals, cost[rivals].argmin(axis=2)[..., None], axis=2)[..., 0]
        cuts = np.sort(rng.integers(genes.shape[1], size=(2, count, 1)), axis=0)
        at = np.arange(genes.shape[1])
        children = np.where((at >= cuts[0]) & (at < cuts[1]), genes[father], genes[mother])
        np.put_along_axis(
            children, rng.integers(genes.shape[1], size=(count, 8)), rng.integers(3, size=(count, 8)), axis=1
        )
        children[:4] = genes[np.argsort(cost)[:4]]
        genes, cost = children, bills(children)
    return result.pv_only.bill - float(cost.min())
