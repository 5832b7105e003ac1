"""Lines, prices, quotations and payments, against arithmetic by hand."""

from dataclasses import replace

import numpy as np
import pytest

from engine.base.text import InputError
from engine.finance.costs import costs_of
from engine.finance.payments import balancing_row, divided, payments_due
from engine.finance.quotation import quotation
from engine.project.parts import Parts
from engine.project.pricing import Payment
from engine.project.system import System
from engine.store.price_book import example_book
from engine.system.lines import cost_of, inverter_prices, lines_of
from engine.system.pricing import (
    at_its_margin,
    at_prices,
    at_the_selling_price,
    fixed_at,
    fixed_system,
    package_costs,
    parts_of,
    price_per_kwp,
    system_cost,
    total_not_used,
    usual_markup,
)
from engine.system.vat import before_vat, was_set_with_vat, with_vat
from tests.deals import INVERTERS, ITEMS, PANEL
from tests.sites import tou
from tests.sums import close, inputs

B5 = {"name": "B5", "kwh": 5, "kw": 2.5, "price": 40_000}
B8 = {"name": "B8", "kwh": 8, "kw": 4, "price": 56_000}
PACKAGES = [
    {"name": "Small", "panels": 6, "inverter": "S3", "selling_price_with_vat": 107_000},
    {"name": "Large", "panels": 10, "price": 120_000},
    {"name": "Stored", "panels": 10, "inverter": "H5", "battery": "B5", "batteries": 2, "price": 200_000},
]
S3, S5, H5 = ((0, 1),), ((1, 1),), ((2, 1),)
SOLAR = System(5, inverters=S5)
HYBRID = System(5, 10, 5, inverters=H5, battery=0, solar_alone=SOLAR)
SMALL, LARGE = System(3, inverters=S3, package=0), replace(SOLAR, package=1)
STORED = replace(HYBRID, package=2)
STUDY = System(10, 20, 4)


def study(pv=(), battery=(), finance=(), **sections):
    """STUDY is 200,000 + 160,000 + 20,000 + 12,000 + 8,000 = 400,000."""
    return inputs(
        pv={"kwp": 10, "cost_per_kwp": 20_000, **dict(pv)},
        battery={"kwh": 20, "kw": 4, "cost_per_kwh": 8000, "cost_per_kw": 5000, "fixed_cost": 12_000, **dict(battery)},
        finance={"years": 6, "fixed_cost": 8000, **dict(finance)},
        **sections,
    )


def home(pv=(), items=ITEMS, **sections):
    """SOLAR is 30,000 + 26,000 + 50,000 + 25,000 = 131,000."""
    pv = {"kwp": 5, "module": PANEL, "inverters": INVERTERS, **dict(pv)}
    return inputs(pv=pv, proposal={"items": items}, **{"finance": {"years": 6}, **sections})


def packaged(pv=(), items=(), **sections):
    sections = {"battery": {"kwh": 10, "products": [B5, B8]}, **sections}
    return home({"packages": PACKAGES, **dict(pv)}, list(items), **sections)


def by_the_kwp(price, kwp=3, **sections):
    return inputs(pv={"kwp": kwp, "cost_per_kwp": price}, **sections)


def entered(project, system):
    lines = [line for line in lines_of(project, [system]) if line.quantity[0]]
    return [(line.key, line.part, line.quantity[0], np.ravel(line.unit_cost)[0]) for line in lines]


def printed(project, system):
    return [
        (each.name, each.quantity, each.unit, each.unit_price, each.amount) for each in quotation(project, system).lines
    ]


def amounts(quoted):
    return [line.amount for line in quoted.lines]


def foot(quoted):
    return quoted.listed, quoted.discount, quoted.subtotal, quoted.vat, quoted.total


def test_a_price_that_was_set_with_vat_comes_back_exactly():
    assert before_vat(107.1177, 0.07) == 100.11
    assert before_vat(100, 0.07) == close(93.457944)
    assert with_vat(100.11, 0.07) == 107.12
    prices = (100 / 1.07, 100.01 / 1.07, 100, 100.11, 100.111)
    assert [was_set_with_vat(price, 0.07) for price in prices] == [True, True, False, False, False]


