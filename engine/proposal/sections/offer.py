"""The first page, which a customer grasps in ten seconds."""

from dataclasses import replace
from functools import partial

from engine.base.text import joined, text
from engine.proposal.blocks import Block, Cards, Picture, Words
from engine.proposal.sections.kind import SectionKind, Shown
from engine.report.quote import tariffs
from engine.report.quote.backup import (
    backup_chart,
    hours_words,
    load_words,
    price_words,
    promise_words,
    promised_hours,
    shortfall_words,
)
from engine.report.quote.bills import monthly_comparison
from engine.report.quote.charts import bills_chart, cash_chart
from engine.report.quote.energy import YearlyEnergy, energy_flows
from engine.report.quote.headline_figures import HeadlineFigures, kwh_words
from engine.report.quote.loan import loan_words
from engine.report.quote.money import in_money
from engine.report.quote.plainly import about, exactly
from engine.report.quote.roof import roof_picture, roof_title
from engine.report.quote.verdict import system_words, terms_words
from engine.report.shapes.chart import Chart
from engine.report.shapes.glance import Card
from engine.study.result import Result
from engine.study.verdict import Finding
from engine.tariffs.library import is_home


def glance(result: Result, with_roof: bool = False) -> list[Block | None]:
    """A home's bill comes first, a business's return, a PPA's discount, and a backup's hours."""
    project, offer = result.project, result.offer
    figures = HeadlineFigures.of(project, offer)
    lead = Words(_lead(result, figures), "Lead")
    if offer.is_empty:
        return [lead, tariffs.switch_table(result, result.ladder.switch), bills_chart(result)]
    cards, bills = Cards(_cards(result, figures)), monthly_comparison(project, offer)
    leads_with_bills = is_home(project.tariff) and not project.is_ppa and not _sells_backup(result)
    sentences = [
        _backup_words(result),
        loan_words(project, offer),
        _switch_words(result, figures),
        joined(result.site.premises),
    ]
    flows, outcome = energy_flows(result) or bills_chart(result), _outcome_chart(result, figures)
    pictures: list[Block | None] = (
        [Picture(roof_title(result), roof_picture(result)), flows] if with_roof else [flows, outcome]
    )
    return [
        lead,
        bills if leads_with_bills else cards,
        cards if leads_with_bills else bills,
        *(Words(sentence) for sentence in sentences if sentence),
        *pictures,
        Words(_small_print(result), "Note"),
    ]


def _sells_backup(result: Result) -> bool:
    return result.verdict.is_about_backup and promised_hours(result) > 0


def _outcome_chart(result: Result, figures: HeadlineFigures) -> Chart | None:
    if _sells_backup(result) and figures.gain < 0:
        return backup_chart(result)
    title = in_money(text("Your gain so far, year by year"), result.project)
    return replace(cash_chart(result, for_customer=True), title=title)


def _cards(result: Result, figures: HeadlineFigures) -> list[Card]:
    if _sells_backup(result):
        return _backup_cards(result, figures)
    if result.project.is_ppa:
        return [*_ppa_cards(result), _gain_card(result, figures)]
    price, payback, gain = _price_card(result, figures), _payback_card(result, figures), _gain_card(result, figures)
    if is_home(result.project.tariff):
        return [price, payback, gain]
    taxed = text("after tax") if result.project.finance.tax_rate else ""
    return [Card(text("Return on the price (IRR)"), figures.irr_words, taxed), payback, price, gain]


def _backup_cards(result: Result, figures: HeadlineFigures) -> list[Card]:
    """Backup need not pay. Where it does not, a sentence below the cards says what it costs after savings."""
    carries = text("or more for {load}, in nine outages of ten", load=load_words(result))
    hours = Card(text("Backup"), hours_words(promised_hours(result)), carries)
    if result.project.is_ppa:
        return [hours, *_ppa_cards(result)]
    pays = figures.payback.value is not None and figures.gain >= 0
    returns = [_payback_card(result, figures), _gain_card(result, figures)] if pays else []
    return [hours, _price_card(result, figures), *returns]


def _price_card(result: Result, figures: HeadlineFigures) -> Card:
    project, quoted = result.project, result.quotation
    note = text("installed, with VAT")
    if project.finance.vat_registered:
        note = text("before VAT; {total} with it", total=exactly(project, quoted.total))
    return Card(text("Price"), figures.price_words, note if quoted.vat else "")


def _payback_card(result: Result, figures: HeadlineFigures) -> Card:
    note = text("after upkeep")
    if relief := result.offer.incentives:
        note = text("counting {amount} of grant and tax relief", amount=about(result.project, relief))
    loan = figures.loan_cost and figures.loan_cost >= 1 and text("before the loan's interest")
    return Card(text("Pays for itself in"), figures.payback_words, joined([note, loan], ", "))


def _gain_card(result: Result, figures: HeadlineFigures) -> Card:
    project, has_loan = result.project, figures.loan_cost is not None
    label = text("Your gain over {years} years", years=project.owner_years)
    if figures.gain < 0:
        label = text("Net cost over {years} years", years=project.owner_years)
    if is_home(project.tariff):
        note = text("after all its costs, and the loan's interest") if has_loan else text("after all its costs")
    elif has_loan:
        note = text("after the loan's interest; the NPV before the loan is {amount}", amount=figures.npv_words)
    else:
        note = text("worth {amount} today (NPV)", amount=figures.npv_words)
    switch = result.offer.switch and text("apart from the change of tariff")
    return Card(label, figures.gain_words, joined([note, switch], ", "))


