"""What a system is made of, line by line, at the prices entered. Arrays are [N designs]."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.project.products import BatteryModule, Inverter, Item, Package, Panel

if TYPE_CHECKING:
    from engine.project import Project

Part = Literal["solar", "battery", "beside_the_battery", "fixed"]


@dataclass(frozen=True)
class Line:
    key: str  # of the input that holds its price
    part: Part
    quantity: Floats  # 0 in a design that lacks it
    unit_cost: Floats | float
    source: Panel | Inverter | BatteryModule | Package | Item | None = None
    is_upgrade: bool = False  # priced as the difference from what a package includes


def lines_of(project: Project, sizes: Floats) -> list[Line]:
    """For [N, 3] kWp, kWh and kW, in the order of a quotation."""
    fixed = Line("finance.fixed_cost", "fixed", np.where(sizes.any(axis=1), 1.0, 0.0), project.finance.fixed_cost)
    return [
        *_panels(project, sizes[:, 0]),
        *_inverters_as_sold(project, sizes),
        *_battery(project, sizes),
        *_items(project, sizes),
        *([fixed] if project.finance.fixed_cost else []),
    ]


def cost_of(lines: list[Line]) -> Floats:
    return np.sum([line.quantity * line.unit_cost for line in lines], axis=0)


def _panel_count(project: Project, kwp: Floats) -> Floats:
    """Whole for every size that can be bought."""
    assert project.pv.module is not None
    return (kwp / project.pv.module.kwp).round(6)


def _panels(project: Project, kwp: Floats) -> Iterator[Line]:
    pv = project.pv
    if pv.is_priced_by_the_kwp:
        yield Line("pv.cost_per_kwp", "solar", kwp, pv.cost_per_kwp)
    if pv.module is None:
        return
    count = _panel_count(project, kwp)
    if pv.packages:
        nearest = np.abs(count[:, None] - [package.panels for package in pv.packages]).argmin(axis=1)
        for index, package in enumerate(pv.packages):
            chosen = (nearest == index) & (count > 0)
            yield Line(
                f"pv.packages.{index}.price", "solar", chosen * count / package.panels, package.price or 0.0, package
            )
    yield Line("pv.module.price", "solar", count, 0.0 if pv.packages else pv.module.price or 0.0, pv.module)


def inverters_of(project: Project, sizes: Floats) -> list[Line]:
    """At their own prices. A battery product runs on a hybrid, where the project asks for one and has one."""
    inverters, battery = project.pv.inverters, project.battery
    needed, needs_hybrid = sizes[:, 0] / project.dc_ac_ratio, np.zeros(len(sizes), dtype=bool)
    if battery and battery.hybrid and battery.module and any(each.hybrid for each in inverters):
        needs_hybrid = sizes[:, 1] > 0
        needed = np.where(needs_hybrid, battery.hybrid_rating(needed, sizes[:, 2]), needed)
    return _cheapest(inverters, needed, needs_hybrid) if inverters else []


def _cheapest(inverters: list[Inverter], kw: Floats, needs_hybrid: Flags) -> list[Line]:
    """One or several of a single model. Of two that cost the same, the fewer."""
    counts = np.ceil(kw[:, None] / [each.kw for each in inverters] - 1e-9) + 0.0
    prices = counts * [each.price + 1e-4 for each in inverters]
    unfit = np.outer(needs_hybrid, [not each.hybrid for each in inverters])
    chosen = np.where(unfit, np.inf, prices).argmin(axis=1)
    return [
        Line(f"pv.inverters.{index}.price", "solar", counts[:, index] * (chosen == index), each.price, each)
        for index, each in enumerate(inverters)
    ]


def _inverters_as_sold(project: Project, sizes: Floats) -> list[Line]:
    """A package includes the inverter that its panels need, so only the step up to a hybrid is charged."""
    lines = inverters_of(project, sizes)
    if not project.pv.packages or not lines:
        return lines
    included = cost_of(inverters_of(project, sizes * [1, 0, 0]))
    return [
        replace(
            line, unit_cost=np.maximum(line.unit_cost - included / np.maximum(line.quantity, 1), 0), is_upgrade=True
        )
        for line in lines
    ]


def _battery(project: Project, sizes: Floats) -> Iterator[Line]:
    battery, (_, kwh, kw) = project.battery, sizes.T
    if battery is None:
        return
    if module := battery.module:
        yield Line("battery.module.price", "battery", (kwh / module.kwh).round(6), module.price, module)
    else:
        yield Line("battery.cost_per_kwh", "battery", kwh, battery.cost_per_kwh)
        yield Line("battery.cost_per_kw", "battery", kw, battery.cost_per_kw)
    if battery.fixed_cost:
        yield Line("battery.fixed_cost", "beside_the_battery", (kwh > 0) * 1.0, battery.fixed_cost)


def _items(project: Project, sizes: Floats) -> Iterator[Line]:
    kwp, kwh, _ = sizes.T
    counts = {"job": sizes.any(axis=1), "solar": kwp > 0, "kwp": kwp, "battery": kwh > 0, "kwh": kwh}
    if project.pv.module:
        counts["panel"] = _panel_count(project, kwp)
    for index, item in enumerate(project.proposal.items):
        low, high = item.band
        quantity = (counts[item.per] * item.quantity).round(6) * ((kwp > low + 1e-9) & (kwp <= high + 1e-9))
        part: Part = "beside_the_battery" if item.is_for_a_battery else "solar"
        yield Line(f"proposal.items.{index}.unit_price", part, quantity, item.unit_price, item)
