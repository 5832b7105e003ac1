"""The tables about money."""

from datetime import date

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import month_name, month_text, text
from engine.finance.deal import Ledger
from engine.finance.savings import billable
from engine.project import Project
from engine.project.basis import EXPECTED
from engine.report.quote.headline_figures import HeadlineFigures
from engine.report.shapes.chart import with_unit
from engine.report.shapes.table import Cell, Figure, Table, money, share, without_spare_zeros
from engine.study.offer import Loan, Offer, Returns
from engine.study.result import Result
from engine.study.verdict import Finding
from engine.tariffs.model import period_label


def in_money(label: str, project: Project) -> str:
    return with_unit(label, project.tariff.currency)


def vat_note(project: Project) -> str:
    if not project.billed_tariff.vat_rate:
        return ""
    if project.finance.vat_registered:
        return text(
            "Utility bills include VAT. Savings, prices and cash flows exclude it, since the customer reclaims it."
        )
    return text("The customer's figures include VAT.") if project.is_ppa else text("These figures include VAT.")


def key_figures(project: Project, offer: Offer) -> list[tuple[str, Figure]]:
    figures = HeadlineFigures.of(project, offer)
    saving = (in_money(text("Saving in year 1"), project), money(figures.saving))
    if not project.is_ppa:
        is_before_vat = project.finance.vat_registered and project.billed_tariff.vat_rate
        return [
            (in_money(text("Price before VAT") if is_before_vat else text("Price"), project), money(figures.price)),
            saving,
            (text("Payback (years)"), figures.payback),
            (in_money(text("NPV"), project), money(figures.npv)),
            (text("IRR"), figures.irr),
        ]
    return [
        *terms_rows(project, offer)[:1],
        saving,
        (in_money(text("Customer's NPV, {years} years", years=project.owner_years), project), money(figures.npv)),
        (in_money(text("Investment"), project), money(figures.price)),
        (text("Investor's IRR"), figures.irr),
    ]


def terms_rows(project: Project, offer: Offer, each_line: bool = False, decimals: int = 2) -> list[tuple[str, Figure]]:
    if offer.discounts is None:
        return [(in_money(text("Price per kWh"), project), Figure(offer.price_per_kwh, 4))]
    if len(set(offer.discounts.values())) == 1 and not each_line:
        return [(text("Discount"), share(next(iter(offer.discounts.values())), 2))]
    return [
        (text("Discount: {line}", line=period_label(name)), share(value, decimals))
        for name, value in offer.discounts.items()
    ]


def no_system_label(result: Result) -> str:
    return text("No new system") if result.site.has_solar else text("No solar")


def margin_table(result: Result) -> Table:
    price, cost = result.quotation.subtotal, result.quotation.cost
    rows: list[list[Cell]] = [
        [text("Your cost"), money(cost)],
        [text("Your margin"), money(price - cost)],
        [text("Price before VAT"), money(price)],
    ]
    return Table(in_money(text("Cost and margin"), result.project), [], rows, has_total=True)


def month_label(project: Project, month: date) -> str:
    return month_name(month.month) if project.basis.is_lifelike else month_text(month)


def cash_flows(result: Result, for_customer: bool = False) -> list[Table]:
    """The owner's, and under a PPA the customer's too."""
    project, offer = result.project, result.offer
    deal, extra = offer.life.deal, _loan_columns(project, offer.loan) if offer.loan else []
    if not project.is_ppa:
        return [_cash_flow(text("Cash flow"), project, deal.owner, text("Savings"), offer.owner, extra)]
    if for_customer:
        return [
            _cash_flow(text("Customer's cash flow"), project, deal.customer, text("Savings"), offer.in_contract, [])
        ]
    return [
        _cash_flow(text("Customer's cash flow"), project, deal.customer, text("Savings"), offer.customer, []),
        _cash_flow(text("Investor's cash flow"), project, deal.owner, text("Revenue"), offer.owner, extra),
    ]


def _loan_columns(project: Project, loan: Loan) -> list[tuple[str, Floats]]:
    """Added to the net flow, the others make the last."""
    borrowed, tax_saved = (
        loan.principal * (np.arange(len(loan.instalments)) == 0),
        project.finance.tax_rate * loan.interest,
    )
    return [
        (text("Loan"), borrowed - loan.instalments),
        *([(text("Tax saved on interest"), tax_saved)] if tax_saved.any() else []),
        (text("After the loan"), loan.equity.cash_flow),
    ]


