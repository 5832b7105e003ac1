"""Loans, instalments and the payments beside them."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine import InputError
from engine.base.folders import ROOT
from engine.finance.loan import repayments
from engine.finance.payments import divided
from engine.project.pricing import Payment
from engine.project.terms import Finance
from engine.proposal.blocks import Beside, Words
from engine.proposal.sections.quotation import to_sign
from engine.report.output.figures import as_json
from engine.store.settings import Settings
from tests.deals import home, on_terms

STAGES = [{"when": "Signing", "share": 0.3}, {"when": "Delivery", "share": 0.6}, {"when": "Done", "share": 0.1}]


def signed(**sections):
    """The payments as they are printed, and the sentences under them."""
    blocks = to_sign(on_terms(**sections), Settings(), internal=False)
    payments = next(each for each in blocks if isinstance(each, Beside)).blocks[0].table
    return payments.written("en"), " ".join(each.text for each in blocks if isinstance(each, Words))


@pytest.mark.parametrize(
    ("terms", "instalment", "interest"),
    [
        ({}, 1700.65, 63_907.87),
        ({"loan_months": 120, "loan_rate_is": "flat"}, 2102.55, 112_136),  # 140,170 x 1.8 / 120
        ({"loan_months": 10, "loan_rate": 0}, 14_017, 0),
    ],
)
def test_a_loan_of_140170_from_a_file(tmp_path, terms, instalment, interest):
    data = json.loads((ROOT / "tests/faults/sale/loan-of-140170.json").read_text(encoding="utf-8"))
    data["finance"] |= terms
    (tmp_path / "loan.json").write_text(json.dumps(data | {"search": {"basis": "study_year"}}), encoding="utf-8")
    finance = engine.quote(tmp_path / "loan.json", bound=False)["finance"]
    assert (finance["loan"], finance["instalment"]) == (140_170, instalment)
    assert finance["loan_interest"] == pytest.approx(interest, abs=0.6)
    assert sum(finance["cash_flow"]) - sum(finance["equity_cash_flow"]) == pytest.approx(finance["loan_interest"])


def test_a_monthly_loan_is_the_banks():
    # 100,000 at 6% over five years is 1,933.28 a month in any loan table.
    # After a year 106,167.78 - 23,848.10 is owed, so 23,199.36 - 17,680.32 was interest.
    for term in ({"loan_months": 60}, {"loan_years": 5, "loan_monthly": True}):
        repaid = repayments(Finance(loan_rate=0.06, **term), 100_000, 7)
        assert (repaid.instalments[1] / 12, repaid.interest[1]) == pytest.approx((1933.28, 5519.04), abs=0.01)


@given(st.integers(5000, 10**7), st.integers(1, 144), st.sampled_from([0, 0.0888, 0.2]), st.booleans())
def test_the_instalments_repay_the_loan_month_by_month(principal, months, rate, is_flat):
    finance = Finance(loan_months=months, loan_rate=rate, loan_rate_is="flat" if is_flat else "reducing")
    repaid = repayments(finance, principal, 12)
    owed, instalments, interest = principal, [0.0] * 13, [0.0] * 13
    for month in range(months):
        charged, paid = (
            (principal if is_flat else owed) * rate / 12,
            repaid.last if month == months - 1 else repaid.each,
        )
        owed += charged - paid
        instalments[month // 12 + 1] += paid
        interest[month // 12 + 1] += charged
    slack = 0.01 if is_flat or not rate else 0.02 * months  # interest on the satang that were rounded
    assert owed == pytest.approx(0, abs=slack) and repaid.each == round(repaid.each, 2)
    assert repaid.instalments == pytest.approx(instalments) and repaid.interest == pytest.approx(interest, abs=slack)


def test_the_loan_is_what_the_installer_is_paid_and_an_old_one_stays_as_it_was():
    terms = {"vat_registered": True, "grant": 31_000, "loan_fraction": 1, "loan_years": 5}
    loan = on_terms(finance=terms).offer.loan
    assert loan.principal == 140_170 and loan.equity.cash_flow[0] == pytest.approx(31_000 + 9170)
    assert loan.equity.irr is None
    assert on_terms(finance=terms, format=2).offer.loan.principal == 100_000
    assert on_terms(finance=terms | {"loan_months": 60}, format=2).offer.loan.principal == 140_170


def test_ten_instalments_take_the_place_of_the_stages():
    sections = {"pricing": {"total_with_vat": 135_000}, "proposal": {"payments": STAGES}}
    rows, words = signed(finance={"loan_months": 10, "loan_rate": 0}, **sections)
    assert rows == [["In 10 monthly instalments", "", "135,000.00"]]
    assert "You pay 10 monthly instalments of 13,500 baht. There is no interest." in words

    rows, words = signed(finance={"loan_months": 12, "loan_rate": 0, "loan_deposit": 35_000}, **sections)
    assert [(row[0], row[2]) for row in rows] == [
        ("Deposit, on signing", "35,000.00"),
        ("In 12 monthly instalments", "100,000.00"),
    ]
    assert "deposit of 35,000 baht, and then 12 monthly instalments of 8,333.33 baht (the last is 8,333.37" in words

    flat = {"loan_months": 24, "loan_rate": 0.1, "loan_rate_is": "flat", "loan_fraction": 0.8, "grant": 9000}
    rows, words = signed(finance=flat, **sections)
    assert rows == [
        ["Deposit, on signing", "20%", "27,000.00"],
        ["In 24 monthly instalments, before interest", "", "108,000.00"],
    ]
    assert "of 5,400 baht" in words and "comes to 21,600 baht, so you pay 156,600 baht in all" in words
    assert "The grant is paid separately" in words


@pytest.mark.parametrize("term", [{"loan_years": 5}, {"loan_months": 60, "loan_keeps_payments": True}])
def test_a_banks_loan_pays_the_stages(term):
    rows, words = signed(finance={"loan_deposit": 40_170, **term}, proposal={"payments": STAGES})
    assert [row[2] for row in rows] == ["42,051.00", "84,102.00", "14,017.00"]
    assert "made from the loan, and from 40,170 baht of your own" in words


@pytest.mark.parametrize(
    ("payments", "amounts"),
    [
        ([{"share": 0.3}, {"share": 0.6}, {"share": 0.1}], [42_051, 84_102, 14_017]),
        ([{}, {}, {}], [46_723.33, 46_723.33, 46_723.34]),
        ([{"amount": 20_000}, {}, {"share": 0.1}], [20_000, 106_153, 14_017]),
        ([{"amount": 170}, {}, {}], [170, 70_000, 70_000]),
        ([{"amount": 40_170}, {"amount": 100_000}], [40_170, 100_000]),
    ],
)
def test_each_payment_is_as_by_hand(payments, amounts):
    result = on_terms(proposal={"payments": [{"when": "Then", **each} for each in payments]})
    printed = as_json(result)["quotation"]["payments"]
    assert [each["amount"] for each in printed] == amounts
    assert [each["share"] * 140_170 for each in printed] == pytest.approx(amounts)


parts = st.just({}) | st.builds(dict, share=st.floats(0, 0.1)) | st.builds(dict, amount=st.integers(0, 999))


@given(st.lists(parts, max_size=7), st.integers(10**6, 10**10), st.integers(0, 7))
def test_payments_add_up_and_only_the_rest_takes_the_rounding(given_parts, satang, at):
    given_parts.insert(at, {})
    total = satang / 100
    amounts = divided(total, [Payment(when="Then", **each) for each in given_parts])
    assert sum(round(each * 100) for each in amounts) == satang
    rest = [amount for each, amount in zip(given_parts, amounts, strict=True) if not each]
    assert max(rest) - min(rest) < 0.05
    for each, amount in zip(given_parts, amounts, strict=True):
        assert not each or amount == pytest.approx(each.get("amount", 0) + total * each.get("share", 0), abs=0.0051)


@pytest.mark.parametrize(
    ("payments", "message"),
    [
        ([{"share": 0.3}, {"share": 0.6}], "add up to 90%"),
        ([{"share": 1}, {}], "leaves nothing for the other"),
        ([{"share": 0.5, "amount": 5}], "a share or a sum"),
        ([{"amount": 150_000}, {}], "leaves nothing of the total of 140,170.00"),
        ([{"amount": 20_000}, {"share": 0.5}], "come to 90,085.00, and the total is 140,170.00"),
    ],
)
def test_payments_that_cannot_add_up_are_refused(payments, message):
    with pytest.raises(InputError, match=rf"proposal\.payments.*{message}"):
        as_json(on_terms(proposal={"payments": [{"when": "Then", **each} for each in payments]}))


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"loan_months": 145}, "loan_months: The loan outlasts"),
        ({"loan_deposit": 5, "loan_fraction": 0.5}, "loan_deposit: .* both as a share and as a sum"),
        ({"loan_months": 10, "loan_deposit": 140_170}, "loan_deposit: .* leaves nothing to borrow"),
    ],
)
def test_a_loan_that_cannot_be_is_refused(terms, message):
    with pytest.raises(InputError, match=message):
        on_terms(finance=terms)


def test_months_alone_borrow_the_whole_and_a_share_of_nothing_borrows_none():
    assert home(finance={"loan_months": 10}).finance.loan_fraction == 1
    assert as_json(on_terms(finance={"loan_months": 10, "loan_fraction": 0}))["finance"]["instalment"] is None
