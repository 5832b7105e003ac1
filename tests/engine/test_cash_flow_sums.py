"""Savings, incentives, loans, deals and their measures, against arithmetic by hand."""

from dataclasses import astuple, replace
from datetime import UTC, datetime

import numpy as np
import pytest
import time_machine

from engine.dispatch import kernel
from engine.dispatch.simulator import Simulator
from engine.finance.costs import costs_of
from engine.finance.deal import deal_of
from engine.finance.incentives import grant_and_relief, is_a_matter_of_size, size_steps, why_not
from engine.finance.loan import borrowed, repayments
from engine.finance.measures import annual_cost, capital_recovery_factor, irr, irr_roots, npv, payback_years
from engine.finance.ppa import share_out, solve_terms
from engine.finance.savings import Savings, monthly_savings, savings_of
from engine.finance.switch import Switch, switch_flows
from engine.profiles.site_year import site_year
from engine.profiles.years import Years
from engine.project.system import System
from engine.project.terms import Finance
from engine.tariffs.bill import Usage, bill
from engine.tariffs.metering import Metering
from engine.tariffs.rates import Rates
from engine.valuation.accounts import Accounts, Prices, saving_at_target
from tests.sites import FLAT, tou
from tests.sums import TARIFF, close, inputs

HOME_TARIFF = TARIFF | {"library_id": "th-1.2"}
GRANT = {"name": "Grant", "kind": "grant", "amount": 50, "min_kw": 5, "max_kw": 10, "until": "2030-01-31"}
ISSUED = {"issued": "2026-06-01"}


def savings(charges, export_income=0, vat=0, delivered_kwh=0, refunds=0):
    """Of one design, by year. A half of what is avoided is on-peak, and a quarter each is off-peak and demand."""
    charges = np.array([charges], dtype=float)
    export_income, vat, delivered_kwh, refunds = (
        charges * 0 + each for each in (export_income, vat, delivered_kwh, refunds)
    )
    avoided = (charges - refunds)[..., None] * [0.5, 0.25, 0.25]
    return Savings(charges, export_income, vat, delivered_kwh, charges * 0, avoided, refunds)


def small(pv=(), finance=(), **sections):
    """1 kWp costs 1,000, and 10 a year."""
    pv, finance = {"kwp": 1, "cost_per_kwp": 1000, **dict(pv)}, {"years": 3, **dict(finance)}
    return inputs(pv=pv, finance=finance, **sections)


def deal(project, saved, **options):
    return deal_of(project, costs_of(project, [System(1)]), saved, **options)


def test_present_values():
    assert npv([[-100, 55, 121], [0, 0, 242]], 0.1) == close([50, 200])
    assert capital_recovery_factor(0.1, 2) == close(0.121 / 0.21)
    assert capital_recovery_factor(0, 4) == 0.25
    assert annual_cost(np.array([100.0]), np.array([2.0]), 5, [(np.array([210.0]), 2)], 0.1) == close([231])


@pytest.mark.parametrize(
    ("flows", "roots"),
    [
        ([-100, 110], [0.1]),
        ([-100, 0, 25], [-0.5]),
        ([-100, 230, -132], [0.1, 0.2]),
        ([0, -1e8, 1.1e8, 1e-9], [0.1]),
        ([1e-9, -1e8, 1.1e8], [0.1]),
        ([-0.3, 0.4], [1 / 3]),
        ([-100, 100, -100], []),
        ([-100, 0], []),
        ([0, 0], []),
    ],
)
def test_the_rates_at_which_a_flow_is_worth_nothing(flows, roots):
    assert irr_roots(flows) == close(roots)
    assert irr(flows) == (close(roots[-1]) if roots else None)


@pytest.mark.parametrize(
    ("flows", "years"),
    [
        ([-100, 40, 80], 1.75),
        ([-100, 150, -100, 200], 2.25),
        ([-100, 50, 50], 2),
        ([-0.1, -0.2, 0.3], 2),
        ([-1e9, 1e9 - 1e-3], 1),
        ([-100, 40, 40], None),
        ([0, 10], 0),
        ([0, 0], None),
    ],
)
def test_payback(flows, years):
    assert payback_years(flows) == (None if years is None else close(years))


