"""From designs to money: simulate, bill, build the cash flow and score it."""

import copy
from dataclasses import dataclass

import numpy as np

from engine.arrays import Flags, Floats
from engine.dispatch.ageing import Age
from engine.dispatch.designs import KW, KWH, PV, Designs
from engine.dispatch.kernel import LOAD_AT_PEAK
from engine.dispatch.simulator import EXACT, Outcome, Simulator
from engine.finance.costs import costs_of
from engine.finance.deal import Deal, deal_of, vat_factor
from engine.finance.measures import annual_cost, discount_factors, npv
from engine.finance.savings import Savings, savings_of
from engine.profiles.resampling import TUNING, resampled_years
from engine.profiles.site_year import SiteYear, site_year
from engine.progress import Progress
from engine.project import Project
from engine.search.other_years import OtherYears
from engine.tariffs.bill import Bills, bill

QUICK_PASSES = 6  # places an import limit within 2% of the battery's kW
FINE_PASSES = 9
CAUTIOUS_YEARS = {False: 8, True: 24}  # while evolving, and while polishing


@dataclass(frozen=True)
class Life:
    """N designs through every year. Arrays start [N, years]."""

    designs: Designs
    before: Bills  # [years, 12]
    after: Bills
    at_peak: Bills | None
    limits: Floats
    cycles: Floats  # in each year
    cycles_used: Floats  # by each year's end, before any replacement
    health: Floats  # likewise
    replaced: Flags
    savings: Savings
    deal: Deal
    annual_cost: Floats  # [N]
    score: Floats  # [N], higher is better