def test_a_study_is_priced_by_its_sizes():
    assert entered(study(), STUDY) == [
        ("pv.cost_per_kwp", "solar", 10, 20_000),
        ("battery.cost_per_kwh", "battery", 20, 8000),
        ("battery.cost_per_kw", "battery", 4, 5000),
        ("battery.fixed_cost", "beside_the_battery", 1, 12_000),
        ("finance.fixed_cost", "fixed", 1, 8000),
    ]
    systems = [STUDY, System(), System(1), System(0, 0.5, 1)]
    assert cost_of(lines_of(study(), systems)) == close([400_000, 0, 28_000, 29_000])
    assert printed(study(), STUDY) == [
        ("Solar system of 10 kWp, installed", 10, "kWp", 20_000, 200_000),
        ("Battery, 20 kWh", 20, "kWh", 8000, 160_000),
        ("Battery inverter, 4 kW", 4, "kW", 5000, 20_000),
        ("Battery installation", 1, "job", 12_000, 12_000),
        ("Design, permits and other project work", 1, "job", 8000, 8000),
    ]


def test_a_home_is_priced_by_its_parts():
    project = home(battery={"kwh": 10, "module": B5})
    assert entered(project, HYBRID) == [
        ("pv.module.price", "solar", 10, 3000),
        ("pv.inverters.2.price", "solar", 1, 41_000),
        ("battery.module.price", "battery", 2, 40_000),
        ("proposal.items.0.unit_price", "solar", 5, 10_000),
        ("proposal.items.1.unit_price", "solar", 1, 25_000),
    ]
    assert printed(project, HYBRID) == [
        ("Solar panel, 500 W: P500", 10, "panel", 3000, 30_000),
        ("Hybrid inverter, 5 kW: H5", 1, "unit", 41_000, 41_000),
        ("Battery, 5 kWh: B5", 2, "unit", 40_000, 80_000),
        ("Labour", 5, "kWp", 10_000, 50_000),
        ("Permits", 1, "job", 25_000, 25_000),
    ]


def test_each_system_pays_for_its_own_products():
    project = home(items=[], battery={"kwh": 8, "products": [B5, B8]})
    systems = [HYBRID, System(1, 8, 4, inverters=((0, 2), (1, 1), (0, 1)), battery=1)]
    assert inverter_prices(project, systems) == close([41_000, 86_000])
    assert cost_of(lines_of(project, systems)) == close([151_000, 6000 + 86_000 + 56_000])


def test_a_panel_with_no_price_is_sold_by_the_kwp():
    project = inputs(pv={"kwp": 5, "cost_per_kwp": 20_000, "module": {"kwp": 0.5}})
    assert amounts(quotation(project, System(5))) == [100_000, 0]


@pytest.mark.parametrize(
    ("item", "quantities"),
    [
        ({"per": "job"}, [0, 3, 3, 3]),
        ({"per": "solar"}, [0, 3, 3, 0]),
        ({"per": "kwp"}, [0, 1.5, 15, 0]),
        ({"per": "panel"}, [0, 3, 30, 0]),
        ({"per": "battery"}, [0, 0, 3, 3]),
        ({"per": "kwh"}, [0, 0, 30, 1.5]),
        ({"above_kwp": 0.5, "up_to_kwp": 5}, [0, 0, 3, 0]),
        ({"above_kwp": 0.4, "up_to_kwp": 4.9}, [0, 3, 0, 0]),
    ],
)
def test_how_an_item_is_counted(item, quantities):
    project = home(items=[{"name": "Work", "unit_price": 7, "quantity": 3, **item}])
    line = lines_of(project, [System(), System(0.5), System(5, 10, 5), System(0, 0.5, 1)])[-1]
    assert line.quantity == close(quantities)
    assert line.part == ("beside_the_battery" if item.get("per") in ("battery", "kwh") else "solar")


def test_a_package_includes_its_panels_inverter_and_batteries():
    assert entered(packaged(), STORED) == [
        ("pv.packages.2.price", "solar", 1, 200_000),
        ("pv.module.price", "solar", 10, 0),
        ("pv.inverters.2.price", "solar", 1, 0),
        ("battery.products.0.price", "battery", 2, 0),
    ]
    lines = quotation(packaged(), STORED).lines
    assert [line.entered.is_included for line in lines] == [False, True, True, True]
    assert [line.name for line in lines[::2]] == ["Stored", "Hybrid inverter, 5 kW: H5"]


def test_what_goes_beyond_a_package_is_charged():
    systems = [
        SMALL,
        LARGE,
        replace(HYBRID, package=1, solar_alone=LARGE),  # 41,000 - 26,000 for the hybrid, and two batteries
        replace(STORED, kwh=15),
        replace(SMALL, inverters=((0, 2),)),
        replace(SMALL, inverters=((0, 1), (1, 1))),  # the package's inverter is credited once
        replace(STORED, inverters=S3),  # a cheaper one brings no refund
        SOLAR,
    ]
    costs = [100_000, 120_000, 215_000, 240_000, 120_000, 126_000, 200_000, 56_000]
    assert cost_of(lines_of(packaged(), systems)) == close(costs)
    upgrade = printed(packaged(), replace(SMALL, inverters=S5))[-1]
    assert upgrade == ("Inverter, 5 kW: S5 (in place of the package's)", 1, "unit", 6000, 6000)


