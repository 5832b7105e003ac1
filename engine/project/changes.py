"""Which changes to a project leave its design as it is, and only its price to be worked out again."""

from typing import Any

from engine.base.schema import Range
from engine.project import Project
from engine.project.digest import FIELDS_NOT_IN_DIGEST
from engine.project.system import System

_KEEP_THE_DESIGN = {"brand", "name", "price", "warranty_years"}
_PRICES: dict[str, Any] = {
    **dict.fromkeys([*FIELDS_NOT_IN_DIGEST, "site", "parts", "finance", "ppa", "pricing"], True),
    "metering": {"export_rate", "export_fraction"},
    "pv": {
        **dict.fromkeys(["kwp", "cost_per_kwp", "inverter_life_years", "inverter_cost_per_kwp"], True),
        "module": _KEEP_THE_DESIGN,
        "inverters": {"__all__": _KEEP_THE_DESIGN},
        "packages": {"__all__": {"name", "name_th", "panel", "inverter", "battery", "price", "selling_price_with_vat"}},
    },
    "battery": {
        **dict.fromkeys(["kwh", "kw", "cost_per_kwh", "cost_per_kw", "fixed_cost", "yearly_cost"], True),
        **dict.fromkeys(["replacement_cost_per_kwh", "inverter_life_years"], True),
        "module": _KEEP_THE_DESIGN,
        "products": {"__all__": _KEEP_THE_DESIGN},
    },
}


def keeps_the_design(before: Project, after: Project, system: System) -> bool:
    """Fixing the sizes and parts that were found keeps it too. Any other change of them asks for a search."""
    if not system.kwh and after.battery is None and before.clips_in_the_simulator == after.clips_in_the_simulator:
        before = before.but(battery=None)
    if (
        system.is_empty
        or before.site != after.site
        or before.model_dump(exclude=_PRICES) != after.model_dump(exclude=_PRICES)
        or _in_packages(before) != _in_packages(after)
        or not _has_the_parts(after, system)
    ):
        return False
    asked: list[tuple[float | Range, float | Range, float]] = [(before.pv.kwp, after.pv.kwp, system.kwp)]
    if before.battery and after.battery:
        asked += [(before.battery.kwh, after.battery.kwh, system.kwh), (before.battery.kw, after.battery.kw, system.kw)]
    least, most = (system.kwp, system.kwp) if after.parts.package else after.pv.offered
    return least - 1e-9 <= system.kwp <= most + 1e-9 and all(now in (earlier, found) for earlier, now, found in asked)


def _in_packages(project: Project) -> list[int | None]:
    """The row of each package's inverter, which a change of its name leaves as it is."""
    rows = {each.name: row for row, each in enumerate(project.pv.inverters)}
    return [rows.get(each.inverter) if each.inverter else None for each in project.pv.packages]


def _has_the_parts(project: Project, system: System) -> bool:
    """Those that the project fixes."""
    parts, pv = project.parts, project.pv
    if parts.package and (system.package is None or pv.packages[system.package].name != parts.package):
        return False
    battery = project.battery.choices[system.battery] if project.battery and system.battery is not None else None
    if parts.battery and battery and battery.name != parts.battery:
        return False
    quoted = {pv.inverters[row].name: count for row, count in system.inverters}
    fixed = {each.name: each.count or quoted.get(each.name) for each in parts.inverters}
    return not fixed or fixed == quoted
