"""The cash flow, year by year. A workbook replaces the last block with formulas."""

from engine.base.text import text
from engine.proposal.blocks import Block
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote import money as money_tables


def _blocks(edition: Edition) -> list[Block | None]:
    """A home needs the summary only under a PPA, whose payments are in no other table."""
    result = edition.result
    is_plain = edition.is_brief and not result.project.is_ppa
    return [
        None if is_plain or result.offer.is_empty else money_tables.gains(result),
        money_tables.cash_flows(result, edition.for_customer)[0],
    ]


SECTION = SectionKind(
    key="cash",
    title=text("Cash flow"),
    shown=Shown.BY_DEFAULT,
    blocks=_blocks,
)
