from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from engine import InputError
from engine.base.schema import validated
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.store.projects import with_data
from engine.study import run_study
from tests.meter_files import as_text
from tests.sites import as_source, office, sunshine, tou, year


@pytest.fixture
def opened(tmp_path):
    """A project whose load or sun is a file with the given rows, or the given series."""

    def source(name, content, heading="Time", **options):
        rows = [[heading, "kW"], *content.items()] if isinstance(content, pd.Series) else content
        (tmp_path / name).write_text(as_text(rows), encoding="utf-8")
        return {"kind": "file", "path": name, **options}

    def make(load=None, sun=None, **options):
        site = {"load": as_source(office())} | (
            {"solar": source("sun.csv", sun, **options)}
            if load is None
            else {"load": source("load.csv", load, **options)}
        )
        data = {"site": site, "tariff": tou(), "pv": {"kwp": 100 * (load is None)}, "finance": {"years": 1}}
        return with_data(validated(Project, data), tmp_path)

    return make


def by_weekday(start, end, step=60):
    times = pd.date_range(start, end, freq=f"{step}min", inclusive="left")
    return pd.Series(np.where(times.day_of_week < 5, 100.0, 10.0) + times.hour, times)


def test_finer_readings_are_averaged_to_the_demand_window(opened):
    load = by_weekday("2025-06-02", "2025-06-10", 5) * 0 + 100
    load["2025-06-03 14:05"] = 400
    made = opened(load).site.load
    assert (made.step_minutes, max(made.kw)) == (15, 200)


def test_gaps_are_filled_from_like_days(opened):
    load = by_weekday("2025-01-01", "2026-01-01")
    made = opened(load.drop(load["2025-03-07 12:00":"2025-03-11"].index)).site.load
    assert made.kw == load.tolist() and not made.estimated
    assert "108 hours" in made.notes[-1]["en"]


def test_more_than_a_year_gives_the_latest_twelve_whole_months_unless_told(opened):
    load = by_weekday("2023-10-12", "2025-08-20")
    assert opened(load).site.load.start == date(2024, 8, 1)
    assert opened(load, first_month="2024-01").site.load.kw == load["2024"].tolist()


def test_a_year_from_mid_month_wraps_its_own_readings_round(opened):
    load = by_weekday("2024-03-10", "2025-03-10")
    load["2024-03-20"] += 1000
    made = site_year(opened(load))
    assert made.calendar.months[0] == date(2024, 3, 1) and not made.estimated
    assert (
        made.load_kw.tolist()
        == (
            by_weekday("2024-03-01", "2025-03-01")
            + (made.calendar.times.astype("datetime64[D]") == date(2024, 3, 20)) * 1000
        ).tolist()
    )


def test_a_week_is_extended_scaled_to_bills_and_marked_as_estimated(opened):
    week = by_weekday("2025-06-02", "2025-06-09")
    plain = site_year(opened(week))
    assert plain.estimated and plain.load_kw.tolist() == by_weekday("2024-07-01", "2025-07-01").tolist()
    scaled = site_year(opened(week, bills=[{"month": "2025-01", "kwh": 50_000, "peak_kw": 130}])).usage()
    assert (scaled.import_kwh[6].sum(), scaled.peak_kw[6, 0]) == pytest.approx((50_000, 130), rel=1e-4)


def test_less_than_a_week_is_refused(opened):
    with pytest.raises(InputError, match="too short"):
        opened(by_weekday("2025-06-02", "2025-06-05"))


def test_spikes_stay_unless_removed(opened):
    load = by_weekday("2025-01-01", "2026-01-01")
    load["2025-05-05 10:00"] = 9000
    assert [max(opened(load, remove_spikes=remove).site.load.kw) for remove in (False, True)] == [9000, 123]


def test_the_same_sun_stamped_in_utc_gives_the_same_bill(opened):
    in_utc = sunshine().shift(freq=timedelta(hours=-7))
    local, utc = (
        run_study(opened(sun=sunshine(), rated_kwp=1)),
        run_study(opened(sun=in_utc, heading="Time (UTC)", rated_kwp=1)),
    )
    assert utc.offer.bill == local.offer.bill < local.bill_before
    assert not any("sun at night" in warning for warning in utc.warnings)
    assert any("sun at night" in warning for warning in run_study(opened(sun=in_utc, rated_kwp=1)).warnings)


def test_sun_is_aligned_by_date_and_takes_no_second_inverter_loss(opened):
    sun = pd.concat([sunshine(2023)["2023-07":], sunshine(2024)[:"2024-06"]])
    made = site_year(opened(sun=sun * 50, rated_kwp=50))
    assert made.pv_kw_per_kwp[59 * 24 : 60 * 24] == pytest.approx(sun["2024-03-01"].to_numpy(), abs=1e-6)


