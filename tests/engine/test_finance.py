import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.base.schema import Invalid
from engine.finance.measures import (
    annual_cost,
    capital_recovery_factor,
    irr,
    irr_roots,
    npv,
    payback_years,
)
from engine.proposal.outline import proposal
from engine.report.quote.advice import advice
from engine.report.quote.verdict import concerns, irr_notes
from engine.store.settings import Settings
from engine.study import run_study
from engine.study.offer import Returns
from engine.study.operation import Surplus
from tests.sites import FLAT, IDEAL, project, year


def steady(kwh_a_year=100_000, cost=1_000_000, tariff=FLAT, pv=None, **finance):
    """One kWp that makes the same kWh every year, all used on site at 4 each."""
    inputs = project(
        year(kwh_a_year / 8760 * 2),
        year(kwh_a_year / 8760),
        tariff,
        pv={"kwp": 1, "cost_per_kwp": cost, "degradation_per_year": 0, **(pv or {})},
        finance={"years": 10, "om_fraction": 0, **finance},
    )
    return run_study(inputs)


def test_npv_discounts_from_year_one():
    assert npv([-100, 55, 121], 0.10) == pytest.approx(50)


def test_a_loss_has_a_negative_irr():
    assert irr([-1000] + [90] * 10) == pytest.approx(-0.01871, abs=5e-6)


def test_a_second_root_is_found():
    flows = [-50, -100, 600, 300, -100]
    assert irr(flows) == pytest.approx(1.8544, abs=5e-5)
    assert len(irr_roots(flows)) == 2


def test_several_irrs_or_none_are_said_in_words():
    # -100 + 230/1.1 - 132/1.21 = 0, and likewise at 20%
    assert "more than one IRR (also 10.00%)" in irr_notes(Returns.of(np.array([-100.0, 230, -132]), 0.07))[0]
    assert "There is no IRR" in concerns(steady(cost=10_000_000, om_fraction=0.1))[-1]


def test_discounted_payback():
    assert npv([-100, 60, 60], 0.1) == pytest.approx(4.13, abs=0.005)
    assert payback_years([-100, 60, 60], 0.1) == pytest.approx(1.917, abs=5e-4)


def test_payback_counts_only_once_it_lasts():
    assert payback_years([-100, 150, -100, 100]) == 2.5
    assert payback_years([-100, 150, -100]) is None


@given(st.lists(st.floats(1, 500), min_size=1, max_size=40))
def test_npv_is_zero_at_the_irr(incomes):
    flows = [-1000, *incomes]
    assert sum(flow / (1 + irr(flows)) ** at for at, flow in enumerate(flows)) == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize(("kw", "saving", "years"), [(500, 4_100_860, 4.57), (1000, 6_802_409, 5.51)])
def test_jivaganonts_paybacks(kw, saving, years):
    assert steady(saving / 4, kw * 37_500).offer.owner.payback_years == pytest.approx(years, abs=0.005)


def test_jivaganonts_share_of_surplus_used():
    assert Surplus(total=641, lost=349).share_used == pytest.approx(0.46, abs=0.005)


def test_gunawardanas_annual_cost():
    assert [round(capital_recovery_factor(0.04, years), 4) for years in (10, 13)] == [0.1233, 0.1001]
    assert annual_cost(0, 1.102, 200, [], 0.04) == pytest.approx(220.4)
    assert annual_cost(0, 0, 200, [(1.44 * 606, 10)], 0.04) == pytest.approx(107.59, abs=0.005)
    assert annual_cost(-48.74, 1.102, 200, [(1.44 * 606, 10)], 0.04) == pytest.approx(279.2, abs=0.06)


def test_gunawardanas_battery_through_the_whole_engine():
    # 14.4 kWh that loses 1.102 kWh a year has nothing left after 13 years.
    battery = {
        "kwh": 14.4,
        "kw": 1.44,
        "cost_per_kwh": 200,
        "cost_per_kw": 606,
        "inverter_life_years": 10,
        **IDEAL,
        "calendar_fade_per_year": 1.102 / 14.4,
    }
    result = run_study(
        project(
            year(1),
            tariff=FLAT,
            battery=battery,
            control={"strategy": "self_consumption"},
            finance={"years": 20, "discount_rate": 0.04},
            search={"objective": "min_annual_cost"},
        )
    )
    life = result.offer.life
    assert (life.health[0] > 0).sum() == 13
    assert life.annual_cost[0] - result.offer.bill == pytest.approx(220.4 + 107.59, abs=0.01)


