"""A tariff laid out as arrays, for a given run of months."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats, Ints
from engine.tariffs.model import Tariff

ANY_TIME = "all"


@dataclass(frozen=True)
class Rates:
    """M months, P periods, B blocks and D demand charges, the dearest demand charge first."""

    tariff: Tariff
    block_start: Floats  # [M, P, B] kWh at which each block starts
    block_step: Floats  # [M, P, B] how much the rate rises there
    demand_names: list[str]
    demand_periods: Flags  # [D, P] the periods whose peak a charge is on
    demand_rate: Floats  # [M, D]
    demand_above: Ints  # [D] the period whose peak is deducted, or -1
    billed_per_metered: float = 1.0  # which the rates above include, since they are for each kWh and kW at the meter

    @classmethod
    def of(cls, tariff: Tariff, months: Sequence[int], billed_per_metered: float = 1.0) -> "Rates":
        names = tariff.names
        shape = (len(months), len(names), max(len(period.steps) for period in tariff.periods))
        start, step = np.zeros(shape), np.zeros(shape)
        demand = np.zeros((len(months), len(names) + 1))
        demand[:, -1] = tariff.demand_rate
        above = np.full(len(names) + 1, -1)
        for period in tariff.periods:
            p, blocks = names.index(period.name), period.steps
            during = np.isin(months, period.season)
            start[during, p, 1 : len(blocks)] = [block.up_to_kwh for block in blocks[:-1]]
            step[during, p, : len(blocks)] = np.diff([0.0, *(block.rate for block in blocks)])
            demand[during, p] = period.demand_rate
            if period.demand_above:
                above[p] = names.index(period.demand_above)
        members = np.vstack([np.eye(len(names), dtype=bool), np.ones(len(names), dtype=bool)])
        charged = [d for d in np.argsort(-demand.max(axis=0), kind="stable") if demand[:, d].any()]
        labels = [[*names, ANY_TIME][d] for d in charged]
        start, step, demand = start / billed_per_metered, step * billed_per_metered, demand * billed_per_metered
        demand_rates = np.ascontiguousarray(demand[:, charged])
        return cls(tariff, start, step, labels, members[charged], demand_rates, above[charged], billed_per_metered)

    @property
    def ft_rate(self) -> float:
        return self.tariff.ft_rate * self.billed_per_metered

    @property
    def free_kvar_per_kw(self) -> float:
        return self.tariff.free_kvar_fraction * self.billed_per_metered

    def energy_charge(self, kwh: Floats) -> Floats:
        """The price of [..., M, P] kWh, before Ft. Negative kWh count at the first block's rate."""
        charge = kwh * self.block_step[..., 0]
        for block in range(1, self.block_step.shape[-1]):
            charge = charge + np.maximum(kwh - self.block_start[..., block], 0) * self.block_step[..., block]
        return charge

    @property
    def top_rate(self) -> Floats:
        """[M, P] the last block's rate."""
        return self.block_step.sum(axis=-1)

    def dearness(self) -> Ints:
        """[M, P] each period's rank by energy rate and then demand rate; 0 is the cheapest."""
        demand = self.demand_rate @ self.demand_periods
        prices = np.round(self.top_rate, 9) * 1e9 + demand
        return np.array([np.unique(month, return_inverse=True)[1] for month in prices])
