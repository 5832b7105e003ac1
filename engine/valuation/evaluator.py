"""What designs are priced under: a project, laid out on its site, and some years. `life` takes them from here to money."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.base.arrays import Floats
from engine.base.progress import Progress
from engine.dispatch.ageing import Age
from engine.dispatch.designs import Designs
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.rules import rule_design
from engine.dispatch.simulator import Simulator
from engine.finance.switch import Switch
from engine.profiles.outlook import TESTING, Outlook
from engine.profiles.site_year import SiteYear, site_year
from engine.profiles.years import Years
from engine.project import Project
from engine.project.equipment import Battery
from engine.project.system import System
from engine.project.variants import with_the_total_of
from engine.system.catalogue import Catalogue
from engine.tariffs.bill import Bills
from engine.valuation.accounts import Accounts
from engine.valuation.import_limits import ImportLimits


@dataclass(frozen=True)
class Settings:
    """What it takes to play N designs in any year of their life."""

    designs: Designs
    limits: Floats  # [N, years, 12, P]
    ages: list[Age]  # at the start of each year

    def without_battery(self) -> "Settings":
        return replace(self, designs=self.designs.without_battery())


@dataclass(frozen=True, eq=False)
class Evaluator:
    """For other years, `replace` them."""

    project: Project
    site: SiteYear
    progress: Progress
    outlook: Outlook  # which makes up years for this site
    simulator: Simulator
    accounts: Accounts
    limits: ImportLimits
    blank: Designs  # no system, under the plainest rule
    years: Years
    single_precision: bool = False

    @classmethod
    def of(cls, project: Project, site: SiteYear, progress: Progress, outlook: Outlook | None = None) -> "Evaluator":
        """On the years of the quote."""
        outlook, simulator = outlook or Outlook(project, site), Simulator(project, site)
        blank, years = (
            rule_design("self_consumption", project, site),
            outlook.years(project.basis.quoted_years, TESTING),
        )
        limits = ImportLimits(simulator, outlook, blank)
        return cls(project, site, progress, outlook, simulator, Accounts(project), limits, blank, years)

    def under(self, variant: Project, progress: Progress | None = None) -> "Evaluator":
        """For a variant with the same site, calendar, basis and seed."""
        other = Evaluator.of(_with_the_same_total(variant, self), self.site, progress or self.progress, self.outlook)
        other.limits.share_the_rule_of(self.limits)
        return other

    @property
    def battery(self) -> Battery:
        return self.simulator.battery

    @property
    def battery_ages(self) -> bool:
        return self.battery.wear_per_cycle > 0 or self.battery.calendar_fade_per_year > 0

    @cached_property
    def catalogue(self) -> Catalogue:
        return Catalogue(self.project, self.site.on_roof.best_first.tolist() if self.site.on_roof else None)

    @cached_property
    def possible_switch_savings(self) -> Floats:
        """[K] in year 1."""
        return self.switch_savings().sum(axis=-1)

    @cached_property
    def switch(self) -> Switch | None:
        if not self.project.switch_tariff:
            return None
        return Switch.of(self.project, self.possible_switch_savings.mean() * self.accounts.price_factor)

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
            single_precision=self.single_precision,
        )
        return accounts.bills(simulator, outcome.meter, accounts.in_year(year))

    def solar_bills(self, systems: Sequence[System]) -> Floats:
        """[N] year 1's bill with each of some systems that have no battery."""
        self.progress.check()
        settings = Settings(self.blank.on(systems), np.full((1, 1, 1, 1), NO_LIMIT), [Age.new(len(systems))])
        after, _ = in_single_precision(self).bills_after(settings)
        return after.total.mean(axis=1).sum(axis=-1)


def on_another_calendar(evaluator: Evaluator, variant: Project) -> Evaluator:
    """With the same years, for a variant whose tariff or controller divides them otherwise."""
    site = site_year(variant, kwp=evaluator.site.sun_is_for_kwp)
    return Evaluator.of(
        _with_the_same_total(variant, evaluator), site, evaluator.progress, evaluator.outlook.under(site)
    )


def in_single_precision(evaluator: Evaluator) -> Evaluator:
    """Faster, and good to about a millionth, for figures that are only compared."""
    may_be = not evaluator.project.basis.is_exact and not evaluator.accounts.needs_load_at_peak
    return evaluator if may_be == evaluator.single_precision else replace(evaluator, single_precision=may_be)


def _with_the_same_total(variant: Project, evaluator: Evaluator) -> Project:
    """An agreed total stays with the system that it was found to be for."""
    pricing, project = variant.pricing, evaluator.project
    is_unsaid = pricing.total_with_vat == project.pricing.total_with_vat and not pricing.total_is_for
    return with_the_total_of(variant, project) if pricing.total_with_vat and is_unsaid else variant
