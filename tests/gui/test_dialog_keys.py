"""Dialogs ask before dropping edits, and their tables work from the keyboard."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from engine.base.files import write_json
from engine.project.estimates import RoofFace
from engine.store.price_book import price_book_path
from engine.tariffs.adjustments import FtPeriod, adjustments, save_adjustments
from engine.tariffs.library import library_tariff
from gui.dialogs.adjustments import AdjustmentsDialog
from gui.dialogs.bills import BillsDialog
from gui.dialogs.company import CompanyDialog
from gui.dialogs.connection import ConnectionDialog
from gui.dialogs.importing import ImportDialog
from gui.dialogs.preview import PreviewDialog
from gui.dialogs.price_book import PriceBookDialog
from gui.dialogs.quotation import QuotationDialog
from gui.dialogs.tariff_editor import TariffEditor
from gui.forms.asking import InputsDialog
from gui.forms.list_editor import ListEditor
from gui.preferences import Preferences
from gui.roof.dialog import RoofDialog
from gui.selftest import settle
from gui.widgets.keyboard_table import KeyboardTable
from tests.books import book
from tests.gui.driving import click, open_quoted, pick, type_into
from tests.gui.test_roof import tap

Key = Qt.Key
KEYS = {
    "\t": Key.Key_Tab, "\n": Key.Key_Return, "←": Key.Key_Left, "→": Key.Key_Right, "↑": Key.Key_Up,
    "↓": Key.Key_Down, "⌦": Key.Key_Delete, "⎋": Key.Key_Escape, "✎": Key.Key_F2, "⇤": Key.Key_Backtab,
}  # fmt: skip


def press(keys):
    """With no pause between them, as when they have waited for a busy window."""
    for key in keys:
        popup = QApplication.activePopupWidget()
        target = popup.focusWidget() if popup else QApplication.focusWidget()
        code = KEYS.get(key) or Key(ord(key.upper()))
        letter = "" if key in KEYS else key
        press_event = QKeyEvent(QEvent.Type.KeyPress, code, Qt.KeyboardModifier.NoModifier, letter)
        if popup:
            QTest.keyClick(target, code)
        else:
            QApplication.sendEvent(target, press_event)


def show(dialog):
    dialog.show()
    assert QTest.qWaitForWindowActive(dialog)
    settle(dialog)
    return dialog


def importing(parent, folder):
    rows = (f"2025-01-{day:02} {hour:02}:00,{hour + 1}\n" for day in range(1, 32) for hour in range(24))
    (folder / "meter.csv").write_text("time,kW\n" + "".join(rows), encoding="utf-8")
    return ImportDialog(parent, [folder / "meter.csv"], "load", library_tariff("th-3.2-mv"), [])


def price_book(parent, _folder):
    write_json(price_book_path(), book().dump(), make_folder=True)
    return PriceBookDialog(parent)


DIALOGS = {
    "bills": lambda parent, _: BillsDialog(parent, None, library_tariff("th-1.1.2-lv")),
    "tariff": lambda parent, _: TariffEditor(parent, library_tariff("th-3.2-mv")),
    "ft": lambda parent, _: AdjustmentsDialog(parent),
    "connection": lambda parent, _: ConnectionDialog(parent),
    "company": lambda parent, _: CompanyDialog(parent, Preferences(parent)),
    "inputs": lambda parent, _: InputsDialog(parent, RoofFace, "", {}, None),
    "import": importing,
    "book": price_book,
}
EDITS = {
    "bills": lambda dialog: dialog.bills.put([(0, 1, "x")]),
    "tariff": lambda dialog: type_into(dialog.form.fields["service_charge"].editor.line, "1"),
    "ft": lambda dialog: type_into(dialog.period.form.fields["satang_per_kwh"].editor.line, "20"),
    "connection": lambda dialog: type_into(dialog.fields["fee_mea"].editor.line, "1"),
    "company": lambda dialog: dialog.draft.set("firm_name", "Ours"),
    "inputs": lambda dialog: type_into(dialog.form.fields["tilt_degrees"].editor.line, "33"),
    "import": lambda dialog: dialog.draft.set("first_row", 3),
    "book": lambda dialog: dialog.lists["panels"].put([(0, 3, "1")]),
}
WAYS_OUT = (lambda dialog: QTest.keyClick(dialog, Key.Key_Escape), lambda dialog: dialog.cancel.click(), QWidget.close)


@pytest.fixture
def opened(person, tmp_path):
    parent, dialogs = QWidget(), []

    def open_one(name):
        dialogs.append(DIALOGS[name](parent, tmp_path))
        return show(dialogs[-1])

    yield open_one
    for dialog in dialogs:
        dialog.done(0)
    parent.deleteLater()


def assert_asks(dialog, person):
    for way_out in WAYS_OUT:
        person.answers = ["Keep editing"]
        way_out(dialog)
        assert dialog.isVisible() and not person.answers
    person.answers = ["Don't save"]
    dialog.close()
    assert not dialog.isVisible() and not dialog.result() and not person.answers


@pytest.mark.parametrize("name", DIALOGS)
def test_a_dialog_asks_only_once_it_is_edited(opened, person, name):
    dialog = opened(name)
    for way_out in WAYS_OUT:
        way_out(show(dialog))
        assert not dialog.isVisible() and not person.told
    EDITS[name](show(dialog))
    assert_asks(dialog, person)


def test_a_cell_being_typed_is_an_edit_and_escape_leaves_only_the_cell(opened, person):
    dialog = opened("bills")
    press("45⎋")
    assert dialog.isVisible() and not dialog.has_edits()
    press("450")
    person.answers = ["Keep editing"]
    dialog.close()
    assert dialog.isVisible() and dialog.draft.get("bills.0.kwh") == 450


def test_an_edit_that_was_typed_back_or_kept_is_not_asked_about(opened, person):
    dialog = opened("tariff")
    line = dialog.form.fields["service_charge"].editor.line
    for words in ("1", line.text()):
        type_into(line, words)
    dialog.close()
    type_into(line, "1")
    click(show(dialog), "Keep in my tariffs")
    dialog.close()
    assert not dialog.isVisible() and not person.told


def test_a_removed_ft_is_an_edit(opened, person):
    known, later = adjustments(), FtPeriod(start="2040-01-01", until="2040-04-30", satang_per_kwh=20)
    save_adjustments(known.but(ft=[*known.ft, later]), known)
    dialog = opened("ft")
    dialog.choice.setCurrentIndex(1)
    pick(dialog.choice, dialog.choice.value)
    click(dialog, "Remove this period")
    assert_asks(dialog, person)


def test_an_imports_choices_outlast_a_look_at_the_other_role(opened):
    dialog = opened("import")
    dialog.draft.set("first_row", 3)
    for role in ("solar", "load"):
        pick(dialog.role, role)
    assert dialog.draft.get("first_row") == 3


def test_the_roof_keeps_what_is_drawn_and_asks_about_an_open_outline(window, person):
    dialog = show(RoofDialog(window, window.document))
    dialog.use("faces")
    tap(dialog.canvas, (0, 0), (10, 0), (10, 6), (0, 6), (0, 0))
    dialog.close()
    assert not person.told and len(window.document.get("pv.roof.faces")) == 1
    show(dialog).use("obstacles")
    tap(dialog.canvas, (2, 2), (4, 2))
    person.answers = ["Keep editing"]
    click(dialog, "Done")
    assert dialog.isVisible()
    assert_asks(dialog, person)


def test_the_quotation_asks_and_the_preview_does_not(window, person, tmp_path):
    result = open_quoted(window, tmp_path)
    dialog = show(QuotationDialog(window, window.document.data, result.offer.system, window.preferences))
    dialog.ok.setDefault(True)
    click(dialog, "Add a line")
    press("Crane\t2\n")
    line = dialog.draft.value.proposal.items[-1]
    assert (line.name, line.quantity) == ("Crane", 2)
    assert_asks(dialog, person)

    person.told.clear()
    preview = PreviewDialog(window, window.document, window.preferences, lambda _: True)
    window.document.set("proposal.customer", "Somchai")
    CompanyDialog(preview, window.preferences).draft.set("firm_name", "Its own dialog's to ask about")
    preview.reject()
    assert not person.told


@pytest.mark.parametrize("name", ["bills", "tariff", "import", "book"])
def test_every_table_takes_the_keys_of_a_new_row_and_keeps_enter(opened, name):
    dialog = opened(name)
    dialog.ok.setDefault(True)
    for grid in dialog.findChildren(KeyboardTable):
        pressed = []
        dialog.ok.clicked.connect(pressed.append)
        dialog.ok.setEnabled(True)
        QTest.keyClick(grid, Key.Key_Return)
        assert dialog.isVisible() and not pressed
    for editor in dialog.findChildren(ListEditor):
        while not editor.isVisible():
            dialog.tabs.setCurrentIndex((dialog.tabs.currentIndex() + 1) % dialog.tabs.count())
        rows = len(editor._rows)
        click(editor, "Add a row")
        press("2025-03\t")
        assert editor.grid.cell(rows, 0) == "2025-03" and len(editor._rows) == rows + 1
        assert (editor.grid.currentRow(), editor.grid.currentColumn()) == (rows, 1)
        click(editor, "Remove the row")
        assert len(editor._rows) == rows and (editor.grid.hasFocus() or not editor.grid.rowCount())


def test_bills_are_typed_down_a_column(opened):
    dialog = opened("bills")
    press("400\n500\n600\n")
    assert [bill.kwh for bill in dialog.draft.value.bills] == [400, 500, 600]
    press("↑↑550↑✎→←←9\n")
    assert [bill["kwh"] for bill in dialog.draft.get("bills")] == [4900, 550, 600]


def test_arrows_tab_enter_and_delete(opened):
    dialog = opened("book")
    inverters = dialog.lists["inverters"]
    dialog.tabs.setCurrentIndex(1)
    inverters.go_to(0, "kw")
    press("6→26000←7\t27000\n8\t⌦")
    rows = dialog.draft.get("inverters")
    assert [(row["kw"], row.get("price")) for row in rows[:2]] == [(7, 27_000), (8, None)]
    inverters.go_to(0, "brand")
    press("⇤")
    assert not inverters.grid.hasFocus()
    inverters.go_to(3, "warranty_years")
    press("\t")
    assert QApplication.focusWidget().text() == "Add a row"
    press("\nNew\t")
    assert dialog.draft.get("inverters.3.brand") == "New"


def test_ticks_and_choices_from_the_keyboard(opened):
    dialog = opened("book")
    inverters = dialog.lists["inverters"]
    dialog.tabs.setCurrentIndex(1)
    inverters.go_to(0, "hybrid")
    press(" ↓ ")
    assert [each.hybrid for each in dialog.draft.value.inverters] == [True, False, False]
    inverters.go_to(0, "phases")
    press(" ↓\n↓3↓⌦→→48v→dey\n")
    first, second, third = dialog.draft.value.inverters
    assert (first.phases, second.phases, third.phases) == (3, 3, None)
    assert (third.battery_family, third.controller) == ("48 V", "deye")


def test_ok_takes_the_cell_being_typed(opened):
    dialog = opened("tariff")
    dialog.periods.grid.go_to(0, 5)
    dialog.periods.grid.setFocus()
    press("9")
    dialog.ok.click()
    assert dialog.result() and dialog.tariff.periods[0].energy_rate == 9
