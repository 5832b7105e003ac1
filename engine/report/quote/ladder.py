"""The ladder of choices as a table."""

from engine.base.text import joined, text
from engine.report.quote.money import in_money
from engine.report.quote.verdict import system_words
from engine.report.shapes.table import Cell, Figure, Table, money
from engine.study.offer import Offer
from engine.study.result import Result


def ladder_table(result: Result) -> Table:
    project, ladder, quote = result.project, result.ladder, result.offer
    blank = Figure(None)
    rows: list[list[Cell]] = [[text("As today"), blank, blank, blank]]
    if switch := ladder.switch:
        name = text("Only change to {tariff}", tariff=switch.tariff.title)
        rows.append([name, money(switch.meter_cost), money(switch.saving), money(switch.npv)])

    rungs = [] if ladder.solar.is_empty else [(text("Best solar alone"), ladder.solar)]
    if result.verdict.is_about_backup:
        rungs.append((text("With backup"), quote))
    elif ladder.battery:
        rungs.append((text("With a battery"), ladder.battery))
    if not quote.is_empty and all(quote is not offer for _, offer in rungs):
        rungs.append((text("Your sizes"), quote))
    below = 0.0
    for name, offer in rungs:
        label = joined([name, system_words(offer)], ": ")
        label = text("{option} (quoted)", option=label) if offer is quote else label
        rows.append([label, money(offer.capex), money(offer.system_saving), _adds(result, offer, below)])
        below = below if project.is_ppa and not offer.meets_target else offer.worth

    notes = [text("Each system is judged against the one listed before it, and the first against having none.")]
    if ladder.switch or quote.switch:
        notes.append(
            text(
                "Every system is on {tariff}, and gets no credit for a change of tariff.",
                tariff=project.billed_tariff.title,
            )
        )
    headings = [
        "",
        text("Investment") if project.is_ppa else text("Price"),
        text("Saving in year 1"),
        text("NPV that it adds"),
    ]
    return Table(in_money(text("The choices, step by step"), project), headings, rows, joined(notes))


def _adds(result: Result, offer: Offer, below: float) -> Cell:
    return text("Misses the target") if result.project.is_ppa and not offer.meets_target else money(offer.worth - below)
