"""Systems side by side: the quote with and without its battery, and the options that were pinned."""

from engine.base.text import joined, number, say, text
from engine.project import Project
from engine.project.extras import Option
from engine.project.system import System
from engine.report.quote.headline_figures import HeadlineFigures
from engine.report.quote.money import in_money, no_system_label, terms_rows, vat_note
from engine.report.sales.changes import sizes_words
from engine.report.shapes.table import Cell, Figure, Table, amount, money, share
from engine.study.offer import Offer, Returns
from engine.study.options import is_the_quote
from engine.study.result import Result
from engine.system.parts import package_of
from engine.tariffs.library import is_home
from engine.tariffs.metering import Metering

Column = tuple[str, Project, Offer]


def pinned_options(result: Result, for_customer: bool = False) -> Table | None:
    """The quote comes first, unless it is one of them."""
    if not result.options:
        return None
    quoted = [is_the_quote(result, each) for each in result.options]
    columns = [
        (text("{option} (quoted)", option=name) if is_quoted else name, project, offer)
        for (name, project, offer), is_quoted in zip(result.named_options, quoted, strict=True)
    ]
    if not any(quoted) and not result.offer.is_empty:
        columns.insert(0, (text("This quote"), result.project, result.offer))
    return options_table(text("Options"), result, columns, for_customer)


def option_name(project: Project, option: Option) -> str:
    """By what sets a pinned option apart, in the proposal's language."""
    assert option.design is not None
    words = [sizes_words(option.design.pv_kwp, option.design.battery_kwh)]
    if option.metering and option.metering != project.metering:
        words.append(text("selling spare power") if option.metering.exports else text("selling nothing"))
    if option.finance and option.finance.ownership == "ppa":
        words.append(text("PPA"))
    return str(say(joined(words, ", "), project.proposal.language)).replace("\u200b", "")


def size_words(project: Project, system: System) -> str:
    package = package_of(project, system)
    return joined([package and package.title, sizes_words(system.kwp, system.kwh)], ": ")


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


def options_table(title: str, result: Result, options: list[Column], for_customer: bool) -> Table:
    """A column for no system, and one for each option. A row that no option has is left out."""
    project, projects = result.project, [each for _, each, _ in options]
    years = min((each.owner_years for each in projects if each.is_ppa), default=None)
    is_mixed = years is not None and len({(each.is_ppa, each.owner_years) for each in projects}) > 1
    rows: dict[str, list[Cell]] = {}
    for column, (_, its_project, offer) in enumerate(options, 1):
        its_rows = _option_rows(its_project, offer, for_customer)
        if years is not None and is_mixed:
            its_rows = _over_the_same_years(its_project, offer, years, for_customer)
        for label, figure in its_rows:
            rows.setdefault(label, [Figure(None)] * (len(options) + 1))[column] = figure
    rows.setdefault(_bill_label(project), [Figure(None)] * (len(options) + 1))[0] = money(result.bill_before)
    rows |= _differences(project, options)
    headings = ["", no_system_label(result), *(name for name, _, _ in options)]
    same_years = text("All are compared over the first {years} years, which is a PPA's term.", years=years)
    has_one_vat_status = all(each.finance.vat_registered == project.finance.vat_registered for each in projects)
    filled = [[label, *cells] for label, cells in rows.items() if any(cell != Figure(None) for cell in cells)]
    return Table(title, headings, filled, joined([is_mixed and same_years, has_one_vat_status and vat_note(project)]))


def _differences(project: Project, options: list[Column]) -> dict[str, list[Cell]]:
    """A row for each thing, beside the system, in which an option is not on the quote's footing."""
    quote, footings = _footing(project), [_footing(each) for _, each, _ in options]
    return {
        label: [Figure(None), *(each[label][1] for each in footings)]
        for label in quote
        if any(each[label][0] != quote[label][0] for each in footings)
    }