def test_pvwatts_gives_its_own_size_and_its_totals_are_no_reading(opened):
    sun = sunshine()
    rows = [
        ["PVWatts: Hourly PV Performance Data"],
        ["DC System Size (kW):", 4],
        [],
        ["Month", "Day", "Hour", "DC Array Output (W)", "AC System Output (W)"],
    ]
    rows += [[at.month, at.day, at.hour, value * 4200, value * 4000] for at, value in sun.items()] + [
        ["Totals", "", "", 1e7, 1e7]
    ]
    assert site_year(opened(sun=rows)).pv_kw_per_kwp.sum() == pytest.approx(sun.sum())


def test_pvsyst_needs_its_size_and_its_night_draw_is_dropped(opened):
    sun = sunshine(1990)
    rows = [
        ["PVSYST v7"],
        ["Simulation date", "", "28/02/18 13h56"],
        [],
        ["date", "GlobInc", "EOutInv", "E_Grid"],
        ["", "W/m²", "kW", "kW"],
        [],
    ]
    rows += [[f"{at:%d/%m/%y %H:%M}", 1, 2, value * 200 or -0.1] for at, value in sun.items()]
    with pytest.raises(InputError, match=r"site\.solar\.rated_kwp"):
        opened(sun=rows)
    assert site_year(opened(sun=rows, rated_kwp=200)).pv_kw_per_kwp.sum() == pytest.approx(sun.sum())


def epw_rows(ghi):
    rows = [
        ["LOCATION", "Made up", "-", "THA", "-", 0, 13.7, 100.6, 7, 5],
        *[["COMMENTS", 0]] * 6,
        ["DATA PERIODS", 1, 1, "Data", "Sunday", "1/1", "12/31"],
    ]
    return rows + [
        [
            2001 + at.month,
            at.month,
            at.day,
            at.hour + 1,
            0,
            "?",
            30,
            20,
            70,
            101000,
            0,
            0,
            0,
            value,
            0,
            value / 2,
            0,
            0,
            0,
            0,
            0,
            2,
            *[0] * 13,
        ]
        for at, value in ghi.items()
    ]


def pvgis_rows(ghi):
    rows = [
        ["Latitude (decimal degrees): 13.700"],
        ["Longitude (decimal degrees): 100.600"],
        ["Irradiance Time Offset (h): 0.5"],
        ["month", "year"],
        [1, 2011],
    ]
    rows += [["time(UTC)", "T2m", "G(h)", "Gb(n)", "Gd(h)", "WS10m"]]
    return rows + [
        [f"{2001 + at.month}{at:%m%d:%H%M}", 30, value, 0, value / 2, 2]
        for at, value in zip(ghi.index, np.roll(ghi, -7), strict=True)
    ]


def test_one_sky_gives_one_yield_from_epw_and_from_pvgis(opened):
    ghi = (sunshine() * 1200).round()
    from_epw, from_pvgis = (site_year(opened(sun=rows(ghi))).pv_kw_per_kwp for rows in (epw_rows, pvgis_rows))
    assert from_epw == pytest.approx(from_pvgis, abs=0.005)
    assert 0.72 < from_epw.sum() / (ghi.sum() / 1000) < 0.85  # a usual performance ratio
    assert not from_epw[ghi == 0].any()


def test_a_pvgis_epw_is_in_utc_and_any_other_with_sun_at_night_is_refused(opened):
    ghi = (sunshine() * 1200).round()
    in_utc = epw_rows(ghi.shift(-7, fill_value=0))
    with pytest.raises(InputError, match="sun at night"):
        opened(sun=in_utc)
    in_utc[1] = ["COMMENTS 2", "Irradiance Time Offset (h):-0.5"]
    local = site_year(opened(sun=epw_rows(ghi))).pv_kw_per_kwp
    assert site_year(opened(sun=in_utc)).pv_kw_per_kwp == pytest.approx(local, abs=0.005)


def test_sun_at_a_finer_step_than_the_load_keeps_its_step(opened):
    times = pd.date_range("2025-01-01", "2026-01-01", freq="15min", inclusive="left")
    rows = [["Time", "PV (kW)"], *([at, 0.8 * (at.hour == 12 and at.minute == 0)] for at in times)]
    assert site_year(opened(sun=rows, rated_kwp=1)).pv_kw_per_kwp.max() > 0.7


def test_a_short_weather_file_is_refused(opened):
    with pytest.raises(InputError, match="too short: it has 14 hours"):
        opened(sun=pvgis_rows(year(0)[:14]))


def test_a_solar_log_that_stops_for_the_night_is_a_whole_year(opened):
    times = pd.date_range("2025-01-01", "2026-01-01", freq="h", inclusive="left")
    sun = pd.Series(np.maximum(5 - np.abs(times.hour - 12), 0) * 1.0, times)
    made = opened(sun=sun[sun > 0], rated_kwp=6).site.solar
    assert made.kw == sun.tolist() and not made.estimated and not made.notes
