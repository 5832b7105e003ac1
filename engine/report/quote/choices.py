"""A quick quote's choices, in the customer's words."""

from dataclasses import dataclass

from engine.base.text import joined, number, text
from engine.report.quote.plainly import about, exactly, monthly_comparison, payback_words
from engine.report.quote.roof import roof_needed
from engine.report.quote.verdict import system_words
from engine.study.choices import Candidate


@dataclass(frozen=True)
class ChoiceWords:
    system: str
    price: str = ""
    rows: tuple[tuple[str, str], ...] = ()
    note: str = ""
    can_be_proposed: bool = False


def choice_words(choice: Candidate, best: Candidate) -> ChoiceWords:
    project, offer = choice.project, choice.offer
    if offer.is_empty:
        return ChoiceWords(text("Install nothing: no system in the sizes allowed pays at these prices."))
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
    falls_short = bool(choice.outages and choice.outages.falls_short)
    return ChoiceWords(
        system_words(offer), exactly(project, offer.capex), rows, joined([_note(choice, best), vat]), not falls_short
    )


def _note(choice: Candidate, best: Candidate) -> str:
    backup, outages = choice.project.backup, choice.outages
    if backup and outages and outages.falls_short:
        return text(
            "No system in the sizes allowed gives {hours} hours of backup nine times in ten.",
            hours=number(backup.hours or 0),
        )
    if backup:
        carries = text(
            "It carries {share:.0%} of the load for {hours:g} hours, in nine outages of ten.",
            share=backup.load_share,
            hours=backup.hours,
        )
        saves_less = choice.offer.system_saving < best.offer.system_saving
        return joined([carries, saves_less and text("Keeping the battery ready uses more than it saves.")])
    if choice.kind == "quickest" and choice.offer is best.offer:
        return text("The same system as the best value.")
    if choice.offer.pv_kwp >= choice.project.pv.offered[1] and choice.kind == "best":
        return joined([roof_needed(choice.offer.pv_kwp), text("It is the largest on offer.")])
    return roof_needed(choice.offer.pv_kwp)
