"""Projects that once got false advice, with their right values; and the verdict's properties."""

import re
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.folders import ROOT
from engine.proposal.outline import proposal
from engine.report.output.figures import as_json
from engine.report.quote.advice import advice
from engine.report.quote.ladder import ladder_table
from engine.report.quote.verdict import choices, concerns, headline
from engine.report.shapes.table import Table, plain_text
from engine.store.projects import load_project
from engine.store.settings import Settings
from engine.study import run_study
from engine.valuation.life import life_of
from tests.sites import IDEAL, as_quoted, office, project, sized, sunshine, tou


def fault(name):
    return load_project(ROOT / "tests" / "faults" / f"{name}.json")


@cache
def quoted(name):
    return run_study(fault(name))


def customers_pages(result):
    sections = proposal(result, Settings()).sections
    blocks = [block for each in sections if each.key in ("offer", "quotation", "cash") for block in each.blocks]
    blocks += [block for each in sections for block in each.blocks if "by itself" in getattr(block, "title", "")]
    return "\n".join(plain_text(each) if isinstance(each, Table) else getattr(each, "text", "") for each in blocks)


def test_a_battery_is_judged_against_the_best_solar_alone():
    result = as_quoted(fault("battery-against-oversized-solar"), [6.7, 15, 5], "self_consumption")
    finance = as_json(result)["finance"]
    assert (finance["npv"], finance["npv_without_battery"]) == pytest.approx((52_982, 78_016), abs=1)
    assert headline(result).startswith("Solar alone is better: 2.7 kWp of solar is worth 25,034 THB more")
    assert "costs 25,034 THB more than it is worth" in advice(result)[0]
    assert [round(row[-1].value) for row in ladder_table(result).rows[-2:]] == [78_016, -25_034]
    assert "better value from 2.7 kWp" in customers_pages(result) and "We propose" not in customers_pages(result)


def test_fixing_the_sizes_does_not_make_that_battery_pay():
    fixed = fault("battery-against-oversized-solar").changed(pv={"kwp": 6.7}, battery={"kwh": 15, "kw": 5})
    assert as_quoted(fixed, [6.7, 15, 5], "self_consumption").verdict.better.offer.sizes == (2.7, 0, 0)


def test_the_customers_pages_give_the_equipments_own_returns_with_the_change_of_tariff_beside_them():
    result = run_study(fault("switch-credited-to-system").changed(finance={"meter_cost": 19_000}))
    page, finance = customers_pages(result), as_json(result)["finance"]
    for row in (
        "year 1 .THB. +592,050",
        "years. +3.9",
        "IRR +25.3%",
        "NPV.*4,155,553",
        "no system.*1,207,738",
        "meter.*-19,000",
    ):
        assert re.search(row, page), row
    assert "1,799,788" not in page and "80.6%" not in page
    assert finance["system_npv"] == pytest.approx(4_155_553, abs=1)
    # 1,207,738 a year for 25 years at 7%, less the meter
    assert finance["npv"] - finance["system_npv"] == pytest.approx(1_207_738 * 11.653583 - 19_000, abs=10)


def test_a_change_of_tariff_does_not_hide_a_losing_battery():
    result = as_quoted(fault("switch-hides-losing-battery"), [0, 10, 5])
    assert headline(result).startswith("Change tariff and buy nothing")
    assert result.offer.owner.npv == pytest.approx(-135_456, abs=1)


def test_a_change_of_tariff_does_not_hide_good_solar():
    result = quoted("switch-hides-good-solar")
    assert headline(result).startswith("The solar pays, but the change of tariff loses") and not concerns(result)
    taken = run_study(choices(result)[0][1].project)
    assert taken.project.switch_tariff is None and headline(taken).startswith("Install 4 kWp")


def test_a_smaller_size_that_meets_the_target_is_named():
    result = quoted("smaller-size-meets-target")
    assert "285 kWp of solar meets it, for 2% less NPV" in concerns(result)[0]
    assert not headline(result).startswith("Install")


def test_a_lower_price_is_judged_on_the_size_that_bears_it_best():
    cure = quoted("lower-price-would-do").cures.price
    assert cure.project.pv.cost_per_kwp >= 20_000 and cure.offer.pv_kwp == pytest.approx(7.9, abs=0.3)
    assert run_study(cure.project).offer.meets_target


