"""Lays a project's load and sun out on the calendar of its study year."""

from dataclasses import replace

from engine.base.schema import under_key
from engine.base.text import InputError, text
from engine.profiles.calendar import (
    DAY_GROUPS,
    Calendar,
    restep,
)
from engine.profiles.loads import load_of
from engine.profiles.net_load import existing_kwp, existing_solar_words, load_meaning, net_load
from engine.profiles.on_roof import OnRoof
from engine.profiles.planned import planned_words
from engine.profiles.profile import Profile
from engine.profiles.study_year import SiteYear
from engine.profiles.sun import roof_spread, solar_source, sun_profile
from engine.project import Project
from engine.project.site import MonthByHour, SolarSeries
from engine.tariffs.model import Tariff
from engine.tariffs.rates import Rates


def site_year(project: Project, tariff: Tariff | None = None, kwp: float | None = None) -> SiteYear:
    """Lay the site out under a tariff; by default the one in force once the system runs.

    With a roof plan, the sun is that of the faces that `kwp` would go on.
    """
    tariff = tariff or project.billed_tariff
    with under_key("site.load"):
        load = load_of(project.site.load).study_year(project)
    if not load.kw.any():
        raise InputError(text("The load is zero all year. Check the file and its column."), "site.load")
    solar = project.site.solar
    finest = min(load.step_minutes, solar.step_minutes) if isinstance(solar, SolarSeries) else load.step_minutes
    calendar = Calendar.of(load.start, finest, tariff)
    if groups := DAY_GROUPS.get(project.control.abilities.days):
        calendar = calendar.by_the_clock(tariff, groups)
    with under_key("site.solar"):
        on_roof = OnRoof.of(project.pv, solar, kwp) if solar and project.pv.has_plan else None
        sun = sun_profile(solar_source(project), project.pv, load.start, on_roof)
    rates = Rates.of(tariff, [month.month for month in calendar.months], project.site.billed_per_metered)
    notes = [*load.notes, *(sun.notes if project.pv.span[1] or existing_kwp(project.site) else [])]
    if rates.demand_names:
        notes += _demand_notes(project, load)
    bills_demand = bool(rates.demand_names or Rates.of(project.tariff, range(1, 13)).demand_names)
    as_given = SiteYear(
        calendar,
        rates,
        restep(load.kw, load.step_minutes, calendar.step_minutes),
        restep(sun.kw, sun.step_minutes, calendar.step_minutes),
        project.site.power_factor,
        load.estimated,
        notes,
        load_of(project.site.load).second_year(calendar, tariff),
        on_roof=on_roof,
        roof_spread=roof_spread(project),
        bursts_within_minutes=load.step_minutes if project.uses_power_as_a_home and not bills_demand else None,
    )
    return _with_solar_and_planned_loads(as_given, project)


def _with_solar_and_planned_loads(site: SiteYear, project: Project) -> SiteYear:
    """A second measured year is dropped at a site with solar, since that year had other sun, or no panels."""
    calendar, sun, meaning = site.calendar, site.pv_kw_per_kwp, load_meaning(project.site, site.load_kw)
    kind = load_of(project.site.load)
    net, other = net_load(project, site.load_kw, sun, calendar, kind.net_of_bought), site.other_load_kw
    if meaning or other is None or (other < 0).any():
        other = None
    elif project.site.planned_loads:
        other = net_load(project, other, sun, calendar, kind.net_of_bought)
    premises = existing_solar_words(project, site.load_kw, net) + planned_words(project.site.planned_loads)
    bursts_are_measured = meaning == "import" and kind.is_metered
    return replace(
        site,
        load_kw=net,
        other_load_kw=other,
        estimated=site.estimated or meaning == "import",
        notes=[*premises, *site.notes],
        has_solar=meaning is not None,
        premises=premises,
        bursts_within_minutes=None if bursts_are_measured else site.bursts_within_minutes,
    )


def quoted_load(project: Project) -> Profile:
    """The load that a system would meet, for a preview."""
    site = project.site
    if not site.existing_solar and not site.planned_loads:
        return load_of(site.load).study_year(project)
    year = site_year(project)
    return Profile(year.calendar.months[0], year.calendar.step_minutes, year.load_kw, year.notes, year.estimated)


def _demand_notes(project: Project, load: Profile) -> list[str]:
    notes: list[str] = []
    kind = load_of(project.site.load)
    cloudless = isinstance(project.site.solar, MonthByHour) and not project.basis.is_lifelike
    if kind.is_average_days or cloudless:
        notes.append(
            text(
                "The data is built on average days, with no clouds or load spikes, so it overstates what "
                "solar takes off the demand charge."
            )
        )
    if load.step_minutes > 15 and kind.is_metered:
        notes.append(
            text(
                "The load is in {minutes}-minute steps, which understates the 15-minute peak that the utility bills.",
                minutes=load.step_minutes,
            )
        )
    return notes
