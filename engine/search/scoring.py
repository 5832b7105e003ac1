"""Scores for the search. On the `expected` basis, only `whole_life` sees the years that the quote is priced on."""

import copy

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.dispatch.ageing import Age
from engine.dispatch.designs import KWH, Designs
from engine.dispatch.simulator import EXACT
from engine.finance.costs import Costs, costs_of
from engine.finance.deal import deal_of
from engine.finance.measures import discount_factors
from engine.finance.savings import Savings, savings_of
from engine.profiles.outlook import TUNING
from engine.project.system import System
from engine.tariffs.bill import Bills
from engine.valuation.accounts import Prices
from engine.valuation.evaluator import Evaluator, in_single_precision
from engine.valuation.life import life_of

QUICK_PASSES = 6  # places an import limit within 2% of the battery's kW
FINE_PASSES = 9
# How many other years a cautious candidate is tried on: while evolving, and while polishing.
CAUTIOUS_YEARS = (8, 24)


class Scorer:
    def __init__(self, evaluator: Evaluator) -> None:
        if evaluator.limits.are_set_ahead and evaluator.project.battery:
            _ = evaluator.limits.rule  # worked out once, before threads share it
        self.evaluator, self.project, self.accounts = (
            in_single_precision(evaluator),
            evaluator.project,
            evaluator.accounts,
        )
        self.simulator = copy.copy(evaluator.simulator)  # so that it can be given fewer threads
        project, finance = self.project, self.project.finance
        elapsed = np.arange(finance.years)
        rate = finance.target_irr if project.objective == "max_saving_at_target_irr" else finance.discount_rate
        counted = elapsed < (1 if project.objective == "min_annual_cost" else project.owner_years)
        weights = discount_factors(rate, finance.years)[1:] * self.accounts.price_factor * counted
        self._weights = weights / weights.sum()
        self._mean_pv_factor = float(self.accounts.pv_factor @ self._weights)
        export_factor = float(self.accounts.export_factor / self.accounts.price_factor @ self._weights)
        self._prices = Prices(1.0, export_factor, long_run=1 - self._weights[0])
        self._before: dict[int, Bills] = {}
        self._last_costed: tuple[list[System], Flags, Costs] | None = None

    def whole_life(self, designs: Designs) -> Floats:
        """Scores from simulating every year, as the quote does. A cautious design must do as well in other years too."""
        score = life_of(self.evaluator, designs).score
        if self.project.is_cautious:
            return np.minimum(score, self.quick(designs, EXACT, thorough=True))
        return score

    def for_sizes(self, designs: Designs) -> Floats:
        """The best scores that can be afforded for a few hundred designs."""
        return self.whole_life(designs) if self.project.basis.is_exact else self.fine(designs)

    def fine(self, designs: Designs) -> Floats:
        return self.quick(designs, FINE_PASSES, thorough=True)

    def quick(self, designs: Designs, passes: int = QUICK_PASSES, thorough: bool = False) -> Floats:
        """Scores from one year that stands for the life: PV and battery are at their discounted mean age.

        Savings are nearly linear in both, so the NPV is right to first order.
        """
        return self.quick_with_cycles(designs, passes, thorough)[0]

    def quick_with_cycles(
        self, designs: Designs, passes: int = QUICK_PASSES, thorough: bool = False
    ) -> tuple[Floats, Floats]:
        """With each new battery's cycles in a year."""
        accounts, systems = self.accounts, designs.systems
        savings, replaced, bills, cycles = self._estimate(designs, passes, thorough)
        deal = deal_of(self.project, self._costs(systems, replaced), savings)
        health = Age.new(len(designs)).after_year(cycles).health(self.evaluator.battery)
        return accounts.score(deal, accounts.annual_cost(systems, deal.costs, bills, health)), cycles

    def _costs(self, systems: list[System], replaced: Flags) -> Costs:
        """While only the schedule is searched, every batch costs what the last did."""
        last = self._last_costed
        if last is None or last[0] != systems or not np.array_equal(last[1], replaced):
            last = self._last_costed = systems, replaced, costs_of(self.project, systems, replaced)
        return last[2]

    def solar_savings(self, designs: Designs) -> Savings:
        """[N, years] of designs with no battery, as `for_sizes` sees them."""
        if self.project.basis.is_exact:
            return life_of(self.evaluator, designs).savings
        return self._estimate(designs, FINE_PASSES, thorough=True)[0]

    def _estimate(self, designs: Designs, passes: int, thorough: bool) -> tuple[Savings, Flags, Floats, Floats]:
        """The savings, the years in which the battery is replaced, a year's bills, and its cycles when new."""
        accounts, battery = self.accounts, self.evaluator.battery
        before, after, at_peak, cycles = self._mean_year(designs, passes, thorough)
        replaced = np.zeros((len(designs), self.project.finance.years), dtype=bool)
        if battery.replace_after_years or battery.replace_at_health:
            _, replaced = self._project_age(cycles)
        trend = accounts.pv_factor / self._mean_pv_factor
        savings = savings_of(before, after, at_peak, self.project.is_ppa).spread(accounts.price_factor * trend, trend)
        bills = accounts.as_counted(after).mean(axis=1).sum(axis=-1)
        return savings, replaced, bills, cycles

    def monthly_cost(self, designs: Designs) -> Floats:
        """[N, 12] bills in the year that stands for the life, with each credit counted in the month that earns it."""
        _, after, _, _ = self._mean_year(designs, FINE_PASSES, thorough=True)
        credits = after.credits
        return (after.total + credits.used + credits.paid - credits.earned).mean(axis=1)

    def _mean_year(self, designs: Designs, passes: int, thorough: bool) -> tuple[Bills, Bills, Bills | None, Floats]:
        """[K] bills before, [N, K] bills after, and the cycles of a new battery."""
        evaluator, accounts, simulator = self.evaluator, self.accounts, self.simulator
        evaluator.progress.check()
        pv_factor, age = self._mean_pv_factor, Age.new(len(designs))
        if evaluator.battery_ages and designs.sizes[:, KWH].any():
            limits = evaluator.limits.for_a_year(designs, age, pv_factor)
            age, _ = self._project_age(
                simulator.run(
                    designs,
                    age,
                    pv_factor=pv_factor,
                    passes=0,
                    limits=limits,
                    single_precision=evaluator.single_precision,
                ).cycles
            )
        simulator = simulator.on(evaluator.outlook.years(self.project.basis.tuning_years[thorough], TUNING))
        limits = evaluator.limits.for_a_year(designs, age, pv_factor)
        outcome = simulator.run(
            designs, age, pv_factor=pv_factor, passes=passes, limits=limits, single_precision=evaluator.single_precision
        )
        cycles = outcome.cycles / np.maximum(age.health(evaluator.battery), 0.05)
        if self.project.is_cautious:
            simulator = simulator.on(evaluator.outlook.years(CAUTIOUS_YEARS[thorough], TUNING))
            outcome = simulator.run(designs, age, pv_factor=pv_factor, limits=outcome.limits)
        if (count := len(simulator.years)) not in self._before:
            limit_kw = self.project.export_limit_kw()
            self._before[count] = accounts.bills_before_at(simulator.years, [limit_kw], self._prices)
        return self._before[count], *accounts.bills(simulator, outcome.meter, self._prices), cycles

    def _project_age(self, cycles_when_new: Floats) -> tuple[Age, Flags]:
        """The discounted mean age, and the years of replacement, if cycling falls in step with health."""
        battery, years = self.evaluator.battery, self.project.finance.years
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
