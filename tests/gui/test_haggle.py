import pytest

from engine.store.projects import save_project
from engine.store.settings import load_settings
from gui.dialogs.quotation import QuotationDialog
from gui.forms.haggle import Haggle
from gui.selftest import settle
from tests.deals import packaged
from tests.gui.driving import click, fill, open_project, pick, run, type_into, when_open, words_in


@pytest.fixture
def haggle(window, tmp_path):
    """Of a home for which the search chose the package at 139,000."""
    save_project(packaged({"kwp": {"max": 5}}, pricing={"margin_fraction": 0.2}), tmp_path / "home.sunquote")
    open_project(window, tmp_path / "home.sunquote")
    run(window)
    window.inputs.tabs.setCurrentIndex(5)
    return window.inputs.findChild(Haggle)


def quoted(window):
    settle(window)
    assert not window.document.stale
    return window.document.result.quotation


def test_135000_all_in_and_ten_instalments(window, haggle, person):
    fill(window, "pricing.total_with_vat", "135,000")
    assert quoted(window).total == 135_000 and window.document.value.pv.kwp == 5
    assert window.document.value.pricing.margin_fraction == 0.2
    # 126,168.22, less 80% of 129,906.54
    assert haggle.margin.text() == "Margin left: 22,243 baht, 17.6%. Usually 139,000 baht."

    loan = haggle.instalments
    assert not loan.rate.isVisibleTo(loan)
    type_into(loan.months.line, "10")
    quoted(window)
    assert haggle.plan.text() == "You pay 10 monthly instalments of 13,500 baht. There is no interest."
    type_into(loan.deposit.line, "20")
    pick(loan.deposit_unit, True)
    type_into(loan.rate.line, "10")
    pick(loan.rate_is.choice, "flat")
    type_into(loan.months.line, "24")
    quoted(window)
    assert "a deposit of 27,000 baht, and then 24 monthly instalments of 5,400 baht" in haggle.plan.text()
    type_into(loan.deposit.line, "100")
    assert "less than 100%" in loan.error.text()
    type_into(loan.deposit.line, "")
    type_into(loan.months.line, "")
    quoted(window)
    assert window.document.result.offer.loan is None and not person.told

    type_into(window.inputs.fields["pv.kwp"].editor.high.line, "3")
    assert run(window).quotation.total == 98_000 and "agreed for another system" in words_in(haggle)
    fill(window, "pricing.total_with_vat", "70,000")
    assert quoted(window).total == 70_000 and "below your cost" in haggle.margin.text()


def test_a_discount_and_a_selling_price_are_typed_with_vat(window, haggle):
    fill(window, "pricing.total_with_vat", "100,000")
    discount, selling = (window.inputs.fields[f"pricing.{key}"].editor for key in ("discount", "selling_price"))
    type_into(discount.line, "4000")
    assert quoted(window).total == 139_000 - 4280
    pick(discount.vat, True)
    assert quoted(window).total == 135_000 and discount.line.text() == "4000"
    pick(selling.vat, True)
    type_into(selling.line, "155,000")
    assert quoted(window).total == 151_000 and quoted(window).cost == pytest.approx(103_925.23)
    assert window.files.save()
    open_project(window, "example:home")
    open_project(window, window.preferences.quote_list().quotes[0].path)
    assert [(each.vat.value, each.line.text()) for each in (discount, selling)] == [(True, "4,000"), (True, "155,000")]


def test_a_line_with_vat_payments_as_sums_and_the_salesperson(window, haggle, monkeypatch):
    def edit(dialog):
        pick(dialog.lines.vat, True)
        dialog.lines.add_line()
        dialog.lines.grid.item(dialog.lines.grid.rowCount() - 1, 3).setText("856")
        dialog.tabs.setCurrentIndex(1)
        dialog.payments.put([(0, 0, "Signing"), (0, 2, "200,000"), (1, 0, "The rest")])
        assert "leaves nothing" in words_in(dialog)
        dialog.payments.put([(0, 2, "20,000")])
        assert dialog.amounts.text() == "20,000.00 + 120,070.00 = 140,070.00"  # 800, and the margin, and VAT

    when_open(monkeypatch, QuotationDialog, edit)
    click(window.inputs.tabs.widget(5), "Lines and terms…")
    assert window.document.value.proposal.items[0].unit_price == 800
    fill(window, "proposal.salesperson", "Mali")
    window.inputs.fields["proposal.salesperson"].editor.line.editingFinished.emit()
    assert load_settings().salesperson == "Mali"
