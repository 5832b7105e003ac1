"""Whatever the book, the supply and the roof, what is quoted can be built, and the search finds the best of it."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.progress import Progress
from engine.base.text import InputError
from engine.report.output.figures import design_figures, system_figures
from engine.search.batteries import each_battery
from engine.search.space import Space
from engine.study import reopen
from engine.study.offer import offer_of
from engine.study.searching import search
from engine.system.rules import broken_rules
from engine.valuation.life import life_of
from tests import engineer
from tests.sites import IDEAL, evaluator, example, office, project, sunshine, tou

FAMILIES = ("48 V", "high voltage")
SUN = sunshine()


@st.composite
def panels(draw):
    voc = draw(st.sampled_from([38.0, 49.5, 55.0]))
    figures = {"voc_v": voc, "vmp_v": voc * 0.84, "voc_per_degree": -0.0026, "vmp_per_degree": -0.0032}
    sizes = {"kwp": draw(st.sampled_from([0.45, 0.55, 0.7])), "length_m": 2.0, "width_m": 1.0}
    return {"name": "Panel", "price": 2500, "isc_a": draw(st.sampled_from([13.0, 18.5])), **figures, **sizes}


@st.composite
def inverters(draw):
    kw = draw(st.sampled_from([3, 5, 8, 12, 25]))
    phases = draw(st.sampled_from([1, 3])) if kw <= 8 else 3
    in_parallel = draw(st.integers(1, 2))
    inverter = {
        "kw": kw,
        "price": round((8000 + 2200 * kw) * draw(st.floats(0.8, 1.5))),
        "phases": phases,
        "max_pv_kwp": kw * draw(st.sampled_from([1.1, 1.3, 1.6])),
        "max_dc_v": draw(st.sampled_from([500, 600] if phases == 1 else [800, 1100])),
        "mppt_min_v": draw(st.sampled_from([80, 150, 250])),
        "trackers": draw(st.integers(1, 3)),
        "strings_per_tracker": in_parallel,
        "max_isc_a": draw(st.sampled_from([16, 20, 20 * in_parallel])),
    }
    if family := draw(st.sampled_from([None, None, *FAMILIES])):
        hybrid = {"battery_family": family, "battery_kw": kw * draw(st.sampled_from([0.5, 1])), "standby_kw": 0.04}
        controller = draw(st.sampled_from(["deye", "huawei_home"]))
        inverter |= hybrid | {"hybrid": True, "controller": controller, "price": inverter["price"] + 6000}
    return inverter


@st.composite
def batteries(draw):
    kwh = draw(st.sampled_from([5.0, 9.6, 14.3]))
    battery = {"kwh": kwh, "kw": kwh / 2, "price": round(kwh * draw(st.sampled_from([1500, 3000, 9000])))}
    if family := draw(st.sampled_from([*FAMILIES, None])):
        return battery | {"family": family}
    return battery | {"own_converter": True, "phases": 3, "standby_kw": 0.02, "controller": "huawei_ci"}


def named(prefix, products):
    return [each | {"name": f"{prefix}{number}"} for number, each in enumerate(products)]


books = st.fixed_dictionaries(
    {
        "panels": st.tuples(panels()),
        "inverters": st.lists(inverters(), min_size=2, max_size=5).map(lambda each: named("I", each)),
        "batteries": st.lists(batteries(), min_size=1, max_size=2).map(lambda each: named("B", each)),
    }
)
roofs = st.lists(st.tuples(st.integers(1, 9), st.integers(1, 3)), max_size=3)  # each face's columns and rows


def quote_of(book, phases, roof=(), most_kwp=40, most_kwh=45, scale=1 / 12, **sections):
    """Each face is level, and shadier than the one before."""
    faces = [
        {
            "corners": [[20 * at, 2 * rows], [20 * at + columns, 2 * rows], [20 * at + columns, 0], [20 * at, 0]],
            "tilt_degrees": 0,
            "orientation": "portrait",
            "shading": at / 20,
        }
        for at, (columns, rows) in enumerate(roof)
    ]
    plan = {"metres_per_unit": 1, "clearance_m": 0, "gap_m": 0, "faces": faces} if faces else None
    return project(
        office() * scale,
        SUN,
        tou(7, 3, 0),
        format=3,
        site={"supply": {"phases": phases}},
        pv={"kwp": {"max": most_kwp}, "module": book["panels"][0], "inverters": book["inverters"], "roof": plan},
        battery={"kwh": {"max": most_kwh}, "products": book["batteries"], **IDEAL},
        control={"strategy": "self_consumption"},
        search={"basis": "study_year"},
        finance={"years": 10},
        proposal={"items": [{"name": "Labour", "per": "kwp", "unit_price": 6000}]},
        **sections,
    )


def as_output(of, system):
    return {"design": design_figures(system), "system": system_figures(of, system)}


@given(books, st.sampled_from([1, 3]), roofs, st.integers(0, 1000))
def test_every_system_that_the_search_can_reach_keeps_the_rules(book, phases, roof, seed):
    rng, fits = np.random.default_rng(seed), [columns * rows for columns, rows in roof]
    for judge in each_battery(evaluator(quote_of(book, phases, roof))):
        space = Space.of(judge)
        sizes = space.snap(rng.uniform(space.low, space.high, (12, 3)))
        sizes[::2, 1:] = 0
        systems = space.nearest(sizes) + [each for row in sizes.tolist() for each in space.rivals(row)]
        for system in (each for each in systems if not each.is_empty):
            assert engineer.faults(as_output(judge.project, system), book, phases, fits) == []
            assert broken_rules(judge.project, system) == []


def every_fixed_choice(book, of):
    """Each number of panels, of one inverter and of one battery, as an installer could fix them."""
    panel, counts = book["panels"][0], (1, 2)
    banks = [(None, 0), *itertools.product(book["batteries"], counts)]
    for count, inverter, units, (battery, modules) in itertools.product(range(13), book["inverters"], counts, banks):
        kwh = modules and modules * battery["kwh"]
        if (count or kwh) and count * panel["kwp"] <= of.pv.kwp.max and kwh <= of.battery.kwh.max:
            parts = {"inverters": [{"name": inverter["name"], "count": units}], "battery": battery and battery["name"]}
            yield count * panel["kwp"], kwh, parts


@settings(max_examples=8)
@given(books, st.sampled_from([1, 3]), roofs, st.sampled_from([1 / 90, 1 / 45]))
def test_on_a_small_book_the_search_is_as_good_as_trying_every_system(book, phases, roof, scale):
    of = quote_of(book, phases, roof, most_kwp=5.4, most_kwh=20, scale=scale)
    judge, found = search(evaluator(of), Progress())
    quoted, fits = offer_of(judge, found.design), [columns * rows for columns, rows in roof]
    assert quoted.is_empty or engineer.faults(as_output(of, quoted.system), book, phases, fits) == []

    tried, has_three_phases = {}, any(each["phases"] == 3 for each in book["inverters"])
    for kwp, kwh, parts in every_fixed_choice(book, of):
        key = str(parts)
        if key not in tried:
            tried[key] = each_battery(evaluator(of.changed(parts=parts)))[0], []
        fixed, systems = tried[key]
        if kwp <= fixed.project.pv.span[1]:
            systems += fixed.catalogue.systems(round(kwp, 9), round(kwh, 9))
    best = 0.0
    for fixed, systems in tried.values():
        sound = [each for each in systems if not engineer.faults(as_output(fixed.project, each), book, phases, fits)]
        sound = [each for each in sound if _suits(fixed.project, each, phases, has_three_phases)]
        best = max([best, *(life_of(fixed, fixed.blank.on(sound)).score if sound else [])])
    assert quoted.owner.npv >= best - 1


def _suits(of, system, phases, has_three_phases):
    """A three-phase supply is not given a one-phase inverter where there is another."""
    return not (
        phases == 3 and has_three_phases and any(of.pv.inverters[row].phases == 1 for row, _ in system.inverters)
    )


def test_a_damaged_system_in_a_saved_quote_is_refused():
    result = example("shop")
    saved = result.to_save().dump()
    saved["design"]["system"]["inverters"] = [[99, 1]]
    with pytest.raises(InputError, match="does not fit"):
        reopen(result.project.changed(result=saved))
