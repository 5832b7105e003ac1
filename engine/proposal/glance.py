"""The first page, which a customer grasps in ten seconds."""

from dataclasses import replace
from functools import partial

from engine.base.text import joined, number, text
from engine.proposal.blocks import Block, Cards, Picture, Words
from engine.report.quote import tariffs
from engine.report.quote.backup import price_words, promise_words, shortfall_words
from engine.report.quote.charts import bills_chart, cash_chart
from engine.report.quote.money import in_money
from engine.report.quote.plainly import (
    about,
    energy_flows,
    exactly,
    loan_words,
    monthly_comparison,
    payback_words,
    roughly,
)
from engine.report.quote.roof import roof_picture, roof_title
from engine.report.quote.verdict import system_words, terms_words
from engine.report.shapes.glance import Card
from engine.study.result import Result
from engine.study.verdict import Finding
from engine.tariffs.library import is_home


def glance(result: Result, with_roof: bool = False) -> list[Block | None]:
    """A home's bill comes first, a business's return, and a PPA's discount."""
    project, offer = result.project, result.offer
    lead = Words(_lead(result), "Lead")
    if offer.is_empty:
        return [lead, tariffs.switch_table(result, result.ladder.switch), bills_chart(result)]
    bills = monthly_comparison(project, offer, result.counted_bill_before)
    figures: list[Block] = [Cards(_ppa_cards(result) if project.is_ppa else _business_cards(result)), bills]
    if is_home(project.tariff) and not project.is_ppa:
        figures = [bills, Cards(_home_cards(result))]
    sentences = [_backup_words(result), loan_words(project, offer), _switch_words(result), joined(result.site.premises)]
    gain = replace(
        cash_chart(result, for_customer=True), title=in_money(text("Your gain so far, year by year"), project)
    )
    flows = energy_flows(result) or bills_chart(result)
    pictures: list[Block] = [Picture(roof_title(result), roof_picture(result)), flows] if with_roof else [flows, gain]
    return [
        lead,
        *figures,
        *(Words(sentence) for sentence in sentences if sentence),
        *pictures,
        Words(_small_print(result), "Note"),
    ]


def _price_card(result: Result) -> Card:
    project, quoted = result.project, result.quotation
    if quoted.vat and project.finance.vat_registered:
        with_vat = text("before VAT; {total} with it", total=exactly(project, quoted.total))
        return Card(text("Price"), exactly(project, quoted.subtotal), with_vat)
    return Card(text("Price"), exactly(project, quoted.total), text("installed, with VAT") if quoted.vat else "")


def _payback_card(result: Result) -> Card:
    offer, note = result.offer, text("after upkeep")
    if offer.incentives:
        note = text("counting {amount} of grant and tax relief", amount=about(result.project, offer.incentives))
    return Card(text("Pays for itself in"), payback_words(offer.owner.payback_years), note)


def _lifetime_card(result: Result) -> Card:
    project, returns = result.project, result.offer.in_contract
    gain, years = float(returns.cumulative[-1]), project.owner_years
    label = (
        text("Your gain over {years} years", years=years)
        if gain >= 0
        else text("Net cost over {years} years", years=years)
    )
    if is_home(project.tariff):
        return Card(label, about(project, abs(gain)), text("after all its costs"))
    return Card(
        label, about(project, abs(gain)), text("worth {amount} today (NPV)", amount=about(project, returns.npv))
    )


def _home_cards(result: Result) -> list[Card]:
    return [_price_card(result), _payback_card(result), _lifetime_card(result)]


def _business_cards(result: Result) -> list[Card]:
    irr = result.offer.owner.irr
    rate = text("about {rate:.0%}", rate=irr) if irr is not None and irr > 0 else text("None")
    returns = Card(
        text("Return on the price (IRR)"), rate, text("after tax") if result.project.finance.tax_rate else ""
    )
    return [returns, _payback_card(result), _price_card(result), _lifetime_card(result)]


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
    return [terms, Card(text("To pay up front"), text("Nothing"), contract), _lifetime_card(result)]


def _switch_words(result: Result) -> str:
    switch = result.offer.switch
    if switch is None:
        return ""
    values = {"tariff": switch.tariff.title, "amount": about(result.project, abs(switch.saving) / 12)}
    change = text("The bill includes a change to {tariff}, which by itself saves {amount} a month.", **values)
    if switch.saving < 0:
        change = text("The bill includes a change to {tariff}, which by itself costs {amount} a month more.", **values)
    meter = text("The utility may charge for a new meter, which is not in these figures.")
    if switch.meter_cost:
        meter = text("The new meter costs {amount}.", amount=about(result.project, switch.meter_cost))
    return joined([change, meter])


def _small_print(result: Result) -> str:
    made = number(roughly(result.expected_solar_kwh))
    return joined(
        [
            text("The panels make about {kwh} kWh in their first year.", kwh=made) if result.offer.pv_kwp else "",
            text("Savings are forecasts, not guarantees."),
            text("The load is estimated, not measured.") if result.site.estimated else "",
        ]
    )


def _lead(result: Result) -> str:
    """The verdict in the customer's terms. Only a system that it approves of is proposed."""
    project, offer, verdict = result.project, result.offer, result.verdict
    saving = text("{amount} a year", amount=about(project, offer.system_saving))
    if is_home(project.tariff):
        saving = text("{amount} a month", amount=about(project, offer.system_saving / 12))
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
    return text("You would get better value from {system} alone.", system=system_words(better.offer)) if better else ""
