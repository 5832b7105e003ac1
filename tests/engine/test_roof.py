import base64
import io
import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from engine import InputError
from engine.base.schema import validated
from engine.profiles.from_place import sun_from_place
from engine.project import Project
from engine.project.estimates import FromPlace
from engine.proposal.blocks import Picture
from engine.proposal.outline import proposal
from engine.report.output.figures import as_json
from engine.roof import editing, picture
from engine.roof.layout import fill
from engine.roof.plan import Roof
from engine.store.projects import load_project, save_project
from engine.store.settings import Settings
from engine.study import reopen, run_study
from tests.sites import FLAT, as_quoted, as_source, project, sunshine, year

PANEL = {"name": "P", "kwp": 0.5, "length_m": 2, "width_m": 1}
TIGHT = {"clearance_m": 0, "gap_m": 0}


def box(width, depth, left=0, top=0):
    """Its first edge is at the foot of the plan, to the south."""
    return [(left, top + depth), (left + width, top + depth), (left + width, top), (left, top)]


L_SHAPE = [(0, 8), (10, 8), (10, 4), (4, 4), (4, 0), (0, 0)]


def roof(*faces, **more):
    return validated(Roof, {"metres_per_unit": 1, "faces": list(faces), **more})


@pytest.mark.parametrize(
    ("face", "more", "count", "is_portrait"),
    [
        ({"corners": box(10, 6)}, TIGHT, 30, True),  # 10 x 3, exactly
        ({"corners": box(10, 6)}, {}, 20, False),  # 9.4 x 5.4 holds 9 x 2 upright, or 4 x 5 lying
        ({"corners": box(10, 6), "orientation": "portrait"}, {}, 18, True),
        ({"corners": box(10, 6), "tilt_degrees": 30}, {}, 27, True),  # 6.93 up the slope: 9 x 3
        ({"corners": box(10, 6), "eave": 1, "tilt_degrees": 45}, {}, 30, True),  # 5.4 x 13.5: 5 x 6
        ({"corners": L_SHAPE}, TIGHT, 28, True),  # 10 x 2, and 4 x 2
        ({"corners": L_SHAPE}, {"clearance_m": 0.5, "gap_m": 0}, 16, False),  # 4 x 3, and 1 x 4
        ({"corners": L_SHAPE, "tilt_degrees": 60}, {"clearance_m": 0.5, "gap_m": 0}, 39, True),  # 9 x 3, and 3 x 4
        ({"corners": box(10, 6)}, TIGHT | {"obstacles": [{"corners": box(2, 2, 4, 2)}]}, 28, True),
        # Two rows and a walkway take 5 m, so 14 m holds six upright rows.
        ({"corners": box(10, 14)}, TIGHT | {"rows_between_walkways": 2, "walkway_m": 1}, 60, True),
        # At 30 degrees an upright panel covers 1.73 m and shades 1.73 m: four rows in 13 m. Lying, eight rows of four.
        ({"corners": box(9, 13), "tilt_degrees": 30, "on_frames": True}, TIGHT, 36, True),
    ],
)
def test_faces_hold_the_counts_worked_out_by_hand(face, more, count, is_portrait):
    (filled,) = fill(roof({"tilt_degrees": 0} | face, **more), 2, 1)
    assert (filled.count, filled.is_portrait) == (count, is_portrait)


def test_scale_north_and_the_low_edge():
    in_pixels = roof({"corners": box(200, 120), "tilt_degrees": 0}, metres_per_unit=0.05, north_degrees=90, **TIGHT)
    (filled,) = fill(in_pixels, 2, 1)
    assert (filled.count, filled.azimuth) == (30, 90)  # north is to the right, so the foot of the plan is east
    assert fill(roof({"corners": box(10, 6)[::-1], "eave": 2}), 2, 1)[0].azimuth == 180


metres = st.integers(0, 1400).map(lambda cm: cm / 100)


@st.composite
def outlines(draw, reach):
    """Boxes and stars, which never cross themselves."""
    x, y = draw(metres), draw(metres)
    if draw(st.booleans()):
        return box(draw(st.integers(1, 2 * reach)), draw(st.integers(1, 2 * reach)), x, y)
    radii = draw(st.lists(st.integers(25, 100), min_size=3, max_size=8))
    turns = np.arange(len(radii)) * 2 * math.pi / len(radii)
    return [
        (x + reach * r / 100 * math.cos(a), y + reach * r / 100 * math.sin(a))
        for r, a in zip(radii, turns, strict=True)
    ]


