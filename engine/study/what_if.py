"""What-ifs: change one thing, and search again at each value."""

from typing import Any

import numpy as np

from engine.base.progress import Progress
from engine.base.schema import Range, ends
from engine.base.text import InputError, text
from engine.dispatch.designs import Designs
from engine.project import Project
from engine.project.extras import MAX_POINTS, WhatIf
from engine.project.saved import Sweep, SweepPoint, Variable
from engine.project.variants import with_the_total_of
from engine.search.optimise import optimise
from engine.search.space import Space
from engine.study.offer import offer_of
from engine.study.operation import Operation
from engine.study.result import Result
from engine.system.pricing import at_its_margin, at_prices, fixed_at
from engine.valuation.life import study_year_flows

SPREAD = np.array([0.25, 0.5, 0.75, 1, 1.25, 1.5, 2])
MAP_SPREAD = np.array([0.25, 0.5, 1, 1.5, 2])


def usual_values(result: Result, what_if: WhatIf) -> WhatIf:
    """Fill in the values that were left out with a spread around the quote."""
    usual = Space.of(result.evaluator).usual
    battery = result.with_battery
    kwh, kw = (battery.battery_kwh, battery.battery_kw) if battery else usual[1:]
    pv = result.project.pv
    sizes = result.evaluator.catalogue.package_sizes[:MAX_POINTS] or _round(SPREAD * (result.offer.pv_kwp or usual[0]))
    least, most = pv.module.kwp if pv.module else 0.0, pv.limit_kwp if pv.has_plan and pv.limit_kwp else np.inf
    spreads: dict[Variable, Any] = {
        "pv_kwp": [min(max(kwp, least), most) for kwp in sizes],
        "battery_kwh": _round(np.append(0, SPREAD[1:]) * kwh),
        "battery_kw": _round(np.append(0, SPREAD[1:]) * kw),
        "export_rate": _round(np.linspace(0, 1, 6) * result.site.rates.top_rate.max()),
        "battery_price": [0.25, 0.5, 0.75, 1.0, 1.25],
        "tariff_escalation": [-0.01, 0.0, 0.01, 0.02, 0.03, 0.04],
        "ageing": [0.0, 1.0],
        "battery_map": _round(MAP_SPREAD * kwh),
    }
    kw_values = what_if.kw_values or _round(MAP_SPREAD * kw) if what_if.variable == "battery_map" else []
    return what_if.but(
        values=sorted(set(what_if.values or spreads[what_if.variable])), kw_values=sorted(set(kw_values))
    )


def _round(values: np.ndarray) -> list[float]:
    return [float(f"{value:.3g}") for value in values]


def sweep(result: Result, what_if: WhatIf, progress: Progress) -> Sweep:
    what_if = usual_values(result, what_if)
    second: list[float | None] = [*what_if.kw_values] or [None]
    grid = [(value, kw) for value in what_if.values for kw in second]
    variants = [_variant(result, what_if.variable, value, kw) for value, kw in grid]
    start: Designs = (result.with_battery or result.offer).design
    points = []
    for index, ((value, kw), variant) in enumerate(zip(grid, variants, strict=True)):
        progress.report(index / len(grid), text("What-if {done} of {count}", done=index + 1, count=len(grid)))
        evaluator = result.evaluator.under(variant, progress)
        design = optimise(evaluator, Space.of(evaluator), progress.silent(), start)
        offer = offer_of(evaluator, design)
        time = Operation.of(study_year_flows(evaluator, offer.life), result.site.calendar, offer.battery_kw)
        points.append(
            SweepPoint(
                value=value,
                kw_value=kw,
                pv_kwp=offer.pv_kwp,
                battery_kwh=offer.battery_kwh,
                battery_kw=offer.battery_kw,
                discounts=offer.discounts,
                price_per_kwh=offer.price_per_kwh,
                npv=offer.owner.npv,
                irr=offer.owner.irr,
                customer_npv=offer.customer.npv,
                meets_target=offer.meets_target,
                operating_fraction=1 - time.idle,
            )
        )
    return Sweep(variable=what_if.variable, points=points)


def _variant(result: Result, variable: Variable, value: float, kw: float | None) -> Project:
    """The quoted system keeps any agreed total, except where its price is what is varied."""
    project = at_its_margin(result.as_built)
    if variable != "battery_price":
        project = with_the_total_of(project, result.evaluator.project)
    if result.found.backup_reserve is not None:  # a search for the best return would drop the battery
        project = fixed_at(project, result.offer.system)
    if variable == "pv_kwp":
        return project.changed(pv={"kwp": value, "roof_limit_kwp": None}, parts={"package": None})
    if variable == "export_rate":
        return project.changed(metering={"scheme": "net_billing", "export_rate": value, "export_fraction": None})
    if variable == "tariff_escalation":
        return project.changed(finance={"tariff_escalation": value})
    battery = project.battery
    if battery is None:
        raise InputError(text("This what-if needs a battery. Tick 'Consider a battery' and run again."), "battery")
    if variable == "ageing":
        return project if value else project.changed(battery={"end_of_life_capacity": 1, "calendar_fade_per_year": 0})
    if variable == "battery_price":
        return at_prices(project, battery_share=value)
    if value == 0 or kw == 0:
        return project.changed(battery=None, pv={"kwp": result.offer.pv_kwp} if kw is not None else {})
    if battery.choices and variable != "battery_kwh":
        raise InputError(
            text("A product's power comes with its modules. Vary the capacity, or choose no product."), "battery.module"
        )
    if variable == "battery_kwh":
        return project.changed(battery={"kwh": value})
    if variable == "battery_kw":
        low, high = ends(battery.kwh)
        return project.changed(battery={"kw": value, "kwh": Range(min=low or min(1, high), max=high)})
    return project.changed(battery={"kwh": value, "kw": kw}, pv={"kwp": result.offer.pv_kwp})
