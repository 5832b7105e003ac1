import json
from datetime import date

import numpy as np
import pytest

from engine import InputError
from engine.base.schema import validated
from engine.project.system import System
from engine.report.quote.tariffs import saving_split
from engine.study import run_study, with_bound
from engine.study.tariff_advice import tariff_advice
from engine.tariffs import library
from engine.tariffs.adjustments import FtPeriod, adjustments, next_period, own_path, save_adjustments
from engine.tariffs.holidays import holidays_of, thai_holidays
from engine.tariffs.model import Tariff
from engine.tariffs.one_bill import MeterReadings, one_bill
from engine.tariffs.renewal import FtWarning, lapsing, renewed
from tests.sites import evaluator, office, project, sunshine, tou, year


def lines(name, month="2025-06", **readings):
    priced = one_bill(
        library.library_tariff(name, date.fromisoformat(f"{month}-01")), MeterReadings(month=month, **readings)
    )
    return {line.name: line.amount for line in priced.lines} | {"total": priced.total}


def test_a_real_home_bill():
    assert lines("th-1.1.2-lv", "2026-09", kwh={"all": 708}) == {
        "energy_all": 2774.04,
        "service": 24.62,
        "ft": 114.91,
        "vat": 203.95,
        "total": 3117.52,
    }


def test_a_real_factory_bill():
    assert lines("th-4.2-mv", kwh={"on_peak": 288_960, "off_peak": 342_620}, kw={"on_peak": 1368}) == {
        "demand_on_peak": 181_848.24,
        "energy_on_peak": 1_208_979.74,
        "energy_off_peak": 892_079.69,
        "service": 312.24,
        "ft": 124_547.58,
        "vat": 168_543.72,
        "total": 2_576_311.21,
    }


def test_an_old_bill_uses_its_own_months_rates():
    # 150 x 3.2484 + 50 x 4.2218; homes and others had different Ft in early 2023.
    old = lines("th-1.1.2-lv", "2022-12", kwh={"all": 200})
    assert (old["energy_all"], old["service"], old["ft"]) == (698.35, 38.22, 186.86)
    assert [lines(name, "2023-02", kwh={"all": 100})["ft"] for name in ("th-1.1.2-lv", "th-2.1-lv")] == [93.43, 154.92]
    with pytest.raises(InputError, match="No rates are known before Jan 2022"):
        lines("th-1.1.2-lv", "2021-12", kwh={"all": 1})


def test_halves_round_up():
    # 50 x 6.8025 = 340.125
    assert lines("th-8-lv", kwh={"all": 50})["energy_all"] == 340.13


@pytest.mark.parametrize(("partial_kw", "partial"), [(1200, 11_776.00), (900, 0)])
def test_tod_bills_partial_demand_only_above_on_peak(partial_kw, partial):
    # 1,000 x 285.05, and 200 x 58.88
    found = lines("th-4.1-mv", kwh={"all": 100_000}, kw={"on_peak": 1000, "partial": partial_kw})
    assert (found["demand_on_peak"], found["demand_partial"], found["energy_all"]) == (285_050, partial, 314_710)


def test_tod_periods_change_on_the_half_hour_every_day():
    load = year(0, step=15)
    load["2025-06-01 18:15"], load["2025-06-01 18:30"], load["2025-06-01 21:30"] = 500, 200, 900  # a Sunday
    assert evaluator(project(load, tariff={"id": "th-4.1-mv"})).bills_before().mean().billed_kw[5].tolist() == [
        200,
        300,
    ]


def test_the_power_factor_charge():
    # 700 - 0.6197 x 1,000 = 80.3, so 80 kvar at 56.07
    assert lines("th-3.1-mv", kwh={"all": 100_000}, kw={"all": 1000}, kvar=700)["power_factor"] == 4485.60


