"""The verdict, the margin and the advice, for the installer alone."""

from engine.base.text import text
from engine.proposal.blocks import Block, SheetLayout, Words
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote import battery as battery_tables
from engine.report.quote import money as money_tables
from engine.report.quote import risk, tariffs
from engine.report.quote.advice import advice
from engine.report.quote.connection import connection_table
from engine.report.quote.installer import upgrades_table
from engine.report.quote.ladder import ladder_table
from engine.report.quote.verdict import concerns, headline


def _blocks(edition: Edition) -> list[Block | None]:
    result = edition.result
    notes = [*concerns(result), *advice(result), risk.risk_words(result), tariffs.better_tariff(result)]
    return [
        Words(headline(result), "Lead"),
        *(Words(note) for note in notes if note),
        ladder_table(result),
        money_tables.margin_table(result),
        upgrades_table(result),
        battery_tables.rules_table(result),
        connection_table(result),
    ]


SECTION = SectionKind(
    key="summary",
    title=text("Internal summary"),
    shown=Shown.NEVER,
    blocks=_blocks,
    sheet=SheetLayout(first_column_width=36),
)
