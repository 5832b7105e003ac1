"""The pages that only lay out what the engine reports."""

from functools import partial

from PySide6.QtWidgets import QWidget

from engine.project.digest import changes_between
from engine.project.saved import OtherDeal
from engine.report.quote.advice import plain_advice, technical_advice
from engine.report.quote.backup import backup_chart, backup_table, backup_words
from engine.report.quote.battery import battery_life, rules_table
from engine.report.quote.bills import monthly_bills, monthly_comparison
from engine.report.quote.charts import battery_charts, bills_chart, cash_chart
from engine.report.quote.comparison import side_by_side
from engine.report.quote.connection import connection_table
from engine.report.quote.deals import better_deal, better_deal_words, deal_name, deals_table
from engine.report.quote.energy import energy_table
from engine.report.quote.installer import upgrades_table
from engine.report.quote.ladder import ladder_table
from engine.report.quote.money import cash_flows, sample_invoice
from engine.report.quote.parts import parts_table, strings_table
from engine.report.quote.risk import battery_doubt, floor_table, risk_chart, risk_table, risk_words, upkeep_words
from engine.report.quote.settings import setting_sheet
from engine.report.quote.tariffs import better_tariff, crossover_chart, crossover_words, saving_split, tariff_comparison
from engine.report.quote.verdict import concerns
from engine.report.shapes.table import Table
from engine.study.cautions import wrong_tariff
from engine.study.deals import on_the_deal
from engine.study.missed_incentives import missed_incentives
from engine.study.result import Result
from gui.forms.rate_notice import rate_notices
from gui.language import tr
from gui.results.convergence import ConvergencePlot
from gui.runner import Runner
from gui.widgets.bars import ComparisonBars
from gui.widgets.basic import Part, button, label, row, scrolling
from gui.widgets.plots import ChartView
from gui.widgets.tables import table_block


def blocks(*tables: Table | None) -> list[Part]:
    return [table_block(table) for table in tables if table]


def summary_page(runner: Runner, result: Result) -> QWidget:
    """What the customer would ask comes first, after anything that puts those figures in doubt."""
    project, history = result.project, result.found.convergence
    bills = monthly_comparison(project, result.offer)
    urgent = [wrong_tariff(project, result.site), *missed_incentives(project, result.offer.system)]
    kept = tr("These are the sizes that the last search found, at the new prices. Run (F5) may find better ones.")
    checks = [*technical_advice(result), risk_words(result), upkeep_words(result)]
    deal, better = better_deal(result), list[Part]()
    if deal:
        better = [label(better_deal_words(result), "notice"), row(deal_button(runner, result, deal), None)]
    return scrolling(
        *(label(note, "notice") for note in urgent if note),
        *better,
        *([] if result.offer.is_empty else [ComparisonBars(bills)]),
        *blocks(parts_table(project, result.offer.system), ladder_table(result)),
        *(label(note, "notice") for note in [*concerns(result), battery_doubt(result)] if note),
        *([label(kept, "notice")] if result.found.kept_sizes else []),
        *(label(note) for note in [*plain_advice(result), "" if deal else better_tariff(result)] if note),
        *blocks(side_by_side(result)),
        label(tr("Technical checks"), "heading"),
        *(label(note) for note in checks if note),
        *rate_notices(runner.document, [each for each in result.warnings if each not in urgent]),
        *blocks(strings_table(project, result.offer.system), connection_table(result)),
        *([ConvergencePlot(project, history)] if len(history) > 2 and not result.found.kept_sizes else []),
    )


def bills_page(result: Result) -> QWidget:
    tables = blocks(monthly_bills(result), sample_invoice(result), energy_table(result))
    return scrolling(ChartView(bills_chart(result)), *tables)


def cash_page(result: Result) -> QWidget:
    return scrolling(ChartView(cash_chart(result)), *blocks(*cash_flows(result)))


def backup_parts(result: Result) -> list[Part]:
    chart = backup_chart(result)
    return [label(backup_words(result)), ChartView(chart, 220), *blocks(backup_table(result))] if chart else []


def battery_page(result: Result) -> QWidget:
    if not result.offer.battery_kwh:
        return scrolling(label(tr("This design has no battery.")), *blocks(rules_table(result)))
    charts = row(*(ChartView(chart, 220) for chart in battery_charts(result)))
    return scrolling(
        *backup_parts(result),
        *blocks(*setting_sheet(result.sheet()), upgrades_table(result), rules_table(result)),
        charts,
        *blocks(*battery_life(result)),
    )


def deal_button(runner: Runner, result: Result, deal: OtherDeal) -> QWidget:
    changes = changes_between(result.project, on_the_deal(result.project, deal))
    return button(tr("Quote it on {deal}", deal=deal_name(result.project, deal)), partial(runner.take, changes), "link")


def tariffs_page(runner: Runner, result: Result) -> QWidget:
    if result.tariff_advice is None and not result.deals:
        return scrolling(label(tr("No other tariff in the library is open to this customer.")))
    chart = crossover_chart(result)
    words = [
        label(each) for each in (better_deal_words(result) or better_tariff(result), crossover_words(result)) if each
    ]
    hint = label(tr("To quote on another tariff, choose it on the Tariff tab, under 'Once the system runs'."), "muted")
    buttons: list[Part] = [row(deal_button(runner, result, each), None) for each in result.deals]
    return scrolling(
        *words,
        *blocks(deals_table(result)),
        *(buttons or [hint]),
        *blocks(saving_split(result), tariff_comparison(result)),
        *([ChartView(chart)] if chart else []),
    )


def risk_page(result: Result) -> QWidget:
    chart = risk_chart(result)
    words = [risk_words(result), battery_doubt(result), upkeep_words(result)]
    return scrolling(
        *(label(each) for each in words if each),
        *blocks(risk_table(result), floor_table(result)),
        *([ChartView(chart)] if chart else []),
    )
