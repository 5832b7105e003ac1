"""A result as plain text."""

from engine.report.quote.advice import advice
from engine.report.quote.backup import backup_table
from engine.report.quote.battery import rules_table
from engine.report.quote.comparison import pinned_options, side_by_side
from engine.report.quote.connection import connection_table
from engine.report.quote.deals import better_deal_words, deals_table
from engine.report.quote.installer import upgrades_table
from engine.report.quote.ladder import ladder_table
from engine.report.quote.money import sample_invoice
from engine.report.quote.parts import parts_table, strings_table
from engine.report.quote.risk import battery_doubt, floor_table, risk_table, risk_words, upkeep_words
from engine.report.quote.roof import faces_table
from engine.report.quote.settings import setting_sheet
from engine.report.quote.tariffs import better_tariff, crossover_words, saving_split, tariff_comparison
from engine.report.quote.verdict import concerns, headline
from engine.report.quote.what_ifs import sweep_table
from engine.report.shapes.table import plain_text
from engine.study.result import Result


def summary(result: Result) -> str:
    tables = [
        parts_table(result.project, result.offer.system),
        ladder_table(result),
        side_by_side(result),
        faces_table(result),
        backup_table(result),
        risk_table(result),
        floor_table(result),
        sample_invoice(result),
        strings_table(result.project, result.offer.system),
        *setting_sheet(result.sheet()),
        upgrades_table(result),
        rules_table(result),
        connection_table(result),
    ]
    tables += [
        deals_table(result),
        saving_split(result),
        tariff_comparison(result),
        pinned_options(result),
        *(sweep_table(sweep, result.project) for sweep in result.sweeps),
    ]
    parts = [
        result.project.name,
        "\n".join(
            [
                headline(result),
                *concerns(result),
                *advice(result),
                *filter(
                    None,
                    [
                        risk_words(result),
                        upkeep_words(result),
                        better_deal_words(result) or better_tariff(result),
                        crossover_words(result),
                    ],
                ),
            ]
        ),
    ]
    parts += [plain_text(table) for table in tables if table]
    parts.append(
        "\n".join(
            f"Warning: {warning}"
            for warning in (*result.unpriced_options, battery_doubt(result), *result.warnings)
            if warning
        )
    )
    return "\n\n".join(filter(None, parts))
