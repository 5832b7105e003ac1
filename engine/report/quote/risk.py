"""How far a quote can be trusted, in words, a table and a chart."""

import numpy as np

from engine.base.text import joined, text
from engine.report.quote.headline_figures import saving_floors
from engine.report.quote.money import in_money
from engine.report.quote.verdict import cash
from engine.report.shapes.chart import BLUE, ORANGE, Chart, Trace
from engine.report.shapes.table import Cell, Figure, Table, money
from engine.study.result import Result


def risk_words(result: Result) -> str:
    risk = result.risk
    if risk is None:
        return ""
    if result.project.basis.is_lifelike:
        return text(
            "The saving in year 1 is the mean of {count} cases of what the site, its roof and the weather may be like. In "
            "nine of ten it is at least {p90} (P90).",
            count=len(risk.savings),
            p90=cash(result.project, risk.p90.saving),
        )
    words = [
        text(
            "With other weather and other days, year 1's saving is {p50} in a middling case (P50), and at least "
            "{p90} in nine cases of ten (P90).",
            p50=cash(result.project, risk.p50.saving),
            p90=cash(result.project, risk.p90.saving),
        )
    ]
    if risk.limit_breaks is not None:
        words.append(text("The import limit breaks in {share:.0%} of months.", share=risk.limit_breaks))
    return joined(words)


def battery_doubt(result: Result) -> str:
    """When much of the battery's quoted saving comes from knowing this year's peaks."""
    risk, project = result.risk, result.project
    if not project.basis.knows_the_peaks or risk is None or risk.battery_saving_p50 is None:
        return ""
    if risk.battery_saving_p50 >= result.battery_saving - 0.1 * abs(result.battery_saving) - 1:
        return ""
    tuned = project.control.strategy == "optimised" or risk.limit_breaks is not None
    fall = text(
        "In a middling other year the battery saves {other}, not {quoted}.",
        other=cash(project, result.as_counted(risk.battery_saving_p50)),
        quoted=cash(project, result.as_counted(result.battery_saving)),
    )
    return joined([text("The schedule is tuned to this year's peaks.") if tuned else "", fall])


def upkeep_words(result: Result) -> str:
    """What the quote takes to be done about the battery's settings."""
    if result.project.basis.knows_the_peaks or not result.offer.battery_kwh:
        return ""
    differs = result.offer.design.trims.any() or np.ptp(result.offer.life.limits[0, 0], axis=0).any()
    monthly = differs and result.project.control.device is None  # a device that is allowed them holds them itself
    return joined(
        [
            text("The battery's settings differ by month, and must be changed on the first of each.")
            if monthly
            else "",
            text(
                "The figures assume a yearly service visit, at which the settings are checked against the latest readings."
            ),
        ]
    )


def risk_table(result: Result, for_customer: bool = False) -> Table | None:
    project, offer, risk = result.project, result.offer, result.risk
    if risk is None:
        return None
    cases = (risk.p50, risk.p90)
    rows: list[list[Cell]] = [
        [
            in_money(text("Saving in year 1"), project),
            money(offer.system_saving),
            *(money(case.saving) for case in cases),
        ]
    ]
    if battery_doubt(result) and risk.battery_saving_p50 is not None:
        own = [money(result.as_counted(each)) for each in (result.battery_saving, risk.battery_saving_p50)]
        rows.append([in_money(text("Battery's saving in year 1"), project), *own, Figure(None)])
    shows_returns = not (project.is_ppa and for_customer)
    if shows_returns:
        rows += [
            [
                in_money(text("Investor's NPV") if project.is_ppa else text("NPV"), project),
                money(offer.owner.npv),
                *(money(case.npv) for case in cases),
            ],
            [text("Payback (years)"), *(Figure(each.payback_years, 1) for each in (offer.owner, *cases))],
        ]
    if project.basis.is_lifelike:
        method = text(
            "The quote is the mean of {count} simulated cases. They differ in the weather, and in what is not known of the "
            "site's use and its roof, which may last. P50 is a middling one, and nine in ten do at least as well as P90.",
            count=len(risk.savings),
        )
    else:
        method = text(
            "The design is replayed, unchanged, on {count} years drawn from the site's own days, with varied sun.",
            count=len(risk.savings),
        )
    notes = [
        method,
        text("The NPV and payback at P50 and P90 take every year to be like that one.") if shows_returns else "",
        text("A new tariff, or a site that changes or closes, is not covered."),
    ]
    return Table(text("How it may turn out"), ["", text("Quoted"), "P50", "P90"], rows, joined(notes))


def floor_table(result: Result) -> Table | None:
    floors = saving_floors(result)
    if not floors:
        return None
    rows: list[list[Cell]] = [
        [
            text("Year 1") if each.year == 1 else text("Year {year}, the lowest", year=each.year),
            money(each.expected),
            money(each.at_least),
        ]
        for each in floors
    ]
    headings = ["", text("Expected"), text("At least")]
    note = text("There are nine chances in ten of at least that, in the year named.")
    return Table(in_money(text("How low the saving may be"), result.project), headings, rows, note)


def risk_chart(result: Result) -> Chart | None:
    if result.risk is None:
        return None
    savings = result.risk.savings[::-1]
    chance = ((np.arange(len(savings)) + 0.5) / len(savings) * 100).tolist()
    traces = [
        Trace(text("Simulated cases"), savings, BLUE),
        Trace(text("Quoted"), [result.offer.system_saving] * len(savings), ORANGE),
    ]
    return Chart(
        in_money(text("Saving in year 1"), result.project),
        "lines",
        text("Chance of saving at least this much (%)"),
        chance,
        traces,
        [(50, "P50"), (90, "P90")],
    )
