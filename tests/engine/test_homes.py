"""A home's bursts, an unknown roof, Ft in later years, and the other deals."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.base.progress import Progress
from engine.base.schema import validated
from engine.profiles.bursts import in_bursts
from engine.profiles.from_place import regional_bias
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.report.quote.caveats import caveats
from engine.report.quote.deals import better_deal
from engine.study import run_study
from engine.study.deals import on_the_deal, other_deals
from engine.tariffs.adjustments import mean_ft
from engine.tariffs.metering import THAI_HOME_BUY_BACK, Metering
from tests.deals import INVERTERS, PACKAGES, PANEL
from tests.sites import FLAT, as_quoted, as_source, evaluator, project, sunshine, year

STEADY_HOME = site_year(project(year(1), tariff=FLAT, site={"as_a_home": True}))


def home(kind="home_in_by_day", air_conditioning=None, solar=None, **sections):
    bills = [{"month": f"2025-{month:02}", "kwh": 900} for month in range(1, 13)]
    load = {"kind": "bills", "site_kind": kind, "air_conditioning": air_conditioning, "bills": bills}
    site = {"load": load, "solar": solar or as_source(sunshine(), rated_kwp=1)}
    return validated(Project, {"format": 3, "site": site, "tariff": {"id": "th-1.1.2-lv"}, **sections})


@given(st.integers(0, 1000), st.floats(0.05, 20), st.sampled_from([15, 30, 60]))
def test_bursts_use_the_same_energy_and_never_less_than_nothing(seed, mean_kw, minutes):
    rng = np.random.default_rng(seed)
    kw = rng.exponential(mean_kw, (3, 500))
    fast = in_bursts(kw, replace(STEADY_HOME, bursts_within_minutes=minutes), rng)
    assert fast.min() > -1e-9
    assert np.abs(np.cumsum(fast - kw, axis=1)).max() <= 2.5 + 6.0 + 1e-6  # one burst of each kind


def test_a_homes_meter_file_gets_the_bursts_within_its_step_and_a_battery_wins_them_back():
    def saving(as_a_home, kwh):
        sections = {"battery": {"kwh": kwh, "kw": 5}} if kwh else {}
        of = project(year(1), sunshine(), FLAT, format=3, site={"as_a_home": as_a_home}, pv={"kwp": 3}, **sections)
        return as_quoted(of, [3, kwh, 5 if kwh else 0], "self_consumption").offer.system_saving

    assert 0.7 < saving(True, 0) / saving(False, 0) < 0.93
    assert saving(True, 10) / saving(False, 10) == pytest.approx(1, abs=0.03)


def test_made_up_homes_are_as_uneven_as_real_ones():
    """Real homes' hours from 09:00 to 16:00 vary by 0.74 of their mean, with a skew of 2.2, and use 49% by day."""
    load = site_year(home()).load_kw
    hours = load.reshape(365, 24, -1).mean(axis=2)
    by_day = hours[:, 9:16]
    assert by_day.std() / by_day.mean() == pytest.approx(0.74, abs=0.2)
    assert (((by_day - by_day.mean()) / by_day.std()) ** 3).mean() > 1.5
    assert hours[:, 6:18].sum() / hours.sum() == pytest.approx(0.49, abs=0.04)
    assert hours.sum() == pytest.approx(12 * 900)


def test_the_answers_move_the_use_by_day_and_a_shop_at_home_is_still_a_home():
    def by_day(*answers):
        hours = site_year(home(*answers)).load_kw.reshape(365, 24, -1)
        return hours[:, 9:16].sum() / hours.sum()

    assert by_day("home_out_by_day") < by_day("home_in_by_day", None) < by_day("shop")
    assert by_day("home_in_by_day", "night") < by_day("home_in_by_day", None) < by_day("home_in_by_day", "day")
    assert site_year(home("shop")).bursts_within_minutes


def test_the_spread_narrows_once_the_roof_is_known():
    def spread(**roof):
        suns = evaluator(home(solar={"kind": "place", "province": "Bangkok", **roof})).years.pv_kw_per_kwp.sum(axis=1)
        return suns.std() / suns.mean()

    unknown, known = spread(), spread(faces=[{"tilt_degrees": 20, "azimuth_degrees": 180}])
    assert unknown == pytest.approx(np.hypot(0.07, 0.02), abs=0.01) and 0.04 < known < unknown - 0.01


def test_the_satellite_reads_higher_in_the_north():
    assert regional_bias(18.79, 98.98) > regional_bias(13.75, 100.5) + 0.02


@pytest.mark.parametrize(
    ("today", "finance", "later"),
    [(1.0, {}, mean_ft(None)), (0.1, {}, 0.1), (0.1, {"long_run_ft": 0.6}, 0.6)],
)
def test_year_one_has_todays_ft_and_later_years_the_long_run_one(today, finance, later):
    flat = {"tariff_escalation": 0, "om_fraction": 0, "years": 3, "mean_ft": mean_ft(None), **finance}
    pv = {"kwp": 10, "degradation_per_year": 0}
    of = project(year(100), sunshine(), FLAT | {"ft_rate": today}, pv=pv, finance=flat)
    result = as_quoted(of, [10, 0, 0])
    kwh = 10 * sunshine().sum()
    assert result.offer.owner.cash_flow[1:] == pytest.approx([kwh * (4 + today), *[kwh * (4 + later)] * 2], abs=0.2)
    assert f"{later:.4f}" in " ".join(caveats(result))


def test_the_five_year_mean_of_ft_lies_among_those_years_figures():
    assert 0.3 < mean_ft("th-1.1.2-lv") < mean_ft("th-4.2-mv") < 0.7  # businesses paid 1.5492 early in 2023


def test_a_home_is_tried_on_both_tariffs_with_and_without_selling_and_the_better_deal_comes_true():
    result = run_study(home(pv={"kwp": {"max": 5}, "cost_per_kwp": 22_000}))
    result = replace(result, deals=other_deals(result, Progress()))
    assert {(deal.switch_to, deal.sells) for deal in result.deals} == {
        (None, True),
        ("th-1.2-lv", False),
        ("th-1.2-lv", True),
    }
    deal = better_deal(result)
    taken = run_study(on_the_deal(result.project, deal)).offer
    assert (taken.pv_kwp, taken.worth) == pytest.approx((deal.pv_kwp, deal.system_worth), rel=0.01)
    assert taken.whole_worth > result.offer.whole_worth


def test_a_deal_names_the_package_that_taking_it_gives_even_in_a_near_tie():
    def selling(kwp, price_of_the_larger=139_000):
        packages = [PACKAGES[0], PACKAGES[1] | {"selling_price_with_vat": price_of_the_larger}]
        pv = {"kwp": kwp, "module": PANEL, "inverters": INVERTERS, "packages": packages}
        finance = {"years": 15, "vat_registered": False, "om_fraction": 0}
        return home(pv=pv, finance=finance).but(metering=THAI_HOME_BUY_BACK)

    smaller, larger = (run_study(selling(kwp)).offer.worth for kwp in (3, 5))
    tie = round(139_000 + larger - smaller)
    for price, best_kwp in ((tie - 20, 5), (tie + 20, 3)):
        result = run_study(selling({"max": 5}, price).but(metering=Metering()))
        deal = next(each for each in other_deals(result, Progress()) if each.sells and not each.switch_to)
        assert deal.pv_kwp == run_study(on_the_deal(result.project, deal)).offer.pv_kwp == best_kwp
