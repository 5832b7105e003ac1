"""Options beside a quote: what they share with it, and what they keep to themselves."""

from functools import cache

import pytest

from engine.base.progress import Progress
from engine.base.schema import Invalid, validated
from engine.project import Project
from engine.project.incentives import HOME_GRANT, library_incentives
from engine.report.quote.comparison import pinned_options
from engine.study import on_other_terms, questions, reopen, run_study
from engine.study.options import in_place_of_the_quote, pin, with_options
from engine.tariffs.metering import THAI_HOME_BUY_BACK
from tests.engine.test_equipment import from_the_book
from tests.sites import FLAT, as_quoted, office, project, sunshine


@cache
def five_kw():
    return run_study(from_the_book(parts={"package": "5 kW, one phase"}, battery=None))


def beside(result, *options):
    return with_options(result, result.project.but(options=list(options)), Progress())


def three_kw():
    (smaller,) = [each for each in questions.other_sizes(five_kw()) if each.kwp < 4]
    return questions.solar_alone(five_kw(), smaller, Progress())


def rows_of(table):
    return {row[0]: row[2:] for row in table.written("en")}


def test_a_discount_is_for_one_system_alone_and_goes_with_it():
    result = beside(five_kw(), three_kw())
    haggled = on_other_terms(result, result.project.changed(pricing={"discount": 10_000}))
    assert [haggled.offer.capex, haggled.options[0].offer.capex] == pytest.approx([139_000 - 10_700, 99_000], abs=0.011)
    swapped = reopen(in_place_of_the_quote(haggled, 0, "5 kW"))
    assert [swapped.offer.capex, swapped.options[0].offer.capex] == pytest.approx([99_000, 139_000 - 10_700], abs=0.011)
    assert swapped.offer.owner.npv == haggled.options[0].offer.owner.npv
    assert not any("differently" in each for each in swapped.warnings)


def test_options_share_the_quotes_roof_export_and_incentives():
    result = beside(five_kw(), three_kw())
    grant = library_incentives()[HOME_GRANT].but(min_kw=0, until=result.project.day)
    changed = result.project.changed(pv={"roof_limit_kwp": 6}, finance={"incentives": [grant], "years": 20})
    again = run_study(changed.but(metering=THAI_HOME_BUY_BACK))
    (option,) = again.options
    assert (option.project.pv.limit_kwp, option.project.metering) == (6, THAI_HOME_BUY_BACK)
    assert option.offer.incentives == grant.amount and len(option.offer.owner.cash_flow) == 21
    assert not {"Roof", "Spare power", "Claimed"} & set(rows_of(pinned_options(again, for_customer=True)))


def test_whatever_an_option_does_not_share_is_printed():
    alone = pin(five_kw(), "Old").but(follows_the_quote=False)
    alone = alone.but(pv=alone.pv.but(roof_limit_kwp=8), finance=alone.finance.but(grant=5000, years=20))
    rows = rows_of(pinned_options(beside(five_kw(), alone, questions.selling_or_not(five_kw())), for_customer=True))
    assert rows["Roof"] == ["No limit", "Up to 8 kWp", "No limit"]
    assert rows["Claimed"] == ["Nothing", "Grant", "Nothing"]
    assert rows["System life (years)"] == ["25", "20", "25"]
    assert rows["Spare power"] == ["Not sold", "Not sold", "Sold at 2.2 a kWh, 10 years"]


def test_a_purchase_and_a_ppa_stand_on_one_footing_in_the_window_and_the_proposal():
    terms = {"om_fraction": 0, "discount_rate": 0}
    inputs = project(office() + 500, sunshine(), FLAT, pv={"kwp": 100, "degradation_per_year": 0}, finance=terms)
    bought = as_quoted(inputs, [100, 0, 0])
    result = beside(bought, questions.on_the_other_deal(bought))
    yearly, discount = 4 * 100 * sunshine().sum(), result.options[0].offer.discounts["all"]
    for for_customer in (True, False):
        table = pinned_options(result, for_customer)
        gains = [float(each.replace(",", "")) for each in rows_of(table)["Gain in 15 years (THB)"]]
        assert gains == pytest.approx([15 * yearly - 2_200_000, 15 * yearly * discount], abs=2)
        assert "first 15 years" in table.note and ("Investor's IRR" in rows_of(table)) != for_customer


def test_an_option_with_thirty_thousand_lines_is_refused():
    data = five_kw().project.dump() | {"options": [{"items": [{"name": "x", "unit_price": 1}] * 30_000}]}
    with pytest.raises(Invalid, match="too long"):
        validated(Project, data)


def test_an_agreed_total_touches_no_other_system_and_the_same_one_cannot_have_two_prices():
    result = beside(five_kw(), three_kw(), questions.selling_or_not(five_kw()))
    terms = {"total_with_vat": 135_000}, {"loan_fraction": 1, "loan_months": 10, "loan_rate": 0}
    haggled = on_other_terms(result, result.project.changed(pricing=terms[0], finance=terms[1]))
    assert [each.offer.total for each in haggled.options] == [99_000, 135_000]
    swapped = reopen(in_place_of_the_quote(haggled, 0, "5 kW"))
    assert (swapped.offer.total, swapped.offer.loan.monthly, swapped.options[0].offer.total) == (99_000, 9900, 135_000)