faces = st.fixed_dictionaries(
    {
        "corners": outlines(9),
        "eave": st.integers(0, 2),
        "tilt_degrees": st.sampled_from([0, 12, 35]),
        "on_frames": st.booleans(),
        "azimuth_degrees": st.sampled_from([None, None, 200]),
    }
)
plans = st.fixed_dictionaries(
    {
        "faces": st.lists(faces, min_size=1, max_size=3),
        "obstacles": st.lists(st.fixed_dictionaries({"corners": outlines(2)}), max_size=3),
        "clearance_m": st.sampled_from([0, 0.3, 0.5]),
        "gap_m": st.sampled_from([0, 0.02]),
        "rows_between_walkways": st.sampled_from([None, 2]),
    }
)


@given(plans)
def test_no_panel_overlaps_another_an_obstacle_or_the_clearance(plan):
    filled = fill(roof(**plan), 2, 1)
    panels = [shapely.Polygon(corners).buffer(-1e-5) for face in filled for corners in face.corners]
    assert not panels or shapely.STRtree(panels).query(panels, "intersects").shape[1] == len(panels)  # each, itself
    for face in (each for each in filled if each.count):
        laid, outline = (
            shapely.union_all(shapely.buffer(shapely.polygons(face.corners), -1e-5)),
            shapely.Polygon(face.face.corners),
        )
        seen = math.cos(math.radians(face.face.tilt_degrees))
        least = plan["clearance_m"] * (1 if face.face.on_frames else seen) - 1e-4
        assert shapely.area(shapely.polygons(face.corners)) == pytest.approx(2 * seen)
        assert laid.difference(outline).area < 1e-3 and outline.exterior.distance(laid) >= least
        for obstacle in (shapely.Polygon(each["corners"]) for each in plan["obstacles"]):
            assert obstacle.intersection(laid).area < 1e-3 and obstacle.distance(laid) >= least


@given(plans, st.integers(1, 359))
def test_turning_the_whole_plan_changes_nothing(plan, degrees):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))

    def turned(shapes):
        return [
            each | {"corners": [(x * cos - y * sin, x * sin + y * cos) for x, y in each["corners"]]} for each in shapes
        ]

    other = plan | {"faces": turned(plan["faces"]), "obstacles": turned(plan["obstacles"]), "north_degrees": degrees}
    before, after = fill(roof(**plan), 2, 1), fill(roof(**other), 2, 1)
    assert [each.count for each in before] == [each.count for each in after]
    assert [each.azimuth for each in before] == pytest.approx([each.azimuth for each in after], abs=1e-4)


def test_fewer_panels_make_a_tidy_block_and_one_can_be_taken_out_and_put_back():
    plan = roof({"corners": box(8, 6), "tilt_degrees": 0}, **TIGHT)
    (filled,) = fill(plan, 2, 1)
    block = shapely.multipolygons(filled.first(10)).buffer(1e-6)
    assert block.envelope.area == pytest.approx(20, abs=1e-3) and block.bounds[3] == pytest.approx(6)  # 5 x 2
    without = editing.with_panel_toggled(plan.dump(), filled, (0.2, 0.3))
    (fewer,) = fill(validated(Roof, without), 2, 1)
    assert fewer.count == 23 and editing.with_panel_toggled(without, fewer, (0.9, 1.8)) == plan.dump()


def test_rows_line_up_beside_an_obstacle_and_a_quote_takes_the_closest_block():
    face = {"corners": box(9.5, 3), "tilt_degrees": 0, "orientation": "landscape"}
    obstacle = {"corners": [(6.5, 0), (9.5, 0), (9.5, 2), (6.5, 2)]}
    (filled,) = fill(roof(face, **TIGHT, obstacles=[obstacle], removed=[(3, 2.5)]), 2, 1)
    assert filled.count == 9 and len(set((filled.along % 2).round(4))) == 1
    assert shapely.multipolygons(filled.first(6)).envelope.area == pytest.approx(12)


def test_a_gables_faces_slope_away_from_its_ridge_and_a_typed_face_has_its_lengths():
    gable = editing.with_face(editing.with_face(roof().dump(), box(10, 4)), box(10, 4, top=4))
    assert [each.azimuth for each in fill(validated(Roof, gable), 2, 1)] == [0, 180]
    typed = editing.TypedFace(length_m=10, depth_m=8, tilt_degrees=40, cut_length_m=6, cut_depth_m=4)
    assert fill(validated(Roof, typed.added_to(roof(**TIGHT).dump())), 2, 1)[0].count == 28


NORTH = {"corners": box(10, 5.2), "eave": 2, "tilt_degrees": 40}  # 30 panels
SOUTH = {"corners": box(5, 4, top=6), "tilt_degrees": 15, "shading": 0.05}  # 10


def on_roof(*faces, kwp=None, cost=10_000, **more):
    pv = {"kwp": kwp or {"max": 50}, "cost_per_kwp": cost, "module": PANEL, "roof": roof(*faces, **TIGHT)}
    site = {
        "load": as_source(year(40)),
        "solar": {"kind": "place", "province": "Bangkok", "dc_ac_ratio": 1, "as_real_roofs": False},
    }
    finance = {"years": 1, "om_fraction": 0, "discount_rate": 0, "target_irr": 0}
    return validated(Project, {"site": site, "tariff": FLAT, "pv": pv, "finance": finance, **more})


