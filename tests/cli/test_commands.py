import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import engine
from cli.main import main
from engine.base.folders import ROOT
from tests.controller import tou_bill
from tests.meter_files import LAYOUTS, as_text, readings
from tests.sites import large_site, office, project, sunshine
from tests.workbooks import load_workbook


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    extras = {
        "what_ifs": [{"variable": "battery_kwh", "values": [0]}],
        "options": [{"name": "Half", "pv": {"kwp": 600}, "battery": {"kwh": 0}}],
    }
    data = large_site(battery={"kwh": 200, "kw": 50}, finance={"ownership": "ppa", "years": 3}).dump() | extras
    (tmp_path / "site.json").write_text(json.dumps(data), encoding="utf-8")
    return tmp_path


def written(path):
    return json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)


def separately(*arguments, **options):
    return subprocess.run([sys.executable, ROOT / "main.py", *arguments], capture_output=True, text=True, **options)


def test_run_writes_the_promised_keys_and_a_series_that_balances(here, capsys):
    assert (
        main(
            [
                "run",
                "site.json",
                "--json",
                "out.json",
                "--series",
                "out.csv",
                "--xlsx",
                "out.xlsx",
                "--edition",
                "internal",
            ]
        )
        == 0
    )
    out = written(here / "out.json")
    assert out["design"] == {"pv_kwp": 1290, "battery_kwh": 200, "battery_kw": 50}
    assert {"bill_before", "bill_pv_only", "bill_after", "battery_saving", "battery_saving_bound"} <= set(out["year1"])
    assert {"capex", "cash_flow", "npv", "irr", "payback_years", "meets_target"} <= set(out["finance"])
    assert (list(out["ppa"]["discounts"]), out["ppa"]["customer_saving_year1"]) == (
        ["on_peak", "off_peak", "demand"],
        pytest.approx(0, abs=1e-3),
    )
    assert (out["finance"]["meets_target"], out["finance"]["payback_years"]) == (False, None)
    assert "not met" in out["warnings"][0] and "not met" in capsys.readouterr().out
    assert (out["options"][0]["design"]["pv_kwp"], out["what_ifs"][0]["points"][0]["battery_kwh"]) == (600, 0)
    assert {"Offer", "What if", "Inverter settings", "Investor’s cash flow"} <= set(
        load_workbook(here / "out.xlsx").sheetnames
    )

    series = pd.read_csv(here / "out.csv")
    assert ",".join(series) == "time,load_kw,pv_kw,curtailed_kw,battery_kw,grid_kw,stored_kwh"
    assert (len(series), series.time[0]) == (8760, "2018-01-01T00:00:00")
    assert np.allclose(series.load_kw, series.pv_kw - series.curtailed_kw + series.battery_kw + series.grid_kw)


def test_the_python_api_gives_what_run_writes(here):
    main(["run", "site.json", "--json", "out.json", "--no-bound"])
    assert engine.quote("site.json", bound=False) == written(here / "out.json")
    assert written(here / "out.json")["year1"]["battery_saving_bound"] is None


