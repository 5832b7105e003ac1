"""Which tariff suits a customer, before and after solar."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.finance.switch import Switch
from engine.project import Project
from engine.project.system import System
from engine.system.catalogue import study_system
from engine.tariffs.library import alternatives
from engine.tariffs.model import Tariff
from engine.valuation.evaluator import Evaluator, on_another_calendar

CHART_POINTS = 31


@dataclass(frozen=True)
class TariffChoice:
    tariff: Tariff
    switch: Switch | None  # to it from today's
    before: float  # year 1's bill
    with_solar: float  # with the quoted panels and no battery, whose schedule would differ by tariff


@dataclass(frozen=True)
class Crossover:
    """A normal tariff against TOU, over PV size."""

    kwp: Floats
    normal: Floats
    tou: Floats
    wins_from_kwp: float | None  # the smallest size at which TOU is cheaper
    best_kwp: float | None  # the smallest size at which its lead is largest


@dataclass(frozen=True)
class TariffAdvice:
    choices: list[TariffChoice]  # today's first
    crossover: Crossover | None


def open_tariffs(project: Project) -> list[Tariff | None]:
    """None is today's, which comes first."""
    switch = project.switch_tariff
    others = [each for each in alternatives(project.tariff) if not switch or each.library_id != switch.library_id]
    return [None, *([switch] if switch else []), *others]


def tariff_advice(evaluator: Evaluator, solar: System) -> TariffAdvice | None:
    project = evaluator.project
    tariffs = [each or project.tariff for each in open_tariffs(project)]
    if len(tariffs) < 2:
        return None
    evaluators = [
        on_another_calendar(evaluator, evaluator.project.but(switch_tariff=tariff)) for tariff in (None, *tariffs[1:])
    ]
    choices = [
        TariffChoice(tariff, each.switch, *each.solar_bills([System(), solar]).tolist())
        for tariff, each in zip(tariffs, evaluators, strict=True)
    ]
    energy_only = [each for each in evaluators if not each.site.rates.demand_names]
    normal = [each for each in energy_only if len(each.site.rates.tariff.names) == 1]
    tou = [each for each in energy_only if len(each.site.rates.tariff.names) > 1]
    has_pair = normal and tou and evaluator.site.pv_kw_per_kwp.any()
    return TariffAdvice(choices, _crossover(normal[0], tou[0], solar.kwp) if has_pair else None)


def _crossover(normal: Evaluator, tou: Evaluator, quoted_kwp: float) -> Crossover:
    def both_bills(sizes: Floats) -> tuple[Floats, Floats]:
        systems = [study_system(normal.project, each) for each in sizes.tolist()]
        return normal.solar_bills(systems), tou.solar_bills(systems)

    def lead(sizes: Floats) -> Floats:
        return np.subtract(*both_bills(sizes))

    whole_use_kwp = normal.site.bought_kw.mean() / normal.site.pv_kw_per_kwp.mean()
    kwp = np.linspace(0, max(1.25 * quoted_kwp, 1.25 * whole_use_kwp), CHART_POINTS)
    bills = both_bills(kwp)
    leads = bills[0] - bills[1]
    if leads.max() <= 0:
        return Crossover(kwp, *bills, None, None)
    wins_from = 0.0 if leads[0] > 0 else _refine(lead, kwp, leads, lambda values: int((values > 0).argmax()))
    best = _refine(lead, kwp, leads, lambda values: int((values >= values.max() - 1e-6).argmax()))
    return Crossover(kwp, *bills, wins_from, best if best < kwp[-2] else None)


def _refine(lead: Callable[[Floats], Floats], kwp: Floats, leads: Floats, choose: Callable[[Floats], int]) -> float:
    for _ in range(6):
        at = choose(leads)
        kwp = np.linspace(kwp[max(at - 1, 0)], kwp[min(at + 1, len(kwp) - 1)], 9)
        leads = lead(kwp)
    return float(kwp[choose(leads)])
