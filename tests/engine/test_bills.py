import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.base.schema import Invalid, validated
from engine.study import run_study
from engine.tariffs.bill import Usage, bill
from engine.tariffs.metering import Metering
from engine.tariffs.model import Tariff
from engine.tariffs.rates import Rates
from tests.sites import WEEKDAYS, evaluator, office, project, sunshine, tou, year

ONE_PER_KWH = {"periods": [{"name": "all", "energy_rate": 1}]}
SCHEMES = [
    {"scheme": "self_consumption"},
    {"scheme": "net_metering"},
    {"scheme": "net_billing", "export_fraction": 0.5},
]


def plain_bills(load, tariff=None):
    return evaluator(project(load, tariff=tariff)).bills_before().mean()


def monthly(tariff, imports, exports, **metering):
    rates = Rates.of(validated(Tariff, tariff), range(1, 13))
    imports, exports = (np.array(kwh + [0] * (12 - len(kwh)), float)[:, None] for kwh in (imports, exports))
    return bill(rates, Usage(imports, exports, np.zeros((12, 1))), Metering(**{"scheme": "net_metering", **metering}))


def test_a_leap_year_has_its_extra_day():
    assert plain_bills(year(1, of=2024)).usage.import_kwh.sum() == 8784


def test_weekdays_stay_right_after_the_leap_day():
    load = year(0, of=2024)
    load["2024-03-04 15:00"] = 10
    assert plain_bills(load).total.sum() == 40 + 1000


def test_weekends_do_not_drift():
    load = year(0)
    load[load.index.day_of_week >= 5] = 10
    bills = plain_bills(load)
    assert (bills.usage.import_kwh.sum(), bills.total.sum()) == (24_960, 49_920)


@pytest.mark.parametrize(("holidays", "energy"), [(["2025-04-14"], 4800), ([], 7400)])
def test_only_a_listed_holiday_is_off_peak(holidays, energy):
    load = year(0)
    load["2025-04-14"] = 100
    assert plain_bills(load, tou(holidays=holidays)).energy.sum() == energy


def test_a_quarter_hour_late_in_the_year_sets_its_months_demand():
    load = year(100, step=15)
    load["2025-12-15 14:00"] = 300
    assert plain_bills(load).demand.sum() == 140_000


def test_an_hour_is_split_at_a_half_hour_boundary():
    evening = {"name": "evening", "from": "18:30", "to": "21:30", "energy_rate": 5}
    bills = plain_bills(year(10), {"periods": [evening, {"name": "rest", "energy_rate": 1}]})
    assert bills.total.sum() == 365 * 10 * (3 * 5 + 21)


def test_a_period_may_span_midnight_and_change_price_by_season():
    night = {"name": "night", "from": "22:00", "to": "06:00"}
    periods = [
        {**night, "months": [1], "energy_rate": 3},
        {**night, "energy_rate": 1, "months": list(range(2, 13))},
        {"name": "day", "energy_rate": 0},
    ]
    assert plain_bills(year(1), {"periods": periods}).total[:2].tolist() == [31 * 8 * 3, 28 * 8]


def test_blocks_are_marginal():
    blocks = [{"up_to_kwh": 100, "rate": 1}, {"up_to_kwh": 200, "rate": 2}, {"rate": 5}]
    bills = monthly({"periods": [{"name": "all", "blocks": blocks}]}, [50, 150, 250, 250], [0, 0, 0, 100])
    assert bills.total[:4].tolist() == [50, 200, 550, 200]


@pytest.mark.parametrize("metering", SCHEMES)
def test_the_no_solar_bill_never_sees_a_credit(metering):
    results = [run_study(project(office(), sunshine(), pv={"kwp": kwp}, metering=metering)) for kwp in (0, 1000)]
    assert results[0].bill_before == results[1].bill_before == plain_bills(office()).total.sum()


def test_a_credit_is_used_once():
    assert monthly(ONE_PER_KWH, [30] * 5, [100]).total[:5].tolist() == [0, 0, 0, 20, 30]


@pytest.mark.parametrize(
    ("credit", "paid", "expired"), [("rollover", 0, 200), ("cash", 200, 0), ("rollover_then_cash", 200, 0)]
)
def test_decembers_credit_appears_once(credit, paid, expired):
    bills = monthly(ONE_PER_KWH, [50] * 11, [0] * 11 + [200], credit=credit)
    assert (bills.credits.paid.sum(), bills.credits.expired.sum(), bills.total.sum()) == (paid, expired, 550 - paid)


def test_a_credit_leaves_fixed_charges_alone():
    bills = monthly({**ONE_PER_KWH, "service_charge": 50}, [100], [300])
    assert (bills.total[0], bills.credits.carried[0]) == (50, 200)


def test_a_credit_expires_with_its_compensation_period():
    assert monthly(ONE_PER_KWH, [30] * 5, [200], compensation_months=3).total[:5].tolist() == [0, 0, 0, 30, 30]


months_of_kwh = st.lists(st.floats(0, 1000), min_size=12, max_size=12)


@given(
    months_of_kwh,
    months_of_kwh,
    st.sampled_from(["rollover", "cash", "rollover_then_cash"]),
    st.sampled_from([1, 3, 12]),
)
def test_every_unit_of_credit_is_used_paid_or_expired(imports, exports, credit, months):
    bills = monthly(
        {**ONE_PER_KWH, "service_charge": 7},
        imports,
        exports,
        scheme="net_billing",
        export_rate=2,
        credit=credit,
        compensation_months=months,
    )
    credits = bills.credits
    assert (credits.used + credits.paid + credits.expired).sum() == pytest.approx(2 * sum(exports))
    assert bills.total.sum() == pytest.approx(sum(imports) + 84 - (credits.used + credits.paid).sum(), abs=1e-6)
    assert (bills.total + credits.paid >= 7 - 1e-9).all()


@given(st.integers(0, 999), st.sampled_from([15, 30, 60]))
def test_the_bill_equals_a_plain_sum_over_the_calendar(seed, step):
    load = office(seed, step)
    on_peak = (load.index.day_of_week < 5) & (load.index.hour >= 9) & (load.index.hour < 22)
    energy = (load * np.where(on_peak, 4, 2)).sum() * step / 60
    demand = 100 * load[on_peak].groupby(lambda time: time.month).max().sum()
    assert plain_bills(load).total.sum() == pytest.approx(energy + demand)


def test_a_time_that_no_period_covers_is_named():
    with pytest.raises(Invalid, match="No period covers Sat 00:00"):
        validated(Tariff, {"periods": [{"name": "week", "days": WEEKDAYS, "energy_rate": 1}]})