def test_a_pdf_needs_no_display(here, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    done = separately("run", "example:shop", "--pdf", "out.pdf", "--language", "th")
    assert (done.returncode, done.stderr) == (0, "")
    assert (here / "out.pdf").read_bytes()[:4] == b"%PDF"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run lost.json", "lost.json was not found"),
        ("run example:factry", "Did you mean 'factory'?"),
        ("run site.json --json site.json", "already an input"),
        ("run site.json --json no/such/folder.json", "does not exist"),
        ("inspect site.json", "site.json is JSON"),
        ("bill th-4.2-xv --month 2025-06 --kwh 5", "TARIFF: 'th-4.2-xv' is not known"),
        ("bill th-4.2-mv --month 2025-13 --kwh 5", "--month: '2025-13' is not a month"),
        ("bill th-4.2-mv --month 2025-06 --kwh 5", "--kwh: The reading for on_peak is missing"),
        ("bill th-4.2-mv --month 2025-06 --kwh on_peak=5 --kwh off_peak=5", "--kw: The reading for on_peak is missing"),
        ("bill th-4.2-mv --month 2025-06 --kwh peak=5", "Did you mean 'on_peak'?"),
        ("bill th-1.1.2-lv --month 2025-06 --kwh=-5", "out of range"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(here, capsys, arguments, message):
    assert main(arguments.split()) == 2
    said = capsys.readouterr().err
    assert message in said and said.count("\n") == 1


def test_bill(here, capsys):
    assert (
        main(
            [
                "bill",
                "th-4.2-mv",
                "--month",
                "2025-06",
                "--kwh",
                "on_peak=288960",
                "--kwh",
                "off_peak=342620",
                "--kw",
                "on_peak=1368",
                "--json",
                "b.json",
            ]
        )
        == 0
    )
    assert written(here / "b.json")["total"] == 2_576_311.21
    assert sum(line["amount"] for line in written(here / "b.json")["lines"]) == pytest.approx(2_576_311.21)
    assert "2,576,311.21" in capsys.readouterr().out


def test_inspect_describes_the_readings_as_found(here):
    kw = readings(days=2)
    (here / "june.xls").write_bytes(LAYOUTS["pea_kwh.xls"](kw))
    assert main(["inspect", "june.xls", "--json", "i.json"]) == 0
    out = written(here / "i.json")
    assert (out["step_minutes"], out["first"], out["last"]) == (15, "2025-06-01T00:00:00", "2025-06-02T23:45:00")
    assert (out["total_kwh"], out["peak_kw"]) == pytest.approx((kw.sum() / 4, kw.max()))
    assert "less than a week" in out["warnings"][-1]


def test_inspect_names_the_option_that_would_settle_a_doubt(here, capsys):
    (here / "log.csv").write_text(as_text([["Time", "Power"], *readings().items()]), encoding="utf-8")
    assert main(["inspect", "log.csv"]) == 2
    assert "--unit" in capsys.readouterr().err
    assert main(["inspect", "log.csv", "--unit", "kw"]) == 0


def test_selftest_passes(here, qapp, monkeypatch):
    monkeypatch.setattr("gui.selftest.example_names", lambda: ["factory"])
    small = project(office(), sunshine(), pv={"kwp": 200}, battery={"kwh": 150, "kw": 50}, finance={"years": 8})
    monkeypatch.setattr("gui.window.load_project", lambda _: small)  # the office example's bound takes long
    status = main(["selftest", "--report", "report.json"])
    assert (status, [each for each in written(here / "report.json")["checks"] if not each["ok"]]) == (0, [])


def test_a_saved_quote_is_priced_and_checked_without_a_search(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    inputs = project(office(), sunshine(), format=2, pv={"kwp": {"max": 300}}, finance={"years": 10})
    (tmp_path / "site.json").write_text(json.dumps(inputs.dump()), encoding="utf-8")
    assert main(["run", "site.json", "--saved"]) == 2 and "no saved design" in capsys.readouterr().err
    assert main(["run", "site.json", "--save", "quote.sunquote", "--json", "first.json"]) == 0
    monkeypatch.setattr("engine.study.search", None)
    assert main(["run", "quote.sunquote", "--saved", "--json", "again.json"]) == 0
    quote = written(tmp_path / "first.json")
    assert written(tmp_path / "again.json") == quote

    kwp, load, sun = quote["design"]["pv_kwp"], office(5, of=2026) * 0.8, sunshine(2026, seed=4)
    load.rename("Load (kW)").rename_axis("Time").to_csv("load.csv")
    (sun * kwp).rename("PV (kW)").rename_axis("Time").to_csv("sun.csv")
    assert main(["check", "quote.sunquote", "--load", "load.csv", "--solar", "sun.csv", "--json", "check.json"]) == 0
    out = written(tmp_path / "check.json")
    assert out["quoted"]["customer_saving"] == pytest.approx(quote["expected"]["customer_saving"])
    assert out["delivered"]["customer_saving"] == pytest.approx(tou_bill(load) - tou_bill(load - kwp * sun))
    assert "taken to be of" in out["warnings"][0]

    (sun * kwp * 3).rename("PV (kW)").rename_axis("Time").to_csv("sun.csv")
    assert main(["check", "quote.sunquote", "--load", "load.csv", "--solar", "sun.csv"]) == 2
    assert "--solar-kwp" in capsys.readouterr().err


def test_quick_writes_choices_from_another_book(tmp_path, capsys):
    book, out = ROOT / "tests" / "faults" / "equipment" / "book.json", tmp_path / "quick.json"
    assert main(["quick", "--baht", "5500", "--phases", "1", "--book", str(book), "--json", str(out)]) == 0
    choices = {each["kind"]: each for each in json.loads(out.read_text(encoding="utf-8"))["choices"]}
    assert choices["best"]["quotation"]["total"] in (99_000, 139_000) and "Best value" in capsys.readouterr().out
    assert choices["battery"]["system"]["battery"] and choices["battery"]["system"]["ac_kw"] == 5
    assert main(["quick", "--baht", "5500", "--province", "Bankok"]) == 2
    assert "--province: 'Bankok' is not known here. Did you mean 'Bangkok'?" in capsys.readouterr().err