def test_a_package_with_a_battery_includes_whichever_hybrid_runs_it():
    assert system_cost(packaged({"packages": [PACKAGES[2] | {"inverter": ""}]}), replace(HYBRID, package=0)) == 200_000


@pytest.mark.parametrize(
    ("item", "costs"),
    [
        ({"per": "kwp", "in_packages": False}, [1000, 1000, 1000, 1000]),
        ({"per": "kwp"}, [0, 0, 0, 1000]),
        ({"per": "battery"}, [0, 0, 200, 200]),
        ({"per": "kwh"}, [0, 1000, 2000, 2000]),
    ],
)
def test_a_package_covers_its_items_as_far_as_its_own_batteries(item, costs):
    project = packaged(items=[{"name": "Work", "unit_price": 100, "quantity": 2, "in_packages": True, **item}])
    lines = lines_of(project, [STORED, replace(STORED, kwh=15), replace(HYBRID, package=1), HYBRID])
    assert cost_of([line for line in lines if line.key.startswith("proposal")]) == close(costs)


def test_an_item_with_no_price_but_the_packages_is_listed_only_with_one():
    items = [{"name": "Work", "unit_price": 0, "quantity": 2, "in_packages": True}]
    line = lines_of(packaged(items=items), [LARGE, SOLAR, replace(SOLAR, predates_parts=True)])[-1]
    assert (line.quantity.tolist(), line.is_included) == ([2, 0, 2], True)
    assert lines_of(home(items=items), [SOLAR])[-1].quantity == [2]


def test_a_margin_a_discount_and_vat():
    project = study(pricing={"margin_fraction": 0.2, "discount": 10_000.104})
    quoted = quotation(project, STUDY)
    assert amounts(quoted) == [250_000, 200_000, 25_000, 15_000, 10_000]
    assert foot(quoted) == (500_000, 10_000.1, 489_999.9, 34_299.99, 524_299.89)
    assert (quoted.markup, quoted.vat_rate, quoted.cost, quoted.margin) == close([1.25, 0.07, 400_000, 89_999.9])
    costs = costs_of(project, [STUDY, System()])
    assert np.array([costs.kwp, costs.discount, costs.total]) == close([[10, 0], [10_000.1, 0], [524_299.89, 0]])
    assert costs.of_parts("solar", "fixed") == close([260_000, 0])


@pytest.mark.parametrize(
    ("pricing", "is_below"),
    [
        ({"margin_fraction": 0.2, "discount": 100_000}, False),
        ({"margin_fraction": 0.2, "discount": 100_000.01}, True),
        ({"discount": 100_000}, False),  # with no margin, the cost is not known
    ],
)
def test_a_price_below_cost(pricing, is_below):
    assert quotation(study(pricing=pricing), STUDY).is_below_cost == is_below


def test_an_advertised_price_takes_no_margin():
    quoted = quotation(packaged(pricing={"margin_fraction": 0.2}), replace(SMALL, inverters=S5))
    assert amounts(quoted) == [100_000, 0, 7500]
    assert [line.is_advertised for line in quoted.lines] == [True, False, False]
    assert (quoted.lines[0].entered.key, quoted.cost) == ("pv.packages.0.selling_price_with_vat", 86_000)
    assert not quotation(packaged(), SMALL).knows_its_cost
    with_a_cost = quotation(packaged({"packages": [PACKAGES[0] | {"price": 70_000}]}), SMALL)
    assert (with_a_cost.knows_its_cost, with_a_cost.margin) == (True, 30_000)


def test_the_costs_that_a_margin_implies_for_packages():
    advertised = PACKAGES[0] | {"selling_price_with_vat": 99_000}
    pv = {"packages": [advertised, PACKAGES[1], advertised | {"name": "Costed", "price": 1}]}
    # 99,000 / 1.07 x 0.8
    assert package_costs(packaged(pv, pricing={"margin_fraction": 0.2})) == {"pv.packages.0.price": 74_018.69}
    assert package_costs(packaged(pv)) == {}


def test_a_total_that_was_set_with_vat_is_met_to_the_satang():
    # 7% of 100.07 rounds to 7.00 and of 100.08 to 7.01, so no price in whole satang comes to 107.08 by itself.
    exact = 107.08 / 1.07
    expected = (100.07, 0, 100.07, 7.01, 107.08)
    advertised = packaged(
        {"packages": [PACKAGES[0] | {"selling_price_with_vat": 107.08}]}, pricing={"margin_fraction": 0.2}
    )
    assert foot(quotation(advertised, SMALL)) == expected
    assert foot(quotation(by_the_kwp(exact, 1), System(1))) == expected
    assert foot(quotation(by_the_kwp(10, pricing={"selling_price": exact}), System(3))) == expected
    assert foot(quotation(by_the_kwp(10, pricing={"total_with_vat": 107.08}), System(3))) == expected
    assert foot(quotation(by_the_kwp(100.07, 1), System(1))) == (100.07, 0, 100.07, 7, 107.07)
    assert quotation(by_the_kwp(200, 1, pricing={"discount": 106.92 / 1.07}), System(1)).total == 107.08


