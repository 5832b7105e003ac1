"""The load, the sun and the battery through a typical week."""

from engine.base.text import text
from engine.proposal.sections.kind import SectionKind, Shown
from engine.report.quote.charts import week_charts

SECTION = SectionKind(
    key="week",
    title=text("Typical week"),
    shown=Shown.BY_DEFAULT_TO_A_BUSINESS,
    blocks=lambda edition: week_charts(edition.result),
)
