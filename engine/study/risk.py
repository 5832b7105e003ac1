"""How the chosen design does, unchanged, in years that the search never saw."""

from dataclasses import dataclass, fields

import numpy as np

from engine.arrays import Floats
from engine.dispatch.ageing import Age
from engine.dispatch.kernel import NO_LIMIT
from engine.finance.costs import costs_of
from engine.finance.deal import deal_of
from engine.finance.measures import npv, payback_years
from engine.finance.savings import Savings, savings_of
from engine.profiles.resampling import TESTING
from engine.search.evaluate import Evaluator
from engine.study.offer import Offer

YEARS = 40


@dataclass(frozen=True)
class Case:
    """If every year were like one of them."""

    saving: float  # the customer's, in year 1
    npv: float  # the owner's
    payback_years: float | None


@dataclass(frozen=True)
class Risk:
    p50: Case
    p90: Case  # nine years in ten do at least this well
    savings: Floats  # of every year tried, rising
    limit_breaks: float | None  # the share of months in which an import limit breaks
    battery_saving_p50: float | None  # off year 1's bill


def assess(evaluator: Evaluator, offer: Offer) -> Risk:
    """Year 1 is replayed with its own import limits. Its gain or loss against the quote carries through the life."""
    project, life, years = evaluator.project, offer.life, evaluator.other_years(YEARS, TESTING)
    limits = life.limits[0, 0]
    meters = years.meters(offer.design, Age.new(1), limits)[0]
    after, at_peak = evaluator.bills(meters[:, None], 1.0, 1.0, years.peak_kvar[:, None])
    replayed = savings_of(years.bills_before(), after, at_peak)

    def through_life(name: str) -> Floats:
        quoted, trend = (
            getattr(life.savings, name),
            evaluator.pv_factor * (1 if name.endswith("kwh") else evaluator.price_factor),
        )
        trend = evaluator.pv_factor * evaluator.export_factor if name == "export_income" else trend
        return quoted + (getattr(replayed, name) - quoted[:, :1]) * (trend[:, None] if name == "avoided" else trend)

    signed = project.but(ppa=project.ppa.but(pinned_discounts=offer.discounts or {}, price_per_kwh=offer.price_per_kwh))
    costs = costs_of(project, offer.design.sizes.repeat(YEARS, axis=0), life.replaced.repeat(YEARS, axis=0))
    deal = deal_of(
        signed, costs, Savings(*(through_life(item.name) for item in fields(Savings))), evaluator.switch_saving
    )
    savings = np.sort(deal.customer.income[:, 1])
    values = npv(deal.owner.flows, project.finance.discount_rate)
    paybacks = np.array([np.inf if (each := payback_years(flows)) is None else each for flows in deal.owner.flows])

    def case(worse: float) -> Case:
        payback = float(np.quantile(paybacks, 1 - worse, method="higher"))
        return Case(
            float(np.quantile(savings, worse)),
            float(np.quantile(values, worse)),
            payback if np.isfinite(payback) else None,
        )

    breaks = battery_saving = None
    if offer.battery_kwh:
        alone, _ = evaluator.bills(
            years.meters(offer.design.without_battery(), Age.new(1), limits)[0][:, None],
            1.0,
            1.0,
            years.peak_kvar[:, None],
        )
        battery_saving = float(np.median((alone.total - after.total).sum(axis=(1, 2))))
        if (limits < NO_LIMIT).any():
            breaks = float((after.usage.peak_kw > limits + 1e-4).any(axis=-1).mean())
    return Risk(case(0.5), case(0.1), savings, breaks, battery_saving)
