"""From meter readings to bills, a deal and a score."""

from collections.abc import Sequence
from dataclasses import replace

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
from engine.tariffs.bill import Bills, bill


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

    def bills(
        self,
        simulator: Simulator,
        meter: Floats,
        price_factor: Floats | float = 1.0,
        export_factor: Floats | float = 1.0,
    ) -> tuple[Bills, Bills | None]:
        """The bills; and, where a PPA measures demand so, those for the load at the moment of the grid's peak."""
        project, rates, usage = self.project, simulator.site.rates, simulator.usage
        after = bill(rates, usage(meter), project.metering, price_factor=price_factor, export_factor=export_factor)
        if self.needs_load_at_peak:
            at_peak = usage(meter, LOAD_AT_PEAK)
            at_peak = replace(at_peak, peak_kw=np.maximum(at_peak.peak_kw, 0))  # existing panels may have a surplus
            return after, bill(rates, at_peak, price_factor=price_factor)
        return after, None

    def bills_before(self, years: Years, year: int = 1) -> Bills:
        """[K, 12] with no system, in one year of its life. Existing panels export under the project's metering."""
        limit_kw = self.project.export_limit_kw(year)
        return self.bills_before_at(years, [limit_kw], self.price_factor[year - 1], self.export_factor[year - 1])

    def life_before(self, years: Years) -> Bills:
        """[years, K, 12] likewise, in every year."""
        limits_kw = [self.project.export_limit_kw(year + 1) for year in range(len(self.price_factor))]
        prices = self.price_factor[:, None, None] * np.ones(12)
        return self.bills_before_at(years, limits_kw, prices, self.export_factor[:, None, None])

    def bills_before_at(
        self, years: Years, limits_kw: list[float], price_factor: Floats | float, export_factor: Floats | float
    ) -> Bills:
        """Several export limits lie along the factors' first axis."""
        rates = years.site.rates
        if not years.site.has_solar:
            return bill(rates, years.usage, price_factor=price_factor)
        exports = np.array([years.export_kwh(limit_kw) for limit_kw in limits_kw])
        usage = replace(years.usage, export_kwh=exports if np.ndim(export_factor) else exports[0])
        return bill(rates, usage, self.project.metering, price_factor=price_factor, export_factor=export_factor)

    def as_counted(self, bills: Bills) -> Floats:
        """What bills cost the customer."""
        return bills.total - bills.vat * self.project.finance.vat_registered

    def deal(self, systems: Sequence[System], replaced: Flags, savings: Savings) -> Deal:
        return deal_of(self.project, costs_of(self.project, systems, replaced), savings)

    def annual_cost(self, systems: Sequence[System], costs: Costs, first_bills: Floats, first_health: Floats) -> Floats:
        project, battery, sizes = self.project, self.project.battery or Battery(kwh=0, kw=0), sizes_of(systems)
        finance, vat = project.finance, vat_factor(project)
        lasting = costs.of_parts("solar", "beside_the_battery", "fixed") - project.pricing.discount * sizes.any(axis=1)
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
