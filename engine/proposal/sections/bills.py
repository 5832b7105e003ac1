"""Each month's bill, before and after."""

from engine.base.text import text
from engine.proposal.blocks import Block
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote import money as money_tables
from engine.report.quote.bills import monthly_bills
from engine.report.quote.charts import bills_chart, energy_chart


def _blocks(edition: Edition) -> list[Block | None]:
    result = edition.result
    charts = [bills_chart(result)] if edition.is_brief else [bills_chart(result), energy_chart(result)]
    return [monthly_bills(result), *charts, money_tables.sample_invoice(result)]


SECTION = SectionKind(
    key="bills",
    title=text("Monthly bills"),
    shown=Shown.BY_DEFAULT,
    blocks=_blocks,
)
