"""Pasting and loading tables, and saying what their columns are."""

from pathlib import Path

import pytest
from PySide6.QtGui import QGuiApplication

from engine.store.price_book import load_price_book, save_price_book
from engine.tariffs.library import library_tariff
from gui.dialogs.bills import BillsDialog
from gui.dialogs.price_book import PriceBookDialog
from gui.dialogs.prompts import Dialog
from gui.dialogs.table_columns import ColumnsDialog
from gui.forms.files import import_files
from gui.selftest import settle
from gui.widgets.basic import Choice
from tests.books import book
from tests.gui.driving import click, open_small, pick, when_open, words_in

FILES = Path(__file__).parents[1] / "faults" / "files"


@pytest.fixture(autouse=True)
def unasked(monkeypatch):
    monkeypatch.setattr(ColumnsDialog, "exec", lambda dialog: pytest.fail(words_in(dialog)))


@pytest.fixture
def bills(person, qtbot, monkeypatch):
    monkeypatch.setattr(BillsDialog, "_refresh", lambda dialog: None)  # the preview is slow

    def opened(tariff="th-1.1.2-lv", load=None):
        qtbot.addWidget(dialog := BillsDialog(None, load, library_tariff(tariff)))
        return dialog

    return opened


@pytest.fixture
def price_book(person, qtbot):
    save_price_book(load_price_book(), book())
    qtbot.addWidget(dialog := PriceBookDialog(None))
    return dialog


def paste(editor, words, at=None):
    if at:
        editor.grid.setCurrentCell(*at)
    QGuiApplication.clipboard().setText(words.replace("|", "\t").replace(";", "\r\n"))
    editor.grid.paste()


def totals(dialog):
    return [each.total for each in dialog.draft.value.as_load().bills]


@pytest.mark.parametrize(
    ("name", "cursor", "kwh"),
    [("baht_only", 0, 2130), ("on_off", 0, 62_600), ("month_at_opening_cursor", 1, 1320), ("amount_before_vat", 0, 1320),
     ("kwh_column", 1, 3035), ("short_year", 0, 1320), ("whole_date", 0, 1320)],
)  # fmt: skip
def test_the_reported_pastes_give_their_kwh(bills, name, cursor, kwh):
    dialog = bills("th-3.2-mv" if name == "on_off" else "th-1.1.2-lv")
    paste(dialog.bills, (FILES / f"bills_{name}.tsv").read_text(encoding="utf-8"), (0, cursor))
    assert sum(totals(dialog)) == pytest.approx(kwh)


def test_figures_that_could_be_baht_are_asked_about(bills, monkeypatch):
    def answer(asking):
        assert not asking.ok.isEnabled() and "which are baht" in words_in(asking)
        pick(asking.grids[0].choices[0], "amount")

    dialog = bills(load={"kind": "bills", "bills": [{"month": "2026-02"}]})
    when_open(monkeypatch, ColumnsDialog, answer)
    paste(dialog.bills, "3,169.21;2,782.39")
    assert totals(dialog) == [700, 620]


def test_a_paste_can_be_read_again_until_it_is_edited(bills, monkeypatch):
    dialog = bills()
    paste(dialog.bills, "01/2569|950;02/2569|990")
    assert totals(dialog) == [950, 990] and "column 2 as Total (kWh)" in dialog.bills.notes.text()
    when_open(monkeypatch, ColumnsDialog, lambda asking: pick(asking.grids[0].choices[1], "amount"))
    click(dialog.bills, "Columns…")
    assert [row["amount"] for row in dialog.draft.get("bills")] == [950, 990] and max(totals(dialog)) < 250
    dialog.bills.put([(0, 1, "300")])
    with pytest.raises(IndexError):
        click(dialog.bills, "Columns…")


def test_demand_joins_its_month_and_a_new_column_shows(bills):
    dialog = bills("th-3.2-mv")
    paste(dialog.bills, "Month|On|Off;01/2569|18,400|12,300;02/2569|19,000|12,900")
    paste(dialog.bills, "Month|kW|kvar;Feb-26|95|61")
    assert [(each.total, each.peak_kw, each.kvar) for each in dialog.draft.value.bills] == [
        (30_700, None, None),
        (31_900, 95, 61),
    ]
    assert dialog.bills.grid.cell(1, dialog.bills.grid.columnCount() - 1) == "61"


