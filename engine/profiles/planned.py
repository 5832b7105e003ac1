"""Loads that a site does not have yet."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import joined, number, text
from engine.profiles.calendar import Calendar, restep
from engine.project.site_changes import PlannedLoads
from engine.tariffs.model import half_hour, within


def planned_kw(planned: PlannedLoads, use_kw: Floats, calendar: Calendar) -> Floats:
    """[..., steps] what they add to a site that uses so much today."""
    car = np.tile(restep(_car_day(planned), 30, calendar.step_minutes), len(calendar.days))
    return planned.use_change_fraction * use_kw + car


def _car_day(planned: PlannedLoads) -> Floats:
    """[48] kW in each half hour."""
    charging = within(half_hour(planned.car_charges_from), half_hour(planned.car_charges_to))
    hours = charging.sum() / 2
    return charging * (planned.car_km_per_day * planned.car_kwh_per_km / hours)


def planned_words(planned: PlannedLoads | None) -> list[str]:
    if planned is None:
        return []
    changes = []
    if planned.use_change_fraction > 0:
        changes.append(text("{percent}% more use", percent=number(100 * planned.use_change_fraction)))
    if planned.use_change_fraction < 0:
        changes.append(text("{percent}% less use", percent=number(-100 * planned.use_change_fraction)))
    if planned.car_km_per_day:
        changes.append(
            text(
                "an electric car ({km} km a day, charged at {kw:,.1f} kW from {start} to {end})",
                km=number(planned.car_km_per_day),
                kw=float(_car_day(planned).max()),
                start=planned.car_charges_from,
                end=planned.car_charges_to,
            )
        )
    if not changes:
        return []
    return [
        text(
            "Planned loads are included: {changes}. The saving is against the bill with these and no new system, not "
            "against today's bill.",
            changes=joined(changes, ", "),
        )
    ]