def test_a_studys_price_is_one_lump_where_its_unit_price_is_no_whole_satang():
    # 3 x 1,000 / 0.7
    assert printed(by_the_kwp(1000, pricing={"margin_fraction": 0.3}), System(3))[0][1:] == (1, "set", 4285.71, 4285.71)
    assert costs_of(by_the_kwp(1000.001), [System(), System(0.5), System(30)]).price == close([0, 500, 30_000.03])


def test_an_itemised_price_is_the_sum_of_its_rounded_lines():
    quoted = quotation(home(pricing={"margin_fraction": 0.3}), SOLAR)
    assert amounts(quoted) == [42_857.1, 37_142.86, 71_428.55, 35_714.29]  # 10 x 4,285.71, and 5 x 14,285.71
    assert foot(quoted) == (187_142.8, 0, 187_142.8, 13_100, 200_242.8)


def test_a_selling_price_is_spread_over_the_lines():
    quoted = quotation(home(pricing={"selling_price": 150_000}), SOLAR)
    # x 150/131: 10 x 3,435.11, 29,770.99, 5 x 11,450.38 and 28,625.95, which leave 0.06 for the dearest single line
    assert amounts(quoted) == [34_351.1, 29_771.05, 57_251.9, 28_625.95]
    assert quoted.lines[1].unit_price == 29_771.05
    assert foot(quoted) == (150_000, 0, 150_000, 10_500, 160_500)


@pytest.mark.parametrize("free", [[], [{"name": "Survey", "unit_price": 0}]])
def test_rounding_has_its_own_line_where_no_other_can_take_it(free):
    items = [{"name": "Work", "per": "kwp", "unit_price": 10}, *free]
    project = inputs(pv={"kwp": 3}, proposal={"items": items}, pricing={"selling_price": 200})
    assert printed(project, System(3))[-1] == ("Rounding", 1, "job", -0.01, -0.01)  # 3 x 66.67
    quoted = quotation(project, System(3))
    assert (quoted.cost, quoted.lines[-1].is_advertised) == (30, False)


def test_a_selling_price_is_for_the_fixed_sizes_and_implies_a_margin_for_others():
    project = study(pricing={"selling_price": 500_000})
    systems = [STUDY, System(10, 20, 24), System(10.5, 20, 4), System(10, 19.5, 4), System(10.5, 19.5, 4)]
    assert at_the_selling_price(project, systems).tolist() == [True, True, False, False, False]
    assert costs_of(project, systems).price == close([500_000, 500_000, 512_500, 495_000, 507_500])
    assert costs_of(project, systems[2:3]).price == close([512_500])
    assert at_its_margin(project).pricing.margin_fraction == close(0.2)


def test_a_selling_price_overrides_an_advertised_one():
    project = packaged({"kwp": 3}, battery=None, pricing={"selling_price": 90_000})
    assert costs_of(project, [SMALL]).price == close([90_000])
    assert not quotation(project, SMALL).lines[0].is_advertised


def test_a_selling_price_needs_a_cost():
    with pytest.raises(InputError, match="needs fixed sizes") as raised:
        usual_markup(by_the_kwp(0, pricing={"selling_price": 100}))
    assert raised.value.field == "pricing.selling_price"


def test_an_agreed_total_gives_a_discount_or_raises_the_lines():
    lower = quotation(study(pricing={"total_with_vat": 321_000, "discount": 5}), STUDY)
    assert (amounts(lower)[0], *foot(lower)) == (200_000, 400_000, 100_000, 300_000, 21_000, 321_000)
    higher = quotation(study(pricing={"total_with_vat": 535_000}), STUDY)
    assert amounts(higher) == [250_000, 200_000, 25_000, 15_000, 10_000]
    assert foot(higher) == (500_000, 0, 500_000, 35_000, 535_000)
    assert quotation(study(pricing={"total_with_vat": 428_000.01}), STUDY).total == 428_000.01


