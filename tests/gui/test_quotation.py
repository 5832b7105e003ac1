from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLabel

from engine.store.price_book import load_price_book
from engine.store.settings import load_settings
from gui.dialogs.preview import PreviewDialog
from gui.dialogs.price_book import PriceBookDialog
from gui.dialogs.quotation import QuotationDialog
from gui.selftest import settle, wait_until
from tests.gui.driving import click, open_small, pick, run, type_into, when_open, words_in
from tests.pdfs import needs_poppler, pages_of
from tests.workbooks import load_workbook


def test_the_price_book_takes_a_paste_and_a_workbook_and_prices_a_quote(window, person, monkeypatch, tmp_path):
    def edit(dialog):
        assert "SunQuote's examples" in dialog.examples.text()
        batteries = dialog.lists["batteries"]
        batteries.add_row()
        assert not dialog.ok.isEnabled() and batteries.error.isHidden() and "new row" in words_in(batteries)
        batteries.put([(3, 0, "Our")])
        assert "Row 4" in batteries.error.text()
        QGuiApplication.clipboard().setText("Our\tB10\t10\t5\t99,000\r\n")
        batteries.grid.paste()
        dialog.lists["lines"].put([(0, 2, "per kwp")])
        person.path = tmp_path / "book.xlsx"
        click(dialog, "Save as Excel…")
        workbook = load_workbook(person.path)
        workbook["Solar panels"]["D2"] = 3333
        workbook.save(person.path)
        click(dialog, "Load from Excel…")

    open_small(window, tmp_path, pv={"kwp": 12.6})
    when_open(monkeypatch, PriceBookDialog, edit)
    editor = window.inputs.fields["pv.module"].editor
    click(editor, "Price book…")
    book = load_price_book()
    assert (book.batteries[-1].title, book.batteries[-1].price, book.lines[0].per) == ("Our B10", 99_000, "kwp")
    pick(editor.choice, 2)
    assert editor.choice.currentText() == "Any number of Example N-type 630"
    assert run(window).quotation.lines[0].amount == 20 * 3333
    pick(editor.choice, 1)
    assert run(window).quotation.subtotal == 235_000  # this tariff has no VAT
    pick(editor.choice, 0)
    assert run(window).quotation.subtotal == 12.6 * 22_000


def test_lines_are_edited_added_and_discounted(window, monkeypatch, tmp_path):
    def edit(dialog):
        grid = dialog.lines.grid
        grid.item(0, 3).setText("4,000")
        grid.item(2, 3).setText("dear")
        assert "Enter a number" in dialog.lines.error.text() and grid.cell(2, 3) == "1,100.00"
        grid.setCurrentCell(3, 0)
        click(dialog, "Remove the line")
        dialog.lines.add_line()
        for column, words in ((0, "Crane"), (1, "2"), (3, "1500")):
            grid.item(grid.rowCount() - 1, column).setText(words)
        type_into(dialog.lines.discount.fields["pricing.discount"].editor.line, "1000")
        assert not grid.item(0, 1).flags() & Qt.ItemFlag.ItemIsEditable
        assert f"{expected:,.2f}" in dialog.lines.totals.text()
        dialog.tabs.setCurrentIndex(1)
        dialog.terms.fields["proposal.terms"].editor.box.setPlainText("One\nTwo")
        click(dialog, "Start new quotes with these")

    open_small(window, tmp_path, pv={"kwp": 12.6})
    pick(window.inputs.fields["pv.module"].editor.choice, 2)
    expected = run(window).offer.capex + 20 * 1100 - 12.6 * 3000 + 2 * 1500 - 1000
    when_open(monkeypatch, QuotationDialog, edit)
    click(window.inputs.tabs.widget(5), "Lines and terms…")
    assert run(window).offer.capex == expected
    assert load_settings().conditions.terms == window.document.value.proposal.terms == "One\nTwo"


@needs_poppler
def test_the_pdf_is_previewed_then_written_with_the_name_as_typed(window, person, monkeypatch, tmp_path):
    def look(dialog):
        before = len(dialog.pages)
        assert before > 3 and "name is missing" in words_in(dialog)
        type_into(dialog.form.fields["proposal.customer"].editor.line, "<b>x</b>")
        for key in ("bills", "cash", "week", "assumptions"):
            dialog.ticks[key].click()
        wait_until(lambda: len(dialog.pages) < before, 20)

    open_small(window, tmp_path, pv={"kwp": 100, "cost_per_kwp": 10_321}, pricing={"margin_fraction": 0.2})
    run(window)
    person.path = tmp_path / "quote.pdf"
    when_open(monkeypatch, PreviewDialog, look)
    click(window.inputs.tabs.widget(5), "PDF for the customer…")
    settle(window)
    pages = pages_of(person.path.read_bytes())
    assert len(pages) == 3 and pages[1].count("<b>x</b>") == 2 and "1,290,125.00" in pages[1]
    assert person.told == ["quote.pdf is ready."]
    assert all(each.textFormat() == Qt.TextFormat.PlainText for each in window.findChildren(QLabel) if each.text())
