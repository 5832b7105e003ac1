from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.base.progress import Progress
from engine.base.schema import validated
from engine.base.text import InputError
from engine.profiles.usual_month import UsualMonth
from engine.project import Project
from engine.store.quick_quote import QuickQuote, ResolvedBill, tariffs_for
from engine.store.quote_list import later_number, number_after
from engine.store.settings import Settings
from engine.study import reopen
from engine.study.choices import battery_choice, solar_choices
from engine.study.offer import price
from engine.tariffs.library import library_tariff
from tests.sites import evaluator, sized

LIBRARY = [(name, "home_in_by_day") for name in tariffs_for("home")]
LIBRARY += [(name, "office") for name in tariffs_for("business")]


def quick_project(**asked):
    return validated(Project, ResolvedBill.of(QuickQuote(**asked)).project_data(Settings(), "en"))


@pytest.mark.parametrize(("name", "kind"), LIBRARY)
def test_baht_to_kwh_and_back_gives_the_same_bill(name, kind):
    month = UsualMonth.of(library_tariff(name), kind, "2026-11")
    for amount in (400, 1234.56, 4000, 85_000, 2_500_000):
        assert month.amount(month.kwh(amount)) == pytest.approx(amount, abs=0.011)


@given(st.floats(1, 1e6))
def test_kwh_to_baht_and_back(kwh):
    month = UsualMonth.at_one_price(library_tariff("th-2.1-lv"), 11)
    assert month.kwh(month.amount(kwh)) == pytest.approx(kwh, abs=0.02)


def test_a_bill_worked_by_hand():
    tariff = library_tariff("th-1.1.2-lv", date(2026, 11, 1))
    by_hand = (200 * 3 + 200 * 4.1584 + 100 * 4.3583 + 500 * 0.1623 + 24.62) * 1.07
    assert UsualMonth.at_one_price(tariff, 11).kwh(by_hand) == pytest.approx(500, abs=0.01)
    with pytest.raises(InputError, match="fixed charge"):
        UsualMonth.at_one_price(tariff, 11).kwh(26)


@pytest.mark.parametrize(("baht", "tariff"), [(8000, "th-2.1-lv"), (300_000, "th-3.2-mv"), (3_000_000, "th-4.2-mv")])
def test_a_business_is_put_in_the_class_of_its_size(baht, tariff):
    asked = QuickQuote(customer="business", usual=baht, site_kind="office")
    assert ResolvedBill.of(asked).tariff.library_id == tariff


def test_the_choices_are_what_their_names_say_and_open_to_the_same_figures():
    project = quick_project(usual=6000, phases=3)
    best, other = solar_choices(project, Progress())
    alone = project.changed(battery=None)
    judge = evaluator(alone)
    every = [price(judge, sized(judge.blank, alone, [[kwp, 0, 0]])).owner.npv for kwp in (5.04, 10.08)]
    assert [best.offer.owner.npv, other.offer.owner.npv] == sorted(every, reverse=True)
    assert best.bill_before / 12 == pytest.approx(6000, rel=0.01)

    battery = battery_choice(project, best, Progress())
    for choice in (other, battery):
        opened = reopen(choice.project.but(result=choice.saved))
        assert (opened.offer.capex, opened.offer.owner.npv) == (choice.offer.capex, choice.offer.owner.npv)
    assert opened.battery_saving > 0 and opened.outages.median_hours == battery.outages.median_hours


def test_a_home_that_has_outgrown_the_packages_is_quoted_by_the_panel():
    best, other = solar_choices(quick_project(usual=25_000, phases=3), Progress())
    assert best.offer.system.package is None and best.offer.pv_kwp > other.offer.pv_kwp == 10.08


def test_at_a_price_per_kwp_the_quickest_is_still_a_system_worth_mounting():
    asked = ResolvedBill.of(QuickQuote(usual=4000))
    project = validated(Project, asked.project_data(Settings(home_cost_per_kwp=31_000), "en"))
    best, quickest = solar_choices(project, Progress())
    assert quickest.kind == "quickest" and 1.5 <= quickest.offer.pv_kwp < best.offer.pv_kwp
    assert battery_choice(project, best, Progress()).offer.battery_kwh >= 5


def test_a_small_bill_is_told_that_solar_does_not_pay():
    (only,) = solar_choices(quick_project(usual=300, site_kind="home_out_by_day"), Progress())
    assert only.offer.is_empty


@pytest.mark.parametrize(
    ("last", "following"),
    [("", "Q-0001"), ("Q-0099", "Q-0100"), ("QT2569/12-9", "QT2569/12-10"), ("007A", "008A"), ("draft", "Q-0001")],
)
def test_quote_numbers_count_up_in_the_firms_pattern(last, following):
    assert number_after(last) == following


def test_an_older_number_does_not_set_the_count_back():
    assert [later_number("Q-0010", used) for used in ("Q-0003", "Q-0020", "A-1", "")] == [
        "Q-0010",
        "Q-0020",
        "A-1",
        "Q-0010",
    ]
