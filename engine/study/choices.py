"""Three systems to set before a customer at once: the best value, a real alternative, and one with a battery.

Each is tried on every tariff that is open to the customer. They are ranked with what a change of tariff brings, but
each must pay by itself.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.base.progress import Progress
from engine.base.schema import Range
from engine.dispatch.designs import PV, Designs
from engine.dispatch.lanes import LANES
from engine.finance.measures import npv, payback_years
from engine.project import Project
from engine.project.digest import digest_of
from engine.project.saved import SavedQuote
from engine.project.system import System
from engine.search.scoring import Scorer
from engine.search.sizes import pv_shortlist
from engine.search.space import Space
from engine.study import prepare
from engine.study.backup import BackupHours, carried
from engine.study.battery_trials import battery_offer, trials_beside
from engine.study.break_even import bill_that_pays, pays_under
from engine.study.cures import solar_deal
from engine.study.deals import may_sell, other_metering
from engine.study.offer import Offer, offer_of
from engine.study.risk import saving_range
from engine.study.tariff_advice import open_tariffs
from engine.system.parts import inverter_kw
from engine.system.pricing import fixed_at
from engine.valuation.evaluator import Evaluator, on_another_calendar
from engine.valuation.life import study_year_flows
from engine.valuation.saved_designs import saved_design

Kind = Literal["best", "quickest", "smaller", "larger", "solar", "battery"]
DIFFERS_BY = 0.2  # of the best value's kWp, at least, for another size to be a real alternative
WORTH_AT_LEAST = 0.25  # of the best value, or one panel would often pay back quickest
CLEARLY_BETTER = 1.1  # what a system priced by the panel must be worth, over the largest package
LEAST_KWP = 1.5  # unless it is a package: no job smaller than this is done at a price per kWp
NEARLY = 0.03  # of its price: how far short a battery's quick score may fall, and still be priced as the best value


@dataclass(frozen=True)
class Candidate:
    """Opening its project with its saved quote gives these same figures."""

    kind: Kind
    project: Project
    evaluator: Evaluator  # for the project as it is built
    offer: Offer

    @property
    def saved(self) -> SavedQuote:
        control = self.evaluator.project.control
        return SavedQuote(
            inputs_digest=digest_of(self.project),
            design=saved_design(self.evaluator, self.offer.design),
            device=control.device if control.from_products else None,
            npv=self.offer.whole_worth,
        )


@dataclass(frozen=True)
class Choice:
    candidate: Candidate
    bill_before: float  # a year's, on the footing of the cash flow
    saving_range: tuple[float, float]  # the system's own in year 1, at eight sites in ten
    outages: BackupHours | None


@dataclass(frozen=True)
class Choices:
    best: Choice  # which is empty if nothing pays, or if a change of tariff alone is worth more
    alternative: Choice | None
    battery: Choice | None
    buy_back_adds: float | None  # to the best value's first year, where selling was not asked for
    pays_from: float | None  # where nothing pays: the monthly bill, with VAT, at which something would
    pays_if_selling: bool  # where nothing pays: something would at this bill, under the buy-back

    @property
    def offered(self) -> list[Choice]:
        return [each for each in (self.best, self.alternative, self.battery) if each]


def three_choices(project: Project, progress: Progress) -> Choices:
    today = prepare(project.changed(battery=None), progress)
    on_each_tariff = [
        today,
        *(on_another_calendar(today, today.project.but(switch_tariff=tariff)) for tariff in open_tariffs(project)[1:]),
    ]
    best, outgrown = _best_solar(on_each_tariff)

    trials = trials_beside(on_each_tariff, project.but(pv=best.project.pv), best.offer.system, progress)
    close = [each for each in trials[:1] if each.score + NEARLY * each.price > _rank(best.offer)[1]]
    if close and (stored := close[0].priced) and _rank(stored.offer) > _rank(best.offer):
        solar, best = best, _or_its_panels_alone(Candidate("best", *stored), on_each_tariff)
        other = None if solar.offer.is_empty else replace(solar, kind=_kind_beside(solar, best))
    else:
        other = outgrown.priced("smaller") if outgrown else _other_size(best)
    battery = battery_offer([each for each in trials if each.system != best.offer.system], project)

    cheapest = max(on_each_tariff, key=lambda each: each.switch_worth)
    if cheapest.switch_worth > best.offer.whole_worth + 1:
        other = other if best.offer.is_empty or best.offer.battery_kwh else replace(best, kind="solar")
        best = _SolarTrial(cheapest, cheapest.blank, 0.0).priced("best")
    worth_trying = [cheapest] if cheapest.switch else on_each_tariff
    could_sell = best.offer.is_empty and may_sell(project) and not project.metering.exports
    return Choices(
        _described(best),
        _described(other) if other else None,
        _described(Candidate("battery", *battery)) if battery else None,
        buy_back_adds=_buy_back_adds(best),
        pays_from=bill_that_pays(today, worth_trying) if best.offer.is_empty else None,
        pays_if_selling=could_sell and pays_under(cheapest, other_metering(project)),
    )


def _or_its_panels_alone(with_battery: Candidate, on_each_tariff: list[Evaluator]) -> Candidate:
    """A battery's package may have a number of panels that is not sold alone, and that is what makes it pay."""
    system = with_battery.offer.system.without_battery()
    alone = next(each for each in on_each_tariff if each.project.switch_tariff == with_battery.project.switch_tariff)
    if not system.kwp or system.package is not None or not alone.project.pv.packages:
        return with_battery
    project = fixed_at(alone.project, system)
    evaluator = alone.under(project)
    offer = offer_of(evaluator, evaluator.blank.on([system]))
    return Candidate("best", project, evaluator, offer) if offer.worth > with_battery.offer.worth else with_battery


