"""What the quotation says of its parties and of a PPA, and that its workbook agrees with the engine."""

import subprocess

import pytest

from engine.base.text import say
from engine.proposal.heading import heading_fields
from engine.proposal.outline import proposal
from engine.proposal.pdf import typeset
from engine.proposal.sections.quotation import to_sign
from engine.proposal.workbook import write_workbook
from engine.report.quote.money import sample_invoice
from engine.report.quote.risk import risk_table
from engine.report.shapes.table import Table
from engine.store.settings import Settings
from engine.study import run_study
from tests.deals import BATTERY, home, on_terms, packaged
from tests.engine.test_workbook import SOFFICE, named, needs_libreoffice
from tests.pdfs import needs_poppler, pages_of
from tests.sites import FLAT, as_quoted, project, year
from tests.workbooks import load_workbook

FIRM = Settings(
    firm_name="Bright Solar",
    firm_name_th="ไบรท์โซลาร์",
    firm_address_th="9 ถนนสุขุมวิท",
    bank_account="=KBank 123-4-56789-0",
    salesperson="Somchai",
)


def test_the_proposals_language_picks_the_firms_name_and_either_stands_in():
    fields = heading_fields(home(), FIRM, internal=False)
    said = [[say(fields[key], language) for key in ("firm_name", "firm_address")] for language in ("en", "th")]
    assert said == [["Bright Solar", "9 ถนนสุขุมวิท"], ["ไบรท์โซลาร์", "9 ถนนสุขุมวิท"]]
    assert say(heading_fields(home(), Settings(firm_name="Ours"), False)["firm_name"], "th") == "Ours"
    assert fields["firm_contact"] == "Salesperson: Somchai"


@needs_poppler
@pytest.mark.parametrize("details", [{"address": "1 Soi 2", "payments": [{"when": "Now"}]}, {}])
def test_the_salesperson_the_contact_and_the_account_are_printed(tmp_path, details):
    people = {"salesperson": "Mali 081-111", "customer_contact": "@line-id", "sections": ["quotation"]}
    result = on_terms(proposal=people | details)
    write_workbook(result, tmp_path / "q.xlsx", FIRM)
    cells = " ".join(str(cell.value) for row in load_workbook(tmp_path / "q.xlsx")["Quotation"] for cell in row)
    for printed in (cells, pages_of(typeset(proposal(result, FIRM)).pdf())[1]):
        for words in ("Salesperson: Mali 081-111", "Phone or LINE", "@line-id", "Pay to: =KBank 123-4-56789-0"):
            assert words in printed
        assert "Somchai" not in printed


def steady_ppa(version=3, cost=1_000_000, **ppa):
    """100,000 kWh a year at 4.1623, for which the investor needs 162,745.39."""
    inputs = project(
        year(50),
        year(100_000 / 8760),
        FLAT | {"ft_rate": 0.1623},
        format=version,
        pv={"kwp": 1, "cost_per_kwp": cost, "degradation_per_year": 0},
        finance={"ownership": "ppa", "years": 10, "om_fraction": 0, "target_irr": 0.1, "mean_ft": None},
        search={"basis": "study_year"},
        ppa=ppa,
    )
    return run_study(inputs)


def test_a_solved_discount_is_one_that_can_be_signed_with_its_price_per_kwh():
    # 1 - 178,042.96 / 416,230 is 57.2249%, and 4.1623 less 57.2% is 1.7815.
    result = steady_ppa(cost=1_094_000, max_discounts={"demand": 0.12345})
    assert result.offer.discounts == {"all": 0.572, "demand": 0.12345} and result.offer.meets_target
    assert result.offer.owner.cash_flow[1] == pytest.approx(416_230 * 0.428)
    tables = [each.written("en") for each in to_sign(result, Settings(), False) if isinstance(each, Table)]
    assert tables[1][:2] == [["Discount: All hours", "57.20%"], ["Discount: Demand", "12.345%"]]
    assert tables[2][1:] == [["All hours (THB/kWh)", "4.1623", "1.7815"]]
    assert steady_ppa(2, cost=1_094_000).offer.discounts["all"] == pytest.approx(0.572249, abs=1e-5)


