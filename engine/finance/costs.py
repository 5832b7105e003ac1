"""What a system costs to buy and keep. Arrays are [N designs] or [N, years + 1], with year 0 first."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.project import Project
from engine.project.equipment import PUBLISHED_PRICES


@dataclass(frozen=True)
class Costs:
    """At selling prices, before any VAT."""

    kwp: Floats  # on which incentives depend
    pv: Floats
    battery: Floats
    fixed: Floats
    upkeep: Floats
    replacements: Floats

    @property
    def price(self) -> Floats:
        return self.pv + self.battery + self.fixed


def costs_of(
    project: Project, sizes: Floats, replaced: Flags, pv_scale: Floats | float = 1.0, battery_scale: float = 1.0
) -> Costs:
    """`replaced` is [N, years]. The scales change all of a part's prices, to find where it breaks even."""
    pv, battery, finance = project.pv, project.battery, project.finance
    kwp, kwh, kw = sizes.T
    year = np.arange(finance.years + 1)

    def every(life: int | None) -> Flags:
        return (year % (life or finance.years) == 0) & (year > 0) & (year < finance.years)

    pv_price = kwp * pv.price_per_kwp * pv_scale
    battery_price = np.zeros(len(sizes))
    replacements = np.outer(kwp * _inverter_cost_per_kwp(project), every(pv.inverter_life_years))
    battery_upkeep = np.zeros(len(sizes))
    if battery:
        battery_price = (kwh * battery.price_per_kwh + kw * battery.price_per_kw) * battery_scale
        battery_price += battery.fixed_cost * (kwh > 0)
        battery_upkeep += battery.yearly_cost * (kwh > 0)
        cells = battery.price_per_kwh if battery.replacement_cost_per_kwh is None else battery.replacement_cost_per_kwh
        replacements[:, 1:] += (kwh * cells * battery_scale)[:, None] * replaced
        replacements += np.outer(kw * battery.cost_per_kw * battery_scale, every(battery.inverter_life_years))
    if project.owner_years < finance.years and not project.ppa.hands_over_new:
        last = project.owner_years  # an investor does not renew what is handed over that same day
        replacements[:, last + 1] += replacements[:, last]
        replacements[:, last] = 0
    fixed = np.where(sizes.any(axis=1), finance.fixed_cost, 0.0)
    growth = (1 + finance.om_escalation) ** (year - 1.0) * (year > 0)
    upkeep = np.outer((pv_price + battery_price + fixed) * finance.om_fraction + battery_upkeep, growth)
    return Costs(kwp, *(amounts * project.markup for amounts in (pv_price, battery_price, fixed, upkeep, replacements)))


def _inverter_cost_per_kwp(project: Project) -> float:
    """Before the markup."""
    price = project.pv.inverter_cost_per_kwp
    as_it_stands = price in PUBLISHED_PRICES["inverter_cost_per_kwp"] and not project.pricing.marks_up_defaults
    return price / project.markup if as_it_stands else price