def test_a_file_of_bills_takes_the_place_of_the_list(bills, person):
    dialog = bills(load={"kind": "bills", "bills": [{"month": f"2024-0{month}", "kwh": 5} for month in range(1, 6)]})
    person.path = FILES / "bills_baht_only.tsv"
    click(dialog.bills, "From a file…")
    assert totals(dialog) == [620, 700, 810]


def test_a_list_takes_a_paste_by_its_headings_and_units(price_book):
    panels, lines = price_book.lists["panels"], price_book.lists["lines"]
    paste(panels, "Price|Rating (W)|รุ่น;3,250.-|620|P1", (1, 0))
    added = price_book.draft.value.panels[1]
    assert (added.name, added.kwp, added.price) == ("P1", 0.62, 3250)
    paste(lines, "Unit price|Supplier|Name;฿900|Somchai|Crane", (3, 0))
    assert price_book.draft.value.lines[3].unit_price == 900 and "Not used: 'Supplier'" in lines.notes.text()
    paste(panels, "Alfa;Beta", (0, 0))
    assert [each.brand for each in price_book.draft.value.panels] == ["Alfa", "Beta"]


def test_a_distributors_list_is_shown_before_it_is_taken(price_book, person, monkeypatch):
    def look(asking):
        assert price_book.draft.value == book() and "Added: 2." in asking.notes.text()
        pick(asking.grids[0].choices[4], "price_with_vat")

    person.path = FILES / "price_distributor_thai.xlsx"
    monkeypatch.setattr(ColumnsDialog, "exec", lambda dialog: 0)
    click(price_book, "Load from Excel…")
    assert price_book.draft.value == book()
    when_open(monkeypatch, ColumnsDialog, look)
    click(price_book, "Load from Excel…")
    assert price_book.draft.value.panels[-1].price == 3037.38  # 3,250 / 1.07
    when_open(monkeypatch, ColumnsDialog, lambda asking: None)
    paste(price_book.lists["inverters"], "สินค้า|ราคา/หน่วย;Acme S5|24,000.-")
    assert price_book.draft.value.inverters[0] == book().inverters[0].but(price=24_000)


def test_typical_days_with_unknown_headings_are_asked_about(window, monkeypatch, tmp_path):
    def answer(asking):
        for choice, key in zip(asking.grids[0].choices[1:], ("sunday", "saturday", "workday"), strict=True):
            pick(choice, key)

    open_small(window, tmp_path)
    (path := tmp_path / "days.csv").write_text("\n".join(["hour,C,B,A", *(f"{hour},1,2,3" for hour in range(24))]))
    when_open(monkeypatch, ColumnsDialog, answer)
    import_files(window, window.document, [path])
    settle(window)
    assert (window.document.get("site.load.workday"), window.document.get("site.load.sunday")) == ([3] * 24, [1] * 24)


def test_dropped_bills_and_price_lists_go_where_they_belong(window, monkeypatch, tmp_path):
    save_price_book(load_price_book(), book())
    open_small(window, tmp_path)
    when_open(monkeypatch, BillsDialog, lambda dialog: None)
    window.dropped.take([FILES / "bills_short_year.tsv"])
    assert [each["kwh"] for each in window.document.get("site.load.bills")] == [620, 700]
    when_open(monkeypatch, ColumnsDialog, lambda asking: None)
    when_open(monkeypatch, PriceBookDialog, lambda dialog: None)
    window.dropped.take([FILES / "price_distributor_thai.xlsx"])
    assert load_price_book().panels[-1].price == 3250


def test_bills_that_are_dropped_on_the_start_page_ask_for_their_tariff(window, monkeypatch):
    window.show_start()
    when_open(monkeypatch, BillsDialog, lambda dialog: None)
    when_open(monkeypatch, Dialog, lambda dialog: pick(dialog.findChild(Choice), "th-3.2-mv"))
    window.dropped.take([FILES / "bills_on_off.tsv"])
    assert window.document.get("tariff.library_id") == "th-3.2-mv"
    assert [each["on_peak_kwh"] for each in window.document.get("site.load.bills")] == [18_400, 19_000]
