"""What would make a design meet its target, or its battery pay. Each cure is priced as a quote of its own."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats, ratio
from engine.dispatch.designs import PV, Designs
from engine.finance.costs import costs_of
from engine.finance.deal import Deal, deal_of
from engine.finance.measures import npv
from engine.finance.savings import Savings
from engine.project import Project
from engine.search.optimise import BACKING_OFF
from engine.search.scoring import Scorer
from engine.search.sizes import best_pv_size
from engine.search.space import Space
from engine.study.ladder import Ladder
from engine.study.offer import Offer, offer_of, repriced
from engine.study.verdict import Choice
from engine.system.pricing import at_prices, fixed_at, price_per_kwp
from engine.valuation.evaluator import Evaluator

LONGEST_PPA_YEARS = 30
LEAST_KEPT = 0.2  # of the quote's worth; a size that keeps less is no near cure
NEARER_BY = 1.15  # how much higher a price another size must bear to be named in place of the quoted one
SEARCH_ROOM = 0.99  # of a battery's break-even price, since another search finds a slightly different schedule


@dataclass(frozen=True)
class Cures:
    """None means that there is nothing to mend, or that nothing of that kind would."""

    size: Choice | None = None
    price: Choice | None = None
    term: Choice | None = None
    price_share: float | None = None  # of today's prices for all the equipment, in `price`
    battery_price_share: float | None = None  # of today's, at which the battery would pay


def cures(evaluator: Evaluator, offer: Offer, ladder: Ladder) -> Cures:
    """`offer` is the quote; or, when that is nothing at all, a system that the search passed over."""
    project, battery_share = evaluator.project, _battery_share(evaluator.project, ladder)
    if offer.is_empty or offer.meets_target:
        return Cures(battery_price_share=battery_share)
    scorer, space = Scorer(evaluator), Space.of(evaluator)
    size = _other_size(evaluator, scorer, space.solar_up_to_the_top(), offer)
    term = _longer_term(evaluator, offer) if project.is_ppa else None
    if _is_priced_by_hand(project, offer):
        return Cures(size, _lower_price(project, offer), term)
    share = _price_share(project, offer)
    if size is None and space.high[PV] and (space.free[PV] or share is None):
        other = offer_of(evaluator, _bears_most(scorer, space.solar_up_to_the_top()))
        if (its_share := _price_share(project, other)) and its_share > NEARER_BY * (share or 0):
            offer, share = other, its_share
    return Cures(size, _cheaper(project, offer, share) if share else None, term, share, battery_share)


def cures_with_backup(evaluator: Evaluator, offer: Offer) -> Cures:
    """A buyer of backup has no target to meet. An investor has, and it must be met with the battery kept."""
    project = evaluator.project
    if not project.is_ppa or offer.meets_target:
        return Cures()
    term = _longer_term(evaluator, offer)
    if _is_priced_by_hand(project, offer):
        return Cures(price=_lower_price(project, offer), term=term)
    share = _price_share(project, offer)
    return Cures(price=_cheaper(project, offer, share) if share else None, term=term, price_share=share)


def _checked(project: Project, offer: Offer) -> Choice | None:
    return Choice(project, offer) if offer.meets_target else None


def _highest_share(works: Callable[[Floats], Flags], count: int = 1) -> Floats:
    """[count] by bisection; 0 where none works."""
    low, high = np.full(count, 1e-4), np.ones(count)
    possible = works(low)
    for _ in range(26):
        middle = (low + high) / 2
        fine = works(middle)
        low, high = np.where(fine, middle, low), np.where(fine, high, middle)
    return low * possible


def _price_share(project: Project, offer: Offer) -> float | None:
    def works(share: Floats) -> Flags:
        costs = costs_of(project, [offer.system], offer.life.replaced, share, float(share[0]))
        return deal_of(project, costs, offer.life.savings).margin(project) >= 0

    return float(_highest_share(works)[0]) or None


def _cheaper(project: Project, offer: Offer, share: float) -> Choice | None:
    """The panels' price is rounded down, so that the price shown does what is said of it."""
    share *= SEARCH_ROOM if offer.battery_kwh else 1
    per_kwp = price_per_kwp(project, offer.system)
    pv_share = math.floor(per_kwp * share) / per_kwp if per_kwp else 1.0
    cheaper = at_prices(fixed_at(project, offer.system), pv_share, share)
    return _checked(cheaper, repriced(offer, cheaper))


