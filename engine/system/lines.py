"""What systems are made of, line by line, at the prices entered. Arrays are [N systems]."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.base.arrays import Flags, Floats, ratio
from engine.project import Project
from engine.project.products import BatteryModule, Inverter, Item, Package, Panel
from engine.project.system import System
from engine.system.vat import before_vat

Part = Literal["solar", "battery", "beside_the_battery", "fixed"]


@dataclass(frozen=True)
class Line:
    key: str  # of the input that holds its price
    part: Part
    quantity: Floats  # 0 in a system that lacks it
    unit_cost: Floats | float
    source: Panel | Inverter | BatteryModule | Package | Item | None = None
    is_upgrade: bool = False  # priced as the difference from what a package includes
    is_included: bool = False  # in a package, at no price of its own
    advertised: float | None = None  # the price before VAT, unrounded, which no margin changes


def sizes_of(systems: Sequence[System]) -> Floats:
    """[N, 3] kWp, kWh and kW."""
    return np.array([size for each in systems for size in (each.kwp, each.kwh, each.kw)], dtype=float).reshape(-1, 3)


def lines_of(project: Project, systems: Sequence[System]) -> list[Line]:
    """In the order of a quotation. A product that none of the systems has may be left out."""
    sizes = sizes_of(systems)
    packages = [None if each.package is None else project.pv.packages[each.package] for each in systems]
    fixed = Line("finance.fixed_cost", "fixed", np.where(sizes.any(axis=1), 1.0, 0.0), project.finance.fixed_cost)
    return [
        *_packages(project, systems),
        *_panels(project, sizes[:, 0], np.array([each is not None for each in packages])),
        *_inverters_as_sold(project, systems),
        *_battery(project, systems, sizes, np.array([each.battery_count if each else 0 for each in packages])),
        *_items(project, systems, sizes, packages),
        *([fixed] if project.finance.fixed_cost else []),
    ]


def cost_of(lines: list[Line]) -> Floats:
    return np.sum([line.quantity * line.unit_cost for line in lines], axis=0)


def _packages(project: Project, systems: Sequence[System]) -> Iterator[Line]:
    """One that is advertised with no cost beside it is taken to carry the usual margin."""
    for row in sorted({each.package for each in systems if each.package is not None}):
        package, sold = project.pv.packages[row], np.array([each.package == row for each in systems]) * 1.0
        if package.selling_price_with_vat is None:
            yield Line(f"pv.packages.{row}.price", "solar", sold, package.price or 0.0, package)
            continue
        advertised = before_vat(package.selling_price_with_vat, project.billed_tariff.vat_rate)
        cost = advertised * (1 - project.pricing.margin_fraction) if package.price is None else package.price
        yield Line(f"pv.packages.{row}.selling_price_with_vat", "solar", sold, cost, package, advertised=advertised)


def _unless_included(line: Line, included: Floats) -> Iterator[Line]:
    """A line, of which packages include some quantity."""
    if included.any():
        yield replace(line, quantity=included, unit_cost=0.0, is_included=True)
    yield replace(line, quantity=line.quantity - included)


def _panels(project: Project, kwp: Floats, in_package: Flags) -> Iterator[Line]:
    pv = project.pv
    if pv.module is None or pv.module.price is None:
        yield Line("pv.cost_per_kwp", "solar", kwp * ~in_package, pv.cost_per_kwp)
    if pv.module:
        line = Line("pv.module.price", "solar", (kwp / pv.module.kwp).round(6), pv.module.price or 0.0, pv.module)
        yield from _unless_included(line, line.quantity * in_package)


def inverter_prices(project: Project, systems: Sequence[System]) -> Floats:
    """At their own prices, even in a package."""
    models = project.pv.inverters
    return np.array([sum(models[row].price * count for row, count in each.inverters) for each in systems], dtype=float)


def _inverters_as_sold(project: Project, systems: Sequence[System]) -> Iterator[Line]:
    """A package includes an inverter, so another in its place is charged at the difference."""
    models, counts = project.pv.inverters, dict[int, Floats]()
    if not models:
        return
    for at, system in enumerate(systems):
        for row, count in system.inverters:
            counts.setdefault(row, np.zeros(len(systems)))[at] += count
    in_package = np.array([each.package is not None for each in systems])
    credit = np.array([_inverter_credit(project, each) for each in systems])
    for row, units in counts.items():
        line = Line(f"pv.inverters.{row}.price", "solar", units, models[row].price, models[row])
        if in_package.any():
            taken = np.minimum(credit, units * models[row].price)
            credit, difference = credit - taken, models[row].price - ratio(taken, units)
            is_included = not (difference * units * in_package).any()
            yield replace(
                line, quantity=units * in_package, unit_cost=difference, is_upgrade=True, is_included=is_included
            )
        yield replace(line, quantity=units * ~in_package)


def _inverter_credit(project: Project, system: System) -> float:
    """The price of the inverter that a system's package names, or else of that which its panels need."""
    if system.package is None:
        return 0.0
    package = project.pv.packages[system.package]
    if package.inverter:
        return next(each.price for each in project.pv.inverters if each.name == package.inverter)
    return float(inverter_prices(project, [system if package.battery else system.without_battery()])[0])


