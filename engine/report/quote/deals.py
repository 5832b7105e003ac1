"""The other deals open to a customer, beside the one quoted."""

from engine.base.text import joined, number, text
from engine.project import Project
from engine.project.saved import OtherDeal
from engine.report.quote.money import in_money
from engine.report.quote.verdict import cash
from engine.report.shapes.table import Cell, Table, money
from engine.study.deals import may_sell, on_the_deal, summary_of
from engine.study.result import Result

BETTER_BY = 0.01  # of the price, at least


def deal_name(project: Project, deal: OtherDeal) -> str:
    selling = text("selling spare power") if deal.sells else text("selling nothing")
    return joined([on_the_deal(project, deal).billed_tariff.title, selling if may_sell(project) else ""], ", ")


def deals_table(result: Result) -> Table | None:
    if not result.deals:
        return None
    project, quoted = result.project, summary_of(result.offer, result.project.metering)
    rows: list[list[Cell]] = []
    for deal in (quoted, *result.deals):
        name = deal_name(project, deal)
        name = text("{option} (quoted)", option=name) if deal is quoted else name
        amounts = (deal.price, deal.saving, deal.system_worth, deal.switch_worth)
        rows.append([name, _sizes(deal), *map(money, amounts)])
    headings = ["", text("System"), text("Investment") if project.is_ppa else text("Price"), text("Saving in year 1")]
    headings += [text("NPV of the system"), text("NPV of the change of tariff")]
    note = text("A system gets no credit for a change of tariff. On the other deals, a battery follows a fixed rule.")
    title = text("This system on each deal") if project.has_fixed_sizes else text("The best system on each deal")
    return Table(in_money(title, project), headings, rows, note)


def _sizes(deal: OtherDeal) -> str:
    sizes = [deal.pv_kwp and f"{number(deal.pv_kwp)} kWp", deal.battery_kwh and f"{number(deal.battery_kwh)} kWh"]
    return joined(sizes, " + ") or text("no system")


def better_deal(result: Result) -> OtherDeal | None:
    """Its system must pay by itself. Selling needs a contract, so another tariff alone comes first."""
    least = max(result.offer.whole_worth, 0) + BETTER_BY * result.offer.capex
    better = [each for each in result.deals if each.system_worth > 0 and each.worth > least]
    return max(better, key=lambda each: (each.sells == result.project.metering.exports, each.worth), default=None)


def better_deal_words(result: Result) -> str:
    if (deal := better_deal(result)) is None:
        return ""
    return text(
        "A better deal is {system} on {deal}. Over its life it is worth {amount} more.",
        system=_sizes(deal),
        deal=deal_name(result.project, deal),
        amount=cash(result.project, deal.worth - result.offer.whole_worth),
    )
