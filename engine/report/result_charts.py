"""The charts of a result."""

from engine.report.battery_tables import cycles_left
from engine.report.charts import BLUE, GREEN, GREY, ORANGE, Chart, Trace
from engine.report.money_tables import in_money
from engine.study.result import Result
from engine.text import month_name, text


def bills_chart(result: Result) -> Chart:
    traces = [Trace(text("Before"), result.before.total, GREY)]
    if result.offer.battery_kwh and result.offer.pv_kwp:
        traces.append(Trace(text("Solar only"), result.pv_only.monthly_bills, ORANGE))
    traces.append(Trace(text("After"), result.offer.monthly_bills, BLUE))
    months = [month_name(month.month) for month in result.site.calendar.months]
    return Chart(in_money(text("Monthly utility bill"), result.project), "bars", "", months, traces)


def cash_chart(result: Result, for_customer: bool = False) -> Chart:
    project, offer = result.project, result.offer
    if project.is_ppa:
        traces = [Trace(text("Customer"), offer.customer.cumulative, BLUE)]
        traces += [] if for_customer else [Trace(text("Investor"), offer.owner.cumulative, ORANGE)]
    else:
        traces = [Trace(text("Quoted system"), offer.owner.cumulative, BLUE)]
        traces += (
            [Trace(text("Solar only"), result.pv_only.owner.cumulative, ORANGE)]
            if offer.battery_kwh and offer.pv_kwp
            else []
        )
    if offer.loan and not (project.is_ppa and for_customer):
        traces.append(Trace(text("After the loan"), offer.loan.equity.cumulative, GREEN))
    return Chart(
        in_money(text("Cumulative cash flow"), project), "lines", text("Year"), range(project.finance.years + 1), traces
    )


def battery_charts(result: Result) -> list[Chart]:
    years = range(1, result.project.finance.years + 1)
    return [
        Chart(
            text("Battery health (%)"),
            "lines",
            text("Year"),
            years,
            [Trace("", result.offer.life.health[0] * 100, GREEN)],
        ),
        Chart(text("Cycles left"), "lines", text("Year"), years, [Trace("", cycles_left(result), BLUE)]),
    ]
