"""Which tariff suits a customer, before and after solar."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.profiles.site_year import SiteYear, site_year
from engine.project import Project
from engine.tariffs.bill import bill
from engine.tariffs.library import alternatives
from engine.tariffs.model import Tariff

CHART_POINTS = 31


@dataclass(frozen=True)
class TariffChoice:
    tariff: Tariff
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


def tariff_advice(project: Project, kwp: float) -> TariffAdvice | None:
    switch = project.switch_tariff
    others = [each for each in alternatives(project.tariff) if not switch or each.library_id != switch.library_id]
    tariffs = [project.tariff, *([switch] if switch else []), *others]
    if len(tariffs) < 2:
        return None
    sites = [site_year(project, tariff) for tariff in tariffs]
    choices = [
        TariffChoice(site.rates.tariff, *yearly_bills(project, site, np.array([0, kwp])).tolist()) for site in sites
    ]
    normal, tou = (
        [site for site in sites if not site.rates.demand_names and (len(site.rates.tariff.names) > 1) == timed]
        for timed in (False, True)
    )
    has_pair = normal and tou and sites[0].pv_kw_per_kwp.any()
    return TariffAdvice(choices, _crossover(project, normal[0], tou[0], kwp) if has_pair else None)


def yearly_bills(project: Project, site: SiteYear, sizes: Floats) -> Floats:
    periods, plain = len(site.rates.tariff.names), site.usage()
    totals = []
    for kwp in sizes:
        net = site.load_kw - site.pv_kw_per_kwp * kwp
        imports, peaks = site.calendar.by_month_and_period(np.maximum(net, 0), periods)
        exports, _ = site.calendar.by_month_and_period(np.clip(-net, 0, project.metering.limit_kw()), periods)
        usage = replace(plain, import_kwh=imports, export_kwh=exports, peak_kw=peaks)
        totals.append(bill(site.rates, usage, project.metering).total.sum())
    return np.array(totals)


def _crossover(project: Project, normal: SiteYear, tou: SiteYear, quoted_kwp: float) -> Crossover:
    def lead(sizes: Floats) -> Floats:
        return yearly_bills(project, normal, sizes) - yearly_bills(project, tou, sizes)

    kwp = np.linspace(
        0, max(1.25 * quoted_kwp, 1.25 * normal.load_kw.mean() / normal.pv_kw_per_kwp.mean()), CHART_POINTS
    )
    bills = yearly_bills(project, normal, kwp), yearly_bills(project, tou, kwp)
    leads = bills[0] - bills[1]
    if leads.max() <= 0:
        return Crossover(kwp, *bills, None, None)
    wins_from = _refine(lead, kwp, leads, lambda values: int((values > 0).argmax()))
    best = _refine(lead, kwp, leads, lambda values: int((values >= values.max() - 1e-6).argmax()))
    return Crossover(kwp, *bills, wins_from, best if best < kwp[-2] else None)


def _refine(lead: Callable[[Floats], Floats], kwp: Floats, leads: Floats, choose: Callable[[Floats], int]) -> float:
    for _ in range(6):
        at = choose(leads)
        kwp = np.linspace(kwp[max(at - 1, 0)], kwp[min(at + 1, len(kwp) - 1)], 9)
        leads = lead(kwp)
    return float(kwp[choose(leads)])