def _cash_flow(
    title: str, project: Project, ledger: Ledger, income: str, returns: Returns, extra: list[tuple[str, Floats]]
) -> Table:
    lines = [
        (text("Price"), -ledger.purchase[0]),
        (text("Grant and deduction"), ledger.incentives[0]),
        (income, ledger.income[0]),
        (text("Upkeep"), -ledger.upkeep[0]),
        (text("Replacements"), -ledger.replacements[0]),
        (text("Tax"), -ledger.tax[0]),
    ]
    columns = [line for line in lines if line[1][: len(returns.cash_flow)].any()]
    columns += [(text("Net"), returns.cash_flow), (text("Running total"), returns.cumulative), *extra]
    rows: list[list[Cell]] = [
        [str(year), *(money(values[year]) for _, values in columns)] for year in range(len(returns.cash_flow))
    ]
    totals = ["" if values is returns.cumulative else money(values[: len(rows)].sum()) for _, values in columns]
    headings = [text("Year"), *(label for label, _ in columns)]
    return Table(in_money(title, project), headings, [*rows, [text("Total"), *totals]], has_total=True)


def sample_invoice(result: Result) -> Table | None:
    """A PPA's invoice for the study year's first month."""
    project, offer, life = result.project, result.offer, result.offer.life
    if not project.is_ppa or offer.is_empty or result.verdict.finding is Finding.NO_KWH_TO_SELL:
        return None

    def cents(value: float) -> Figure:
        return Figure(float(value), 2)

    blank = [Figure(None)] * 2
    rows: list[list[Cell]] = []
    if offer.discounts is None:
        kwh = max(float((life.before.usage.import_kwh - life.after.usage.import_kwh[0, 0])[0].sum()), 0.0)
        due = round(round(kwh, 1) * round(offer.price_per_kwh or 0, 4), 2)
        headings = [text("kWh"), text("Price per kWh")]
        rows.append([text("Energy supplied"), Figure(kwh, 1), Figure(offer.price_per_kwh, 4), cents(due)])
    else:
        headings, due = [text("Avoided charge"), text("Discount")], 0.0
        for (name, discount), avoided in zip(
            offer.discounts.items(), billable(life.before, life.after, life.at_peak)[0, 0, 0], strict=True
        ):
            avoided, discount = round(avoided, 2), round(discount, 6)  # as printed, so that it can be checked by hand
            charged = round(avoided - discount * max(avoided, 0), 2)
            due += charged
            shown = without_spare_zeros(share(discount if avoided > 0 else None, 4))
            rows.append([period_label(name), cents(avoided), shown, cents(charged)])
    before, after = life.before.credits, life.after.credits  # what existing panels earn stays with the customer
    used, paid = (after.used - before.used)[0, 0, 0].round(2), (after.paid - before.paid)[0, 0, 0].round(2)
    vat = round((due + used) * project.billed_tariff.vat_rate, 2)
    optional = [(text("Export credit passed on"), used + paid), (text("VAT"), vat)]
    rows += [[label, *blank, cents(value)] for label, value in optional if value]
    rows.append([text("Total due"), *blank, cents(due + used + paid + vat)])
    title = in_money(
        text("Sample invoice for {month}", month=month_label(project, result.site.calendar.months[0])), project
    )
    note = (
        text("A negative line is a refund, in full, of what the battery drew from the grid.")
        if offer.battery_kwh
        else ""
    )
    return Table(title, ["", *headings, text("To pay")], rows, note, True)


def gains(result: Result) -> Table:
    """The customer's side of the deal."""
    project, offer = result.project, result.offer
    figures, reclaims = HeadlineFigures.of(project, offer), project.finance.vat_registered
    utility_bill = offer.bill - reclaims * offer.life.after.vat[0, 0].sum()
    before = (EXPECTED if project.site.planned_loads else project.basis).bill_before_label
    after = text("Utility bill with the system, in year 1")
    if offer.life.savings.export_income[0, 0]:
        after = text("Utility bill in year 1, less export income")
    has_loan, relief = figures.loan_cost is not None, None if project.is_ppa else offer.incentives or None
    interest = (
        text("The loan's interest, less the tax that it saves")
        if project.finance.tax_rate
        else text("The loan's interest")
    )
    amounts = [
        (before, figures.bill_before),
        (after, utility_bill),
        (text("PPA payments in year 1"), figures.bill_after - utility_bill if project.is_ppa else None),
        (text("From changing tariff alone"), figures.switch_saving if offer.switch else None),
        (text("The system's saving in year 1") if offer.switch else text("Your saving in year 1"), figures.saving),
        (text("Grant and tax relief counted, if you qualify"), relief),
        (interest, figures.loan_cost),
        (text("Your net gain over {years} years", years=project.owner_years), figures.gain),
        (text("NPV, before the loan") if has_loan else text("Its value today (NPV)"), figures.npv),
    ]
    rows: list[list[Cell]] = [[in_money(label, project), money(value)] for label, value in amounts if value is not None]
    if not project.is_ppa:
        payback = text("Never") if figures.payback.value is None else figures.payback
        rows += [[text("Payback (years)"), payback], [text("IRR"), figures.irr]]
    rows.append([text("CO₂ avoided in year 1 (tonnes)"), Figure(float(offer.co2_tonnes[0]), 1)])
    note = text("These figures exclude VAT, which you reclaim.") if reclaims else text("These figures include VAT.")
    return Table(text("What you gain"), [], rows, note if project.billed_tariff.vat_rate else "")