def test_solar_that_lowers_the_peak_raises_the_power_factor_charge():
    # 100 kW at 0.8 is 75 kvar: 13 over the free 61.97, and 44 over once the peak is 50 kW.
    inputs = project(
        year(100), year(1), {"id": "th-3.1-lv"}, pv={"kwp": 50}, site={"power_factor": 0.8}, finance={"years": 1}
    )
    result = run_study(inputs)
    assert (result.before.power_factor[0], result.offer.life.after.power_factor[0, 0, 0]) == (728.91, 2467.08)


def test_the_minimum_charge():
    # 70% of 100,000, against 1,962.60 + 3,147.10 + 312.24; then Ft of 197.20, and VAT.
    found = lines("th-3.1-mv", kwh={"all": 1000}, kw={"all": 10}, earlier_demand_charge=100_000)
    assert (found["minimum"], found["total"]) == (64_578.06, 75_111.00)


def test_a_shut_month_pays_the_minimum_set_by_the_rest_of_the_year():
    load = year(1000)
    load["2025-04"] = 0
    assert evaluator(project(load, tariff={"id": "th-3.1-mv"})).bills_before().mean().total[3] == pytest.approx(
        0.7 * 196_260 * 1.07, abs=0.01
    )


def test_the_holidays_of_2025():
    listed = "01-01 02-12 04-06 04-13 04-14 04-15 05-01 05-04 05-11 06-03 07-10 07-11 07-28 08-12 10-13 10-23 12-05 12-10 12-31"
    assert sorted(f"{day:%m-%d}" for day in thai_holidays(2025)) == listed.split()


def test_the_weekday_holidays_of_early_2026():
    # The list comes from a meter, which cannot show one that falls at a weekend.
    seen = sorted(f"{day:%m-%d}" for day in thai_holidays(2026) if day.month <= 6 and day.weekday() < 5)
    assert " ".join(seen) == "01-01 03-03 04-06 04-13 04-14 04-15 05-01 05-04 06-03"


def test_holidays_can_be_edited():
    tariff = library.library_tariff("th-4.2-mv").but(holidays=[date(2025, 8, 11)], not_holidays=[date(2025, 5, 1)])
    assert holidays_of(tariff, [2025]) ^ thai_holidays(2025) == {date(2025, 8, 11), date(2025, 5, 1)}


@pytest.mark.parametrize("name", library.tariff_titles())
def test_every_tariff_bills_a_year_at_a_believable_price(name):
    assert 3 < evaluator(project(year(50), tariff={"id": name})).bills_before().mean().total.sum() / (50 * 8760) < 8


def test_the_search_and_the_bound_respect_tod():
    load = office(step=30) + 60
    result = with_bound(
        run_study(project(load, tariff={"id": "th-4.1-mv"}, battery={"kwh": 200, "kw": 80}, finance={"years": 1}))
    )
    assert 0.9 < result.share_of_bound <= 1
    assert (result.offer.life.after.billed_kw[0, 0, :, 0] < result.before.billed_kw[:, 0] - 50).all()


def test_an_ft_that_has_run_out_is_warned_of_until_the_user_adds_the_next():
    later = date(2027, 2, 1)
    assert "Ft in use ran out on 31 Dec 2026" in library.tariff_notes(library.library_tariff("th-2.2-lv"), later)[0]
    assert "VAT" in library.tariff_notes(library.library_tariff("th-2.2-lv"), date(2027, 10, 1))[0]
    known = adjustments()
    save_adjustments(
        known.but(ft=[*known.ft, FtPeriod(start=date(2027, 1, 1), until=date(2027, 4, 30), satang_per_kwh=21.5)]), known
    )
    updated = library.library_tariff("th-2.2-lv")
    assert (updated.ft_rate, library.tariff_notes(updated, later)) == (0.215, [])
    assert library.library_tariff("th-2.2-lv", date(2026, 9, 1)).ft_rate == 0.1623

    shared = own_path().rename(own_path().parent.parent / "from-a-colleague.json")
    assert library.library_tariff("th-2.2-lv").ft_rate == 0.1623
    library.read_shared(shared)
    assert library.library_tariff("th-2.2-lv").ft_rate == 0.215


