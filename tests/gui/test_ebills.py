"""E-bills that are dropped on the window."""

from dataclasses import replace

from PIL import Image
from pypdf import PdfWriter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from gui.dialogs.bills import BillsDialog
from gui.dialogs.ebills import EBillsDialog
from gui.dialogs.preview import PreviewDialog
from gui.dialogs.prompts import Dialog
from gui.selftest import settle
from tests.ebills import FEBRUARY, JULY, Bill, as_pdf, pea_text
from tests.gui.driving import drop_files, pick, when_open, words_in
from tests.pdfs import needs_poppler, pages_of

HOME = Bill("th-1.1.2-lv", "2026-10", (900, 0, 0), multiplier=1)


def drop(window, *paths):
    drop_files(window, paths)
    QApplication.processEvents()
    settle(window)


@needs_poppler
def test_from_a_factorys_two_ebills_to_its_pdf_in_five_actions(window, person, monkeypatch, tmp_path):
    def look(dialog):
        assert words_in(dialog).count("It comes to its own total") == 2 and not dialog.page.pixmap().isNull()

    monkeypatch.setattr("engine.study.with_bound", lambda result, _: replace(result, bound_sought=True))  # it is slow
    window.show_start()
    when_open(monkeypatch, EBillsDialog, look)
    when_open(monkeypatch, PreviewDialog, lambda dialog: None)
    files = [as_pdf(tmp_path / f"{bill.month}.pdf", pea_text(bill)) for bill in (FEBRUARY, JULY)]
    drop(window, *files)  # and "Make a new quote"
    person.path = tmp_path / "offer.pdf"
    window.exporter.export("pdf")  # then "Save the PDF…" and the file's name
    settle(window)
    project = window.document.value
    assert (project.site.solar.province, len(project.site.load.bills)) == ("Khon Kaen", 12)
    assert "99/9" in pages_of(person.path.read_bytes())[0] and person.told == ["offer.pdf is ready."]


def test_a_bill_that_does_not_add_up_is_asked_about_until_it_is_corrected(window, person, monkeypatch, tmp_path):
    def correct(dialog):
        assert "several accounts" in words_in(dialog)
        pick(dialog.accounts, 1)
        dialog.ok.click()
        assert "and the bill says 9,999.99" in person.told[-1] and dialog.isVisible()
        dialog.bills.grid.item(0, 2).setText(str(HOME.total))
        assert "It comes to its own total" in words_in(dialog)
        dialog.is_for_the_open_quote = True

    misread = pea_text(replace(HOME, account="020000000777")).replace(f"{HOME.total:,.2f}", "9,999.99")
    when_open(monkeypatch, EBillsDialog, correct)
    window.files.new("home")
    window.document.update({"battery": None, "proposal.customer": "Dao"})
    person.answers += ["Go back", "Use in the open quote"]
    drop(window, as_pdf(tmp_path / "two.pdf", pea_text(FEBRUARY), misread))
    assert (
        "the open quote is for Dao" in person.told[1] and window.document.result.project.site.load.bills[0].kwh == 900
    )
    assert window.document.value.proposal.customer == "Dao"


def test_a_locked_bill_asks_for_its_password_until_it_opens(window, monkeypatch, tmp_path):
    locked, tries, seen = PdfWriter(as_pdf(tmp_path / "bill.pdf", pea_text(HOME))), ["wrong", "0123"], []
    locked.encrypt("0123", algorithm="RC4-128")
    locked.write(tmp_path / "locked.pdf")
    when_open(monkeypatch, Dialog, lambda dialog: QTest.keyClicks(dialog.findChild(QLineEdit), tries.pop(0)))
    monkeypatch.setattr(EBillsDialog, "exec", lambda dialog: seen.append(dialog.account.months[0].kwh))
    drop(window, tmp_path / "locked.pdf")
    assert (tries, seen) == ([], [900])


def test_a_scan_or_a_photo_gets_a_message_and_the_form_for_typing(window, person, monkeypatch, tmp_path):
    forms = []
    monkeypatch.setattr(BillsDialog, "exec", lambda dialog: forms.append(dialog))
    for name, answers in (("scan.pdf", []), ("photo.jpg", ["A bill"])):
        Image.new("L", (200, 300), 255).save(tmp_path / name)
        person.answers = [*answers, "Type the figures"]
        drop(window, tmp_path / name)
        assert "type the figures" in person.told[-1]
    assert len(forms) == 2
