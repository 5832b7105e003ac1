import itertools
import re
import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication

from engine.base.folders import RESOURCES, ROOT, log_path, user_folder
from engine.store.projects import load_project
from engine.store.settings import load_settings
from gui.app import catch_bugs
from gui.dialogs.company import CompanyDialog
from gui.selftest import settle, wait_until
from gui.widgets.plots import ChartView
from gui.widgets.tables import for_excel
from gui.window import MainWindow
from tests.gui.driving import (
    click,
    fill,
    open_project,
    open_quoted,
    open_small,
    page,
    pick,
    run,
    type_into,
    when_open,
    words_in,
)
from tests.workbooks import load_workbook

CRASH = """
import os, sys
from gui.app import application
app = application()
from gui.selftest import wait_until
from gui.window import MainWindow
window = MainWindow()
window.files.open(sys.argv[1])
wait_until(lambda: window.document.path)
window.document.set("pv.cost_per_kwp", 12345.0)
if sys.argv[2] == "running":
    window.run()
    os._exit(9)
window.document.set("finance.years", "half typed")
wait_until(lambda: list(window.files.autosave._file.parent.glob("*.json")))
window.document.history.undo()
os.fsync = lambda _: os._exit(9)
window.files.save()
"""


def test_a_new_quote_uses_the_firms_prices_and_asks_for_a_load(window, person, monkeypatch):
    def enter(dialog):
        type_into(dialog.firm.fields["firm_name"].editor.line, "Our Solar")
        type_into(dialog.prices.fields["home_cost_per_kwp"].editor.line, "27500")
        person.path = RESOURCES / "icon.png"
        click(dialog, "Choose a logo…")

    when_open(monkeypatch, CompanyDialog, enter)
    window.edit_company()
    assert (load_settings().firm_name, load_settings().logo[1:4]) == ("Our Solar", b"PNG")
    window.inputs.tabs.setCurrentIndex(4)
    click(window.start, "New quote for a home")
    assert window.inputs.tariff.isVisible() and window.inputs.error.isHidden()
    assert (window.document.get("pv.cost_per_kwp"), window.document.get("finance.vat_registered")) == (27_500, False)
    window.results.before_a_run.widget().show()
    settle(window)
    settle(window)
    assert "kWh a year for each kWp" in words_in(window.results)
    window.inputs.tabs.setCurrentIndex(3)
    click(window.commands, "Run")
    assert "electricity use is still needed" in person.told[0] and window.inputs.site.isVisible()


def test_undo_and_redo_by_keyboard(window):
    window.activateWindow()
    wait_until(window.isActiveWindow, 10)
    window.inputs.tabs.setCurrentIndex(4)
    fill(window, "finance.years", "12")
    fill(window, "finance.discount_rate", "9")
    line = window.inputs.fields["finance.discount_rate"].editor.line
    for key, expected in ((Qt.Key.Key_Z, (12, 0.07)), (Qt.Key.Key_Z, (25, 0.07)), (Qt.Key.Key_Y, (12, 0.07))):
        QTest.keyClick(line, key, Qt.KeyboardModifier.ControlModifier)
        assert (window.document.value.finance.years, window.document.value.finance.discount_rate) == expected
    assert line.text() == "7"


@pytest.mark.parametrize("tab", range(6))
def test_the_tab_key_goes_down_each_form(window, tab):
    window.inputs.tabs.setCurrentIndex(tab)
    form, widget, heights = window.inputs.tabs.currentWidget().widget(), window.inputs.tabs, []
    settle(window)
    QApplication.processEvents()
    while (widget := widget.nextInFocusChain()) is not window.inputs.tabs:
        if (
            form.isAncestorOf(widget)
            and widget.isVisible()
            and (widget.focusProxy() or widget).focusPolicy() & Qt.FocusPolicy.TabFocus
        ):
            heights.append(widget.mapTo(form, widget.rect().center()).y())
    assert len(heights) > 2 and all(later > earlier - 8 for earlier, later in itertools.pairwise(heights))


@pytest.mark.parametrize("moment", ["running", "saving"])
def test_a_killed_program_loses_nothing(window, person, tmp_path, moment):
    open_small(window, tmp_path)
    saved = window.document.path.read_bytes()
    assert subprocess.run([sys.executable, "-c", CRASH, window.document.path, moment], cwd=ROOT).returncode == 9
    assert window.document.path.read_bytes() == saved

    person.answers = ["Bring them back"]
    window.files.begin(None)
    assert window.document.get("pv.cost_per_kwp") == 12_345 and window.document.unsaved
    assert window.inputs.fields["finance.years"].editor.line.text() == ("8" if moment == "running" else "half typed")
    fill(window, "finance.years", "9")
    assert window.files.save() and load_project(tmp_path / "small.sunquote").pv.cost_per_kwp == 12_345
    assert not list((user_folder() / "recovery").glob("*.json"))


