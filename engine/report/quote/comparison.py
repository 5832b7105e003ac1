"""Systems side by side: the quote with and without its battery, and the options that were pinned."""

from engine.base.text import text
from engine.project import Project
from engine.report.quote.money import in_money, no_system_label, terms_rows, vat_note
from engine.report.shapes.table import Cell, Figure, Table, amount, money, share
from engine.study.offer import Offer
from engine.study.result import Result
from engine.tariffs.library import is_home


def pinned_options(result: Result, for_customer: bool = False) -> Table | None:
    return options_table(text("Options"), result, result.named_options, for_customer) if result.options else None


def side_by_side(result: Result, for_customer: bool = False) -> Table:
    """No solar, the best solar alone and solar with a battery, so that the battery's own worth is plain."""
    alone = result.ladder.solar if result.offer.battery_kwh and not result.ladder.solar.is_empty else result.pv_only
    offers = [(text("Solar only"), alone)] if alone.pv_kwp else []
    if result.with_battery:
        offers.append(
            (text("Solar and battery") if result.with_battery.pv_kwp else text("Battery only"), result.with_battery)
        )
    elif result.passed_over:
        offers.append((text("Solar only"), result.passed_over))
    if for_customer and result.project.is_ppa:
        offers = [(name, offer) for name, offer in offers if offer.meets_target or offer is result.offer]
    named = [
        (
            text("{option} (quoted)", option=name) if offer is result.offer and len(offers) > 1 else name,
            result.project,
            offer,
        )
        for name, offer in offers
    ]
    return options_table(text("Side by side"), result, named, for_customer)


def options_table(title: str, result: Result, options: list[tuple[str, Project, Offer]], for_customer: bool) -> Table:
    """A column for no system, and one for each option. A row that no option has is left out."""
    project = result.project
    rows: dict[str, list[Cell]] = {}
    if any(each.is_ppa != project.is_ppa for _, each, _ in options):
        rows[text("Deal")] = [
            Figure(None),
            *(text("PPA") if each.is_ppa else text("The customer buys") for _, each, _ in options),
        ]
    for column, (_, its_project, offer) in enumerate(options, 1):
        for label, figure in _option_rows(its_project, offer, for_customer):
            rows.setdefault(label, [Figure(None)] * (len(options) + 1))[column] = figure
    bill_label = _bill_label(project)
    rows.setdefault(bill_label, [Figure(None)] * (len(options) + 1))[0] = money(result.bill_before)
    headings = ["", no_system_label(result), *(name for name, _, _ in options)]
    footings = {
        (each.finance.vat_registered, each.finance.years, each.finance.discount_rate)
        for each in (project, *(its_project for _, its_project, _ in options))
    }
    mixed = text("These do not all have the quote's VAT status, life and discount rate, so compare them with care.")
    note = vat_note(project) if len(footings) == 1 else mixed
    filled = [[label, *cells] for label, cells in rows.items() if any(cell != Figure(None) for cell in cells)]
    return Table(title, headings, filled, note)


def _bill_label(project: Project) -> str:
    return in_money(
        text("Utility bill in year 1, with VAT") if project.billed_tariff.vat_rate else text("Utility bill in year 1"),
        project,
    )


def _option_rows(project: Project, offer: Offer, for_customer: bool) -> list[tuple[str, Figure]]:
    def cash(label: str, value: float) -> tuple[str, Figure]:
        return in_money(label, project), money(value)

    rows = [
        (text("Solar (kWp)"), amount(offer.pv_kwp)),
        (text("Battery (kWh)"), amount(offer.battery_kwh or None)),
        (text("Battery (kW)"), amount(offer.battery_kw or None)),
        (_bill_label(project), money(offer.bill)),
        cash(text("Saving in year 1"), offer.system_saving),
    ]
    if offer.switch:
        rows.append(cash(text("From changing tariff alone"), offer.switch.saving))
    owner = offer.owner
    if for_customer and is_home(project.tariff) and not project.is_ppa:
        gain = cash(text("Gain over the system's life"), float(owner.cumulative[-1]))
        return [
            *rows,
            cash(text("Price"), offer.capex),
            (text("Payback (years)"), Figure(owner.payback_years, 1)),
            gain,
        ]
    if project.is_ppa:
        rows += [
            *terms_rows(project, offer, each_line=True),
            (text("Contract term (years)"), money(project.owner_years)),
        ]
        rows.append(
            cash(text("Customer's NPV during the contract"), offer.in_contract.npv)
            if for_customer
            else cash(text("Customer's NPV"), offer.customer.npv)
        )
        if not for_customer:
            rows += [
                cash(text("Investment"), offer.capex),
                cash(text("Investor's NPV"), owner.npv),
                (text("Investor's IRR"), share(owner.irr)),
            ]
    else:
        rows += [cash(text("Price"), offer.capex), cash(text("NPV"), owner.npv), (text("IRR"), share(owner.irr))]
    if not (project.is_ppa and for_customer):
        rows += [
            (text("Payback (years)"), Figure(owner.payback_years, 1)),
            (text("Discounted payback (years)"), Figure(owner.discounted_payback_years, 1)),
            (in_money(text("Levelised cost per kWh"), project), Figure(offer.lcoe, 2)),
        ]
        rows += [(text("Equity IRR"), share(offer.loan.equity.irr))] if offer.loan else []
        rows += (
            [cash(text("Annual cost"), float(offer.life.annual_cost[0]))]
            if project.objective == "min_annual_cost"
            else []
        )
    return [*rows, (text("CO₂ avoided in year 1 (tonnes)"), Figure(float(offer.co2_tonnes[0]), 1))]