def test_an_agreed_total_is_for_one_system():
    project = study(pricing={"total_with_vat": 321_000, "total_is_for": {"kwp": 10, "kwh": 20, "kw": 4}})
    assert costs_of(project, [STUDY, System(1)]).price == close([300_000, 28_000])
    assert total_not_used(project, STUDY) == total_not_used(study(), STUDY) == ""
    assert total_not_used(study(pricing={"total_with_vat": 5}), STUDY) == ""
    assert "321,000" in total_not_used(project, System(1))
    assert fixed_at(project, STUDY).pricing == project.pricing
    assert fixed_at(project, System(1)).pricing == study().pricing


def test_upkeep_grows_from_the_second_year():
    finance = {"years": 3, "om_fraction": 0.02, "om_escalation": 0.1}
    project = study(battery={"yearly_cost": 800}, finance=finance, pricing={"margin_fraction": 0.2})
    # 2% of 500,000, of 35,000 and of 36,250; and 1,000 for a battery
    upkeep = [[0, 11_000, 12_100, 13_310], [0, 700, 770, 847], [0, 1725, 1897.5, 2087.25]]
    assert costs_of(project, [STUDY, System(1), System(0, 0.5, 1)]).upkeep == close(upkeep)
    assert costs_of(by_the_kwp(1000, finance=finance), [System(3)]).upkeep == close([[0, 60, 66, 72.6]])


def replacements(project, system, cells_in=(), **scales):
    replaced = np.isin(np.arange(1, 7), cells_in)[None]
    return costs_of(project, [system], replaced, **scales).replacements[0]


def test_replacements_fall_in_their_years_and_never_in_the_last():
    pv, margin = {"inverter_life_years": 3, "inverter_cost_per_kwp": 2000}, {"margin_fraction": 0.2}
    project = study(pv, {"inverter_life_years": 2}, pricing=margin)
    assert replacements(project, STUDY, [4]) == close([0, 0, 25_000, 25_000, 225_000, 0, 0])
    assert replacements(project, STUDY, [4], battery_scale=0.5) == close([0, 0, 12_500, 25_000, 112_500, 0, 0])
    own_price = study(battery={"replacement_cost_per_kwh": 3000}, pricing=margin)
    assert replacements(own_price, STUDY, [1]) == close([0, 75_000, 0, 0, 0, 0, 0])
    assert replacements(study(pv | {"inverter_life_years": 1}), STUDY) == close([0, *[20_000] * 5, 0])


@pytest.mark.parametrize(("marks_up", "price"), [(False, 25_000), (True, 31_250)])
def test_the_default_price_of_a_new_inverter_takes_no_margin(marks_up, price):
    project = study({"inverter_life_years": 3}, pricing={"margin_fraction": 0.2, "marks_up_defaults": marks_up})
    assert replacements(project, STUDY)[3] == close(price)


def test_parts_are_replaced_at_their_own_prices_even_in_a_package():
    project = packaged({"inverter_life_years": 3}, pricing={"margin_fraction": 0.2})
    two_hybrids = replace(STORED, inverters=((2, 2),))
    assert replacements(project, two_hybrids, [4]) == close([0, 0, 0, 102_500, 100_000, 0, 0])
    assert replacements(project, two_hybrids, pv_scale=0.5)[3] == close(51_250)


@pytest.mark.parametrize(
    ("package", "marks_up", "markups"),
    [(0, False, [1, 1]), (1, False, [1, 1.25]), (0, True, [1.25, 1.25]), (None, False, [1.25, 1.25])],
)
def test_an_examples_part_in_a_package_is_replaced_with_no_margin(package, marks_up, markups):
    inverter, battery = example_book().inverters[0], example_book().batteries[0]
    plain = {"name": "Plain", "panels": 6, "price": 100_000}
    project = home(
        {"inverters": [inverter], "packages": [plain | {"name": "Stored", "battery": battery.name}, plain], "inverter_life_years": 3},
        battery={"kwh": battery.kwh, "module": battery},
        pricing={"margin_fraction": 0.2, "marks_up_examples": marks_up},
    )  # fmt: skip
    system = System(3, battery.kwh, battery.kw, inverters=((0, 1),), battery=0, package=package)
    assert replacements(project, system, [4])[3:5] / [inverter.price, battery.price] == close(markups)


@pytest.mark.parametrize(
    ("ppa", "expected"),
    [
        ({"years": 3}, [0, 0, 0, 0, 185_000, 0, 0]),
        ({"years": 3, "hands_over_new": True}, [0, 0, 0, 25_000, 160_000, 0, 0]),
    ],
)
def test_what_falls_due_at_handover_is_left_to_the_customer(ppa, expected):
    project = study({"inverter_life_years": 3}, finance={"ownership": "ppa"}, ppa=ppa)
    assert replacements(project, STUDY, [4]) == close(expected)


