"""The price book's window."""

import shutil

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from engine.base.files import write_json
from engine.base.folders import user_folder
from engine.store.price_book import PriceBook, load_price_book, price_book_path
from engine.store.price_sheets import write_price_sheets
from engine.store.settings import load_settings
from gui.dialogs.price_book import PriceBookDialog
from gui.language import set_language
from tests.books import SAVED, book, old_book
from tests.gui.driving import click


@pytest.fixture
def opened(person):
    parent = QWidget()

    def open_with(stored):
        write_json(price_book_path(), stored.dump(), make_folder=True)
        dialog = PriceBookDialog(parent)
        dialog.show()
        assert QTest.qWaitForWindowActive(dialog)
        return dialog

    yield open_with
    for dialog in parent.findChildren(PriceBookDialog):
        dialog.done(0)
    parent.deleteLater()


def press(keys):
    for key in keys:
        QTest.keyClick(QApplication.focusWidget(), {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(key, key))
        QApplication.processEvents()


def control(key):
    QTest.keyClick(QApplication.focusWidget(), key, Qt.KeyboardModifier.ControlModifier)


def put(dialog, shelf, row, name, words):
    dialog.lists[shelf].put([(row, dialog.lists[shelf].columns.index(name), words)])


def test_a_paper_price_list_is_entered_from_the_keyboard(opened, person):
    dialog = opened(PriceBook(panels=book().panels))
    control("2")
    press("Acme\tS5\t5\t25000\t3\nAcme\tH5\t5\t33000\t1\ty\t48 V\tdey\n")
    control("3")
    press("Acme\tRack 5\t5.12\t2.5\t36000\t48v\n")
    control("5")
    press("3 kW\t\t5\ts5\t\t\t99000\n5 kW\t\t8\ts\t\t\t139000\nBackup\t\t10\th\tr\t2\t249000")
    control("s")
    saved = load_price_book()
    assert not dialog.isVisible() and not person.told
    assert [(each.name, each.phases, each.hybrid, each.controller) for each in saved.inverters] == [
        ("S5", 3, False, ""),
        ("H5", 1, True, "deye"),
    ]
    assert saved.batteries[0].family == saved.inverters[1].battery_family == "48 V"
    assert [
        (each.panel, each.inverter, each.battery_count, each.selling_price_with_vat) for each in saved.packages
    ] == [
        ("N 620", "S5", 0, 99_000),
        ("N 620", "S5", 0, 139_000),
        ("N 620", "H5", 2, 249_000),
    ]


def test_a_choice_is_picked_by_name_and_can_be_left_blank(opened):
    dialog = opened(book({"inverters.0.controller": "gone"}))
    control("2")
    grid = dialog.lists["inverters"].grid
    assert [grid.cell(row, 7) for row in range(3)] == ["gone", "Deye, Sunsynk", ""]
    arrow = grid.visualItemRect(grid.item(0, 4)).bottomRight() - QPoint(8, 10)
    QTest.mouseClick(grid.viewport(), Qt.MouseButton.LeftButton, pos=arrow)
    QApplication.processEvents()
    popup = grid.indexWidget(grid.currentIndex()).view()
    assert popup.isVisible()
    QTest.keyClick(popup, Qt.Key.Key_Up)
    QTest.keyClick(popup, Qt.Key.Key_Return)
    dialog.accept()
    assert load_price_book() == book({"inverters.0.controller": "gone", "inverters.0.phases": None})


@pytest.mark.parametrize("language", ["en", "th"])
def test_the_columns_fit_a_laptop_with_or_without_the_datasheet(opened, language):
    set_language(language)
    dialog = opened(old_book())
    dialog.resize(1320, 680)
    for index, each in enumerate(dialog.lists.values()):
        dialog.tabs.setCurrentIndex(index)
        for wanted in (True, False):
            dialog.datasheet.setChecked(wanted)
            QApplication.processEvents()
            header = each.grid.horizontalHeader()
            assert header.length() <= each.grid.viewport().width()
            clipped = [
                name for c, name in enumerate(each.columns) if header.sectionSizeHint(c) > header.sectionSize(c) + 8
            ]
            assert not clipped
    assert dialog.height() == 680


def test_datasheet_figures_are_pasted_beside_the_model(opened):
    dialog = opened(book())
    control("2")
    inverters = dialog.lists["inverters"]
    assert inverters.grid.isColumnHidden(inverters.columns.index("max_pv_kwp"))
    control("d")
    inverters.go_to(2, "kw")
    QGuiApplication.clipboard().setText("110\t165\t1100")
    control("v")
    changed = dialog.draft.value.inverters[2]
    assert (changed.kw, changed.price, changed.max_pv_kwp, changed.max_dc_v) == (110, 170_000, 165, 1100)


@pytest.mark.parametrize("on_the_way", [[], [""], ["H5"]])
def test_packages_follow_a_renamed_model(opened, on_the_way):
    dialog = opened(book())
    for name in [*on_the_way, "S5 mk2"]:
        put(dialog, "inverters", 0, "name", name)
    put(dialog, "panels", 0, "name", "N 625")
    assert [(each.panel, each.inverter) for each in dialog.draft.value.packages] == [
        ("N 625", "S5 mk2"),
        ("N 625", "H5"),
    ]


def test_saving_asks_about_new_queries_only(opened, person):
    dialog = opened(book({"inverters.0.price": 2500}))
    put(dialog, "inverters", 1, "standby_kw", "60")
    assert dialog.queries.count() == 2
    person.answers = ["Go back", "Save as it is"]
    dialog.accept()
    assert "Did you mean 0.06?" in person.told[0] and "2,500" not in person.told[0]
    cell = dialog.lists["inverters"].grid.currentItem()
    assert dialog.isVisible() and dialog.datasheet.isChecked() and cell.text() == "60" and "0.06" in cell.toolTip()
    dialog.accept()
    assert load_price_book().inverters[1].standby_kw == 60


def test_escape_does_not_lose_what_was_typed(opened, person):
    dialog = opened(book())
    press("Other\t")
    person.answers = ["Keep editing"]
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Escape)
    assert dialog.isVisible() and dialog.draft.get("panels.1.brand") == "Other"


