"""A year of solar output for each kWp, from a place, a table or readings."""

from datetime import date

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import restored, text
from engine.profiles.calendar import (
    Days,
    month_numbers,
    year_of_days,
)
from engine.profiles.from_place import sun_from_place
from engine.profiles.on_roof import UNCLIPPED, OnRoof, shaded, sun_on_faces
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
from engine.project.estimates import FromPlace
from engine.project.site import MonthByHour, Solar, SolarSeries

SUN_AT_NIGHT = text("The solar data has sun at night. Its clock is probably UTC: import it again and say so.")


def quoted_sun(solar: Solar | None, pv: Pv, is_a_home: bool = False) -> Profile:
    """For a preview. With a roof plan, it is that of the largest size allowed."""
    solar = _on_likely_roofs(solar, is_a_home)
    return sun_profile(solar, pv, date(2025, 1, 1), OnRoof.of(pv, solar) if solar and pv.has_plan else None)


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


def solar_source(project: Project) -> Solar | None:
    """On likely roofs if none is given, and unclipped if the simulator clips at each system's own inverters."""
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
