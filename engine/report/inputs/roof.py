"""A roof plan as it is being drawn, from plain data that may be unfinished."""

from typing import TYPE_CHECKING, Any

from engine.base.arrays import Floats
from engine.base.schema import validated
from engine.base.text import InputError, number, text
from engine.project.products import Panel
from engine.roof.plan import Roof, compass_words
from engine.store.price_book import PriceBook, example_book

if TYPE_CHECKING:
    from engine.roof.layout import Filled
    from engine.study.result import Result


def filled_in(pv: dict[str, Any]) -> list["Filled"]:
    """Nothing, while the plan or its panel needs mending."""
    if not (pv.get("roof") and pv.get("module")):
        return []
    from engine.roof.layout import fill

    try:
        roof, panel = validated(Roof, pv["roof"]), validated(Panel, pv["module"])
        return fill(roof, panel.length_m, panel.width_m) if panel.length_m and panel.width_m else []
    except InputError:
        return []


def quoted_panels(result: "Result", filled: list["Filled"]) -> list[Floats]:
    """Each face's [N, 4, 2] corners, as the proposal draws them. `filled` is the plan that the result is for."""
    from engine.report.quote.roof import panels_by_face  # which loads numba, as the result has already done

    counts = panels_by_face(result) or [0] * len(filled)
    return [face.first(count) for face, count in zip(filled, counts, strict=True)]


def capacity_words(pv: dict[str, Any]) -> str:
    if not (filled := filled_in(pv)):
        return ""
    count = sum(face.count for face in filled)
    return text("The roof holds {count:,} panels: {kwp} kWp", count=count, kwp=number(count * pv["module"]["kwp"]))


def face_words(at: int, filled: list["Filled"]) -> str:
    if not filled:
        return text("Face {number}", number=at + 1)
    face = filled[at]
    return text(
        "Face {number}: {count:,} panels, facing {way} ({degrees:.0f}°)",
        number=at + 1,
        count=face.count,
        way=compass_words(face.azimuth),
        degrees=face.azimuth,
    )


def spacing_not_used(data: dict[str, Any]) -> list[str]:
    roof = data["pv"].get("roof") or {}
    unused = {
        "pv.roof.walkway_m": not roof.get("rows_between_walkways"),
        "pv.roof.row_gap_m": not any(face.get("on_frames") for face in roof.get("faces", [])),
    }
    return [key for key, is_unused in unused.items() if is_unused]


def panel_for_a_plan(book: PriceBook) -> dict[str, Any]:
    """For a quote that has none. It leaves the price per kWp as it is."""
    sized = next(panel for panel in (*book.panels, *example_book().panels) if panel.length_m and panel.width_m)
    return sized.but(price=None).dump()