def test_discounted_payback():
    assert payback_years([-100, 55, 121], 0.1) == close(1.5)


@pytest.mark.parametrize(
    ("finance", "principal"),
    [
        ({}, 0),
        ({"loan_fraction": 0.5}, 500.05),  # the deposit takes the odd satang
        ({"loan_deposit": 100}, 900.11),
        ({"loan_deposit": 2000}, 0),
        ({"loan_fraction": 0.5, "loan_is_net": True, "loan_months": 12}, 500.05),
        ({"loan_fraction": 0.5, "loan_is_net": True}, 500.055),
        ({"loan_fraction": 0.5, "ownership": "ppa"}, 500.055),
        ({"loan_deposit": 100, "ownership": "ppa"}, 900.11),
        ({"loan_deposit": 2000, "ownership": "ppa"}, 0),
    ],
)
def test_what_is_borrowed(finance, principal):
    assert borrowed(inputs(finance=finance), 1000.11) == close(principal)


@pytest.mark.parametrize(
    ("terms", "principal", "each", "last", "instalments", "interest"),
    [
        # 10% of 2,100, and then of 1,100
        ({"loan_years": 2, "loan_rate": 0.1}, 2100, 1210, 1210, [0, 1210, 1210, 0], [0, 210, 110, 0]),
        ({"loan_years": 2, "loan_rate": 0.1, "loan_rate_is": "flat"}, 1000, 600, 600, [0, 600, 600, 0], [0, 100, 100, 0]),
        ({"loan_years": 3, "loan_rate": 0}, 100, 100 / 3, 100 / 3, [0, *[100 / 3] * 3], [0] * 4),
        # 1% a month of 20,100, and then of 10,100
        ({"loan_months": 2, "loan_rate": 0.12}, 20_100, 10_201, 10_201, [0, 20_402, 0, 0], [0, 302, 0, 0]),
        # 1,130 / 13 is 86.923
        ({"loan_months": 13, "loan_rate": 0.12, "loan_rate_is": "flat"}, 1000, 86.92, 86.96, [0, 1043.04, 86.96, 0], [0, 120, 10, 0]),
    ],
)  # fmt: skip
def test_a_loans_instalments(terms, principal, each, last, instalments, interest):
    repaid = repayments(Finance(**terms), principal, 3)
    assert (repaid.each, repaid.last) == close([each, last])
    assert repaid.instalments == close(instalments)
    assert repaid.interest == close(interest)


def incentives(finance, kwp=5, price=300_000, tariff=HOME_TARIFF):
    kwp, price = np.broadcast_arrays(np.atleast_1d(kwp) * 1.0, np.atleast_1d(price) * 1.0)
    return np.array(grant_and_relief(inputs(tariff, finance=finance, proposal=ISSUED), kwp, price))


def test_a_grant_is_for_its_sizes_and_no_more_than_the_price():
    finance = {"incentives": [GRANT], "grant": 7}
    assert incentives(finance, [4.9, 5, 10, 10.1]) == close([[7, 57, 57, 7], [0] * 4])
    assert incentives(finance, price=20) == close([[20], [0]])
    assert incentives({"incentives": [GRANT | {"min_kw": 0, "max_kw": None}]}, [0, 0.5, 900])[0] == close([0, 50, 50])
    assert size_steps(inputs(finance=finance)) == [5, 10]


@pytest.mark.parametrize(
    ("finance", "relief"),
    [
        ({"taxable_income": 600_000}, 25_000),  # 100,000 at 15%, and 100,000 at 10%
        ({"taxable_income": 200_000}, 2500),
        ({"taxable_income": 600_000, "grant": 250_000}, 7500),  # only 50,000 is the owner's own
        ({"deduction_tax_rate": 0.05}, 7500),  # the band is 150,000 wide
        ({"deduction_tax_rate": 0.35}, 70_000),
        ({"taxable_income": 600_000, "tax_deduction": 10_000}, 25_000),  # it is not counted twice
        ({"taxable_income": 600_000, "tax_deduction": 10_000, "incentives": []}, 1500),
        ({"taxable_income": 600_000, "tax_deduction": 250_000, "incentives": [GRANT]}, 25_000),
    ],
)
def test_the_home_deduction_saves_tax_band_by_band(finance, relief):
    assert incentives({"incentives": ["th-home-deduction"], **finance}, [5, 11])[1] == close([relief, 0])


