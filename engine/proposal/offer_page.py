"""The page that is signed."""

from engine.base.text import joined, text
from engine.proposal.blocks import Block, Signatures, Words
from engine.report.quote import money as money_tables
from engine.report.quote import tariffs
from engine.report.quote.backup import price_words, promise_words, shortfall_words
from engine.report.quote.charts import bills_chart, cash_chart
from engine.report.quote.money import in_money
from engine.report.quote.verdict import cash, system_words, terms_words
from engine.report.shapes.table import Cell, Figure, Table, amount, money, share
from engine.store.settings import Settings
from engine.study.result import Result
from engine.study.verdict import Finding


def offer_page(result: Result, settings: Settings) -> list[Block | None]:
    project, offer = result.project, result.offer
    if offer.is_empty:
        return [Words(_lead(result), "Lead"), tariffs.switch_table(result, result.ladder.switch), bills_chart(result)]
    caution = text("The load is estimated, not measured.") if result.site.estimated else ""
    notes = joined([text("Savings are forecasts, not guarantees."), caution, text("See the assumptions.")])
    return [
        Words(_lead(result), "Lead"),
        _system(result),
        _ppa_terms(result) if project.is_ppa else _price(result),
        _benefits(result),
        tariffs.switch_table(result, offer.switch) or cash_chart(result, for_customer=True),
        Words(joined(result.site.premises)) if result.site.premises else None,
        Words(project.proposal.terms) if project.proposal.terms else None,
        Words(notes, "Note"),
        Signatures(
            joined([text("Offered by"), settings.firm_name]), joined([text("Accepted by"), project.proposal.customer])
        ),
    ]


def _lead(result: Result) -> str:
    """The verdict in the customer's terms. Only a system that it approves of is proposed."""
    project, offer, verdict = result.project, result.offer, result.verdict
    values = {"system": system_words(offer), "saving": cash(project, offer.system_saving)}
    if offer.is_empty:
        return joined([text("No system is proposed."), _reservation(result)])
    if verdict.finding is Finding.INSTALL_FOR_BACKUP:
        return _backup_lead(result)
    if verdict.is_good and project.is_ppa:
        return text(
            "We propose {system}, at no cost up front and {terms}. We expect it to save you {saving} in its first year.",
            terms=terms_words(project, offer),
            **values,
        )
    if verdict.is_good:
        return text("We propose {system}. We expect it to save you {saving} in its first year.", **values)
    priced = text("This offer is for {system}, which we do not expect to lower your costs.", system=values["system"])
    if offer.system_saving > 0.5:
        priced = text("This offer is for {system}. We expect it to save you {saving} in its first year.", **values)
    return joined([priced, _reservation(result)])


def _backup_lead(result: Result) -> str:
    project, system = result.project, system_words(result.offer)
    proposed = text("We propose {system}, for backup.", system=system)
    if project.is_ppa:
        terms = terms_words(project, result.offer)
        proposed = text("We propose {system}, for backup, at no cost up front and {terms}.", system=system, terms=terms)
    return joined([proposed, promise_words(result), price_words(result)])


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


def _system(result: Result) -> Table:
    offer, pv, battery = result.offer, result.project.pv, result.project.battery
    rows: list[list[Cell]] = []
    if offer.pv_kwp:
        panels = f"{offer.pv_kwp / pv.module.kwp:,.0f} × {pv.module.name}" if pv.module else ""
        rows.append([joined([text("Solar (kWp)"), panels], ": "), amount(offer.pv_kwp)])
        rows.append([text("Solar output in year 1 (kWh)"), money(result.solar_kwh)])
        if result.solar_lost_kwh >= 1:
            rows.append([text("Of which surplus that cannot be used or sold (kWh)"), money(result.solar_lost_kwh)])
    if battery and offer.battery_kwh:
        modules = f"{offer.battery_kwh / battery.module.kwh:,.0f} × {battery.module.name}" if battery.module else ""
        rows += [
            [joined([text("Battery (kWh)"), modules], ": "), amount(offer.battery_kwh)],
            [text("Battery (kW)"), amount(offer.battery_kw)],
        ]
    if result.project.switch_tariff:
        rows.append([text("On the tariff {tariff}", tariff=result.project.switch_tariff.title), ""])
    return Table(text("The system"), [], rows)


