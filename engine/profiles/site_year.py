"""A project's load and sun, step by step through its study year."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from engine.base.arrays import Floats
from engine.base.schema import under_key
from engine.base.text import InputError, restored, text
from engine.profiles.calendar import (
    DAY_GROUPS,
    DAY_MINUTES,
    Calendar,
    Days,
    day_kinds,
    month_numbers,
    restep,
    tariff_weekdays,
    weekdays,
    year_of_days,
)
from engine.profiles.from_bills import load_from_bills
from engine.profiles.from_place import sun_from_place
from engine.profiles.lifelike import likely_load
from engine.profiles.net_load import existing_kwp, existing_solar_words, load_meaning, net_load
from engine.profiles.on_roof import UNCLIPPED, OnRoof, shaded, sun_on_faces
from engine.profiles.planned import planned_words
from engine.profiles.profile import Profile
from engine.profiles.real_roofs import (
    KNOWN_ROOF_SPREAD,
    LIKELY_FOR_A_BUSINESS,
    LIKELY_FOR_A_HOME,
    OWN_YIELD_SPREAD,
    UNKNOWN_ROOF_SPREAD,
)
from engine.project import Project
from engine.project.equipment import Pv
from engine.project.estimates import FromBills, FromPlace
from engine.project.site import Load, LoadSeries, MonthByHour, Series, Solar, SolarSeries, TypicalDays
from engine.project.system import System
from engine.tariffs.bill import Usage
from engine.tariffs.model import Tariff
from engine.tariffs.rates import Rates

SUN_AT_NIGHT = text("The solar data has sun at night. Its clock is probably UTC: import it again and say so.")


@dataclass(frozen=True)
class SiteYear:
    calendar: Calendar
    rates: Rates
    load_kw: Floats  # with planned loads, and less what existing panels make; below zero is their surplus
    pv_kw_per_kwp: Floats  # AC, in year 1
    power_factor: float
    estimated: bool
    notes: list[str]
    other_load_kw: Floats | None = None  # a second measured year, on this one's calendar
    has_solar: bool = False  # already
    premises: list[str] = field(default_factory=list)  # the notes that say what the saving is measured against
    on_roof: OnRoof | None = None  # with a roof plan, the faces that the sun is for
    roof_spread: float = 0.0
    bursts_within_minutes: int | None = None  # for a home: the step within which its load is not known

    @property
    def sun_is_for_kwp(self) -> float | None:
        return self.on_roof.kwp if self.on_roof else None

    def equivalent_kwp(self, systems: Iterable[System]) -> Floats:
        """[N] what to multiply the sun by."""
        if self.on_roof:
            return self.on_roof.equivalent_kwp(systems)
        return np.array([system.kwp for system in systems])

    def solar_kw(self, system: System, sun: Floats | None = None) -> Floats:
        """The new panels' output, under the study year's sun or another. A hybrid's is before it clips."""
        kw = (self.pv_kw_per_kwp if sun is None else sun) * self.equivalent_kwp([system])
        return kw if system.is_hybrid or system.ac_kw is None else np.minimum(kw, system.ac_kw)

    @property
    def bought_kw(self) -> Floats:
        """With no system."""
        return np.maximum(self.load_kw, 0)

    def usage(self) -> Usage:
        """What the meter reads with no system, leaving out any export."""
        kwh, peak = self.calendar.by_month_and_period(self.bought_kw, len(self.rates.tariff.names))
        return Usage(kwh, np.zeros_like(kwh), peak, peak.max(axis=1) * np.tan(np.arccos(self.power_factor)))


def site_year(project: Project, tariff: Tariff | None = None, kwp: float | None = None) -> SiteYear:
    """Lay the site out under a tariff; by default the one in force once the system runs.

    With a roof plan, the sun is that of the faces that `kwp` would go on.
    """
    tariff = tariff or project.billed_tariff
    with under_key("site.load"):
        load = load_profile(project)
    if not load.kw.any():
        raise InputError(text("The load is zero all year. Check the file and its column."), "site.load")
    solar = project.site.solar
    finest = min(load.step_minutes, solar.step_minutes) if isinstance(solar, SolarSeries) else load.step_minutes
    calendar = Calendar.of(load.start, finest, tariff)
    if groups := DAY_GROUPS.get(project.control.abilities.days):
        calendar = calendar.by_the_clock(tariff, groups)
    with under_key("site.solar"):
        on_roof = OnRoof.of(project.pv, solar, kwp) if solar and project.pv.has_plan else None
        sun = sun_profile(_as_the_inverter_gets_it(project), project.pv, load.start, on_roof)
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
        _other_load(project.site.load, calendar, tariff),
        on_roof=on_roof,
        roof_spread=roof_spread(project),
        bursts_within_minutes=load.step_minutes if project.uses_power_as_a_home and not bills_demand else None,
    )
    return _with_solar_and_planned_loads(as_given, project)


