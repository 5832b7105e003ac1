"""A proposal's content, for Excel and PDF alike.

The customer's edition is built from what may be shown, rather than by taking secrets out of the internal one.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

from engine.base.text import joined, text
from engine.project import Project
from engine.report.inputs.listing import input_tables
from engine.report.quote import battery as battery_tables
from engine.report.quote import money as money_tables
from engine.report.quote import risk, tariffs, what_ifs
from engine.report.quote.advice import advice
from engine.report.quote.charts import battery_charts, bills_chart, cash_chart, energy_chart, week_charts
from engine.report.quote.check import check_chart, check_table, check_words
from engine.report.quote.money import in_money
from engine.report.quote.verdict import cash, concerns, headline, irr_notes, system_words, terms_words
from engine.report.shapes.chart import Chart
from engine.report.shapes.table import Cell, Figure, Table, amount, money, share
from engine.store.settings import Settings
from engine.study.check import Check
from engine.study.result import Result
from engine.tariffs.library import date_note

# The inputs that a customer sees. Prices per unit are left out, since with a margin they are the installer's costs.
_SHARED = """site.power_factor metering pv.module pv.roof_limit_kwp pv.degradation_per_year pv.inverter_efficiency
pv.inverter_life_years battery.module battery.chemistry battery.replace_at_health battery.replace_after_years
battery.inverter_life_years battery.round_trip_efficiency battery.soc_min battery.soc_max battery.cycle_life
battery.end_of_life_capacity battery.calendar_fade_per_year battery.self_discharge_per_month battery.standby_kw control finance.ownership
finance.years finance.discount_rate finance.tariff_escalation finance.vat_registered finance.co2_kg_per_kwh
ppa.contract ppa.years ppa.price_escalation ppa.demand_measure"""
_SHARED_WITH_A_BUYER = """finance.om_fraction finance.om_escalation finance.loan_fraction finance.loan_rate
finance.loan_years finance.tax_rate finance.depreciation_years finance.grant finance.tax_deduction
finance.deduction_tax_rate"""


@dataclass(frozen=True)
class Words:
    text: str
    style: Literal["Lead", "Heading", "Text", "Note"] = "Text"


@dataclass(frozen=True)
class Signatures:
    left: str
    right: str


Block = Words | Table | Chart | Signatures


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Document:
    language: str
    internal: bool
    fields: dict[str, str]  # for the letterhead
    logo: bytes
    sections: list[Section]


def proposal(result: Result, settings: Settings, internal: bool = False, language: str | None = None) -> Document:
    project, customer = result.project, not internal
    sections: list[tuple[str, str, Iterable[Block | None]]] = [
        ("offer", text("Offer"), _offer(result, settings)),
        ("summary", text("Internal summary"), _internal_summary(result) if internal else []),
        (
            "options",
            text("Options"),
            [
                money_tables.side_by_side(result, customer),
                what_ifs.pinned_options(result, customer),
                risk.risk_table(result, customer),
                Words(words) if (words := risk.risk_words(result)) else None,
                tariffs.saving_split(result),
                tariffs.tariff_comparison(result),
                tariffs.crossover_chart(result),
            ],
        ),
        (
            "bills",
            text("Monthly bills"),
            [
                money_tables.monthly_bills(result),
                bills_chart(result),
                energy_chart(result),
                money_tables.sample_invoice(result),
            ],
        ),
        ("week", text("Typical week"), week_charts(result)),
        ("cash", text("Cash flow"), [money_tables.cash_flows(result, customer)[0], cash_chart(result, customer)]),
        ("settings", text("Inverter settings"), battery_tables.setting_sheet(result.sheet())),
        (
            "battery",
            text("Battery life"),
            [*battery_charts(result)[:1], *battery_tables.battery_life(result)] if result.offer.battery_kwh else [],
        ),
        ("what_if", text("What if"), _what_ifs(result) if internal else []),
        ("assumptions", text("Assumptions"), _assumptions(result, internal)),
    ]
    filled = [Section(key, title, [block for block in blocks if block]) for key, title, blocks in sections]
    return Document(
        language or project.proposal.language,
        internal,
        _fields(project, settings, internal),
        settings.logo,
        [each for each in filled if each.blocks],
    )


def service_report(check: Check, settings: Settings) -> Document:
    """What the yearly visit found, and the settings to type in."""
    project = check.project
    notes = [Words(note, "Note") for note in check.notes]
    found: list[Block] = [Words(check_words(check), "Lead"), check_table(check), check_chart(check), *notes]
    sections = [Section("check", text("Check against new readings"), found)]
    if check.fresh:
        fresh: list[Block] = [*battery_tables.setting_sheet(check.fresh)]
        sections.append(Section("settings", text("Fresh settings for the coming year"), fresh))
    fields = _fields(project, settings, internal=False) | {
        "title": text("Service report"),
        "date": joined([date.today()]),
        "valid_until": "",
        "valid_until_label": "",
    }
    return Document(project.proposal.language, False, fields, settings.logo, sections)


def _fields(project: Project, settings: Settings, internal: bool) -> dict[str, str]:
    details = project.proposal
    issued = details.issued or date.today()
    return {
        "title": text("Internal edition: not for the customer") if internal else text("Solar proposal"),
        "firm_name": settings.firm_name,
        "firm_address": settings.firm_address,
        "firm_contact": settings.firm_contact,
        "firm_tax_id": settings.firm_tax_id and text("Tax ID {number}", number=settings.firm_tax_id),
        "project": project.name,
        "customer": details.customer,
        "address": details.address,
        "quote_number": details.quote_number,
        "date": joined([issued]),
        "valid_until": joined([issued + timedelta(min(details.valid_days, (date.max - issued).days))]),
        "project_label": text("Project"),
        "customer_label": text("Customer"),
        "address_label": text("Site address"),
        "quote_number_label": text("Quote number"),
        "date_label": text("Date"),
        "valid_until_label": text("Valid until"),
    }


def _offer(result: Result, settings: Settings) -> list[Block | None]:
    project, offer = result.project, result.offer
    if offer.is_empty:
        return [
            Words(text("No system is proposed, because none pays at this site at today's prices."), "Lead"),
            bills_chart(result),
        ]
    values = {"system": system_words(offer), "saving": cash(project, offer.customer_saving_year1)}
    lead = (
        text(
            "We propose {system}, at no cost up front and {terms}. We expect it to save you {saving} in its first year.",
            terms=terms_words(project, offer),
            **values,
        )
        if project.is_ppa
        else text("We propose {system}. We expect it to save you {saving} in its first year.", **values)
    )
    caution = text("The load is estimated, not measured.") if result.site.estimated else ""
    notes = joined([text("Savings are forecasts, not guarantees."), caution, text("See the assumptions.")])
    return [
        Words(lead, "Lead"),
        _system(result),
        _ppa_terms(result) if project.is_ppa else _price(result),
        _benefits(result),
        cash_chart(result, for_customer=True),
        Words(project.proposal.terms) if project.proposal.terms else None,
        Words(notes, "Note"),
        Signatures(
            joined([text("Offered by"), settings.firm_name]), joined([text("Accepted by"), project.proposal.customer])
        ),
    ]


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
    notes = [
        text("You pay for the charges that the system takes off your utility bill, less these discounts.")
        if result.offer.discounts
        else text("You pay this price for each kWh that the system takes off your meter."),
        text("You also pass on, in full, what exported power earns. The PPA payments include it.")
        if result.offer.life.savings.export_income[0, 0]
        else "",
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
            if project.has_hindsight
            else text("Expected utility bill for a year, without the system"),
            before,
        ),
        (
            text("Utility bill in year 1, less export income")
            if offer.life.savings.export_income[0, 0]
            else text("Utility bill with the system, in year 1"),
            after,
        ),
        (text("Your saving in year 1"), offer.customer_saving_year1),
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


def _internal_summary(result: Result) -> list[Block | None]:
    notes = [*concerns(result), *advice(result), tariffs.better_tariff(result)]
    return [
        Words(headline(result), "Lead"),
        *(Words(note) for note in notes if note),
        money_tables.margin_table(result),
        battery_tables.rules_table(result),
    ]


def _what_ifs(result: Result) -> list[Block]:
    project = result.project
    return [
        block
        for sweep in result.sweeps
        for block in (what_ifs.sweep_table(sweep, project), what_ifs.sweep_charts(sweep, project)[0])
    ]


def _assumptions(result: Result, internal: bool) -> list[Block]:
    project = result.project
    shared = (_SHARED if project.is_ppa else f"{_SHARED} {_SHARED_WITH_A_BUYER}").split()
    if not (result.offer.battery_kwh or result.options):
        shared = [key for key in shared if not key.startswith(("battery", "control"))]
    warnings = [
        risk.battery_doubt(result),
        risk.upkeep_words(result),
        *result.warnings,
        date_note(project.billed_tariff),
        *([] if project.is_ppa else irr_notes(result.offer.owner) * (not result.offer.is_empty)),
    ]
    notes = [Words(joined(["•", warning])) for warning in warnings if warning]
    return [
        *[Words(text("Please note"), "Heading")] * bool(notes),
        *notes,
        *input_tables(project, None if internal else shared),
    ]
