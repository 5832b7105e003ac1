"""Backup hours against cases worked by hand, the search for them, and what is said of them."""

import re
from functools import cache

import numpy as np
import pytest

from engine.base.text import InputError
from engine.dispatch.outage import hours_carried, nine_in_ten, outage_hours
from engine.project.equipment import Battery
from engine.report.output.figures import as_json
from engine.report.output.summary import summary
from engine.report.quote.verdict import choices, headline
from engine.study import reopen, run_study
from engine.study.options import pin, with_options
from tests.engine.test_advice import customers_pages
from tests.sites import FLAT, IDEAL, as_quoted, project, tou, under_rule, year

HOURS = 8760
A_LOSS = r"does not pay|not met|misses|[Ss]olar alone is better|better value|\bloses|loss|too little to|more than it is worth"


def carried(load, sun=0.0, start=10.0, *, kw=5, step_hours=1.0, ac_kw=None, **battery):
    """A 10 kWh battery. A list is repeated through the year."""
    series = (np.resize(np.array(each, float), round(HOURS / step_hours)) for each in (load, sun, start))
    cells = Battery(kwh=10, kw=kw, **(IDEAL | battery))
    return outage_hours(*series, cells, kwh=10, kw=kw, step_hours=step_hours, ac_kw=ac_kw)


@pytest.mark.parametrize("step_hours", [1, 0.25])
def test_hours_are_the_usable_charge_after_losses_over_the_load(step_hours):
    # (8 - 1) kWh x 0.9 / 2 kW
    hours = carried(2, start=8, step_hours=step_hours, soc_min=0.1, round_trip_efficiency=0.81)
    assert hours == pytest.approx(np.full(HOURS, 3.15))


def test_the_standby_draw_shortens_the_hours():
    battery = {"kwh": 10, "kw": 5, "standby_kw": 0.5, **IDEAL}
    judge, design = under_rule(project(year(2), battery=battery), "self_consumption", [0, 10, 5])
    assert hours_carried(judge.project, judge.site, design.system, np.full(HOURS, 10.0)) == pytest.approx(10 / 2.5)


def test_the_sun_charges_within_the_batterys_power_and_capacity():
    sun = [0] * 10 + [9, 9] + [0] * 12
    # From 10:00 with 1 kWh: two hours store 2 x 3 kW x 0.9, and 6.4 kWh x 0.9 then lasts 5.76 hours.
    assert carried(1, sun, start=1, kw=3, round_trip_efficiency=0.81)[10] == pytest.approx(7.76)
    # Filled to 80%, it has 8 kWh at noon.
    assert carried(1, sun, start=7, soc_max=0.8)[10] == pytest.approx(10)


def test_a_load_beyond_the_power_ends_the_backup_unless_the_sun_makes_it_up():
    load = [1, 1, 6] + [1] * 21
    assert carried(load)[:4].tolist() == [2, 1, 0, 10]
    assert carried(load, [0, 0, 2] + [0] * 21)[0] == 7  # 1 + 1 + 4 kWh, and four hours more
    assert carried(load, [0, 0, 2] + [0] * 21, ac_kw=5)[0] == 2


def test_an_outage_runs_on_into_january_and_is_capped():
    assert carried([4, 4, 4] + [1] * (HOURS - 3))[-2] == 4  # 1 + 1 + 4 + 4 kWh
    assert set(carried(1, 2)) == {72}


def test_p90_is_met_in_nine_outages_of_ten():
    assert nine_in_ten(np.array([0.0] * 11 + [5.0] * 89)) == 0
    assert nine_in_ten(np.array([0.0] * 9 + [5.0] * 91)) == 5


def home(backup, tariff=FLAT, battery=None, **sections):
    """2 kW at all hours, with 0.5 kW per kWp from 08:00 to 16:00."""
    sun = year()
    sun[(sun.index.hour >= 8) & (sun.index.hour < 16)] = 0.5
    usual = {
        "pv": {"kwp": 12, "cost_per_kwp": 3000, "inverter_efficiency": 1, "degradation_per_year": 0},
        "finance": {"years": 5, "discount_rate": 0, "om_fraction": 0},
    }
    cells = {"kwh": 10, "kw": 5, "cost_per_kwh": 10_000, "cost_per_kw": 1000, **IDEAL, **(battery or {})}
    return project(year(2), sun, tariff, battery=cells, backup=backup, **(usual | sections))


