"""How long a battery and the sun carry a load with no grid, from every hour of the year."""

import math

import numpy as np

from engine.base.arrays import Floats, ratio
from engine.profiles.net_load import existing_kwp
from engine.profiles.site_year import SiteYear
from engine.project import Project
from engine.project.backup import LONGEST_OUTAGE_HOURS
from engine.project.equipment import Battery
from engine.project.system import System
from engine.system.parts import inverter_kw, inverters_in

ROUNDING = 1e-9


def site_use_kw(project: Project, site: SiteYear) -> Floats:
    """All that the site uses, with what old panels supply. Their size, if not given, is that of their surplus."""
    if not site.has_solar:
        return site.load_kw
    sun = site.pv_kw_per_kwp
    kwp = existing_kwp(project.site) or float(ratio(max(-site.load_kw.min(), 0), sun.max()))
    return np.maximum(site.load_kw + kwp * sun, 0)


def running_kwp(project: Project, site: SiteYear, system: System) -> float:
    """Of the panels that keep working in an outage. Beside a hybrid, those on other inverters stop."""
    kwp = float(site.equivalent_kwp([system])[0]) + system.old_kwp
    return kwp * _hybrids_kw(project, system) / inverter_kw(project, system) if system.hybrids else kwp


def _hybrids_kw(project: Project, system: System) -> float:
    hybrid, count = inverters_in(project, system)[0]
    return hybrid.kw * count


def backed_up_kw(project: Project, site: SiteYear) -> Floats:
    backup, use = project.backup, site_use_kw(project, site)
    if backup and backup.load_kw is not None:
        return np.full(len(use), backup.load_kw)
    if backup and backup.load_share is not None:
        return use * backup.load_share
    return use


def hours_carried(
    project: Project, site: SiteYear, system: System, stored_kwh: Floats, longest: float = LONGEST_OUTAGE_HOURS
) -> Floats:
    """[hours of the year] for a system whose schedule leaves `stored_kwh` at the end of each step."""
    assert project.battery is not None
    sun, ac_kw = site.pv_kw_per_kwp * running_kwp(project, site, system), system.ac_kw
    if not system.is_hybrid:
        sun, ac_kw = site.solar_kw(system), None
    elif len(system.inverters) > 1:
        ac_kw = _hybrids_kw(project, system)
    return outage_hours(
        backed_up_kw(project, site) + system.standby_kw,
        sun,
        np.roll(stored_kwh, 1),
        project.battery,
        kwh=system.kwh,
        kw=system.kw,
        step_hours=site.calendar.step_hours,
        longest=longest,
        ac_kw=ac_kw,
    )


def outage_hours(
    load_kw: Floats,
    pv_kw: Floats,
    start_kwh: Floats,
    battery: Battery,
    *,
    kwh: float,
    kw: float,
    step_hours: float,
    longest: float = LONGEST_OUTAGE_HOURS,
    ac_kw: float | None = None,
) -> Floats:
    """[hours of the year] until the load is first not met in full, in an outage that begins on each hour.

    `start_kwh` is the charge as each step begins. `ac_kw` is the most that panels and battery can supply together; sun
    beyond it may still be stored. The year's end runs on into its start.
    """
    one_way = battery.round_trip_efficiency**0.5
    shortfall = load_kw - pv_kw
    overloaded = shortfall > kw + ROUNDING
    if ac_kw is not None:
        overloaded |= load_kw > ac_kw + ROUNDING
    drawn_kwh = np.where(shortfall > 0, shortfall / one_way, np.maximum(shortfall, -kw) * one_way) * step_hours

    steps = math.ceil(longest / step_hours)
    drawn_kwh, overloaded = (np.resize(series, len(load_kw) + steps) for series in (drawn_kwh, overloaded))
    steps_per_hour = round(1 / step_hours)
    starts = np.arange(0, len(load_kw), steps_per_hour)  # of the outages that are still being carried
    usable = np.maximum(start_kwh[starts] - kwh * battery.soc_min, 0)
    most_usable = kwh * (battery.soc_max - battery.soc_min)
    hours = np.full(len(starts), float(longest))
    for step in range(steps):
        drawn, trips = drawn_kwh[starts + step], overloaded[starts + step]
        ends = trips | (drawn > usable + ROUNDING)
        if ends.any():
            share_of_step = np.where(trips[ends], 0, usable[ends] / np.maximum(drawn[ends], ROUNDING))
            hours[starts[ends] // steps_per_hour] = (step + share_of_step) * step_hours
            starts, usable, drawn = starts[~ends], usable[~ends], drawn[~ends]
        if not len(starts):
            break
        usable = np.clip(usable - drawn, 0, most_usable)
    return np.minimum(hours, longest).round(6)


def nine_in_ten(hours: Floats) -> float:
    """P90: at least nine outages of ten are carried this long."""
    return float(np.quantile(hours, 0.1, method="lower"))