def _price(result: Result) -> Table:
    price, rate = round(float(result.offer.life.deal.costs.price[0]), 2), result.project.billed_tariff.vat_rate
    vat = round(price * rate, 2)
    rows: list[list[Cell]] = [
        [text("Price before VAT"), Figure(price, 2)],
        [text("VAT {rate:g}%", rate=round(rate * 100, 6)), Figure(vat, 2)],
    ]
    return Table(
        in_money(text("Price"), result.project),
        [],
        [*(rows if rate else []), [text("Total"), Figure(price + vat, 2)]],
        has_total=True,
    )


def _ppa_terms(result: Result) -> Table:
    project = result.project
    rows: list[list[Cell]] = [
        [label, figure] for label, figure in money_tables.terms_rows(project, result.offer, each_line=True, decimals=4)
    ]
    if result.offer.discounts is None:
        rows.append([text("Price growth"), share(project.ppa.price_escalation, 2)])
    rows.append([text("Contract term (years)"), money(project.owner_years)])
    export = text("You also pass on, in full, what exported power earns. The PPA payments include it.")
    if result.site.has_solar:
        export = text("You keep what your export earns today. The PPA payments pass on any rise or fall in it.")
    notes = [
        text("You pay for the charges that the system takes off your utility bill, less these discounts.")
        if result.offer.discounts
        else text("You pay this price for each kWh that the system takes off your meter."),
        export if result.offer.life.savings.export_income[0, 0] else "",
        text("After the contract, the system and all that it saves are yours, and so is its upkeep.")
        if project.owner_years < project.finance.years
        else "",
    ]
    return Table(text("Power purchase agreement"), [], rows, joined(notes))


def _benefits(result: Result) -> Table:
    project, offer = result.project, result.offer
    reclaims = project.finance.vat_registered
    before, after = (
        result.bill_before - reclaims * result.before.vat.sum(),
        offer.bill - reclaims * offer.life.after.vat[0, 0].sum(),
    )
    amounts = [
        (
            text("Utility bill today, for a year")
            if project.has_hindsight and not project.site.planned_loads
            else text("Expected utility bill for a year, without the system"),
            before,
        ),
        (
            text("Utility bill in year 1, less export income")
            if offer.life.savings.export_income[0, 0]
            else text("Utility bill with the system, in year 1"),
            after,
        ),
        (text("The system's saving in year 1") if offer.switch else text("Your saving in year 1"), offer.system_saving),
        (text("Your net gain over {years} years", years=project.owner_years), offer.in_contract.cumulative[-1]),
        (text("Its value today (NPV)"), offer.in_contract.npv),
    ]
    rows: list[list[Cell]] = [[in_money(label, project), money(value)] for label, value in amounts]
    if result.risk:
        rows.insert(3, [in_money(text("In nine years of ten, at least (P90)"), project), money(result.risk.p90.saving)])
    if project.is_ppa:
        paid = before - after - offer.customer_saving_year1
        rows.insert(2, [in_money(text("PPA payments in year 1"), project), money(paid)])
    else:
        if offer.incentives:
            label = in_money(text("Grant and tax relief counted, if you qualify"), project)
            rows.insert(-2, [label, money(offer.incentives)])
        if loan := offer.loan:
            label = text(
                "With a loan of {loan}: each of {years} yearly instalments",
                loan=cash(project, loan.principal),
                years=project.finance.loan_years,
            )
            rows.append([label, money(loan.instalments[1])])
        payback = offer.owner.payback_years
        rows += [
            [text("Payback (years)"), Figure(payback, 1) if payback is not None else text("Never")],
            [text("IRR"), share(offer.owner.irr)],
        ]
    rows.append([text("CO₂ avoided in year 1 (tonnes)"), Figure(float(offer.co2_tonnes[0]), 1)])
    note = text("These figures exclude VAT, which you reclaim.") if reclaims else text("These figures include VAT.")
    return Table(text("What you gain"), [], rows, note if project.billed_tariff.vat_rate else "")