def test_another_open_windows_edits_are_not_offered(window, person):
    fill(window, "name", "Still being typed")
    assert window.files.autosave.write()
    other = MainWindow()
    other.files.begin(None)
    assert not person.told


def test_a_bug_is_logged_and_the_project_stays_open(window, person, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr("engine.study.run_study", lambda *_: 1 / 0)
    catch_bugs()
    fill(window, "name", "Mine")
    run(window)
    sys.excepthook(KeyError, KeyError("in a slot"), None)
    assert len(person.told) == 2 and all("still open" in words and "Error" not in words for words in person.told)
    assert re.search("ZeroDivisionError.*in a slot", log_path().read_text(encoding="utf-8"), re.DOTALL)
    assert window.document.value.name == "Mine"


def test_damaged_settings_are_kept_and_do_not_stop_the_window(person):
    user_folder().mkdir()
    (user_folder() / "settings.json").write_text("{", encoding="utf-8")
    MainWindow().files.begin(None)
    assert "settings.damaged.json" in person.told[0] and (user_folder() / "settings.damaged.json").exists()


def test_a_selling_price_is_for_the_sizes_shown_and_another_size_takes_its_margin(window, tmp_path):
    open_small(window, tmp_path, pv={"kwp": {"max": 400}}, pricing={"margin_fraction": 0.1})
    kwp = run(window).offer.pv_kwp
    fill(window, "pricing.selling_price", "9,000,000")
    settle(window)
    offer = window.document.result.offer
    assert (offer.pv_kwp, offer.capex) == pytest.approx((kwp, 9_000_000))
    type_into(window.inputs.fields["pv.kwp"].editor.high.line, "100")
    pricing = window.document.value.pricing
    assert pricing.selling_price is None
    assert pricing.margin_fraction == pytest.approx(1 - 22_000 * kwp / 9_000_000, abs=1e-4)


def test_the_window_and_the_proposal_have_their_own_languages(window, person, tmp_path):
    open_quoted(window, tmp_path, proposal={"issued": "2026-12-20"})
    window.change_language("th")
    settle(window)
    for index in range(window.results.view.tabs.count()):
        window.results.view.tabs.setCurrentIndex(index)
        buttons = " ".join(each.text() for each in window.findChildren(QAbstractButton) if each.isVisible())
        assert set(re.findall("[A-Za-z]{5,}", words_in(window) + buttons)) <= {"Excel"}
    assert load_settings().language == "th"

    for language, sheet, day in (("en", "Offer", "20 Dec 2026"), ("th", "ข้อเสนอ", "20 ธ.ค. 2569")):
        pick(window.inputs.fields["proposal.language"].editor.choice, language)
        person.path = tmp_path / f"{language}.xlsx"
        window.exporter.export("internal")
        settle(window)
        assert load_workbook(person.path)[sheet]["F7"].value == day


@pytest.mark.parametrize("language", ["en", "th"])
def test_it_fits_a_small_laptop(window, tmp_path, language):
    open_quoted(window, tmp_path)
    window.change_language(language)
    for index in range(window.results.view.tabs.count()):
        window.inputs.tabs.setCurrentIndex(index)
        window.results.view.tabs.setCurrentIndex(index)
        QApplication.processEvents()
        assert window.minimumSizeHint().width() <= 1280 and window.minimumSizeHint().height() <= 660
        assert not window.inputs.tabs.currentWidget().horizontalScrollBar().isVisible()


def test_a_plot_saves_as_a_picture(window, person, tmp_path):
    open_small(window, tmp_path)
    run(window)
    person.path = tmp_path / "bills.png"
    page(window, "Bills").findChild(ChartView).save_picture()
    assert QImage(str(person.path)).width() > 600


def test_copied_text_does_not_become_a_formula():
    assert [for_excel(cell) for cell in ("=1+1", "-1,200", "-6.4%", "@x", "a\tb")] == [
        "'=1+1",
        "-1,200",
        "-6.4%",
        "'@x",
        "a b",
    ]


def test_a_quote_begun_in_the_window_reopens_with_its_result(window, person, tmp_path):
    window.files.new("home")
    window.document.update(
        {
            "site.load": {"kind": "bills", "site_kind": "home_in_by_day", "bills": [{"month": "2026-05", "kwh": 900}]},
            "battery": None,
        }
    )
    npv, person.path = run(window).offer.owner.npv, tmp_path / "home.sunquote"
    assert window.files.save()
    open_project(window, person.path)
    assert window.document.result.offer.owner.npv == npv
