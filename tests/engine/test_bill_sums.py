"""Rates and bills, against arithmetic by hand."""

from datetime import date

import numpy as np
import pytest

from engine.base.schema import validated
from engine.base.text import InputError
from engine.tariffs.bill import Usage, bill, half_up, settle
from engine.tariffs.metering import Metering
from engine.tariffs.model import Tariff
from engine.tariffs.one_bill import MeterReadings, kw_asked_for, kw_lacking, one_bill, periods_read
from engine.tariffs.rates import Rates
from tests.sites import FLAT, tou
from tests.sums import close

BLOCKS = [{"up_to_kwh": 100, "rate": 2}, {"up_to_kwh": 300, "rate": 3}, {"rate": 5}]
HOME = {"periods": [{"name": "home", "blocks": BLOCKS}]}
FACTORY = tou(
    4, 2, 100, service_charge=300, ft_rate=0.5, vat_rate=0.07, kvar_rate=50, free_kvar_fraction=0.6,
    minimum_demand_fraction=0.7,
)  # fmt: skip
TOD = {
    "periods": [
        {"name": "on_peak", "from": "18:00", "to": "21:00", "energy_rate": 3, "demand_rate": 200},
        {"name": "partial", "from": "08:00", "to": "18:00", "energy_rate": 3, "demand_rate": 50, "demand_above": "on_peak"},
        {"name": "off_peak", "energy_rate": 3},
    ]
}  # fmt: skip


def rates(tariff, months=(1,), *billed_per_metered):
    return Rates.of(validated(Tariff, tariff), months, *billed_per_metered)


def usage(kwh, kw=0, exported=0, kvar=0.0):
    kwh = np.array(kwh, dtype=float)
    return Usage(kwh, kwh * 0 + exported, kwh * 0 + kw, np.array(kvar))


def read(tariff, **readings):
    return one_bill(validated(Tariff, tariff), MeterReadings(month="2025-06", **readings))


def lines(one):
    return [(line.name, line.quantity, line.amount) for line in one.lines]


def test_each_block_has_its_own_rate():
    home = rates(HOME, [1, 2, 3, 4])
    # 100 x 2 + 200 x 3 + 100 x 5
    assert home.energy_charge(np.array([[-10], [50], [100.5], [400]])) == close([[-20], [100], [201.5], [1300]])
    assert home.top_rate == close([[5]] * 4)


def test_a_meter_on_the_low_side_is_billed_for_the_transformers_loss():
    # 400 kWh at the meter are 500: 200 + 600 + 200 x 5
    assert rates(HOME, [1], 1.25).energy_charge(np.array([[400.0]])) == close([[1800]])
    lossy = rates(FACTORY, [1], 1.25)
    assert (lossy.ft_rate, lossy.free_kvar_per_kw) == close([0.625, 0.75])
    bills = bill(lossy, usage([[800, 0]], kw=[80, 0], kvar=70))
    # 1,000 kWh and 100 kW, of which 60 kvar are free
    assert (bills.energy[0, 0], bills.demand[0, 0], bills.ft[0], bills.billed_kvar[0]) == close([4000, 10000, 500, 10])


def test_a_season_has_its_own_rates():
    periods = [
        {"name": "all_day", "months": [4], "energy_rate": 5, "demand_rate": 30},
        {"name": "all_day", "months": [1, 2, 3, *range(5, 13)], "energy_rate": 3, "demand_rate": 10},
    ]
    bills = bill(rates({"periods": periods}, [3, 4, 5]), usage([[10]] * 3, kw=2))
    assert bills.total == close([50, 110, 50])


def test_the_dearest_demand_charge_comes_first():
    assert rates(tou(demand=100, demand_rate=150), [1, 2]).demand_names == ["all", "on_peak"]
    assert rates(tou(demand=100, demand_rate=50), [1, 2]).demand_names == ["on_peak", "all"]
    bills = bill(rates(tou(demand=100, demand_rate=150)), usage([[0, 0]], kw=[10, 30]))
    assert bills.demand == close([[4500, 1000]])


def test_periods_rank_by_energy_rate_and_then_by_demand_rate():
    assert rates(TOD).dearness().tolist() == [[2, 1, 0]]
    assert rates(tou(2, 2.01, 500), [1, 2]).dearness().tolist() == [[0, 1], [0, 1]]


