"""Real layouts that were once misread, with their true figures in tests/faults/files/expected.json."""

import json
import shlex
from pathlib import Path

import pytest

from cli.main import main
from engine.store.projects import load_project

FILES = Path(__file__).parents[1] / "faults" / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text(encoding="utf-8"))
REFUSED = {
    "value_column_as_clock.xlsx": "daily totals",
    "daily_no_unit.csv": "daily totals",
    "gas_m3.csv": "not electricity",
}
ANSWERS = {"bare_8760.csv": "--first-day 2023-01-01 --unit kW"}
READ = [name for name in EXPECTED if name not in REFUSED and name != "maxima_only_fluke.txt"]


def inspect(name, folder, more=""):
    flags = shlex.split(f"{EXPECTED[name]['flags']} {ANSWERS.get(name, '')} {more}")
    status = main(["inspect", str(FILES / name), *flags, "--json", str(folder / "found.json")])
    return json.loads((folder / "found.json").read_text(encoding="utf-8")) if status == 0 else None


@pytest.mark.parametrize("name", READ)
def test_it_gives_its_true_figures(name, tmp_path):
    found, true = inspect(name, tmp_path), EXPECTED[name]
    for key in ("total_kwh", "peak_kw", "step_minutes"):
        assert found[key] == pytest.approx(true[key], rel=0.002), key
    assert found["first"] == true["first"] or "`first` may differ" in true["must"]
    if "the site has solar" in true["must"]:
        assert "already has solar" in " ".join(found["warnings"])
        assert found["flows"]["solar_kwh"] > 0 and found["flows"]["use_kwh"] > found["total_kwh"]


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused_with_what_is_true(name, tmp_path, capsys):
    assert inspect(name, tmp_path) is None
    said, total = capsys.readouterr().err, EXPECTED[name]["total_kwh"]
    assert REFUSED[name] in said
    assert name == "gas_m3.csv" or f"{total:,.1f}" in said


def test_maxima_are_not_passed_off_as_means(tmp_path):
    assert "highest reading" in " ".join(inspect("maxima_only_fluke.txt", tmp_path)["warnings"])


def project_with(folder, **site):
    (folder / "site.json").write_text(json.dumps({"format": 2, "site": site, "tariff": {"id": "th-2.2-lv"}}))
    return load_project(folder / "site.json").site


def test_a_portals_file_becomes_a_site_with_solar(tmp_path):
    site = project_with(tmp_path, load={"kind": "file", "path": str(FILES / "solar_site_sungrow.csv")})
    assert site.existing_solar.load_is == "net" and min(site.load.kw) < 0


def test_a_typical_year_is_a_whole_year_of_sun(tmp_path):
    site = project_with(
        tmp_path,
        load={"kind": "file", "path": str(FILES / "nem12.csv")},
        solar={"kind": "file", "path": str(FILES / "typical_year_helioscope.csv"), "unit": "kW", "rated_kwp": 10},
    )
    assert sum(site.solar.kw) == pytest.approx(EXPECTED["typical_year_helioscope.csv"]["total_kwh"], rel=0.002)
    assert not site.solar.estimated