def test_the_sample_invoice_shows_the_discount_as_it_was_signed():
    assert sample_invoice(steady_ppa(cost=1_094_000)).written("en")[1][2] == "57.20%"


@pytest.mark.parametrize(("years", "handed_over"), [(10, False), (6, True)])
def test_a_ppa_says_who_pays_for_upkeep_during_the_contract_and_after_it(years, handed_over):
    terms = [each for each in to_sign(steady_ppa(years=years), Settings(), False) if isinstance(each, Table)][1]
    assert "pay nothing for its upkeep" in terms.note
    assert ("After the contract" in terms.note) == handed_over


def test_a_ppas_customer_is_not_told_of_an_npv_that_their_table_lacks():
    result = steady_ppa()
    assert "NPV" in risk_table(result).note and "NPV" not in risk_table(result, for_customer=True).note


@pytest.mark.parametrize(
    ("cost", "price", "meets"),
    [(995_000, 1.62, True), (2_557_000, 4.161400, True), (3_000_000, 4.16, False)],  # 1.6193; just under 4.1623; above
)
def test_a_solved_price_goes_up_to_the_satang_but_never_above_the_tariff(cost, price, meets):
    offer = steady_ppa(cost=cost, contract="fixed_price").offer
    assert offer.price_per_kwh == pytest.approx(price, abs=1e-5) and offer.meets_target == meets


def deals():
    mixed = [{"when": "A", "amount": 20_000}, {"when": "B"}, {"when": "C"}, {"when": "D", "share": 0.1}]
    taxed = {"tax_rate": 0.2, "vat_registered": True, "grant": 5000}
    yield on_terms(
        pricing={"total_with_vat": 151_000, "margin_fraction": 0.2},
        finance=taxed | {"loan_months": 31, "loan_rate": 0.08, "loan_rate_is": "flat", "loan_fraction": 0.7},
    )
    yield on_terms(
        pricing={"total_with_vat": 151_000}, proposal={"payments": mixed}, finance={"loan_fraction": 1} | taxed
    )
    yield on_terms(
        finance=taxed | {"loan_months": 7, "loan_rate": 0, "loan_deposit": 20_000}, proposal={"sections": ["cash"]}
    )
    pricing, finance = {"margin_fraction": 0.24, "total_with_vat": 222_222}, {"loan_months": 50, "tax_rate": 0.2}
    yield as_quoted(packaged(battery=BATTERY, pricing=pricing, finance=finance), [5, 5, 2.5])
    yield from (steady_ppa(cost=1_094_000, contract=each) for each in ("discount", "fixed_price"))


@needs_libreoffice
def test_libreoffice_recalculates_the_same(tmp_path):
    """Saving with openpyxl drops the stored values, so whatever comes back is LibreOffice's own work."""
    stored = {}
    for at, result in enumerate(deals()):
        path = tmp_path / f"{at}.xlsx"
        write_workbook(result, path, Settings(), internal=at not in (1, 2))
        stored[path] = load_workbook(path, data_only=True), (book := load_workbook(path))
        book.save(path)
    profile = f"-env:UserInstallation={(tmp_path.parent / 'libreoffice').as_uri()}"
    command = [SOFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out", *stored]
    subprocess.run(command, check=True, capture_output=True)
    totals = []
    for path, (values, book) in stored.items():
        again = load_workbook(tmp_path / "out" / path.name, data_only=True)
        totals += [named(again, "quote_total").value] if "quote_total" in again.defined_names else []
        for sheet in book:
            for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
                value = values[sheet.title][cell.coordinate].value
                expected = value if isinstance(value, str) else pytest.approx(value, rel=1e-9, abs=1e-3)
                assert again[sheet.title][cell.coordinate].value == expected, (path.name, cell.value)
    assert totals[:3] == [151_000, 151_000, 222_222]