class Evaluator:
    def __init__(self, project: Project, site: SiteYear, progress: Progress) -> None:
        self.project, self.site, self.progress = project, site, progress
        self.simulator = Simulator(project, site)
        self.battery = self.simulator.battery
        finance, metering = project.finance, project.metering
        elapsed = np.arange(finance.years)
        self.price_factor = (1 + finance.tariff_escalation) ** elapsed
        self.pv_factor = (1 - project.pv.degradation_per_year) ** elapsed
        self.export_factor = np.where(elapsed < (metering.export_years or finance.years), 1.0, 0.0)
        if metering.flat_rate is None:
            self.export_factor *= self.price_factor
        self.baseline = bill(site.rates, site.usage())
        today = site_year(project, project.tariff) if project.switch_tariff else site
        self.today = bill(today.rates, today.usage()) if project.switch_tariff else self.baseline
        reclaimed = (self.today.vat - self.baseline.vat) * finance.vat_registered
        self.switch_saving = (self.today.total - self.baseline.total - reclaimed).sum() * self.price_factor
        self._before = bill(site.rates, site.usage(), price_factor=self.price_factor[:, None] * np.ones(12))
        self._ages = self.battery.wear_per_cycle > 0 or self.battery.calendar_fade_per_year > 0

        rate = finance.target_irr if project.objective == "max_saving_at_target_irr" else finance.discount_rate
        counted = elapsed < (1 if project.objective == "min_annual_cost" else project.owner_years)
        weights = discount_factors(rate, finance.years)[1:] * self.price_factor * counted
        self._weights = weights / weights.sum()
        self._mean_pv_factor = float(self.pv_factor @ self._weights)
        self._other_years: dict[tuple[int, int], OtherYears] = {}

    def on_threads(self, threads: int) -> "Evaluator":
        other = copy.copy(self)
        other.simulator, other._other_years = copy.copy(self.simulator), {}
        other.simulator.threads = threads
        return other

    def life(self, designs: Designs, limits: Floats | None = None) -> Life:
        """Every year simulated in turn. The import limits are solved afresh each year unless [N, years, ...] are given."""
        project, years = self.project, self.project.finance.years
        age, outcomes, ends, replaced = Age.new(len(designs)), list[Outcome](), [], []
        ageing = self._ages and bool(designs.sizes[:, KWH].any())
        seen: dict[tuple[float, float], Outcome] = {}
        for year in range(1, years + 1):
            self.progress.check()
            key = (self.pv_factor[year - 1], self.simulator.export_limit(year))
            if ageing or key not in seen:
                given = None if limits is None else limits[:, year - 1]
                seen[key] = self.simulator.run(designs, age, pv_factor=key[0], year=year, limits=given)
            outcomes.append(seen[key])
            ends.append(age.after_year(seen[key].cycles))
            replaced.append(ends[-1].worn_out(self.battery) & (year < years) & (designs.sizes[:, KWH] > 0))
            age = ends[-1].renewed(replaced[-1])

        meter = np.stack([outcome.meter for outcome in outcomes], axis=1)
        after, at_peak = self.bills(meter, self.price_factor[:, None], self.export_factor[:, None])
        savings = savings_of(self._before, after, at_peak)
        health = np.stack([end.health(self.battery) for end in ends], axis=1)
        renewals = np.stack(replaced, axis=1)
        deal = deal_of(project, costs_of(project, designs.sizes, renewals), savings, self.switch_saving)
        cost = self._annual_cost(designs, after, health[:, 0])
        return Life(
            designs,
            self._before,
            after,
            at_peak,
            np.stack([outcome.limits for outcome in outcomes], axis=1),
            np.stack([outcome.cycles for outcome in outcomes], axis=1),
            np.stack([end.cycles for end in ends], axis=1),
            health,
            renewals,
            savings,
            deal,
            cost,
            self._score(deal, cost),
        )

    def exact(self, designs: Designs) -> Floats:
        """Scores over the whole life. A cautious design must do as well in other years too."""
        score = self.life(designs).score
        return np.minimum(score, self.quick(designs, EXACT, thorough=True)) if self.project.search.cautious else score

    def quick(self, designs: Designs, passes: int = QUICK_PASSES, thorough: bool = False) -> Floats:
        """Scores from one year that stands for the life: PV and battery are at their discounted mean age.

        Savings are nearly linear in both, so the NPV is right to first order.
        """
        project = self.project
        before, after, at_peak, cycles = self._mean_year(designs, passes, thorough)
        replaced = np.zeros((len(designs), project.finance.years), dtype=bool)
        if self.battery.replace_after_years or self.battery.replace_at_health:
            _, replaced = self._project_age(cycles)
        trend = self.pv_factor / self._mean_pv_factor
        savings = savings_of(before, after, at_peak).spread(self.price_factor * trend, trend)
        deal = deal_of(project, costs_of(project, designs.sizes, replaced), savings, self.switch_saving)
        health = Age.new(len(designs)).after_year(cycles).health(self.battery)
        return self._score(deal, self._annual_cost(designs, after, health, slice(None)))

    def monthly_cost(self, designs: Designs) -> Floats:
        """[N, 12] bills in the year that stands for the life, with each credit counted in the month that earns it."""
        _, after, _, _ = self._mean_year(designs, FINE_PASSES, thorough=True)
        credits = after.credits
        return (after.total + credits.used + credits.paid - credits.earned).mean(axis=1)

    def other_years(self, count: int, stream: int) -> OtherYears:
        if (count, stream) not in self._other_years:
            sites = resampled_years(self.site, count, self.project.search.seed, stream)
            self._other_years[count, stream] = OtherYears(self.simulator, sites, self.progress)
        return self._other_years[count, stream]

    def _mean_year(self, designs: Designs, passes: int, thorough: bool) -> tuple[Bills, Bills, Bills | None, Floats]:
        """Bills before and after, and the cycles of a new battery. A cautious search bills several other years."""
        self.progress.check()
        pv_factor, age = self._mean_pv_factor, Age.new(len(designs))
        if self._ages and designs.sizes[:, KWH].any():
            age, _ = self._project_age(self.simulator.run(designs, age, pv_factor=pv_factor, passes=0).cycles)
        outcome = self.simulator.run(designs, age, pv_factor=pv_factor, passes=passes)
        cycles = outcome.cycles / np.maximum(age.health(self.battery), 0.05)
        export_factor = float(self.export_factor / self.price_factor @ self._weights)
        if not self.project.search.cautious:
            return self.baseline, *self.bills(outcome.meter[:, None], 1.0, export_factor), cycles
        years = self.other_years(CAUTIOUS_YEARS[thorough], TUNING)
        meters = years.meters(designs, age, outcome.limits, pv_factor)
        return years.bills_before(years_last=True), *self.bills(meters, 1.0, export_factor, years.peak_kvar), cycles

    def _project_age(self, cycles_when_new: Floats) -> tuple[Age, Flags]:
        """The discounted mean age, and the years of replacement, if cycling falls in step with health."""
        battery, years = self.battery, self.project.finance.years
        elapsed = np.arange(years + 1.0)
        decay = np.maximum(battery.wear_per_cycle * cycles_when_new, 1e-12)[:, None]
        fresh_years = np.maximum(elapsed - battery.calendar_fade_per_year * elapsed**2 / 2, 0)
        curve = Age(cycles_when_new[:, None] * -np.expm1(-decay * fresh_years) / decay, elapsed)
        worn = curve.worn_out(battery)
        lasts = np.where(worn.any(axis=1), worn.argmax(axis=1), years)[:, None]
        age = np.arange(years) % lasts
        mean = Age(
            (np.take_along_axis(curve.cycles, age, axis=1) * self._weights).sum(axis=1),
            (age * self._weights).sum(axis=1),
        )
        return mean, (age == lasts - 1) & (elapsed[1:] < years)

    def bills(
        self, meter: Floats, price_factor: Floats | float, export_factor: Floats | float, kvar: Floats | None = None
    ) -> tuple[Bills, Bills | None]:
        project, rates, usage = self.project, self.site.rates, self.simulator.usage
        after = bill(
            rates, usage(meter, kvar=kvar), project.metering, price_factor=price_factor, export_factor=export_factor
        )
        if project.is_ppa and project.ppa.demand_measure == "output_at_peak":
            return after, bill(rates, usage(meter, LOAD_AT_PEAK, kvar), price_factor=price_factor)
        return after, None

    def _annual_cost(self, designs: Designs, after: Bills, first_health: Floats, years: slice = slice(1)) -> Floats:
        project, battery, sizes = self.project, self.battery, designs.sizes
        finance, vat = project.finance, vat_factor(project)
        bills = (after.total - after.vat * finance.vat_registered)[:, years].mean(axis=1).sum(axis=-1)
        lasting = sizes[:, PV] * project.pv.price_per_kwp + finance.fixed_cost * sizes.any(axis=1)
        equipment = [
            (lasting * vat, finance.years),
            (sizes[:, KW] * battery.price_per_kw * vat, battery.inverter_life_years or finance.years),
        ]
        lost = sizes[:, KWH] * (1 - first_health)
        return annual_cost(bills, lost, battery.price_per_kwh * vat, equipment, finance.discount_rate)

    def _score(self, deal: Deal, cost: Floats) -> Floats:
        project, rate = self.project, self.project.finance.discount_rate
        if project.objective == "min_annual_cost":
            return -cost
        if project.objective == "max_npv":
            return npv(deal.owner.flows, rate)
        return saving_at_target(project, deal)


def saving_at_target(project: Project, deal: Deal) -> Floats:
    """The customer's discounted saving; or the shortfall, which is below any saving, where the target is missed."""
    margin = deal.margin(project)
    saving = npv(deal.customer.flows if project.is_ppa else deal.customer.income, project.finance.discount_rate)
    return np.where(margin >= 0, np.maximum(saving, 0), margin)
