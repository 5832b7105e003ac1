from PySide6.QtGui import QGuiApplication

from engine.tariffs.library import library_tariff, tariff_titles
from gui.dialogs.adjustments import AdjustmentsDialog
from gui.dialogs.bills import BillsDialog
from gui.dialogs.check_bill import CheckBillDialog
from gui.dialogs.tariff_editor import TariffEditor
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
    assert result.before.usage.import_kwh[-1].sum().round() == 980
    assert "Phuket" in words_in(page(window, "Summary"))
    assert "From changing tariff alone" in page(window, "Tariffs").findChild(TableView).cell(0, 0)


def test_bills_that_cannot_be_matched_are_not_accepted(window):
    dialog = BillsDialog(window, None, library_tariff("th-3.2-lv"), "office")
    dialog.show()
    dialog.bills.put([(0, 1, "90000"), (0, 4, "10")])
    settle(dialog)
    assert not dialog.ok.isEnabled() and "no load has that many kWh" in words_in(dialog)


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


def test_a_new_ft_reaches_an_open_quote_only_when_asked(window, monkeypatch):
    def add(dialog):
        dialog.periods.add_row()
        dialog.periods.put([(dialog.periods.grid.rowCount() - 1, 2, "25")])

    when_open(monkeypatch, AdjustmentsDialog, add)
    window.inputs.tariff.edit_adjustments()
    assert window.document.value.tariff.ft_rate == 0.1623
    click(window.inputs.tariff, "Update to the latest rates")
    assert (window.document.value.tariff.ft_rate, str(window.document.value.tariff.ft_until)) == (0.25, "2027-04-30")


def test_a_night_factorys_tod_bill_is_entered_with_its_partial_peak(window):
    dialog = BillsDialog(window, None, library_tariff("th-4.1-mv"), "office")
    dialog.show()
    pick(dialog.form.fields["site_kind"].editor.choice, "factory_night")
    dialog.bills.put([(0, 1, "300000"), (0, 4, "150"), (0, 5, "700")])
    settle(dialog)
    assert dialog.ok.isEnabled()
    assert dialog.draft.value.hours[:2] == ("23:00", "08:30")
    assert dialog.draft.value.bills[0].partial_peak_kw == 700