def test_a_firms_deductions_are_at_a_flat_rate():
    typed = {"tax_deduction": 1000, "tax_rate": 0.2}
    assert incentives(typed, price=[5000, 500], tariff=TARIFF)[1] == close([200, 100])
    both = typed | {"deduction_tax_rate": 0.3, "taxable_income": 1e6, "incentives": [GRANT | {"kind": "deduction"}]}
    assert incentives(both, tariff=TARIFF)[1] == close([315])
    assert incentives(typed | {"ownership": "ppa"}, 50)[1] == close([200])


@pytest.mark.parametrize(
    ("changes", "tariff", "finance", "words"),
    [
        ({"schedule": "1"}, HOME_TARIFF, {}, ""),
        ({"schedule": "2"}, TARIFF, {}, ""),
        ({"schedule": "2"}, HOME_TARIFF, {}, "it is for tariff schedule 2"),
        ({}, HOME_TARIFF, {"ownership": "ppa"}, "it is for customers who buy their system"),
        ({"until": "2026-05-31"}, HOME_TARIFF, {}, "it ended on"),
    ],
)
def test_an_incentive_has_conditions(changes, tariff, finance, words):
    finance = finance | {"incentives": [GRANT | changes]}
    project = inputs(tariff, finance=finance, proposal=ISSUED)
    (grant,) = project.finance.incentives
    assert incentives(finance, tariff=tariff)[0] == close([0 if words else 50])
    assert is_a_matter_of_size(project, grant) == (not words)
    assert words in why_not(project, grant, 5) if words else why_not(project, grant, 5) == ""


def test_how_far_a_system_is_from_an_incentive():
    project = inputs(finance={"incentives": [GRANT]}, proposal=ISSUED)
    none, short, over = (why_not(project, project.finance.incentives[0], kwp) for kwp in (0, 4.55, 10.45))
    assert none == "it is for solar panels"
    assert short == "it is for 5 kW or more, and these panels are 0.45 kWp short"
    assert over == "it is for 10 kW at most, and these panels are 0.45 kWp over"


def two_months(kwh, kw, exported, credit):
    """Of one design in one year, at 4 and 2 a kWh and 100 a kW."""
    used = Usage(*(np.array([[each]], dtype=float) for each in (kwh, exported, [[kw[0], 0], [kw[1], 0]])))
    metering = Metering(scheme="net_billing", export_rate=1, credit=credit)
    return bill(Rates.of(inputs().tariff, [1, 2]), used, metering)


@pytest.mark.parametrize(("credit", "vat"), [("cash", 42.7), ("rollover", 44.8)])
def test_savings_are_the_difference_between_two_bills(credit, vat):
    before = two_months([[100, 50], [100, 50]], [5, 5], [[3, 2], [0, 0]], credit)
    after = two_months([[40, 60], [60, 35]], [2, 6], [[20, 5], [10, 0]], credit)
    saved = savings_of(before, after)
    # By line, the months fall by 240, -20 and 300; and by 160, 30 and -100.
    assert saved.avoided == close([[[400, 30, 300]]])
    figures = saved.charges, saved.refunds, saved.export_income, saved.vat, saved.delivered_kwh, saved.exported_kwh
    assert np.array(figures) == close([[[610]], [[-120]], [[30]], [[vat]], [[105]], [[30]]])
    at_peak = two_months([[100, 50], [100, 50]], [3, 9], [[0, 0], [0, 0]], credit)
    measured = savings_of(before, after, at_peak)
    assert (measured.avoided[0, 0, 2], measured.refunds[0, 0]) == close([100, -120])


def test_the_mean_year_is_spread_over_a_life():
    saved = replace(savings([60, 140], delivered_kwh=[10, 30]), exported_kwh=np.array([[4.0, 8]]))
    life = saved.spread(money=np.array([1.0, 2, 3]), energy=np.array([1.0, 0.5, 0]))
    assert np.array([life.charges, life.delivered_kwh, life.exported_kwh]) == close(
        [[[100, 200, 300]], [[20, 10, 0]], [[6, 3, 0]]]
    )
    assert life.avoided[0, :, 0] == close([50, 100, 150])


