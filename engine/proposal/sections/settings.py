"""The strings and the inverter's settings, for the technician."""

from engine.base.text import text
from engine.proposal.blocks import Block, SheetLayout, Words
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.report.quote.parts import strings_of, strings_table
from engine.report.quote.settings import setting_sheet
from engine.study.result import Result


def _applies(result: Result) -> bool:
    return bool(result.offer.battery_kwh or strings_of(result.project, result.offer.system))


def _blocks(edition: Edition) -> list[Block | None]:
    result = edition.result
    return [
        Words(text("For the technician who sets up the inverter."), "Note"),
        strings_table(result.project, result.offer.system),
        *setting_sheet(result.sheet()),
    ]


SECTION = SectionKind(
    key="settings",
    title=text("Inverter settings"),
    shown=Shown.BY_DEFAULT_TO_A_BUSINESS,
    blocks=_blocks,
    applies=_applies,
    sheet=SheetLayout(least_columns=6),
)
