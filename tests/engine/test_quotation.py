"""The price book, and the quotation that is made from it."""

import itertools
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.base.progress import Progress
from engine.base.schema import validated, with_values
from engine.base.text import say
from engine.finance.quotation import quotation
from engine.new_quotes.blank import new_quote
from engine.project import Project
from engine.project.digest import changes_between, digest_of
from engine.proposal.doubts import doubts
from engine.proposal.workbook import write_workbook
from engine.report.output.figures import as_json
from engine.report.shapes.amount_words import in_words
from engine.search.optimise import optimise
from engine.search.space import Space
from engine.store.price_book import PriceBook, example_book, has_example_prices, save_price_book
from engine.store.projects import load_project
from engine.store.settings import Settings
from engine.study import run_study
from engine.study.offer import offer_of, repriced
from engine.study.options import pin, with_options
from engine.system.catalogue import Catalogue
from engine.valuation.life import life_of
from tests.sites import IDEAL, as_quoted, evaluator, example, office, project, sized, sunshine, system, tou, under_rule
from tests.workbooks import load_workbook

PANEL = {"brand": "Acme", "name": "P500", "kwp": 0.5, "price": 3000}
INVERTERS = [
    {"name": "S3", "kw": 3, "price": 20_000},
    {"name": "S5", "kw": 5, "price": 26_000},
    {"name": "H5", "kw": 5, "price": 41_000, "hybrid": True},
]
ITEMS = [
    {"name": "Rails", "per": "panel", "unit_price": 1000},
    {"name": "Labour", "per": "kwp", "unit_price": 5000, "up_to_kwp": 5},
    {"name": "Labour", "per": "kwp", "unit_price": 4000, "above_kwp": 5},
    {"name": "Cable", "quantity": 40, "unit": "m", "unit_price": 55.5},
    {"name": "Battery wiring", "per": "battery", "unit_price": 9000},
]
PACKAGES = [
    {"name": f"{kw} kW", "panels": 2 * kw, "price": price} for kw, price in ((3, 90_000), (5, 125_000), (10, 240_000))
]
BATTERY = {"kwh": {"max": 15}, "module": {"name": "B5", "kwh": 5, "kw": 2.5, "price": 30_000}, "hybrid": True, **IDEAL}


def home(scale=1 / 40, pv=(), items=ITEMS, **sections):
    pv = {"kwp": {"max": 12}, "module": PANEL, "inverters": INVERTERS, **dict(pv)}
    sections = {"proposal": {"items": items}, "finance": {"years": 12}, **sections}
    return project(office() * scale, sunshine(), tou(6, 3, 0, vat_rate=0.07), pv=pv, **sections)


def amounts(of, *sizes):
    return [(line.quantity, line.amount) for line in quotation(of, system(of, *sizes)).lines]


def test_a_system_is_priced_as_by_hand():
    of = home(battery=BATTERY, pricing={"discount": 1220})
    # 5 kWp needs 4.17 kW: one S5, which is cheaper than two S3.
    assert amounts(of, 5, 0, 0) == [(10, 30_000), (1, 26_000), (10, 10_000), (5, 25_000), (40, 2220)]
    quoted = quotation(of, system(of, 5))
    assert (quoted.subtotal, quoted.vat, quoted.total) == (92_000, 6440, 98_440)
    # 6.5 kWp is in the next band, and needs 5.42 kW: two S3.
    assert amounts(of, 6.5, 0, 0)[1:4] == [(2, 40_000), (13, 13_000), (6.5, 26_000)]
    assert amounts(of, 5, 10, 5)[1:3] == [(1, 41_000), (2, 60_000)] and amounts(of, 5, 10, 5)[-1] == (1, 9000)
    assert quotation(of, system(of, 0)).total == 0


def test_a_package_includes_its_inverter_and_a_hybrid_costs_the_difference():
    of = home(pv={"packages": PACKAGES}, items=[], battery=BATTERY)
    assert amounts(of, 5, 0, 0) == [(1, 125_000), (10, 0), (1, 0)]
    assert amounts(of, 5, 5, 2.5) == [(1, 125_000), (10, 0), (1, 15_000), (1, 30_000)]


