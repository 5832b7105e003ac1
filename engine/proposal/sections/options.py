"""The quoted system beside other systems and tariffs."""

from engine.base.text import text
from engine.proposal.blocks import Block, SheetLayout
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote import risk, tariffs
from engine.report.quote.comparison import pinned_options, side_by_side
from engine.study.options import option_with
from engine.study.result import Result
from engine.study.verdict import Finding


def _blocks(edition: Edition) -> list[Block | None]:
    result = edition.result
    is_advised = result.verdict.finding is Finding.CHANGE_TARIFF_ONLY
    switch = result.ladder.switch if is_advised else result.offer.switch
    only_pinned = edition.for_customer and result.options and not _advises_no_option(result)
    compared = [
        None if only_pinned else side_by_side(result, edition.for_customer),
        pinned_options(result, edition.for_customer),
        None if result.offer.is_empty else tariffs.switch_table(result, switch),
    ]
    if edition.is_brief:
        return [*compared, risk.risk_table(result, edition.for_customer) if risk.battery_doubt(result) else None]
    return [
        *compared,
        risk.risk_table(result, edition.for_customer),
        tariffs.saving_split(result),
        tariffs.tariff_comparison(result),
        tariffs.crossover_chart(result),
    ]


def _advises_no_option(result: Result) -> bool:
    """True if the cover advises a system that the options' table lacks."""
    better = result.verdict.better
    return better is not None and option_with(result, better.offer) is None


SECTION = SectionKind(
    key="options",
    title=text("Options"),
    shown=Shown.BY_DEFAULT,
    blocks=_blocks,
    sheet=SheetLayout(first_column_width=36),
)
