"""What the customer should know before signing."""

from engine.base.text import text
from engine.proposal.blocks import Beside, Block, Words
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote import risk
from engine.report.quote.caveats import caveats
from engine.report.quote.energy import energy_table


def _blocks(edition: Edition) -> list[Block | None]:
    """With the two tables that its figures and the cover's need, whichever sections are chosen."""
    result = edition.result
    tables = [table for table in (energy_table(result), risk.floor_table(result)) if table]
    return [*(Words(note, "Bullet") for note in caveats(result)), Beside(tables) if tables else None]


SECTION = SectionKind(
    key="caveats",
    title=text("Good to know"),
    shown=Shown.ALWAYS,
    blocks=_blocks,
)
