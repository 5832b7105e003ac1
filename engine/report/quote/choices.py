"""A quick quote's choices, in the customer's words."""

import math
from dataclasses import dataclass

from engine.base.text import joined, text
from engine.finance.incentives import claims, why_not
from engine.project import Project
from engine.report.quote.parts import part_rows
from engine.report.quote.plainly import about, exactly, payback_words, roughly
from engine.report.quote.roof import roof_needed
from engine.report.quote.verdict import system_words
from engine.study.choices import Choice, Choices
from engine.study.deals import may_sell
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

    def as_text(self) -> str:
        lines = [joined([self.title, self.system], ": "), self.price, *self.parts]
        return "\n".join(filter(None, [*lines, *(f"{name}: {value}" for name, value in self.rows), self.note]))


def choice_words(choice: Choice, choices: Choices) -> ChoiceWords:
    kind, project, offer = choice.candidate.kind, choice.candidate.project, choice.candidate.offer
    best = choices.best.candidate.offer
    title = text("With another battery") if kind == "battery" and best.battery_kwh else TITLES[kind]
    if offer.is_empty:
        return ChoiceWords(
            title, text("Install nothing: no solar pays here at these prices."), note=_pays_from(choices)
        )
    gain, years = float(offer.owner.cumulative[-1]), project.owner_years
    outcome = text("Gain in {years} years", years=years) if gain >= 0 else text("Loss in {years} years", years=years)
    low, high = (roughly(each / 12) for each in choice.saving_range)
    rows = [
        (text("Saves a month"), about(project, offer.system_saving / 12)),
        (
            text("At 8 homes in 10") if project.is_a_home else text("At 8 sites in 10"),
            text("{low:,.0f} to {high:,.0f}", low=low, high=high),
        ),
        (text("Pays for itself in"), payback_words(offer.owner.payback_years)),
        (outcome, about(project, abs(gain))),
    ]
    vat = text("All before VAT.") if project.finance.vat_registered else text("All with VAT.")
    notes = [_battery(choice, best), _switch(project, offer), _incentives(project, offer), vat]
    parts = tuple(words for _, words in part_rows(project, offer.system))
    return ChoiceWords(title, system_words(offer), exactly(project, offer.capex), parts, tuple(rows), joined(notes))


def advice_beside(choices: Choices) -> str:
    """What the cards leave out, and the customer should hear."""
    project, switch, adds = choices.best.candidate.project, choices.switch_alone, choices.buy_back_adds
    notes = []
    if switch:
        notes.append(
            text(
                "Changing to {tariff} and buying nothing is the best deal here. It saves {saving} a month.",
                tariff=switch.tariff.title,
                saving=about(project, switch.saving / 12),
            )
        )
    if adds and adds >= 12:
        notes.append(
            text("Selling spare power would add {amount} a month to the best value.", amount=about(project, adds / 12))
        )
    return joined(notes)


def _pays_from(choices: Choices) -> str:
    project = choices.best.candidate.project
    if choices.pays_from is None:
        return text("A larger bill would not change that.")
    bill = exactly(project, math.ceil(choices.pays_from / 100) * 100)
    might_sell = may_sell(project) and not project.metering.exports
    return joined(
        [
            text("It would pay from a bill of about {bill} a month.", bill=bill),
            text("Selling spare power would lower that.") if might_sell else "",
        ]
    )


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
        notes.append(text("The battery does not pay for itself."))
    return joined(notes)


def _switch(project: Project, offer: Offer) -> str:
    if (switch := offer.switch) is None:
        return ""
    values = {"amount": about(project, abs(switch.saving) / 12), "meter": exactly(project, switch.meter_cost)}
    name = "TOU" if len(switch.tariff.names) > 1 else switch.tariff.title
    if switch.saving >= 0:
        return text("On {tariff}, which saves {amount} a month besides. Its meter is {meter}.", tariff=name, **values)
    return text("On {tariff}, which takes back {amount} a month. Its meter is {meter}.", tariff=name, **values)


def _incentives(project: Project, offer: Offer) -> str:
    missed = [(each, why) for each in claims(project) if (why := why_not(project, each, offer.pv_kwp))]
    counted = offer.incentives and text(
        "Counts {amount} of grant and tax relief.", amount=about(project, offer.incentives)
    )
    return joined([counted, *(text("{name}: no, as {why}.", name=each.title, why=why) for each, why in missed)])
