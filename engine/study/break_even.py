"""What would have to change for a design to meet its target, or for its battery to pay."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from engine.finance.costs import costs_of
from engine.finance.deal import deal_of
from engine.project import Project
from engine.study.offer import Offer, worth
from engine.valuation.evaluator import Evaluator, Life

LONGEST_PPA_YEARS = 30


@dataclass(frozen=True)
class BreakEven:
    """Prices are shares of today's. None means that there is nothing to mend, or that nothing would."""

    price_share: float | None = None  # of all equipment, to meet the target IRR
    ppa_years: int | None = None
    battery_price_share: float | None = None
    selling_price: float | None = None  # in place of the shares, where it is given and so costs do not move the price


def break_even(evaluator: Evaluator, offer: Offer, with_battery: Offer | None, pv_only: Offer) -> BreakEven:
    project, found = evaluator.project, BreakEven()

    def repriced(life: Life, pv: float = 1.0, battery: float = 1.0, terms: Project = project) -> Life:
        costs = costs_of(terms, life.designs.sizes, life.replaced, pv, battery)
        return replace(life, deal=deal_of(terms, costs, life.savings, evaluator.switch_saving))

    def sells_at(price: float) -> bool:
        trial = project.but(pricing=project.pricing.but(selling_price=price))
        return bool(repriced(offer.life, terms=trial).deal.margin(trial)[0] >= 0)

    asked = project.pricing.selling_price
    if not offer.is_empty and not offer.meets_target:
        found = BreakEven(ppa_years=_shortest_term(evaluator, offer) if project.is_ppa else None)
        if asked:
            share = _highest_share(lambda share: sells_at(asked * share))
            found = replace(found, selling_price=share and asked * share)
        else:
            share = _highest_share(lambda share: repriced(offer.life, share, share).deal.margin(project)[0] >= 0)
            found = replace(found, price_share=share)
    if with_battery and with_battery.worth < pv_only.worth and not asked:
        life = with_battery.life
        share = _highest_share(lambda share: worth(project, repriced(life, 1.0, share)) > pv_only.worth)
        found = replace(found, battery_price_share=share)
    return found


def _highest_share(works: Callable[[float], bool]) -> float | None:
    low, high = 1e-4, 1.0
    if not works(low):
        return None
    for _ in range(26):
        middle = (low + high) / 2
        low, high = (middle, high) if works(middle) else (low, middle)
    return low


def _shortest_term(evaluator: Evaluator, offer: Offer) -> int | None:
    """The system is taken to last as long as the contract needs."""
    project = evaluator.project
    years = max(LONGEST_PPA_YEARS, project.finance.years)
    longer: Project = project.but(finance=project.finance.but(years=years))
    life = evaluator.under(longer).life(offer.design)
    for term in range(project.owner_years + 1, years + 1):
        trial = longer.but(ppa=project.ppa.but(years=term))
        if deal_of(trial, life.deal.costs, life.savings).margin(trial)[0] >= 0:
            return term
    return None