def test_one_parts_prices_can_be_scaled():
    assert costs_of(study(), [STUDY], pv_scale=0.5, battery_scale=2.0).price == close([100_000 + 360_000 + 20_000])
    scaled = at_prices(study(battery={"replacement_cost_per_kwh": 3000}), 0.5, 2)
    assert (system_cost(scaled, STUDY), scaled.battery.replacement_cost_per_kwh) == (480_000, 6000)
    assert at_prices(study()) == study()
    assert system_cost(at_prices(home(), 0.5), SOLAR) == 65_500
    items = [*ITEMS, {"name": "Rack", "per": "battery", "unit_price": 1000}]
    for battery in ({"module": B5}, {"products": [B5, B8]}):
        scaled = at_prices(home(items=items, battery={"kwh": 10, **battery}), 0.5, 2)
        assert system_cost(scaled, HYBRID) == 146_000 / 2 + 160_000 + 1000
    small, large, _ = at_prices(packaged(), 1 / 3).pv.packages
    assert (small.selling_price_with_vat, small.price, large.price) == (35_666.67, None, 40_000)


def test_the_price_per_kwp_is_of_the_solar_alone():
    project = home(battery={"kwh": 10, "module": B5}, finance={"fixed_cost": 9000})
    assert price_per_kwp(project, HYBRID) == price_per_kwp(project, System()) == 26_200
    assert price_per_kwp(project, System(3, inverters=S3)) == 31_000  # 18,000 + 20,000 + 30,000 + 25,000
    assert price_per_kwp(study({"kwp": 0}), System()) == 20_000


def test_the_system_that_a_project_fixes():
    assert fixed_system(study()).sizes == (10, 20, 4)
    assert fixed_system(study(battery={"kwh": {"min": 1, "max": 20}, "kw": {"min": 1, "max": 4}})).sizes == (10, 20, 4)
    assert fixed_system(study({"kwp": {"min": 1, "max": 10}}, {"kwh": 0, "kw": {"max": 4}})).sizes == (10, 0, 0)
    assert fixed_system(home(battery={"kwh": 12, "module": B5})).sizes == (5, 10, 5)
    assert fixed_system(packaged(battery={"kwh": 5, "module": B5}, parts={"package": "Stored"})).sizes == (5, 10, 5)
    assert fixed_system(study().but(old_system=SOLAR)) == SOLAR


@pytest.mark.parametrize(
    ("project", "system", "parts"),
    [
        (study, STUDY, {}),
        (home, SOLAR, {}),
        (home, System(5, inverters=((0, 2),)), {"inverters": [{"name": "S3", "count": 2}]}),
        (home, System(5, inverters=((0, 2),), predates_parts=True), {}),
        (packaged, SMALL, {}),
        (packaged, STORED, {"battery": "B5", "package": "Stored"}),
        (packaged, SOLAR, {}),
        (packaged, System(0, 8, 4, inverters=H5, battery=1), {"battery": "B8"}),
        (lambda: home(battery={"kwh": 10, "module": B5}), HYBRID, {}),
    ],
)
def test_fixing_a_system_names_only_the_parts_that_are_in_doubt(project, system, parts):
    project = project()
    assert parts_of(project, system).model_dump(exclude_defaults=True) == parts
    fixed = fixed_at(project, system)
    assert fixed.parts == parts_of(project, system)
    if not system.predates_parts:
        assert fixed_system(fixed).sizes == system.sizes
        assert system_cost(fixed, fixed_system(fixed)) == system_cost(project, system)


def payments(*terms):
    return [Payment(when=f"Stage {row}", **each) for row, each in enumerate(terms)]


@pytest.mark.parametrize(
    ("terms", "expected", "balancing"),
    [
        ([{"share": 0.5}, {"share": 0.5}, {"share": 0}], [50.01, 50, 0], 1),
        ([{}, {}, {}], [33.34, 33.34, 33.33], 2),
        ([{}, {"amount": 20}, {}, {"share": 0.1}], [35.01, 20, 35, 10], 2),
        ([{"amount": 100}, {}], [100, 0.01], 1),
        ([{"amount": 60}, {"amount": 40.01}], [60, 40.01], 1),
    ],
)
def test_payments_add_up_to_the_total(terms, expected, balancing):
    assert divided(100.01, payments(*terms)) == expected
    assert balancing_row(payments(*terms)) == balancing


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ([{"amount": 100}, {}], "leaves nothing"),
        ([{"amount": 99.99}], "99.99, and the total is 100.00"),
        ([{"amount": 100.01}], "100.01, and the total is 100.00"),
    ],
)
def test_sums_that_miss_the_total_are_refused(terms, words):
    with pytest.raises(InputError, match=words) as raised:
        divided(100, payments(*terms))
    assert raised.value.field == "proposal.payments"


