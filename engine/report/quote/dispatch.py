"""Year 1 laid out for drawing."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats, ratio
from engine.base.text import text
from engine.study.result import Result

WEEK_DAYS = 7


@dataclass(frozen=True)
class DispatchView:
    edges: Floats  # [steps + 1] seconds since 1970, with the site's clock read as UTC
    power: dict[str, tuple[str, Floats]]  # key: label and kW
    charge_percent: Floats | None  # [steps + 1] of the nameplate, at each edge
    on_peak: Floats  # [steps] 1 in the dearest period
    monthly_peaks: list[int]  # the step of each month's billed peak; of equal ones, that with the most load
    typical_week: slice  # Monday to Sunday, with the load and sun nearest the year's medians

    @classmethod
    def of(cls, result: Result) -> "DispatchView":
        calendar, flows, offer = result.site.calendar, result.flows, result.offer
        starts = calendar.times.astype("datetime64[s]").astype(float)
        power = {
            "load": (text("Load less existing solar") if result.site.has_solar else text("Load"), flows.load_kw),
            "solar": (text("Solar"), flows.pv_kw),
            "battery": (text("Battery"), flows.battery_kw),
            "grid": (text("Grid"), flows.grid_kw),
        }
        charge = None
        if result.project.battery and offer.battery_kwh:
            charge = np.append(result.evaluator.battery.everyday_floor, flows.stored_kwh / offer.battery_kwh) * 100
        else:
            del power["battery"]
        months = [np.flatnonzero(calendar.month == month) for month in range(12)]
        on_peak = calendar.on_peak(result.site.rates)
        billed = result.site.rates.demand_periods[:1, calendar.period].sum(axis=0) > 0
        weighed = np.where(billed | (not billed.any()), flows.grid_kw + 1e-6 * flows.load_kw, -np.inf)
        return cls(
            np.append(starts, starts[-1] + calendar.step_minutes * 60),
            power,
            charge,
            on_peak.astype(float),
            [int(at[weighed[at].argmax()]) for at in months],
            _typical_week(result),
        )


def _typical_week(result: Result) -> slice:
    calendar = result.site.calendar
    length = WEEK_DAYS * calendar.steps_per_day
    monday = (-calendar.days[0].item().weekday()) % WEEK_DAYS * calendar.steps_per_day
    weeks = (len(calendar.period) - monday) // length
    distance = np.zeros(weeks)
    for kw in (result.flows.load_kw, result.flows.pv_kw):
        totals = kw[monday : monday + weeks * length].reshape(weeks, length).sum(axis=1)
        distance += ratio(np.abs(totals - np.median(totals)), float(np.abs(totals).mean()))
    start = monday + int(distance.argmin()) * length
    return slice(start, start + length)
