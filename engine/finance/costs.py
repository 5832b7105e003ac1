"""What a system costs to buy and keep. Arrays are [N systems] or [N, years + 1], with year 0 first."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats, ratio
from engine.project import Project
from engine.project.equipment import PUBLISHED_PRICES
from engine.project.products import Product
from engine.project.system import System
from engine.store.price_book import is_an_example
from engine.system.lines import Line, Part, lines_of, sizes_of
from engine.system.parts import batteries_in, inverters_in, package_of
from engine.system.pricing import at_the_selling_price, markups
from engine.system.vat import was_set_with_vat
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

    @property
    def discount(self) -> Floats:
        return self.listed - self.price

    @property
    def total(self) -> Floats:
        return to_satang(self.price + self.vat)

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
    listed = _listed(project, sold, exact, markup, is_agreed)
    net = np.maximum(listed - _as_set(project, project.pricing.discount), 0)
    if project.pricing.total_with_vat:
        net, rise = _at_the_total(project, systems, listed, net)
        sold = [_as_sold(project, line, price * rise) for line, price in zip(lines, exact, strict=True)]
        listed = np.maximum(listed, net)
    price = to_satang(net)

    year = np.arange(finance.years + 1)
    growth = (1 + finance.om_escalation) ** (year - 1.0) * (year > 0)
    battery_upkeep = battery.yearly_cost * markup * (sizes[:, 1] > 0) if battery else 0.0
    return Costs(
        kwp=sizes[:, 0],
        lines=sold,
        markup=markup,
        listed=to_satang(listed),
        price=price,
        vat=_vat(project, net),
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


def _listed(project: Project, sold: list[SoldLine], exact: list[Floats], markup: Floats, is_agreed: Flags) -> Floats:
    """All the lines. Their rounding moves neither a selling price, nor a price that was set with VAT."""
    vat_rate, selling_price = project.billed_tariff.vat_rate, project.pricing.selling_price
    listed, has_vat_in_it = np.zeros(len(markup)), np.zeros(len(markup), dtype=bool)
    for each, price in zip(sold, exact, strict=True):
        line = each.line
        stays = line.advertised is not None or (
            any(was_set_with_vat(cost, vat_rate) for cost in set(np.ravel(line.unit_cost).tolist())) and markup == 1
        )
        if stays is False and not selling_price:
            listed += each.amount
        else:
            listed += np.where(stays | bool(selling_price), line.quantity * price, each.amount)
            has_vat_in_it |= stays & (line.quantity > 0)
    if selling_price:
        has_vat_in_it = np.where(is_agreed, was_set_with_vat(selling_price, vat_rate), has_vat_in_it)
    return np.where(has_vat_in_it, listed, to_satang(listed))


def _as_set(project: Project, amount: float) -> float:
    return amount if was_set_with_vat(amount, project.billed_tariff.vat_rate) else float(to_satang(amount))


def _at_the_total(project: Project, systems: Sequence[System], listed: Floats, net: Floats) -> tuple[Floats, Floats]:
    """The price before VAT; and what each line is multiplied by, where that is above the lines' own."""
    pricing, total = project.pricing, to_satang(project.pricing.total_with_vat or 0.0)
    is_agreed = np.array([pricing.has_total_for(each) for each in systems], dtype=bool)
    is_as_usual = np.abs(to_satang(net) + _vat(project, net) - total) < 0.005
    net = np.where(is_agreed & ~is_as_usual, total / (1 + project.billed_tariff.vat_rate), net)
    return net, np.where(to_satang(net) > to_satang(listed), ratio(net, listed), 1.0)


def _vat(project: Project, net: Floats) -> Floats:
    """A price that was set with VAT in it holds the VAT that is left over. Rounding could miss it by a satang."""
    price, rate = to_satang(net), project.billed_tariff.vat_rate
    return to_satang(np.where(np.abs(net - price) < 1e-6, price * rate, to_satang(net * (1 + rate)) - price))


def cell_prices(project: Project, systems: Sequence[System]) -> Floats:
    """Per kWh, as entered."""
    battery = project.battery
    prices = {row: battery.price_per_kwh(row) if battery else 0.0 for row in {each.battery for each in systems}}
    return np.array([prices[each.battery] for each in systems])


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
    inverters = _new_inverters(project, systems, markup) * pv_scale if pv.inverters else by_the_kwp
    replacements = np.outer(inverters, every(pv.inverter_life_years))
    if battery:
        own_price = battery.replacement_cost_per_kwh
        cells = _new_cells(project, systems, markup) if own_price is None else own_price
        if replaced is not None:
            replacements[:, 1:] += (kwh * cells * battery_scale)[:, None] * replaced
        replacements += np.outer(kw * battery.cost_per_kw * battery_scale, every(battery.inverter_life_years))
    if project.owner_years < years and not project.ppa.hands_over_new:
        last = project.owner_years  # an investor does not renew what is handed over that same day
        replacements[:, last + 1] += replacements[:, last]
        replacements[:, last] = 0
    return replacements * markup[:, None]


def _new_inverters(project: Project, systems: Sequence[System], markup: Floats) -> Floats:
    """At their own prices, even in a package."""
    return np.array(
        [
            sum(
                model.price * count / (its_markup if _takes_no_margin(project, system, model) else 1)
                for model, count in inverters_in(project, system)
            )
            for system, its_markup in zip(systems, markup.tolist(), strict=True)
        ],
        dtype=float,
    )


def _new_cells(project: Project, systems: Sequence[System], markup: Floats) -> Floats:
    if not project.pv.packages:
        return cell_prices(project, systems)
    products = [batteries_in(project, each) if _has_packaged_battery(project, each) else None for each in systems]
    as_it_stands = [
        each is not None and _takes_no_margin(project, system, each[0])
        for system, each in zip(systems, products, strict=True)
    ]
    return cell_prices(project, systems) / np.where(as_it_stands, markup, 1.0)


def _has_packaged_battery(project: Project, system: System) -> bool:
    package = package_of(project, system)
    return package is not None and package.battery_count > 0


def _takes_no_margin(project: Project, system: System, part: Product) -> bool:
    """A package prints no price for its parts, and an example's price times the markup would give the margin away."""
    return system.package is not None and not project.pricing.marks_up_examples and is_an_example(part)


def _inverter_cost_per_kwp(project: Project, markup: Floats) -> Floats | float:
    price = project.pv.inverter_cost_per_kwp
    as_it_stands = price in PUBLISHED_PRICES["inverter_cost_per_kwp"] and not project.pricing.marks_up_defaults
    return price / markup if as_it_stands else price