STAGES = [("Stage 0", 300.03, 0.3, None), ("Stage 1", 700.08, None, None)]


@pytest.mark.parametrize(
    ("finance", "expected"),
    [
        ({}, STAGES),
        ({"loan_fraction": 0.8}, STAGES),
        ({"loan_months": 10, "loan_keeps_payments": True}, STAGES),
        ({"loan_months": 10, "ownership": "ppa"}, STAGES),
        ({"loan_months": 1, "loan_rate": 0}, [("A month later", 1000.11, None, None)]),
        (
            {"loan_months": 10, "loan_fraction": 0.7, "loan_rate": 0},
            [("Deposit, on signing", 300.03, 0.3, None), ("In 10 monthly instalments", 700.08, None, None)],
        ),
        (
            {"loan_months": 2, "loan_deposit": 100.1},
            [
                ("Deposit, on signing", 100.1, None, 100.1),
                ("In 2 monthly instalments, before interest", 900.01, None, None),
            ],
        ),
    ],
)
def test_instalments_take_the_place_of_the_stages(finance, expected):
    project = inputs(finance=finance, proposal={"payments": payments({"share": 0.3}, {})})
    dues = payments_due(project, 1000.11)
    assert [(due.when, due.amount, due.terms.share, due.terms.amount) for due in dues] == expected


def test_a_whole_price_loses_its_binary_error_and_a_tenth_of_a_satang_is_not_whole():
    assert [before_vat(satang * 107 / 10_000, 0.07) for satang in range(100)] == [satang / 100 for satang in range(100)]
    assert was_set_with_vat(100.008, 0.25)  # 125.01


def test_half_a_satang_of_vat_rounds_up_on_a_very_large_price():
    project = by_the_kwp(1_000_000_000.5, 1, tariff=tou(vat_rate=0.15))
    assert quotation(project, System(1)).vat == 150_000_000.08


def test_a_lump_is_one_set_of_anything_but_nothing():
    (sold,) = costs_of(by_the_kwp(1000.008), [System(), System(0.5)]).lines
    assert np.array([sold.quantity, sold.amount]) == close([[0, 1], [0, 500]])


def by_the_item(*items, kwp=3, **pricing):
    lines = [{"name": f"Item {row}", **item} for row, item in enumerate(items)]
    return inputs(pv={"kwp": kwp}, proposal={"items": lines}, pricing=pricing)


def test_a_unit_price_is_rounded_unless_it_is_sold_as_it_was_set_with_vat():
    assert quotation(by_the_item({"unit_price": 0.333, "quantity": 3000}), System(3)).subtotal == 990
    set_with_vat = {"unit_price": 100 / 1.07, "quantity": 3}
    assert quotation(by_the_item(set_with_vat), System(3)).total == 300
    assert quotation(by_the_item(set_with_vat, margin_fraction=0.2), System(3)).subtotal == 350.46  # 3 x 116.82


# In what follows, 100.0748 comes to 107.08 if it was set with VAT, and otherwise to 100.07 + 7.00.
def test_each_advertised_package_keeps_its_own_total():
    small = PACKAGES[0] | {"selling_price_with_vat": 107.08}
    project = packaged({"packages": [small, small | {"name": "Twin"}]})
    assert costs_of(project, [SMALL, replace(SMALL, package=1)]).total == close([107.08, 107.08])
    beside_a_selling_price = packaged({"packages": [small, PACKAGES[1]]}, battery=None, pricing={"selling_price": 5000})
    assert costs_of(beside_a_selling_price, [SMALL, LARGE]).total == close([107.08, 5350])


def test_any_other_price_is_rounded_before_its_vat():
    assert costs_of(by_the_kwp(10, 1, pricing={"selling_price": 100}), [System(1.000748)]).total == close([107.07])
    assert quotation(by_the_kwp(200, 1, pricing={"discount": 99.9252}), System(1)).total == 107.07
    pv = {"kwp": 3, "packages": [PACKAGES[0], PACKAGES[1] | {"price": 111.1942}]}  # and 90% of that
    project = packaged(pv, battery=None, pricing={"selling_price": 90_000})
    assert costs_of(project, [SMALL, LARGE]).total == close([96_300, 107.07])


def test_agreeing_to_the_usual_total_changes_nothing():
    # 0.4 x 267.71 is 107.084 with VAT, and 100.0785 without
    project = by_the_kwp(267.71 / 1.07, 0.4, pricing={"total_with_vat": 107.08})
    assert foot(quotation(project, System(0.4))) == (100.08, 0, 100.08, 7, 107.08)


def test_a_satang_that_goes_to_the_vat_raises_no_line():
    project = by_the_item({"unit_price": 1000.7, "quantity": 0.1}, total_with_vat=107.08)
    assert printed(project, System(3)) == [("Item 0", 0.1, "job", 1000.7, 100.07)]