def test_a_firms_cash_flow_after_tax():
    finance = {"tax_rate": 0.2, "depreciation_years": 2, "grant": 200, "tax_deduction": 100}
    project = small({"inverter_life_years": 2, "inverter_cost_per_kwp": 100}, finance)
    bought = deal(project, savings([500, 500, 500], export_income=10, vat=35))
    assert (bought.customer is bought.owner, bought.terms) == (True, None)
    assert bought.owner.depreciation == close([[0, 400, 400, 0]])
    assert bought.owner.tax == close([[0, 20, 0, 100]])
    assert bought.owner.flows == close([[-800, 500, 400, 400]])  # the deduction saves 20 in year 1


def test_what_is_not_yet_depreciated_is_written_off_at_the_end():
    assert deal(small(), savings([0, 0, 0])).owner.depreciation == close([[0, 200, 200, 600]])


def test_a_home_pays_vat_on_everything_and_saves_it_too():
    project = small({"inverter_life_years": 2, "inverter_cost_per_kwp": 100}, {"vat_registered": False})
    flows = deal(project, savings([500, 500, 500], export_income=10, vat=35)).owner.flows
    assert flows == close([[-1070, 534.3, 427.3, 534.3]])


def test_an_investor_is_paid_enough_for_the_target_and_then_hands_over():
    finance = {
        "ownership": "ppa",
        "years": 4,
        "target_irr": 0.1,
        "vat_registered": False,
        "tax_rate": 0.5,
        "depreciation_years": 1,
    }
    project = small({"inverter_life_years": 3, "inverter_cost_per_kwp": 100}, finance, ppa={"years": 1})
    ppa = deal(project, savings([1500] * 4, export_income=20, vat=105, refunds=-100))
    # 1,100 after tax is 1,200 before it, with 1,000 depreciated. Upkeep takes 10 and export brings 20.
    assert ppa.terms.payments == close([[1190, 0, 0, 0]])
    assert ppa.terms.discounts == close([[310 / 1600] * 3])
    assert ppa.owner.flows == close([[-1000, 1100]])
    assert ppa.customer.flows == close([[0, 310 * 1.07, 1614.3, 1507.3, 1614.3]])
    assert not (ppa.customer.depreciation.any() or ppa.customer.purchase.any())
    assert ppa.margin(project).tolist() == [0]


@pytest.mark.parametrize(
    ("to_sign", "rounds", "discount"), [(True, True, 0.259), (True, False, 0.2595), (False, True, 0.2595)]
)
def test_terms_are_rounded_only_to_be_signed(to_sign, rounds, discount):
    finance = {"ownership": "ppa", "years": 1, "target_irr": 0.471}  # so 1,481 is needed
    options = {"to_sign": True} if to_sign else {}
    ppa = deal(small(finance=finance, ppa={"rounds_terms": rounds}), savings([2000]), **options)
    assert ppa.terms.discounts == close([[discount] * 3])


def terms(ppa, saved, needed, weights, rounded=False):
    project = inputs(finance={"ownership": "ppa"}, ppa=ppa)
    return solve_terms(project, saved, np.array([needed], dtype=float), np.array(weights, dtype=float), rounded)


def test_a_typed_discount_is_not_rounded():
    ppa = {"pinned_discounts": {"off_peak": 0.1234}, "max_discounts": {"demand": 0.0567}}
    solved = terms(ppa, savings([800, 400]), 700, [1, 0.5], rounded=True)
    # 300 is spare, less 30.85 and 14.175, over 500
    assert solved.discounts == close([[0.509, 0.1234, 0.0567]])
    assert solved.payments == close([[560.38, 280.19]])
    assert terms({}, savings([100]), 71, [1], rounded=True).discounts == close([[0.29] * 3])
    assert terms({}, savings([100]), -50, [1]).discounts == close([[1] * 3])


def test_discounts_rise_together_until_each_meets_its_cap():
    spare, worth = np.array([-5.0, 35, 130, 200, 900]), np.array([[100.0, 200, 400]] * 5)
    discounts = share_out(spare, worth, np.full(3, np.nan), np.array([0.1, 0.3, 0.5]))
    assert discounts == close([[0] * 3, [0.05] * 3, [0.1, 0.2, 0.2], [0.1, 0.3, 0.325], [0.1, 0.3, 0.5]])


