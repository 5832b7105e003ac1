"""How the battery ages, and when it is replaced."""

from engine.base.text import text
from engine.proposal.blocks import Block
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote import battery as battery_tables
from engine.report.quote.charts import battery_charts


def _blocks(edition: Edition) -> list[Block | None]:
    result = edition.result
    return [*battery_charts(result)[:1], *battery_tables.battery_life(result)]


SECTION = SectionKind(
    key="battery",
    title=text("Battery life"),
    shown=Shown.BY_DEFAULT_TO_A_BUSINESS,
    blocks=_blocks,
    applies=lambda result: bool(result.offer.battery_kwh),
)
