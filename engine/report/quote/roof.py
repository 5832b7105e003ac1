"""The quoted panels on the roof plan."""

from engine.base.text import joined, text
from engine.report.quote.plainly import roughly
from engine.report.shapes.table import Cell, Figure, Table, amount, money, share
from engine.roof.plan import compass_words
from engine.study.result import Result

M2_PER_KWP = 6.5  # a panel's own 4.7, with clearances and gaps


def roof_needed(kwp: float) -> str:
    return text("These panels need about {area:,.0f} m² of roof.", area=roughly(kwp * M2_PER_KWP))


def panels_by_face(result: Result) -> list[int]:
    """Nothing, without a plan or without panels."""
    on_roof, module = result.site.on_roof, result.project.pv.module
    if on_roof is None or module is None or not result.offer.pv_kwp:
        return []
    return [round(kwp / module.kwp) for kwp in on_roof.kwp_by_face([result.offer.system])[0].tolist()]


def roof_picture(result: Result) -> bytes:
    from engine.roof.drawing import roof_jpeg

    project = result.project
    assert project.pv.roof is not None
    panels = [face.first(count) for face, count in zip(project.pv.layout(), panels_by_face(result), strict=True)]
    return roof_jpeg(project.pv.roof, project.roof_picture, panels)


def roof_title(result: Result) -> str:
    return text("Your roof, with its {count:,} panels", count=sum(panels_by_face(result)))


def faces_table(result: Result) -> Table | None:
    if not (counts := panels_by_face(result)):
        return None
    rows: list[list[Cell]] = [
        [
            str(at),
            joined([compass_words(each.azimuth), f"({each.azimuth:.0f}°)"]),
            amount(each.face.tilt_degrees),
            share(each.face.shading, 0) if each.face.shading else Figure(None),
            money(each.count),
            money(count),
        ]
        for at, (each, count) in enumerate(zip(result.project.pv.layout(), counts, strict=True), 1)
    ]
    headings = [
        text("Face"),
        text("Direction"),
        text("Tilt"),
        text("Lost to shade"),
        text("Panels that fit"),
        text("Quoted"),
    ]
    note = text("The plan is seen from above and traces no shadows. Check it on the roof before the work starts.")
    return Table(text("Roof faces"), headings, rows, note)