@pytest.mark.parametrize(
    ("stamp", "selling_price", "expected"), [(0.075, 200.01, [199.5, 0.51]), (0.01, 30, [30, 0.01, -0.01])]
)
def test_a_small_line_takes_the_rounding_unless_nothing_would_be_left(stamp, selling_price, expected):
    project = by_the_item({"per": "kwp", "unit_price": 10}, {"unit_price": stamp}, selling_price=selling_price)
    assert amounts(quotation(project, System(3))) == expected


def test_a_price_near_the_advertised_one_is_not_advertised():
    project = packaged({"kwp": 3}, battery=None, pricing={"selling_price": 100_000.5})
    assert not quotation(project, SMALL).lines[0].is_advertised


def test_a_package_counts_as_solar_and_may_be_free():
    costs = costs_of(packaged({"packages": [PACKAGES[0], PACKAGES[1] | {"price": 0}]}), [SMALL, LARGE])
    assert np.array([costs.of_parts("solar"), costs.of_parts("fixed")]) == close([[100_000, 0], [0, 0]])


def test_a_packages_panels_are_not_charged_by_the_kwp_too():
    assert system_cost(packaged({"module": {"kwp": 0.5}, "cost_per_kwp": 20_000}), SMALL) == 100_000


def test_what_a_package_includes_is_listed_apart_from_what_is_added():
    assert [line[1:] for line in printed(packaged(), replace(STORED, kwh=15))[-2:]] == [
        (2, "unit", 0, 0),
        (1, "unit", 40_000, 40_000),
    ]
    own = next(line for line in lines_of(packaged(), [SMALL, SOLAR]) if line.is_upgrade)
    assert own.is_included


def test_a_quantity_has_six_decimals_and_a_small_battery_counts():
    items = [{"name": "Rack", "per": "battery", "unit_price": 100, "quantity": 1 / 3, "in_packages": True}]
    project = packaged(items=items, battery={"kwh": 1, "module": B5 | {"kwh": 0.5}})
    included, charged = lines_of(project, [replace(STORED, kwh=1), replace(HYBRID, kwh=1)])[-2:]
    assert (included.quantity.tolist(), charged.quantity.tolist()) == ([0.333333, 0], [0, 0.333333])


def test_a_batterys_yearly_cost_goes_by_its_capacity():
    project = study(battery={"yearly_cost": 800}, finance={"om_fraction": 0})
    assert costs_of(project, [System(0, 1, 0)]).upkeep[0, 1] == 800


def test_a_fixed_battery_is_whole_modules_with_their_power():
    project = inputs(battery={"kwh": 16, "module": B5 | {"kwh": 5.12, "kw": 2.56}})
    assert fixed_system(project).sizes == (0, 15.36, 7.68)


def test_other_sizes_keep_no_selling_price_and_no_empty_battery():
    fixed = fixed_at(study(pricing={"selling_price": 500_000}), System(1))
    assert (fixed.pricing.selling_price, fixed.battery) == (None, None)
    assert at_its_margin(study(pricing={"selling_price": 500_000})).pricing.selling_price is None
    assert quotation(fixed, System(1)).subtotal == 35_000


def test_with_no_solar_the_price_per_kwp_is_that_of_one_kwp():
    assert price_per_kwp(home({"kwp": 0}), System()) == 6000 + 20_000 + 10_000 + 25_000


def test_the_parts_in_doubt_do_not_depend_on_what_was_fixed_before():
    two = [{"name": "S3", "count": 2}]
    assert parts_of(home(parts={"inverters": two}), System(5, inverters=((0, 2),))).inverters[0].count == 2
    assert parts_of(packaged({"kwp": 3}, battery=None), LARGE) == Parts()


def test_the_cheaper_of_two_inverters_that_would_do_needs_no_fixing():
    inverters = [INVERTERS[0] | {"max_pv_kwp": 5}, INVERTERS[1]]
    project = home({"kwp": 4.5, "inverters": inverters})
    assert parts_of(project, System(4.5, inverters=S3)) == Parts()
    assert [each.name for each in parts_of(project, System(4.5, inverters=S5)).inverters] == ["S5"]


def test_a_one_phase_package_on_three_phases_is_fixed_by_its_size_alone():
    inverters = [INVERTERS[0] | {"phases": 3}, INVERTERS[1] | {"phases": 1}]
    pv = {"kwp": 3, "inverters": inverters, "packages": [PACKAGES[0], PACKAGES[1] | {"inverter": "S5"}]}
    project = packaged(pv, battery=None).changed(site={"supply": {"phases": 3}})
    assert parts_of(project, LARGE) == Parts()