def _with_solar_and_planned_loads(site: SiteYear, project: Project) -> SiteYear:
    """With existing solar and planned loads. A second year is of no use with solar: it had other sun, or no panels."""
    calendar, sun, meaning = site.calendar, site.pv_kw_per_kwp, load_meaning(project.site, site.load_kw)
    net, other = net_load(project, site.load_kw, sun, calendar), site.other_load_kw
    if meaning or other is None or (other < 0).any():
        other = None
    elif project.site.planned_loads:
        other = net_load(project, other, sun, calendar)
    premises = existing_solar_words(project, site.load_kw, net) + planned_words(project.site.planned_loads)
    is_metered = not isinstance(project.site.load, FromBills)  # then what it bought is known, bursts and all
    return replace(
        site,
        load_kw=net,
        other_load_kw=other,
        estimated=site.estimated or meaning == "import",
        notes=[*premises, *site.notes],
        has_solar=meaning is not None,
        premises=premises,
        bursts_within_minutes=None if meaning == "import" and is_metered else site.bursts_within_minutes,
    )


def quoted_load(project: Project) -> Profile:
    """The load that a system would meet, for a preview."""
    site = project.site
    if not site.existing_solar and not site.planned_loads:
        return load_profile(project)
    year = site_year(project)
    return Profile(year.calendar.months[0], year.calendar.step_minutes, year.load_kw, year.notes, year.estimated)


def quoted_sun(solar: Solar | None, pv: Pv, is_a_home: bool = False) -> Profile:
    """For a preview. With a roof plan, it is that of the largest size allowed."""
    solar = _on_likely_roofs(solar, is_a_home)
    return sun_profile(solar, pv, date(2025, 1, 1), OnRoof.of(pv, solar) if solar and pv.has_plan else None)


def _other_load(source: Load, calendar: Calendar, tariff: Tariff) -> Floats | None:
    """Each day takes the other year's day that is nearest in the season and of its kind, the same weekday if it can."""
    other = source.other_year if isinstance(source, LoadSeries) else None
    if other is None:
        return None
    theirs = year_of_days(other.start)
    by_day = restep(np.array(other.kw), other.step_minutes, calendar.step_minutes).reshape(len(theirs), -1)
    apart = np.abs(np.arange(len(calendar.days))[:, None] - np.arange(len(theirs)))
    other_kind = calendar.kind[:, None] != day_kinds(tariff_weekdays(theirs, tariff))
    other_weekday = weekdays(calendar.days)[:, None] != weekdays(theirs)
    return by_day[(apart + 7 * other_weekday + len(theirs) * other_kind).argmin(axis=1)].ravel()


