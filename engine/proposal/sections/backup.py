"""How long the battery carries the site in an outage."""

from engine.base.text import text
from engine.proposal.blocks import Block, SheetLayout, Words
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote.backup import backup_chart, backup_table, backup_words


def _blocks(edition: Edition) -> list[Block | None]:
    result = edition.result
    return [Words(backup_words(result)), backup_table(result), None if edition.is_brief else backup_chart(result)]


SECTION = SectionKind(
    key="backup",
    title=text("Backup"),
    shown=Shown.BY_DEFAULT,
    blocks=_blocks,
    applies=lambda result: bool(result.outages),
    sheet=SheetLayout(first_column_width=36),
)