def test_a_workbook_is_queried_as_it_is_loaded(opened, person, tmp_path):
    dialog = opened(old_book())
    assert dialog.queries.isHidden() and "Inverters with no phases (9)" in dialog.gaps.text()
    person.path = tmp_path / "book.xlsx"
    write_price_sheets(book({"panels.0.kwp": 620, "inverters.0.price": 2500}), person.path, "en")
    click(dialog, "Load from Excel…")
    assert "row 2: Rating (kWp): 620 is too large, and is read as 0.62" in dialog.loaded.text()
    assert "Did you mean 25,000?" in dialog.queries.item(0).text() and dialog.gaps.isHidden()


@pytest.mark.parametrize(("answer", "times_opened"), [("Open the price book", 1), ("Later", 0)])
def test_an_old_book_is_asked_about_once(window, person, monkeypatch, answer, times_opened):
    seen = []
    monkeypatch.setattr(PriceBookDialog, "exec", lambda dialog: seen.append(dialog.gaps.text()))
    shutil.copytree(SAVED / "user-folder-2", user_folder(), dirs_exist_ok=True)
    person.answers = [answer]
    window.begin(None)
    window.begin(None)
    assert len(person.told) == 1 and "Inverters with no phases (9)" in person.told[0]
    assert len(seen) == times_opened and load_settings().told_of_book_gaps


def test_no_book_and_a_book_that_lacks_nothing_are_not_asked_about(window, person):
    window.begin(None)
    for stored in (book(), old_book(1)):
        write_json(price_book_path(), stored.dump(), make_folder=True)
        window.begin(None)
    assert not person.told
