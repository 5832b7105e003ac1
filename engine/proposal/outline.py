"""A proposal's content, for Excel and PDF alike.

The customer's edition is built from what may be shown, rather than by taking secrets out of the internal one.
"""

from collections.abc import Callable, Iterable
from datetime import date

from engine.base.text import joined, text
from engine.project import Project
from engine.project.proposal import SectionKey
from engine.proposal.blocks import Beside, Block, Document, Section, Words
from engine.proposal.glance import glance
from engine.proposal.heading import heading_fields
from engine.proposal.to_sign import to_sign
from engine.report.inputs.listing import input_tables
from engine.report.quote import battery as battery_tables
from engine.report.quote import money as money_tables
from engine.report.quote import risk, tariffs, what_ifs
from engine.report.quote.advice import advice
from engine.report.quote.backup import backup_chart, backup_table, backup_words
from engine.report.quote.bills import monthly_bills
from engine.report.quote.caveats import caveats
from engine.report.quote.charts import battery_charts, bills_chart, energy_chart, week_charts
from engine.report.quote.check import check_chart, check_table, check_words
from engine.report.quote.comparison import pinned_options, side_by_side
from engine.report.quote.connection import connection_table
from engine.report.quote.energy import energy_table
from engine.report.quote.installer import upgrades_table
from engine.report.quote.ladder import ladder_table
from engine.report.quote.parts import strings_of, strings_table
from engine.report.quote.roof import faces_table, panels_by_face
from engine.report.quote.settings import setting_sheet
from engine.report.quote.verdict import concerns, headline
from engine.store.settings import Settings
from engine.study.check import Check
from engine.study.options import option_with
from engine.study.result import Result
from engine.study.verdict import Finding
from engine.tariffs.library import date_note, is_home

# The inputs that a customer sees. Prices per unit are left out, since with a margin they are the installer's costs.
_SHARED = """site.power_factor site.metered_on_the_low_side metering pv.roof_limit_kwp pv.degradation_per_year pv.inverter_efficiency
pv.inverter_life_years battery.chemistry battery.replace_at_health battery.replace_after_years
battery.inverter_life_years battery.round_trip_efficiency battery.soc_min battery.soc_max battery.cycle_life
battery.end_of_life_capacity battery.calendar_fade_per_year battery.self_discharge_per_month battery.standby_kw battery.hybrid
battery.hybrid_kw site.supply_limit_kw control finance.ownership
finance.years finance.discount_rate finance.tariff_escalation finance.long_run_ft finance.vat_registered finance.co2_kg_per_kwh
ppa.contract ppa.years ppa.price_escalation ppa.demand_measure ppa.hands_over_new finance.meter_cost"""
_SHARED_WITH_A_BUYER = """finance.om_fraction finance.om_escalation finance.loan_fraction finance.loan_rate
finance.loan_years finance.loan_monthly finance.tax_rate finance.depreciation_years finance.grant finance.tax_deduction
finance.deduction_tax_rate finance.taxable_income finance.loan_months finance.loan_rate_is finance.loan_deposit"""


TITLES: dict[SectionKey, str] = {
    "quotation": text("Quotation"),
    "roof": text("Roof plan"),
    "backup": text("Backup"),
    "options": text("Options"),
    "bills": text("Monthly bills"),
    "cash": text("Cash flow"),
    "week": text("Typical week"),
    "battery": text("Battery life"),
    "assumptions": text("Assumptions"),
    "settings": text("Inverter settings"),
}
FOR_A_HOME: list[SectionKey] = ["quotation", "roof", "backup", "options", "bills", "cash"]
HOME_PAGES = 4


def chosen_sections(project: Project) -> list[SectionKey]:
    if project.proposal.sections is not None:
        return project.proposal.sections
    return FOR_A_HOME if is_home(project.tariff) else list(TITLES)


def possible_sections(result: Result) -> list[SectionKey]:
    """Those that this quote has something for."""
    offer = result.offer
    has = {
        "quotation": not offer.is_empty,
        "roof": panels_by_face(result),
        "backup": result.outages,
        "battery": offer.battery_kwh,
        "settings": offer.battery_kwh or strings_of(result.project, offer.system),
    }
    return [key for key in TITLES if has.get(key, True)]


def proposal(result: Result, settings: Settings, internal: bool = False, language: str | None = None) -> Document:
    """The internal edition has every section."""
    project, customer = result.project, not internal
    wanted = [key for key in possible_sections(result) if internal or key in chosen_sections(project)]
    is_brief = customer and is_home(project.tariff)
    makers: dict[SectionKey, Callable[[], Iterable[Block | None]]] = {
        "quotation": lambda: to_sign(result, settings, internal),
        "backup": lambda: [
            Words(backup_words(result)),
            backup_table(result),
            None if is_brief else backup_chart(result),
        ],
        "options": lambda: _options(result, customer, is_brief),
        "bills": lambda: _bills(result, is_brief),
        "cash": lambda: _cash(result, customer, is_brief),
        "week": lambda: week_charts(result),
        "battery": lambda: [*battery_charts(result)[:1], *battery_tables.battery_life(result)],
        "assumptions": lambda: _assumptions(result, internal),
        "settings": lambda: [
            Words(text("For the technician who sets up the inverter."), "Note"),
            strings_table(project, result.offer.system),
            *setting_sheet(result.sheet()),
        ],
    }

    def section(key: str, title: str, blocks: Iterable[Block | None]) -> Section:
        return Section(key, title, [block for block in blocks if block])

    def chosen(*keys: SectionKey) -> list[Section]:
        return [section(key, TITLES[key], makers[key]()) for key in keys if key in wanted]

    sections = [
        section("offer", text("Offer"), glance(result, with_roof="roof" in wanted)),
        *chosen("quotation"),
        section("summary", text("Internal summary"), _internal_summary(result) if internal else []),
        *chosen("backup", "options"),
        section("caveats", text("Good to know"), _good_to_know(result)),
        *chosen("bills", "cash", "week", "battery"),
        section("what_if", text("What if"), _what_ifs(result) if internal else []),
        *chosen("assumptions", "settings"),
    ]
    return Document(
        language or project.proposal.language,
        internal,
        heading_fields(project, settings, internal),
        settings.logo,
        settings.colour,
        [each for each in sections if each.blocks],
        HOME_PAGES if is_brief and project.proposal.sections is None else None,
    )


