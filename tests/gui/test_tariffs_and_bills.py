from datetime import date

import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPushButton

from engine.tariffs.adjustments import adjustments
from engine.tariffs.library import library_tariff, tariff_notes, tariff_titles
from gui.dialogs.adjustments import AdjustmentsDialog
from gui.dialogs.bills import BillsDialog
from gui.dialogs.check_bill import CheckBillDialog
from gui.dialogs.tariff_editor import TariffEditor
from gui.forms.rate_notice import rate_notices
from gui.selftest import settle
from gui.widgets.tables import TableView
from tests.gui.driving import click, fill, open_project, page, pick, run, type_into, when_open, words_in


def test_from_pasted_bills_and_a_province_to_a_quote(window, monkeypatch):
    def enter(dialog):
        pick(dialog.form.fields["site_kind"].editor.choice, "home_out_by_day")
        QGuiApplication.clipboard().setText("Month\tkWh\n09/2569\t1,020\n10/2569\t980\n")
        dialog.bills.grid.selectAll()
        click(dialog, "Remove the row")
        dialog.bills.grid.paste()

    open_project(window, "example:home")
    when_open(monkeypatch, BillsDialog, enter)
    click(window.inputs.site, "From bills…")
    pick(window.inputs.fields["site.solar.province"].editor.choice, "Phuket")
    pick(window.inputs.tariff.switch, "th-1.2-lv")
    result = run(window)
    assert result.before.usage.import_kwh[-1].sum() == pytest.approx(980, rel=0.005)
    assert "Phuket" in words_in(page(window, "Summary"))
    assert "From changing tariff alone" in page(window, "Tariffs").findChildren(TableView)[1].cell(0, 0)


def test_bills_that_cannot_be_matched_are_not_accepted(window):
    dialog = BillsDialog(window, None, library_tariff("th-3.2-lv"))
    dialog.show()
    dialog.bills.put([(0, 1, "90000"), (0, 4, "10")])
    settle(dialog)
    assert not dialog.ok.isEnabled() and "no load has that many kWh" in words_in(dialog)


def test_a_homes_bills_are_typed_in_baht_and_nothing_else_is_asked(window):
    dialog = BillsDialog(window, None, library_tariff("th-1.1.2-lv"))
    dialog.show()
    assert dialog.bills.error.isHidden() and "Work" not in words_in(dialog.form)
    assert dialog.bills.grid.columnCount() == 3
    # 200 x 3 + 200 x 4.1584 + 100 x 4.3583 + 500 x 0.1623 + 24.62, and 7% VAT
    dialog.bills.put([(0, 0, "2026-10"), (0, 2, "2,111.41")])
    assert dialog.bills.grid.cell(0, 1) == "500"
    dialog.bills.put([(0, 1, "100")])
    assert float(dialog.bills.grid.cell(0, 2)) == pytest.approx((300 + 16.23 + 24.62) * 1.07, abs=0.011)
    assert dialog.draft.value.as_load().bills[0].kwh == 100


def test_coordinates_replace_the_province(window):
    pick(window.inputs.fields["site.solar.province"].editor.choice, None)
    fill(window, "site.solar.latitude", "18.5")
    assert window.document.value.site.solar.coordinates == (18.5, 100.5)


def test_checking_a_real_bill(window):
    dialog = CheckBillDialog(window, library_tariff("th-4.2-mv"))
    fields = dialog.form.fields
    type_into(fields["month"].editor.line, "06/2568")
    for name, period, reading in (
        ("kwh", "on_peak", "288,960"),
        ("kwh", "off_peak", "342620"),
        ("kw", "on_peak", "1368"),
    ):
        type_into(fields[name].editor.lines[period].line, reading)
    table = dialog.lines.content.findChild(TableView)
    assert table.cell(table.rowCount() - 1, 2) == "2,576,311.21"


def test_checking_a_bill_asks_for_every_kw_that_its_power_factor_charge_needs(window):
    dialog = CheckBillDialog(window, library_tariff("th-4.2-mv"))
    dialog.show()
    read = {"month": "2026-02", "kwh": {"on_peak": 159_780, "off_peak": 383_070}, "kw": {"on_peak": 684}, "kvar": 852}
    dialog.draft.update(read)
    assert "Give the kW for Off-peak too" in words_in(dialog) and not dialog.lines.content.findChild(TableView)
    type_into(dialog.form.fields["kw"].editor.lines["off_peak"].line, "1248")
    table = dialog.lines.content.findChild(TableView)
    assert table.cell(table.rowCount() - 1, 2) == "1,941,337.18"