def _battery(project: Project, systems: Sequence[System], sizes: Floats, in_package: Floats) -> Iterator[Line]:
    battery, (_, kwh, kw) = project.battery, sizes.T
    if battery is None:
        return
    for row in sorted({each.battery for each in systems if each.battery is not None}):
        product, has_it = battery.choices[row], np.array([each.battery == row for each in systems])
        key = "battery.module.price" if battery.module else f"battery.products.{row}.price"
        line = Line(key, "battery", (kwh / product.kwh).round(6) * has_it, product.price, product)
        yield from _unless_included(line, in_package * has_it)
    if not battery.choices:
        yield Line("battery.cost_per_kwh", "battery", kwh, battery.cost_per_kwh)
        yield Line("battery.cost_per_kw", "battery", kw, battery.cost_per_kw)
    if battery.fixed_cost:
        yield Line("battery.fixed_cost", "beside_the_battery", (kwh > 0) * 1.0, battery.fixed_cost)


def _items(
    project: Project, systems: Sequence[System], sizes: Floats, packages: list[Package | None]
) -> Iterator[Line]:
    if not project.proposal.items:
        return
    kwp, kwh, _ = sizes.T
    counts = {"job": sizes.any(axis=1), "solar": kwp > 0, "kwp": kwp, "battery": kwh > 0, "kwh": kwh}
    if project.pv.module:
        counts["panel"] = (kwp / project.pv.module.kwp).round(6)
    in_package = np.array([each is not None for each in packages])
    package_kwh = np.array([_package_kwh(project, *each) for each in zip(systems, packages, strict=True)])
    covered = {"battery": package_kwh > 0, "kwh": package_kwh}
    is_listed = in_package | [each.predates_parts for each in systems]
    for row, item in enumerate(project.proposal.items):
        low, high = item.band
        each = item.quantity * ((kwp > low + 1e-9) & (kwp <= high + 1e-9))
        quantity = (counts[item.per] * each).round(6)
        part: Part = "beside_the_battery" if item.is_for_a_battery else "solar"
        line = Line(f"proposal.items.{row}.unit_price", part, quantity, item.unit_price, item)
        if not item.in_packages:
            yield line
        elif item.unit_price or not project.pv.packages:
            included = (covered[item.per] * each).round(6) if item.is_for_a_battery else quantity * in_package
            yield from _unless_included(line, included)
        else:  # it has no price but the package's
            yield replace(line, quantity=quantity * is_listed, is_included=True)


def _package_kwh(project: Project, system: System, package: Package | None) -> float:
    if package is None or system.battery is None or project.battery is None:
        return 0.0
    return package.battery_count * project.battery.choices[system.battery].kwh
