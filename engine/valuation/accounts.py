"""From meter readings to bills, a deal and a score."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.dispatch.designs import KW, KWH
from engine.dispatch.kernel import LOAD_AT_PEAK
from engine.dispatch.simulator import Simulator
from engine.finance.costs import Costs, cell_prices, costs_of
from engine.finance.deal import Deal, deal_of, vat_factor
from engine.finance.measures import annual_cost, npv
from engine.finance.savings import Savings
from engine.profiles.years import Years
from engine.project import Project
from engine.project.equipment import Battery
from engine.project.system import System
from engine.system.lines import sizes_of
from engine.tariffs.bill import Bills, Usage, bill
from engine.tariffs.metering import Metering
from engine.tariffs.rates import Rates


class Prices(NamedTuple):
    """Those of a year of the system's life, against today's."""

    tariff: Floats | float = 1.0
    export: Floats | float = 1.0
    long_run: Floats | float = 0.0  # how far Ft has gone from today's to its long-run figure


class Accounts:
    """The factors are by year of the system's life."""

    def __init__(self, project: Project) -> None:
        self.project = project
        finance, metering = project.finance, project.metering
        self.needs_load_at_peak = project.is_ppa and project.ppa.demand_measure == "output_at_peak"
        elapsed = np.arange(finance.years)
        self.price_factor = (1 + finance.tariff_escalation) ** elapsed
        self.pv_factor = (1 - project.pv.degradation_per_year) ** elapsed
        self.export_factor = np.where(elapsed < (metering.export_years or finance.years), 1.0, 0.0)
        if metering.flat_rate is None:
            self.export_factor *= self.price_factor

    def in_year(self, year: int) -> Prices:
        return Prices(self.price_factor[year - 1], self.export_factor[year - 1], float(year > 1))

    def in_every_year(self) -> Prices:
        """[years, 1, 1]."""
        later = np.arange(len(self.price_factor)) > 0
        return Prices(*(each[:, None, None] for each in (self.price_factor, self.export_factor, later * 1.0)))

    def _bill(self, rates: Rates, usage: Usage, prices: Prices, metering: Metering | None = None) -> Bills:
        today = rates.tariff.ft_rate
        ft_rate = today + (self.project.long_run_ft(rates.tariff) - today) * prices.long_run
        return bill(rates, usage, metering, price_factor=prices.tariff, export_factor=prices.export, ft_rate=ft_rate)

    def bills(self, simulator: Simulator, meter: Floats, prices: Prices) -> tuple[Bills, Bills | None]:
        """The bills; and, where a PPA measures demand so, those for the load at the moment of the grid's peak."""
        rates, usage = simulator.site.rates, simulator.usage
        after = self._bill(rates, usage(meter), prices, self.project.metering)
        if self.needs_load_at_peak:
            at_peak = usage(meter, LOAD_AT_PEAK)
            at_peak = replace(at_peak, peak_kw=np.maximum(at_peak.peak_kw, 0))  # existing panels may have a surplus
            return after, self._bill(rates, at_peak, prices)
        return after, None

    def bills_before(self, years: Years, year: int = 1) -> Bills:
        """[K, 12] with no system, in one year of its life. Existing panels export under the project's metering."""
        return self.bills_before_at(years, [self.project.export_limit_kw(year)], self.in_year(year))

    def life_before(self, years: Years) -> Bills:
        """[years, K, 12] likewise, in every year."""
        limits_kw = [self.project.export_limit_kw(year + 1) for year in range(len(self.price_factor))]
        prices = self.in_every_year()
        return self.bills_before_at(years, limits_kw, prices._replace(tariff=prices.tariff * np.ones(12)))

    def bills_before_at(self, years: Years, limits_kw: list[float], prices: Prices) -> Bills:
        """Several export limits lie along the prices' first axis."""
        rates = years.site.rates
        if not years.site.has_solar:
            return self._bill(rates, years.usage, prices)
        exports = np.array([years.export_kwh(limit_kw) for limit_kw in limits_kw])
        usage = replace(years.usage, export_kwh=exports if np.ndim(prices.export) else exports[0])
        return self._bill(rates, usage, prices, self.project.metering)

    def as_counted(self, bills: Bills) -> Floats:
        """What bills cost the customer."""
        return bills.total - bills.vat * self.project.finance.vat_registered

    def deal(self, systems: Sequence[System], replaced: Flags, savings: Savings) -> Deal:
        return deal_of(self.project, costs_of(self.project, systems, replaced), savings)

    def annual_cost(self, systems: Sequence[System], costs: Costs, first_bills: Floats, first_health: Floats) -> Floats:
        project, battery, sizes = self.project, self.project.battery or Battery(kwh=0, kw=0), sizes_of(systems)
        finance, vat = project.finance, vat_factor(project)
        lasting = costs.of_parts("solar", "beside_the_battery", "fixed") - costs.discount
        equipment = [
            (lasting * vat, finance.years),
            (sizes[:, KW] * battery.price_per_kw * costs.markup * vat, battery.inverter_life_years or finance.years),
        ]
        lost, per_kwh = sizes[:, KWH] * (1 - first_health), cell_prices(project, systems) * costs.markup * vat
        return annual_cost(first_bills, lost, per_kwh, equipment, finance.discount_rate)

    def score(self, deal: Deal, yearly_cost: Floats) -> Floats:
        """By the project's aim. Higher is better."""
        project = self.project
        if project.objective == "min_annual_cost":
            return -yearly_cost
        if project.objective == "max_npv":
            return npv(deal.owner.flows, project.finance.discount_rate)
        return saving_at_target(project, deal)


def saving_at_target(project: Project, deal: Deal) -> Floats:
    """The customer's discounted saving; or the shortfall, which is below any saving, where the target is missed."""
    margin = deal.margin(project)
    saving = npv(deal.customer.flows if project.is_ppa else deal.customer.income, project.finance.discount_rate)
    return np.where(margin >= 0, np.maximum(saving, 0), margin)
