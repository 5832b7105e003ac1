"""Quotes for real inverters. What each can do is restated here from its manual, not read from its description."""

import json
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.folders import user_folder
from engine.base.text import InputError
from engine.dispatch.ageing import Age
from engine.dispatch.sheet import Sheet
from engine.project.controllers import controller_titles, library_controller
from engine.report.output.figures import as_json
from engine.report.quote.settings import setting_sheet
from engine.report.shapes.table import plain_text
from engine.search.space import Space
from engine.store.projects import load_project, save_project
from engine.study import reopen, run_study, with_bound
from tests.controller import grid_kw, tou_bill
from tests.sites import IDEAL, office, project, random_schedule, spiky, sunshine, tou, under_rule

BATTERY = {"kwh": 120, "kw": 60, **IDEAL, "round_trip_efficiency": 0.9, "soc_min": 0.1, "standby_kw": 0.1}
WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
HOLIDAYS = [date(2025, 4, 14)]
# The most windows, which of them count, whether days may differ, how many floors and ceilings, and the limit.
MANUALS = {
    "deye": (6, "all", False, 6, 6, "all day"),
    "huawei_home": (14, "active", True, 1, 1, "timed"),
    "huawei_ci": (14, "active", True, 1, 1, "exclusive"),
    "sungrow_sh": (2, "charge", True, 1, 2, None),
    "sungrow_ci": (8, "all", True, 1, 8, "timed"),
    "sigenergy": (24, "charge", False, 1, 24, "timed"),
    "solis": (6, "charge", False, 1, 6, "exclusive"),
    "goodwe": (4, "charge", True, 1, 1, "exclusive"),
    "growatt": (3, "charge", False, 1, 1, None),
    "victron": (5, "charge", True, 1, 5, "all day"),
}


def assert_fits(name, data):
    most, counted, days_differ, floors, ceilings, limit = MANUALS[name]
    windows, limits = data["windows"], data["limits"]
    charging = [row for row in windows if row["ceiling"] is not None]
    active = [row for row in windows if row["ceiling"] is not None or row["floor"] is not None]
    assert len({"all": windows, "active": active, "charge": charging}[counted]) <= most
    assert all(len(row["months"]) == 12 and set(row["days"]) <= set(WEEK) for row in windows + limits)
    assert days_differ or all(row["days"] == WEEK for row in windows + limits)
    assert len({row["floor"] for row in windows} - {None}) <= floors
    assert len({row["ceiling"] for row in charging}) <= ceilings
    assert not data["ratchet"] and not any(row["sell_first"] for row in windows)
    if counted == "charge":
        assert active == windows  # it has no stand-by
    if limit != "timed":
        assert [(row["days"], row["from"], row["to"]) for row in limits] in (
            [],
            [(WEEK, "00:00", "24:00")] * bool(limit),
        )
    if limit == "exclusive" and limits:
        assert len(windows) == 1
    if name == "deye":
        assert data["limit_floor"] == "window" and all(row["floor"] == row["ceiling"] for row in charging)
    if name == "huawei_ci":
        assert all((row["floor"] or 0) <= 0.15 and (row["ceiling"] or 1) >= 0.9 for row in windows)
    if name == "sungrow_sh":
        assert all(row["days"] in (WEEK, WEEK[:5]) for row in charging)


def test_every_shipped_controller_is_covered():
    assert set(controller_titles()) == {*MANUALS, "generic", "site_controller"}


