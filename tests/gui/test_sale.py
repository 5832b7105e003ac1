"""From the first PDF to the signed revision."""

import json
from datetime import date, timedelta

import pytest
from PySide6.QtWidgets import QPushButton

from engine.base.folders import user_folder
from engine.store.projects import load_project
from engine.store.quote_list import Listed, QuoteList, save_quote_list
from gui.dialogs.preview import PreviewDialog
from gui.dialogs.revisions import RevisionsDialog
from gui.forms.haggle import Haggle
from gui.language import tr
from gui.selftest import settle
from gui.window import MainWindow
from tests.gui.driving import click, fill, open_project, open_small, page, pick, run, type_into, when_open, words_in
from tests.pdfs import needs_poppler, pages_of
from tests.sites import FLAT, office, project, sunshine


@pytest.fixture
def send(window, person, monkeypatch, tmp_path, today):
    """With a small quote open: writes its PDF, and gives the bytes."""
    when_open(monkeypatch, PreviewDialog, lambda dialog: None)
    open_small(window, tmp_path, finance={"years": 25}, proposal={"customer": "Dao", "sections": ["quotation"]})
    run(window)

    def write(to=window):
        person.path = tmp_path / "sent.pdf"
        to.exporter.export("pdf")
        settle(to)
        return person.path.read_bytes()

    return write


def test_a_sent_quote_stays_and_editing_starts_the_next_revision(window, send, today, person, monkeypatch, tmp_path):
    first = send()
    assert not window.document.unsaved and "Revision 1 was issued on 21 Dec 2026" in words_in(window.results)
    today(2027, 1, 15)
    open_project(window, tmp_path / "small.sunquote")
    assert send() == first and len(window.document.sale.revisions) == 1
    assert "It expires on 20 Jan 2027" in words_in(window.results)

    fill(window, "pricing.discount", "50000")
    assert "Your changes will be revision 2" in words_in(window.results)
    assert send() != first
    one, two = load_project(tmp_path / "small.sunquote").sale.revisions
    assert (one.number, two.number, two.issued) == ("Q-0001", "Q-0001", date(2027, 1, 15))
    assert two.figures.total == one.figures.total - 50_000

    def go_back_to_the_first(dialog):
        assert "Discount on the price: 0 THB to 50,000 THB" in words_in(dialog)
        dialog.grid.setCurrentCell(0, 0)
        person.path = tmp_path / "again.pdf"
        for words in ("Reprint the PDF…", "The customer accepted it", "Take it up again"):
            click(dialog, words)

    when_open(monkeypatch, RevisionsDialog, go_back_to_the_first)
    click(window.results, "Revisions…")
    settle(window)
    assert (tmp_path / "again.pdf").read_bytes() == first
    assert window.document.result.quotation.total == one.figures.total and not window.document.stale
    assert window.start.saved.rows.cells(0)[3:] == [f"{one.figures.total:,.0f}", "21 Dec 2026", "Won"]
    click(window.start.saved, "Won")
    assert load_project(tmp_path / "small.sunquote").sale.accepted == 1


def test_the_workbook_issues_a_revision_too_and_the_internal_one_does_not(window, send, person, tmp_path):
    person.path = tmp_path / "offer.xlsx"
    for kind, revisions in (("internal", 0), ("customer", 1), ("customer", 1)):
        person.answers = ["Write it"] if (kind, len(window.document.sale.revisions)) == ("customer", 0) else []
        window.exporter.export(kind)
        settle(window)
        assert len(load_project(tmp_path / "small.sunquote").sale.revisions) == revisions


def test_two_windows_cannot_issue_one_revision_twice(window, send, person, tmp_path):
    first, other = send(), MainWindow()
    open_project(other, tmp_path / "small.sunquote")
    fill(window, "pricing.discount", "1000")
    second = send()
    fill(other, "pricing.discount", "2000")
    assert send(other) == second != first and "was issued elsewhere" in person.told[-1]
    assert len(other.document.sale.revisions) == 1
    other.document.history.setClean()
    other.close()


def test_a_number_that_was_issued_is_never_given_to_another_quote(window, send, person, tmp_path):
    send()
    for number in ("Q-0004", "Other 1", "Q-0001"):
        fill(window, "proposal.quote_number", number)
        window.files.save()
    data = project(office(), sunshine(), FLAT, pv={"kwp": 90}, proposal={"quote_number": "Q-0001", "customer": "Noi"})
    window.document.open(data.dump(), None, None)
    run(window)
    person.answers = ["Give it Q-0005"]
    send()
    assert window.document.path == user_folder() / "quotes" / "Q-0005 Noi.sunquote"
    assert load_project(window.document.path).sale.latest.number == "Q-0005"


