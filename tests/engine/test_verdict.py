from datetime import date

import pytest

from engine.base.schema import validated
from engine.proposal.outline import proposal
from engine.report.quote.advice import advice
from engine.report.quote.comparison import pinned_options
from engine.report.quote.verdict import concerns, headline
from engine.store.settings import Settings
from engine.study import run_study
from engine.tariffs.library import tariff_notes
from engine.tariffs.model import Tariff
from tests.sites import FLAT, project, year

HOURLY = 100_000 / 8760


def quote(use=2, pv=None, finance=None, **sections):
    """One kWp, costing 1,000,000, makes 100,000 kWh a year for ten years, worth 4 each where it is used."""
    pv = {"kwp": 1, "cost_per_kwp": 1_000_000, "degradation_per_year": 0, **(pv or {})}
    finance = {"years": 10, "om_fraction": 0, "target_irr": 0.1, **(finance or {})}
    return run_study(project(year(HOURLY * use), year(HOURLY), FLAT, pv=pv, finance=finance, **sections))


def test_a_selling_price_that_misses_the_target_is_cured_by_another():
    # 400,000 a year for ten years at 10% is worth 2,457,826.84.
    assert "at a selling price of 2,457,826 THB" in concerns(quote(pricing={"selling_price": 3_000_000}))[0]
    assert quote(pricing={"selling_price": 2_457_826}).offer.meets_target


def test_a_battery_that_sinks_a_ppa_is_not_given_a_worth():
    result = quote(finance={"ownership": "ppa"}, battery={"kwh": 200, "kw": 1, "cost_per_kwh": 10_000})
    # Solar alone: 1 - 1,000,000 / 2,457,827.
    assert advice(result)[0].endswith("misses the target. Solar alone meets it at a discount of 59.31%.")


def test_a_ppa_price_above_the_tariff_is_not_recommended():
    result = quote(finance={"ownership": "ppa"}, ppa={"contract": "fixed_price", "price_per_kwh": 4.2})
    assert "pay more than before" in headline(result) and not result.verdict.is_good


def test_credit_that_expires_is_pointed_out():
    # A quarter is used, and the rest earns 2 each with no energy charge left to offset.
    result = quote(use=0.25, metering={"scheme": "net_billing", "export_rate": 2})
    assert any("credit of 150,000 THB expires" in note for note in advice(result))


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"ppa": {"price_per_kwh": 3}}, "the deal is a purchase"),
        ({"ppa": {"price_per_kwh": 3}, "finance": {"ownership": "ppa"}}, "the contract is a discount"),
        ({"pv": {"module": {"kwp": 0.3, "price": 1000}}}, "come to 0.9 kWp"),
    ],
)
def test_an_input_that_is_not_followed_is_pointed_out(sections, words):
    assert any(words in note for note in advice(quote(**sections)))


def test_a_project_with_no_equipment_does_not_blame_the_prices():
    assert "nothing to price" in headline(quote(pv={"kwp": 0}))


def test_likely_slips_in_a_tariff_are_warned_of_or_mended():
    periods = [{"name": "all", "energy_rate": 2}, {"name": "day", "from": "09:00", "to": "22:00", "energy_rate": 5}]
    tariff = validated(Tariff, {"periods": periods, "ft_rate": 16.23, "holidays": ["2567-02-29"]})
    notes = " ".join(tariff_notes(tariff, date(2026, 1, 1)))
    assert "'day' never applies" in notes and "satang" in notes
    assert tariff.holidays == [date(2024, 2, 29)]


def test_an_option_keeps_the_projects_other_keys_and_its_margin_but_not_its_selling_price():
    option = {"pv": {"kwp": 2}, "finance": {"loan_fraction": 0.5}}
    result = quote(pricing={"selling_price": 1_250_000}, options=[option])
    assert result.options[0].offer.owner.cash_flow == pytest.approx([-2_500_000, *[800_000] * 10])


def test_an_option_that_misses_the_target_or_has_another_footing_is_pointed_out():
    result = quote(options=[{"name": "Short", "finance": {"years": 2}}])
    assert concerns(result)[0].startswith("Short: The target IRR of 10.0% is not met")
    assert ["System life (years)", "–", "10", "2"] in pinned_options(result).written("en")


def test_a_ppas_offer_says_who_gets_the_export_income():
    metering = {"scheme": "net_billing", "export_rate": 2, "credit": "cash"}
    offer = proposal(quote(use=0.5, finance={"ownership": "ppa"}, metering=metering), Settings()).sections[1]
    assert any("what exported power earns" in getattr(block, "note", "") for block in offer.blocks)
