"""The road from some designs and some years to money. The search, the quote, P90 and the quick quote all take it."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.dispatch.ageing import Age
from engine.dispatch.designs import KWH, Designs
from engine.dispatch.simulator import Flows, Outcome
from engine.finance.deal import Deal
from engine.finance.savings import Savings, savings_of
from engine.tariffs.bill import Bills
from engine.valuation.evaluator import Evaluator, Settings


@dataclass(frozen=True)
class Life:
    """N designs through every year of their life, as the mean of the K years that each might be like.

    Arrays start [N, years].
    """

    designs: Designs
    before: Bills  # [years, 12]
    after: Bills
    at_peak: Bills | None
    limits: Floats
    ages: list[Age]  # at the start of each year
    cycles: Floats  # in each year
    cycles_used: Floats  # by each year's end, before any replacement
    health: Floats  # likewise
    replaced: Flags
    savings: Savings
    deal: Deal
    annual_cost: Floats  # [N]
    score: Floats  # [N], higher is better
    possible_savings: Savings  # [N, years, K]
    first_meters: Floats  # [N, K, READINGS, 12, P] in year 1
    lost_before_kwh: float  # of existing panels' surplus, in year 1 with no system

    @property
    def settings(self) -> Settings:
        return Settings(self.designs, self.limits, self.ages)


@dataclass(frozen=True)
class _Ageing:
    """Lists by year of life."""

    outcomes: list[Outcome]
    starts: list[Age]
    ends: list[Age]
    replaced: list[Flags]


def life_of(evaluator: Evaluator, designs: Designs, limits: Floats | None = None) -> Life:
    """`limits` are [N, years, 12, P], where they are not to be set as the basis has it."""
    accounts, years = evaluator.accounts, evaluator.years

    # The battery's age, and so its import limits, in each year of its life.
    ageing = _age_the_battery(evaluator, designs, limits)
    limits = np.stack([outcome.limits for outcome in ageing.outcomes], axis=1)
    health = np.stack([end.health(evaluator.battery) for end in ageing.ends], axis=1)
    replaced = np.stack(ageing.replaced, axis=1)

    # What the meter reads in each of those years, in each case of what it may be like.
    meter = _read_the_meter(evaluator, designs, ageing, limits)

    # The bills with and without the system, and the savings between them.
    before = accounts.life_before(years)
    evaluator.progress.check()
    after, at_peak = accounts.bills(evaluator.simulator.on(years), meter, accounts.in_every_year())
    evaluator.progress.check()
    possible_savings = savings_of(before, after, at_peak)
    savings, mean_after = possible_savings.mapped(lambda values: values.mean(axis=2)), after.mean()

    # The price, each party's cash flow, and the score by the project's aim.
    deal = accounts.deal(designs.systems, replaced, savings)
    first_bills = accounts.as_counted(mean_after)[:, 0].sum(axis=-1)
    annual_cost = accounts.annual_cost(designs.systems, deal.costs, first_bills, health[:, 0])
    return Life(
        designs=designs,
        before=before.mean(),
        after=mean_after,
        at_peak=None if at_peak is None else at_peak.mean(),
        limits=limits,
        ages=ageing.starts,
        cycles=np.stack([outcome.cycles for outcome in ageing.outcomes], axis=1),
        cycles_used=np.stack([end.cycles for end in ageing.ends], axis=1),
        health=health,
        replaced=replaced,
        savings=savings,
        deal=deal,
        annual_cost=annual_cost,
        score=accounts.score(deal, annual_cost),
        possible_savings=possible_savings,
        first_meters=meter[:, 0],
        lost_before_kwh=years.lost_kwh(evaluator.project.export_limit_kw()),
    )


def study_year_flows(evaluator: Evaluator, life: Life) -> Flows:
    """Step by step, under a design's first settings."""
    return evaluator.simulator.flows(life.designs, life.limits[:, 0])


def _age_the_battery(evaluator: Evaluator, designs: Designs, limits: Floats | None) -> _Ageing:
    """By running the study year over and over."""
    simulator, years, has_battery = evaluator.simulator, evaluator.project.finance.years, designs.sizes[:, KWH] > 0
    age, ageing = Age.new(len(designs)), _Ageing([], [], [], [])
    seen: dict[tuple[float, float], Outcome] = {}
    for year in range(1, years + 1):
        evaluator.progress.check()
        key = pv_factor, export_limit = evaluator.accounts.pv_factor[year - 1], simulator.export_limit(year)
        if not has_battery.any() and not _is_the_study_year(evaluator):
            key = (1.0, 0.0)  # only the age and the limits are kept, and panels have neither
        if (evaluator.battery_ages and has_battery.any()) or key not in seen:
            given = evaluator.limits.for_a_year(designs, age, pv_factor) if limits is None else limits[:, year - 1]
            seen[key] = simulator.run(
                designs,
                age,
                pv_factor=pv_factor,
                export_limit=export_limit,
                limits=given,
                single_precision=evaluator.single_precision,
            )
        end = age.after_year(seen[key].cycles)
        replaced = end.worn_out(evaluator.battery) & (year < years) & has_battery
        ageing.outcomes.append(seen[key])
        ageing.starts.append(age)
        ageing.ends.append(end)
        ageing.replaced.append(replaced)
        age = end.renewed(replaced)
    return ageing


def _is_the_study_year(evaluator: Evaluator) -> bool:
    return evaluator.years is evaluator.outlook.study_year


def _read_the_meter(evaluator: Evaluator, designs: Designs, ageing: _Ageing, limits: Floats) -> Floats:
    """[N, years, K, ...]. Each year of a design's life takes one of the simulator's lanes."""
    if _is_the_study_year(evaluator):  # which ageing has just run
        return np.stack([outcome.meter for outcome in ageing.outcomes], axis=1)
    simulator, ages = evaluator.simulator.on(evaluator.years), ageing.starts
    export_limits = np.array([simulator.export_limit(year + 1) for year in range(len(ages))])
    meters = []
    for row in range(len(designs)):
        outcome = simulator.run(
            designs[row].repeat(len(ages)),
            Age(np.array([age.cycles[row] for age in ages]), np.array([age.years[row] for age in ages])),
            pv_factor=evaluator.accounts.pv_factor,
            export_limit=export_limits,
            limits=limits[row],
            single_precision=evaluator.single_precision,
            progress=evaluator.progress,
        )
        meters.append(outcome.meter)
    return np.array(meters)
