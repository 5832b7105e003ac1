import pytest

from engine.base.text import InputError
from engine.project.incentives import library_incentives
from engine.study import run_study
from tests.sites import as_quoted, project, sunshine, year

DEDUCTION, GRANT = "th-home-deduction", "th-home-grant"


def ticked(*names, on="2026-12-20"):
    return [library_incentives()[name].dump() | {"claimed_on": on} for name in names]


def home(kwp, tariff="th-1.1.2-lv", cost=30_000, **finance):
    finance = {"years": 5, "vat_registered": False, **finance}
    return project(year(1), sunshine(), {"id": tariff}, pv={"kwp": kwp, "cost_per_kwp": cost}, finance=finance)


def counted(kwp, **inputs):
    result = as_quoted(home(kwp, **inputs), [kwp, 0, 0])
    return result.offer.life.deal.owner.incentives[0, :2].tolist(), " ".join(result.warnings)


@pytest.mark.parametrize(
    ("kwp", "income", "saved"),
    [
        (8, 800_000, 32_500),  # 50,000 at 20% and 150,000 at 15%
        (8, 200_000, 2_500),
        (8, 140_000, 0),
        (3, 900_000, 19_260),  # the price with VAT, 96,300, at 20%
        (10, 6_000_000, 70_000),
        (10.1, 800_000, 0),
    ],
)
def test_the_deduction_follows_the_tax_bands(kwp, income, saved):
    assert counted(kwp, incentives=ticked(DEDUCTION), taxable_income=income)[0] == pytest.approx([0, saved])


def test_a_typed_deduction_for_a_home_keeps_to_its_limit_and_its_band():
    assert counted(9, tax_deduction=500_000, deduction_tax_rate=0.2)[0][1] == pytest.approx(40_000)
    assert counted(9, tax_deduction=200_000, deduction_tax_rate=0.05)[0][1] == pytest.approx(7_500)


@pytest.mark.parametrize(
    ("kwp", "inputs", "why"),
    [
        (5, {}, ""),
        (4.9, {}, "5 kW or more"),
        (11, {}, "10 kW at most"),
        (6, {"tariff": "th-2.1-lv"}, "schedule 1"),
        (6, {"ownership": "ppa"}, "who buy"),
        (6, {"incentives": ticked(GRANT, on="2027-02-01")}, "ended on 31 Jan 2027"),
    ],
)
def test_the_grant_counts_only_under_its_conditions(kwp, inputs, why):
    amounts, warnings = counted(kwp, **{"incentives": ticked(GRANT), **inputs})
    assert amounts[0] == (0 if why else 50_000)
    assert (why or "known only from news reports") in warnings


def test_nothing_counts_unless_it_is_ticked():
    assert counted(6)[0] == [0, 0]


def test_the_search_finds_the_size_at_which_a_grant_starts():
    inputs = home({"max": 19}, cost=20_000, years=8, incentives=ticked(GRANT))
    assert run_study(inputs).offer.pv_kwp == 5


def test_a_deduction_asks_for_the_income_and_an_unknown_id_gets_the_nearest():
    with pytest.raises(InputError, match=r"finance\.taxable_income"):
        home(5, incentives=[DEDUCTION])
    with pytest.raises(InputError, match="Did you mean 'th-home-grant'"):
        home(5, incentives=["home-grant"])
