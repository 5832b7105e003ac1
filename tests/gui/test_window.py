import time
import weakref
from functools import partial
from operator import setitem

import pytest
from PySide6.QtCore import QObject, QPoint, QPointF, Qt, QThread
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from engine.report.output.figures import as_json
from engine.report.shapes.chart import BLUE, GREEN, GREY, ORANGE
from gui.results.dispatch import clock
from gui.selftest import pixels_of, settle, wait_until
from gui.worker import Worker
from tests.gui.driving import click, fill, open_project, open_quoted, open_small, page, pick, run, type_into, words_in
from tests.workbooks import load_workbook

BATTERY = {"kwh": 150, "kw": 50}


def test_a_result_leads_with_a_recommendation(window, tmp_path):
    open_small(window, tmp_path, pv={"kwp": 150}, finance={"years": 20})
    result = run(window)
    assert window.results.view.headline.text().startswith("Install")
    assert f"{result.offer.capex:,.0f}" in words_in(window.results)


def test_run_cancel_run_save_and_reopen(window, person, tmp_path):
    open_small(window, tmp_path, format=2, battery=BATTERY)
    click(window.commands, "Run")
    wait_until(lambda: len(window.results.convergence.history) > 2)
    assert window.commands.progress.isVisible() and window.commands.progress.value() > 0
    click(window, "Cancel")
    assert not window.runner.worker.busy and window.document.result is None and not person.told

    quote = as_json(run(window))
    assert quote["year1"]["battery_saving_bound"] > quote["year1"]["battery_saving"] > 0
    click(window, "Save")
    open_project(window, "example:factory")
    assert window.document.result is None
    person.path = tmp_path / "small.sunquote"
    click(window.commands, "Open…")
    settle(window)
    assert as_json(window.document.result) == quote
    assert not window.document.unsaved


def test_the_plots_draw_their_curves(window, tmp_path):
    result = open_quoted(window, tmp_path)
    dispatch = page(window, "Dispatch")
    for span in ("Week", "Year", "Day"):
        click(dispatch, span)
        picture = dispatch.canvas.picture()
        assert all(pixels_of(picture, colour) > 300 for colour in (BLUE, ORANGE, GREEN))
        assert dispatch.plots[-1].viewRange()[0] == pytest.approx(dispatch.power.viewRange()[0], abs=3600)
    pick(dispatch.peaks, dispatch.view.monthly_peaks[2])
    assert clock(dispatch.power.viewRange()[0][0]).month == 3
    assert (
        f"Grid {result.flows.grid_kw[dispatch.view.monthly_peaks[2]]:.1f}".removesuffix(".0") in dispatch.readout.text()
    )
    click(dispatch, "Heat map")
    click(window.results, "Whole window")
    settle(window)
    assert dispatch.heat_map.width() > 0.95 * window.width()
    assert pixels_of(dispatch.heat_map.content.picture(), "440154") > 1000  # the hours with nothing bought
    assert pixels_of(page(window, "Bills").grab().toImage(), GREY) > 1000
    assert pixels_of(page(window, "Cash flow").grab().toImage(), BLUE) > 100


def test_a_changed_input_marks_the_result_stale_and_blocks_export(window, person, tmp_path):
    open_small(window, tmp_path)
    run(window)
    fill(window, "name", "Only words")
    assert window.results.stale.isHidden()
    size = window.inputs.fields["pv.kwp"].editor.high.line
    type_into(size, "190")
    assert "out of date" in window.results.stale.text() and not window.results.stale.isHidden()
    window.exporter.export("customer")
    settle(window)
    assert "Run the project first" in person.told[0]
    type_into(size, "200")
    assert window.results.stale.isHidden()


@pytest.mark.parametrize(
    ("key", "typed", "message"),
    [
        ("finance.loan_fraction", "120", "120% is out of range"),
        ("pv.cost_per_kwp", "2,5", "Enter a number"),
        ("finance.years", "", "This is needed"),
        ("finance.years", "7.5", "whole number"),
        ("finance.tax_rate", "90", "out of range"),
    ],
)
def test_an_error_shows_beside_its_field_and_keeps_what_was_typed(window, person, key, typed, message):
    fill(window, key, typed)
    click(window.commands, "Run")
    field = window.inputs.fields[key]
    assert message in field.error.text() and field.error.isVisible()
    assert field.editor.line.text() == typed
    assert not window.runner.worker.busy and message in person.told[0]


def test_percentages_and_ranges_reach_the_project(window):
    fill(window, "finance.discount_rate", "6.5")
    size = window.inputs.fields["pv.kwp"].editor
    type_into(size.high.line, "750")
    assert (window.document.value.finance.discount_rate, window.document.value.pv.kwp.max) == (0.065, 750)
    pick(size.mode, False)
    assert window.document.value.pv.kwp == 750


def test_scrolling_changes_no_value(window):
    before = window.document.data
    for field in window.inputs.fields.values():
        target = field.editor.focusProxy() or field.editor
        wheel = QWheelEvent(
            QPointF(),
            QPointF(),
            QPoint(),
            QPoint(0, -120),
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(target, wheel)
    assert window.document.data is before


def test_closing_mid_run_is_safe(window, tmp_path, monkeypatch):
    threads = []

    def slow_to_stop(project, progress, _earlier):
        threads.append(QThread.currentThread())
        progress.stop.wait(30)
        time.sleep(0.3)

    monkeypatch.setattr("engine.study.run_study", slow_to_stop)
    open_small(window, tmp_path, battery=BATTERY)
    saved = window.document.path.read_bytes()
    click(window.commands, "Run")
    wait_until(lambda: threads)
    assert window.close()
    running = threads[0].isRunning()  # Qt aborts if the program ends now
    threads[0].wait()
    assert not running
    assert not any(worker.busy for worker in window.findChildren(Worker))
    assert window.document.path.read_bytes() == saved


def test_a_result_does_not_keep_the_one_that_its_search_started_from(qtbot):
    class SearchResult:
        def __init__(self, earlier, progress):
            self.progress = progress

    parent, kept, made = QObject(), {}, []
    worker = Worker(parent, pytest.fail)
    for _ in range(4):
        worker.start(partial(SearchResult, kept.get("last")), partial(setitem, kept, "last"))
        settle(parent)
        made.append(weakref.ref(kept["last"]))
    assert [each() for each in made[:2]] == [None, None]


def test_a_bad_file_leaves_the_open_project_alone(window, person, tmp_path):
    fill(window, "name", "Mine")
    (tmp_path / "new.sunquote").write_text('{"format": 9}', encoding="utf-8")
    open_project(window, tmp_path / "new.sunquote")
    assert "newer SunQuote" in person.told[0]
    assert window.document.value.name == "Mine"
    assert (tmp_path / "new.sunquote").read_text(encoding="utf-8") == '{"format": 9}'


def test_unsaved_work_is_asked_about(window, person, tmp_path):
    fill(window, "name", "Mine")
    person.answers = ["Cancel"]
    assert not window.close()
    person.answers, person.path = ["Save"], tmp_path / "mine"
    assert window.close()
    assert (tmp_path / "mine.sunquote").exists()


def test_export_writes_a_workbook(window, person, tmp_path):
    open_small(window, tmp_path)
    run(window)
    person.path, person.answers = (
        tmp_path / "quote.xlsx",
        ["Write it"],
    )
    window.exporter.export("customer")
    settle(window)
    assert "customer's name is missing" in person.told[0]
    assert "Monthly bills" in load_workbook(person.path).sheetnames
