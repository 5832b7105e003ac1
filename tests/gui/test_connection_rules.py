import json

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from engine.base.folders import RESOURCES, user_folder
from engine.project.connection import connection_rules, own_rules_path
from engine.project.supply import Supply
from engine.store.projects import load_project, save_project
from gui.dialogs.connection import ConnectionDialog
from gui.preferences import Preferences
from tests.gui.driving import click, type_into, when_open, words_in
from tests.sites import office, project

METER = "meter_kw_per_phase.15(45)"


@pytest.fixture
def opened(person, qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)
    return lambda: ConnectionDialog(parent)


def enter(dialog, key, words):
    type_into(dialog.fields[key].editor.line, words)


def save(dialog, **typed):
    for key, words in typed.items():
        enter(dialog, key, words)
    click(dialog, "Save")


def damage():
    user_folder().mkdir(parents=True, exist_ok=True)
    own_rules_path().write_text('{"as_of": "20', encoding="utf-8")


def test_every_shipped_figure_has_a_field(opened):
    shipped = json.loads((RESOURCES / "connection.json").read_text(encoding="utf-8"))
    meters = [f"meter_kw_per_phase.{size}" for size in shipped.pop("meter_kw_per_phase")]
    dialog = opened()
    assert set(dialog.fields) == {*shipped, *meters} and len(meters) == 4
    assert "second-hand" in words_in(dialog) and "Saved quotes keep" in words_in(dialog)


def test_edited_rules_limit_new_quotes_and_leave_saved_ones(window, monkeypatch, tmp_path):
    supply = {"phases": 1, "meter": "15(45)"}
    save_project(project(office(), site={"supply": supply}), tmp_path / "earlier.sunquote")

    def edit(dialog):
        for key, words in {"one_phase_inverter_kw": "10", METER: "8", "as_of": "15/01/2570"}.items():
            enter(dialog, key, words)

    when_open(monkeypatch, ConnectionDialog, edit)
    next(each for each in window.findChildren(QAction) if each.text() == "Connection rules…").trigger()
    assert str(connection_rules().as_of) == "2027-01-15" and Supply(**supply).inverter_limit_kw == 8
    assert load_project(tmp_path / "earlier.sunquote").site.supply.inverter_limit_kw == 5


@pytest.mark.parametrize(
    ("key", "words", "remedy"),
    [
        (METER, "0", "Enter 0.1 to"),
        (METER, "", "Fill it in"),
        ("fee_mea", "two", "Enter a number"),
        ("as_of", "soon", "Enter a date"),
    ],
)
def test_a_slip_is_explained_beside_its_field_and_loses_nothing(opened, key, words, remedy):
    dialog = opened()
    save(dialog, fee_pea="4000", **{key: words})
    assert [name for name, field in dialog.fields.items() if not field.error.isHidden()] == [key]
    assert remedy in dialog.fields[key].error.text() and not own_rules_path().exists()
    save(dialog, **{key: "2027-01-15" if key == "as_of" else "7"})
    assert connection_rules().fee_pea == 4000


def test_two_windows_keep_each_others_figures(opened):
    one, two = opened(), opened()
    save(one, fee_mea="2500", **{METER: "8"})
    save(two, fee_pea="4000", **{"meter_kw_per_phase.5(15)": "3"})
    rules = connection_rules()
    assert (rules.fee_mea, rules.fee_pea) == (2500, 4000)
    assert rules.meter_kw_per_phase == {"5(15)": 3, "15(45)": 8, "30(100)": 17, "50(150)": 23}


def test_going_back_to_the_shipped_figures_takes_effect_when_saved(opened):
    save(opened(), fee_mea="2500")
    dialog = opened()
    click(dialog, "Go back to SunQuote's figures")
    assert dialog.draft.get("fee_mea") == 2140 and connection_rules().fee_mea == 2500
    save(dialog)
    assert connection_rules().fee_mea == 2140 and not own_rules_path().exists()


def test_a_damaged_file_is_set_aside_as_the_window_opens(qapp):
    damage()
    assert "connection.damaged.json" in Preferences(qapp).notices[0] and connection_rules().fee_mea == 2140
    assert (user_folder() / "connection.damaged.json").read_text(encoding="utf-8") == '{"as_of": "20'


def test_a_file_that_is_damaged_later_costs_nothing_that_is_shown(opened, person):
    damage()
    save(opened(), fee_mea="2500")
    dialog = opened()
    damage()
    save(dialog, fee_pea="4000")
    assert "connection.damaged.json" in person.told[0] and "connection.damaged-2.json" in person.told[1]
    assert (connection_rules().fee_mea, connection_rules().fee_pea) == (2500, 4000)