JANUARY = {"from": "2027-01-01", "until": "2027-04-30", "satang_per_kwh": 60}
MAY = {"from": "2027-05-01", "until": "2027-08-31", "satang_per_kwh": 30}


def with_period(known, period):
    added = validated(FtPeriod, period)
    return known.but(ft=[*(each for each in known.ft if each.start != added.start), added])


def ft_of(*schedules, month=None):
    return [library.library_tariff(f"th-{schedule}-lv", month).ft_rate for schedule in schedules]


def colleagues_file(folder, *periods):
    path = folder / "Ft.json"
    path.write_text(json.dumps({"ft": periods, "vat_rate": 0.07, "vat_until": "2027-09-30"}), encoding="utf-8")
    return path


def test_homes_paid_less_ft_in_early_2023():
    assert ft_of("1.1.1", "1.2", "2.1", "4.2", month=date(2023, 2, 1)) == [0.9343, 0.9343, 1.5492, 1.5492]


def test_a_schedules_ft_wins_over_its_classs_and_that_over_the_general_one(tmp_path):
    library.read_shared(colleagues_file(tmp_path, JANUARY | {"by_schedule": {"1": 20, "1.1.1": 0, "2": 20, "7": 20}}))
    assert ft_of("1.1.1", "1.1.2", "1.2", "2.2", "7.1", "3.2", "8") == [0, 0.2, 0.2, 0.2, 0.2, 0.6, 0.6]


def test_the_first_releases_ft_for_homes_is_read(tmp_path):
    own_path().parent.mkdir(parents=True)
    colleagues_file(tmp_path, JANUARY | {"home_satang_per_kwh": 20}).rename(own_path())
    assert ft_of("1.2", "2.2") == [0.2, 0.6]


@pytest.mark.parametrize(
    ("figures", "words"),
    [({"2.3": 1}, "by_schedule: '2.3' is not known"), ({"2": 5000}, "by_schedule.2: 5000 is out of range")],
)
def test_a_wrong_ft_for_a_schedule_is_explained(tmp_path, figures, words):
    with pytest.raises(InputError, match=words):
        library.read_shared(colleagues_file(tmp_path, JANUARY | {"by_schedule": figures}))
    assert not own_path().exists()


def test_two_windows_keep_each_others_entries():
    seen = adjustments()
    first = with_period(seen, JANUARY | {"by_schedule": {"1": 20}}).but(vat_until=date(2028, 9, 30))
    save_adjustments(first, seen)
    save_adjustments(with_period(seen, MAY), seen)
    save_adjustments(with_period(seen, JANUARY | {"by_schedule": {"7": 10}}), seen)
    assert ft_of("1.2", "7.1", "3.2", month=date(2027, 1, 1)) == [0.2, 0.1, 0.6]
    assert (ft_of("1.2"), adjustments().vat_until) == ([0.3], date(2028, 9, 30))

    save_adjustments(with_period(first, JANUARY), first)
    assert ft_of("1.2", "7.1", month=date(2027, 1, 1)) == [0.6, 0.1]
    assert json.loads(own_path().read_text(encoding="utf-8"))["ft"][-1] == MAY  # as the first release reads it


def test_a_colleagues_file_does_not_undo_a_correction(tmp_path):
    seen = adjustments()
    shipped = seen.ft[-1].dump()
    save_adjustments(with_period(seen, shipped | {"satang_per_kwh": 17}).but(vat_rate=0.1), seen)
    library.read_shared(colleagues_file(tmp_path, shipped))
    assert (ft_of("2.2"), adjustments().vat_rate) == ([0.17], 0.1)


def test_the_next_period_is_never_one_that_is_over():
    assert next_period(adjustments(), date(2026, 12, 21)) == {"start": "2027-01-01", "until": "2027-04-30"}
    assert next_period(adjustments(), date(2027, 10, 5)) == {"start": "2027-09-01", "until": "2027-12-31"}