def test_a_line_per_kwh_follows_the_battery():
    of = home(battery=BATTERY, items=[{"name": "Rack", "per": "kwh", "unit_price": 100}])
    assert amounts(of, 3, 10, 5)[-1] == (10, 1000)
    assert amounts(of, 3, 0, 0) == [(6, 18_000), (1, 20_000)]


def test_a_hybrid_is_large_enough_for_its_battery():
    """2.4 kWp needs only 2 kW."""
    by_the_kwh = {"kwh": 20, "kw": 7, "hybrid": True, "inverter_sizes_kw": [3, 5, 8, 12]}
    study = home(pv={"module": None, "inverters": [], "cost_per_kwp": 20_000}, items=[], battery=by_the_kwh)
    assert system(study, 2.4, 20, 7).ac_kw == 8
    hybrids = [*INVERTERS, {"name": "H8", "kw": 8, "price": 50_000, "hybrid": True}]
    rivals = Catalogue(home(pv={"inverters": hybrids}, battery=BATTERY)).systems(2.5, 15)
    assert [(each.ac_kw, each.kw) for each in rivals] == [(5, 5), (8, 7.5)]


def test_a_packages_inverter_is_credited_once():
    package = {"name": "Big", "panels": 16, "inverter": "S5", "price": 200_000}
    for fixed, extra in (([("H5", 2)], 2 * 41_000), ([("H5", 1), ("S3", 1)], 41_000 + 20_000)):
        parts = {"inverters": [{"name": name, "count": count} for name, count in fixed]}
        of = home(pv={"packages": [package]}, items=[], parts=parts)
        assert quotation(of, system(of, 8)).subtotal == 200_000 + extra - 26_000


def test_battery_wiring_is_free_only_in_a_package_that_has_a_battery():
    wiring = [ITEMS[-1] | {"from_book": True}]
    stored = {"name": "Stored", "panels": 10, "inverter": "H5", "battery": "B5", "price": 180_000}
    for package, subtotal in ((PACKAGES[1], 125_000 + 15_000 + 30_000 + 9000), (stored, 180_000)):
        of = home(pv={"packages": [package]}, items=wiring, battery=BATTERY, format=3)
        assert quotation(of, system(of, 5, 5, 2.5)).subtotal == subtotal


@pytest.mark.parametrize(("discount", "is_below"), [(23_305, False), (23_306, True)])
def test_a_price_below_cost_is_warned_of_and_asked_about(discount, is_below):
    # It costs 93,220, so it is listed at 116,525.
    result = as_quoted(home(pv={"kwp": 5}, pricing={"margin_fraction": 0.2, "discount": discount}), [5, 0, 0])
    grave = [doubt.words for doubt in doubts(result, Settings()) if doubt.is_grave]
    for said in (as_json(result)["warnings"], grave):
        assert any("below your cost" in words for words in said) == is_below


def test_the_workbook_shows_a_packages_parts_as_included(tmp_path):
    write_workbook(as_quoted(home(pv={"packages": PACKAGES}, items=[]), [5, 0, 0]), tmp_path / "a.xlsx", Settings())
    rows = load_workbook(tmp_path / "a.xlsx")["Quotation"].iter_rows()
    included = [row[0].value for row in rows if row[-1].number_format.endswith(';"Included"')]
    assert len(included) == 2 and "P500" in included[0] and "S5" in included[1]


def test_the_real_inverter_is_what_is_replaced():
    offer = as_quoted(home(pv={"inverter_life_years": 7}), [5, 0, 0]).offer
    assert offer.life.deal.costs.replacements[0, 7] == 26_000


def from_english(words):
    names = "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
    small = {name: at for at, name in enumerate([*names.split(), "seventeen", "eighteen", "nineteen"])}
    small |= {
        name: 10 * at
        for at, name in enumerate(["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"], 2)
    }
    total = group = 0
    for word in words.lower().replace("-", " ").split():
        if scale := {"thousand": 10**3, "million": 10**6, "billion": 10**9}.get(word):
            total, group = total + group * scale, 0
        else:
            group = group * 100 if word == "hundred" else group + small.get(word, 0)
    return total + group


def satang(value):
    return Decimal(value).quantize(Decimal("0.01"), ROUND_HALF_UP)


