from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.base.progress import Progress
from engine.base.schema import validated
from engine.base.text import InputError
from engine.new_quotes.quick import QuickQuote, ResolvedBill, tariffs_for
from engine.profiles.usual_month import UsualMonth
from engine.project import Project
from engine.store.settings import Settings
from engine.study import reopen
from engine.study.choices import three_choices
from engine.study.offer import offer_of
from engine.tariffs.library import library_tariff
from tests.sites import evaluator, sized

LIBRARY = [(name, "home_in_by_day") for name in tariffs_for("home")]
LIBRARY += [(name, "office") for name in tariffs_for("business")]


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


def choices_for(settings=None, **asked):
    project = validated(Project, ResolvedBill.of(QuickQuote(**asked)).project_data(settings or Settings(), "en"))
    return project, three_choices(project, Progress())


def test_the_best_value_beats_each_package_on_each_tariff_and_opens_to_the_same_figures():
    project, choices = choices_for(usual=6000, phases=3)
    best = choices.best.candidate
    for tariff in (None, library_tariff("th-1.2-lv")):
        alone = project.changed(battery=None).but(switch_tariff=tariff)
        judge = evaluator(alone)
        for kwp in (5.04, 10.08):
            assert offer_of(judge, sized(judge.blank, alone, [[kwp, 0, 0]])).whole_worth <= best.offer.whole_worth + 1
    assert best.project.switch_tariff.library_id == "th-1.2-lv" and best.offer.owner.npv > 0
    assert choices.best.bill_before / 12 == pytest.approx(6000, rel=0.01)
    assert len({each.candidate.offer.system for each in choices.offered}) == len(choices.offered)

    for choice in (choices.best, choices.battery):
        offer, (low, high) = choice.candidate.offer, choice.saving_range
        opened = reopen(choice.candidate.project.but(result=choice.candidate.saved))
        assert (opened.offer.capex, opened.offer.owner.npv) == (offer.capex, offer.owner.npv)
        assert low == opened.risk.p90.saving < offer.system_saving < high
        assert not any("differently" in each for each in opened.warnings)
    assert opened.battery_saving > 0 and opened.outages.median_hours == choices.battery.outages.median_hours


def test_a_home_that_has_outgrown_the_packages_is_quoted_by_the_panel():
    _, choices = choices_for(usual=25_000, phases=3)
    best, other = choices.best.candidate.offer, choices.alternative.candidate.offer
    assert best.system.package is None and best.pv_kwp > other.pv_kwp == 10.08


def test_at_a_price_per_kwp_the_alternative_is_still_a_system_worth_mounting():
    _, choices = choices_for(Settings(home_cost_per_kwp=25_000), usual=6000)
    assert choices.alternative.candidate.offer.pv_kwp >= 1.5
    assert choices.battery.candidate.offer.battery_kwh >= 5


def test_a_small_bill_is_told_from_what_bill_solar_would_pay():
    _, choices = choices_for(usual=1500)
    assert choices.best.candidate.offer.is_empty and choices.alternative is None
    assert not choices_for(usual=choices.pays_from)[1].best.candidate.offer.is_empty
    assert choices_for(usual=0.85 * choices.pays_from)[1].best.candidate.offer.is_empty


def test_what_is_ticked_is_counted():
    _, plain = choices_for(usual=7000, phases=3)
    _, ticked = choices_for(usual=7000, phases=3, sells=True, deduction=True, taxable_income=1_500_000)
    offer = ticked.best.candidate.offer
    assert plain.buy_back_adds > 0 and ticked.buy_back_adds is None
    assert offer.life.savings.export_income[0, 0] == pytest.approx(2.2 * offer.life.savings.exported_kwh[0, 0])
    assert offer.incentives == pytest.approx(0.25 * min(offer.capex, 200_000) * (offer.pv_kwp <= 10))
    with pytest.raises(InputError, match="homes only"):
        validated(QuickQuote, {"customer": "business", "usual": 9000, "sells": True})


def test_where_the_tou_meter_alone_is_the_best_deal_it_is_the_best_value():
    _, choices = choices_for(usual=5500, province="Chiang Mai", site_kind="home_out_by_day", air_conditioning="night")
    best = choices.best.candidate.offer
    assert best.is_empty and best.switch.tariff.library_id == "th-1.2-lv"
    assert all(each.candidate.offer.whole_worth <= best.whole_worth for each in choices.offered)
    assert choices.pays_if_selling


def test_the_best_value_is_never_told_that_its_own_panels_alone_are_better():
    best = choices_for(usual=7000)[1].best.candidate
    opened = reopen(best.project.but(result=best.saved))
    assert opened.verdict.is_good and opened.offer.owner.npv == best.offer.owner.npv
