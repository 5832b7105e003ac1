import shutil

import pytest

from engine.base.folders import RESOURCES
from gui.dialogs.bills import BillsDialog
from gui.dialogs.importing import ImportDialog
from gui.forms.asking import InputsDialog
from gui.selftest import settle, wait_until
from gui.widgets.plots import HeatMap
from gui.widgets.tables import TableView
from tests.gui.driving import click, drop_files, open_project, open_small, pick, run, type_into, when_open, words_in
from tests.meter_files import LAYOUTS, as_text, readings
from tests.sites import sunshine


def drop(window, *paths):
    before = window.document.data
    drop_files(window, paths)
    wait_until(lambda: window.document.data is not before, 30)


def test_dropped_monthly_files_are_shown_and_used(window, monkeypatch, tmp_path):
    kw = readings("2025-05-20", 21)
    for month in ("05", "06"):
        (tmp_path / f"{month}.xls").write_bytes(LAYOUTS["pea_kw.xls"](kw[f"2025-{month}"]))

    def look(dialog):
        facts = dialog.tabs.widget(0).findChild(TableView)
        assert f"{kw.sum() / 4:,.1f} kWh" in [facts.cell(row, 1) for row in range(facts.rowCount())]
        assert dialog.findChild(HeatMap) and "Only 21 days are measured" in words_in(dialog)
        assert dialog.draft.get("bills") == []

    when_open(monkeypatch, ImportDialog, look)
    drop(window, tmp_path / "05.xls", tmp_path / "06.xls")
    load = window.document.value.site.load
    assert (load.step_minutes, load.estimated, max(load.kw)) == (15, True, kw.max())


def test_an_ambiguous_file_is_asked_about_and_a_guess_can_be_overridden(window, person, monkeypatch, tmp_path):
    person.path = tmp_path / "logger.csv"
    person.path.write_text(
        as_text([["Time", "Power", "Spare"], *([at, 5, 7] for at in readings().index)]), encoding="utf-8"
    )

    def answer(dialog):
        assert not dialog.ok.isEnabled() and "Choose the unit" in dialog.status.text()
        pick(dialog.form.fields["unit"].editor.choice, "kWh")
        settle(dialog)
        pick(dialog.flows.lines["Spare"][0], "use")

    when_open(monkeypatch, ImportDialog, answer)
    click(window.inputs.site, "From a meter file…")
    assert set(window.document.value.site.load.kw) == {48}


def test_a_solar_file_needs_its_size(window, monkeypatch, tmp_path):
    (tmp_path / "pv.csv").write_text(as_text([["Time", "PV (kW)"], *(sunshine() * 20).items()]), encoding="utf-8")
    when_open(monkeypatch, ImportDialog, lambda dialog: type_into(dialog.form.fields["rated_kwp"].editor.line, "20"))
    drop(window, tmp_path / "pv.csv")
    assert window.document.value.site.solar.rated_kwp == 20


def test_typical_days_and_a_month_by_hour_table(window, monkeypatch, tmp_path):
    open_project(window, "example:factory")
    when_open(monkeypatch, InputsDialog, lambda dialog: type_into(dialog.form.fields["rated_kwp"].editor.line, "1000"))
    for name in ("large-general-load.csv", "bangkok-pv-1000kwp.csv"):
        drop(window, shutil.copy(RESOURCES / "data" / name, tmp_path))
    result = run(window)
    assert (result.flows.load_kw.max(), result.site.pv_kw_per_kwp.max()) == pytest.approx((1289.55, 0.76687 * 0.96))


def test_a_file_that_is_no_table_cannot_be_accepted(window, tmp_path):
    (tmp_path / "bill.pdf").write_bytes(b"%PDF-1.4")
    dialog = ImportDialog(window, [tmp_path / "bill.pdf"], "load", window.document.value.tariff, [])
    settle(dialog)
    assert not dialog.ok.isEnabled() and "bill.pdf is not a table" in dialog.status.text()


def test_meaningless_headings_become_a_quote_and_the_next_file_needs_no_clicks(window, monkeypatch, tmp_path):
    def write(name, kw):
        rows = [[7, f"{at:%d/%m/%Y %H:%M}", 230 + at.hour, value / 40] for at, value in kw.items()]
        (tmp_path / name).write_text(as_text([["Logger"], ["a", "b", "c", "d"], *rows]), encoding="utf-8")
        return tmp_path / name

    def mark(dialog):
        assert not dialog.ok.isEnabled() and dialog.raw.isVisible()
        dialog.raw.grid.setCurrentCell(2, 1)
        for words in ("The data starts in this row", "These columns are the time"):
            click(dialog, words)
            settle(dialog)
        for place, choice in enumerate(("use", "kW")):
            pick(dialog.flows.lines["d"][place], choice)
            settle(dialog)
        for key, words in (("month", "2025-06"), ("kwh", f"{june.sum() / 4:.0f}")):
            type_into(dialog.bill_check.form.fields[key].editor.line, words)
        assert "multiplier of 40" in dialog.bill_check.verdict.text()
        type_into(dialog.flows.lines["d"][2].line, "40")
        settle(dialog)
        assert "They agree" in dialog.bill_check.verdict.text()
        type_into(dialog.mappings.name, "Our logger")
        click(dialog, "Keep it")

    open_small(window, tmp_path)
    june, july = readings(days=30), readings("2025-07-01", 31, seed=1)
    when_open(monkeypatch, ImportDialog, mark)
    drop(window, write("june.csv", june))
    assert run(window).flows.load_kw.max() == pytest.approx(june.max())
    when_open(monkeypatch, ImportDialog, lambda dialog: None)
    drop(window, write("july.csv", july))
    assert window.document.value.site.load.source == "july.csv"
    assert max(window.document.value.site.load.kw) == pytest.approx(july.max())


def test_daily_totals_become_bills(window, monkeypatch, tmp_path):
    days = [[f"2025-{month}-{day:02}", 20] for month in ("04", "06") for day in range(1, 31)]
    (tmp_path / "days.csv").write_text(as_text([["Date", "Use (kWh)"], *days]), encoding="utf-8")

    def press(dialog):
        dialog.show()
        settle(dialog)
        click(dialog, "Use the totals as bills")
        return dialog.result()

    monkeypatch.setattr(ImportDialog, "exec", press)
    when_open(monkeypatch, BillsDialog, lambda dialog: None)
    drop(window, tmp_path / "days.csv")
    assert [bill.kwh for bill in window.document.value.site.load.bills] == [600, 600]