def _is_priced_by_hand(project: Project, offer: Offer) -> bool:
    return bool(project.pricing.selling_price) or project.pricing.has_total_for(offer.system)


def _lower_price(project: Project, offer: Offer) -> Choice | None:
    """The agreed total, or else the selling price."""
    key = "total_with_vat" if project.pricing.has_total_for(offer.system) else "selling_price"
    asked = getattr(project.pricing, key)

    def sold_at(amount: float) -> Project:
        return project.but(pricing=project.pricing.but(**{key: amount}))

    share = _highest_share(lambda share: np.array([repriced(offer, sold_at(asked * share[0])).meets_target]))[0]
    lower = math.floor(asked * share)
    return _checked(sold_at(lower), repriced(offer, sold_at(lower))) if lower else None


def _battery_share(project: Project, ladder: Ladder) -> float | None:
    battery = ladder.battery
    if battery is None or battery.worth >= ladder.solar.worth or project.pricing.selling_price:
        return None

    def pays(share: Floats) -> Flags:
        return np.array([repriced(battery, at_prices(project, battery_share=share[0])).worth > ladder.solar.worth])

    return float(_highest_share(pays)[0]) or None


def solar_deal(project: Project, designs: Designs, savings: Savings, share: Floats | float = 1.0) -> Deal:
    return deal_of(project, costs_of(project, designs.systems, pv_scale=share), savings)


def _other_size(evaluator: Evaluator, scorer: Scorer, space: Space, offer: Offer) -> Choice | None:
    """The solar alone that is worth most among those that meet the target."""
    project = evaluator.project

    def score(designs: Designs) -> Floats:
        deal = solar_deal(project, designs, scorer.solar_savings(designs))
        margin, worth = deal.margin(project), npv(deal.customer.flows, project.finance.discount_rate)
        nearness = ratio(margin, deal.costs.price)
        return np.where(designs.sizes[:, PV] == 0, -np.inf, np.where(margin >= 0, np.maximum(worth, 0), nearness))

    best = best_pv_size(evaluator.blank, space, score)
    if score(best)[0] < 0:
        return None
    for share in BACKING_OFF:
        other = offer_of(
            evaluator, best.on(space.nearest(space.pv_sizes(best.sizes[:, PV] * share), like=best.systems))
        )
        if other.meets_target:
            is_near = other.worth >= max(LEAST_KEPT * offer.worth, 0)
            return Choice(fixed_at(project, other.system), other) if is_near else None
    return None


def _bears_most(scorer: Scorer, space: Space) -> Designs:
    """The largest panels that meet the target at about the highest price that any size does."""
    project, sizes = scorer.project, space.pv_sizes(space.first_pv_sizes())
    designs = space.resized(scorer.evaluator.blank, sizes[sizes[:, PV] > 0])
    savings = scorer.solar_savings(designs)
    shares = _highest_share(
        lambda share: solar_deal(project, designs, savings, share).margin(project) >= 0, len(designs)
    )
    return designs[int(np.flatnonzero(shares >= 0.99 * shares.max())[-1])]


def _longer_term(evaluator: Evaluator, offer: Offer) -> Choice | None:
    """The system is taken to last as long as the contract needs."""
    project = evaluator.project

    def with_term(term: int, years: int) -> Project:
        return project.but(
            ppa=project.ppa.but(years=term), finance=project.finance.but(years=max(years, project.finance.years))
        )

    longest = with_term(project.owner_years, LONGEST_PPA_YEARS)
    lasting = offer_of(evaluator.under(longest), offer.design)
    for term in range(project.owner_years + 1, longest.finance.years + 1):
        if repriced(lasting, with_term(term, LONGEST_PPA_YEARS)).meets_target:
            longer = with_term(term, term)
            sized = longer if project.pricing.selling_price else fixed_at(longer, offer.system)
            if found := _checked(sized, offer_of(evaluator.under(longer), offer.design)):
                return found
    return None