def _kind_beside(solar: Candidate, best: Candidate) -> Kind:
    if best.offer.battery_kwh:
        return "solar"
    return "smaller" if solar.offer.pv_kwp < best.offer.pv_kwp else "larger"


def _rank(offer: Offer) -> tuple[bool, float]:
    pays = not offer.is_empty and offer.worth > 0
    return pays, offer.whole_worth if pays else 0.0


@dataclass(frozen=True)
class _SolarTrial:
    evaluator: Evaluator
    design: Designs
    score: float  # its own, on the years of the search

    @classmethod
    def best(cls, evaluator: Evaluator) -> "_SolarTrial":
        """It is empty only if nothing can be built, or if each kWp loses money."""
        score = Scorer(evaluator).for_sizes
        shortlist = pv_shortlist(evaluator.blank, Space.of(evaluator), score)
        design = shortlist[next((row for row, each in enumerate(shortlist.systems) if not each.is_empty), 0)]
        return cls(evaluator, design, float(score(design)[0]))

    def priced(self, kind: Kind) -> Candidate:
        return Candidate(kind, self.evaluator.project, self.evaluator, offer_of(self.evaluator, self.design))


def _best_solar(on_each_tariff: list[Evaluator]) -> tuple[Candidate, _SolarTrial | None]:
    """The best, which is empty if no solar pays; and the largest package, if the site has outgrown it."""
    trials = [_SolarTrial.best(each) for each in on_each_tariff]
    for trial in sorted(trials, key=lambda each: -each.score - each.evaluator.switch_worth):
        larger = _beyond_the_packages(trial.evaluator, trial.design.system)
        rival = _SolarTrial.best(trial.evaluator.under(larger)) if larger else None
        is_outgrown = rival is not None and rival.score > CLEARLY_BETTER * max(trial.score, 0)
        best = (rival if rival and is_outgrown else trial).priced("best")
        if best.offer.worth > 0:
            return best, trial if is_outgrown else None
    today = on_each_tariff[0]
    return _SolarTrial(today, today.blank, 0.0).priced("best"), None


def _beyond_the_packages(evaluator: Evaluator, best: System) -> Project | None:
    """For a site that has outgrown the largest package, and whose supply takes more: the same prices, by the panel."""
    project, pv, sizes = evaluator.project, evaluator.project.pv, evaluator.catalogue.package_sizes
    if not sizes or best.kwp < sizes[-1] or not (pv.module and pv.module.price and project.proposal.items):
        return None
    least = sizes[-1] * (1 + DIFFERS_BY)
    has_room = project.site.supply.inverter_limit_kw > inverter_kw(project, best) * (1 + DIFFERS_BY)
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


def _other_size(best: Candidate) -> Candidate | None:
    evaluator = best.evaluator
    if best.offer.is_empty or (other := _alternative(evaluator, Space.of(evaluator), best.offer)) is None:
        return None
    kind, system = other
    offer = offer_of(evaluator, evaluator.blank.on([system]))
    return Candidate(kind, fixed_at(best.project, system), evaluator, offer) if offer.worth > 0 else None


def _buy_back_adds(best: Candidate) -> float | None:
    project = best.evaluator.project
    if best.offer.is_empty or project.metering.exports or not may_sell(project):
        return None
    after, _ = best.evaluator.under(project.but(metering=other_metering(project))).bills_after(best.offer.life.settings)
    return best.offer.bill - float(after.total.mean(axis=1).sum())


def _described(candidate: Candidate) -> Choice:
    evaluator, offer = candidate.evaluator, candidate.offer
    before = float(evaluator.accounts.as_counted(evaluator.bills_today().mean()).sum())
    keeps_reserve = offer.battery_kwh and evaluator.battery.backup_reserve
    outages = carried(evaluator, offer, study_year_flows(evaluator, offer.life)) if keeps_reserve else None
    return Choice(candidate, before, saving_range(evaluator.project, offer), outages)
