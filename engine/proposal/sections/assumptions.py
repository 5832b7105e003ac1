"""The inputs behind the figures."""

from engine.base.text import text
from engine.proposal.blocks import Block, SheetLayout, Words
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.inputs.listing import input_tables
from engine.report.quote.roof import faces_table
from engine.study.result import Result
from engine.tariffs.library import date_note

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


def _blocks(edition: Edition) -> list[Block | None]:
    result, internal = edition.result, edition.internal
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


SECTION = SectionKind(
    key="assumptions",
    title=text("Assumptions"),
    shown=Shown.BY_DEFAULT_TO_A_BUSINESS,
    blocks=_blocks,
    sheet=SheetLayout(first_column_width=36, fits_one_page=False),
)
