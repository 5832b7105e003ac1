from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from engine.base.schema import Invalid, validated
from engine.profiles.from_bills import HABITS, load_from_bills
from engine.profiles.from_place import nearest_site, sun_from_place
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.project.estimates import FromBills, FromPlace, MonthlyBill, table
from engine.report.quote.verdict import headline
from engine.store.projects import load_project
from engine.study import run_study
from engine.tariffs.library import library_tariff


def site_from(bills, tariff="th-4.2-mv", kind="office", **load):
    source = {"kind": "bills", "site_kind": kind, "bills": bills, **load}
    return site_year(validated(Project, {"site": {"load": source}, "tariff": {"id": tariff}}))


def yearly(**place):
    return sun_from_place(validated(FromPlace, {"province": "Bangkok", **place})).kw.sum() / 4


@given(
    st.sampled_from(list(HABITS)),
    st.sets(st.integers(1, 12), min_size=1),
    st.floats(0.15, 0.85),
    st.floats(0.25, 0.95),
    st.sampled_from(["th-4.2-mv", "th-4.1-mv"]),
)
def test_the_year_matches_every_figure_entered(kind, months, on_peak_share, load_factor, tariff):
    hours = 200 if tariff == "th-4.2-mv" else 84  # no month has fewer on-peak
    bills = [
        {
            "month": f"2025-{month}",
            "on_peak_kwh": (kwh := 9000 + 300 * month) * on_peak_share,
            "off_peak_kwh": kwh * (1 - on_peak_share),
            "peak_kw": kwh * on_peak_share / hours / load_factor,
        }
        for month in months
    ]
    site = site_from(bills, tariff, kind)
    usage = site.usage()
    assert site.load_kw.min() >= 0
    for month, bill in zip(months, bills, strict=True):
        at = site.calendar.months.index(date(2025, month, 1))
        found = usage.import_kwh[at, 0], usage.import_kwh[at, 1:].sum(), usage.peak_kw[at, 0]
        assert found == pytest.approx((bill["on_peak_kwh"], bill["off_peak_kwh"], bill["peak_kw"]), rel=1e-4)


def test_one_total_makes_a_year_that_varies_and_keeps_its_working_hours():
    site = site_from([{"month": "06/2568", "kwh": 3000}], "th-2.1-lv", "shop", work_from="18:00", work_to="02:00")
    by_day = site.load_kw.reshape(365, 24)
    assert site.usage().import_kwh[-1].sum() == pytest.approx(3000)
    assert by_day[:, [20, 0]].mean() > 3 * by_day[:, 8:16].mean()
    assert len(set(by_day.sum(axis=1).round(3))) > 350
    assert site.estimated and "1 of 12 months" in site.notes[1]


def test_figures_that_cannot_both_be_true_are_explained():
    bill = MonthlyBill(month="2025-06", on_peak_kwh=100_000, off_peak_kwh=1000, peak_kw=50)
    with pytest.raises(InputError, match="Jun 2025: no load has that many kWh"):
        load_from_bills(FromBills(site_kind="office", bills=[bill]), library_tariff("th-4.2-mv"))


@pytest.mark.parametrize(
    ("bills", "message"),
    [
        ([{"month": "2025-06", "kwh": 1}] * 2, "entered twice"),
        ([{"month": "2025-06"}], "Enter the month's total"),
        ([{"month": "2024-06", "kwh": 1}, {"month": "2025-06", "kwh": 1}], "more than twelve"),
        ([{"month": "1/2/2025", "kwh": 1}], "not a month"),
        ([{"month": "2025-06", "kwh": 9, "on_peak_kwh": 1, "off_peak_kwh": 1}], "not the total"),
    ],
)
def test_bad_bills_are_refused(bills, message):
    with pytest.raises(Invalid, match=message):
        site_from(bills)


@pytest.mark.parametrize(
    "written", ["2025-06", "6/2025", "06/2568", "Jun 2025", "มิ.ย. 2568", "2025-06-01", "มิถุนายน ๒๕๖๘"]
)
def test_months_as_people_write_them(written):
    assert MonthlyBill(month=written, kwh=1).month == "2025-06"


def test_an_ideal_bangkok_roofs_yield_is_within_five_percent_of_pvgis():
    faces = [{"tilt_degrees": 15, "azimuth_degrees": 180}]
    assert yearly(faces=faces, losses=0.14, as_real_roofs=False) == pytest.approx(1398, rel=0.05)


def test_days_are_clear_and_cloudy_and_the_same_for_a_seed():
    days = sun_from_place(FromPlace(province="ขอนแก่น")).kw.reshape(365, 96)
    july = days[181:212].sum(axis=1)
    assert july.min() < 0.6 * july.mean() and july.max() > 1.25 * july.mean()
    assert not days[:, :20].any() and not days[:, 78:].any()
    assert (days.ravel() == sun_from_place(FromPlace(province="Khon Kaen")).kw).all()


def test_faces_losses_clipping_and_the_installers_own_yield():
    def facing(azimuth, share=1):
        return {"tilt_degrees": 30, "azimuth_degrees": azimuth, "share": share}

    assert yearly(faces=[facing(0)]) < yearly(faces=[facing(90)]) < yearly(faces=[facing(180)])
    both = yearly(faces=[facing(90, 0.5), facing(270, 0.5)])
    assert both == pytest.approx((yearly(faces=[facing(90)]) + yearly(faces=[facing(270)])) / 2, rel=1e-3)
    east = sun_from_place(validated(FromPlace, {"province": "Bangkok", "faces": [facing(90)]})).kw.reshape(365, 96)
    assert east[:, :48].sum() > east[:, 48:].sum()
    assert yearly(losses=0.57, dc_ac_ratio=1) == pytest.approx(yearly(dc_ac_ratio=1) / 2)
    assert sun_from_place(FromPlace(province="Bangkok", dc_ac_ratio=2, as_real_roofs=False)).kw.max() == 0.5
    assert yearly(yearly_kwh_per_kwp=1500) == pytest.approx(1500)


def test_every_province_has_a_measured_site_nearby():
    distances = [nearest_site(*FromPlace(province=row["name"]).coordinates)[1] for row in table("provinces.csv")]
    assert len(distances) == 77 and np.max(distances) < 130
    assert nearest_site(9.5, 100)[0]["name"] == "Surat Thani (Ko Samui)"


@pytest.mark.parametrize("name", ["home", "shop", "factory"])
def test_the_examples_pay_and_are_marked_as_estimated(name):
    result = run_study(load_project(f"example:{name}"))
    assert result.offer.meets_target and "Estimated" in headline(result)