@pytest.mark.parametrize(
    ("needed", "solved", "to_sign"),
    [(310, 2, 2), (310.155, 2.001, 2.01), (-5, 0, 0), (170.5, 1.1, 1.1), (620.31, 4.002, 4.002), (900, 4.005, 4)],
)
def test_a_fixed_price_meets_the_target_unless_the_customer_would_lose(needed, solved, to_sign):
    # 100 kWh, and 110 at half the weight, are 155. Above 4.005 the first year costs more than it saves.
    ppa, saved = {"contract": "fixed_price", "price_escalation": 0.1}, savings([400.5, 500, 1], delivered_kwh=100)
    found = terms(ppa, saved, needed, [1, 0.5, 0])
    assert found.price_per_kwh == close([solved])
    assert found.payments == close([[100 * solved, 110 * solved, 0]])
    assert terms(ppa, saved, needed, [1, 0.5, 0], rounded=True).price_per_kwh == close([to_sign])


def test_a_typed_price_is_paid_only_for_what_is_delivered():
    found = terms({"contract": "fixed_price", "price_per_kwh": 3}, savings([1, 1], delivered_kwh=[100, -20]), 5, [1, 1])
    assert found.payments == close([[300, 0]])


@pytest.mark.parametrize(
    ("finance", "flows", "worth"),
    [
        ({"tax_rate": 0.2}, [-100, 88, 96.8], 60),
        ({"tax_rate": 0.2, "ownership": "ppa"}, [-100, 110, 121], 100),
        ({"vat_registered": False}, [-107, 110, 121], 93),
    ],
)
def test_a_change_of_tariff_costs_a_meter(finance, flows, worth):
    project = inputs(FLAT, switch_tariff=TARIFF, finance={"meter_cost": 100, "discount_rate": 0.1, **finance})
    switch = Switch.of(project, np.array([110.0, 121]))
    assert switch.tariff == project.switch_tariff
    assert switch.flows == close(flows)
    assert (switch.saving, switch.meter_cost, switch.npv) == close([110, -flows[0], worth])


def test_no_change_of_tariff_needs_no_meter():
    project = inputs(finance={"meter_cost": 100})
    assert Switch.of(project, np.array([1.0])) is None
    assert switch_flows(project, np.array([[1.0, 2], [3, 4]])) == close([[0, 1, 2], [0, 3, 4]])


@pytest.mark.parametrize(
    ("metering", "export"),
    [
        ({"scheme": "net_metering"}, [1, 1.1, 1.21]),
        ({"scheme": "net_billing", "export_rate": 2, "export_years": 2}, [1, 1, 0]),
    ],
)
def test_prices_and_output_year_by_year(metering, export):
    accounts = Accounts(small({"degradation_per_year": 0.1}, {"tariff_escalation": 0.1}, metering=metering))
    expected = np.array([[1, 1.1, 1.21], export, [0, 1, 1]])
    assert accounts.pv_factor == close([1, 0.9, 0.81])
    assert np.array([accounts.in_year(year) for year in (1, 2, 3)]) == close(expected.T)
    assert np.array(accounts.in_every_year()) == close(expected[..., None, None])


def test_the_bill_before_follows_the_tariffs_growth_and_the_long_run_ft():
    project = small(finance={"tariff_escalation": 0.1, "long_run_ft": 0.2}, tariff=FLAT | {"ft_rate": 0.5})
    accounts, years = Accounts(project), Years.only(site_year(project))
    january = 744 * np.array([4.5, 4.2 * 1.1, 4.2 * 1.21])  # 1 kW throughout
    assert accounts.life_before(years).total[:, 0, 0] == close(january)
    assert (accounts.bills_before(years).total[0, 0], accounts.bills_before(years, 3).total[0, 0]) == close(
        january[::2]
    )


