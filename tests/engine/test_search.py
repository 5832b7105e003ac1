import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.progress import Cancelled, Progress
from engine.dispatch.windows import window_starts
from engine.report.output.figures import as_json
from engine.report.quote.advice import advice
from engine.report.quote.verdict import concerns, headline
from engine.search.bound import lowest_bill
from engine.study import run_study, with_bound
from engine.valuation.life import life_of
from tests.sites import IDEAL, large_site, office, project, random_schedule, sunshine, tou, under_rule, year

SIZING = {
    "pv": {"kwp": {"max": 600}},
    "battery": {"kwh": {"max": 600}, "kw": {"max": 200}, "cost_per_kwh": 3000, "cost_per_kw": 3000},
    "finance": {"years": 12},
}


def test_the_large_site_with_solar_alone():
    # NREL SAM 7.1.1 gives the same two bills.
    result = run_study(large_site())
    assert result.bill_before == pytest.approx(29_696_463.19, abs=1)
    assert result.offer.bill == pytest.approx(22_302_690.59, abs=1)
    assert result.offer.owner.npv == pytest.approx(-22_009_983, abs=10)
    assert result.offer.owner.irr == pytest.approx(-0.06374, abs=5e-6)
    assert not result.offer.meets_target
    assert "not met" in concerns(result)[0] and "32,890 THB per kWp" in concerns(result)[0]


def test_the_large_sites_battery_comes_within_a_percent_of_its_bound(patience):
    battery = {"kwh": 1000, "kw": 250, **IDEAL, "round_trip_efficiency": 0.81, "soc_min": 0.2}
    result = with_bound(run_study(large_site(battery=battery)))
    assert result.battery_saving_bound == pytest.approx(581_526, abs=1)
    assert 0.99 <= result.share_of_bound <= 1


def test_the_bound_of_plain_arbitrage():
    # 261 weekdays x 100 kWh x (4 - 2)
    judge, design = under_rule(
        project(year(100), tariff=tou(demand=0), battery={"kwh": 100, "kw": 50, **IDEAL}), "tou_arbitrage", [0, 100, 50]
    )
    assert judge.bills_before().total.sum() - lowest_bill(judge.simulator, design, Progress()) == pytest.approx(52_200)


@settings(max_examples=6)
@given(
    st.integers(0, 999),
    st.sampled_from(
        [
            {},
            {"scheme": "net_metering", "battery_export": True},
            {"scheme": "net_billing", "export_rate": 3, "credit": "cash"},
        ]
    ),
)
def test_no_schedule_beats_the_bound(seed, metering):
    tariff = tou(
        ft_rate=0.2, vat_rate=0.07, service_charge=300, minimum_demand_fraction=0.7, round_lines=True, kvar_rate=56
    )
    inputs = project(
        office(seed),
        sunshine(),
        tariff,
        battery={"kwh": 150, "kw": 50},
        metering=metering,
        finance={"years": 1},
        site={"power_factor": 0.8},
    )
    judge, design = under_rule(inputs, "tou_arbitrage", [300, 150, 50])
    lowest = lowest_bill(judge.simulator, design, Progress())
    for each in (design, random_schedule(design, seed)):
        assert lowest <= life_of(judge, each).after.total.sum()


def test_falling_blocks_have_no_bound_and_say_so():
    tariff = {"periods": [{"name": "all", "blocks": [{"up_to_kwh": 100, "rate": 5}, {"rate": 3}]}]}
    result = with_bound(run_study(project(office(), tariff=tariff, battery={"kwh": 9, "kw": 3}, finance={"years": 1})))
    assert result.battery_saving_bound is None
    assert "not convex" in result.warnings[-1]


def test_the_same_seed_gives_the_same_answer_on_any_number_of_threads(monkeypatch):
    answers = []
    monkeypatch.setattr("engine.search.optimise.ISLANDS", 2)
    for threads in ("1", "3"):
        monkeypatch.setenv("SUNQUOTE_THREADS", threads)
        answers.append(as_json(run_study(project(office(), sunshine(), format=2, **SIZING))))
    assert answers[0] == answers[1]
    assert answers[0]["design"]["battery_kwh"] > 0
    assert answers[0]["finance"]["npv"] > answers[0]["finance"]["npv_pv_only"]


def test_solar_is_sized_to_the_load_that_can_use_it():
    # Each kWp makes 0.5 kW for eight hours a day, and the site uses 100 kW: the 201st kWp would earn nothing.
    sun = year(0)
    sun[(sun.index.hour >= 9) & (sun.index.hour < 17)] = 0.5
    pv = {"kwp": {"max": 100_000}, "degradation_per_year": 0}
    assert run_study(project(year(100), sun, pv=pv)).offer.pv_kwp == 200


def test_the_target_irr_limits_the_size():
    inputs = project(
        office(),
        sunshine(),
        pv={"kwp": {"max": 3000}},
        finance={"target_irr": 0.07},
        search={"objective": "max_saving_at_target_irr"},
    )
    offer = run_study(inputs).offer
    assert offer.meets_target and offer.owner.irr == pytest.approx(0.07, abs=5e-4)
    assert offer.pv_kwp > run_study(inputs.but(search=inputs.search.but(objective="max_npv"))).offer.pv_kwp


def test_a_dear_battery_is_turned_down_with_the_price_at_which_it_would_pay():
    dear = {**SIZING["battery"], "cost_per_kwh": 30_000}
    result = run_study(project(office(), sunshine(), **{**SIZING, "battery": dear}))
    assert result.offer.battery_kwh == 0 and result.offer.pv_kwp > 0
    assert "A battery does not pay here" in advice(result)[0]

    share, tried = result.cures.battery_price_share, result.passed_over
    even = {
        "kwh": tried.battery_kwh,
        "kw": tried.battery_kw,
        "cost_per_kwh": 30_000 * share,
        "cost_per_kw": 3000 * share,
    }
    again = run_study(project(office(), sunshine(), pv={"kwp": tried.pv_kwp}, battery=even, finance=SIZING["finance"]))
    assert again.offer.owner.npv == pytest.approx(
        again.pv_only.owner.npv, abs=0.02 * again.offer.life.deal.costs.of_parts("battery")[0]
    )


def test_when_nothing_pays_the_answer_is_nothing_with_a_break_even_price():
    result = run_study(project(office(), sunshine(), pv={"kwp": {"max": 500}, "cost_per_kwp": 200_000}))
    assert headline(result).startswith("Install nothing")
    assert "It would be met at" in concerns(result)[1]
    assert as_json(result)["finance"]["irr"] is None


def test_the_quoted_schedule_keeps_to_the_inverters_windows():
    result = run_study(
        project(
            office(),
            sunshine(),
            pv={"kwp": 250},
            battery={"kwh": 200, "kw": 70},
            control={"max_windows": 3},
            finance={"years": 2},
        )
    )
    design = result.offer.design
    assert window_starts(design.modes, design.levels).sum(axis=-1).max() <= 3
    assert np.allclose(design.levels * 100, (design.levels * 100).round())


@pytest.mark.parametrize("islands", [1, 2])
def test_cancel_stops_the_search(islands, monkeypatch):
    monkeypatch.setattr("engine.search.optimise.ISLANDS", islands)
    monkeypatch.setenv("SUNQUOTE_THREADS", "2")
    updates = []

    def listen(update):
        updates.append(update)
        if update.best is not None:
            progress.stop.set()

    progress = Progress(listen)
    with pytest.raises(Cancelled):
        run_study(project(office(), sunshine(), **SIZING), progress)
    assert sum(update.best is not None for update in updates) == 1
