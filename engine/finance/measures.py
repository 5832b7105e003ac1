"""Measures of a cash flow. Year 0 comes first, and each later amount falls at its year's end."""

from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Floats

Flow = Sequence[float] | Floats


def discount_factors(rate: float, years: int) -> Floats:
    """For years 0 to `years`."""
    return (1 + rate) ** -np.arange(years + 1.0)


def npv(flows: Flow, rate: float) -> Floats:
    """Net present value along the last axis."""
    amounts = np.asarray(flows, dtype=float)
    return (amounts * discount_factors(rate, amounts.shape[-1] - 1)).sum(axis=-1)


def capital_recovery_factor(rate: float, years: float) -> float:
    """Share of a price that repays it in equal yearly instalments."""
    return rate / (1 - (1 + rate) ** -years) if rate > 1e-12 else 1 / years


def irr_roots(flows: Flow) -> list[float]:
    """Every rate above -100% at which the NPV is zero, rising."""
    amounts = np.asarray(flows, dtype=float)
    amounts = np.trim_zeros(np.where(np.abs(amounts) > 1e-12 * np.abs(amounts).max(), amounts, 0))
    if len(amounts) < 2:
        return []
    growth = np.roots(amounts)
    real = growth[(np.abs(growth.imag) < 1e-9) & (growth.real > 0)].real
    return sorted({round(float(root) - 1, 12) for root in real})


def irr(flows: Flow) -> float | None:
    """The highest root: above it the investment loses at every rate. None if there is no root."""
    return max(irr_roots(flows), default=None)


def payback_years(flows: Flow, rate: float = 0.0) -> float | None:
    """When the running total turns positive for good, taking each year's amount as spread through it."""
    amounts = np.asarray(flows, dtype=float) * discount_factors(rate, len(flows) - 1)
    running = np.cumsum(amounts)
    behind = np.flatnonzero(running < -1e-9 * np.abs(amounts).max())
    if not len(behind):
        return 0.0 if amounts.any() else None
    last = int(behind[-1])
    return None if last == len(amounts) - 1 else last - float(running[last] / amounts[last + 1])


def annual_cost(
    bills: Floats,
    capacity_lost_kwh: Floats,
    price_per_kwh: Floats | float,
    equipment: Sequence[tuple[Floats, float]],
    rate: float,
) -> Floats:
    """Bills, plus the capacity worn away, plus each (price, life) of equipment spread over its life."""
    annualised = sum(price * capital_recovery_factor(rate, life) for price, life in equipment)
    return bills + capacity_lost_kwh * price_per_kwh + annualised
