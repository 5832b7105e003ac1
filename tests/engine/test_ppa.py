import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.finance.ppa import share_out
from engine.report.quote.money import sample_invoice
from engine.report.quote.verdict import concerns, headline
from engine.store.projects import load_project
from engine.study import run_study
from engine.study.offer import offer_of
from tests.sites import FLAT, large_site, office, project, random_schedule, sunshine, tou, under_rule, year

SCHEMES = [
    {"scheme": "self_consumption"},
    {"scheme": "net_metering", "battery_export": True},
    {"scheme": "net_billing", "export_rate": 2.2, "credit": "cash"},
    {"scheme": "net_billing", "export_fraction": 0.5, "export_limit_kw": 40},
]
CONTRACTS = [
    {},
    {"demand_measure": "output_at_peak"},
    {"years": 6},
    {"max_discounts": {"demand": 0.05}},
    {"contract": "fixed_price", "price_escalation": 0.02},
]


def large_ppa(**ppa):
    finance = {"ownership": "ppa", "years": 15, "discount_rate": 0.07, "target_irr": 0.1}
    return run_study(large_site(pv={"cost_per_kwp": 22000}, finance=finance, ppa=ppa))


def steady_ppa(cost=1_000_000, years=10, **ppa):
    """100,000 kWh a year, worth 400,000."""
    pv = {"kwp": 1, "cost_per_kwp": cost, "degradation_per_year": 0}
    finance = {"ownership": "ppa", "years": years, "om_fraction": 0, "target_irr": 0.1}
    return run_study(project(year(50), year(100_000 / 8760), FLAT, pv=pv, finance=finance, ppa=ppa))


def test_the_large_sites_equal_discount():
    offer = large_ppa().offer
    assert list(offer.discounts.values()) == pytest.approx([0.44] * 3, abs=5e-6)
    assert offer.owner.irr == pytest.approx(0.1) and offer.meets_target
    assert offer.customer_saving_year1 == pytest.approx(3_253_267, abs=10)


def test_pinned_and_capped_discounts_leave_the_rest_to_be_solved():
    offer = large_ppa(pinned_discounts={"off_peak": 0.1}, max_discounts={"demand": 0.2}).offer
    assert (offer.discounts["off_peak"], offer.discounts["demand"]) == (0.1, 0.2)
    assert offer.discounts["on_peak"] > 0.44 and offer.owner.irr == pytest.approx(0.1)


def test_sharing_out_fills_the_lowest_cap_first():
    # 10% of all three is 30; the other 40 is 20% more on the two that are uncapped.
    discounts = share_out(np.array([70.0]), np.full((1, 3), 100.0), np.full(3, np.nan), np.array([0.1, 1, 1]))
    assert discounts[0] == pytest.approx([0.1, 0.3, 0.3])


def test_a_fixed_price_is_the_annuity_per_kwh():
    assert steady_ppa(contract="fixed_price").offer.price_per_kwh == pytest.approx(1.62745, abs=5e-6)


def test_a_price_that_rises_with_the_target_rate_starts_at_a_tenth_grown_once():
    assert steady_ppa(contract="fixed_price", price_escalation=0.1).offer.price_per_kwh == pytest.approx(1.1)


def test_a_given_price_above_the_tariff_is_warned_of():
    assert "pays more than before in year 1" in steady_ppa(contract="fixed_price", price_per_kwh=4.5).warnings[-1]


def test_after_the_contract_the_customer_keeps_everything():
    finance = {"ownership": "ppa", "years": 12, "om_fraction": 0.01, "target_irr": 0.1}
    pv = {"kwp": 1, "cost_per_kwp": 1_000_000, "degradation_per_year": 0}
    offer = run_study(project(year(50), year(100_000 / 8760), FLAT, pv=pv, finance=finance, ppa={"years": 10})).offer
    assert offer.owner.cash_flow == pytest.approx([-1_000_000] + [162_745.39] * 10)
    assert offer.customer.cash_flow == pytest.approx([0] + [400_000 - 172_745.39] * 10 + [390_000] * 2)


