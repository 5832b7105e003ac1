from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.base.schema import validated
from engine.profiles.calendar import Calendar
from engine.profiles.from_bills import HABITS, Meter, load_from_bills
from engine.profiles.lifelike import likely_load, possible_loads
from engine.project.estimates import FromBills, MonthlyBill
from engine.tariffs.library import library_tariff

TOU, TOD, NO_DEMAND = "th-4.2-mv", "th-4.1-mv", "th-2.1-lv"
FACTORY_BILL = {"on_peak_kwh": 80_000, "off_peak_kwh": 60_000, "peak_kw": 550}


def source_of(bill, kind="factory_one_shift", months=range(1, 13), **rest):
    bills = [{"month": f"2025-{month}", **bill} for month in months]
    return validated(FromBills, {"site_kind": kind, "bills": bills, **rest})


def possible(source, tariff=TOU, count=16):
    return possible_loads(source, library_tariff(tariff), count, np.random.default_rng(1))


def usage(profile, tariff, kw=None):
    """[12, periods] kWh and highest kW. On-peak is the first period, and TOD's partial peak the second."""
    tariff = library_tariff(tariff)
    calendar = Calendar.of(profile.start, profile.step_minutes, tariff)
    return calendar.by_month_and_period(profile.kw if kw is None else kw, len(tariff.names))


@settings(max_examples=10)
@given(
    kind=st.sampled_from(list(HABITS)),
    months=st.sets(st.integers(1, 11)),
    on_peak_share=st.floats(0.1, 0.85),
    load_factor=st.floats(0.1, 0.98),
    tariff=st.sampled_from([TOU, TOD]),
    partial_kw=st.floats(5, 400),
)
def test_every_load_matches_every_figure_on_the_bills(kind, months, on_peak_share, load_factor, tariff, partial_kw):
    on, off = 10_000 * on_peak_share, 10_000 * (1 - on_peak_share)
    peak = on / (200 if tariff == TOU else 84) / load_factor  # no month has fewer on-peak hours
    bill = {"on_peak_kwh": on, "off_peak_kwh": off, "peak_kw": peak, "partial_peak_kw": partial_kw}
    source = source_of(bill, kind, months | {12})
    billed = [month - 1 for month in months | {12}]
    likely = likely_load(source, library_tariff(tariff))
    for kw in [likely.kw, *possible(source, tariff, count=3)]:
        kwh, peaks = usage(likely, tariff, kw)
        assert kw.min() >= 0
        assert kwh[billed, 0] == pytest.approx(on)
        assert kwh[billed, 1:].sum(axis=1) == pytest.approx(off)
        assert peaks[billed, 0] == pytest.approx(peak)
        if tariff == TOD:
            assert peaks[billed, 1] == pytest.approx(partial_kw)


@pytest.mark.parametrize("make", [load_from_bills, likely_load])
@pytest.mark.parametrize("evening_kw", [60, 480])
def test_a_tod_bill_with_a_total_and_two_demands(make, evening_kw):
    source = source_of({"kwh": 200_000, "peak_kw": evening_kw, "partial_peak_kw": 520}, "factory_24_hour", [6])
    kwh, peaks = usage(make(source, library_tariff(TOD)), TOD)
    assert (kwh[-1].sum(), *peaks[-1, :2]) == pytest.approx((200_000, evening_kw, 520))
    assert peaks[:, 1] == pytest.approx(520, rel=0.2)


def test_a_meter_files_month_takes_the_partial_peak_too():
    meter = Meter.of(date(2025, 1, 1), 15, library_tariff(TOD))
    bill = MonthlyBill(month="2025-01", kwh=74_400, partial_peak_kw=180)
    days = meter.fit(np.ones(365 * 96), 0, bill).reshape(31, 96)
    assert days.mean() == pytest.approx(100)
    assert days[:, 32:74].max() == pytest.approx(180)  # 08:00 to 18:30


def test_a_partial_peak_that_the_tariff_lacks_is_reported():
    source = source_of(FACTORY_BILL | {"partial_peak_kw": 600})
    assert "partial-peak kW on the bills is not used" in likely_load(source, library_tariff(TOU)).notes[-1]


@pytest.mark.parametrize(
    ("bill", "tariff"),
    [
        ({"on_peak_kwh": 100_000, "off_peak_kwh": 1000, "peak_kw": 50}, TOU),
        ({"kwh": 100, "partial_peak_kw": 5000}, TOD),
    ],
)
def test_figures_that_cannot_both_be_true_are_explained(bill, tariff):
    with pytest.raises(InputError, match="Jun 2025: no load has that many kWh"):
        likely_load(source_of(bill, months=[6]), library_tariff(tariff))