def _good_to_know(result: Result) -> list[Block | None]:
    """With the two tables that its figures and the cover's need, whichever sections are chosen."""
    tables = [table for table in (energy_table(result), risk.floor_table(result)) if table]
    return [*(Words(note, "Bullet") for note in caveats(result)), Beside(tables) if tables else None]


def _options(result: Result, customer: bool, is_brief: bool) -> list[Block | None]:
    is_advised = result.verdict.finding is Finding.CHANGE_TARIFF_ONLY
    switch = result.ladder.switch if is_advised else result.offer.switch
    compared = [
        side_by_side(result, customer) if not (customer and result.options) or _advises_no_option(result) else None,
        pinned_options(result, customer),
        None if result.offer.is_empty else tariffs.switch_table(result, switch),
    ]
    if is_brief:
        return [*compared, risk.risk_table(result, customer) if risk.battery_doubt(result) else None]
    return [
        *compared,
        risk.risk_table(result, customer),
        tariffs.saving_split(result),
        tariffs.tariff_comparison(result),
        tariffs.crossover_chart(result),
    ]


def _advises_no_option(result: Result) -> bool:
    """True if the cover advises a system that the options' table lacks."""
    better = result.verdict.better
    return better is not None and option_with(result, better.offer) is None


def _bills(result: Result, is_brief: bool) -> list[Block | None]:
    charts = [bills_chart(result)] if is_brief else [bills_chart(result), energy_chart(result)]
    return [monthly_bills(result), *charts, money_tables.sample_invoice(result)]


def _cash(result: Result, customer: bool, is_brief: bool) -> list[Block | None]:
    """A home needs the summary only under a PPA, whose payments are in no other table."""
    is_plain = is_brief and not result.project.is_ppa
    return [
        None if is_plain or result.offer.is_empty else money_tables.gains(result),
        money_tables.cash_flows(result, customer)[0],
    ]


def service_report(check: Check, settings: Settings) -> Document:
    """What the yearly visit found, and the settings to type in."""
    project = check.project
    notes = [Words(note, "Note") for note in check.notes]
    found: list[Block] = [Words(check_words(check), "Lead"), check_table(check), check_chart(check), *notes]
    sections = [Section("check", text("Check against new readings"), found)]
    if check.fresh:
        fresh: list[Block] = [*setting_sheet(check.fresh)]
        sections.append(Section("settings", text("Fresh settings for the coming year"), fresh))
    fields = heading_fields(project, settings, internal=False) | {
        "title": text("Service report"),
        "date": joined([date.today()]),
        "valid_until": "",
        "valid_until_label": "",
    }
    return Document(project.proposal.language, False, fields, settings.logo, settings.colour, sections)


def _internal_summary(result: Result) -> list[Block | None]:
    notes = [*concerns(result), *advice(result), risk.risk_words(result), tariffs.better_tariff(result)]
    return [
        Words(headline(result), "Lead"),
        *(Words(note) for note in notes if note),
        ladder_table(result),
        money_tables.margin_table(result),
        upgrades_table(result),
        battery_tables.rules_table(result),
        connection_table(result),
    ]


def _what_ifs(result: Result) -> list[Block]:
    project = result.project
    return [
        block
        for sweep in result.sweeps
        for block in (what_ifs.sweep_table(sweep, project), what_ifs.sweep_charts(sweep, project)[0])
    ]


def _assumptions(result: Result, internal: bool) -> list[Block | None]:
    project, offers = result.as_built, [result.offer, *(each.offer for each in result.options)]
    shared = (_SHARED if project.is_ppa else f"{_SHARED} {_SHARED_WITH_A_BUYER}").split()
    if not any(offer.battery_kwh for offer in offers):
        shared = [key for key in shared if not key.startswith(("battery", "control"))]
    if not any(offer.pv_kwp for offer in offers):
        shared = [key for key in shared if not key.startswith("pv")]
    if result.offer.system.inverters:  # these are the products', and not the project's
        shared = [key for key in shared if not key.startswith(("battery.standby_kw", "battery.hybrid"))]
    if not internal:  # the figure that was counted, in place of the rule that chose it
        project = project.but(
            finance=project.finance.but(
                long_run_ft=project.long_run_ft(project.billed_tariff) or project.finance.long_run_ft
            )
        )
    return [
        *(_warnings(result) if internal else []),
        faces_table(result),
        *input_tables(project, None if internal else shared),
    ]


def _warnings(result: Result) -> list[Block]:
    warnings = [*result.warnings, date_note(result.project.billed_tariff)]
    notes = [Words(warning, "Bullet") for warning in warnings if warning]
    return [Words(text("Please note"), "Heading"), *notes] if notes else []