@pytest.mark.parametrize(("partial_kw", "billed_kw"), [(130, 30), (80, 0)])
def test_partial_demand_is_billed_above_the_on_peak_demand(partial_kw, billed_kw):
    bills = bill(rates(TOD), usage([[0, 0, 0]], kw=[100, partial_kw, 500]))
    assert bills.billed_kw == close([[100, billed_kw]])
    assert bills.total == close([20_000 + 50 * billed_kw])


def test_every_line_of_a_busy_month_and_a_quiet_one():
    used = usage([[1000, 3000], [10, 30]], kw=[[100, 150], [1, 2]], kvar=[100.5, 0])
    bills = bill(rates(FACTORY, [1, 2]), used)
    assert bills.usage is used
    assert bills.energy == close([[4000, 6000], [40, 60]])
    assert bills.demand == close([[10_000], [100]])
    assert bills.billed_kvar == close([11, 0])  # 100.5 - 0.6 x 150, half up
    assert bills.power_factor == close([550, 0])
    assert bills.service == close([300, 300])
    assert bills.minimum == close([0, 6500])  # 70% of 10,000, less 100 + 100 + 300
    assert bills.ft == close([2000, 20])
    assert bills.vat == close([1599.5, 491.4])  # of 22,850 and 7,020
    assert bills.total == close([24_449.5, 7511.4])
    assert bills.lines() == close([[4500, 7500, 10_550], [45, 75, 6600]])


def test_the_tariffs_growth_scales_every_charge_and_ft_may_be_replaced():
    bills = bill(rates(FACTORY), usage([[1000, 3000]], kw=[100, 150], kvar=100), price_factor=2.0, ft_rate=0.25)
    assert bills.total == close([2 * (10_000 + 10_000 + 500 + 300 + 1000) * 1.07])


def test_each_design_has_its_own_minimum_and_mean():
    metering = Metering(scheme="net_billing", export_rate=2, credit="cash")
    kw = [[[10, 0], [0, 0], [0, 0]], [[30, 0], [0, 0], [0, 0]]]
    used = usage([[[10, 20]] * 3, [[30, 40]] * 3], kw, exported=[[[1, 0]], [[3, 0]]])
    bills = bill(rates(FACTORY, [1, 2, 3]), used, metering)
    assert bills.minimum == close([[0, 320, 320], [0, 1600, 1600]])  # 700 - 380, and 2,100 - 500
    mean = bills.mean()
    assert mean.minimum == close([0, 960, 960])
    assert mean.energy == close([[80, 60]] * 3)
    assert mean.demand == close([[2000], [0], [0]])
    assert mean.credits.paid == close([4] * 3)
    assert mean.usage.import_kwh == close([[20, 30]] * 3)
    assert mean.usage.export_kwh == close([[2, 0]] * 3)
    assert mean.usage.peak_kw == close([[20, 0], [0, 0], [0, 0]])


def test_lines_and_demand_are_rounded_only_if_the_tariff_says_so():
    used, tariff = usage([[1, 0]], kw=[2.5, 0]), tou(0.285, 2, 100)
    assert bill(rates(tariff), used).total == close([250.285])
    assert bill(rates(tariff | {"round_lines": True}), used).total == close([250.29])
    assert bill(rates(tariff | {"round_demand": True}), used).total == close([300.285])


def test_halves_round_away_from_zero():
    assert half_up(np.array([0.4999, 0.5, 2.5, -2.5, -2.4, 0.285 * 100])).tolist() == [0, 1, 3, -3, -2, 29]
    assert not np.signbit(half_up(np.array(-0.2)))


@pytest.mark.parametrize(
    ("metering", "earned"),
    [
        ({}, 0),
        ({"scheme": "net_metering"}, 725),  # 100 x 5 + 50 x 3 + 150 x 0.5
        ({"scheme": "net_billing", "export_fraction": 0.4}, 290),
        ({"scheme": "net_billing", "export_rate": 2.2}, 330),
    ],
)
def test_what_export_earns(metering, earned):
    home, used = rates(HOME | {"ft_rate": 0.5, "vat_rate": 0.1}, [1, 2]), usage([[400], [400]], exported=[[150], [0]])
    assert bill(home, used, Metering(**metering)).total == close([(1500 - earned) * 1.1, 1650])
    in_cash = bill(home, used, Metering(**metering, credit="cash"), export_factor=2.0)
    assert in_cash.total == close([1650 - 2 * earned, 1650])


