"""A quick quote's choices, in the customer's words."""

import math
from dataclasses import dataclass

import numpy as np

from engine.base.text import joined, text
from engine.finance.switch import Switch
from engine.project import Project
from engine.report.quote.headline_figures import HeadlineFigures
from engine.report.quote.parts import part_rows
from engine.report.quote.plainly import about, exactly, roughly, rounded_down
from engine.report.quote.roof import roof_needed
from engine.report.quote.verdict import system_words
from engine.study.choices import Choice, Choices
from engine.study.missed_incentives import missed_incentives
from engine.study.offer import Offer

TITLES = {
    "best": text("Best value"),
    "quickest": text("Quickest payback"),
    "smaller": text("A smaller system"),
    "larger": text("A larger system"),
    "solar": text("Solar alone"),
    "battery": text("With a battery"),
}


@dataclass(frozen=True)
class ChoiceWords:
    title: str
    system: str
    price: str = ""
    parts: tuple[str, ...] = ()
    rows: tuple[tuple[str, str], ...] = ()
    note: str = ""
    notice: str = ""  # what must not be overlooked

    def as_text(self) -> str:
        lines = [joined([self.title, self.system], ": "), self.price, *self.parts]
        return "\n".join(
            filter(None, [*lines, *(f"{name}: {value}" for name, value in self.rows), self.notice, self.note])
        )


def choice_words(choice: Choice, choices: Choices) -> ChoiceWords:
    kind, project, offer = choice.candidate.kind, choice.candidate.project, choice.candidate.offer
    best, figures = choices.best.candidate.offer, HeadlineFigures.of(project, offer)
    title = text("With another battery") if kind == "battery" and best.battery_kwh else TITLES[kind]
    if offer.is_empty and offer.switch:
        saving = ((text("Saves a month"), figures.monthly_switch_words),)
        change = text("Change to {tariff}, and buy nothing.", tariff=_short_name(offer.switch))
        meter = text("Its meter is {meter}.", meter=exactly(project, offer.switch.meter_cost))
        return ChoiceWords(title, change, rows=saving, note=joined([meter, _pays_from(choices)]))
    if offer.is_empty:
        return ChoiceWords(
            title, text("Install nothing: no solar pays here at these prices."), note=_pays_from(choices)
        )
    gain, years = figures.gain, project.owner_years
    outcome = text("Gain in {years} years", years=years) if gain >= 0 else text("Loss in {years} years", years=years)
    low, high = rounded_down(choice.saving_range[0] / 12), roughly(choice.saving_range[1] / 12)
    rows = [
        (text("Saves a month"), figures.monthly_saving_words),
        (
            text("At 8 homes in 10") if project.is_a_home else text("At 8 sites in 10"),
            text("{low:,.0f} to {high:,.0f}", low=low, high=high),
        ),
        (text("Pays for itself in"), figures.payback_words),
        (outcome, figures.gain_words),
    ]
    vat = text("All before VAT.") if project.finance.vat_registered else text("All with VAT.")
    notes = [
        _battery(choice, best),
        _upkeep(project, offer),
        _late_payback(offer),
        _sales(project, offer),
        _switch(project, offer),
    ]
    notes += [_incentives(project, offer), _loses_to_the_tariff(offer, best), vat]
    parts = tuple(words for _, words in part_rows(project, offer.system))
    missed = joined(missed_incentives(project, offer.system))
    return ChoiceWords(title, system_words(offer), figures.price_words, parts, tuple(rows), joined(notes), missed)


def advice_beside(choices: Choices) -> str:
    """What the cards leave out, and the customer should hear."""
    project, adds = choices.best.candidate.project, choices.buy_back_adds
    if not adds or adds < 12:
        return ""
    return text("Selling spare power would add {amount} a month to the best value.", amount=about(project, adds / 12))


def _pays_from(choices: Choices) -> str:
    project = choices.best.candidate.project
    words = text("Solar would not pay on a larger bill either.")
    if choices.pays_from is not None:
        bill = exactly(project, math.ceil(choices.pays_from / 100) * 100)
        words = text("Solar would pay from a bill of about {bill} a month.", bill=bill)
    selling = text("It pays at this bill if the home sells its spare power: tick that to see.")
    return joined([words, choices.pays_if_selling and selling])


def _upkeep(project: Project, offer: Offer) -> str:
    """Without it, the payback does not follow from the price and the saving."""
    upkeep = float(offer.life.deal.owner.upkeep[0, 1])
    return text("Upkeep is {amount} a year.", amount=about(project, upkeep)) if upkeep else ""


def _late_payback(offer: Offer) -> str:
    """Where the price over the saving would suggest a much earlier one."""
    years, replaced = offer.owner.payback_years, np.flatnonzero(offer.life.deal.owner.replacements[0])
    if not len(replaced) or (years is not None and years <= replaced[0]):
        return ""
    return text("The payback counts new parts from year {year}.", year=int(replaced[0]))


def _sales(project: Project, offer: Offer) -> str:
    income, years = float(offer.life.savings.export_income[0, 0]), project.metering.export_years
    if income < 12:
        return ""
    amount = about(project, income / 12)
    if years:
        return text("Of the saving, {amount} is from selling, for {years} years.", amount=amount, years=years)
    return text("Of the saving, {amount} is from selling.", amount=amount)


def _loses_to_the_tariff(offer: Offer, best: Offer) -> str:
    is_beaten = best.is_empty and best.switch and not offer.battery_kwh
    return text("It is worth less than the change of tariff alone.") if is_beaten else ""


def _short_name(switch: Switch) -> str:
    return "TOU" if len(switch.tariff.names) > 1 else switch.tariff.title


def _battery(choice: Choice, best: Offer) -> str:
    offer, outages = choice.candidate.offer, choice.outages
    if not offer.battery_kwh:
        return roof_needed(offer.pv_kwp)
    notes = []
    if outages and outages.median_hours >= 1:
        hours = math.floor(outages.median_hours)
        notes.append(text("In half of power cuts it runs the whole home for {hours} h or more.", hours=hours))
    elif outages:
        notes.append(text("In a power cut it cannot run the whole home for long."))
    if offer.worth < 0 or (not best.battery_kwh and offer.whole_worth < best.whole_worth):
        rate = choice.candidate.project.finance.discount_rate
        notes.append(text("With money at {rate:g}% a year, the battery does not pay.", rate=round(rate * 100, 4)))
    return joined(notes)


def _switch(project: Project, offer: Offer) -> str:
    if (switch := offer.switch) is None:
        return ""
    values = {
        "amount": HeadlineFigures.of(project, offer).monthly_switch_words,
        "meter": exactly(project, switch.meter_cost),
    }
    name = _short_name(switch)
    if switch.saving >= 0:
        return text("On {tariff}, which saves {amount} a month besides. Its meter is {meter}.", tariff=name, **values)
    return text("On {tariff}, which takes back {amount} a month. Its meter is {meter}.", tariff=name, **values)


def _incentives(project: Project, offer: Offer) -> str:
    if not offer.incentives:
        return ""
    return text("Counts {amount} of grant and tax relief.", amount=about(project, offer.incentives))