@pytest.fixture(scope="module")
def simulated():
    return as_quoted(home(battery=BATTERY), [6.5, 5, 2.5]).offer


def on_its_parts(offer, of):
    return replace(offer, life=replace(offer.life, designs=sized(offer.design, of, [offer.sizes])))


cents = st.integers(0, 10**7).map(lambda count: count / 100)
items = st.fixed_dictionaries(
    {
        "name": st.just("Line"),
        "per": st.sampled_from(["job", "kwp", "kwh"]),
        "quantity": st.sampled_from([1, 2.5, 17, 0.333]),
        "unit_price": cents,
    }
)
margins = st.sampled_from([{}, {"margin_fraction": 0.137}, {"margin_fraction": 1 / 3}, {"selling_price": 400_000.01}])


@given(st.lists(items, max_size=6), margins, cents, st.booleans(), st.booleans())
def test_the_lines_the_vat_the_words_and_the_cash_flow_agree(simulated, lines, pricing, discount, reclaims, from_book):
    of = home(
        pv={"kwp": 6.5, "cost_per_kwp": 23_456.7} | ({} if from_book else {"module": None, "inverters": []}),
        battery=BATTERY | {"kwh": 5},
        items=lines,
        pricing=pricing | {"discount": discount},
        finance={"years": 12, "vat_registered": reclaims},
    )
    quoted, offer = quotation(of, system(of, *simulated.sizes)), repriced(on_its_parts(simulated, of), of)
    printed = [[Decimal(str(each)) for each in (line.quantity, line.unit_price, line.amount)] for line in quoted.lines]
    assert all(
        satang(quantity * unit_price) == amount and unit_price == satang(unit_price)
        for quantity, unit_price, amount in printed
    )
    listed = sum(amount for _, _, amount in printed)
    subtotal = listed - Decimal(str(discount))
    total = subtotal + satang(subtotal * Decimal("0.07"))
    assert (quoted.subtotal, quoted.total) == (float(subtotal), float(total))
    assert -offer.owner.cash_flow[0] == offer.capex == float(subtotal if reclaims else total)
    assert float(listed) == pricing.get("selling_price", float(listed))
    baht, _, rest = in_words(quoted.total, "THB").partition("baht")
    assert from_english(baht) + Decimal(from_english(rest)) / 100 == total


@pytest.mark.parametrize(
    ("amount", "thai"),
    [
        (21, "ยี่สิบเอ็ดบาทถ้วน"),
        (250_219.5, "สองแสนห้าหมื่นสองร้อยสิบเก้าบาทห้าสิบสตางค์"),
        (11_000_010.11, "สิบเอ็ดล้านสิบบาทสิบเอ็ดสตางค์"),
        (0.25, "ยี่สิบห้าสตางค์"),
    ],
)
def test_the_total_in_thai_words(amount, thai):
    assert say(in_words(amount, "THB"), "th") == thai


def test_the_home_example_has_a_full_quotation():
    figures = as_json(example("home"))
    quoted = figures["quotation"]
    assert len(quoted["items"]) > 6 and quoted["items"][1]["quantity"] == figures["system"]["panels"]["count"]
    assert sum(item["amount"] for item in quoted["items"]) == pytest.approx(quoted["subtotal"], abs=1e-6)
    assert quoted["total"] == figures["finance"]["capex"] == pytest.approx(quoted["subtotal"] * 1.07, abs=0.005)
    assert has_example_prices(example("home").project, example("home").offer.system)


FACTORY = {"kwp": {"max": 330}, "inverters": [{"name": "S50", "kw": 50, "price": 420_000}]}
PERMIT = {"name": "Licence", "unit_price": 90_000, "above_kwp": 200}


