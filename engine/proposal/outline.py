"""A proposal's content, for Excel and PDF alike.

The customer's edition is built from what may be shown, rather than by taking secrets out of the internal one.
"""

from collections.abc import Iterable
from datetime import date, timedelta

from engine.base.text import joined, text
from engine.project import Project
from engine.proposal.blocks import Block, Document, Section, Words
from engine.proposal.offer_page import offer_page
from engine.report.inputs.listing import input_tables
from engine.report.quote import battery as battery_tables
from engine.report.quote import money as money_tables
from engine.report.quote import risk, tariffs, what_ifs
from engine.report.quote.advice import advice
from engine.report.quote.backup import backup_chart, backup_table, backup_words
from engine.report.quote.charts import battery_charts, bills_chart, cash_chart, energy_chart, week_charts
from engine.report.quote.check import check_chart, check_table, check_words
from engine.report.quote.installer import connection_table, upgrades_table
from engine.report.quote.ladder import ladder_table
from engine.report.quote.settings import setting_sheet
from engine.report.quote.verdict import concerns, headline, irr_notes
from engine.store.settings import Settings
from engine.study.check import Check
from engine.study.result import Result
from engine.tariffs.library import date_note

# The inputs that a customer sees. Prices per unit are left out, since with a margin they are the installer's costs.
_SHARED = """site.power_factor metering pv.module pv.roof_limit_kwp pv.degradation_per_year pv.inverter_efficiency
pv.inverter_life_years battery.module battery.chemistry battery.replace_at_health battery.replace_after_years
battery.inverter_life_years battery.round_trip_efficiency battery.soc_min battery.soc_max battery.cycle_life
battery.end_of_life_capacity battery.calendar_fade_per_year battery.self_discharge_per_month battery.standby_kw battery.hybrid
battery.hybrid_kw site.supply_limit_kw control finance.ownership
finance.years finance.discount_rate finance.tariff_escalation finance.vat_registered finance.co2_kg_per_kwh
ppa.contract ppa.years ppa.price_escalation ppa.demand_measure ppa.hands_over_new finance.meter_cost"""
_SHARED_WITH_A_BUYER = """finance.om_fraction finance.om_escalation finance.loan_fraction finance.loan_rate
finance.loan_years finance.tax_rate finance.depreciation_years finance.grant finance.tax_deduction
finance.deduction_tax_rate finance.taxable_income"""


def proposal(result: Result, settings: Settings, internal: bool = False, language: str | None = None) -> Document:
    project, customer = result.project, not internal
    sections: list[tuple[str, str, Iterable[Block | None]]] = [
        ("offer", text("Offer"), offer_page(result, settings)),
        ("summary", text("Internal summary"), _internal_summary(result) if internal else []),
        ("backup", text("Backup"), _backup(result)),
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
        ("settings", text("Inverter settings"), setting_sheet(result.sheet())),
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
        fresh: list[Block] = [*setting_sheet(check.fresh)]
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


def _internal_summary(result: Result) -> list[Block | None]:
    notes = [*concerns(result), *advice(result), tariffs.better_tariff(result)]
    return [
        Words(headline(result), "Lead"),
        *(Words(note) for note in notes if note),
        ladder_table(result),
        money_tables.margin_table(result),
        upgrades_table(result),
        battery_tables.rules_table(result),
        connection_table(result),
    ]


def _backup(result: Result) -> list[Block | None]:
    return [Words(backup_words(result)), backup_table(result), backup_chart(result)] if result.outages else []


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
    is_an_investment = not (project.is_ppa or result.offer.is_empty or result.verdict.is_about_backup)
    warnings = [
        risk.battery_doubt(result),
        risk.upkeep_words(result),
        *result.warnings,
        date_note(project.billed_tariff),
        *(irr_notes(result.offer.owner) if is_an_investment else []),
    ]
    notes = [Words(joined(["•", warning])) for warning in warnings if warning]
    return [
        *[Words(text("Please note"), "Heading")] * bool(notes),
        *notes,
        *input_tables(result.as_built, None if internal else shared),
    ]
