"""Nothing in the customer's files is a cost, or a published default times the markup."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cli.main import main
from engine.base.progress import Progress
from engine.new_quotes.blank import new_quote
from engine.project.equipment import PUBLISHED_PRICES, Battery, Pv
from engine.proposal.outline import proposal
from engine.proposal.pdf import typeset
from engine.proposal.secrets import leaks, without_leaks
from engine.proposal.workbook import write_workbook
from engine.store.price_book import example_book
from engine.store.settings import Settings
from engine.study import on_other_terms, run_study
from engine.study.options import pin, with_options
from engine.system.pricing import at_prices
from tests.pdfs import needs_poppler, pages_of
from tests.sites import IDEAL, as_quoted, example, office, project, sunshine
from tests.workbooks import load_workbook

PV = {"kwp": 300, "cost_per_kwp": 17_321, "inverter_life_years": 3}


def numbers_in(words):
    return [float(word) for word in words.replace(",", "").split() if word.replace(".", "", 1).isdecimal()]


def figures_in(path):
    """Every number in every cell, hidden or not, in every formula and in every sentence."""
    found = []
    for sheet in (*load_workbook(path, data_only=True), *load_workbook(path)):
        for value in (cell.value for row in sheet.iter_rows() for cell in row):
            found += numbers_in(re.sub(r"[=(*/+)]", " ", value)) if isinstance(value, str) else []
            found += [abs(value)] if isinstance(value, int | float) else []
    return np.array(found)


def shows(figures, secret):
    return any((np.abs(figures - secret * vat) < 0.51).any() for vat in (1, 1.07))


def test_the_published_prices_are_the_programs_own():
    for kind in ("home", "business"):
        fresh = new_quote(Settings(), kind, "en")
        for section in (fresh["pv"] | fresh["battery"], Pv().dump() | Battery(kwh=1).dump()):
            assert all(section[key] in prices for key, prices in PUBLISHED_PRICES.items())


@settings(max_examples=6)
@given(
    st.sampled_from([0.11, 0.23]),
    st.sampled_from([1, 2]),
    st.sampled_from([None, {}, {"margin_fraction": 0.3}]),
    st.sampled_from([0, 70]),
    st.sampled_from([{}, {"vat_registered": False}, {"ownership": "ppa"}]),
    st.sampled_from([None, "min_annual_cost"]),
    st.sampled_from([2500, 3117]),
)
def test_no_figure_is_a_cost_or_a_default_times_the_markup(
    tmp_path, margin, version, priced, kwh, terms, aim, inverter
):
    option = {"pv": {"kwp": 211}, "battery": {"kwh": 0}, "finance": {"ownership": "customer"}, "pricing": priced}
    inputs = project(
        office(),
        sunshine(),
        {"id": "th-3.2-mv"},
        format=version,
        pv=PV | {"inverter_cost_per_kwp": inverter},
        battery={"kwh": kwh, "kw": 30, "cost_per_kwh": 8123, "cost_per_kw": 4321, **IDEAL} if kwh else None,
        finance={"years": 5, **terms},
        search={"basis": "study_year", "objective": aim},
        pricing={"margin_fraction": margin},
        options=[option],
    )
    result = as_quoted(inputs, [300, kwh, 30 * bool(kwh)])
    if leaks(result):
        result = on_other_terms(result, without_leaks(inputs))
    assert not leaks(result)
    write_workbook(result, tmp_path / "offer.xlsx", Settings())
    figures = figures_in(tmp_path / "offer.xlsx")
    battery = kwh * 8123 + 30 * 4321 * bool(kwh)
    secrets = [17_321, 300 * 17_321 + battery, 300 * 17_321, 211 * 17_321, 300 * 3117, 300 * 2500 / (1 - margin)]
    assert [secret for secret in secrets if shows(figures, secret)] == []
    assert shows(figures, 211 * 17_321 / (1 - margin)) or priced  # the option is there, at the quote's margin


@needs_poppler
@pytest.mark.parametrize("deal", ["customer", "ppa"])
def test_no_page_of_an_itemised_quote_shows_a_cost(tmp_path, deal):
    shop = example("shop")
    margin = {"pricing": {"margin_fraction": 0.23, "discount": 777}, "finance": {"ownership": deal}}
    assert [leak.can_be_stopped for leak in leaks(on_other_terms(shop, shop.project.changed(**margin)))] == [False] * (
        deal != "ppa"
    )
    result = on_other_terms(shop, at_prices(shop.project, 1.013).changed(**margin))
    assert not leaks(result)
    write_workbook(result, tmp_path / "offer.xlsx", Settings())
    printed = numbers_in(" ".join(pages_of(typeset(proposal(result, Settings())).pdf())))
    quoted = result.quotation
    secrets = [quoted.cost, quoted.subtotal - quoted.cost]
    secrets += [cost for line in quoted.lines for cost in (line.cost, line.cost / line.quantity) if cost > 10_000]
    for figures in (figures_in(tmp_path / "offer.xlsx"), np.array(printed)):
        assert [secret for secret in secrets if shows(figures, secret)] == []
        assert shows(figures, quoted.subtotal) == (deal != "ppa")


def own_package_of_example_parts(version, with_battery):
    """Its cost is the firm's own, and the prices of its parts are the example book's."""
    book = example_book()
    package = book.packages[-1 if with_battery else 1].but(selling_price_with_vat=None, price=101_234.0)
    pv = {"module": book.panels[0], "inverters": book.inverters, "packages": [package], "inverter_life_years": 3}
    battery = {"kwh": 10.24, "module": book.batteries[0], "replace_after_years": 4, "hybrid": True}
    inputs = project(
        office() / 40,
        sunshine(),
        format=version,
        pv=pv | {"kwp": package.panels * 0.63},
        battery=battery if with_battery else None,
        finance={"years": 5},
        search={"basis": "study_year"},
        pricing={"margin_fraction": 0.24},
    )
    return as_quoted(inputs, [package.panels * 0.63, 10.24 * with_battery, 5 * with_battery])


def test_no_replacement_in_a_package_is_a_published_price_times_the_markup():
    result = own_package_of_example_parts(3, with_battery=False)
    assert result.offer.life.deal.costs.replacements[0, 3] == pytest.approx(23_000) and not leaks(result)
    stored = own_package_of_example_parts(3, with_battery=True).offer
    assert stored.life.deal.costs.replacements[0, 3:5] == pytest.approx([31_000, 70_000])
    own = result.project.changed(pv={"inverters": [each.but(price=19_000.0) for each in result.project.pv.inverters]})
    assert on_other_terms(result, own).offer.life.deal.costs.replacements[0, 3] == pytest.approx(25_000)


def test_an_earlier_quote_keeps_its_marked_up_replacement_until_it_is_mended():
    result = own_package_of_example_parts(2, with_battery=False)
    assert result.offer.life.deal.costs.replacements[0, 3] == pytest.approx(23_000 / 0.76)
    assert [leak.can_be_stopped for leak in leaks(result)] == [True]
    assert not leaks(on_other_terms(result, without_leaks(result.project)))


def test_the_annual_cost_is_at_selling_prices():
    pricing = {"margin_fraction": 0.5}
    inputs = project(office(), sunshine(), pv=PV, finance={"years": 1, "discount_rate": 0}, pricing=pricing)
    offer = as_quoted(inputs, [300, 0, 0]).offer
    assert offer.life.annual_cost[0] - offer.bill == pytest.approx(2 * 300 * 17_321)


def test_an_option_pinned_before_the_margin_follows_it():
    result = run_study(project(office(), sunshine(), pv=PV, finance={"years": 2}))
    later = result.project.changed(pricing={"margin_fraction": 0.23}).but(options=[pin(result, "First")])
    option = with_options(replace(result, project=later), later, Progress()).options[0]
    assert option.offer.capex == pytest.approx(6_748_442, abs=1)


def test_a_margin_on_published_prices_is_pointed_out():
    result = run_study(
        project(office(), sunshine(), pv={"kwp": 9}, finance={"years": 2}, pricing={"margin_fraction": 0.2})
    )
    assert [leak.can_be_stopped for leak in leaks(result)] == [False]


def test_the_command_stops_a_leak_and_does_not_change_a_saved_quote_unasked(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    inputs = project(office(), sunshine(), pv=PV, finance={"years": 5}, pricing={"margin_fraction": 0.23})
    (tmp_path / "site.json").write_text(json.dumps(inputs.dump()), encoding="utf-8")
    assert main(["run", "site.json", "--xlsx", "offer.xlsx", "--save", "quote.sunquote"]) == 0
    assert "priced again" in capsys.readouterr().err and not shows(figures_in("offer.xlsx"), 974_026)
    assert main(["run", "quote.sunquote", "--saved", "--xlsx", "saved.xlsx"]) == 2
    assert not (tmp_path / "saved.xlsx").exists()
    assert main(["run", "quote.sunquote", "--saved", "--xlsx", "saved.xlsx", "--allow-leaks"]) == 0
    assert shows(figures_in("saved.xlsx"), 974_026)


def test_a_saved_option_with_no_margin_is_pointed_out():
    at_cost = {"name": "At cost", "pricing": {"margin_fraction": 0}}
    inputs = project(
        office(), sunshine(), pv=PV, finance={"years": 2}, pricing={"margin_fraction": 0.2}, options=[at_cost]
    )
    assert "'At cost' has another margin" in leaks(run_study(inputs))[0].words