@pytest.mark.parametrize(("renews", "discount"), [(False, 0.3395), (True, 0.3106)])
def test_an_investor_renews_equipment_at_handover_only_if_the_contract_says_so(renews, discount):
    offer = run_study(fault("ppa-replacement-on-last-day").changed(ppa={"hands_over_new": renews})).offer
    assert offer.discounts["on_peak"] == pytest.approx(discount, abs=5e-5)
    assert offer.life.deal.customer.replacements[0, 11] == (0 if renews else 400 * 2500)


def test_a_price_per_kwh_cannot_sell_a_battery_alone():
    out = as_json(as_quoted(fault("ppa-negative-invoice"), [0, 50, 8]))
    assert "cannot sell a battery alone" in out["recommendation"] and out["ppa"]["sample_invoice"] is None


def test_a_negative_second_irr_is_not_warned_of():
    result = quoted("second-irr")
    assert result.offer.owner.cash_flow[-1] == pytest.approx(-666, abs=1) and not concerns(result)


def test_the_home_deduction_stops_at_10_kw():
    result = quoted("deduction-above-10-kw")
    assert result.offer.incentives == 0 and "is not counted: it is for 10 kW at most" in " ".join(result.warnings)


def test_panels_that_lose_are_not_carried_by_a_battery_that_pays():
    battery = {"kwh": 100, "kw": 50, "cost_per_kwh": 100, "cost_per_kw": 0, **IDEAL}
    inputs = project(office(), sunshine(), pv={"kwp": 2, "cost_per_kwp": 60_000}, battery=battery, finance={"years": 6})
    result = as_quoted(inputs, [2, 100, 50])
    assert result.offer.owner.npv > 0 and headline(result).startswith("The panels do not pay")


@st.composite
def quotes(draw):
    kwp, kwh = draw(st.sampled_from([(60, 0), (300, 0), (60, 80), (300, 80), (0, 80)]))
    battery = {
        "kwh": kwh,
        "kw": 40,
        "cost_per_kwh": draw(st.sampled_from([300, 2500, 9000])),
        "cost_per_kw": 0,
        **IDEAL,
    }
    finance = {
        "years": 6,
        "ownership": draw(st.sampled_from(["customer", "customer", "ppa"])),
        "target_irr": draw(st.sampled_from([0.04, 0.1, 0.3])),
        "fixed_cost": draw(st.sampled_from([0, 150_000])),
        "meter_cost": 5000,
    }
    inputs = project(
        office(),
        sunshine(),
        switch_tariff=draw(st.sampled_from([None, None, tou(3.5, 2), tou(4.6, 2)])),
        pv={"kwp": kwp, "cost_per_kwp": draw(st.sampled_from([8000, 17_000, 30_000])), "degradation_per_year": 0},
        battery=battery if kwh else None,
        backup=draw(st.sampled_from([None, None, {"load_kw": 10, "hours": 1}])) if kwh else None,
        finance=finance,
        pricing={"margin_fraction": draw(st.sampled_from([0, 0.1]))},
    )
    return as_quoted(inputs, [kwp, kwh, 40 * bool(kwh)])


@settings(max_examples=25)
@given(quotes())
def test_every_sentence_agrees_with_the_verdict_and_every_cure_works(result):
    offer, inputs, good = result.offer, result.project, result.verdict.is_good
    told = " ".join([*advice(result), *concerns(result), *result.warnings])
    assert headline(result).startswith(("Install ", "Offer ")) == good == ("We propose" in customers_pages(result))
    if result.verdict.is_about_backup:
        assert not re.search(
            "does not pay|[Ss]olar alone|better value", told + headline(result) + customers_pages(result)
        )
        assert good == (result.verdict.backup_price is not None)
        return
    if good:
        assert not re.search("does not pay|not met|misses|pays more|consider solar alone", told)
        assert offer.meets_target and offer.with_switch(offer.in_contract.cash_flow)[1] > -0.5
    if "Solar alone is better" in headline(result) or "buy nothing" in headline(result):
        assert "pays for itself" not in told

    if good and not inputs.is_ppa:  # each part that it names earns its own cost
        kwp, kwh, kw = offer.sizes
        judge = result.evaluator
        without = [[size, 0, 0] for size in np.linspace(0, kwp, 7)] if kwh else [[0, 0, 0]]
        without += [[0, kwh, kw]] if kwp else []
        others = life_of(judge, sized(offer.design, judge.project, without)).score
        assert offer.owner.npv >= others.max() - 0.002 * offer.capex

    for cure in filter(None, (result.cures.size, result.cures.price, result.cures.term)):
        again = as_quoted(cure.project, list(cure.offer.sizes)) if cure.offer.battery_kwh else run_study(cure.project)
        assert again.offer.meets_target
