"""PPA terms that give the investor the target return. Revenue is linear in them, so they are solved exactly."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats, ratio
from engine.finance.savings import Savings
from engine.project import Project

DISCOUNT_DECIMALS, PRICE_DECIMALS = 3, 2  # of terms that are rounded to be signed


@dataclass(frozen=True)
class Terms:
    payments: Floats  # [N, years] from the customer for energy and demand, before VAT; zero after the contract
    discounts: Floats | None = None  # [N, lines]
    price_per_kwh: Floats | None = None  # [N] in year 1


def solve_terms(project: Project, savings: Savings, needed: Floats, weights: Floats, rounded: bool) -> Terms:
    """Terms whose payments, summed with [years] `weights`, come to `needed`; or the nearest that are allowed.

    Any rounding is in the investor's favour.
    """
    if project.ppa.contract == "fixed_price":
        return _fixed_price(project, savings, needed, weights, rounded)
    names = project.line_names
    pinned = np.array([project.ppa.pinned_discounts.get(name, np.nan) for name in names])
    caps = np.array([project.ppa.max_discounts.get(name, 1.0) for name in names])
    worth = (savings.avoided * weights[:, None]).sum(axis=1)
    spare = worth.sum(axis=1) + (savings.refunds * weights).sum(axis=1) - needed
    discounts = share_out(spare, worth, pinned, caps)
    if rounded:
        was_typed = ~np.isnan(pinned) | (discounts >= caps - 1e-12)
        discounts = np.where(was_typed, discounts, _rounded_down(discounts, DISCOUNT_DECIMALS))
    return Terms(discounted(savings, discounts[:, None, :]) * (weights > 0), discounts=discounts)


def discounted(savings: Savings, discounts: Floats) -> Floats:
    """What the customer pays for savings: each line's less its discount, and less every refund in full."""
    return (savings.avoided * (1 - discounts)).sum(axis=-1) + savings.refunds


def share_out(spare: Floats, worth: Floats, pinned: Floats, caps: Floats) -> Floats:
    """[N, lines] discounts that give away `spare`: equal, except where one is pinned (not NaN) or reaches its cap."""
    free = np.isnan(pinned)
    spare = spare - (worth * np.nan_to_num(pinned)).sum(axis=1)
    level, below = np.zeros(len(spare)), 0.0
    for cap in np.unique(caps[free]):
        rising = worth[:, free & (caps >= cap)].sum(axis=1)
        rise = np.clip(ratio(spare, rising), 0, cap - below)
        level, spare, below = level + rise, spare - rise * rising, cap
    return np.where(free, np.minimum(level[:, None], caps), pinned)


def _fixed_price(project: Project, savings: Savings, needed: Floats, weights: Floats, rounded: bool) -> Terms:
    """A solved price stops where the customer would pay more than before in some year."""
    supplied = np.maximum(savings.delivered_kwh, 0)  # a battery alone raises the import
    units = supplied * (1 + project.ppa.price_escalation) ** np.arange(len(weights)) * (weights > 0)
    if project.ppa.price_per_kwh is None:
        fair = np.where(units > 0, ratio(savings.charges, units), np.inf).min(axis=1)
        price = np.maximum(np.minimum(ratio(needed, (units * weights).sum(axis=1)), fair), 0)
        if rounded:
            price = _price_to_sign(price, fair)
    else:
        price = np.full(len(units), project.ppa.price_per_kwh)
    return Terms(units * price[:, None], price_per_kwh=price)


def _price_to_sign(price: Floats, fair: Floats) -> Floats:
    """One that would pass the `fair` price stays as it is. One that stopped there misses the target either way."""
    above = -_rounded_down(-price, PRICE_DECIMALS) + 0.0
    return np.where(price >= fair, _rounded_down(price, PRICE_DECIMALS), np.where(above <= fair, above, price))


def _rounded_down(values: Floats, decimals: int) -> Floats:
    return np.floor(values * 10**decimals + 1e-8) / 10**decimals