def test_a_missed_target_gives_the_price_and_the_term_that_would_meet_it():
    # 400,000 a year at 10% is worth 2,457,826.84 over 10 years, 2,946,675 over 14 and 3,042,432 over 15.
    result = steady_ppa(cost=3_000_000)
    assert headline(result).startswith("No PPA") and set(result.offer.discounts.values()) == {0}
    assert "2,457,826 THB per kWp, or with a contract of 15 years" in concerns(result)[0]


def test_demand_measured_at_the_grids_peak():
    # Solar takes the 300 kW noon peak to 100, so the grid peaks at 200 kW in the evening, when solar gives nothing.
    load, sun = year(100), year(0)
    load[load.index.hour == 12], load[load.index.hour == 19], sun[sun.index.hour == 12] = 300, 200, 1
    billed = {}
    for measure in ("avoided_charge", "output_at_peak"):
        inputs = project(load, sun, pv={"kwp": 200}, finance={"ownership": "ppa"}, ppa={"demand_measure": measure})
        billed[measure] = run_study(inputs).offer.life.savings.avoided[0, 0, -1]
    assert billed == pytest.approx({"avoided_charge": 12 * 100 * 100, "output_at_peak": 0})


def test_the_sample_invoice():
    kwh = 100_000 / 365 * 31
    for contract in ("discount", "fixed_price"):
        assert sample_invoice(steady_ppa(contract=contract)).rows[-1][-1].value == pytest.approx(
            kwh * 1.627454, rel=4e-5
        )  # the price is printed to four decimals


@pytest.mark.parametrize("metering", SCHEMES)
@settings(max_examples=15)
@given(
    st.integers(0, 9999),
    st.sampled_from(CONTRACTS),
    st.floats(0.02, 0.15),
    st.sampled_from([0, 0.2]),
    st.sampled_from([0, 120]),
)
def test_any_ppa_adds_up(metering, seed, ppa, target, tax, kwh):
    inputs = project(
        office(seed),
        sunshine(seed=seed),
        tou(ft_rate=0.16, service_charge=300, round_lines=True, minimum_demand_fraction=0.7),
        pv={"kwp": 250, "cost_per_kwp": 9000},
        battery={"kwh": 120, "kw": 40, "cost_per_kwh": 1000, "cost_per_kw": 500},
        metering=metering,
        ppa=ppa,
        finance={"ownership": "ppa", "years": 8, "target_irr": target, "tax_rate": tax, "tariff_escalation": 0.02},
    )
    judge, design = under_rule(inputs, "self_consumption", [250, kwh, kwh / 3])
    offer = offer_of(judge, random_schedule(design, seed))
    life, years = offer.life, inputs.owner_years

    present_value = sum(flow / (1 + target) ** at for at, flow in enumerate(offer.owner.cash_flow))
    assert offer.meets_target == (present_value > -0.01)
    if offer.discounts and 0 < offer.discounts["on_peak"] < 1:
        assert present_value == pytest.approx(0, abs=0.01) and offer.owner.irr == pytest.approx(target)
    customer, investor = life.deal.customer.income[0, 1 : years + 1], life.deal.owner.income[0, 1:]
    assert (customer >= -1e-6).all()
    # The bill after is net of export income, so this difference is the bill reduction plus that income.
    assert customer + investor == pytest.approx((life.before.total - life.after.total[0]).sum(axis=1)[:years])


@pytest.mark.parametrize("metering", SCHEMES[:3])
@settings(max_examples=2)
@given(st.integers(0, 9999), st.sampled_from(["customer", "ppa"]))
def test_the_optimised_schedule_is_never_worse_than_a_rule(metering, seed, ownership):
    inputs = project(
        office(seed),
        sunshine(seed=seed),
        pv={"kwp": 300, "cost_per_kwp": 5000},
        battery={"kwh": 150, "kw": 60},
        metering=metering,
        finance={"ownership": ownership, "years": 8},
    )
    result = run_study(inputs)
    assert len(result.rules) == 5
    assert all(result.offer.worth >= rule.offer.worth for rule in result.rules)


def test_the_dissertations_case_cannot_meet_its_target():
    result = run_study(load_project("example:dissertation"))
    assert (result.offer.battery_kwh, result.offer.meets_target) == (0, False)
    assert result.offer.owner.irr == pytest.approx(-0.06374, abs=5e-6)