def test_a_quote_that_outlasts_its_ft_is_warned_of():
    tariff = library.library_tariff("th-2.2-lv")
    assert lapsing(tariff, date(2026, 12, 1), 30) == lapsing(tariff, date(2027, 1, 1), 30) == []
    assert "valid until 1 Jan 2027" in lapsing(tariff, date(2026, 12, 2), 30)[0]


def test_a_result_marks_its_ft_warning_for_the_window():
    expired = {"id": "th-2.2-lv", "ft_until": "2025-12-31"}
    result = run_study(project(office(), sunshine(), expired, pv={"kwp": 100}, finance={"years": 1}))
    assert sum(isinstance(warning, FtWarning) for warning in result.warnings) == 1


def test_new_figures_leave_what_the_user_set():
    seen, tariff = adjustments(), library.library_tariff("th-2.2-lv").but(ft_rate=0.5, vat_rate=0)
    longer = date(2028, 9, 30)
    assert renewed(tariff, seen, seen.but(vat_until=longer)) == tariff.but(vat_until=longer)
    for own in (validated(Tariff, tou()), tariff.but(currency="NGN")):
        assert renewed(own, seen, with_period(seen, JANUARY)) == own


def test_updating_an_own_tariff_does_not_bring_back_its_old_ft():
    seen, kept = adjustments(), library.save_own(library.library_tariff("th-2.2-lv"))
    assert library.latest(renewed(kept, seen, with_period(seen, JANUARY))).ft_rate == 0.6


@pytest.mark.parametrize("name", ["Lagos flat", "อัตราของฉัน", "../up"])
def test_a_users_tariff_is_kept_and_found_by_id(name):
    kept = library.save_own(validated(Tariff, tou(name=name, currency="NGN")))
    assert library.tariff_titles()[kept.library_id] == name
    assert project(year(1), tariff={"id": kept.library_id}).tariff == kept


def test_closed_and_smaller_classes_are_not_offered():
    def offered(name):
        return [each.library_id for each in library.alternatives(library.library_tariff(name))]

    assert [offered(name) for name in ("th-3.1-mv", "th-3.2-mv", "th-1.2-lv")] == [["th-3.2-mv"], [], ["th-1.1.2-lv"]]


@pytest.mark.parametrize(
    ("kwh", "on_peak_share", "wins_from", "best"), [(1000, 0.6, 2.505, 6.122), (400, 0.7, 2.563, 2.857)]
)
def test_pudwongs_sizes(kwh, on_peak_share, wins_from, best):
    load = year(0)
    on_peak = (load.index.day_of_week < 5) & (load.index.hour >= 9) & (load.index.hour < 22)
    hours = (load + 1).groupby([load.index.month, on_peak]).transform("sum")
    load += kwh * np.where(on_peak, on_peak_share, 1 - on_peak_share) / hours
    blocks = [{"up_to_kwh": 150, "rate": 3.2484}, {"up_to_kwh": 400, "rate": 4.2218}, {"rate": 4.4217}]
    inputs = project(
        load,
        98 * on_peak / hours,
        {"periods": [{"name": "all", "blocks": blocks}]},
        switch_tariff=tou(5.7982, 2.6369, 0),
    )
    crossover = tariff_advice(evaluator(inputs), System(3)).crossover
    assert (crossover.wins_from_kwp, crossover.best_kwp) == pytest.approx((wins_from, best), abs=6e-4)


def test_a_switchs_saving_is_shown_apart_from_the_systems():
    def quote(tariff, **more):
        return run_study(project(office(), sunshine(), {"id": tariff}, pv={"kwp": 100}, finance={"years": 2}, **more))

    switched, before, after = (
        quote("th-3.1-mv", switch_tariff={"id": "th-3.2-mv"}),
        quote("th-3.1-mv"),
        quote("th-3.2-mv"),
    )
    assert (switched.bill_before, switched.offer.bill) == (before.bill_before, after.offer.bill)
    alone, system, total = (row[1].value for row in saving_split(switched).rows)
    assert alone == pytest.approx((before.bill_before - after.bill_before) / 1.07, abs=0.1)
    assert (system, total) == pytest.approx((after.offer.customer_saving_year1, alone + system))