def test_a_reserve_alone_backs_up_the_whole_load_and_costs_what_it_would_have_saved():
    out = as_json(as_quoted(home(None, battery={"backup_reserve": 0.4}), [12, 10, 5], "self_consumption"))
    # From 19:00 to 06:00 it holds 4 kWh for a load of 2 kW. Each day 4 kWh less of the sun is used, at 4 a kWh.
    assert out["backup"]["p90_hours"] == 2
    assert out["backup"]["reserve_cost_year1"] == pytest.approx(4 * 4 * 365)
    assert "the whole load is counted" in " ".join(out["advice"])


def test_a_battery_with_no_backup_and_no_reserve_says_nothing_of_it():
    result = as_quoted(home(None), [12, 10, 5], "self_consumption")
    assert as_json(result)["backup"] is None and "backup" not in summary(result).lower()


def test_a_battery_for_backup_is_proposed_at_its_price_and_never_called_a_loss():
    inputs = home({"load_share": 0.5}, battery={"backup_reserve": 0.4})
    result = as_quoted(inputs, [12, 10, 5], "self_consumption")
    # The battery's 105,000 and 8 kWp beyond the best 4, less 6 kWh a day at 4 for five years
    price = 105_000 + 8 * 3000 - 6 * 4 * 365 * 5
    backup = as_json(result)["backup"]
    assert (backup["price"], backup["price_per_month"]) == pytest.approx((price, price / 60))
    assert result.verdict.is_good and not choices(result)
    for words in (headline(result), customers_pages(result)):
        assert "When new, it carries 50% of the load for at least 4 hours in nine outages of ten." in words
    assert "adds 85,200 THB in today's money: as much as a 5-year loan at 1,420 THB a month." in headline(result)
    assert "adds about 85,000 baht in today's money" in customers_pages(result)
    assert "We propose" in customers_pages(result)
    assert not re.search(A_LOSS, summary(result) + customers_pages(result))


def test_an_investor_must_still_meet_the_target_and_is_not_told_to_drop_the_battery():
    inputs = home({"load_kw": 1}, battery={"backup_reserve": 0.9}, finance={"years": 5, "ownership": "ppa"})
    result = as_quoted(inputs.changed(battery={"cost_per_kwh": 30_000}), [12, 10, 5], "self_consumption")
    assert result.verdict.finding == "misses_target"
    assert choices(result) and all(choice.offer.battery_kwh for _, choice in choices(result))


@cache
def searched(hours):
    module = {"kwh": 5, "kw": 2.5, "price": 50_000}
    battery = {"kwh": {"max": 20}, "module": module, "soc_min": 0.1}
    inputs = home({"load_kw": 1, "hours": hours}, battery=battery, control={"strategy": "self_consumption"})
    return run_study(inputs)


def test_the_search_buys_the_fewest_modules_and_the_least_reserve():
    result = searched(6)
    # One module has 4.5 kWh to give. Two need 6 kWh above their lowest 1.
    assert (result.offer.battery_kwh, result.outages.reserve, result.outages.p90_hours) == (10, 0.7, 6)
    assert result.verdict.finding == "install_for_backup"
    assert {window["floor"] for window in as_json(result)["battery"]["settings"]["windows"]} == {0.7}


def test_a_saved_quote_and_a_pinned_option_keep_the_searched_reserve():
    result = searched(6)
    again = reopen(result.project.but(result=result.to_save()))
    assert as_json(again) == as_json(result) and again.project.battery.backup_reserve == 0
    pinned = with_options(result, result.project.but(options=[pin(result, "A")]), result.evaluator.progress)
    assert pinned.options[0].offer.bill == pytest.approx(result.offer.bill)


def test_hours_that_no_size_gives_are_refused_plainly():
    inputs = project(
        year(2),
        tariff=tou(demand=0),
        battery={"kwh": {"max": 10}, "kw": 2, **IDEAL},
        backup={"hours": 8},
        finance={"years": 2},
        format=2,
    )
    result = run_study(inputs)
    assert headline(result).startswith("No system in the sizes allowed gives 8 hours of backup nine times in ten.")
    assert result.outages.p90_hours == pytest.approx(5, abs=0.1)  # 10 kWh for 2 kW
    assert not result.verdict.is_good and "We propose" not in customers_pages(result)


def test_the_load_is_given_one_way():
    with pytest.raises(InputError, match="Clear one") as error:
        home({"load_kw": 1, "load_share": 0.5})
    assert error.value.field == "backup.load_share"
