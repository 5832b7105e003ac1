"""What a system costs to buy and keep. Arrays are [N designs] or [N, years + 1], with year 0 first."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.project import Project
from engine.project.equipment import PUBLISHED_PRICES
from engine.project.lines import Line, Part, cost_of, inverters_of, lines_of
from engine.tariffs.bill import half_up


@dataclass(frozen=True)
class Costs:
    """At selling prices, before any VAT."""

    kwp: Floats  # on which incentives depend
    price: Floats  # the quotation's subtotal, after any discount
    battery: Floats  # the battery's lines
    upkeep: Floats
    replacements: Floats


def to_satang(amount: Floats | float) -> Floats:
    return half_up(np.asarray(amount) * 100) / 100


def as_sold(project: Project, line: Line, factor: Floats | float) -> tuple[Floats, Floats, Floats]:
    """The quantity, unit price and amount that are printed. `factor` turns the price entered into the price charged.

    A quick study's price stays as it was worked out: where its unit price is no whole satang, the line is one lump.
    """
    exact = line.unit_cost * factor * np.ones_like(line.quantity)
    quantity, unit_price = line.quantity, to_satang(exact)
    if not project.is_itemised:
        is_lump = (np.abs(unit_price - exact) > 1e-7) & (quantity > 0)
        quantity, unit_price = np.where(is_lump, 1.0, quantity), to_satang(np.where(is_lump, exact * quantity, exact))
    return quantity, unit_price, to_satang(quantity * unit_price)


def costs_of(
    project: Project, sizes: Floats, replaced: Flags, pv_scale: Floats | float = 1.0, battery_scale: float = 1.0
) -> Costs:
    """`replaced` is [N, years]. The scales change all of a part's prices, to find where it breaks even."""
    battery, finance, markup = project.battery, project.finance, project.markup
    scales: dict[Part, Floats | float] = {"solar": pv_scale, "battery": battery_scale}
    lines = lines_of(project, sizes)
    amounts = [as_sold(project, line, scales.get(line.part, 1.0) * markup)[2] for line in lines]
    listed = np.sum(amounts, axis=0)
    if project.pricing.selling_price:  # which the lines' rounding must not move
        listed = sum(line.quantity * line.unit_cost * scales.get(line.part, 1.0) for line in lines) * markup
    price = to_satang(np.maximum(to_satang(listed) - project.pricing.discount, 0))
    of_battery = [amount for line, amount in zip(lines, amounts, strict=True) if "battery" in line.part]

    year = np.arange(finance.years + 1)
    growth = (1 + finance.om_escalation) ** (year - 1.0) * (year > 0)
    battery_upkeep = battery.yearly_cost * markup * (sizes[:, 1] > 0) if battery else 0.0
    return Costs(
        kwp=sizes[:, 0],
        price=price,
        battery=sum(of_battery, np.zeros(len(sizes))),
        upkeep=np.outer(price * finance.om_fraction + battery_upkeep, growth),
        replacements=_replacements(project, sizes, replaced, pv_scale, battery_scale) * markup,
    )


def _replacements(
    project: Project, sizes: Floats, replaced: Flags, pv_scale: Floats | float, battery_scale: float
) -> Floats:
    """Before the markup."""
    pv, battery, years = project.pv, project.battery, project.finance.years
    kwp, kwh, kw = sizes.T
    year = np.arange(years + 1)

    def every(life: int | None) -> Flags:
        return (year % (life or years) == 0) & (year > 0) & (year < years)

    inverters = (
        cost_of(inverters_of(project, sizes)) * pv_scale if pv.inverters else kwp * _inverter_cost_per_kwp(project)
    )
    replacements = np.outer(inverters, every(pv.inverter_life_years))
    if battery:
        cells = battery.price_per_kwh if battery.replacement_cost_per_kwh is None else battery.replacement_cost_per_kwh
        replacements[:, 1:] += (kwh * cells * battery_scale)[:, None] * replaced
        replacements += np.outer(kw * battery.cost_per_kw * battery_scale, every(battery.inverter_life_years))
    if project.owner_years < years and not project.ppa.hands_over_new:
        last = project.owner_years  # an investor does not renew what is handed over that same day
        replacements[:, last + 1] += replacements[:, last]
        replacements[:, last] = 0
    return replacements


def _inverter_cost_per_kwp(project: Project) -> float:
    price = project.pv.inverter_cost_per_kwp
    as_it_stands = price in PUBLISHED_PRICES["inverter_cost_per_kwp"] and not project.pricing.marks_up_defaults
    return price / project.markup if as_it_stands else price
