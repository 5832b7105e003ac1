"""Prices with VAT in them: the agreed total, advertised packages, and whatever is typed with VAT."""

from decimal import Decimal

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cli.main import main
from engine import InputError
from engine.base.folders import ROOT
from engine.base.progress import Progress
from engine.base.schema import validated, with_values
from engine.finance.quotation import quotation
from engine.project import Project
from engine.project.extras import WhatIf
from engine.report.output.figures import as_json
from engine.report.quote.haggle import price_words
from engine.study import reopen, run_study, with_what_if
from engine.study.options import pin, with_options
from engine.system.pricing import at_its_margin, package_costs
from engine.system.vat import before_vat, was_set_with_vat
from engine.valuation.evaluator import on_another_calendar
from engine.valuation.life import life_of
from tests.deals import BATTERY, PACKAGES, home, on_terms, packaged
from tests.sites import as_quoted, system

KINDS = {
    "lines": (home(pricing={"margin_fraction": 0.137}), [5]),
    "a package": (packaged(pricing={"discount": 777}), [5]),
    "a package and a battery": (packaged(battery=BATTERY, pricing={"margin_fraction": 0.24}), [5, 5, 2.5]),
    "a study": (home({"module": None, "inverters": [], "cost_per_kwp": 23_456}, proposal={"items": []}), [5]),
    "a selling price": (home(pricing={"selling_price": 150_000}), [5]),
}
SYSTEMS = {kind: system(of, *sizes) for kind, (of, sizes) in KINDS.items()}


def money(value):
    return Decimal(repr(value))


def assert_adds_up(quoted, total):
    for line in quoted.lines:
        assert abs(money(line.quantity) * money(line.unit_price) - money(line.amount)) <= Decimal("0.005")
    assert sum(money(line.amount) for line in quoted.lines) - money(quoted.discount) == money(quoted.subtotal)
    assert money(quoted.subtotal) + money(quoted.vat) == money(quoted.total) == total
    assert abs(money(quoted.subtotal) * Decimal("0.07") - money(quoted.vat)) < Decimal("0.006")


@settings(max_examples=300)
@given(st.sampled_from(list(KINDS)), st.integers(20_000, 400_000) | st.integers(1, 10**9))
@example("lines", 151_000)  # no price before VAT comes to it, with 7% rounded to the satang
def test_every_whole_baht_total_is_met(kind, total):
    of = KINDS[kind][0]
    usual = quotation(of, SYSTEMS[kind])
    quoted = quotation(of.but(pricing=of.pricing.but(total_with_vat=float(total))), SYSTEMS[kind])
    assert_adds_up(quoted, total)
    if quoted.subtotal <= usual.listed:
        assert [line.amount for line in quoted.lines] == [line.amount for line in usual.lines]
    else:
        assert quoted.discount == 0 and len(quoted.lines) == len(usual.lines)


@pytest.mark.parametrize(("reclaims", "outlay"), [(False, 135_000), (True, 126_168.22)])
def test_a_lower_total_is_a_discount_and_the_cash_flow_starts_with_it(reclaims, outlay):
    figures = as_json(on_terms(pricing={"total_with_vat": 135_000}, finance={"vat_registered": reclaims}))
    quoted = figures["quotation"]
    assert [item["amount"] for item in quoted["items"]] == [30_000, 26_000, 50_000, 25_000, -4831.78]
    assert (quoted["subtotal"], quoted["vat"], quoted["total"]) == (126_168.22, 8831.78, 135_000)
    assert figures["finance"]["capex"] == -figures["finance"]["cash_flow"][0] == outlay


def test_the_margin_that_is_left():
    # The lines cost 131,000, and 160,500 is 150,000 before VAT.
    def words(**pricing):
        of = home(pricing=pricing)
        return price_words(of, system(of, 5))

    assert words(margin_fraction=0.2, total_with_vat=160_500) == (
        "Margin left: 19,000 baht, 12.7%. Usually 175,212.50 baht."
    )
    assert words(margin_fraction=0.2, total_with_vat=139_100).startswith("This is 1,000 baht below your cost.")
    assert words(total_with_vat=135_000).startswith("Enter your margin")


def test_a_file_may_leave_the_sizes_to_the_search_and_other_sizes_keep_their_price():
    free = {"kwp": {"max": 5}}
    usual = run_study(packaged(free, pricing={"margin_fraction": 0.2}))
    agreed = run_study(packaged(free, pricing={"margin_fraction": 0.2, "total_with_vat": 90_000}))
    assert agreed.offer.system == usual.offer.system and usual.offer.capex == 139_000
    assert agreed.quotation.total == agreed.offer.capex == 90_000
    assert agreed.risk.p50.npv > usual.risk.p50.npv + 49_000
    assert reopen(agreed.project.but(result=agreed.to_save())).offer.capex == 90_000
    sweeps = [with_what_if(each, WhatIf(variable="pv_kwp", values=[3, 5])).sweeps[0] for each in (usual, agreed)]
    assert [point.npv for point in sweeps[1].points] == [sweeps[0].points[0].npv, agreed.offer.owner.npv]
    assert at_its_margin(agreed.project).pricing == usual.project.pricing
    with_an_option = agreed.project.but(options=[pin(as_quoted(packaged({"kwp": 3}), [3, 0, 0]), "3 kW")])
    assert with_options(agreed, with_an_option, Progress()).options[0].offer.capex == 98_000