def test_a_credit_pays_for_energy_and_ft_alone():
    bills = bill(rates(FACTORY), usage([[100, 0]], kw=[1, 0], exported=[500, 0]), Metering(scheme="net_metering"))
    assert (bills.credits.used[0], bills.total[0]) == close([450, 400 * 1.07])


@pytest.mark.parametrize(("credit", "is_paid"), [("rollover", False), ("rollover_then_cash", True)])
def test_a_credit_rolls_over_until_its_period_ends(credit, is_paid):
    earned, charges = np.array([[100.0, 20, 0, 50, 0, 0]]), np.array([[30.0, -5, 40, 10, 60, 10]])
    credits = settle(earned, charges, Metering(credit=credit, compensation_months=3))
    left = np.array([[0, 0, 50, 0, 0, 0]])
    assert credits.earned == close(earned)
    assert credits.used == close([[30, 0, 40, 10, 40, 0]])
    assert credits.carried == close([[70, 90, 0, 40, 0, 0]])
    assert credits.paid == close(left * is_paid)
    assert credits.expired == close(left * (not is_paid))


def test_a_credit_in_cash_is_paid_at_once():
    credits = settle(np.array([100.0]), np.array([30.0]), Metering(credit="cash"))
    assert np.ravel(list(vars(credits).values())) == close([100, 0, 100, 0, 0])


def test_one_bill_line_by_line():
    kwh, kw = {"on_peak": 1000, "off_peak": 3000}, {"on_peak": 100, "off_peak": 150}
    one = read(FACTORY, kwh=kwh, kw=kw, kvar=100, earlier_demand_charge=40_000)
    expected = [
        ("demand_on_peak", 100, 10_000),
        ("energy_on_peak", 1000, 4000),
        ("energy_off_peak", 3000, 6000),
        ("power_factor", 10, 500),
        ("service", None, 300),
        ("minimum", None, 7200),  # 70% of 40,000, less 20,800
        ("ft", 4000, 2000),
        ("vat", None, pytest.approx(2100)),
    ]
    assert one.as_json() == {
        "lines": [{"name": name, "quantity": quantity, "amount": amount} for name, quantity, amount in expected],
        "total": 32_100,
        "warnings": [],
    }
    assert (one.month, one.tariff.service_charge) == (date(2025, 6, 1), 300)
    assert one.lines[6].label == "Ft at 0.5000 (kWh)"


def test_one_total_of_kwh_will_do_where_there_is_one_price():
    assert lines(read(HOME, kwh={"all": 400})) == [("energy_all", 400, 1300)]
    assert lines(read(FLAT, kwh={"all": 400})) == [("energy_all", 400, 1600)]
    assert lines(read(TOD, kwh={"all": 10}, kw={"on_peak": 1, "partial": 3})) == [
        ("demand_on_peak", 1, 200),
        ("demand_partial", 2, 100),
        ("energy_all", 10, 30),
    ]


def test_one_kw_will_do_where_there_is_one_demand_charge():
    kwh = {"on_peak": 0, "off_peak": 0}
    assert read(tou(), kwh=kwh, kw={"all": 7}).total == 700
    assert read(tou(demand=0, demand_rate=50), kwh=kwh, kw={"all": 7}).total == 350
    assert read(FLAT | {"demand_rate": 50}, kwh={"all": 0}, kw={"all": 7}).total == 350


def test_the_any_time_peak_is_not_billed_as_an_on_peak_one():
    one = read(tou(demand_rate=50), kwh={"on_peak": 0, "off_peak": 0}, kw={"on_peak": 4, "all": 7})
    assert lines(one)[:2] == [("demand_on_peak", 4, 400), ("demand_all", 7, 350)]