def load_profile(project: Project) -> Profile:
    source, tariff, year = project.site.metered_load, project.tariff, project.site.year
    if isinstance(source, Series):
        notes = [restored(note) for note in source.notes]
        return Profile(source.start, source.step_minutes, np.array(source.kw), notes, source.estimated)
    if isinstance(source, FromBills):
        if not project.basis.is_lifelike:
            return load_from_bills(source, tariff)
        return likely_load(source, tariff, project.uses_power_as_a_home)
    assert isinstance(source, TypicalDays), "files are read when the project is loaded"
    assert year is not None, "validation fills it in"
    start = date(year, 1, 1)
    table = np.array([source.workday, source.saturday, source.sunday])
    kinds = day_kinds(tariff_weekdays(year_of_days(start), tariff))
    return Profile(start, DAY_MINUTES // table.shape[1], table[kinds].ravel(), [])


def sun_profile(source: Solar | None, pv: Pv, start: date, on_roof: OnRoof | None = None) -> Profile:
    """AC kW per kWp, on the calendar of a year that begins at `start`."""
    days = year_of_days(start)
    if source is None:
        return Profile(start, 60, np.zeros(len(days) * 24), [])
    if isinstance(source, FromPlace):
        sun = sun_on_faces(pv, source, on_roof) if on_roof else sun_from_place(source)
    else:
        assert isinstance(source, MonthByHour | SolarSeries), "files are read when the project is loaded"
        kw = np.array(source.kw) * (1.0 if source.ac else pv.inverter_efficiency) / source.rated_kwp
        if isinstance(source, MonthByHour):
            sun = Profile(start, 60, kw[month_numbers(days) - 1], [])
        else:
            sun = Profile(source.start, source.step_minutes, kw, [restored(note) for note in source.notes])
        sun = shaded(sun, pv, on_roof) if on_roof else sun
    theirs = year_of_days(sun.start)
    by_day = sun.kw.reshape(len(theirs), -1)[same_dates(days, theirs)]
    return Profile(start, sun.step_minutes, by_day.ravel(), sun.notes + _sun_notes(by_day))


def _on_likely_roofs(solar: Solar | None, is_a_home: bool) -> Solar | None:
    if isinstance(solar, FromPlace) and solar.faces is None:
        return solar.but(faces=LIKELY_FOR_A_HOME if is_a_home else LIKELY_FOR_A_BUSINESS)
    return solar


def roof_spread(project: Project) -> float:
    """Of the yield among roofs that fit what is known of this one. Output that was measured or designed has none."""
    solar = project.site.solar
    if isinstance(solar, SolarSeries):
        return solar.roof_spread
    if not isinstance(solar, FromPlace) or not solar.as_real_roofs:
        return 0.0
    if solar.yearly_kwh_per_kwp:
        return OWN_YIELD_SPREAD
    return KNOWN_ROOF_SPREAD if solar.faces or project.pv.has_plan else UNKNOWN_ROOF_SPREAD


def _as_the_inverter_gets_it(project: Project) -> Solar | None:
    """Unclipped, where the simulator clips it at each system's own inverters."""
    solar = _on_likely_roofs(project.site.solar, project.is_a_home)
    return (
        solar.but(dc_ac_ratio=UNCLIPPED) if project.clips_in_the_simulator and isinstance(solar, FromPlace) else solar
    )


def same_dates(days: Days, among: Days) -> list[int]:
    """For each day, the index of the same month and day in another year. 28 February stands in for a missing 29th."""
    index = {(day.month, day.day): position for position, day in enumerate(among.tolist())}
    return [index.get((day.month, day.day), index[2, 28]) for day in days.tolist()]


def has_sun_at_night(hour: Floats, energy: Floats) -> bool:
    return bool(energy[(hour < 4) | (hour >= 21.5)].sum() > 0.01 * energy.sum())


def _sun_notes(by_day: Floats) -> list[str]:
    notes: list[str] = []
    hours = np.arange(by_day.shape[1]) * 24 / by_day.shape[1]
    yearly = by_day.mean(axis=1).sum() * 24
    above_standby = np.where(by_day > 0.08 * np.quantile(by_day, 0.99), by_day, 0)
    if has_sun_at_night(hours, above_standby.sum(axis=0)):
        notes.append(SUN_AT_NIGHT)
    if by_day.max() > 1.3 or not 500 < yearly < 2500:
        notes.append(
            text(
                "The solar data gives {yearly:,.0f} kWh a year per kWp, which is not believable. Check its unit and kWp.",
                yearly=yearly,
            )
        )
    return notes


def _demand_notes(project: Project, load: Profile) -> list[str]:
    notes: list[str] = []
    cloudless = isinstance(project.site.solar, MonthByHour) and not project.basis.is_lifelike
    if isinstance(project.site.load, TypicalDays) or cloudless:
        notes.append(
            text(
                "The data is built on average days, with no clouds or load spikes, so it overstates what "
                "solar takes off the demand charge."
            )
        )
    if load.step_minutes > 15 and not isinstance(project.site.load, FromBills):
        notes.append(
            text(
                "The load is in {minutes}-minute steps, which understates the 15-minute peak that the utility bills.",
                minutes=load.step_minutes,
            )
        )
    return notes