def test_the_solar_alone_keeps_its_price_beside_an_agreed_battery():
    result = as_quoted(packaged(battery=BATTERY, pricing={"total_with_vat": 190_000}), [5, 5, 2.5])
    assert (result.offer.capex, result.pv_only.capex) == (190_000, 139_000)
    assert {rule.offer.capex for rule in result.rules} == {190_000}
    on_its_own_tariff = on_another_calendar(result.evaluator, result.project)
    assert life_of(on_its_own_tariff, result.offer.design).deal.costs.total[0] == 190_000


def test_a_total_that_was_agreed_for_another_system_is_not_used():
    result = on_terms(pricing={"total_with_vat": 80_000, "total_is_for": {"kwp": 3, "inverters": [[0, 1]]}})
    assert result.quotation.total == result.offer.capex == 140_170
    assert "80,000 was agreed for another system" in result.warnings[0]


def test_a_total_that_misses_the_target_is_cured_by_a_lower_total():
    terms = {"finance": {"target_irr": 0.2}}
    lower = as_json(on_terms(pricing={"total_with_vat": 400_000}, **terms))["finance"]["break_even_total_with_vat"]
    met = [on_terms(pricing={"total_with_vat": each}, **terms).offer.meets_target for each in (lower, lower + 2)]
    assert met == [True, False]


def test_a_total_with_no_system_or_no_prices_is_refused():
    free = {"module": None, "inverters": [], "cost_per_kwp": 0}
    for pv in ({"kwp": 0}, free):
        with pytest.raises(InputError, match=r"pricing\.total_with_vat: .* needs a system that has a price"):
            run_study(home(pv, proposal={"items": []}, pricing={"total_with_vat": 100_000}))


def test_a_discount_of_the_whole_price_is_refused(capsys):
    assert main(["run", str(ROOT / "tests/faults/sale/discount-over-price.json"), "--no-bound"]) == 2
    assert "pricing.discount: The discount of 200,000.00 leaves nothing of the price of 131,000.00" in (
        capsys.readouterr().err
    )
    with pytest.raises(InputError, match="leaves nothing"):
        on_terms(pricing={"discount": 131_000})
    assert on_terms(pricing={"discount": 130_900}).quotation.total == 107


@pytest.mark.parametrize(
    ("kwp", "battery", "pricing", "total"),
    [
        (5, None, {"margin_fraction": 0.2}, 139_000),
        (3, BATTERY, {}, 162_735),  # 98,000, and 7% on 21,000 for the hybrid and 39,500 for the battery
        (5, None, {"discount": 1000}, 137_930),
    ],
)
def test_a_package_keeps_its_advertised_price_whatever_is_added(kwp, battery, pricing, total):
    of = packaged({"kwp": kwp}, battery=battery, pricing=pricing)
    assert_adds_up(quotation(of, system(of, kwp, *([5, 2.5] if battery else []))), total)


def test_a_package_keeps_its_cost_when_a_selling_price_takes_the_margins_place():
    of = packaged(pricing={"margin_fraction": 0.2})
    sold = package_costs(of) | {"pricing.margin_fraction": 0, "pricing.selling_price": 120_000}
    quoted = quotation(validated(Project, with_values(of.dump(), sold)), system(of, 5))
    assert quoted.cost == pytest.approx(139_000 / 1.07 * 0.8, abs=0.01) and not quoted.is_below_cost


def test_a_packages_own_cost_is_known_with_no_margin():
    of = packaged({"packages": [PACKAGES[1] | {"price": 110_000}]}, pricing={"total_with_vat": 107_000})
    quoted = quotation(of, system(of, 5))
    assert quoted.is_below_cost and quoted.margin == -10_000


@settings(max_examples=60)
@given(st.integers(1, 9000), st.integers(1, 9000), st.integers(1, 20_000), st.integers(100_000, 300_000))
def test_prices_typed_with_vat_come_to_what_was_typed(panel, labour, discount, selling):
    of, quoted = KINDS["lines"][0], SYSTEMS["lines"]
    per_kwp, permits = of.proposal.items
    typed = of.but(
        pv=of.pv.but(module=of.pv.module.but(price=before_vat(panel, 0.07))),
        proposal=of.proposal.but(items=[per_kwp.but(unit_price=before_vat(labour, 0.07)), permits]),
        pricing=of.pricing.but(margin_fraction=0.0, discount=before_vat(discount, 0.07)),
    )
    assert_adds_up(quotation(typed, quoted), 10 * panel + 5 * labour + 27_820 + 26_750 - discount)
    sold = typed.but(pricing=typed.pricing.but(selling_price=before_vat(selling, 0.07)))
    assert_adds_up(quotation(sold, quoted), selling - discount)


def test_a_price_says_whether_it_was_set_with_vat():
    assert (before_vat(10_700, 0.07), before_vat(123.45, 0)) == (10_000, 123.45)
    assert [was_set_with_vat(each, 0.07) for each in (5000 / 1.07, 4672.9, 1000 / 3)] == [True, False, False]


def test_an_option_has_its_own_total_and_a_cure_names_the_total():
    option = {"name": "3 kW", "pv": {"kwp": 3}, "pricing": {"total_with_vat": 95_000}}
    figures = as_json(on_terms(pricing={"total_with_vat": 400_000}, finance={"target_irr": 0.2}, options=[option]))
    assert figures["options"][0]["capex"] == 95_000
    assert f"a total of {figures['cures'][-1]['total_with_vat']:,.0f} THB with VAT" in figures["warnings"][0]
