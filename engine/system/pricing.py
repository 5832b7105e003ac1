"""The installer's markup, and a project at other sizes or prices."""

from collections.abc import Sequence

import numpy as np

from engine.base.arrays import Flags, Floats, ratio
from engine.base.schema import ends
from engine.base.text import InputError, number, text
from engine.project import NEEDS_FIXED_SIZES, Project
from engine.project.equipment import whole_modules
from engine.project.parts import FixedInverter, Parts
from engine.project.products import Package
from engine.project.system import System
from engine.project.variants import with_the_total_of
from engine.system.catalogue import Catalogue
from engine.system.fit import battery_variants
from engine.system.lines import Line, cost_of, lines_of
from engine.system.vat import before_vat


def fixed_system(project: Project) -> System:
    """The cheapest of the sizes that a project fixes."""
    if project.old_system:
        return project.old_system
    catalogue, battery = Catalogue(battery_variants(project)[0]), project.battery
    kwh, kw = (ends(battery.kwh)[1], ends(battery.kw)[1]) if battery and battery.kwh else (0.0, 0.0)
    if product := catalogue.battery:
        count = max(whole_modules(kwh, kwh, product.kwh)[1], catalogue.least_batteries)
        kwh, kw = round(count * product.kwh, 9), round(count * product.kw, 9)
    return catalogue.insisted_on(catalogue.kwp_span[1], kwh, kw)


def system_cost(project: Project, system: System) -> float:
    """At the prices entered."""
    return float(cost_of(lines_of(project, [system]))[0])


def usual_markup(project: Project) -> float:
    """What turns the prices that were entered into those that are charged. A selling price implies one."""
    if not project.pricing.selling_price:
        return 1 / (1 - project.pricing.margin_fraction)
    if not (cost := system_cost(project, fixed_system(project))):
        raise InputError(NEEDS_FIXED_SIZES, "pricing.selling_price")
    return project.pricing.selling_price / cost


def at_the_selling_price(project: Project, systems: Sequence[System]) -> Flags:
    """[N] a selling price is for the fixed sizes alone."""
    if not project.pricing.selling_price:
        return np.zeros(len(systems), dtype=bool)
    fixed = fixed_system(project)
    return np.array([abs(each.kwp - fixed.kwp) + abs(each.kwh - fixed.kwh) < 1e-6 for each in systems])


def markups(project: Project, lines: list[Line], is_agreed: Flags) -> Floats:
    """[N] of the systems that have these lines. Those whose price `is_agreed` come to it, whatever they cost."""
    if not is_agreed.any():
        return np.full(len(is_agreed), usual_markup(project))
    return np.where(is_agreed, ratio(project.pricing.selling_price or 0.0, cost_of(lines)), usual_markup(project))


def price_per_kwp(project: Project, system: System) -> float:
    """Of a system's solar alone, as entered, without the fixed project cost."""
    solar = system.without_battery()
    if not (solar.kwp and project.is_itemised):
        solar = Catalogue(project).insisted_on(project.pv.offered[1] or 1.0)
    return (system_cost(project, solar) - project.finance.fixed_cost) / solar.kwp


def at_its_margin(project: Project) -> Project:
    """For other sizes. They take the margin that a selling price implies, and nothing of an agreed total."""
    pricing = project.pricing.but(total_with_vat=None, total_is_for=None)
    if pricing.selling_price:
        pricing = pricing.but(selling_price=None, margin_fraction=1 - 1 / usual_markup(project))
    return project.but(pricing=pricing)


def total_not_used(project: Project, system: System) -> str:
    """Nothing, unless the total was agreed for another system."""
    total, agreed = project.pricing.total_with_vat, project.pricing.total_is_for
    if total is None or agreed is None or agreed.matches(system):
        return ""
    return text(
        "The total of {total} was agreed for another system, so this one has its usual price. Type a total for it, or clear it.",
        total=number(total),
    )


def package_costs(project: Project) -> dict[str, float]:
    """By dotted key, the costs that the margin implies for advertised packages, which must outlast that margin."""
    margin, vat_rate = project.pricing.margin_fraction, project.billed_tariff.vat_rate
    return {
        f"pv.packages.{row}.price": round(before_vat(each.selling_price_with_vat, vat_rate) * (1 - margin), 2)
        for row, each in enumerate(project.pv.packages)
        if margin and each.selling_price_with_vat and each.price is None
    }


def parts_of(project: Project, system: System) -> Parts:
    """What must be fixed, beside its sizes, for a project to quote this system and no other."""
    pv, battery = project.pv, project.battery
    has_choice = battery is not None and system.battery is not None and len(battery.choices) > 1
    parts = Parts(battery=battery.choices[system.battery].name if has_choice else None)  # type: ignore[union-attr, index]
    if not (pv.inverters or pv.packages) or system.predates_parts:
        return parts
    free = project.but(parts=parts, pv=pv.but(kwp=system.kwp, packages=_packages_for(project, system)))
    rivals = Catalogue(free).systems(*system.sizes)
    if system.package is not None and {each.package for each in rivals} != {system.package}:
        parts = parts.but(package=pv.packages[system.package].name)
    if [each.inverters for each in rivals if each.package == system.package][:1] != [system.inverters]:
        inverters = [FixedInverter(name=pv.inverters[row].name, count=count) for row, count in system.inverters]
        parts = parts.but(inverters=inverters)
    return parts


def _packages_for(project: Project, system: System) -> list[Package]:
    """None, for panels that no package sells, such as those of a battery's package without it."""
    return [] if system.kwp and system.package is None else project.pv.packages


def fixed_at(project: Project, system: System) -> Project:
    battery = {"kwh": system.kwh, "kw": system.kw} if system.kwh else None
    pv = {"kwp": system.kwp, "packages": _packages_for(project, system)}
    usual = at_its_margin(project)
    priced = with_the_total_of(usual, project) if project.pricing.has_total_for(system) else usual
    return priced.changed(pv=pv, battery=battery, parts=dict(parts_of(project, system)))


def at_prices(project: Project, pv_share: float = 1.0, battery_share: float = 1.0) -> Project:
    """With the prices of the solar and its lines, and all of the battery's own, scaled."""
    pv, battery = project.pv, project.battery
    pv = pv.but(
        cost_per_kwp=pv.cost_per_kwp * pv_share,
        module=pv.module and pv.module.but(price=pv.module.price and pv.module.price * pv_share),
        inverters=[each.but(price=each.price * pv_share) for each in pv.inverters],
        packages=[_scaled(each, pv_share) for each in pv.packages],
    )
    items = [
        item if item.is_for_a_battery else item.but(unit_price=item.unit_price * pv_share)
        for item in project.proposal.items
    ]
    project = project.but(pv=pv, proposal=project.proposal.but(items=items))
    if battery is None:
        return project
    prices = {name: getattr(battery, name) for name in ("cost_per_kwh", "cost_per_kw", "replacement_cost_per_kwh")}
    scaled = {name: price and price * battery_share for name, price in prices.items()}
    module = battery.module and battery.module.but(price=battery.module.price * battery_share)
    products = [each.but(price=each.price * battery_share) for each in battery.products]
    return project.but(battery=battery.but(module=module, products=products, **scaled))


def _scaled(package: Package, share: float) -> Package:
    advertised = package.selling_price_with_vat
    return package.but(
        price=package.price and package.price * share,
        selling_price_with_vat=advertised and round(advertised * share, 2),
    )
