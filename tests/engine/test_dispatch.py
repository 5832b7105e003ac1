import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.dispatch.ageing import Age, health
from engine.dispatch.designs import Designs
from engine.dispatch.kernel import EXPORT, IMPORT, PEAK
from engine.dispatch.simulator import AS_GIVEN
from engine.dispatch.windows import cap_windows, window_starts
from engine.profiles.outlook import TESTING
from engine.project.equipment import Battery
from engine.study import run_study
from engine.valuation.life import life_of
from tests.sites import FLAT, IDEAL, office, project, random_schedule, sunshine, under_rule, year

METERINGS = [
    {},
    {"scheme": "net_metering"},
    {"scheme": "net_billing", "export_rate": 2.2, "export_limit_kw": 20, "battery_export": True},
]


def flows_under(rule, load, sun, kwp, kwh, kw, **sections):
    judge, design = under_rule(
        project(load, sun, battery={"kwh": kwh, "kw": kw, **IDEAL}, **sections), rule, [kwp, kwh, kw]
    )
    return judge.simulator.flows(design)


def test_surplus_is_stored_before_it_is_curtailed_and_a_full_battery_rests():
    sun = year(0)
    sun.iloc[:2] = [150, 200]
    flows = flows_under("self_consumption", year(100), sun, 1, 30, 30)
    assert flows.stored_kwh[0] == pytest.approx(30)
    assert flows.battery_kw[:2] == pytest.approx([-30, 0])
    assert flows.curtailed_kw[:2] == pytest.approx([20, 100])


def test_a_small_battery_shaves_a_large_load():
    load = year(40_000, step=15)
    load["2025-06-10 14:00"] = 40_500
    result = run_study(project(load, battery={"kwh": 1000, "kw": 500, **IDEAL}, finance={"years": 2}))
    assert result.offer.life.after.usage.peak_kw[0, 0, 5, 0] == pytest.approx(40_000, abs=1e-3)


def test_no_energy_is_free():
    fixed = run_study(project(office(), tariff=FLAT, battery={"kwh": 100, "kw": 50}, finance={"years": 3}))
    assert fixed.battery_saving == pytest.approx(0, abs=1e-6)
    cheap = {"kwh": {"max": 500}, "kw": {"max": 100}, "cost_per_kwh": 1, "cost_per_kw": 1}
    assert run_study(project(office(), tariff=FLAT, battery=cheap, finance={"years": 3})).offer.battery_kwh == 0


def test_losses_fall_half_on_charging_and_half_on_discharging():
    sun = year(0)
    sun.iloc[0] = 110
    battery = {"kwh": 200, "kw": 100, **IDEAL, "round_trip_efficiency": 0.81}
    judge, design = under_rule(project(year(10), sun, battery=battery), "self_consumption", [1, 200, 100])
    flows = judge.simulator.flows(design)
    assert flows.stored_kwh[0] == pytest.approx(90)
    assert flows.battery_kw[1:].sum() == pytest.approx(81)


def test_self_discharge_is_a_monthly_share():
    battery = {"kwh": 100, "kw": 10, **IDEAL, "soc_min": 0.5, "self_discharge_per_month": 0.02}
    judge, design = under_rule(project(year(10), battery=battery), "self_consumption", [0, 100, 10])
    assert judge.simulator.flows(design).stored_kwh[-1] == pytest.approx(50 * 0.98**12)


def test_the_dissertations_health():
    battery = Battery(kwh=1, kw=1, cycle_life=6000, end_of_life_capacity=0.8)
    assert health(battery, 3865, 0.00025) == pytest.approx(0.8709, abs=5e-5)


def test_capacity_and_power_fade_together():
    battery = {"kwh": 100, "kw": 20, **IDEAL, "calendar_fade_per_year": 0.1}
    judge, design = under_rule(project(year(100), battery=battery), "tou_arbitrage", [0, 100, 20])
    flows = judge.simulator.flows(design)
    assert flows.stored_kwh[-24:].max() == pytest.approx(90, abs=0.05)
    assert flows.battery_kw[-24:].max() == pytest.approx(18, abs=0.01)


