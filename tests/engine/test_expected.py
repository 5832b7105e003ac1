"""Quotes on the expected basis, judged on years that they never saw."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.text import InputError
from engine.dispatch.ageing import Age
from engine.dispatch.sheet import Sheet
from engine.project.site import LoadSeries
from engine.report.output.figures import as_json
from engine.report.output.summary import summary
from engine.report.quote.check import check_as_json
from engine.store.projects import load_project, save_project
from engine.study import reopen, run_study, with_bound
from engine.study.check import Readings, check
from tests.controller import grid_kw, tou_bill
from tests.sites import IDEAL, as_source, office, project, random_schedule, spiky, sunshine, tou, under_rule, year

BATTERY = {"kwh": 120, "kw": 60, **IDEAL, "round_trip_efficiency": 0.9}
SYSTEM = {"pv": {"kwp": 100}, "battery": BATTERY, "finance": {"years": 3}, "control": {"max_windows": 6}}


@pytest.fixture(scope="module")
def quote():
    return run_study(project(spiky(), sunshine(), format=2, **SYSTEM))


def battery_saving(result, load, sun):
    net = load - 100 * sun
    return tou_bill(net) - tou_bill(grid_kw(result.sheet().as_data(), net, 120, 60, 0.9))


def readings_of(load, measured=None):
    return Readings(LoadSeries(**as_source(load)), np.ones(len(load), bool) if measured is None else measured)


def test_the_printed_settings_give_the_study_years_figures(quote):
    out = as_json(quote)
    assert out["year1"]["battery_saving"] == pytest.approx(battery_saving(quote, spiky(), sunshine()))
    assert out["year1"]["bill_before"] == pytest.approx(tou_bill(spiky()))
    assert out["year1"]["customer_saving"] == pytest.approx(out["year1"]["bill_before"] - out["year1"]["bill_after"])


def test_the_cash_flow_and_the_headline_use_the_expected_saving(quote):
    out = as_json(quote)
    upkeep, saving = 0.01 * out["finance"]["capex"], out["expected"]["customer_saving"]
    assert out["finance"]["cash_flow"][1] == pytest.approx(saving - upkeep)
    assert f"{saving:,.0f}" in out["recommendation"]
    assert out["rules"]["optimised"]["battery_saving"] == out["expected"]["battery_saving"]
    assert "tuned" not in summary(quote) and "yearly service visit" in summary(quote)


def test_it_comes_true_where_hindsight_does_not(quote):
    hindsight = run_study(project(spiky(), sunshine(), **SYSTEM))
    levels = {10: 0.88, 11: 0.94, 12: 0.98, 13: 1.02, 14: 1.06, 15: 1.12}
    later = [(spiky(seed) * level, sunshine(seed=seed)) for seed, level in levels.items()]
    delivered = [
        np.mean([battery_saving(each, *new) for new in later]) / each.battery_saving for each in (quote, hindsight)
    ]
    assert delivered[0] == pytest.approx(1, abs=0.1) and delivered[1] < 0.8


def test_the_bound_is_compared_on_the_study_year(quote):
    out = as_json(checked := with_bound(quote))
    assert checked.share_of_bound == pytest.approx(
        out["year1"]["battery_saving"] / out["year1"]["battery_saving_bound"]
    )
    assert 0.5 < checked.share_of_bound < 1


def test_no_later_year_knows_its_peaks(quote):
    limits = quote.offer.life.limits[0]
    assert np.abs(limits[1:] - limits[0]).max() <= 1  # the panels' ageing is all that moves them


def test_with_all_solar_used_p90_is_the_suns_own():
    # 1.28 standard deviations of 2%
    inputs = project(year(100), year(0.5), tou(demand=0), format=2, pv={"kwp": 50}, finance={"years": 2})
    result = run_study(inputs)
    assert result.offer.customer_saving_year1 == pytest.approx(25 * (261 * 13 * 2 + 8760 * 2), rel=0.001)
    assert result.risk.p90.saving / result.offer.customer_saving_year1 == pytest.approx(0.974, abs=0.002)


def test_a_saved_quote_reopens_with_the_same_settings_and_figures(quote, tmp_path):
    save_project(quote.project.but(result=quote.to_save()), tmp_path / "quote.sunquote")
    again = reopen(load_project(tmp_path / "quote.sunquote"))
    assert again.sheet().as_data() == quote.sheet().as_data()
    assert again.offer.owner.npv == pytest.approx(quote.offer.owner.npv)


def test_a_design_at_the_edge_of_its_target_still_meets_it():
    terms = {"finance": {"years": 15}, "search": {"objective": "max_saving_at_target_irr"}}
    for seed in (1, 2):
        terms["search"]["seed"] = seed
        offer = run_study(project(office(), sunshine(), format=2, pv={"kwp": {"max": 2000}}, **terms)).offer
        assert offer.meets_target and offer.owner.irr == pytest.approx(0.08, abs=0.002)


@settings(max_examples=4)
@given(st.integers(0, 999), st.sampled_from([0, 0.4]), st.booleans())
def test_any_schedule_is_replayed_from_its_settings(seed, standby, seasons):
    tariff = tou(holidays=["2025-04-14", "2025-05-03"])
    if seasons:
        tariff["periods"].insert(
            0, {"name": "summer", "months": [4, 5], "from": "13:30", "to": "16:00", "energy_rate": 6}
        )
    load, sun = office(seed, 30), sunshine(step=30)
    inputs = project(load, sun, tariff, battery={**BATTERY, "soc_min": 0.2, "standby_kw": standby})
    judge, design = under_rule(inputs, "peak_shaving", [100, 120, 60])
    design = random_schedule(design, seed)
    design.trims[0, 6] = 7
    limits = judge.simulator.run(design, Age.new(1)).limits
    data = Sheet(inputs, judge.site, design, limits[0]).as_data()
    played = grid_kw(data, load - 100 * sun, 120, 60, 0.9, 0.2, [date(2025, 4, 14), date(2025, 5, 3)])
    assert np.allclose(played.clip(lower=0), judge.simulator.flows(design, limits).grid_kw, atol=1e-3)


@settings(max_examples=6)
@given(st.integers(0, 999), st.sampled_from([{}, {"scheme": "net_metering", "battery_export": True}]))
def test_single_precision_agrees_with_the_exact_simulation(seed, metering):
    inputs = project(office(seed), sunshine(), battery={"kwh": 120, "kw": 60}, metering=metering)
    judge, design = under_rule(inputs, "peak_shaving", [300, 120, 60])
    design, simulator = random_schedule(design, seed), judge.simulator
    exact, single_precision = (
        simulator.usage(simulator.run(design, Age.new(1), limits=np.array(150.0), single_precision=each).meter)
        for each in (False, True)
    )
    for name in ("import_kwh", "export_kwh", "peak_kw"):
        assert getattr(single_precision, name) == pytest.approx(getattr(exact, name), rel=1e-4, abs=0.5)


def test_check_plays_the_quoted_settings_on_a_later_year(quote):
    later = spiky(8, of=2026) * 1.1
    out = check_as_json(check(quote, readings_of(later)))
    sun = later * 0 + sunshine().to_numpy()
    assert out["quoted"]["customer_saving"] == pytest.approx(quote.offer.customer_saving_year1)
    assert out["quoted"]["battery_saving"] == pytest.approx(quote.battery_saving)
    assert out["delivered"]["battery_saving"] == pytest.approx(battery_saving(quote, later, sun))
    old, fresh = (
        np.mean([row["kw"] for row in each["limits"]]) for each in (quote.sheet().as_data(), out["fresh_settings"])
    )
    assert fresh > old


def test_check_compares_only_the_months_that_were_measured(quote):
    later = spiky(8, of=2026)
    readings = readings_of(later, later.index.month.isin([3, 4]))
    readings = Readings(readings.load.but(estimated=True), readings.measured)
    out = check_as_json(check(quote, readings))
    assert out["months"] == ["2026-03", "2026-04"] and out["fresh_settings"] is None
    assert out["quoted"]["customer_saving"] == pytest.approx(
        (quote.before.total - quote.offer.monthly_bills)[2:4].sum()
    )
    with pytest.raises(InputError, match="no whole month"):
        check(quote, readings_of(later, later.index.day < 20))


@pytest.mark.parametrize("ppa", [{}, {"contract": "fixed_price", "price_escalation": 0.02}])
def test_check_keeps_a_ppas_terms_in_a_later_year_of_its_life(ppa):
    finance = {"years": 20, "ownership": "ppa", "tariff_escalation": 0.03, "vat_registered": False}
    result = run_study(project(office(), sunshine(), tou(vat_rate=0.07), pv={"kwp": 100}, finance=finance, ppa=ppa))
    found = check(result, readings_of(office()), year=5)
    for side in (found.quoted, found.delivered):
        assert side.customer_saving.sum() == pytest.approx(result.offer.customer.cash_flow[5])
