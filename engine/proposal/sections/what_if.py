"""The what-if sweeps that the installer has run."""

from engine.base.text import text
from engine.proposal.blocks import Block, SheetLayout
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote import what_ifs


def _blocks(edition: Edition) -> list[Block | None]:
    result = edition.result
    project = result.project
    return [
        block
        for sweep in result.sweeps
        for block in (what_ifs.sweep_table(sweep, project), what_ifs.sweep_charts(sweep, project)[0])
    ]


SECTION = SectionKind(
    key="what_if",
    title=text("What if"),
    shown=Shown.NEVER,
    blocks=_blocks,
    sheet=SheetLayout(fits_one_page=False),
)
