"""Designs through their whole life: aged, simulated, billed and priced."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.base.progress import Progress
from engine.base.text import InputError
from engine.dispatch.ageing import Age
from engine.dispatch.designs import KWH, MISFIT, Designs
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.limits import LimitRule
from engine.dispatch.rules import rule_design
from engine.dispatch.simulator import Flows, Outcome, Simulator
from engine.finance.deal import Deal
from engine.finance.savings import Savings, savings_of
from engine.finance.switch import Switch
from engine.profiles.outlook import TESTING, TUNING, Outlook
from engine.profiles.site_year import SiteYear, site_year
from engine.profiles.years import Years
from engine.project import Project
from engine.project.saved import SavedDesign
from engine.project.system import System
from engine.system.catalogue import Catalogue
from engine.system.parts import belongs_to
from engine.tariffs.bill import Bills
from engine.tariffs.model import Tariff
from engine.valuation.accounts import Accounts

QUOTED_YEARS = 100
TUNING_YEARS = 48


@dataclass(frozen=True)
class Settings:
    """What it takes to play N designs in any year of their life."""

    designs: Designs
    limits: Floats  # [N, years, 12, P]
    ages: list[Age]  # at the start of each year

    def without_battery(self) -> "Settings":
        return replace(self, designs=self.designs.without_battery())


@dataclass(frozen=True)
class Life:
    """N designs through every year of their life, as the mean of the K years that each might be like.

    Arrays start [N, years].
    """

    designs: Designs
    before: Bills  # [years, 12]
    after: Bills
    at_peak: Bills | None
    limits: Floats
    ages: list[Age]  # at the start of each year
    cycles: Floats  # in each year
    cycles_used: Floats  # by each year's end, before any replacement
    health: Floats  # likewise
    replaced: Flags
    savings: Savings
    deal: Deal
    annual_cost: Floats  # [N]
    score: Floats  # [N], higher is better
    possible_savings: Savings  # [N, years, K]
    first_meters: Floats  # [N, K, READINGS, 12, P] in year 1
    lost_before_kwh: float  # of existing panels' surplus, in year 1 with no system

    @property
    def settings(self) -> Settings:
        return Settings(self.designs, self.limits, self.ages)


@dataclass(frozen=True)
class _Wear:
    """Lists by year of life."""

    outcomes: list[Outcome]
    starts: list[Age]
    ends: list[Age]
    replaced: list[Flags]


class Evaluator:
    def __init__(self, project: Project, site: SiteYear, progress: Progress, outlook: Outlook | None = None) -> None:
        self.project, self.site, self.progress = project, site, progress
        self.outlook = outlook or Outlook(project, site)
        self.simulator = Simulator(project, site)
        self.battery = self.simulator.battery
        self.accounts = Accounts(project)
        self.blank = rule_design("self_consumption", project, site)
        self.sketches = False
        self.ages = self.battery.wear_per_cycle > 0 or self.battery.calendar_fade_per_year > 0
        self._bill_on(self.simulator.years if project.has_hindsight else self.outlook.years(QUOTED_YEARS, TESTING))

    def _bill_on(self, years: Years) -> None:
        self.years = years
        self.possible_switch_savings = self.switch_savings().sum(axis=-1)  # [K] in year 1
        self.switch = Switch.of(self.project, self.possible_switch_savings.mean() * self.accounts.price_factor)

    @property
    def switch_worth(self) -> float:
        return self.switch.npv if self.switch else 0.0

    def bills_today(self, year: int = 1) -> Bills:
        """[K, 12] with no system, on the tariff that the customer has now."""
        years = self.years.under(self.outlook.today) if self.project.switch_tariff else self.years
        return self.accounts.bills_before(years, year)

    def bills_before(self, year: int = 1) -> Bills:
        """[K, 12] with no system, on the tariff of the quote."""
        return self.accounts.bills_before(self.years, year)

    def switch_savings(self, year: int = 1) -> Floats:
        """[K, 12] what a change of tariff saves by itself."""
        counted = self.accounts.as_counted
        return counted(self.bills_today(year)) - counted(self.bills_before(year))

    def bills_after(self, settings: Settings, year: int = 1) -> tuple[Bills, Bills | None]:
        """[N, K, 12] in one year of the designs' life."""
        accounts, simulator, at = self.accounts, self.simulator.on(self.years), year - 1
        outcome = simulator.run(
            settings.designs,
            settings.ages[at],
            pv_factor=accounts.pv_factor[at],
            export_limit=simulator.export_limit(year),
            limits=settings.limits[:, at],
            sketch=self.sketches,
        )
        return accounts.bills(simulator, outcome.meter, accounts.in_year(year))

    def solar_bills(self, systems: Sequence[System]) -> Floats:
        """[N] year 1's bill with each of some systems that have no battery."""
        self.progress.check()
        settings = Settings(self.blank.on(systems), np.full((1, 1, 1, 1), NO_LIMIT), [Age.new(len(systems))])
        after, _ = self.sketching().bills_after(settings)
        return after.total.mean(axis=1).sum(axis=-1)

    def under(self, project: Project, progress: Progress | None = None) -> "Evaluator":
        """For a variant with the same site, tariff, basis and seed."""
        other = Evaluator(self._with_the_same_total(project), self.site, progress or self.progress, self.outlook)
        if "limit_rule" in vars(self):
            other.limit_rule = self.limit_rule
        return other

    def under_tariff(self, tariff: Tariff | None) -> "Evaluator":
        """With the same years. None is the tariff that the customer has now."""
        return self.laid_out_for(self.project.but(switch_tariff=tariff))

    def laid_out_for(self, project: Project) -> "Evaluator":
        """With the same years, for a variant whose tariff or controller needs another calendar."""
        site = site_year(project, kwp=self.site.sun_is_for_kwp)
        return Evaluator(self._with_the_same_total(project), site, self.progress, self.outlook.under(site))

    def _with_the_same_total(self, variant: Project) -> Project:
        """An agreed total stays with the system that it was found to be for."""
        pricing = variant.pricing
        is_unsaid = pricing.total_with_vat == self.project.pricing.total_with_vat and not pricing.total_is_for
        return variant.with_the_total_of(self.project) if pricing.total_with_vat and is_unsaid else variant

    def sketching(self) -> "Evaluator":
        """Faster, and good to about a millionth, for figures that are only compared. The study year is always exact."""
        other = copy.copy(self)
        other.sketches = not self.project.has_hindsight and not self.accounts.needs_load_at_peak
        return other

    def on(self, years: Years) -> "Evaluator":
        """The same settings, priced on other years."""
        other = copy.copy(self)
        other._bill_on(years)
        return other

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.project, self.site.on_roof.best_first.tolist() if self.site.on_roof else None)

    @cached_property
    def limit_rule(self) -> LimitRule:
        return LimitRule(self.simulator.on(self.outlook.years(TUNING_YEARS, TUNING)), self.blank)

    @property
    def sets_limits_ahead(self) -> bool:
        has_charges = bool(self.site.rates.demand_names)
        return has_charges and not self.project.solves_limits and self.simulator.given_limits is None

    def limits_for(self, designs: Designs, age: Age, pv_factor: float = 1.0) -> Floats | None:
        """The import limits for a year, as far as they are known before it begins."""
        if self.project.solves_limits or self.simulator.given_limits is not None:
            return self.simulator.given_limits
        if not self.sets_limits_ahead or not designs.sizes[:, KWH].any():
            return np.array(NO_LIMIT)
        return self.limit_rule.by_period(self.limit_rule.kw(designs, age.health(self.battery), pv_factor))

    def saved(self, design: Designs) -> SavedDesign:
        """Limits that were set ahead are kept in kW, so that they stay as printed."""
        if not self.sets_limits_ahead or not design.system.kwh:
            return design.saved()
        kw = self.limit_rule.kw(design)[0]
        return design.saved().but(
            limits_kw=[[each if each < NO_LIMIT else None for each in row] for row in kw.tolist()]
        )

    def restored(self, saved: SavedDesign) -> Designs:
        design = self.blank.like(saved)
        if not belongs_to(self.project, design.system):
            raise InputError(MISFIT, "result")
        if not saved.limits_kw or not self.sets_limits_ahead:
            return design
        if [len(row) for row in saved.limits_kw] != [len(row) for row in saved.limit_slack]:
            raise InputError(MISFIT, "result")
        kw = np.array([[NO_LIMIT if each is None else each for each in row] for row in saved.limits_kw])
        as_saved = self.limit_rule.kw(design) == kw
        return replace(design, slack=np.where(as_saved, design.slack, self.limit_rule.slack_for(design.sizes, kw)))

    def life(self, designs: Designs, limits: Floats | None = None) -> Life:
        """`limits` are [N, years, 12, P], where they are not to be set as the basis has it."""
        accounts, simulator = self.accounts, self.simulator.on(self.years)
        wear = self._wear(designs, limits)
        limits = np.stack([outcome.limits for outcome in wear.outcomes], axis=1)
        if self.project.has_hindsight and self.years is self.simulator.years:
            meter = np.stack([outcome.meter for outcome in wear.outcomes], axis=1)
        else:
            meter = self._replayed(simulator, designs, wear.starts, limits)

        before = accounts.life_before(self.years)
        self.progress.check()
        after, at_peak = accounts.bills(simulator, meter, accounts.in_every_year())
        self.progress.check()
        possible_savings = savings_of(before, after, at_peak)
        savings, after = possible_savings.mapped(lambda values: values.mean(axis=2)), after.mean()
        health = np.stack([end.health(self.battery) for end in wear.ends], axis=1)
        replaced = np.stack(wear.replaced, axis=1)
        deal = accounts.deal(designs.systems, replaced, savings)
        first_bills = accounts.as_counted(after)[:, 0].sum(axis=-1)
        cost = accounts.annual_cost(designs.systems, deal.costs, first_bills, health[:, 0])
        return Life(
            designs=designs,
            before=before.mean(),
            after=after,
            at_peak=at_peak and at_peak.mean(),
            limits=limits,
            ages=wear.starts,
            cycles=np.stack([outcome.cycles for outcome in wear.outcomes], axis=1),
            cycles_used=np.stack([end.cycles for end in wear.ends], axis=1),
            health=health,
            replaced=replaced,
            savings=savings,
            deal=deal,
            annual_cost=cost,
            score=accounts.score(deal, cost),
            possible_savings=possible_savings,
            first_meters=meter[:, 0],
            lost_before_kwh=self.years.lost_kwh(self.project.export_limit_kw()),
        )

    def flows(self, life: Life) -> Flows:
        """The study year, step by step, under a design's first settings."""
        return self.simulator.flows(life.designs, life.limits[:, 0])

    def _wear(self, designs: Designs, limits: Floats | None) -> _Wear:
        """The study year over and over, which gives the battery's age, and so the limits, in each year of its life."""
        years, has_battery = self.project.finance.years, designs.sizes[:, KWH] > 0
        age, wear = Age.new(len(designs)), _Wear([], [], [], [])
        seen: dict[tuple[float, float], Outcome] = {}
        for year in range(1, years + 1):
            self.progress.check()
            key = pv_factor, export_limit = self.accounts.pv_factor[year - 1], self.simulator.export_limit(year)
            if not has_battery.any() and not self.project.has_hindsight:
                key = (1.0, 0.0)  # only the age and the limits are kept, and panels have neither
            if (self.ages and has_battery.any()) or key not in seen:
                given = self.limits_for(designs, age, pv_factor) if limits is None else limits[:, year - 1]
                seen[key] = self.simulator.run(
                    designs, age, pv_factor=pv_factor, export_limit=export_limit, limits=given, sketch=self.sketches
                )
            end = age.after_year(seen[key].cycles)
            replaced = end.worn_out(self.battery) & (year < years) & has_battery
            wear.outcomes.append(seen[key])
            wear.starts.append(age)
            wear.ends.append(end)
            wear.replaced.append(replaced)
            age = end.renewed(replaced)
        return wear

    def _replayed(self, simulator: Simulator, designs: Designs, ages: list[Age], limits: Floats) -> Floats:
        """[N, years, K, ...] meters. Each year of a design's life takes a lane."""
        export_limits = np.array([simulator.export_limit(year + 1) for year in range(len(ages))])
        meters = []
        for row in range(len(designs)):
            outcome = simulator.run(
                designs[row].repeat(len(ages)),
                Age(np.array([age.cycles[row] for age in ages]), np.array([age.years[row] for age in ages])),
                pv_factor=self.accounts.pv_factor,
                export_limit=export_limits,
                limits=limits[row],
                sketch=self.sketches,
                progress=self.progress,
            )
            meters.append(outcome.meter)
        return np.array(meters)
