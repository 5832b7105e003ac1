"""Tariff advice in words, a table and a chart."""

from engine.base.text import joined, number, text
from engine.finance.switch import Switch
from engine.report.quote.money import in_money, no_system_label
from engine.report.quote.verdict import cash
from engine.report.shapes.chart import BLUE, ORANGE, Chart, Trace
from engine.report.shapes.table import Cell, Table, money
from engine.study.result import Result


def tariff_comparison(result: Result) -> Table | None:
    advice = result.tariff_advice
    if advice is None:
        return None
    rows: list[list[Cell]] = [
        [each.tariff.title, money(each.before), money(each.with_solar)] for each in advice.choices
    ]
    rows[0][0] = text("{tariff} (today)", tariff=rows[0][0])
    headings = [text("Tariff"), no_system_label(result), text("With {kwp} kWp", kwp=number(result.offer.pv_kwp))]
    return Table(
        in_money(text("Year 1's bill on each tariff"), result.project),
        headings,
        rows,
        text("Without a battery. Ask the utility what a change of meter costs."),
    )


def saving_split(result: Result) -> Table | None:
    offer, switch = result.offer, result.offer.switch
    if switch is None:
        return None
    rows: list[list[Cell]] = [
        [text("From changing tariff alone"), money(switch.saving)],
        [text("From the system, on the new tariff"), money(offer.system_saving)],
        [text("Total"), money(offer.customer_saving_year1)],
    ]
    return Table(in_money(text("Saving in year 1"), result.project), [], rows, has_total=True)


def switch_table(result: Result, switch: Switch | None) -> Table | None:
    """For the page that is signed, beside the system's own figures."""
    if switch is None:
        return None
    project = result.project
    amounts = [
        (text("Saving in year 1, with no system"), switch.saving),
        *([(text("New meter"), -switch.meter_cost)] if switch.meter_cost else []),
        (text("Its value today (NPV)"), switch.npv),
    ]
    rows: list[list[Cell]] = [[in_money(label, project), money(value)] for label, value in amounts]
    note = "" if switch.meter_cost else text("The utility may charge for a new meter, which is not in these figures.")
    return Table(text("Changing to {tariff}, by itself", tariff=switch.tariff.title), [], rows, note)


def better_tariff(result: Result) -> str:
    advice = result.tariff_advice
    if advice is None or not result.offer.pv_kwp or (result.offer.battery_kwh and result.offer.switch):
        return ""  # the ladder speaks for no panels, and a battery may be what the new tariff is for
    quoted = advice.choices[result.project.switch_tariff is not None]
    best = min(advice.choices, key=lambda choice: choice.with_solar)
    if best.with_solar > quoted.with_solar - 1:
        return ""
    return text(
        "With these panels, the bill would be {amount} a year lower on {tariff}.",
        amount=cash(result.project, quoted.with_solar - best.with_solar),
        tariff=best.tariff.title,
    )


def crossover_words(result: Result) -> str:
    crossover = result.tariff_advice and result.tariff_advice.crossover
    if not crossover:
        return ""
    if crossover.wins_from_kwp is None:
        return text("The normal tariff is cheaper than TOU at every solar size shown.")
    start = (
        text("TOU becomes cheaper from {kwp:,.2f} kWp.", kwp=crossover.wins_from_kwp)
        if crossover.wins_from_kwp
        else text("TOU is cheaper even without solar.")
    )
    lead = (
        text("Its lead is still growing at the largest size shown.")
        if crossover.best_kwp is None
        else text("Its lead is largest at {kwp:,.2f} kWp.", kwp=crossover.best_kwp)
    )
    return joined([start, lead])


def crossover_chart(result: Result) -> Chart | None:
    crossover = result.tariff_advice and result.tariff_advice.crossover
    if not crossover:
        return None
    marks = [(crossover.wins_from_kwp, text("TOU wins")), (crossover.best_kwp, text("Largest lead"))]
    traces = [Trace(text("Normal tariff"), crossover.normal, BLUE), Trace("TOU", crossover.tou, ORANGE)]
    return Chart(
        in_money(text("Year 1's bill"), result.project),
        "lines",
        text("Solar (kWp)"),
        crossover.kwp.round(2).tolist(),
        traces,
        [(kwp, words) for kwp, words in marks if kwp],
    )
