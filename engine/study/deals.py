"""The other deals open to a customer: each tariff, and for a home with and without the buy-back."""

from engine.base.progress import Progress
from engine.dispatch.designs import Designs
from engine.project import Project
from engine.project.saved import OtherDeal
from engine.search.batteries import best_under_a_rule, each_battery
from engine.search.scoring import Scorer
from engine.search.sizes import pv_shortlist
from engine.search.space import Space
from engine.study.offer import Offer, offer_of
from engine.study.result import Result
from engine.study.tariff_advice import open_tariffs
from engine.tariffs.library import is_home
from engine.tariffs.metering import THAI_HOME_BUY_BACK, Metering
from engine.tariffs.model import Tariff
from engine.valuation.evaluator import Evaluator, on_another_calendar


def may_sell(project: Project) -> bool:
    return is_home(project.tariff) and not project.is_ppa


def other_metering(project: Project) -> Metering:
    return Metering() if project.metering.exports else THAI_HOME_BUY_BACK


def on_the_deal(project: Project, deal: OtherDeal) -> Project:
    tariff = next((each for each in open_tariffs(project) if each and _id_of(each) == deal.switch_to), None)
    metering = project.metering if deal.sells == project.metering.exports else other_metering(project)
    return project.but(switch_tariff=tariff, metering=metering)


def other_deals(result: Result, progress: Progress) -> list[OtherDeal]:
    """The best system on each, within the project's own sizes. A battery follows the best fixed rule."""
    project = result.project
    if not project.basis.is_lifelike or project.backup or result.as_built.predates_parts:
        return []
    meterings = [project.metering, *([other_metering(project)] if may_sell(project) else [])]
    evaluator, deals = result.evaluator.under(result.as_built, progress), []
    for tariff in open_tariffs(project):
        for metering in meterings:
            if (tariff, metering) == (project.switch_tariff, project.metering):
                continue
            offer = _best_offer(on_another_calendar(evaluator, project.but(switch_tariff=tariff, metering=metering)))
            deals.append(summary_of(offer, metering))
    return deals


def _id_of(tariff: Tariff) -> str:
    return tariff.library_id or "own"


def summary_of(offer: Offer, metering: Metering) -> OtherDeal:
    switch = offer.switch
    return OtherDeal(
        switch_to=_id_of(switch.tariff) if switch else None,
        sells=metering.exports,
        pv_kwp=offer.pv_kwp,
        battery_kwh=offer.battery_kwh,
        price=offer.capex,
        saving=offer.system_saving,
        system_worth=offer.worth,
        switch_worth=switch.npv if switch else 0.0,
    )


def _best_offer(evaluator: Evaluator) -> Offer:
    """The last choice is made as the search makes it, so that taking the deal gives the same system."""
    found: list[tuple[Evaluator, Designs]] = []
    for each in each_battery(evaluator):
        space = Space.of(each)
        if space.battery_optional and all(design.system.kwh for _, design in found):
            shortlist = pv_shortlist(each.blank, space, Scorer(each).for_sizes)
            found += [(each, shortlist[row]) for row in range(len(shortlist))]
        if space.has_battery:
            found.append((each, best_under_a_rule(each).design))
    if len(found) > 1:
        found.sort(key=lambda pair: -Scorer(pair[0]).whole_life(pair[1])[0])
    return offer_of(*found[0])