@given(
    st.integers(0, 9999),
    st.sampled_from([15, 30, 60]),
    st.sampled_from(METERINGS),
    st.floats(0.6, 1),
    st.floats(0, 600),
)
def test_any_schedule_conserves_energy_and_keeps_its_limits(seed, step, metering, round_trip, kwp):
    battery = {"kwh": 200, "kw": 60, **IDEAL, "round_trip_efficiency": round_trip, "soc_min": 0.2, "soc_max": 0.9}
    inputs = project(office(seed, step), sunshine(seed=seed), battery=battery, metering=metering)
    judge, design = under_rule(inputs, "peak_shaving", [kwp, 200, 60])
    design = random_schedule(design, seed)
    flows, outcome = judge.simulator.flows(design), judge.simulator.run(design, Age.new(1))
    hours, one_way, tiny = step / 60, round_trip**0.5, 1e-6

    assert np.allclose(flows.load_kw, flows.pv_kw - flows.curtailed_kw + flows.battery_kw + flows.grid_kw)
    drawn = np.where(flows.battery_kw > 0, flows.battery_kw / one_way, flows.battery_kw * one_way) * hours
    assert np.allclose(flows.stored_kwh, 40 - np.cumsum(drawn), atol=tiny)
    assert 40 - tiny <= flows.stored_kwh.min() and flows.stored_kwh.max() <= 180 + tiny
    assert np.abs(flows.battery_kw).max() <= 60 + tiny
    assert flows.curtailed_kw.min() >= 0 and (flows.curtailed_kw <= flows.pv_kw + tiny).all()
    assert not ((flows.curtailed_kw > tiny) & (flows.battery_kw > tiny)).any()
    assert not ((flows.curtailed_kw > tiny) & (flows.battery_kw > tiny - 60) & (flows.stored_kwh < 180 - tiny)).any()
    assert flows.grid_kw.min() >= -judge.simulator.export_limit() - tiny
    if not metering.get("battery_export"):
        assert not ((flows.battery_kw > tiny) & (flows.grid_kw < -tiny)).any()

    usage = judge.simulator.usage(outcome.meter)
    assert usage.import_kwh.sum() == pytest.approx(np.maximum(flows.grid_kw, 0).sum() * hours)
    assert usage.export_kwh.sum() == pytest.approx(np.maximum(-flows.grid_kw, 0).sum() * hours, abs=tiny)
    assert outcome.cycles[0] == pytest.approx(np.maximum(drawn, 0).sum() / 200)
    assert (usage.peak_kw <= outcome.limits + 1e-5).all()


def test_a_schedule_sees_no_future():
    changed = office()
    changed["2025-07-15":] *= 3
    control = {"strategy": "peak_shaving", "peak_limit_kw": 180}
    a, b = (
        flows_under("peak_shaving", load, sunshine(), 100, 100, 40, control=control) for load in (office(), changed)
    )
    split = changed.index.get_loc("2025-07-15 00:00")
    assert (a.battery_kw[:split] == b.battery_kw[:split]).all()
    assert (a.battery_kw[split:] != b.battery_kw[split:]).any()


def test_a_solved_limit_is_the_lowest_that_holds():
    # 60 kWh against two hours at 150 kW takes 30 kW off them.
    load = year(100)
    load["2025-03-12 14:00":"2025-03-12 15:00"] = 150
    judge, design = under_rule(project(load, battery={"kwh": 60, "kw": 80, **IDEAL}), "peak_shaving", [0, 60, 80])
    assert judge.simulator.run(design, Age.new(1)).limits[0, 2, 0] == pytest.approx(120)


def test_a_candidate_does_not_depend_on_its_neighbours():
    judge, design = under_rule(
        project(office(), sunshine(), battery={"kwh": 90, "kw": 40}), "peak_shaving", [150, 90, 40]
    )
    batch = Designs.join([random_schedule(design, seed) for seed in range(37)])
    assert life_of(judge, batch).score[[3, 36]].tolist() == [life_of(judge, batch[row]).score[0] for row in (3, 36)]


@pytest.mark.parametrize("single_precision", [False, True])
def test_panels_alone_read_the_same_with_or_without_batteries_beside_them(single_precision):
    """A block with no battery takes a shorter road, and a block's tables serve all of its years."""
    inputs = project(office(), sunshine(), battery={"kwh": 90, "kw": 40}, format=2)
    judge, design = under_rule(inputs, "peak_shaving", [150, 90, 40])
    simulator = judge.simulator.on(judge.outlook.years(3, TESTING))

    def meter(designs):
        outcome = simulator.run(designs, Age.new(len(designs)), passes=AS_GIVEN, single_precision=single_precision)
        return outcome.meter[:, :, [IMPORT, EXPORT, PEAK]]

    rows = [design.without_battery(), *(random_schedule(design, seed) for seed in range(36))]
    together = meter(Designs.join(rows))
    for row in (0, 20, 36):
        assert (together[row] == meter(rows[row])[0]).all()


@given(st.integers(0, 9999), st.integers(1, 8))
def test_capping_leaves_no_day_with_more_windows(seed, most):
    _, design = under_rule(project(year(1), battery={"kwh": 1, "kw": 1}), "peak_shaving", [0, 1, 1])
    design = random_schedule(design, seed)
    cap_windows(design, most)
    assert window_starts(design.modes, design.levels).sum(axis=-1).max() <= most
