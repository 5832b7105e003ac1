"""Every column of a meter file is used or named, and is told by its readings as well as its heading."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cli.main import main
from engine import InputError
from engine.base.schema import validated
from engine.project.reading import Mapping, Reading
from engine.readers.mappings import as_mapping, save_mapping
from engine.readers.sources import open_files
from engine.report.inputs.inspection import Inspection
from tests.meter_files import as_csv, as_text, bystanders, readings, solar_site

FILES = Path(__file__).parents[1] / "faults" / "files"
EXPECTED = json.loads((FILES / "meter-expected.json").read_text(encoding="utf-8"))
HEADINGS = {
    "English": {
        "use": "Load",
        "solar": "PV",
        "net": "Grid",
        "battery": "Battery",
        "import": "Import",
        "export": "Export",
    },
    "Thai": {"use": "โหลด", "solar": "แผง", "net": "มิเตอร์", "battery": "แบตฯ", "import": "นำเข้า", "export": "ส่งออก"},
    "German": {"use": "Verbrauch", "solar": "Erzeugung", "net": "Netz", "battery": "Speicher", "import": "Bezug"},
    "none": {},
}
SHAPES = [
    "use solar",
    "use solar net",
    "use solar import export",
    "use solar net battery",
    "use solar net charge discharge",
    "use solar import export battery",
    "use solar import export charge discharge",
    "solar net",
]


@pytest.fixture
def inspect(tmp_path):
    def read(content, **reading):
        content = as_csv(content) if isinstance(content, dict) else content
        (tmp_path / "site.csv").write_bytes(content if isinstance(content, bytes) else as_text(content).encode())
        return Inspection.of(open_files([tmp_path / "site.csv"]), Reading(**reading))

    return read


def kwh(kw):
    return pytest.approx(kw.sum() * (kw.index[1] - kw.index[0]).seconds / 3600, rel=0.003, abs=0.01)


def unused(found):
    return {each["column"]: each["reason"] for each in found.as_json()["unused_columns"]}


def register(kw, start=4000):
    return start + (kw.cumsum() - kw) / 4


@pytest.mark.parametrize("name", EXPECTED)
def test_a_file_that_was_misread_gives_its_true_figures(name, tmp_path, capsys):
    true = EXPECTED[name]
    status = main(
        ["inspect", str(FILES / name), *shlex.split(true.get("flags", "")), "--json", str(tmp_path / "f.json")]
    )
    if true["total_kwh"] is None:
        assert status == 2 and "not electricity" in capsys.readouterr().err
        return
    found = json.loads((tmp_path / "f.json").read_text(encoding="utf-8"))
    found |= found["flows"] or {}
    for key in {"total_kwh", "solar_kwh", "export_kwh", "step_minutes"} & set(true):
        assert found[key] == pytest.approx(true[key], rel=0.002, abs=0.001), key
    assert found["first"] == true.get("first", found["first"])
    assert true.get("must_not_warn", "Gaps") not in " ".join(found["warnings"]) or name.endswith(".json")


@settings(max_examples=80)
@given(
    shape=st.sampled_from(SHAPES),
    language=st.sampled_from(list(HEADINGS)),
    step=st.sampled_from([10, 15, 30, 60]),
    unit=st.sampled_from(["W", "kW", "kWh"]),
    seed=st.integers(0, 1000),
)
def test_a_site_is_read_whatever_its_headings_signs_and_order(inspect, shape, language, step, unit, seed):
    rng = np.random.default_rng(seed)
    has_battery = "battery" in shape or "charge" in shape
    site = solar_site(step, kwp=rng.uniform(5.5, 8), battery_kwh=rng.uniform(3, 7) * has_battery, seed=seed)
    columns = {}
    for at, flow in enumerate(rng.permutation(shape.split())):
        sign = rng.choice([-1, 1]) if flow in ("net", "battery", "export", "charge") else 1
        scale = {"W": 1000, "kW": 1, "kWh": step / 60}[unit]
        columns[f"{HEADINGS[language].get(flow, f'CH{at}')} ({unit})"] = site[flow] * sign * scale
    beside = bystanders(site["use"], seed).iloc[:, rng.permutation(8)[:2]]
    found = inspect(as_csv(columns | dict(beside), rng.choice([",", ";"]), latest_first=seed % 5 == 0))
    for flow in ("import", "export", "solar", "use"):
        assert found.readings.flows_kwh[f"{flow}_kwh"] == kwh(site[flow]), flow
    assert set(unused(found)) == {name.replace("²", "2") for name in beside}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    "headings",
    [
        {"use": "Load", "net": "Grid"},
        {"solar": "PV", "net": "Grid", "battery": "Battery"},
        {"use": "Load", "solar": "PV", "battery": "Battery"},
        {"use": "Load", "solar": "PV", "net": "Feed-in power"},
        {"use": "Load", "solar": "PV", "net": "Net", "battery": "Charge/discharge"},
    ],
)
def test_with_flows_missing_the_night_shows_the_signs(inspect, headings, sign):
    site = solar_site(kwp=7, battery_kwh=5)
    signs = {"net": sign, "battery": -sign}
    found = inspect({f"{name} (kW)": site[flow] * signs.get(flow, 1) for flow, name in headings.items()})
    assert found.readings.total_kwh == kwh(site["import"])
    assert found.readings.flows_kwh["export_kwh"] == kwh(site["export"])


def test_an_inverters_losses_do_not_hide_the_balance(inspect):
    site = solar_site(kwp=7, battery_kwh=5)
    noise = np.random.default_rng(1).uniform(0.97, 1.03, len(site))
    columns = {
        "A (kW)": site["solar"] * 1.04,
        "B (kW)": site["use"] * noise,
        "C (kW)": site["battery"],
        "D (kW)": -site["net"],
    }
    assert inspect(columns).readings.total_kwh == kwh(site["import"])


@pytest.mark.parametrize("flows", ["use solar battery", "import export", "import solar"])
def test_what_the_readings_do_not_settle_is_asked(inspect, flows):
    site = solar_site(battery_kwh=5 * ("battery" in flows))
    named = {"use": "Load (kW)"}
    with pytest.raises(InputError, match=r"CH\d.*Say which flow"):
        inspect({named.get(flow, f"CH{at} (kW)"): site[flow] for at, flow in enumerate(flows.split())})


@pytest.mark.parametrize("seed", range(3))
def test_other_measures_and_sub_meters_are_named_quietly(inspect, seed):
    use = solar_site(days=14, seed=seed)["use"]
    beside = bystanders(use, seed)
    for names in [*([name] for name in beside), list(beside)]:
        found = inspect({"Load (kW)": use, **beside[names]})
        assert (found.readings.total_kwh, found.warnings, len(unused(found))) == (kwh(use), [], len(names))


def test_what_may_be_sunshine_or_a_daytime_sub_meter_is_warned_of_and_not_subtracted(inspect):
    site = solar_site()
    for use, heading in ((site["use"], "Sensor 2"), (site["use"] + site["solar"], "Line 2 (kW)")):
        found = inspect({"Load (kW)": use, heading: site["solar"]})
        assert found.readings.total_kwh == kwh(use) and f"'{heading}' follows the sun" in found.warnings[0]


def test_a_grid_column_that_is_less_than_the_load_by_day_is_what_was_bought(inspect):
    site = solar_site(kwp=0.8)
    assert inspect({"Load (kW)": site["use"], "Grid (kW)": site["net"]}).readings.total_kwh == kwh(site["import"])
    assert "may be the grid" in inspect({"Load (kW)": site["use"], "CH2 (kW)": site["net"]}).warnings[0]


def test_a_part_of_the_total_that_follows_the_sun_is_warned_of(inspect):
    site = solar_site()
    found = inspect({"A (kW)": site["use"] + site["solar"], "B (kW)": site["use"], "C (kW)": site["solar"]})
    assert "'C (kW)' follows the sun" in found.warnings[0]


def test_a_minus_may_follow_its_number(inspect):
    site = solar_site()
    grid = site["net"].map(lambda kw: f"{abs(kw):.4f}" + "-" * (kw < 0))
    assert inspect({"PV (kW)": site["solar"], "Grid (kW)": grid}).readings.flows_kwh["export_kwh"] == kwh(
        site["export"]
    )


def test_a_production_line_is_not_solar(inspect):
    kw = readings()
    found = inspect({"Load (kW)": kw, "Production (kW)": kw * 0.6})
    assert found.readings.total_kwh == kwh(kw) and "runs at night" in found.warnings[0]


def test_a_second_meter_and_solar_as_a_load_are_warned_of(inspect):
    assert "another meter" in inspect({"Load (kW)": readings(), "Annex (kW)": readings(seed=1)}).warnings[0]
    assert "with the sun" in inspect({"CH1 (kW)": solar_site()["solar"]}).warnings[0]


@pytest.mark.parametrize("count", [2, 3, 14])
@pytest.mark.parametrize(
    ("part", "total"), [("CH{} (kW)", "CH99 (kW)"), ("Load {} (kW)", "Incomer (kW)"), ("P{} (kW)", "Σ (kW)")]
)
def test_a_sum_is_read_in_place_of_its_parts(inspect, count, part, total):
    parts = {part.format(at + 1): readings(days=8, seed=at) for at in range(count)}
    found = inspect({total: sum(parts.values()).round(), **parts, "Volts": 230})
    assert found.readings.total_kwh == kwh(sum(parts.values())) and not found.warnings
    assert unused(found) == dict.fromkeys(parts, f"a part of '{total}'") | {"Volts": "not power or energy"}


def test_a_phase_that_carries_half_is_no_total(inspect):
    kw = readings()
    assert inspect({"L1 (kW)": kw / 4, "L2 (kW)": kw / 4, "L3 (kW)": kw / 2}).readings.total_kwh == kwh(kw)


def test_the_command_names_unused_columns(tmp_path, capsys):
    (tmp_path / "a.csv").write_bytes(as_csv({"Load (kW)": readings(), "PF": 0.9, "Status": "ok"}))
    main(["inspect", str(tmp_path / "a.csv")])
    assert "Columns not used. PF: not power or energy; Status: no readings." in capsys.readouterr().out


@pytest.mark.parametrize("registers", ["import", "solar", "export", "import export", "import export solar"])
@pytest.mark.parametrize("unit", ["kW", "kWh"])
def test_registers_stand_beside_other_readings_also_in_a_saved_mapping(inspect, registers, unit):
    site = solar_site()
    columns = dict(
        (f"{flow} (kWh)", register(site[flow]))
        if flow in registers
        else (f"{flow} ({unit})", site[flow] / (4 if unit == "kWh" else 1))
        for flow in ("solar", "import", "export")
    )
    first = inspect(columns)
    save_mapping(as_mapping("Mine", first.readings.understood, first.opened.laid_out(Reading())[0][0]))
    for found in (first, inspect(columns)):
        for flow in ("solar", "import", "export"):
            assert found.readings.flows_kwh[f"{flow}_kwh"] == kwh(site[flow])


def test_tariff_registers_that_take_turns_in_one_column_are_added(inspect):
    kw = readings(days=8)
    by_day = (kw.index.hour >= 9) & (kw.index.hour < 22)
    counts = {"T1": register(kw * by_day, 90_000), "T2": register(kw * ~by_day, 500)}
    rows = [
        [at, tariff, round(counts[tariff][at], 3)]
        for at, tariff in zip(kw.index, np.where(by_day, "T1", "T2"), strict=True)
    ]
    assert inspect([["Time", "Tariff", "kWh"], *rows]).readings.total_kwh == kwh(kw)


def test_a_register_logged_on_change_keeps_its_hours_but_an_outage_is_a_gap(inspect):
    site = solar_site(kwp=9)
    counted = register(site["import"]).round(4)
    found = inspect({"Import (kWh)": counted[counted.diff() != 0]})
    assert found.readings.total_kwh == pytest.approx(counted.iloc[-1] - 4000) and "Gaps" not in " ".join(found.warnings)
    counted = register(site["use"])
    assert "Gaps: 8" in " ".join(inspect({"kWh": counted[abs(counted.index.hour - 12) > 4]}).warnings)


def test_a_blank_is_a_zero_only_where_the_other_flows_account_for_it(inspect):
    site = solar_site(kwp=7, battery_kwh=5)
    found = inspect(
        {f"{flow} (kW)": site[flow].replace(0, np.nan) for flow in ("solar", "import", "export", "charge", "discharge")}
    )
    assert (
        found.readings.flows_kwh["solar_kwh"] == kwh(site["solar"]) and "gaps" not in " ".join(found.warnings).lower()
    )
    site = solar_site(kwp=0.5)
    lost = site["import"].mask(site.index.day == 17)
    assert "Gaps: 1" in " ".join(
        inspect({"PV (kW)": site["solar"], "Import (kW)": lost, "Load (kW)": site["use"]}).warnings
    )


@pytest.mark.parametrize(
    ("form", "hours"),
    [
        ("%d/%m/%Y %H:%M (GMT+7)", 0),
        ("%d/%m/%Y %H:%M (ICT)", 0),
        ("%d/%m/%Y %I:%M %p SGT", 0),
        ("%Y-%m-%d %H:%M:%S (UTC)", 7),
        ("%Y-%m-%d %H:%M:%S [UTC+00:00]", 7),
        ("%Y-%m-%d %H:%M:%S Asia/Bangkok", 0),
        ("%Y-%m-%d %H:%M:%S +0700 ICT", 0),
        ("%Y-%m-%dT%H:%M:%S+07:00[Asia/Bangkok]", 0),
        ("%a %b %d %Y %H:%M:%S GMT+0700 (Indochina Time)", 0),
        ("%Y-%m-%dT%H:%MZ/PT15M", 7),
        ("%Y-%m-%dT%H:%M+07:00/2030-01-01T00:00+07:00", 0),
    ],
)
def test_a_stamp_may_carry_its_zone_or_its_end(inspect, form, hours):
    kw = readings(days=14)
    found = inspect([["Time", "kW"], *([at.strftime(form), value] for at, value in kw.items())]).as_json()
    assert (found["first"], found["total_kwh"]) == (f"2025-06-01T{hours:02}:00:00", kwh(kw))


@pytest.mark.parametrize("step", [10, 15, 30])
@pytest.mark.parametrize(
    "heading",
    [
        lambda m: round(m / 60, 2),
        lambda m: f"{m / 60:.3f}".replace(".", ","),
        lambda m: m / 1440,
        lambda m: round(m // 60 + m % 60 / 100, 2),
    ],
)
def test_a_days_columns_may_be_headed_by_decimals(inspect, step, heading):
    kw = readings(step=step)
    rows = [["Date", *map(heading, range(0, 1440, step))], *([day, *each] for day, each in kw.groupby(kw.index.date))]
    assert inspect(rows, unit="kW").readings.kw == pytest.approx(kw.to_numpy())


@pytest.mark.parametrize("heading", ["Stand", "Created at"])
def test_a_clerks_stamp_is_not_the_time(inspect, heading):
    kw = readings()
    later = kw.index.floor("D") + pd.Timedelta("30h") if heading == "Stand" else kw.index + pd.Timedelta("97min")
    found = inspect([[heading, "Time", "kW"], *zip(later, kw.index, kw, strict=True)]).as_json()
    assert (found["first"], found["total_kwh"]) == ("2025-06-01T00:00:00", kwh(kw))


@pytest.mark.parametrize(("unit", "said"), [("Nm³", "not electricity"), ("W/m²", "sunshine")])
@pytest.mark.parametrize("column", [None, "Start"])
def test_a_column_of_units_that_are_not_electric_holds_for_every_number(inspect, unit, said, column):
    with pytest.raises(InputError, match=said):
        inspect({"Start": register(readings()), "Value": readings(), "Unit": unit}, column=column, unit="kWh")


def test_a_mapping_saved_with_a_split_thai_vowel_is_still_recognised(inspect):
    heading = "ก\u0e4d\u0e32ลัง"
    channels = [{"column": heading, "flow": "use", "unit": "kW", "multiplier": 40}]
    save_mapping(
        validated(Mapping, {"name": "Old", "headings": ["Time", heading], "headings_row": 1, "channels": channels})
    )
    assert inspect({"กำลัง": readings()}).readings.total_kwh == kwh(40 * readings())


@pytest.mark.parametrize("key", ["prefer", "kwp_pattern"])
@pytest.mark.parametrize("pattern", ["(a+)+$", "(a|aa)*b", ".*.*.*.*x", "a?" * 20 + "a" * 20])
def test_a_pattern_that_could_be_slow_is_refused(key, pattern):
    with pytest.raises(InputError, match="too long to match"):
        validated(Mapping, {key: pattern})
