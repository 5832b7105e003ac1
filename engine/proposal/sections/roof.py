"""The roof plan. It has no page of its own: when it is ticked, the offer draws it."""

from engine.base.text import text
from engine.proposal.sections.kind import SectionKind, Shown
from engine.report.quote.roof import panels_by_face

SECTION = SectionKind(
    key="roof",
    title=text("Roof plan"),
    shown=Shown.BY_DEFAULT,
    blocks=lambda edition: [],
    applies=lambda result: bool(panels_by_face(result)),
)
