import json

from PySide6.QtTest import QTest

from engine.base.folders import user_folder
from engine.store.projects import load_project
from gui.dialogs.preview import PreviewDialog
from gui.selftest import settle
from gui.window import MainWindow
from tests.gui.driving import click, fill, open_small, pick, run, type_into, when_open, words_in
from tests.pdfs import needs_poppler, pages_of


@needs_poppler
def test_from_a_bill_to_a_pdf_in_six_actions(window, person, monkeypatch, tmp_path):
    window.show_start()
    quick, person.path = window.start.quick, tmp_path / "offer.pdf"
    assert not any(field.error.isVisible() for field in quick.form.fields.values())
    when_open(monkeypatch, PreviewDialog, lambda dialog: QTest.keyClicks(dialog.focusWidget(), "Khun Dao"))

    QTest.keyClicks(window.focusWidget(), "4000")
    pick(quick.form.fields["province"].editor.choice, "Phuket")
    settle(window)
    assert "4,000 baht a month is 890 kWh" in quick.understood.text()  # (4000 / 1.07 - 1521.22) / 4.5206 + 400
    best = quick.cards["best"].choice
    assert quick.cards["battery"].choice.offer.battery_kwh > 0
    click(quick.cards["best"], "Proposal…")  # then the name, "Save the PDF…" and the file's name
    settle(window)

    text = " ".join(pages_of(person.path.read_bytes()))
    assert all(words in text for words in ("Khun Dao", "Q-0001", f"{best.offer.capex:,.2f}"))
    assert window.document.result.offer.owner.npv == best.offer.owner.npv
    assert window.preferences.settings.province == "Phuket"


def test_a_bill_below_the_fixed_charge_is_explained_and_gives_no_choices(window):
    window.show_start()
    quick = window.start.quick
    type_into(quick.usual.line, "20")
    settle(window)
    assert "fixed charge of 26.34" in quick.understood.text()  # 24.62 and VAT
    assert not any(card.open.isEnabled() for card in quick.cards.values())


def test_nothing_acts_on_a_project_that_is_out_of_sight(window):
    fill(window, "name", "Mine")
    window.show_start()
    assert [each.text() for each in window.commands.actions() if each.text() and each.isEnabled()] == ["New", "Open…"]
    settle(window)
    click(window.commands, "Back to the open quote")
    assert window.inputs.isVisible() and window.document.value.name == "Mine"


def test_saved_quotes_are_listed_found_and_copied(today, window, person, tmp_path):
    open_small(window, tmp_path, proposal={"customer": "<b>Dao</b>", "issued": "2026-12-01"})
    price = run(window).quotation.total
    fill(window, "proposal.quote_number", "SQ69-009")
    assert window.files.save()
    later = MainWindow()
    later.show()
    saved = later.start.saved
    row = saved.rows.cells(0)
    assert row == ["SQ69-009", "<b>Dao</b>", "200 kWp", f"{price:,.0f}", "1 Dec 2026", "Draft"]
    type_into(saved.search, "dao 300")
    assert "No saved quote matches" in words_in(saved)
    type_into(saved.search, "dao 200")
    click(saved, "Copy for a new customer")
    settle(later)
    assert (
        later.document.path is None and later.document.get("pv.kwp") == 200 and later.document.get("site.load") is None
    )
    assert (later.document.get("proposal.quote_number"), later.document.get("proposal.issued")) == ("SQ69-010", None)
    assert load_project(tmp_path / "small.sunquote").proposal.quote_number == "SQ69-009"
    later.close()


def test_two_windows_never_give_one_number_and_an_unused_one_is_given_again(window):
    other, numbers = MainWindow(), []
    for each in (window, window, other, window):
        each.files.new("home")
        numbers.append(each.document.get("proposal.quote_number"))
    assert numbers == ["Q-0001", "Q-0001", "Q-0002", "Q-0003"]
    other.close()


def test_an_earlier_releases_recent_projects_are_listed(window, tmp_path):
    open_small(window, tmp_path)
    (user_folder() / "quotes.json").unlink()
    (user_folder() / "settings.json").write_text(json.dumps({"recent": [str(window.document.path)]}), encoding="utf-8")
    later = MainWindow()
    assert later.start.saved.rows.cells(0)[1] == "small"
    click(later.start.saved, "Open")
    settle(later)
    assert later.document.value.name == "Office"
    later.close()
