"""Year 1 laid out for drawing."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats, ratio
from engine.base.text import text
from engine.report.shapes.chart import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY
from engine.study.result import Result

WEEK_DAYS = 7
DAY_SECONDS = 86400
LONGEST_IN_DETAIL = 32 * DAY_SECONDS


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


@dataclass(frozen=True)
class Layer:
    label: str
    colour: str
    kw: Floats


def stacks(result: Result) -> dict[str, list[Layer]]:
    """By title, from the bottom up. The sun serves the load first, then the battery. Layers with nothing are left out."""
    flows = result.flows
    load, sun = np.maximum(flows.load_kw, 0), flows.pv_kw + np.maximum(-flows.load_kw, 0)
    charging, discharging = np.maximum(-flows.battery_kw, 0), np.maximum(flows.battery_kw, 0)
    taken = np.maximum(sun - flows.curtailed_kw, 0)
    used = np.minimum(taken, load)
    stored = np.minimum(taken - used, charging)
    from_battery = np.minimum(discharging, load - used)
    sources = [
        Layer(text("Grid"), BLUE, load - used - from_battery),
        Layer(text("Grid, into the battery"), SKY, charging - stored),
        Layer(text("Battery"), GREEN, from_battery),
        Layer(text("Solar"), ORANGE, used),
    ]
    uses = [
        Layer(text("Used at once"), ORANGE, used),
        Layer(text("Stored"), GREEN, stored),
        Layer(text("Sold"), PURPLE, taken - used - stored),
        Layer(text("Unused"), GREY, sun - taken),
    ]
    titled = {text("Where the power comes from (kW)"): sources, text("Where the sun goes (kW)"): uses}
    filled = {title: [each for each in layers if each.kw.max() > 1e-6] for title, layers in titled.items()}
    return {title: layers for title, layers in filled.items() if layers}


def piled(edges: Floats, layers: list[Floats], start: float, end: float) -> tuple[Floats, Floats]:
    """The edges of the steps between two times, and [layers, steps] the top of each layer.

    Over more than a month, each step is a day's mean.
    """
    per_day = round(DAY_SECONDS / (edges[1] - edges[0]))
    group = per_day if end - start > LONGEST_IN_DETAIL else 1
    first = max(int(np.searchsorted(edges, start)) - 1, 0) // per_day * per_day
    last = min(-(-int(np.searchsorted(edges, end)) // per_day) * per_day + per_day, len(edges) - 1)
    means = np.array([kw[first:last].reshape(-1, group).mean(axis=1) for kw in layers])
    return edges[first : last + 1 : group], means.cumsum(axis=0)


def day_by_hour(result: Result) -> dict[str, Floats]:
    """By title, [days, steps of a day] for a heat map."""
    flows, kwh = result.flows, result.offer.battery_kwh
    series = {
        text("Bought from the grid (kW)"): np.maximum(flows.grid_kw, 0),
        text("Load (kW)"): flows.load_kw,
        text("Solar (kW)"): flows.pv_kw,
        text("Unused solar (kW)"): flows.curtailed_kw,
        text("Charge (%)"): flows.stored_kwh * (100 / kwh if kwh else 0),
    }
    days = len(result.site.calendar.days)
    return {title: values.reshape(days, -1) for title, values in series.items() if values.any()}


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
