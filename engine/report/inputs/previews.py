"""A load or a year of sun at a glance, before any search."""

from dataclasses import dataclass

import numpy as np

from engine.base.schema import Model
from engine.base.text import month_name, number, text
from engine.profiles.calendar import KIND_LABELS, day_kinds, month_numbers, weekdays, year_of_days
from engine.profiles.profile import Profile
from engine.project.equipment import Pv
from engine.project.site import Solar
from engine.report.shapes.chart import BLUE, GREEN, ORANGE, Chart, Trace


class SunInputs(Model):
    """All that the sun's preview needs, so that it can be shown before the rest is filled in."""

    solar: Solar | None
    pv: Pv


@dataclass(frozen=True)
class Preview:
    totals: str
    monthly: Chart
    daily: Chart
    notes: list[str]


def preview(profile: Profile, is_sun: bool = False) -> Preview:
    days = year_of_days(profile.start)
    by_day, month = profile.kw.reshape(len(days), -1), month_numbers(days)
    surplus = float(np.maximum(-profile.kw, 0).sum()) * profile.step_minutes / 60
    order = list(dict.fromkeys(month.tolist()))
    kwh = [float(np.maximum(by_day[month == each], 0).mean(axis=1).sum() * 24) for each in order]
    hours = (np.arange(by_day.shape[1]) * profile.step_minutes / 60).tolist()
    kinds = day_kinds(weekdays(days))
    traces = [
        Trace(KIND_LABELS[kind], by_day[kinds == kind].mean(axis=0), colour)
        for kind, colour in enumerate((BLUE, ORANGE, GREEN))
    ]
    if is_sun:
        totals, title = text("{kwh:,.0f} kWh a year for each kWp", kwh=sum(kwh)), text("Monthly yield (kWh per kWp)")
        traces = [Trace("", by_day.mean(axis=0), ORANGE)]
    elif surplus:
        totals = text(
            "{kwh:,.0f} kWh a year bought, peaking at {kw} kW, and {surplus:,.0f} kWh of surplus solar",
            kwh=sum(kwh),
            kw=number(profile.kw.max()),
            surplus=surplus,
        )
        title = text("Bought from the grid (kWh)")
    else:
        totals, title = (
            text("{kwh:,.0f} kWh a year, peaking at {kw} kW", kwh=sum(kwh), kw=number(profile.kw.max())),
            text("Monthly use (kWh)"),
        )
    return Preview(
        totals,
        Chart(title, "bars", "", [month_name(each) for each in order], [Trace("", kwh, ORANGE if is_sun else BLUE)]),
        Chart(text("Average day (kW)"), "lines", text("Hour"), hours, traces, from_zero=True),
        profile.notes,
    )
