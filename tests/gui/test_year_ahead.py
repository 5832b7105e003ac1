from gui.dialogs.check_quote import CheckQuoteDialog
from gui.dialogs.importing import ImportDialog
from gui.selftest import settle
from gui.widgets.tables import TableView
from tests.gui.driving import click, open_quoted, open_small, when_open, words_in
from tests.sites import office


def test_a_quote_on_the_study_year_offers_the_expected_basis(window, tmp_path):
    assert window.results.old_basis.isHidden() and window.inputs.fields["search.cautious"].isHidden()
    open_small(window, tmp_path)
    assert "hindsight" in words_in(window.results)
    click(window.results, "Quote it on the expected basis")
    settle(window)
    assert window.document.result.project.search.basis == "expected" and window.results.old_basis.isHidden()
    window.document.history.undo()
    assert window.document.value.search.basis == "study_year"


def test_the_service_visit_shows_each_month_and_prints_fresh_settings(window, person, tmp_path, monkeypatch):
    window.check_quote()
    assert "run this one first" in person.told[0]
    open_quoted(window, tmp_path)
    office(7, of=2026).rename("Load (kW)").rename_axis("Time").to_csv(tmp_path / "later.csv")

    def visit(dialog):
        person.path = tmp_path / "later.csv"
        click(dialog, "Meter file…")
        settle(dialog)
        months = dialog.findings.findChild(TableView)
        assert (months.cell(0, 0), months.cell(12, 0)) == ("Jan 2026", "Total")
        assert "of the quote" in words_in(dialog) and "Grid import limits" in words_in(dialog)
        person.path = tmp_path / "visit.pdf"
        click(dialog, "Save the report as a PDF…")

    when_open(monkeypatch, ImportDialog, lambda dialog: None)
    when_open(monkeypatch, CheckQuoteDialog, visit)
    window.check_quote()
    assert (tmp_path / "visit.pdf").read_bytes().startswith(b"%PDF")