@pytest.mark.parametrize(
    ("tariff", "readings", "field", "words"),
    [
        (tou(), {"kwh": {"all": 5}}, "kwh", "on_peak is missing"),
        (tou(), {"kwh": {"on_peak": 5}}, "kwh", "off_peak is missing"),
        (tou(), {"kwh": {"on_peak": 5, "night": 1}}, "kwh", "night"),
        (tou(), {"kwh": {"on_peak": 5, "off_peak": 1}}, "kw", "on_peak is missing"),
        (TOD, {"kwh": {"all": 5}, "kw": {"all": 1}}, "kw", "on_peak is missing"),
        (
            {"periods": [{"name": "day", "to": "12:00", "blocks": BLOCKS}, {"name": "night", "blocks": BLOCKS}]},
            {"kwh": {"all": 5}},
            "kwh",
            "day is missing",
        ),
    ],
)
def test_a_bill_is_not_guessed_from_too_few_readings(tariff, readings, field, words):
    with pytest.raises(InputError, match=words) as raised:
        read(tariff, **readings)
    assert raised.value.field == field


def test_only_the_months_own_periods_are_read():
    summer = {"periods": [{"name": "summer", "months": [6], "energy_rate": 5}, {"name": "rest", "energy_rate": 3}]}
    assert [periods_read(validated(Tariff, summer), month)[0] for month in (5, 6, 7)] == [
        ["rest"],
        ["summer"],
        ["rest"],
    ]
    assert read(summer, kwh={"summer": 10}).total == 50


def test_a_period_whose_peak_is_deducted_is_read_too():
    on_peak, *others = TOD["periods"]
    tariff = validated(Tariff, {"periods": [on_peak | {"demand_rate": 0}, *others]})
    assert periods_read(tariff, 6)[1] == ["on_peak", "partial"]


def test_the_power_factor_charge_needs_every_periods_kw():
    factory, plain = validated(Tariff, FACTORY), validated(Tariff, tou())
    assert kw_asked_for(factory, 6) == ["on_peak", "off_peak"]
    assert kw_asked_for(plain, 6) == ["on_peak"]
    assert kw_asked_for(factory.but(demand_rate=50), 6) == ["on_peak", "all"]

    def lacking(tariff, kvar, **kw):
        return kw_lacking(tariff, MeterReadings(month="2025-06", kw=kw, kvar=kvar))

    assert "Off-peak" in lacking(factory, 9, on_peak=1)
    assert lacking(factory, 0, on_peak=1) == lacking(factory, 9, all=1) == lacking(plain, 9) == ""
    (warning,) = read(FACTORY, kwh={"on_peak": 0, "off_peak": 0}, kw={"on_peak": 1}, kvar=9).as_json()["warnings"]
    assert "Off-peak" in warning


def test_each_design_shares_out_its_own_ft_and_earns_its_own_credit():
    used = usage([[[10, 30], [20, 20]], [[40, 0], [0, 10]]], exported=[1, 0])
    bills = bill(rates(tou(ft_rate=0.5), [1, 2]), used, Metering(scheme="net_metering"))
    assert bills.lines() == close([[[45, 75, 0], [90, 50, 0]], [[180, 0, 0], [0, 25, 0]]])
    uneven = usage([[[10, 10], [10, 10]]], exported=[[1, 2], [0, 0]])
    assert bill(rates(tou(), [1, 2]), uneven, Metering(scheme="net_metering")).credits.earned == close([[8, 0]])


def test_there_is_no_minimum_without_a_demand_charge():
    assert bill(rates(tou(minimum_demand_fraction=0.7)), usage([[0, 0]])).total == close([0])


def test_a_single_months_credit_is_settled():
    assert settle(np.array([100.0]), np.array([30.0]), Metering(compensation_months=1)).expired == close([70])


def test_one_bill_names_its_lines_and_warns_by_its_own_month():
    readings = {"kwh": {"on_peak": 1, "off_peak": 0}, "kw": {"on_peak": 0, "off_peak": 0}, "kvar": 1}
    one = read(FACTORY | {"ft_until": "2025-08-31"}, **readings, earlier_demand_charge=1000)
    assert [line.label for line in one.lines] == [
        "Demand, On-peak (kW)",
        "Energy, On-peak (kWh)",
        "Energy, Off-peak (kWh)",
        "Power factor (kvar)",
        "Service charge",
        "Top-up to the minimum charge",
        "Ft at 0.5000 (kWh)",
        "VAT",
    ]
    assert one.warnings == []
    assert len(read(FACTORY | {"ft_until": "2025-04-30"}, **readings).warnings) == 1
