"""A quick look at the systems with a battery, under the fixed rules that suit the tariff."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from engine.base.progress import Progress
from engine.project import Project
from engine.project.system import System
from engine.project.variants import with_chosen_parts, with_reserve
from engine.search.batteries import each_battery, likely_systems
from engine.search.optimise import seed_designs, tuned_rule
from engine.search.scoring import Scorer
from engine.search.space import Space
from engine.study import prepare
from engine.study.offer import Offer, offer_of
from engine.system.pricing import fixed_at, system_cost
from engine.valuation.evaluator import Evaluator

LEAST_KWH = 5.0  # of a battery that is priced by the kWh
EVENING_HOURS, EVENING_SHARE = (18, 24), 0.5  # a home's battery should run this much of the evening
AS_MUCH_AS_ANY = 0.8  # where none does, of what the largest gives
HOME_RESERVE = 0.25  # of a home's battery, kept for power cuts
BATTERIES_TO_PRICE = 3


class WithBattery(NamedTuple):
    project: Project  # with the sizes, the parts and the rule fixed
    evaluator: Evaluator  # for the project as it is built
    offer: Offer


@dataclass(frozen=True, eq=False)
class BatteryTrial:
    project: Project  # with every battery product still open
    evaluator: Evaluator  # with this one's
    rule: str
    system: System
    score: float  # with what the change of tariff is worth
    daily_kwh: float  # that its battery gives from the day's surplus

    @property
    def price(self) -> float:
        return system_cost(self.evaluator.project, self.system)

    @cached_property
    def priced(self) -> WithBattery | None:
        """A battery that does not lower the bill is never offered."""
        fixed = fixed_at(self.project, self.system).changed(control={"strategy": self.rule})
        built = self.evaluator.under(with_chosen_parts(fixed, self.system, self.evaluator.project.control.device))
        offer = offer_of(built, tuned_rule(self.rule, Scorer(built), self.system))
        saves = offer.bill < built.solar_bills([self.system.without_battery()])[0] - 1
        return WithBattery(fixed, built, offer) if saves else None


def trials_beside(
    on_each_tariff: list[Evaluator], project: Project, solar: System, progress: Progress
) -> list[BatteryTrial]:
    """The best first. The evaluators have no battery, and `solar` is the best system with none."""
    battery = project.battery
    if battery is None or (project.pv.inverters and not battery.choices):
        return []
    project = with_reserve(project, HOME_RESERVE if project.is_a_home else None)
    trials: list[BatteryTrial] = []
    for alone in on_each_tariff:
        its = project.but(switch_tariff=alone.project.switch_tariff)
        has_same_sun = its.clips_in_the_simulator == alone.project.clips_in_the_simulator
        trials += _trials(alone.under(its) if has_same_sun else prepare(its, progress), solar)
    return sorted(trials, key=lambda each: -each.score)


def battery_offer(trials: list[BatteryTrial], project: Project) -> WithBattery | None:
    """The best; and for a home, the best that runs its evening."""
    trials = _running_the_evening(trials) if project.is_a_home else trials
    return next((each.priced for each in trials[:BATTERIES_TO_PRICE] if each.priced), None)


def _trials(evaluator: Evaluator, solar: System) -> Iterator[BatteryTrial]:
    rates = evaluator.site.rates
    rules = ["self_consumption"]
    rules += ["tou_arbitrage"] if len(rates.tariff.names) > 1 else []
    rules += ["peak_shaving_weekend_solar"] if rates.demand_names else []
    for each in each_battery(evaluator):
        space = Space.of(each)
        systems = likely_systems(space, solar) if space.has_battery else []
        systems = [
            one for one in systems if one.kwp > solar.kwp / 2 and (one.battery is not None or one.kwh >= LEAST_KWH)
        ]
        if not systems:
            continue
        scorer, seeds = Scorer(each), seed_designs(each)
        found = {rule: scorer.quick_with_cycles(seeds[rule].on(systems)) for rule in rules}
        _, solar_cycles = found["self_consumption"]
        for rule, (scores, _) in found.items():
            for system, score, cycles in zip(systems, scores.tolist(), solar_cycles.tolist(), strict=True):
                yield BatteryTrial(
                    evaluator.project, each, rule, system, score + each.switch_worth, cycles * system.kwh / 365
                )


def _running_the_evening(trials: list[BatteryTrial]) -> list[BatteryTrial]:
    if not trials:
        return []
    site = trials[0].evaluator.site
    by_step = site.bought_kw.reshape(len(site.calendar.days), -1).mean(axis=0) * site.calendar.step_hours
    start, end = (round(hour / site.calendar.step_hours) for hour in EVENING_HOURS)
    enough = min(EVENING_SHARE * by_step[start:end].sum(), AS_MUCH_AS_ANY * max(each.daily_kwh for each in trials))
    return [each for each in trials if each.daily_kwh >= enough]