def test_the_list_says_where_each_of_two_thousand_sales_stands(today, window):
    day = date(2026, 12, 21)
    quotes = [
        Listed(path=f"{count}", customer=f"Khun {count}", revisions=2, valid_until=day + timedelta(count - 2))
        for count in range(1999)
    ]
    save_quote_list(QuoteList(quotes=[Listed(path="draft"), *quotes]))
    saved = window.start.saved
    saved.refresh()
    assert [saved.rows.cells(row)[5] for row in (0, 1, 3, 11)] == ["Draft", "Expired", "Expires 21 Dec 2026", "Sent"]
    pick(saved.status, "expiring")
    assert saved.rows.rowCount() == 8
    pick(saved.status, None)
    type_into(saved.search, "khun 1998")
    assert [each.customer for each in saved.rows.entries] == ["Khun 1998"]


@pytest.mark.parametrize("name", ["../private/other.csv", "link.csv"])
def test_a_received_project_asks_before_it_reads_outside_its_folder(window, person, tmp_path, name):
    for folder in ("private", "received"):
        (tmp_path / folder).mkdir()
    office().rename_axis("time").rename("kW").to_csv(tmp_path / "private" / "other.csv")
    (tmp_path / "received" / "link.csv").symlink_to(tmp_path / "private" / "other.csv")
    path = tmp_path / "received" / "quote.json"
    data = {"name": "Received", "site": {"load": {"kind": "file", "path": name}}, "tariff": FLAT}
    path.write_text(json.dumps(data), encoding="utf-8")
    open_project(window, path)
    assert "other.csv" in person.told[-1] and window.document.value.name != "Received"
    person.answers = ["Read them"]
    open_project(window, path)
    assert window.document.value.name == load_project(path).name == "Received"


@pytest.mark.parametrize(
    "name", [r"\\server\share\a.csv", "//server/share/a.csv", r"\??\UNC\server\a", "smb://server/a"]
)
def test_a_received_project_never_reads_the_network(window, person, tmp_path, name):
    data = {"site": {"load": {"kind": "typical_days", "path": name}}, "tariff": FLAT}
    (tmp_path / "quote.json").write_text(json.dumps(data), encoding="utf-8")
    open_project(window, tmp_path / "quote.json")
    assert len(person.told) == 1 and "is on a network" in person.told[0]


@needs_poppler
def test_three_questions_a_haggle_and_revision_2_in_thai(window, person, monkeypatch, tmp_path, today):
    when_open(monkeypatch, PreviewDialog, lambda dialog: None)
    window.change_language("th")
    window.show_start()
    quick, person.path = window.start.quick, tmp_path / "first.pdf"
    quick.draft.update({"usual": 5500})
    settle(window)
    quick.cards["other"].propose.click()
    settle(window)
    assert window.document.sale.latest.figures.total == 135_000

    view = window.results.view
    for words in ("With a battery", "Selling spare power"):
        click(view.questions, tr(words))
        settle(window)
    view.questions.content.sizes.actions()[0].trigger()
    settle(window)
    haggle = window.inputs.findChild(Haggle)
    type_into(haggle.total.editor.line, "129,000")
    type_into(haggle.instalments.months.line, "10")
    settle(window)
    person.path, person.answers = tmp_path / "second.pdf", [tr("Write it")]
    window.exporter.export("pdf")
    settle(window)

    options = [
        (each.offer.pv_kwp, bool(each.offer.battery_kwh), each.offer.total) for each in window.document.result.options
    ]
    assert options[0][:2] == (5.04, True) and options[1:] == [(5.04, False, 129_000), (3.15, False, 98_000)]
    assert [each.figures.total for each in window.document.sale.revisions] == [135_000, 129_000]
    assert all(figure in " ".join(pages_of(person.path.read_bytes())) for figure in ("129,000.00", "12,900", "98,000"))

    battery = window.document.result.options[0].option.name
    click(page(window, tr("Options")), tr("Quote {system}", system=battery))
    settle(window)
    assert [each.offer.total for each in window.document.result.options] == [129_000, 129_000, 98_000]
    window.document.history.undo()
    settle(window)
    assert window.document.is_as_sent and window.runner.current_result().offer.total == 129_000
    window.document.history.redo()
    settle(window)
    view.choices.findChild(QPushButton).click()  # "Quote 5.04 kWp of solar"
    settle(window)
    assert window.document.result.offer.total == 129_000 and window.document.result.options[0].offer.battery_kwh