def _ppa_cards(result: Result) -> list[Card]:
    project, offer = result.project, result.offer
    if offer.discounts is None:
        price = f"{offer.price_per_kwh or 0:,.4f} {project.tariff.currency}"
        terms = Card(text("Price per kWh"), price, text("in year 1"))
    else:
        low, high = (f"{pick(offer.discounts.values()):.2%}" for pick in (min, max))
        discount = low if low == high else text("{low} to {high}", low=low, high=high)
        terms = Card(text("Your discount"), discount, text("on the charges that the system takes off your bill"))
    contract = text("for a contract of {years} years", years=project.owner_years)
    return [terms, Card(text("To pay up front"), text("Nothing"), contract)]


def _switch_words(result: Result, figures: HeadlineFigures) -> str:
    switch = result.offer.switch
    if switch is None:
        return ""
    values = {"tariff": switch.tariff.title, "amount": figures.monthly_switch_words}
    change = text("The bill includes a change to {tariff}, which by itself saves {amount} a month.", **values)
    if switch.saving < 0:
        change = text("The bill includes a change to {tariff}, which by itself costs {amount} a month more.", **values)
    meter = text("The utility may charge for a new meter, which is not in these figures.")
    if switch.meter_cost:
        meter = text("The new meter costs {amount}.", amount=exactly(result.project, switch.meter_cost))
    return joined([change, meter])


def _small_print(result: Result) -> str:
    kwh = kwh_words(YearlyEnergy.of(result).made)
    made = text("The panels make about {kwh} kWh in their first year.", kwh=kwh)
    if result.site.has_solar:
        made = text("The new panels make about {kwh} kWh in their first year.", kwh=kwh)
    return joined(
        [
            made if result.offer.pv_kwp else "",
            text("Savings are forecasts, not guarantees."),
            text("The load is estimated, not measured.") if result.site.estimated else "",
        ]
    )


def _lead(result: Result, figures: HeadlineFigures) -> str:
    """The verdict in the customer's terms. Only a system that it approves of is proposed."""
    project, offer, verdict = result.project, result.offer, result.verdict
    saving = text("{amount} a year at first", amount=figures.yearly_saving_words)
    if is_home(project.tariff):
        saving = text("{amount} a month at first", amount=figures.monthly_saving_words)
    values = {"system": system_words(offer), "saving": saving}
    if offer.is_empty:
        return joined([text("No system is proposed."), _reservation(result)])
    if verdict.finding is Finding.INSTALL_FOR_BACKUP:
        return _backup_lead(result, saving)
    if verdict.is_good and project.is_ppa:
        return text(
            "We propose {system}, at no cost up front and {terms}. We expect it to save you {saving}.",
            terms=terms_words(project, offer),
            **values,
        )
    if verdict.is_good:
        return text("We propose {system}. We expect it to save you {saving}.", **values)
    priced = text("This offer is for {system}, which we do not expect to lower your costs.", system=values["system"])
    if offer.system_saving > 0.5:
        priced = text("This offer is for {system}. We expect it to save you {saving}.", **values)
    return joined([priced, _reservation(result)])


def _backup_lead(result: Result, saving: str) -> str:
    project, system = result.project, system_words(result.offer)
    proposed = text("We propose {system}, for backup.", system=system)
    if project.is_ppa:
        terms = terms_words(project, result.offer)
        proposed = text("We propose {system}, for backup, at no cost up front and {terms}.", system=system, terms=terms)
    saves = text("We expect it to save you {saving}.", saving=saving)
    return joined([proposed, result.offer.system_saving > 0.5 and saves])


def _backup_words(result: Result) -> str:
    if result.verdict.finding is not Finding.INSTALL_FOR_BACKUP:
        return ""
    return joined([promise_words(result), price_words(result, partial(about, result.project))])


def _reservation(result: Result) -> str:
    """A missed target is the installer's or the investor's matter, and is not told."""
    finding, better = result.verdict.finding, result.verdict.better
    if finding is Finding.CHANGE_TARIFF_ONLY:
        return text("Your best choice is to change tariff and buy nothing.")
    if finding is Finding.BACKUP_FALLS_SHORT:
        return joined([promise_words(result), shortfall_words(result)])
    if finding is Finding.INSTALL_NOTHING:
        return text("None pays at this site at today's prices.")
    if finding is Finding.DOES_NOT_PAY:
        return text("That is too little to make it a good investment.")
    if finding is Finding.KEEP_THE_TARIFF:
        return text("You would do better to keep your present tariff.")
    if finding is Finding.CUSTOMER_PAYS_MORE:
        return text("All told, you would pay more than you do now, at least in some years.")
    if finding is Finding.PAYS_ONLY_WITH_HINDSIGHT:
        return text("In a middling year the battery would not earn its cost.")
    if finding is Finding.NO_KWH_TO_SELL:
        return text("A battery alone supplies no energy, so it cannot be sold by the kWh.")
    if better is None:
        return ""
    return text(  # the rate is why, even where this system's gain over its life is the larger
        "You would get better value from {system} alone, with money at {rate:g}% a year.",
        system=system_words(better.offer),
        rate=round(result.project.finance.discount_rate * 100, 4),
    )


SECTION = SectionKind(
    key="offer",
    title=text("Offer"),
    shown=Shown.ALWAYS,
    blocks=lambda edition: glance(edition.result, with_roof="roof" in edition.keys),
)
