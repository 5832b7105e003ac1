"""Quotes for real inverters. What each can do is restated here from its manual, not read from its description."""

import json
import re
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.folders import user_folder
from engine.base.text import InputError, say
from engine.dispatch.ageing import Age
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.modes import CHARGE, DISCHARGE
from engine.dispatch.sheet import Sheet
from engine.project.controllers import controller_titles, library_controller
from engine.report.output.figures import as_json
from engine.report.quote.settings import setting_sheet
from engine.report.shapes.table import plain_text
from engine.search.space import Space
from engine.store.projects import load_project, save_project
from engine.study import reopen, run_study, with_bound
from engine.system.fit import battery_variants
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
    if name == "huawei_home":
        assert all(row["ceiling"] >= 0.2 for row in charging)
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
    design, space = random_schedule(design, seed), Space.of(judge)
    design.slack[0, 0] = 1 if seed % 3 == 1 else 0.4
    space.repair(design)
    limits = judge.simulator.run(design, Age.new(1), limits=judge.limits.for_a_year(design, Age.new(1))).limits
    sheet = Sheet(inputs, judge.site, design, limits[0])
    data = sheet.as_data()
    assert Sheet(inputs, judge.site, space.repair(design[0]), limits[0]).as_data() == data
    if name in MANUALS:
        assert_fits(name, data)
    played = grid_kw(data, load - 100 * sun, 120, 60, 0.9, 0.1, [] if name in MANUALS else HOLIDAYS)
    assert np.allclose(played.clip(lower=0), judge.simulator.flows(design, limits).grid_kw, atol=1e-3)
    assert "{" not in "".join(map(plain_text, setting_sheet(sheet)))


def sheet_for(name, limit_kw=None, charge_to=None, floor=0.1, battery=None, **sections):
    """It discharges all day; or charges until 06:00, if given a level."""
    battery = BATTERY | (battery or {})
    inputs = project(office(), sunshine(), pv={"kwp": 100}, battery=battery, control={"controller": name}, **sections)
    judge, design = under_rule(inputs, "self_consumption", [100, 120, 60])
    design.modes[:], design.levels[:], design.slack[:] = DISCHARGE, floor, 0.4 if limit_kw else 1
    if charge_to:
        night = slice(design.modes.shape[2] // 4)
        design.modes[..., night], design.levels[..., night] = CHARGE, charge_to
    Space.of(judge).repair(design)
    return Sheet(inputs, judge.site, design, np.full((12, len(inputs.billed_tariff.names)), limit_kw or NO_LIMIT))


def printed(sheet):
    """The settings by label, and all the notes."""
    tables = setting_sheet(sheet)
    settings = {row[0]: row[1] for table in tables if not table.headings for row in table.rows}
    return settings, " ".join(table.note for table in tables)


def test_huawei_at_home_comes_in_three_phase_sizes_and_limits_one_inverter_only():
    assert library_controller("huawei_home").inverter_sizes_kw == [2, 3, 4, 5, 6, 8, 10]
    assert [name for name in MANUALS if not library_controller(name).can.limit_with_several] == ["huawei_home"]
    assert "only on a site with one inverter" in printed(sheet_for("huawei_home", 80))[1]


@pytest.mark.parametrize(("asked", "cutoff"), [(0.12, 0.2), (0.2, 0.2), (0.65, 0.65)])
def test_huaweis_grid_charging_stops_at_20_percent_or_more(asked, cutoff):
    sheet = sheet_for("huawei_home", charge_to=asked)
    assert {row["ceiling"] for row in sheet.as_data()["windows"]} == {None, cutoff}
    assert printed(sheet)[0]["Grid charge cutoff SOC"] == f"{cutoff:.0%}"


@pytest.mark.parametrize("charge_to", [None, 0.15])
def test_huaweis_cutoff_is_printed_in_range_whatever_the_highest_charge(charge_to):
    sheet = sheet_for("huawei_home", charge_to=charge_to, battery={"soc_max": 0.15})
    assert printed(sheet)[0]["Grid charge cutoff SOC"] == "20%"


@pytest.mark.parametrize(
    ("limit_kw", "charge_to", "switch", "is_explained"),
    [(None, None, "Off", False), (None, 0.8, "On", False), (80, 0.8, "On", False), (80, None, "On", True)],
)
def test_capacity_control_has_charge_from_grid_on_and_gains_no_window(limit_kw, charge_to, switch, is_explained):
    sheet = sheet_for("huawei_home", limit_kw, charge_to)
    settings, notes = printed(sheet)
    assert settings["Charge from grid"] == switch and ("Add no Charge window" in notes) == is_explained
    assert any("Charge" in row for row in setting_sheet(sheet)[1].rows) == bool(charge_to)


@pytest.mark.parametrize(
    ("reserve", "floor", "limit_kw", "level"),
    [(0, 0.1, None, "10%"), (0.3, 0.3, None, "30%"), (0.3, 0.5, 80, "30%"), (0, 0.4, None, "40%"), (0, 0.4, 80, "10%")],
)
def test_a_backup_level_above_the_lowest_charge_may_need_a_backup_box(reserve, floor, limit_kw, level):
    settings, notes = printed(sheet_for("huawei_home", limit_kw, floor=floor, battery={"backup_reserve": reserve}))
    assert settings["Backup power SOC"] == level and ("backup box" in notes) == (level != "10%")


@pytest.mark.parametrize("limit_kw", [None, 80])
@pytest.mark.parametrize(("highest", "setting"), [(1, "100%"), (0.95, "95%")])
def test_huaweis_cabinet_is_set_to_the_charge_that_the_quote_lets_the_sun_reach(highest, setting, limit_kw):
    # Its one end-of-charge level stops the sun as well as the grid.
    sheet = sheet_for("huawei_ci", limit_kw, charge_to=0.9, battery={"soc_max": highest})
    assert printed(sheet)[0]["End-of-charge SOC"] == setting


def test_huaweis_cabinet_says_that_its_limit_caps_export_where_that_matters():
    assert [name for name in MANUALS if library_controller(name).can.limit_caps_export] == ["huawei_ci"]
    selling = {"scheme": "net_billing", "export_rate": 2.2}
    sheets = [
        sheet_for("huawei_ci", 80, metering=selling),
        sheet_for("huawei_ci", 80),
        sheet_for("huawei_ci", metering=selling),
    ]
    assert ["cannot export more" in printed(sheet)[1] for sheet in sheets] == [True, False, False]


@pytest.mark.parametrize(("phases", "amps"), [(1, "30 A"), (3, "10 A"), (None, "30 A on one phase, or 10 A on three")])
def test_victrons_limit_is_shared_between_the_sites_phases(phases, amps):
    sheet = sheet_for("victron", 6.9, site={"supply": {"phases": phases}})  # 6,900 W at 230 V is 30 A
    assert printed(sheet)[0]["Import current per phase (230 V)"] == amps


def test_the_notes_are_in_thai_too_with_places_to_break():
    notes = [note.words for name in MANUALS for screen in library_controller(name).screens for note in screen.notes]
    assert all(re.search("[ก-๛]", words["th"]) and not re.search("[ก-๛]{32}", words["th"]) for words in notes)
    assert "เครื่องเดียว" in say(setting_sheet(sheet_for("huawei_home"))[0].note, "th")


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
    assert battery_variants(project(office(), battery=battery))[0].control.device.id == "huawei_home"
    assert (
        battery_variants(project(office(), battery=battery, control={"controller": "generic"}))[0].control.device
        is None
    )
    with pytest.raises(InputError, match=r"control\.controller.*Did you mean 'deye'"):
        project(office(), control={"controller": "dye"})
