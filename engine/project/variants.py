"""A project with some of its choices made, or made otherwise."""

from engine.project import Project
from engine.project.controllers import Controller
from engine.project.estimates import FromBills, FromPlace, RoofFace
from engine.project.pricing import AgreedSystem
from engine.project.system import System
from engine.tariffs.adjustments import mean_ft


def on_expected_basis(project: Project) -> Project:
    levels = project.control.monthly_levels or False
    return project.changed(search={"basis": "expected", "cautious": False}, control={"monthly_levels": levels})


def by_todays_rules(project: Project) -> Project:
    """Without what a file of an earlier format implied."""
    solar = project.site.solar
    if isinstance(solar, FromPlace) and not solar.as_real_roofs:
        solar = solar.but(as_real_roofs=True, faces=None if solar.faces == [RoofFace()] else solar.faces)
    load = project.site.load
    if isinstance(load, FromBills):
        load = load.but(fills_in_periods=True)
    return (on_expected_basis(project) if project.is_a_home else project).changed(
        pv={"mixes_inverters": True},
        site={"as_a_home": project.site.as_a_home or None, "solar": solar, "load": load},
        finance={
            "mean_ft": mean_ft(project.tariff.library_id) if project.tariff.currency == "THB" else None,
            "loan_is_net": False,
        },
        ppa={"rounds_terms": True},
        pricing={"marks_up_examples": False},
    )


def with_a_searched_schedule(project: Project) -> Project:
    """With a searched schedule in place of any fixed rule."""
    return project.but(control=project.control.but(strategy="optimised"))


def with_reserve(project: Project, reserve: float | None) -> Project:
    """With the backup reserve that a search chose, if it chose one."""
    if reserve is None or project.battery is None:
        return project
    return project.but(battery=project.battery.but(backup_reserve=reserve))


def with_battery_product(project: Project, row: int | None, device: Controller | None) -> Project:
    """With one of its battery products, and the controller that comes with that."""
    project = project.but(control=project.control.run_by(device)) if device else project
    if row is None or project.battery is None or len(project.battery.choices) < 2:
        return project
    return project.but(parts=project.parts.but(battery=project.battery.choices[row].name))


def with_chosen_parts(
    project: Project, system: System, device: Controller | None = None, reserve: float | None = None
) -> Project:
    """With what a search chose beside the design."""
    project = with_reserve(with_battery_product(project, system.battery, device), reserve)
    return project.but(old_system=system if system.predates_parts else None)


def with_the_total_for(project: Project, system: System) -> Project:
    """An agreed total that names no system is for this one."""
    if project.pricing.total_with_vat is None or project.pricing.total_is_for:
        return project
    return project.but(pricing=project.pricing.but(total_is_for=AgreedSystem.of(system)))


def with_the_total_of(project: Project, other: Project) -> Project:
    """With the other project's agreed total, which still applies only to the system that it was agreed for."""
    total, system = other.pricing.total_with_vat, other.pricing.total_is_for
    return project.but(pricing=project.pricing.but(total_with_vat=total, total_is_for=system))
