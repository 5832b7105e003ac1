"""The choices that an honest adviser would set side by side, each judged against the one below it."""

from dataclasses import dataclass

from engine.dispatch.designs import PV
from engine.finance.switch import Switch
from engine.search.scoring import Scorer
from engine.search.sizes import best_pv_size
from engine.search.space import Space
from engine.study.offer import Offer, offer_of
from engine.study.tariff_advice import TariffAdvice
from engine.valuation.evaluator import Evaluator, on_another_calendar

AS_GOOD_WITHIN = 0.002  # of a system's price: too little to call another size better


@dataclass(frozen=True)
class Ladder:
    """Above "as today". The equipment is all on the quote's tariff, so that none gets credit for a change of tariff."""

    switch: Switch | None  # the best tariff with nothing installed, if it beats today's
    solar: Offer  # the best solar alone, of any size up to the largest allowed; empty if none pays
    battery: Offer | None  # the best solar with the battery that was quoted, or passed over
    without_battery: Offer  # the best under the project's own ranges and aim
    staying: Offer | None  # the best solar alone on today's tariff, when the quote changes tariff


def climb(
    evaluator: Evaluator,
    quote: Offer,
    pv_only: Offer,
    tried: Offer | None,
    tariffs: TariffAdvice | None,
    kept_sizes: bool,
) -> Ladder:
    """`tried` has a battery: it is the quote, or one that the search passed over."""
    project = evaluator.project
    space = Space.of(evaluator)
    usual_aim = evaluator.under(project.but(search=project.search.but(objective=None)))

    without_battery = pv_only
    if quote.battery_kwh and space.free[PV]:
        found = best_pv_size(evaluator.blank, space, Scorer(evaluator).for_sizes)
        without_battery = offer_of(evaluator, found)
    solar = _better(pv_only, without_battery, within=0.0)
    if kept_sizes or space.low[PV] > 0 or project.objective != usual_aim.project.objective:
        solar = _better(solar, _best_solar(usual_aim, space), within=0.0 if quote.battery_kwh else AS_GOOD_WITHIN)
    if solar.worth < 0:
        solar = offer_of(evaluator, evaluator.blank)

    if tried and space.low[PV] > 0 and solar.pv_kwp < tried.pv_kwp:
        resized = best_pv_size(tried.design, space.solar_up_to_the_top(), Scorer(usual_aim).fine)
        tried = _better(tried, offer_of(evaluator, resized), AS_GOOD_WITHIN)
    switches = [each.switch for each in tariffs.choices if each.switch and each.switch.npv > 0] if tariffs else []
    return Ladder(
        switch=max(switches, key=lambda switch: switch.npv, default=None),
        solar=solar,
        battery=tried,
        without_battery=without_battery,
        staying=_best_solar(on_another_calendar(usual_aim, usual_aim.project.but(switch_tariff=None)), space)
        if project.switch_tariff
        else None,
    )


def _best_solar(evaluator: Evaluator, space: Space) -> Offer:
    return offer_of(evaluator, best_pv_size(evaluator.blank, space.solar_up_to_the_top(), Scorer(evaluator).for_sizes))


def _better(present: Offer, other: Offer, within: float) -> Offer:
    return other if other.worth > present.worth + within * present.capex else present
