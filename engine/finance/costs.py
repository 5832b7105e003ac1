"""What a system costs to buy and keep. Arrays are [N systems] or [N, years + 1], with year 0 first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.project import Project
from engine.project.equipment import PUBLISHED_PRICES
from engine.project.products import Package
from engine.project.system import System
from engine.system.lines import Line, Part, inverter_prices, lines_of, sizes_of
from engine.system.pricing import at_the_selling_price, markups
from engine.tariffs.bill import half_up


@dataclass(frozen=True)
class SoldLine:
    """As it is printed."""

    line: Line
    quantity: Floats
    unit_price: Floats
    amount: Floats


@dataclass(frozen=True)
class Costs:
    """At selling prices, before any VAT."""

    kwp: Floats  # on which incentives depend
    lines: list[SoldLine]
    markup: Floats  # what turned the prices entered into those charged
    listed: Floats  # before any discount
    price: Floats  # the quotation's subtotal
    vat: Floats  # on that
    upkeep: Floats
    replacements: Floats

    def of_parts(self, *parts: Part) -> Floats:
        return sum((each.amount for each in self.lines if each.line.part in parts), np.zeros(len(self.price)))


def to_satang(amount: Floats | float) -> Floats:
    return half_up(np.asarray(amount) * 100) / 100


def costs_of(
    project: Project,
    systems: Sequence[System],
    replaced: Flags | None = None,
    pv_scale: Floats | float = 1.0,
    battery_scale: float = 1.0,
) -> Costs:
    """`replaced` is [N, years], of the battery. The scales change all of a part's prices, to find where it breaks even."""
    battery, finance, sizes = project.battery, project.finance, sizes_of(systems)
    scales: dict[Part, Floats | float] = {"solar": pv_scale, "battery": battery_scale}
    lines, is_agreed = lines_of(project, systems), at_the_selling_price(project, systems)
    markup = markups(project, lines, is_agreed)
    exact = [_unit_price(line, markup, is_agreed) * scales.get(line.part, 1.0) for line in lines]
    sold = [_as_sold(project, line, price) for line, price in zip(lines, exact, strict=True)]
    listed = np.sum([each.amount for each in sold], axis=0)
    if project.pricing.selling_price:  # which the lines' rounding must not move
        listed = sum(line.quantity * price for line, price in zip(lines, exact, strict=True))
    price = to_satang(np.maximum(to_satang(listed) - project.pricing.discount, 0))

    year = np.arange(finance.years + 1)
    growth = (1 + finance.om_escalation) ** (year - 1.0) * (year > 0)
    battery_upkeep = battery.yearly_cost * markup * (sizes[:, 1] > 0) if battery else 0.0
    return Costs(
        kwp=sizes[:, 0],
        lines=sold,
        markup=markup,
        listed=to_satang(listed),
        price=price,
        vat=_vat(project, lines, price),
        upkeep=np.outer(price * finance.om_fraction + battery_upkeep, growth),
        replacements=_replacements(project, systems, replaced, markup, pv_scale, battery_scale),
    )


def _unit_price(line: Line, markup: Floats, is_agreed: Flags) -> Floats:
    """An advertised price gives way only to one that was agreed."""
    marked_up = line.unit_cost * markup
    return marked_up if line.advertised is None else np.where(is_agreed, marked_up, line.advertised)


def _as_sold(project: Project, line: Line, exact: Floats) -> SoldLine:
    """A quick study's price stays as it was worked out: where its unit price is no whole satang, the line is one lump."""
    quantity, unit_price = line.quantity, to_satang(exact)
    if not project.is_itemised:
        is_lump = (np.abs(unit_price - exact) > 1e-7) & (quantity > 0)
        quantity, unit_price = np.where(is_lump, 1.0, quantity), to_satang(np.where(is_lump, exact * quantity, exact))
    return SoldLine(line, quantity, unit_price, to_satang(quantity * unit_price))


def _vat(project: Project, lines: list[Line], price: Floats) -> Floats:
    """A price that was set with VAT in it holds the VAT that is left over. Rounding could miss it by a satang."""
    vat = to_satang(price * project.billed_tariff.vat_rate)
    for line in lines:
        if line.advertised is not None and isinstance(line.source, Package):
            is_as_advertised = (line.quantity > 0) & (np.abs(price - line.advertised) < 0.005)
            vat = np.where(is_as_advertised, to_satang((line.source.selling_price_with_vat or 0.0) - price), vat)
    return vat


def cell_prices(project: Project, systems: Sequence[System]) -> Floats:
    """Per kWh, as entered."""
    battery = project.battery
    return np.array([battery.price_per_kwh(each.battery) if battery else 0.0 for each in systems])


def _replacements(
    project: Project,
    systems: Sequence[System],
    replaced: Flags | None,
    markup: Floats,
    pv_scale: Floats | float,
    battery_scale: float,
) -> Floats:
    pv, battery, years = project.pv, project.battery, project.finance.years
    kwp, kwh, kw = sizes_of(systems).T
    year = np.arange(years + 1)

    def every(life: int | None) -> Flags:
        return (year % (life or years) == 0) & (year > 0) & (year < years)

    by_the_kwp = kwp * _inverter_cost_per_kwp(project, markup)
    inverters = inverter_prices(project, systems) * pv_scale if pv.inverters else by_the_kwp
    replacements = np.outer(inverters, every(pv.inverter_life_years))
    if battery:
        own_price = battery.replacement_cost_per_kwh
        cells = cell_prices(project, systems) if own_price is None else own_price
        if replaced is not None:
            replacements[:, 1:] += (kwh * cells * battery_scale)[:, None] * replaced
        replacements += np.outer(kw * battery.cost_per_kw * battery_scale, every(battery.inverter_life_years))
    if project.owner_years < years and not project.ppa.hands_over_new:
        last = project.owner_years  # an investor does not renew what is handed over that same day
        replacements[:, last + 1] += replacements[:, last]
        replacements[:, last] = 0
    return replacements * markup[:, None]


def _inverter_cost_per_kwp(project: Project, markup: Floats) -> Floats | float:
    price = project.pv.inverter_cost_per_kwp
    as_it_stands = price in PUBLISHED_PRICES["inverter_cost_per_kwp"] and not project.pricing.marks_up_defaults
    return price / markup if as_it_stands else price