@pytest.mark.parametrize("bill", [{"kwh": 0, "peak_kw": 0}, {"on_peak_kwh": 0, "off_peak_kwh": 900, "peak_kw": 0}])
def test_a_bill_of_nothing_gives_no_load(bill):
    source = source_of(bill, months=[12])
    likely = likely_load(source, library_tariff(TOU))
    for kw in [likely.kw, *possible(source, count=2)]:
        kwh, _ = usage(likely, TOU, kw)
        assert kwh[-1] == pytest.approx([0, bill.get("off_peak_kwh", 0)], abs=1e-6)


@pytest.mark.parametrize(("tariff", "minutes"), [(TOU, 15), (NO_DEMAND, 60)])
def test_the_step_is_the_one_that_the_tariff_bills(tariff, minutes):
    source = source_of({"kwh": 3000})
    likely = likely_load(source, library_tariff(tariff))
    assert (likely.step_minutes, likely.estimated) == (minutes, True)
    assert possible(source, tariff, count=2).shape == (2, 365 * 1440 // minutes)


def test_the_seed_decides_the_year():
    first, again, other = (likely_load(source_of(FACTORY_BILL, seed=seed), library_tariff(TOU)) for seed in (1, 1, 2))
    assert (first.kw == again.kw).all()
    assert (first.kw != other.kw).any()


def test_the_year_has_shutdowns_and_short_peaks():
    kw = likely_load(source_of(FACTORY_BILL), library_tariff(TOU)).kw
    by_day = kw.reshape(365, 96)[5:362, 36:64].mean(axis=1)  # 09:00 to 16:00, from Monday 6 January
    workdays = by_day.reshape(51, 7)[:, :5]
    idle = workdays < 0.5 * np.median(workdays)
    assert 15 <= idle.sum() <= 45
    assert (workdays < 0.7 * np.median(workdays)).all(axis=1).any()
    assert kw.reshape(-1, 4).mean(axis=1).max() < 0.99 * kw.max()


def test_saturday_is_a_full_day_only_where_that_is_stated():
    def saturday_over_friday(**stated):
        days = possible(source_of({"kwh": 100_000}, **stated)).mean(axis=0).reshape(365, 96)[:, 36:64]
        return days[3::7].mean() / days[2::7].mean()

    assert saturday_over_friday(work_days=["mon", "tue", "wed", "thu", "fri", "sat"]) == pytest.approx(1, abs=0.1)
    assert saturday_over_friday() < 0.7


@pytest.mark.parametrize("make", [load_from_bills, likely_load])
def test_a_night_factory_runs_like_a_metered_ice_factory(make):
    # Over its mean, one in Thailand draws 2.3 from 01:00 to 07:00, and 0.24 from 10:00 to 22:00.
    kw = make(source_of({"kwh": 73_000}, "factory_night"), library_tariff(NO_DEMAND)).kw
    day = kw.reshape(365, 24).mean(axis=0) / kw.mean()
    assert (day[1:7].mean(), day[10:22].mean()) == pytest.approx((2.3, 0.24), rel=0.2)


def test_a_night_shift_belongs_to_the_day_on_which_it_starts():
    source = source_of({"kwh": 73_000}, "factory_night", work_from="20:00", work_to="06:00", work_days=["fri"])
    days = likely_load(source, library_tariff(NO_DEMAND)).kw.reshape(365, 24)
    fridays, saturdays = days[2::7].mean(axis=0), days[3::7].mean(axis=0)
    assert min(fridays[22], saturdays[2]) > 4 * max(fridays[2], saturdays[22])


def test_sites_with_the_same_bills_differ_in_the_solar_that_they_use():
    # At metered sites, the saving estimated from bills is out by a standard deviation of about 8%.
    source = source_of(FACTORY_BILL)
    sun = np.tile(350 * np.sin(np.pi * (np.arange(96) - 24) / 48).clip(0), 365)
    used = np.minimum(possible(source), sun).sum(axis=1)
    assert 0.04 < used.std() / used.mean() < 0.12
    assert used.mean() == pytest.approx(np.minimum(likely_load(source, library_tariff(TOU)).kw, sun).sum(), rel=0.04)
    assert used.mean() < np.minimum(np.repeat(load_from_bills(source, library_tariff(TOU)).kw, 4), sun).sum()


def test_months_without_a_bill_are_uncertain():
    loads = possible(source_of({"kwh": 3100}, "shop", [12]), NO_DEMAND)
    january, december = loads[:, :744].sum(axis=1), loads[:, -744:].sum(axis=1)
    assert december == pytest.approx(3100)
    assert january.std() > 0.1 * january.mean()
    assert january.mean() == pytest.approx(3100, rel=0.1)
