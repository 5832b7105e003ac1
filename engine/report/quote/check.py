"""A quote beside what later readings show."""

from typing import Any

from engine.base.arrays import Floats
from engine.base.text import joined, month_name, month_text, text
from engine.finance.deal import vat_factor
from engine.report.quote.money import in_money
from engine.report.quote.settings import setting_sheet
from engine.report.quote.verdict import cash
from engine.report.shapes.chart import BLUE, GREY, Chart, Trace
from engine.report.shapes.table import Cell, Table, money, plain_text
from engine.study.check import Check
from engine.study.replay import Replay


def check_words(check: Check) -> str:
    quoted, delivered = (float(side.customer_saving.sum()) for side in (check.quoted, check.delivered))
    quoted_switch, switch = (float(side.switch_saving.sum()) for side in (check.quoted, check.delivered))
    quoted, delivered = quoted - quoted_switch, delivered - switch
    words = [
        text(
            "On these readings the system saves {delivered}, where {quoted} was quoted.",
            delivered=cash(check.project, delivered),
            quoted=cash(check.project, quoted),
        ),
        text("That is {share:.0%} of the quote.", share=delivered / quoted) if quoted >= 1 else "",
        check.project.switch_tariff
        and text(
            "The change of tariff saves {delivered} besides, where {quoted} was quoted. The table has the two together.",
            delivered=cash(check.project, switch),
            quoted=cash(check.project, quoted_switch),
        ),
        text(
            "The site used {share:.0%} of the energy that was expected.",
            share=check.delivered.load_kwh.sum() / check.quoted.load_kwh.sum(),
        )
        if check.quoted.load_kwh.any()
        else "",
    ]
    return joined(words)


def check_table(check: Check) -> Table:
    project, quoted, delivered = check.project, check.quoted, check.delivered
    columns: list[tuple[str, Floats]] = [
        (text("Saving quoted"), quoted.customer_saving),
        (text("Saving delivered"), delivered.customer_saving),
    ]
    if quoted.battery_saving.any():
        counted = vat_factor(project) / (1 + project.billed_tariff.vat_rate)
        columns += [
            (text("Battery's part quoted"), quoted.battery_saving * counted),
            (text("Battery's part delivered"), delivered.battery_saving * counted),
        ]
    columns += [(text("kWh expected"), quoted.load_kwh), (text("kWh used"), delivered.load_kwh)]
    rows: list[list[Cell]] = [
        [month_text(month), *(money(values[index]) for _, values in columns)]
        for index, month in enumerate(check.months)
    ]
    rows.append([text("Total"), *(money(values.sum()) for _, values in columns)])
    title = in_money(text("Quoted and delivered in year {year}", year=check.year), project)
    note = text("Delivered is the quoted system and settings, simulated on the new readings.")
    return Table(title, [text("Month"), *(label for label, _ in columns)], rows, note, has_total=True)


def check_chart(check: Check) -> Chart:
    traces = [
        Trace(text("Quoted"), check.quoted.customer_saving, GREY),
        Trace(text("Delivered"), check.delivered.customer_saving, BLUE),
    ]
    months = [month_name(month.month) for month in check.months]
    return Chart(in_money(text("Monthly saving"), check.project), "bars", "", months, traces)


def check_summary(check: Check) -> str:
    fresh = [plain_text(table) for table in setting_sheet(check.fresh)]
    parts = [
        check_words(check),
        plain_text(check_table(check)),
        *([text("Fresh settings for the coming year"), *fresh] if fresh else []),
        "\n".join(f"Note: {note}" for note in check.notes),
    ]
    return "\n\n".join(parts)


def check_as_json(check: Check) -> dict[str, Any]:
    return {
        "year": check.year,
        "months": [f"{month:%Y-%m}" for month in check.months],
        "quoted": _side(check.quoted),
        "delivered": _side(check.delivered),
        "fresh_settings": check.fresh and check.fresh.as_data(),
        "warnings": [str(note) for note in check.notes],
    }


def _side(year: Replay) -> dict[str, Any]:
    return {
        "customer_saving": float(year.customer_saving.sum()),
        "battery_saving": float(year.battery_saving.sum()),
        "load_kwh": float(year.load_kwh.sum()),
        "solar_kwh": float(year.solar_kwh.sum()),
        "monthly_customer_saving": year.customer_saving.tolist(),
        "monthly_battery_saving": year.battery_saving.tolist(),
    }