def test_a_copied_tariff_is_changed_kept_and_shared(window, person, monkeypatch, tmp_path):
    def edit(dialog):
        dialog.periods.put([(0, 3, "09:10")])
        assert not dialog.ok.isEnabled() and "Row 1, From" in dialog.periods.error.text()
        dialog.periods.put([(0, 3, "10:30")])
        type_into(dialog.form.fields["name"].editor.line, "Estate rate")
        click(dialog, "Keep in my tariffs")
        person.path = tmp_path / "estate.json"
        click(dialog, "Save as a file for a colleague…")

    when_open(monkeypatch, TariffEditor, edit)
    window.inputs.tariff.edit()
    assert window.document.value.tariff.periods[0].start == "10:30"
    assert library_tariff("th-3.2-mv").periods[0].start == "09:00"

    monkeypatch.setenv("SUNQUOTE_HOME", str(tmp_path / "colleague"))
    window.inputs.tariff.add_shared()
    assert tariff_titles()["my-estate-rate"] == "Estate rate"


def type_ft(dialog, satang, by_schedule=None):
    type_into(dialog.period.form.fields["satang_per_kwh"].editor.line, satang)
    for number, figure in (by_schedule or {}).items():
        type_into(dialog.period.boxes[number].line, figure)


def test_a_new_ft_is_entered_from_its_warning_and_undone_in_one_step(today, window, monkeypatch):
    document, tab = window.document, window.inputs.tariff
    changed = library_tariff("th-2.1-lv").but(library_id=None, service_charge=99.0)
    document.update({"tariff": changed.dump(), "switch_tariff": library_tariff("th-3.2-lv").dump()})
    before = document.data
    assert words_in(tab).count("this quote is valid until 20 Jan 2027") == 1

    when_open(monkeypatch, AdjustmentsDialog, lambda dialog: type_ft(dialog, "60", {"1": "20", "2": "20", "7": "20"}))
    monkeypatch.setattr("gui.document.TYPING_SECONDS", -1)
    click(tab, "Enter the new Ft…")
    assert document.value.tariff == changed.but(ft_rate=0.2, ft_until=date(2027, 4, 30))
    assert document.value.switch_tariff.ft_rate == 0.6
    assert "The Ft in use" not in words_in(tab)
    document.history.undo()
    assert document.data == before

    when_open(monkeypatch, AdjustmentsDialog, lambda dialog: None)  # it is known now, so there is nothing to type
    click(tab, "Enter the new Ft…")
    assert document.value.tariff.ft_rate == 0.2


def test_the_early_warning_follows_the_quotes_validity(today, window):
    assert "The Ft in use ends" in words_in(window.inputs.tariff)
    for days in (7, "soon"):
        window.document.set("proposal.valid_days", days)
        assert "The Ft in use" not in words_in(window.inputs.tariff)


def test_a_results_vat_warning_has_a_button_until_it_is_answered(today, window, monkeypatch):
    today(2027, 10, 5)
    warnings = tariff_notes(window.document.value.tariff, date(2027, 10, 5))
    vat, ft, other = rate_notices(window.document, [*warnings[:2], "Something else."])
    when_open(
        monkeypatch,
        AdjustmentsDialog,
        lambda dialog: type_into(dialog.vat.fields["vat_until"].editor.line, "30/9/2571"),
    )
    click(vat, "Enter the new VAT…")
    assert window.document.value.tariff.vat_until == date(2028, 9, 30)
    assert [notice.findChild(QPushButton).isHidden() for notice in (vat, ft)] == [True, False]
    assert other.text() == "Something else."


def test_mistakes_in_an_ft_are_explained_and_can_be_removed(today, window):
    dialog = AdjustmentsDialog(window)
    dialog.show()
    assert not dialog.ok.isEnabled()
    type_ft(dialog, "0.25")
    assert "enter 25, which is in satang" in words_in(dialog)
    type_ft(dialog, "25", {"7": "low"})
    assert not dialog.ok.isEnabled() and "7 Farm pumps: Enter a number" in words_in(dialog)
    type_ft(dialog, "25", {"7": ""})
    start = dialog.period.form.fields["start"].editor.line
    type_into(start, "2026-09-01")
    assert not dialog.ok.isEnabled() and "Two periods start on 1 Sep 2026" in words_in(dialog)
    type_into(start, "2027-01-01")
    dialog.ok.click()
    assert adjustments().ft[-1].satang_per_kwh == 25

    dialog = AdjustmentsDialog(window, [window.document.value.tariff])
    dialog.show()
    click(dialog, "Remove this period")
    dialog.ok.click()
    assert adjustments().ft[-1].until == date(2026, 12, 31)


def test_a_night_factorys_tod_bill_is_entered_with_its_partial_peak(window):
    dialog = BillsDialog(window, None, library_tariff("th-4.1-mv"))
    dialog.show()
    pick(dialog.form.fields["site_kind"].editor.choice, "factory_night")
    dialog.bills.put([(0, 1, "300000"), (0, 4, "150"), (0, 5, "700")])
    settle(dialog)
    assert dialog.ok.isEnabled()
    assert dialog.draft.value.hours[:2] == ("23:00", "08:30")
    assert dialog.draft.value.bills[0].partial_peak_kw == 700
