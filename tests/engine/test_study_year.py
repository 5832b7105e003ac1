"""The basis that format 1 has: tuned and priced on one year."""

import numpy as np
import pytest

from engine.profiles.outlook import TESTING, TUNING, Outlook
from engine.profiles.site_year import site_year
from engine.report.quote.advice import advice
from engine.report.quote.risk import battery_doubt
from engine.report.quote.settings import setting_sheet
from engine.study import on_other_terms, run_study
from tests.sites import IDEAL, office, project, spiky, sunshine, year

BATTERY = {"kwh": 120, "kw": 60, **IDEAL, "round_trip_efficiency": 0.9}


def test_other_years_are_made_of_the_sites_own_like_days():
    inputs = project(office(), sunshine())
    site = site_year(inputs)
    days, years = site.load_kw.reshape(365, 24), Outlook(inputs, site).years(20, TESTING)
    for at in (0, 4, 200):
        source = int(np.flatnonzero((days == years.load_kw[0].reshape(365, 24)[at]).all(axis=1))[0])
        assert site.calendar.kind[source] == site.calendar.kind[at]
        assert min(abs(source - at), 365 - abs(source - at)) <= 21
    sun = years.pv_kw_per_kwp.sum(axis=1) / site.pv_kw_per_kwp.sum()
    assert (sun.mean(), sun.std()) == pytest.approx((1, 0.035), abs=0.002)
    assert (Outlook(inputs, site).years(20, TESTING).load_kw == years.load_kw).all()
    assert (Outlook(inputs, site).years(20, TUNING).load_kw != years.load_kw).any()


def test_with_all_solar_used_p90_is_the_suns_own():
    # 1.28 standard deviations of 3.5%
    result = run_study(project(year(100), year(0.5), pv={"kwp": 50}, finance={"years": 10}))
    quoted = result.offer.customer_saving_year1
    assert (result.risk.p50.saving / quoted, result.risk.p90.saving / quoted) == pytest.approx((1, 0.955), abs=0.003)
    assert (
        result.risk.p90.payback_years
        > result.risk.p50.payback_years
        == pytest.approx(result.offer.owner.payback_years, rel=0.005)
    )
    assert result.risk.limit_breaks is None


def test_a_ppas_terms_stay_as_signed_in_other_years():
    result = run_study(project(year(100), year(0.5), pv={"kwp": 50}, finance={"years": 10, "ownership": "ppa"}))
    assert result.risk.p90.saving / result.offer.customer_saving_year1 == pytest.approx(0.955, abs=0.003)
    assert result.risk.p90.npv < result.offer.owner.npv


def test_a_cautious_schedule_quotes_less_and_keeps_more_of_it(monkeypatch):
    monkeypatch.setattr("engine.search.scoring.CAUTIOUS_YEARS", (3, 6))
    bold, cautious = (
        run_study(
            project(
                spiky(), battery=BATTERY, finance={"years": 1}, control={"max_windows": 4}, search={"cautious": each}
            )
        )
        for each in (False, True)
    )
    assert bold.risk.limit_breaks > 0.25 and "tuned to this year's peaks" in battery_doubt(bold)
    assert cautious.battery_saving < bold.battery_saving
    assert cautious.risk.battery_saving_p50 > bold.risk.battery_saving_p50
    assert cautious.risk.limit_breaks < bold.risk.limit_breaks


@pytest.mark.parametrize(
    ("control", "by_month"), [({}, True), ({"max_windows": 6}, False), ({"monthly_levels": False}, False)]
)
def test_levels_vary_by_month_only_where_allowed_and_are_then_on_the_sheet(control, by_month):
    result = run_study(
        project(spiky(), sunshine(), pv={"kwp": 300}, battery=BATTERY, finance={"years": 2}, control=control)
    )
    assert result.offer.design.trims.any() == by_month
    assert any("by month" in table.title for table in setting_sheet(result.sheet())) == by_month


def test_a_battery_that_pays_only_in_the_year_it_was_tuned_on_is_not_praised():
    free = {**BATTERY, "cost_per_kwh": 0, "cost_per_kw": 0}
    found = run_study(project(spiky(), battery=free, finance={"years": 5, "om_fraction": 0}))

    def priced(per_kwh):
        return on_other_terms(found, found.project.changed(battery={"cost_per_kwh": per_kwh}))

    worth_per_kwh = found.offer.owner.npv / 120
    assert "pays for itself" in advice(priced(0.5 * worth_per_kwh))[0]
    doubtful = priced(0.97 * worth_per_kwh)
    assert "pays only in this very year" in advice(doubtful)[0] and not doubtful.verdict.is_good