@pytest.mark.parametrize("when", [{"replace_after_years": 10}, {"replace_at_health": 0.805}])
def test_a_replacement_falls_in_its_year_only_and_restores_health(when):
    battery = {"kwh": 100, "kw": 50, "cost_per_kwh": 5000, **IDEAL, "calendar_fade_per_year": 0.02, **when}
    result = run_study(
        project(
            year(10),
            tariff=FLAT,
            battery=battery,
            finance={"years": 20, "om_fraction": 0},
            control={"strategy": "self_consumption"},
        )
    )
    assert result.offer.owner.cash_flow[1:] == pytest.approx([0] * 9 + [-500_000] + [0] * 10, abs=1e-6)
    assert result.offer.life.health[0, 9:11] == pytest.approx([0.8, 0.98])


def test_escalation_degradation_and_an_inverter():
    pv = {"degradation_per_year": 0.01, "inverter_life_years": 2, "inverter_cost_per_kwp": 50_000}
    flows = steady(
        pv=pv, years=3, tariff_escalation=0.1, om_fraction=0.01, om_escalation=0.2, fixed_cost=100_000
    ).offer.owner.cash_flow
    assert flows == pytest.approx([-1_100_000, 400_000 - 11_000, 435_600 - 13_200 - 50_000, 474_368.4 - 15_840])


def test_tax_depreciation_grant_and_deduction():
    flows = steady(
        years=3, tax_rate=0.2, depreciation_years=2, grant=200_000, tax_deduction=100_000
    ).offer.owner.cash_flow
    # 400,000 a year is written off against 400,000 of savings for two years; the deduction saves 20,000.
    assert flows == pytest.approx([-800_000, 420_000, 400_000, 320_000])


def test_a_payback_that_counts_on_incentives_says_so():
    result = steady(grant=200_000, tax_deduction=100_000, deduction_tax_rate=0.2)
    assert any("220,000 THB of grant and tax relief" in note for note in advice(result))
    payback = proposal(result, Settings()).sections[0].blocks[1].cards[1]
    assert "counting about 220,000 baht of grant and tax relief" in payback.note
    assert not any("tax relief" in note for note in advice(steady()))


def test_vat_is_left_out_only_for_those_who_reclaim_it():
    with_vat = {**FLAT, "vat_rate": 0.07}
    assert steady(tariff=with_vat).offer.owner.cash_flow[:2] == pytest.approx([-1_000_000, 400_000])
    assert steady(tariff=with_vat, vat_registered=False).offer.owner.cash_flow[:2] == pytest.approx(
        [-1_070_000, 428_000]
    )


def test_a_loan_and_its_equity_irr():
    # 210,000 at 10% over two years: 121,000 a year, of which 21,000 and 11,000 are interest.
    loan = steady(cost=420_000, years=2, loan_fraction=0.5, loan_rate=0.1, loan_years=2).offer.loan
    assert loan.instalments == pytest.approx([0, 121_000, 121_000])
    assert loan.interest == pytest.approx([0, 21_000, 11_000])
    equity = loan.equity
    assert equity.cash_flow == pytest.approx([-210_000, 279_000, 279_000])
    assert equity.irr == pytest.approx((279 + np.sqrt(279**2 + 4 * 210 * 279)) / 420 - 1)


def test_a_loan_above_the_cost_is_refused_by_name():
    with pytest.raises(Invalid, match=r"finance\.loan_fraction: 120% is out of range"):
        steady(loan_fraction=1.2)


def test_levelised_cost_and_emissions():
    offer = steady(discount_rate=0.1).offer
    assert offer.lcoe == pytest.approx(1.62745, abs=5e-6)
    assert offer.co2_tonnes[0] == pytest.approx(47.5)


def test_a_flat_export_rate_stays_flat_and_ends_with_its_term():
    metering = {"scheme": "net_billing", "export_rate": 2.2, "export_years": 2, "export_limit_kw": 5, "credit": "cash"}
    inputs = project(
        year(1),
        year(10),
        FLAT,
        pv={"kwp": 1, "degradation_per_year": 0},
        metering=metering,
        finance={"years": 3, "tariff_escalation": 0.1},
    )
    assert run_study(inputs).offer.life.savings.export_income[0] == pytest.approx([5 * 8760 * 2.2] * 2 + [0])