def yearly_kwh(tilt, azimuth):
    faces = [{"tilt_degrees": tilt, "azimuth_degrees": azimuth}]
    return sun_from_place(FromPlace(province="Bangkok", faces=faces, dc_ac_ratio=1, as_real_roofs=False)).kw.sum() / 4


def test_the_best_faces_fill_first_and_the_yield_is_theirs():
    south, north = 0.95 * yearly_kwh(15, 180), yearly_kwh(40, 0)
    for kwp, counts, kwh in ((3, [0, 6], 3 * south), (9, [8, 10], 5 * south + 4 * north)):
        result = run_study(on_roof(NORTH, SOUTH, kwp=kwp))
        assert [face["panels"] for face in as_json(result)["roof"]] == counts
        assert result.solar_kwh == pytest.approx(kwh) and result.offer.system_saving == pytest.approx(4 * kwh)
        assert result.quotation.lines[1].quantity == sum(counts)


def test_the_search_stops_where_the_next_face_no_longer_pays_and_the_quote_reopens(tmp_path):
    south, north = 0.95 * yearly_kwh(15, 180), yearly_kwh(40, 0)
    assert run_study(on_roof(NORTH, SOUTH, cost=4 * north * 0.99)).offer.pv_kwp == 20
    result = run_study(on_roof(NORTH, SOUTH, cost=4 * north * 1.01))  # the whole roof would still pay on average
    assert result.offer.pv_kwp == 5 and result.solar_kwh == pytest.approx(5 * south)
    save_project(result.project.but(result=result.to_save()), tmp_path / "roof.sunquote")
    assert as_json(reopen(load_project(tmp_path / "roof.sunquote"))) == as_json(result)


def test_with_sunshine_from_a_file_only_the_shade_counts():
    pv = {"kwp": 5, "module": PANEL, "roof": roof(SOUTH, **TIGHT)}
    result = as_quoted(project(year(40), sunshine(), pv=pv), [5, 0, 0])
    assert result.solar_kwh == pytest.approx(5 * 0.95 * sunshine().sum()) and "tilts" in " ".join(result.warnings)


def encoded(image, kind="PNG"):
    image.save(file := io.BytesIO(), kind)
    return file.getvalue()


def test_the_proposal_shows_the_quoted_panels_even_if_the_picture_is_damaged():
    def panels_shown(kwp, **more):
        result = as_quoted(on_roof(SOUTH, kwp=kwp, **more), [kwp, 0, 0])
        (shown,) = [block for block in proposal(result, Settings()).sections[0].blocks if isinstance(block, Picture)]
        pixels = np.array(Image.open(io.BytesIO(shown.jpeg))).astype(int)
        return (np.abs(pixels - [0x14, 0x30, 0x5C]).sum(axis=-1) < 12).sum(), result

    damaged, result = panels_shown(4, roof_picture="not a picture")
    assert damaged == pytest.approx(2 * panels_shown(2)[0], rel=0.03) and "damaged" in " ".join(result.warnings)


def test_a_picture_is_kept_scaled_down():
    kept = picture.scaled_down(encoded(Image.new("RGB", (4000, 1000), "red"), "JPEG"), "drone.jpg")
    assert Image.open(io.BytesIO(base64.b64decode(kept))).size == (2000, 500)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (lambda: encoded(Image.effect_noise((300, 300), 50))[:3000], "roof.png is not a picture"),
        (lambda: b"", "roof.png is not a picture"),
        (lambda: encoded(Image.new("1", (12_000, 10_000))), "110 million pixels"),
        (lambda: encoded(Image.new("1", (15_000, 14_000))), "110 million pixels"),
    ],
)
def test_a_damaged_or_enormous_picture_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        picture.scaled_down(data(), "roof.png")


@pytest.mark.parametrize(
    ("plan", "pv", "message"),
    [
        (
            {"faces": [SOUTH, {"corners": [(0, 0), (4, 4), (4, 0), (0, 4)]}]},
            {},
            "Face 2 of the roof plan crosses itself",
        ),
        ({"metres_per_unit": None}, {}, "no scale"),
        ({"metres_per_unit": 900}, {}, "too large"),
        ({"metres_per_unit": 0.01}, {}, "No panel fits"),
        ({}, {"module": PANEL | {"length_m": None}}, "a length and a width"),
        ({}, {"kwp": 9}, "holds 10 panels"),
    ],
)
def test_a_plan_that_cannot_be_used_is_explained(plan, pv, message):
    plan = {"metres_per_unit": 1, "faces": [SOUTH], **TIGHT, **plan}
    with pytest.raises(InputError, match=message):
        project(year(1), sunshine(), pv={"kwp": {"max": 9}, "module": PANEL, "roof": plan, **pv})
