"""Three systems to set before a customer at once: the best value, a real alternative, and one with a battery."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.base.progress import Progress
from engine.base.schema import Range
from engine.dispatch.designs import PV, Designs
from engine.dispatch.lanes import LANES
from engine.finance.measures import npv, payback_years
from engine.project import Project
from engine.project.backup import Backup
from engine.project.saved import SavedQuote
from engine.project.system import System
from engine.search.batteries import each_battery, likely_systems
from engine.search.optimise import optimise, seed_designs, tuned_rule
from engine.search.scoring import Scorer
from engine.search.space import Space
from engine.study import prepare
from engine.study.backup import Carried, carried
from engine.study.cures import solar_deal
from engine.study.offer import Offer, price
from engine.system.parts import inverter_kw
from engine.system.pricing import fixed_at
from engine.tariffs.library import is_home
from engine.valuation.evaluator import Evaluator

Kind = Literal["best", "quickest", "smaller", "larger", "battery"]
DIFFERS_BY = 0.2  # of the best value's kWp, at least, for another size to be a real alternative
WORTH_AT_LEAST = 0.25  # of the best value, or one panel would often pay back quickest
CLEARLY_BETTER = 1.1  # what a system priced by the panel must be worth, over the largest package
LEAST_KWP = 1.5  # unless it is a package: no job smaller than this is done at a price per kWp
LEAST_KWH = 5.0  # of a battery that is priced by the kWh
EVENING_HOURS, EVENING_SHARE = (18, 24), 0.5  # a home's battery should run this much of the evening
BACKED_UP_SHARE = 0.3  # of the load: lights, fridges, fans and one air-conditioner
BATTERIES_TO_PRICE = 3


@dataclass(frozen=True)
class Candidate:
    """Opening its project with its saved quote gives these same figures."""

    kind: Kind
    project: Project
    evaluator: Evaluator
    offer: Offer
    saved: SavedQuote
    bill_before: float  # a year's, on the footing of the cash flow
    outages: Carried | None = None


def solar_choices(project: Project, progress: Progress) -> list[Candidate]:
    """The best, and an alternative if there is one. The best is empty if no solar pays."""
    alone = project.changed(battery=None)
    evaluator = prepare(alone, progress)
    space = Space.of(evaluator)
    best = _candidate("best", alone, evaluator, optimise(evaluator, space, progress))
    if larger := _beyond_the_packages(alone, space, best.offer):
        by_the_panel = evaluator.under(larger)
        rival = _candidate("best", larger, by_the_panel, optimise(by_the_panel, Space.of(by_the_panel), progress))
        if rival.offer.worth > CLEARLY_BETTER * best.offer.worth:
            return [rival, replace(best, kind="smaller")]
    if best.offer.is_empty or (other := _alternative(evaluator, space, best.offer)) is None:
        return [best]
    kind, system = other
    return [best, _candidate(kind, fixed_at(alone, system), evaluator, evaluator.blank.on([system]))]


def _beyond_the_packages(project: Project, space: Space, best: Offer) -> Project | None:
    """For a site that has outgrown the largest package, and whose supply takes more: the same prices, by the panel."""
    pv, sizes = project.pv, space.catalogue.package_sizes
    if not sizes or best.pv_kwp < sizes[-1] or not (pv.module and pv.module.price and project.proposal.items):
        return None
    least = sizes[-1] * (1 + DIFFERS_BY)
    has_room = project.site.supply.inverter_limit_kw > inverter_kw(project, best.system) * (1 + DIFFERS_BY)
    if not has_room or least + pv.module.kwp > pv.span[1]:
        return None
    return project.changed(pv={"packages": [], "kwp": Range(min=round(least, 1), max=pv.span[1])})


def _alternative(evaluator: Evaluator, space: Space, best: Offer) -> tuple[Kind, System] | None:
    """The one that pays back quickest; or, if that is the best itself, the next best of another size."""
    project = evaluator.project
    sizes = space.pv_sizes(np.append(np.linspace(0, 2 * best.pv_kwp, 2 * LANES), space.catalogue.package_sizes))
    least = 0.0 if project.pv.packages else LEAST_KWP
    is_other = np.abs(sizes[:, PV] - best.pv_kwp) >= DIFFERS_BY * best.pv_kwp
    systems = [each for row in sizes[is_other & (sizes[:, PV] > least)].tolist() for each in space.rivals(row)[:2]]
    if not systems:
        return None
    designs = evaluator.blank.on([best.system, *systems])
    flows = solar_deal(project, designs, Scorer(evaluator).solar_savings(designs)).owner.flows
    years = np.array([payback_years(each) or np.inf for each in flows])
    worth = npv(flows, project.finance.discount_rate)
    quickest = int(np.where(worth >= WORTH_AT_LEAST * worth[0], years, np.inf).argmin())
    if quickest and years[quickest] < years[0] - 0.1:
        return "quickest", systems[quickest - 1]
    other = systems[int(worth[1:].argmax())]
    return ("larger" if other.kwp > best.pv_kwp else "smaller", other) if worth[1:].max() > 0 else None


@dataclass(frozen=True)
class _Trial:
    evaluator: Evaluator
    rule: str
    system: System
    score: float
    daily_kwh: float  # that its battery gives


def battery_choice(project: Project, best: Candidate, progress: Progress) -> Candidate | None:
    """Under a fixed rule. There is none unless one lowers the bill."""
    battery = project.battery
    if battery is None or (project.pv.inverters and not battery.choices):
        return None
    project = project.but(pv=best.project.pv)
    has_same_sun = project.clips_in_the_simulator == best.project.clips_in_the_simulator
    evaluator = best.evaluator.under(project, progress) if has_same_sun else prepare(project, progress)
    trials = list(_trials(evaluator, best.offer.system))
    if trials and is_home(project.tariff):
        enough = min(EVENING_SHARE * _evening_kwh(evaluator), 0.8 * max(each.daily_kwh for each in trials))
        trials = [each for each in trials if each.daily_kwh >= enough]
    for trial in sorted(trials, key=lambda each: -each.score)[:BATTERIES_TO_PRICE]:
        fixed = fixed_at(project, trial.system).changed(control={"strategy": trial.rule})
        fixed = fixed.but(backup=Backup(load_share=BACKED_UP_SHARE)) if is_home(project.tariff) else fixed
        built = trial.evaluator.under(fixed.as_built(trial.system, trial.evaluator.project.control.device))
        choice = _candidate("battery", fixed, built, tuned_rule(trial.rule, Scorer(built), trial.system))
        if choice.offer.bill < built.solar_bills([trial.system.without_battery()])[0] - 1:
            return choice
    return None


def _trials(evaluator: Evaluator, solar: System) -> Iterator[_Trial]:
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
        scorer, seeds = Scorer(each), seed_designs(each)
        for rule in rules if systems else []:
            scores, cycles = scorer.quick_with_cycles(seeds[rule].on(systems))
            for system, score, count in zip(systems, scores.tolist(), cycles.tolist(), strict=True):
                yield _Trial(each, rule, system, score, count * system.kwh / 365)


def _evening_kwh(evaluator: Evaluator) -> float:
    site = evaluator.site
    by_step = site.bought_kw.reshape(len(site.calendar.days), -1).mean(axis=0) * site.calendar.step_hours
    start, end = (round(hour / site.calendar.step_hours) for hour in EVENING_HOURS)
    return float(by_step[start:end].sum())


def _candidate(kind: Kind, project: Project, evaluator: Evaluator, design: Designs) -> Candidate:
    """The evaluator is for the project as it is built."""
    offer, control = price(evaluator, design), evaluator.project.control
    saved = SavedQuote(
        inputs_digest=project.digest(),
        design=evaluator.saved(design),
        device=control.device if control.from_products else None,
        npv=offer.owner.npv,
    )
    before = float(evaluator.accounts.as_counted(evaluator.bills_today().mean()).sum())
    outages = carried(evaluator, offer, evaluator.flows(offer.life)) if project.backup and offer.battery_kwh else None
    return Candidate(kind, project, evaluator, offer, saved, before, outages)
