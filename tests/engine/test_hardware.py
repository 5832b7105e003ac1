"""The hybrid's AC rating, standby draw, costs that come with a battery, and the supply."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.folders import ROOT
from engine.dispatch.ageing import Age
from engine.dispatch.kernel import IMPORT, LOST
from engine.dispatch.modes import DISCHARGE
from engine.report.output.figures import as_json
from engine.report.quote.connection import connection_notes
from engine.search.space import Space
from engine.store.projects import load_project
from engine.study import run_study
from tests.sites import FLAT, IDEAL, as_quoted, office, project, random_schedule, sunshine, under_rule, year


@settings(max_examples=12)
@given(st.integers(0, 999), st.sampled_from([{}, {"scheme": "net_metering", "battery_export": True}]))
def test_energy_balances_through_a_hybrid_with_standby(seed, metering):
    battery = {"kwh": 200, "kw": 60, **IDEAL, "round_trip_efficiency": 0.81, "standby_kw": 0.5}
    inputs = project(office(seed), sunshine(), battery=battery | {"hybrid": True, "hybrid_kw": 90}, metering=metering)
    judge, design = under_rule(inputs, "peak_shaving", [300, 200, 60])
    design = random_schedule(design, seed)
    flows, meter = judge.simulator.flows(design), judge.simulator.run(design, Age.new(1)).meter[0, 0]
    output = flows.pv_kw - flows.curtailed_kw + flows.battery_kw
    assert np.allclose(office(seed) + 0.5, output + flows.grid_kw)
    assert output.max() <= 90 + 1e-6 and np.abs(flows.battery_kw).max() <= 60 + 1e-6
    drawn = np.where(flows.battery_kw > 0, flows.battery_kw / 0.9, flows.battery_kw * 0.9)
    assert np.allclose(flows.stored_kwh, -np.cumsum(drawn), atol=1e-6) and flows.stored_kwh.max() <= 200 + 1e-6
    assert meter[IMPORT].sum() == pytest.approx(np.maximum(flows.grid_kw, 0).sum())
    assert meter[LOST].sum() == pytest.approx(flows.curtailed_kw.sum())


def test_a_hybrid_stores_the_sun_that_it_clips():
    # Two hours of 8 kW through a 5 kW inverter: 6 kWh are clipped, and the battery has room for 4.
    sun = year(0)
    sun[sun.index.hour.isin([11, 12])] = 0.8
    battery = {"kwh": 4, "kw": 5, "hybrid": True, "hybrid_kw": 5, **IDEAL}
    inputs = project(year(20), sun, FLAT, pv={"kwp": 10}, battery=battery)
    judge, design = under_rule(inputs, "self_consumption", [10, 4, 5])
    flows = judge.simulator.flows(design)
    assert flows.grid_kw[11:14].tolist() == [15, 15, 16] and flows.curtailed_kw[11:14].tolist() == [0, 2, 0]


def test_inverters_come_in_the_sizes_listed():
    battery = {"kwh": {"max": 300}, "kw": {"max": 130}, "inverter_sizes_kw": [30, 50]}
    inputs = project(office(), battery=battery)
    space = Space.of(under_rule(inputs, "peak_shaving", [0, 1, 1])[0])
    assert space.snap(np.outer([1, 42, 70, 129], [0, 1, 1.0]))[:, 2].tolist() == [30, 50, 50, 100]


def test_a_batterys_own_costs_and_standby_come_only_with_it():
    battery = {"kwh": 10, "kw": 5, "fixed_cost": 40_000, "yearly_cost": 3000, "standby_kw": 0.1, **IDEAL}
    finance = {"years": 2, "om_fraction": 0}
    result = as_quoted(
        project(year(100), sunshine(), FLAT, pv={"kwp": 1}, battery=battery, finance=finance), [1, 10, 5]
    )
    extra = result.offer.owner.cash_flow - result.pv_only.owner.cash_flow
    # 10 x 10,000 + 5 x 5,000 + 40,000; then the upkeep, 876 kWh of standby and one filling, at 4
    assert extra[:2] == pytest.approx([-165_000, -3000 - 886 * 4])


def shop(**changes):
    return load_project(ROOT / "tests" / "faults" / "charging-breaks-30-kw.json").changed(
        finance={"years": 1}, **changes
    )


def test_the_installers_peak_limit_holds_under_a_searched_schedule():
    result = run_study(shop())
    assert result.flows.grid_kw.max() == pytest.approx(29) and result.battery_saving > 60_000


@pytest.mark.parametrize("name", ["generic", "deye", "huawei_home", "solis", "growatt", "site_controller"])
@pytest.mark.parametrize(("site", "most"), [({"keep_class": True}, 29), ({"supply_limit_kw": 26}, 26)])
def test_charging_stays_within_the_supply_and_the_class(name, site, most):
    inputs = shop(site=site, control={"peak_limit_kw": None, "controller": name})
    judge, design = under_rule(inputs, "tou_arbitrage", [0, 100, 50])
    for each in (design, Space.of(judge).repair(random_schedule(design, 1))):
        assert judge.simulator.flows(each).grid_kw.max() <= most + 1e-6
    design.modes[:, :, 8:22] = DISCHARGE  # so that it charges only while the shop is shut
    assert judge.simulator.flows(design).stored_kwh.max() == pytest.approx(100, abs=0.1)


def test_charging_that_would_change_the_class_is_warned_of():
    result = as_quoted(shop(control={"peak_limit_kw": None}), [0, 100, 50])
    assert "Charging takes the import to 58 kW" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("kw", "tariff", "words"), [(40, "th-2.2-lv", "too large"), (20, "th-3.2-lv", "too small"), (400, "th-4.2-mv", "")]
)
def test_a_load_that_does_not_fit_its_class_is_warned_of(kw, tariff, words):
    result = as_quoted(project(year(kw), tariff={"id": tariff}, finance={"years": 1}), [0, 0, 0])
    assert [word for word in ("too large", "too small") if word in " ".join(result.warnings)] == words.split(
        "|"
    ) * bool(words)


@pytest.mark.parametrize(("kwp", "licences"), [(30, []), (300, ["DEDE"]), (1300, ["DEDE", "ERC"])])
def test_the_connection_notes_follow_the_size(kwp, licences):
    inputs = project(year(900), sunshine(), {"id": "th-4.2-mv"}, pv={"kwp": kwp}, finance={"years": 9})
    notes = " ".join(connection_notes(as_quoted(inputs, [kwp, 0, 0])))
    assert [name for name in ("DEDE", "ERC") if name in notes] == licences and "zero-export" in notes


def test_backup_passes_through_a_hybrids_rating_and_gets_nothing_from_old_panels():
    def hours(load, site=None, **battery):
        battery = {"kwh": 10, "kw": 5, "backup_reserve": 0.9, **IDEAL, **battery}
        inputs = project(load, year(0.5), FLAT, battery=battery, backup={"load_share": 1}, site=site or {})
        return as_json(as_quoted(inputs.changed(finance={"years": 1}), [0, 10, 5], "self_consumption"))["backup"]

    assert hours(year(3), hybrid=True, hybrid_kw=2)["median_hours"] == 0
    assert hours(year(3), site={"existing_solar": {"kwp": 2, "load_is": "use"}})["median_hours"] == pytest.approx(3)
