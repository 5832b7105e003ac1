"""The charts of a result."""

import numpy as np

from engine.base.text import month_name, text
from engine.report.quote.battery import cycles_left
from engine.report.quote.bills import panels_alone_label
from engine.report.quote.dispatch import WEEK_DAYS, DispatchView
from engine.report.quote.money import in_money
from engine.report.shapes.chart import BLUE, FLOW_COLOURS, GREEN, GREY, ORANGE, Chart, Trace
from engine.study.result import Result
from engine.tariffs.model import DAYS


def bills_chart(result: Result) -> Chart:
    traces = [Trace(text("Before"), result.before.total, GREY)]
    if result.offer.battery_kwh and result.offer.pv_kwp:
        traces.append(Trace(panels_alone_label(result.offer), result.pv_only.monthly_bills, ORANGE))
    traces.append(Trace(text("After"), result.offer.monthly_bills, BLUE))
    months = [month_name(month.month) for month in result.site.calendar.months]
    return Chart(in_money(text("Monthly utility bill"), result.project), "bars", "", months, traces)


def energy_chart(result: Result) -> Chart:
    before, after = (
        result.before.usage.import_kwh.sum(axis=-1),
        result.offer.life.after.usage.import_kwh[0, 0].sum(axis=-1),
    )
    traces = [Trace(text("Before"), before, GREY), Trace(text("After"), after, BLUE)]
    return Chart(text("Bought from the grid (kWh)"), "bars", "", bills_chart(result).x, traces)


def cash_chart(result: Result, for_customer: bool = False) -> Chart:
    project, offer = result.project, result.offer
    if project.is_ppa:
        traces = [Trace(text("Customer"), (offer.in_contract if for_customer else offer.customer).cumulative, BLUE)]
        traces += [] if for_customer else [Trace(text("Investor"), offer.owner.cumulative, ORANGE)]
    else:
        traces = [Trace(text("Quoted system"), offer.owner.cumulative, BLUE)]
        traces += (
            [Trace(panels_alone_label(result.ladder.solar), result.ladder.solar.owner.cumulative, ORANGE)]
            if offer.battery_kwh and not result.ladder.solar.is_empty
            else []
        )
    if offer.loan and not (project.is_ppa and for_customer):
        traces.append(Trace(text("After the loan"), offer.loan.equity.cumulative, GREEN))
    return Chart(
        in_money(text("Cumulative cash flow"), project), "lines", text("Year"), range(len(traces[0].values)), traces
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


def week_charts(result: Result) -> list[Chart]:
    view, calendar = DispatchView.of(result), result.site.calendar
    week = view.typical_week
    days = (np.arange(week.stop - week.start + 1) / calendar.steps_per_day).round(4).tolist()
    names = [(day + 0.5, name) for day, name in enumerate(list(DAYS.values())[:WEEK_DAYS])]
    axis = text("Days from Monday {day}", day=calendar.days[week.start // calendar.steps_per_day].item())
    power = [Trace(label, kw[week], FLOW_COLOURS[key]) for key, (label, kw) in view.power.items()]
    charts = {text("Power (kW)"): power}
    if view.charge_percent is not None:
        charts[text("Charge (%)")] = [Trace("", view.charge_percent[week], GREEN)]
    return [
        Chart(title, "lines", axis, days, traces, x_ticks=names, from_zero=True, x_step=1)
        for title, traces in charts.items()
    ]
