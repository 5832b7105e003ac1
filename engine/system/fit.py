"""What fits what: products and the supply, batteries and hybrids, panels and inverters."""

import math

from engine.base.schema import ends
from engine.base.text import InputError, joined, text
from engine.project import Project
from engine.project.connection import shipped_rules
from engine.project.controllers import GENERIC, SITE_CONTROLLER, Controller, library_controller
from engine.project.equipment import has_room
from engine.project.products import BatteryModule, Inverter
from engine.project.variants import with_battery_product

USUAL_MOST_PER_HYBRID = 8
USUAL_FOR_A_HYBRID, USUAL_FOR_A_CABINET, LEAST_CABINET_KWH = "deye", "huawei_ci", 50


def capacity_kwp(project: Project, inverter: Inverter) -> float:
    return inverter.max_pv_kwp or inverter.kw * project.dc_ac_ratio


def suits_the_supply(project: Project, product: Inverter | BatteryModule) -> bool:
    return not (product.phases == 3 and project.phases == 1)


def one_phase_limit_kw(project: Project) -> float:
    """Of one-phase inverters, whatever the supply."""
    supply = project.site.supply
    if supply.phases == 1:
        return supply.inverter_limit_kw
    return (supply.limits or shipped_rules()).one_phase_inverter_kw


def old_inverter_kw(project: Project) -> float:
    """0 where there is none, or its size is not known."""
    existing = project.site.existing_solar
    return (existing.inverter_kw or (existing.kwp or 0.0) / project.dc_ac_ratio) if existing else 0.0


def for_the_supply(project: Project, rows: list[int]) -> list[int]:
    """Of some inverters. A three-phase supply takes a one-phase inverter only if no other is small enough for it."""
    inverters = project.pv.inverters
    rows = [row for row in rows if suits_the_supply(project, inverters[row])]
    others = [row for row in rows if inverters[row].phases != 1]
    one_fits = any(inverters[row].kw <= project.site.supply.inverter_limit_kw + 1e-9 for row in others)
    return others if project.phases == 3 and one_fits else rows


def has_own_converter(project: Project, battery: BatteryModule) -> bool:
    """One that does not say, and names no family, has one if it is a cabinet or if no hybrid could run it."""
    if battery.own_converter is not None or not project.pv.inverters:
        return battery.own_converter is not False
    hybrids = [each for each in project.pv.inverters if each.hybrid]
    if battery.family:
        return False
    if project.battery and project.battery.hybrid:
        return not hybrids
    device = _device(project, battery.controller)
    is_a_cabinet = device is not None and bool(device.screens) and not device.hybrid
    return is_a_cabinet or battery.kw > max((each.kw for each in hybrids), default=0)


def can_run(hybrid: Inverter, battery: BatteryModule) -> bool:
    """A family that is not stated is not checked."""
    families = {"".join(name.lower().split()) for name in (hybrid.battery_family, battery.family)}
    return (hybrid.hybrid or bool(hybrid.battery_family)) and len(families - {""}) < 2


def hybrids_for(project: Project, battery: BatteryModule) -> list[int]:
    """The rows of those that can run it on this supply."""
    return for_the_supply(project, [row for row, each in enumerate(project.pv.inverters) if can_run(each, battery)])


def battery_kw(battery: BatteryModule, count: int, hybrid: Inverter, hybrids: int) -> float:
    """A module is on one hybrid, so hybrids beyond their number add no power."""
    return round(min(count * battery.kw, min(hybrids, count) * (hybrid.battery_kw or hybrid.kw)), 9)


def hybrids_needed(battery: BatteryModule, count: int) -> int:
    return math.ceil(count / (battery.most_per_hybrid or USUAL_MOST_PER_HYBRID))


def controller_of(project: Project, battery: BatteryModule, hybrid: Inverter | None) -> str:
    """Products from the book that name none are given a usual one, since the generic controller promises too much."""
    stated = (hybrid and hybrid.controller) or battery.controller
    if stated or not (project.battery and project.battery.products) or project.control.controller != GENERIC:
        return stated
    return USUAL_FOR_A_HYBRID if hybrid or battery.kwh < LEAST_CABINET_KWH else USUAL_FOR_A_CABINET


def battery_variants(project: Project) -> list[Project]:
    """The project with each battery product that suits it, under each controller that would come with that product."""
    if project.battery is None or not project.battery.choices:
        return [project]
    variants = []
    for row in _battery_rows(project):
        battery = project.battery.choices[row]
        hybrids = [] if has_own_converter(project, battery) else _hybrids_to_consider(project, battery)
        names = [controller_of(project, battery, each) for each in hybrids] or [controller_of(project, battery, None)]
        for name in dict.fromkeys(names if project.control.from_products else [""]):
            variants.append(with_battery_product(project, row, _device(project, name)))
    return variants


def _hybrids_to_consider(project: Project, battery: BatteryModule) -> list[Inverter]:
    inverters, fixed = project.pv.inverters, [each.name for each in project.parts.inverters]
    if fixed:
        return [each for each in inverters if each.name in fixed and can_run(each, battery)]
    return [inverters[row] for row in hybrids_for(project, battery)]


def _battery_rows(project: Project) -> list[int]:
    """Each test is dropped if it would leave none, so that there is always a battery to quote or to explain."""
    assert project.battery is not None
    products, control, (low, high) = project.battery.choices, project.control, ends(project.battery.kwh)
    in_package = next((each.battery for each in project.pv.packages if each.name == project.parts.package), "")
    chosen = "" if control.from_products or control.controller in (GENERIC, SITE_CONTROLLER) else control.controller

    def parts(battery: BatteryModule) -> list[Inverter] | list[BatteryModule]:
        """Those that could run it."""
        return [battery] if has_own_converter(project, battery) else _hybrids_to_consider(project, battery)

    tests = (
        lambda battery: battery.name == (in_package or project.parts.battery),
        lambda battery: has_room(low, high, battery.kwh) and battery.kwh <= high + 1e-9,
        lambda battery: suits_the_supply(project, battery) and parts(battery),
        lambda battery: (
            any((each.controller or battery.controller) in ("", chosen) for each in parts(battery)) or not chosen
        ),
        lambda battery: project.phases != 3 or any(each.phases != 1 for each in parts(battery)),
    )
    rows = list(range(len(products)))
    for test in tests:
        rows = [row for row in rows if test(products[row])] or rows
    return rows


def _device(project: Project, name: str) -> Controller | None:
    if name in ("", GENERIC):
        return None
    if name == project.control.controller:
        return project.control.device
    try:
        return library_controller(name)
    except InputError as error:
        problem = text("A product names a controller that cannot be used. Choose another in the price book.")
        raise InputError(joined([problem, error.message]), "battery.module") from None