def test_existing_panels_earn_until_their_export_term_ends():
    metering = {"scheme": "net_billing", "export_rate": 2, "export_limit_kw": 3, "export_years": 2, "credit": "cash"}
    project = small(tariff=FLAT, metering=metering)
    site = site_year(project)
    accounts, years = Accounts(project), Years.only(replace(site, load_kw=site.load_kw * -5, has_solar=True))
    assert accounts.life_before(years).total[:, 0, 0] == close([-744 * 3 * 2, -744 * 3 * 2, 0])
    assert accounts.bills_before(years, 2).total[:, 0] == close([-744 * 3 * 2])
    assert accounts.bills_before(years, 3).usage.export_kwh.sum() == 0
    assert accounts.life_before(years).usage.export_kwh[:, 0, 0, 0] == close([744 * 3, 744 * 3, 0])


@pytest.mark.parametrize(
    ("ownership", "measure", "is_measured"),
    [("ppa", "output_at_peak", True), ("ppa", "avoided_charge", False), ("customer", "output_at_peak", False)],
)
def test_a_meters_readings_are_billed(ownership, measure, is_measured):
    metering = {"scheme": "net_billing", "export_rate": 1, "credit": "cash"}
    project = small(finance={"ownership": ownership}, tariff=tou(), metering=metering, ppa={"demand_measure": measure})
    meter = np.zeros((1, kernel.LOAD_AT_PEAK + 1, 12, 2))
    meter[0, [kernel.IMPORT, kernel.EXPORT, kernel.PEAK], :, 0] = [[10], [5], [2]]
    meter[0, kernel.LOAD_AT_PEAK, :2, 0] = 3, -1
    after, at_peak = Accounts(project).bills(Simulator(project, site_year(project)), meter, Prices(2.0, 3.0))
    assert after.total[0, 0] == close(2 * 240 - 3 * 5)
    assert at_peak.demand[0, :2, 0] == close([600, 0]) if is_measured else at_peak is None


@pytest.mark.parametrize(("reclaims", "counted"), [(True, 400), (False, 428)])
def test_vat_that_is_reclaimed_is_no_cost(reclaims, counted):
    bills = two_months([[100, 0], [100, 0]], [0, 0], [[0, 0], [0, 0]], "cash")
    assert Accounts(small(finance={"vat_registered": reclaims})).as_counted(bills) == close([[[counted] * 2]])


def test_the_annual_cost_spreads_each_part_over_its_life():
    battery = {"kwh": 10, "kw": 2, "cost_per_kwh": 80, "cost_per_kw": 40, "fixed_cost": 120, "inverter_life_years": 2}
    finance = {"years": 4, "discount_rate": 0, "vat_registered": False, "fixed_cost": 160}
    pricing = {"margin_fraction": 0.2, "discount": 200}

    def cost(project, system):
        return Accounts(project).annual_cost([system], costs_of(project, [system]), np.array([70.0]), np.array([0.9]))

    # (1,250 + 150 + 200 - 200) / 4, and 100 / 2, and 1 kWh at 100
    assert cost(small({}, finance, battery=battery, pricing=pricing), System(1, 10, 2)) == close([70 + 500 * 1.07])
    assert cost(small({}, {"years": 1, "discount_rate": 0.1}), System(1)) == close([1170])


@pytest.mark.parametrize(
    ("objective", "ownership", "saved", "score"),
    [
        ("min_annual_cost", "customer", 1510, -77),
        ("max_npv", "customer", 1510, 200),  # 1,500 / 1.25 - 1,000
        ("max_saving_at_target_irr", "customer", 1510, 1208),
        ("max_saving_at_target_irr", "customer", 1109.45, -0.5),  # it misses 10%
        ("max_saving_at_target_irr", "ppa", 1510, 320),  # the investor takes 1,110
        ("max_saving_at_target_irr", "ppa", 1110, 0),
    ],
)
def test_a_deal_is_scored_by_the_projects_aim(objective, ownership, saved, score):
    finance = {"years": 1, "discount_rate": 0.25, "target_irr": 0.1, "ownership": ownership}
    accounts = Accounts(small(finance=finance, search={"objective": objective}))
    made = accounts.deal([System(1)], np.zeros((1, 1), dtype=bool), savings([saved]))
    assert accounts.score(made, np.array([77.0])) == close([score])


def test_a_ppa_that_costs_the_customer_still_ranks_above_one_that_misses_the_target():
    project = small(finance={"years": 1, "ownership": "ppa"}, ppa={"contract": "fixed_price", "price_per_kwh": 20})
    assert saving_at_target(project, deal(project, savings([400], delivered_kwh=100))) == close([0])


