"""Flows, mappings and the check against a bill."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from cli.main import main
from engine import InputError
from engine.project.reading import Reading
from engine.readers.mappings import as_mapping, save_mapping
from engine.readers.sources import open_files
from engine.readers.totals import Totals
from engine.readers.year import findings
from engine.report.inputs.bill_check import BilledMonth, against_bill
from engine.store.projects import load_project
from tests.meter_files import as_text, readings

HEADINGS = {
    "use": ["Load", "Consumption", "Usage", "โหลด", "การใช้ไฟฟ้า"],
    "solar": ["PV", "Solar production", "Yield", "พลังงานที่ผลิต"],
    "import": ["Import", "Purchased", "From grid", "Grid consumption", "ซื้อจากการไฟฟ้า"],
    "export": ["Export", "Feed-in", "To grid", "ขายคืน"],
    "net": ["Net", "Grid net", "สุทธิ"],
}
FLOW_SETS = [
    "use solar import export",
    "solar import export",
    "use solar import",
    "import export",
    "use solar",
    "solar net",
    "use solar net",
    "import",
]


@pytest.fixture
def read(tmp_path):
    def reading(rows, **choices):
        (tmp_path / "site.csv").write_text(as_text(rows), encoding="utf-8")
        return open_files([tmp_path / "site.csv"]).readings(Reading(**choices), "load")

    return reading


def solar_site(step, days):
    use = readings("2025-01-01", days, step) / 100
    hour = use.index.hour + use.index.minute / 60
    solar = pd.Series(np.maximum(np.sin((hour - 6) / 12 * np.pi), 0) * 30, use.index).round(3)
    net = use - solar
    return {"use": use, "solar": solar, "net": net, "import": net.clip(lower=0), "export": (-net).clip(lower=0)}


@st.composite
def layouts(draw):
    flows = draw(st.permutations(draw(st.sampled_from(FLOW_SETS)).split()))
    units = st.sampled_from(["W", "kW", "Wh", "kWh"])
    shared = draw(st.none() | units)
    return [(flow, draw(st.sampled_from(HEADINGS[flow])), shared or draw(units)) for flow in flows]


@settings(max_examples=50)
@given(layouts(), st.sampled_from([(60, 365), (30, 20), (15, 9), (5, 3)]), st.booleans(), st.booleans())
def test_a_known_site_in_any_layout_is_read_right_or_refused(read, layout, span, in_rows, newest_first):
    step, days = span
    site = solar_site(step, days)
    stamps = site["use"].index.strftime("%Y-%m-%d %H:%M")
    columns = {
        f"{name} ({unit})": (site[flow] * (1 if "k" in unit else 1000) * (step / 60 if "h" in unit else 1)).round(6)
        for flow, name, unit in layout
    }
    rows = [[at, *values] for at, *values in zip(stamps, *columns.values(), strict=True)]
    headings = ["Time", *columns]
    if in_rows and days < 365:
        headings = ["Time", "Register", "Value"]
        rows = [[at, name, value] for at, *values in rows for name, value in zip(columns, values, strict=True)]
    try:
        found = read([headings, *(rows[::-1] if newest_first else rows)])
    except InputError:
        event("refused")
        assert in_rows  # a plain table of named flows is always read
        return
    np.testing.assert_allclose(found.kw, site["import"], atol=1e-3)
    assert pd.Timestamp(found.starts[0], unit="s") == site["use"].index[0]
    if len(layout) > 1:
        assert found.existing_solar
        np.testing.assert_allclose(found.net_kw, site["net"], atol=1e-3)


def table_of(**columns):
    first = next(iter(columns.values()))
    return [["Time", *columns], *map(list, zip(first.index, *columns.values(), strict=True))]


def test_flows_that_do_not_balance_are_reported(read):
    site = solar_site(60, 7)
    names = {"Load (kW)": site["use"] * 2, "PV (kW)": site["solar"], "Import (kW)": site["import"]}
    assert "do not balance" in " ".join(read(table_of(**names, **{"Export (kW)": site["export"]})).notes)


def test_a_solar_column_with_no_unit_may_be_sunshine_so_it_is_not_taken_off(read):
    site = solar_site(60, 7)
    found = read(table_of(Load=site["use"], Solar=site["solar"] * 30))
    assert found.total_kwh == pytest.approx(site["use"].sum()) and "'Solar' names no unit" in found.notes[0]


def meaningless(kw, above=1):
    rows = [[7, f"{at:%Y-%m-%d %H:%M}", 230.0 + at.minute, value / 40] for at, value in kw.items()]
    return [*[["Logger 7"]] * above, ["a", "b", "c", "d"], *rows]


def test_a_saved_mapping_is_recognised_in_the_next_file_and_only_there(read, tmp_path):
    channels = [{"column": "#4", "flow": "use", "unit": "kW", "multiplier": 40}]
    first = read(meaningless(readings()), first_row=3, time_columns=[2], channels=channels)
    sheet = open_files([tmp_path / "site.csv"]).laid_out(first.understood)[0][0]
    save_mapping(as_mapping("Logger", first.understood, sheet))
    later = readings("2025-08-01", seed=3)
    assert read(meaningless(later, above=4)).kw == pytest.approx(later.to_numpy())
    assert read(table_of(**{"Load (kW)": later})).kw == pytest.approx(later.to_numpy())


def test_a_colleagues_mapping_works_from_inspect_and_a_project(tmp_path):
    kw, file, mapping = readings(), tmp_path / "site.csv", tmp_path / "logger.json"
    file.write_text(as_text(meaningless(kw)), encoding="utf-8")
    assert main(["inspect", str(file)]) == 2
    assert main(["inspect", str(file), "--flow", "use*40=d", "--unit", "kW", "--save-mapping", str(mapping)]) == 0
    assert main(["inspect", str(file), "--mapping", str(mapping), "--json", str(tmp_path / "found.json")]) == 0
    assert json.loads((tmp_path / "found.json").read_text())["total_kwh"] == pytest.approx(kw.sum() / 4)
    site = {"load": {"kind": "file", "path": file.name, "mapping": mapping.name}}
    (tmp_path / "site.json").write_text(json.dumps({"site": site, "tariff": {"id": "th-2.2-lv"}}))
    assert max(load_project(tmp_path / "site.json").site.load.kw) == pytest.approx(kw.max())


@pytest.mark.parametrize(
    ("bill_over_file", "words"),
    [(1.02, "They agree"), (4, "probably kWh"), (0.001, "probably W,"), (40, "multiplier of 40"), (3, "three phases")],
)
def test_a_bill_names_the_likely_cause(read, bill_over_file, words):
    kw = readings(days=30)
    bill = BilledMonth(month="2025-06", kwh=kw.sum() / 4 * bill_over_file)
    agrees, said = against_bill(read(table_of(**{"Load (kW)": kw})), bill)
    assert words in said and agrees == (words == "They agree")


def test_daily_totals_make_bills_of_their_whole_months(read):
    days = pd.Series(10.0, pd.date_range("2025-01-20", "2025-03-31"))
    with pytest.raises(Totals) as refused:
        read(table_of(**{"Import (kWh)": days, "Load (kWh)": days * 3, "PV (kWh)": days * 2}))
    assert [(bill.month, bill.kwh) for bill in refused.value.bills] == [("2025-02", 280), ("2025-03", 310)]
    assert "710.0" in str(refused.value) and "2,130.0" in str(refused.value)


def test_much_that_is_left_out_is_said(read):
    kw = readings(days=20)
    gapped = kw.drop(kw["2025-06-05":"2025-06-06"].index)
    assert "10% of the file's span" in " ".join(findings(read(table_of(**{"Load (kW)": gapped})), is_solar=False))
