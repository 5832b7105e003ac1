"""A quick quote's choices, in the customer's words."""

import math
from dataclasses import dataclass

from engine.base.text import joined, text
from engine.report.quote.parts import part_rows
from engine.report.quote.plainly import about, exactly, monthly_comparison, payback_words
from engine.report.quote.roof import roof_needed
from engine.report.quote.verdict import system_words
from engine.study.choices import Candidate

TITLES = {
    "best": text("Best value"),
    "quickest": text("Quickest payback"),
    "smaller": text("A smaller system"),
    "larger": text("A larger system"),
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


def choice_words(choice: Candidate, best: Candidate) -> ChoiceWords:
    project, offer, title = choice.project, choice.offer, TITLES[choice.kind]
    if offer.is_empty:
        return ChoiceWords(title, text("Install nothing: no system in the sizes allowed pays at these prices."))
    bills, gain = monthly_comparison(project, offer, choice.bill_before), float(offer.owner.cumulative[-1])
    years = project.owner_years
    rows = (
        (text("Monthly bill now"), bills.before.words),
        (text("With the system"), bills.after.words),
        (text("Pays for itself in"), payback_words(offer.owner.payback_years)),
        (
            text("Your gain over {years} years", years=years)
            if gain >= 0
            else text("Net cost over {years} years", years=years),
            about(project, abs(gain)),
        ),
    )
    vat = text("All before VAT.") if project.finance.vat_registered else text("All with VAT.")
    parts = tuple(words for _, words in part_rows(project, offer.system))
    return ChoiceWords(
        title, system_words(offer), exactly(project, offer.capex), parts, rows, joined([_note(choice, best), vat])
    )


def _note(choice: Candidate, best: Candidate) -> str:
    backup, outages = choice.project.backup, choice.outages
    if choice.offer.battery_kwh:
        pays_less = choice.offer.worth < best.offer.worth and text("The battery does not pay for itself.")
        carries = (
            backup
            and outages
            and text(
                "In a power cut it carries {share:.0%} of the load for {hours:.0f} hours or more, half of the time.",
                share=backup.load_share,
                hours=math.floor(outages.median_hours),
            )
        )
        return joined([carries, pays_less])
    return roof_needed(choice.offer.pv_kwp)
