"""The made-up years of the expected basis."""

import numpy as np
import pandas as pd
import pytest

from engine.profiles.drift import Drift
from engine.profiles.outlook import TESTING, TUNING, Outlook
from engine.profiles.site_year import site_year
from engine.project.site import LoadFile
from engine.store.projects import read_source
from tests.sites import as_source, large_site, office, project, sunshine, year


def years_of(inputs, count=100, stream=TESTING):
    return Outlook(inputs, site_year(inputs)).years(count, stream)


def two_years(earlier, later):
    return project(later, format=2, site={"load": as_source(later, other_year=as_source(earlier))})


def test_the_years_drift_about_the_sites_own_level_and_bangkoks_sun():
    load, sun = office(), sunshine()
    years = years_of(project(load, sun, format=2))
    levels, yields = years.load_kw.mean(axis=1) / load.mean(), years.pv_kw_per_kwp.sum(axis=1) / sun.sum()
    assert (levels.mean(), yields.mean()) == pytest.approx((1, 1), abs=0.001)
    assert np.median(np.abs(levels - 1)) == pytest.approx(0.06, abs=0.015)  # what the median real site moves
    assert yields.std() == pytest.approx(0.02, abs=0.001)


def test_weekends_stay_weekends():
    load = office()
    years = years_of(project(load, format=2), 10)
    assert years.load_kw[:, load.index.day_of_week >= 5].max() < 70


def test_the_search_and_the_quote_share_no_year():
    inputs = project(office(), sunshine(), format=2)
    tuning, testing = (years_of(inputs, 10, stream).load_kw for stream in (TUNING, TESTING))
    assert not (tuning[:, None] == testing).any()
    assert (years_of(inputs, 10).load_kw == testing).all()


def test_average_days_of_sun_get_clouds_and_keep_their_yield():
    inputs = large_site(search={"basis": "expected"})
    years, site = years_of(inputs, 10), site_year(inputs)
    march_days = years.pv_kw_per_kwp[0].reshape(365, 24)[59:90].sum(axis=1)
    assert 0.1 < march_days.std() / march_days.mean() < 0.3
    assert years.pv_kw_per_kwp.mean() == pytest.approx(site.pv_kw_per_kwp.mean())


def test_a_second_year_lends_its_days_at_the_later_years_level():
    earlier = year(50, of=2024)
    earlier[(earlier.index.hour == 3) & (earlier.index.day_of_week == 1)] = 500
    years, times = years_of(two_years(earlier, year(100))), year().index
    assert years.load_kw.mean() == pytest.approx(100, rel=0.002)
    spikes = years.load_kw > 300
    assert spikes.any(axis=1).mean() == 0.5
    assert set(times[spikes.any(axis=0)].day_of_week) == {1}


def test_a_site_that_has_moved_is_expected_to_move_again():
    steady, moved = (Drift.of(site_year(two_years(office(1, of=2024) * level, office()))) for level in (1, 0.7))
    assert steady.yearly < Drift.of(site_year(project(office()))).yearly < moved.yearly


@pytest.mark.parametrize(("start", "other"), [("2024-01-01", "2024-01-01"), ("2024-07-01", None)])
def test_a_file_of_two_years_brings_both(tmp_path, start, other):
    readings = pd.concat([office(1, of=2024), office()])[start:]
    readings.rename("Load (kW)").rename_axis("Time").to_csv(tmp_path / "two.csv")
    load = read_source(LoadFile(path="two.csv"), tmp_path, project(office()).tariff)
    assert (str(load.start), load.other_year and str(load.other_year.start)) == ("2025-01-01", other)


def test_years_from_bills_use_what_was_billed_and_differ_in_when():
    bills = [{"month": f"2025-{month:02}", "kwh": 30_000} for month in range(1, 13)]
    load = {"kind": "bills", "site_kind": "office", "bills": bills}
    years = years_of(project(office(), format=2, site={"load": load}), 20)
    assert years.usage.import_kwh.sum(axis=-1).mean(axis=0) == pytest.approx(30_000, rel=0.01)
    on_peak_share = years.usage.import_kwh[..., 0].sum(axis=1) / years.usage.import_kwh.sum(axis=(1, 2))
    assert on_peak_share.std() > 0.03
