"""How the chosen design does, unchanged, in years that the search never saw."""

from dataclasses import dataclass, fields, replace

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.kernel import NO_LIMIT
from engine.finance.costs import costs_of
from engine.finance.deal import Deal, deal_of
from engine.finance.measures import npv, payback_years
from engine.finance.savings import Savings, savings_of
from engine.finance.switch import switch_flows
from engine.profiles.outlook import TESTING
from engine.project import Project
from engine.study.offer import Offer
from engine.valuation.evaluator import Evaluator


@dataclass(frozen=True)
class Case:
    """If every year were like one of them."""

    saving: float  # the customer's, in year 1
    npv: float  # the owner's
    payback_years: float | None


@dataclass(frozen=True)
class Risk:
    """The equipment's own, but for `with_switch`."""

    p50: Case
    p90: Case  # nine in ten do at least this well. Sites and roofs differ for good, so these are not one site's years
    p90_savings: Floats  # the customer's, in each year of the system's life
    with_switch: tuple[Case, Case]  # P50 and P90
    savings: Floats  # of every year tried, rising
    limit_breaks: float | None  # the share of months in which an import limit breaks
    battery_saving_p50: float | None  # off year 1's bill


def assess(evaluator: Evaluator, offer: Offer) -> Risk:
    """The terms stay as signed, whatever the year brings."""
    project, life = evaluator.project, offer.life
    years = evaluator.outlook.years(project.basis.spread_years, TESTING)
    are_the_quotes = years is evaluator.years
    others = evaluator if are_the_quotes else replace(evaluator, years=years)
    after, at_peak = others.bills_after(life.settings) if offer.battery_kwh or not are_the_quotes else (None, None)
    lives = _possible_lives(offer)
    if after and not are_the_quotes:
        lives = _carried_through(evaluator, offer, savings_of(others.bills_before(), after, at_peak))

    deal = _as_signed(project, offer, lives)
    savings, rate = deal.customer.income[:, 1], project.finance.discount_rate
    own = whole = _cases(savings, deal.owner.flows, rate)
    if project.switch_tariff:
        switched = np.outer(evaluator.possible_switch_savings, evaluator.accounts.price_factor)
        flows = deal.owner.flows if project.is_ppa else deal.owner.flows + switch_flows(project, switched)
        whole = _cases(savings + switched[:, 0], flows, rate)

    breaks = battery_saving = None
    if after and offer.battery_kwh:
        alone, _ = others.bills_after(life.settings.without_battery())
        battery_saving = float(np.median((alone.total - after.total).sum(axis=-1)))
        limits = life.limits[0, 0]
        if (limits < NO_LIMIT).any():
            breaks = float((after.usage.peak_kw > limits + 1e-4).any(axis=-1).mean())
    return Risk(
        *own, np.quantile(deal.customer.income[:, 1:], 0.1, axis=0), whole, np.sort(savings), breaks, battery_saving
    )


def saving_range(project: Project, offer: Offer) -> tuple[float, float]:
    """The system's own saving in year 1, at eight sites in ten. It is for the expected basis."""
    savings = _as_signed(project, offer, _possible_lives(offer)).customer.income[:, 1]
    return float(np.quantile(savings, 0.1)), float(np.quantile(savings, 0.9))


def _possible_lives(offer: Offer) -> Savings:
    return offer.life.possible_savings.mapped(lambda values: values[0].swapaxes(0, 1))


def _as_signed(project: Project, offer: Offer, lives: Savings) -> Deal:
    count = len(lives.charges)
    signed = project.but(ppa=project.ppa.but(pinned_discounts=offer.discounts or {}, price_per_kwh=offer.price_per_kwh))
    return deal_of(signed, costs_of(project, [offer.system] * count, offer.life.replaced.repeat(count, axis=0)), lives)


def _cases(savings: Floats, flows: Floats, rate: float) -> tuple[Case, Case]:
    values = npv(flows, rate)
    paybacks = np.array([np.inf if (years := payback_years(each)) is None else years for each in flows])

    def case(worse: float) -> Case:
        payback = float(np.quantile(paybacks, 1 - worse, method="higher"))
        return Case(
            float(np.quantile(savings, worse)),
            float(np.quantile(values, worse)),
            payback if np.isfinite(payback) else None,
        )

    return case(0.5), case(0.1)


def _carried_through(evaluator: Evaluator, offer: Offer, first_years: Savings) -> Savings:
    """[K, years] the quoted life, with each of [1, K] first years' gain or loss against the quote carried through it."""
    accounts = evaluator.accounts
    money, energy = accounts.pv_factor * accounts.price_factor, accounts.pv_factor
    trends = {
        "delivered_kwh": energy,
        "exported_kwh": energy,
        "export_income": energy * accounts.export_factor,
        "avoided": money[:, None],
    }

    def through_life(name: str) -> Floats:
        quoted, first = getattr(offer.life.savings, name), getattr(first_years, name).swapaxes(0, 1)
        return quoted + (first - quoted[:, :1]) * trends.get(name, money)

    return Savings(*(through_life(item.name) for item in fields(Savings)))