def _footing(project: Project) -> dict[str, tuple[object, Cell]]:
    """Each as what is compared, and what is printed."""
    finance, pv, metering = project.finance, project.pv, project.metering
    roof = text("No limit") if pv.limit_kwp is None else text("Up to {kwp} kWp", kwp=number(pv.limit_kwp))
    claimed = [each.title for each in finance.incentives]
    claimed += [text("Grant")] * bool(finance.grant) + [text("Tax deduction")] * bool(finance.tax_deduction)
    loan = finance.loan_fraction and not project.is_ppa and [each for each in finance if each[0].startswith("loan_")]
    later_ft = project.long_run_ft(project.billed_tariff)
    return {
        text("Deal"): (project.is_ppa, text("PPA") if project.is_ppa else text("The customer buys")),
        text("Spare power"): (metering, _surplus_words(metering)),
        text("Roof"): ((pv.roof, pv.roof_limit_kwp), joined([pv.has_plan and text("Roof plan"), roof], ": ")),
        text("Claimed"): ((claimed, finance.grant, finance.tax_deduction), joined(claimed, ", ") or text("Nothing")),
        text("System life (years)"): (finance.years, money(finance.years)),
        text("Discount rate"): (finance.discount_rate, share(finance.discount_rate, 2)),
        text("Tariff growth"): (finance.tariff_escalation, share(finance.tariff_escalation, 2)),
        text("Ft after the first year"): (later_ft, Figure(later_ft, 4)),
        text("Yearly upkeep (O&M)"): (finance.om_fraction, share(finance.om_fraction, 2)),
        text("Loan"): (loan or None, _loan_terms(project) if loan else text("No")),
        text("VAT"): (finance.vat_registered, text("Left out") if finance.vat_registered else text("Included")),
    }


def _loan_terms(project: Project) -> str:
    finance = project.finance
    months, rate = finance.loan_months or finance.loan_years * 12, round(finance.loan_rate * 100, 4)
    return text("{months} months at {rate:g}%", months=months, rate=rate)


def _surplus_words(metering: Metering) -> str:
    if not metering.exports:
        return text("Not sold")
    rate = metering.flat_rate
    sold = text("Credited") if rate is None else text("Sold at {rate} a kWh", rate=number(rate))
    return joined([sold, metering.export_years and text("{years} years", years=metering.export_years)], ", ")


def _over_the_same_years(project: Project, offer: Offer, years: int, for_customer: bool) -> list[tuple[str, Figure]]:
    """Where a purchase stands beside a PPA, or one term beside another."""
    returns = Returns.of(offer.customer.cash_flow[: years + 1], project.finance.discount_rate)
    after_any_loan = offer.loan.equity if offer.loan and not project.is_ppa else returns
    rows = [
        *_system_rows(project, offer),
        (in_money(text("Price"), project), money(0 if project.is_ppa else offer.capex)),
        (in_money(text("Gain in {years} years", years=years), project), money(after_any_loan.cumulative[years])),
        (in_money(text("Its value today (NPV)"), project), money(returns.npv)),
    ]
    if not project.is_ppa:
        return [*rows, (text("Payback (years)"), Figure(offer.owner.payback_years, 1))]
    rows += [*terms_rows(project, offer), (text("Contract term (years)"), money(project.owner_years))]
    return rows if for_customer else [*rows, (text("Investor's IRR"), share(offer.owner.irr))]


def _ppa_payments(project: Project, offer: Offer) -> float | None:
    """On the footing of the saving."""
    utility_bill = offer.bill - project.finance.vat_registered * float(offer.life.after.vat[0, 0].sum())
    return HeadlineFigures.of(project, offer).bill_after - utility_bill if project.is_ppa else None


def _system_rows(project: Project, offer: Offer) -> list[tuple[str, Figure]]:
    return [
        (text("Solar (kWp)"), amount(offer.pv_kwp)),
        (text("Battery (kWh)"), amount(offer.battery_kwh or None)),
        (text("Battery (kW)"), amount(offer.battery_kw or None)),
        (_bill_label(project), money(offer.bill)),
        (in_money(text("PPA payments in year 1"), project), money(_ppa_payments(project, offer))),
        (in_money(text("Saving in year 1"), project), money(offer.system_saving)),
        (in_money(text("From changing tariff alone"), project), money(offer.switch.saving if offer.switch else None)),
        (
            in_money(text("Grant and tax relief counted"), project),
            money(None if project.is_ppa else offer.incentives or None),
        ),
    ]


def _bill_label(project: Project) -> str:
    return in_money(
        text("Utility bill in year 1, with VAT") if project.billed_tariff.vat_rate else text("Utility bill in year 1"),
        project,
    )


def _option_rows(project: Project, offer: Offer, for_customer: bool) -> list[tuple[str, Figure]]:
    def cash(label: str, value: float) -> tuple[str, Figure]:
        return in_money(label, project), money(value)

    rows = _system_rows(project, offer)
    owner = offer.owner
    if for_customer and is_home(project.tariff) and not project.is_ppa:
        gain = cash(text("Gain over the system's life"), HeadlineFigures.of(project, offer).gain)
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
        rows.append(cash(text("Customer's NPV during the contract"), offer.in_contract.npv))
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