@pytest.mark.parametrize("name", [*MANUALS, "site_controller"])
@settings(max_examples=3)
@given(seed=st.integers(0, 999))
def test_any_candidate_fits_the_device_and_is_replayed_from_its_settings(name, seed):
    load, sun, tariff = office(), sunshine(), tou(holidays=HOLIDAYS)
    inputs = project(load, sun, tariff, pv={"kwp": 100}, battery=BATTERY, control={"controller": name})
    judge, design = under_rule(inputs, "peak_shaving", [100, 120, 60])
    design, space = random_schedule(design, seed), Space.of(inputs, judge.site)
    design.slack[0, 0] = 1 if seed % 3 == 1 else 0.4
    space.repair(design)
    limits = judge.simulator.run(design, Age.new(1), limits=judge.limits_for(design, Age.new(1))).limits
    sheet = Sheet(inputs, judge.site, design, limits[0])
    data = sheet.as_data()
    assert Sheet(inputs, judge.site, space.repair(design[0]), limits[0]).as_data() == data
    if name in MANUALS:
        assert_fits(name, data)
    played = grid_kw(data, load - 100 * sun, 120, 60, 0.9, 0.1, [] if name in MANUALS else HOLIDAYS)
    assert np.allclose(played.clip(lower=0), judge.simulator.flows(design, limits).grid_kw, atol=1e-3)
    assert "{" not in "".join(map(plain_text, setting_sheet(sheet)))


@pytest.fixture(scope="module")
def deye():
    inputs = project(spiky(), format=2, battery=BATTERY, finance={"years": 2}, control={"controller": "deye"})
    return with_bound(run_study(inputs))


def test_the_search_finds_what_the_device_can_run_and_quotes_that(deye):
    out = as_json(deye)
    assert_fits("deye", out["battery"]["settings"])
    played = grid_kw(out["battery"]["settings"], spiky(), 120, 60, 0.9, 0.1)
    assert out["year1"]["battery_saving"] == pytest.approx(tou_bill(spiky()) - tou_bill(played))


def test_the_sheet_is_in_the_devices_words_and_says_what_is_unverified(deye):
    mode, slots = setting_sheet(deye.sheet())
    assert "System Work Mode" in mode.title and slots.headings == ["Grid Charge", "Time", "Power", "Batt"]
    assert len({row[1] for row in slots.rows}) == 6 and "Not verified" in slots.note


def test_a_confirmed_behaviour_and_a_better_controller_have_a_worth(deye):
    worth = {each.doubt: each.extra_saving for each in deye.upgrades}
    assert 0 < worth["limit_below_level"] < worth[None]


def test_a_saved_quote_keeps_its_description_when_the_users_own_changes(deye, tmp_path):
    save_project(deye.project.but(result=deye.to_save()), tmp_path / "quote.sunquote")
    own = library_controller("deye").dump()
    own["can"]["windows"] = 2
    (user_folder() / "controllers").mkdir(parents=True)
    (user_folder() / "controllers" / "deye.json").write_text(json.dumps(own), encoding="utf-8")
    assert project(office(), control={"controller": "deye"}).control.abilities.windows == 2
    again = reopen(load_project(tmp_path / "quote.sunquote"))
    assert again.sheet().as_data() == deye.sheet().as_data() and again.upgrades == deye.upgrades


@pytest.mark.parametrize("basis", ["expected", "study_year"])
def test_a_device_with_two_modes_is_given_one_of_them(basis, monkeypatch):
    monkeypatch.setattr("engine.search.optimise.ISLANDS", 2)
    control, search = {"controller": "solis"}, {"basis": basis}
    result = run_study(project(spiky(), battery=BATTERY, finance={"years": 1}, control=control, search=search))
    assert_fits("solis", result.sheet().as_data())
    assert result.battery_saving >= max(result.pv_only.bill - rule.offer.bill for rule in result.rules) - 500


def test_a_product_brings_its_controller_and_a_slip_gets_the_nearest():
    battery = {"kwh": 10, "module": {"kwh": 5, "kw": 2.5, "price": 1, "controller": "huawei_home"}}
    assert project(office(), battery=battery).control.device.id == "huawei_home"
    assert project(office(), battery=battery, control={"controller": "generic"}).control.device is None
    with pytest.raises(InputError, match=r"control\.controller.*Did you mean 'deye'"):
        project(office(), control={"controller": "dye"})
