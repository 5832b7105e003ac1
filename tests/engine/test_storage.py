import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.base.files import write_atomically
from engine.report.output.figures import as_json
from engine.store.projects import example_names, load_project, project_path, save_project, with_data
from engine.study import reopen, run_study
from tests.sites import large_site, office, project, sunshine


def load_changed(tmp_path, **changes):
    path = tmp_path / "site.json"
    path.write_text(json.dumps({**large_site().dump(), **changes}), encoding="utf-8")
    return load_project(path)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pv": {"kwpp": 5}}, "pv.kwpp: 'kwpp' is not known here. Did you mean 'kwp'?"),
        ({"pv": {"kwp": -5}}, "pv.kwp: -5 is out of range"),
        ({"pv": {"kwp": True}}, "pv.kwp: Enter a number"),
        ({"pv": {"kwp": float("nan")}}, "pv.kwp: Enter a number"),
        ({"pv": {"kwp": {"min": 9, "max": 1}}}, "pv.kwp: The smallest size is above the largest"),
        ({"pv": {"kwp": {"max": 1e9}}}, "pv.kwp: 1,000,000,000 is out of range"),
        (
            {"battery": {"kwh": 5, "kw": 5, "round_trip_efficiency": 90}},
            "battery.round_trip_efficiency: 9,000% is out of range",
        ),
        ({"battery": {"kwh": 5, "kw": 5, "soc_min": 0.9, "soc_max": 0.5}}, "battery.soc_max: The highest charge"),
        ({"metering": {"scheme": "net_meter"}}, "Did you mean 'net_metering'?"),
        ({"metering": {"scheme": "net_billing"}}, "metering.export_rate: Net billing needs"),
        ({"site": {"load": {"kind": "typical_days", "path": "lost.csv"}}, "pv": {}}, "lost.csv was not found"),
        ({"site": {"load": {"kind": "file"}}}, "site.load.path: This is needed"),
        ({"format": 4, "novelty": 1}, "saved by a newer SunQuote"),
    ],
)
def test_bad_input_names_the_file_the_field_and_the_cause(tmp_path, changes, message):
    with pytest.raises(InputError) as error:
        load_changed(tmp_path, **changes)
    assert str(error.value).startswith("site.json: ") and message in str(error.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "damaged"),
        ("[1]", "not a SunQuote file"),
        ('{"name": "a", "name": "b"}', "twice"),
        ('{"a":' * 30 + "1" + "}" * 30, "nested"),
        ("[" * 100_000, "nested"),
    ],
    ids=range(5),
)
def test_a_file_that_is_no_project_is_refused(tmp_path, content, message):
    (tmp_path / "p.json").write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load_project(tmp_path / "p.json")


@settings(max_examples=10)
@given(st.text(st.characters(codec="utf-8"), max_size=30), st.floats(0, 1e5), st.floats(0, 0.5), st.integers(0, 99))
def test_a_project_survives_saving(tmp_path, name, kwp, rate, seed):
    saved = project(
        office(seed),
        sunshine(),
        name=name,
        pv={"kwp": {"max": kwp}},
        finance={"discount_rate": rate},
        site={"year": 2025},
    )
    save_project(saved, tmp_path / "p.sunquote")
    assert load_project(tmp_path / "p.sunquote").model_dump() == saved.model_dump()


@given(st.data())
def test_a_damaged_project_opens_or_is_refused_with_a_message(tmp_path, data):
    whole = json.dumps(large_site(battery={"kwh": 5, "kw": 5}).dump()).encode()
    at = data.draw(st.integers(0, len(whole) - 1))
    damaged = data.draw(
        st.sampled_from([whole[:at], whole[:at] + whole[at + 7 :], whole[:at] + b"\xff-" + whole[at + 1 :]])
    )
    (tmp_path / "p.json").write_bytes(damaged)
    try:
        assert load_project(tmp_path / "p.json").format == 3
    except InputError as error:
        assert "p.json" in str(error)


def test_a_saved_project_needs_no_other_file_and_reopens_with_its_quote(tmp_path):
    inputs = large_site(battery={"kwh": 500, "kw": 100})
    result = run_study(inputs)
    save_project(inputs.but(result=result.to_save()), tmp_path / "p.sunquote")
    assert '"path": "' not in (tmp_path / "p.sunquote").read_text(encoding="utf-8")
    opened = load_project(tmp_path / "p.sunquote")
    assert as_json(reopen(opened)) == as_json(result)
    assert reopen(opened.but(pv=opened.pv.but(cost_per_kwp=1))) is None


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    path = tmp_path / "p.sunquote"
    path.write_bytes(b"earlier")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"later")
    assert path.read_bytes() == b"earlier"
    assert [each.name for each in tmp_path.iterdir()] == ["p.sunquote"]


@pytest.mark.parametrize("name", example_names())
def test_every_example_loads(name):
    opened = load_project(f"example:{name}")
    assert opened.name and with_data(opened, Path("nowhere")) == opened
    assert project_path(f"example:{name}").exists()