def test_a_deal_pays_for_the_batteries_that_wear_out():
    accounts = Accounts(small(battery={"kwh": 2, "kw": 1, "cost_per_kwh": 300}))
    made = accounts.deal([System(1, 2, 1)], np.array([[False, True, False]]), savings([0, 0, 0]))
    assert made.owner.replacements == close([[0, 0, 600, 0]])


def test_savings_month_by_month():
    before = two_months([[100, 50], [100, 50]], [5, 5], [[3, 2], [0, 0]], "cash")
    after = two_months([[40, 60], [60, 35]], [2, 6], [[20, 5], [10, 0]], "cash")
    saved = monthly_savings(before, after)
    assert np.array([saved.delivered_kwh, saved.exported_kwh, saved.refunds])[:, 0, 0] == close(
        [[50, 55], [20, 10], [-20, -100]]
    )


def test_a_deal_counts_the_incentives_for_its_size_and_depreciates_the_rest_once():
    project = small(finance={"incentives": [GRANT | {"min_kw": 1}], "depreciation_years": 1}, proposal=ISSUED)
    owner = deal(project, savings([0, 0, 0])).owner
    assert owner.incentives == close([[50, 0, 0, 0]])
    assert owner.depreciation == close([[0, 950, 0, 0]])


def test_a_typed_deduction_in_a_quote_with_no_date_does_not_lapse():
    with time_machine.travel(datetime(2030, 1, 1, tzinfo=UTC)):
        project = inputs(HOME_TARIFF, finance={"tax_deduction": 10_000, "taxable_income": 600_000})
        assert grant_and_relief(project, np.array([5.0]), np.array([300_000.0]))[1] == close([1500])


def test_a_target_that_is_missed_by_binary_error_is_met():
    project = small(finance={"years": 1, "target_irr": 0.1})
    assert deal(project, savings([1110 - 1e-7])).margin(project).tolist() == [0]


def test_nothing_is_never_minus_zero():
    tax = deal(small(), savings([0, 0, 0])).owner.tax
    price = terms({"contract": "fixed_price"}, savings([400], delivered_kwh=100), -5, [1], rounded=True).price_per_kwh
    meter = Switch.of(inputs(switch_tariff=FLAT), np.array([1.0])).meter_cost
    assert not np.signbit([*tax[0], *price, meter]).any()


def test_each_design_has_its_own_terms():
    first, second = savings([1000], delivered_kwh=100, refunds=-200), savings([1], delivered_kwh=0.5, refunds=-1)
    both = Savings(*(np.concatenate(pair) for pair in zip(astuple(first), astuple(second), strict=True)))

    def solved(ppa, needed):
        return solve_terms(inputs(finance={"ownership": "ppa"}, ppa=ppa), both, np.array(needed), np.ones(1), False)

    # 240 of 1,200 is spare, and the pinned line takes 150. Of 2, 0.55 is spare, and it takes 0.25.
    discounts = solved({"pinned_discounts": {"demand": 0.5}}, [760, 0.45]).discounts
    assert discounts == close([[0.1, 0.1, 0.5], [0.2, 0.2, 0.5]])
    assert solved({"contract": "fixed_price"}, [760, 5]).price_per_kwh == close([7.6, 2])


def test_a_price_is_rounded_up_as_far_as_the_fair_one():
    found = terms({"contract": "fixed_price"}, savings([401], delivered_kwh=100), 400.2, [1], rounded=True)
    assert found.price_per_kwh == close([4.01])


def test_a_credit_at_the_retail_rate_ends_with_its_term():
    project = small(finance={"tariff_escalation": 0.1}, metering={"scheme": "net_metering", "export_years": 2})
    assert Accounts(project).export_factor == close([1, 1.1, 0])


def test_a_ppa_customers_saving_is_less_the_upkeep_after_handover():
    project = small(finance={"years": 2, "ownership": "ppa", "target_irr": 0.1, "discount_rate": 0}, ppa={"years": 1})
    ppa = deal(project, savings([1500, 1500]))
    assert saving_at_target(project, ppa) == close([390 + 1490])
    assert ppa.customer.purchase.tolist() == [[0, 0, 0]]
