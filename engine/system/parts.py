"""A system's products, looked up in its project."""

from engine.project import Project
from engine.project.products import BatteryModule, Inverter, Package, Panel
from engine.project.system import System


def panels_in(project: Project, system: System) -> tuple[Panel, int] | None:
    panel = project.pv.module
    return (panel, round(system.kwp / panel.kwp)) if panel and system.kwp else None


def inverters_in(project: Project, system: System) -> list[tuple[Inverter, int]]:
    return [(project.pv.inverters[row], count) for row, count in system.inverters]


def batteries_in(project: Project, system: System) -> tuple[BatteryModule, int] | None:
    if project.battery is None or system.battery is None:
        return None
    product = project.battery.choices[system.battery]
    return product, round(system.kwh / product.kwh)


def package_of(project: Project, system: System) -> Package | None:
    return None if system.package is None else project.pv.packages[system.package]


def inverter_kw(project: Project, system: System) -> float:
    """Of the inverters quoted; or, in a study, of those that its sizes imply."""
    if system.inverters:
        return round(sum(each.kw * count for each, count in inverters_in(project, system)), 9)
    return system.ac_kw if system.is_hybrid and system.ac_kw is not None else system.kwp / project.dc_ac_ratio


def is_a_study(project: Project, system: System) -> bool:
    """It is priced by the kWp and the kWh, and names no parts."""
    return project.pv.is_priced_by_the_kwp and not system.inverters and system.battery is None


def belongs_to(project: Project, system: System) -> bool:
    """Every row that it names is in the project's lists."""
    batteries = len(project.battery.choices) if project.battery else 0
    return (
        all(row < len(project.pv.inverters) for row, _ in system.inverters)
        and (system.package is None or system.package < len(project.pv.packages))
        and (system.battery is None or system.battery < batteries)
        and (system.solar_alone is None or belongs_to(project, system.solar_alone))
        and (system.solar_alone is None) == (not system.kwh)
    )