@pytest.mark.parametrize(
    ("scale", "pv", "lines"),
    [
        *[(scale, {"packages": PACKAGES}, []) for scale in (1 / 150, 1 / 70, 1 / 40, 1 / 15)],
        *[(scale, {}, ITEMS) for scale in (1 / 70, 1 / 45, 1 / 30)],
        *[(scale, FACTORY, [*ITEMS, PERMIT]) for scale in (0.55, 0.7, 0.9)],
        (1 / 25, {"module": None, "cost_per_kwp": 9000, "kwp": {"max": 25}}, ITEMS[1:]),
    ],
)
def test_the_search_equals_trying_every_choice(scale, pv, lines):
    of = home(scale, pv, lines)
    judge = evaluator(of)
    step = 0.5 if of.pv.module else 0.1
    choices = [0, 3, 5, 10] if of.pv.packages else np.arange(0, of.pv.kwp.max + 0.01, step).round(1)
    scores = life_of(judge, sized(judge.blank, of, np.outer(choices, [1, 0, 0]))).score
    found = optimise(judge, Space.of(judge), Progress())
    assert found.sizes[0, 0] == choices[scores.argmax()]


def test_packages_and_batteries_together_equal_trying_every_choice():
    cheap = BATTERY | {"module": BATTERY["module"] | {"price": 9000, "own_converter": True}}
    of = home(1 / 30, {"packages": PACKAGES}, [], battery=cheap, control={"strategy": "self_consumption"})
    choices = [(kwp, 5 * count, 2.5 * count) for kwp, count in itertools.product((0, 3, 5, 10), range(4))]
    best = max(choices, key=lambda sizes: offer_of(*under_rule(of, "self_consumption", sizes)).owner.npv)
    assert best[1] and run_study(of).offer.sizes == best


def test_a_cure_lowers_every_line():
    result = run_study(home(pv={"kwp": 5}, finance={"years": 5, "target_irr": 0.3}))
    cheaper = with_values(result.project.dump(), changes_between(result.project, result.cures.price.project))
    assert run_study(validated(Project, cheaper)).offer.owner.irr == pytest.approx(0.3, abs=0.001)


def test_a_pinned_option_keeps_its_lines_and_only_prices_change_the_digest():
    result = as_quoted(home(pv={"kwp": 5}), [5, 0, 0])
    renamed = result.project.changed(proposal={"items": [item | {"unit": "each"} for item in ITEMS]})
    dearer = result.project.changed(proposal={"items": [*ITEMS, {"name": "Crane", "unit_price": 1}]})
    assert digest_of(renamed) == digest_of(result.project) != digest_of(dearer)
    option = with_options(result, dearer.but(options=[pin(result, "A")]), Progress()).options[0]
    assert option.offer.capex == 93_220


def test_lines_alone_are_the_whole_price():
    lines = [{"name": "Everything", "quantity": 2, "unit_price": 60_000}]
    of = project(office(), sunshine(), pv={"kwp": 5}, proposal={"items": lines})
    assert quotation(of, system(of, 5)).subtotal == 120_000


@pytest.mark.parametrize(
    ("pv", "lines", "message"),
    [
        ({"module": None}, ITEMS, "needs a panel"),
        ({"module": None}, ITEMS[3:], "would seem free"),
        ({}, [ITEMS[1], ITEMS[2] | {"above_kwp": 6}], "ends at 5 kWp"),
        ({}, [ITEMS[2], ITEMS[2] | {"above_kwp": 9}], "two prices"),
        ({"packages": PACKAGES, "kwp": 2}, [], "No package fits"),
        ({"packages": PACKAGES, "kwp": {"min": 6, "max": 9}}, [], "No package fits"),
    ],
)
def test_prices_that_cannot_be_right_are_refused(pv, lines, message):
    with pytest.raises(InputError, match=message):
        home(pv=pv, items=lines)


def test_a_line_that_stops_short_of_the_size_is_pointed_out():
    assert "'Labour' is priced only up to 5 kWp" in " ".join(as_quoted(home(items=ITEMS[:2]), [6, 0, 0]).warnings)


def test_new_quotes_follow_the_firms_own_prices_and_a_saved_quote_keeps_its_own():
    assert len(new_quote(Settings(), "home", "en")["pv"]["packages"]) == 5
    assert new_quote(Settings(home_cost_per_kwp=27_000), "home", "en")["pv"]["module"] is None
    before = load_project("example:home")
    save_price_book(example_book(), validated(PriceBook, {"panels": [PANEL], "lines": ITEMS}))
    assert new_quote(Settings(home_cost_per_kwp=27_000), "home", "en")["pv"]["module"]["name"] == "P500"
    assert load_project("example:home") == before
