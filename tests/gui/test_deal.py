import pytest
from PySide6.QtGui import QGuiApplication

from engine.store.price_book import load_price_book
from gui.forms.controller import DoubtTicks
from gui.forms.incentives import IncentiveTicks
from gui.selftest import settle
from gui.widgets.tables import TableView
from tests.gui.driving import click, fill, open_project, open_small, page, pick, run, type_into, words_in
from tests.workbooks import load_workbook


def test_a_ppa_with_a_pinned_discount(window, tmp_path):
    open_small(window, tmp_path, finance={"years": 20})
    fields = window.inputs.fields
    assert fields["ppa.contract"].isHidden()
    pick(fields["finance.ownership"].editor.choice, "ppa")
    type_into(fields["ppa.pinned_discounts"].editor.lines["off_peak"].line, "5")
    offer = run(window).offer
    assert offer.discounts["off_peak"] == 0.05 and offer.owner.irr == pytest.approx(0.08)
    assert "Sample invoice" in words_in(page(window, "Bills"))
    assert "Investor's cash flow" in words_in(page(window, "Cash flow"))


def test_a_chemistry_and_a_product(window):
    pick(window.inputs.fields["battery.chemistry"].editor.choice, "lead_acid")
    pick(window.inputs.fields["battery.module"].editor.choice, 1)
    battery = window.document.value.battery
    assert (battery.soc_min, battery.products) == (0.5, load_price_book().batteries)
    assert window.document.value.parts.battery == "Wall 5"
    assert window.inputs.fields["battery.kw"].isHidden()


def test_a_what_if_is_plotted_exported_and_saved(window, person, tmp_path):
    open_small(window, tmp_path)
    run(window)
    type_into(page(window, "What if").values.line, "100 1,200")
    click(page(window, "What if"), "Work it out")
    settle(window)
    assert [page(window, "What if").findChild(TableView).cell(row, 1) for row in (0, 1)] == ["100", "1,200"]
    person.path = tmp_path / "sweep.xlsx"
    page(window, "What if").save()
    assert 1200 in [cell.value for row in load_workbook(person.path).active.iter_rows() for cell in row]
    sweeps = window.document.result.sweeps
    window.files.save()
    open_project(window, window.document.path)
    settle(window)
    assert window.document.result.sweeps == sweeps


def test_pinned_options_stand_side_by_side(window, tmp_path):
    open_small(window, tmp_path)
    for cost in ("20000", "30000"):
        fill(window, "pv.cost_per_kwp", cost)
        run(window)
        click(page(window, "Options"), "Pin this design")
        settle(window)
    table = page(window, "Options").findChild(TableView)
    table.copy()
    assert "Price (THB)\t\t4,000,000\t6,000,000\n" in QGuiApplication.clipboard().text()
    assert window.results.stale.isHidden()


def test_one_click_takes_the_better_quote(window, tmp_path):
    open_small(window, tmp_path, pv={"kwp": 900}, finance={"years": 12})
    better = run(window).verdict.better.offer.pv_kwp
    assert window.results.view.headline.property("role") == "bad"
    click(window.results, f"Quote {better:g} kWp of solar")
    settle(window)
    assert window.document.result.offer.pv_kwp == better and window.results.view.headline.property("role") == "good"


def test_a_leak_is_asked_about_and_mended(window, person, tmp_path):
    pv = {"kwp": 100, "cost_per_kwp": 9000, "inverter_life_years": 4}
    open_small(window, tmp_path, pv=pv, pricing={"margin_fraction": 0.2})
    run(window)
    person.path, person.answers = tmp_path / "quote.xlsx", ["Mend it and run again"]
    window.exporter.export("customer")
    settle(window)
    assert "margin can be worked out" in person.told[0] and not person.path.exists()
    assert window.document.result.offer.life.deal.costs.replacements[0, 4] == pytest.approx(250_000)


def test_a_homes_incentives_are_ticked(window):
    ticks = window.findChild(IncentiveTicks)
    assert not ticks.boxes["th-home-grant"].isVisibleTo(ticks)
    window.files.new("home")
    ticks.boxes["th-home-deduction"].click()
    settle(window)
    assert "owner's income" in window.inputs.fields["finance.taxable_income"].error.text()
    assert [each["amount"] for each in window.document.get("finance.incentives")] == [200_000]


def test_choosing_an_inverter_brings_its_hardware_and_its_doubts(window):
    pick(window.inputs.fields["control.controller"].editor.choice, "deye")
    assert (window.document.value.battery.standby_kw, window.document.value.battery.hybrid) == (0.11, True)
    window.findChild(DoubtTicks).boxes["limit_below_level"].click()
    assert window.document.value.control.abilities.limit_floor == "battery"
    pick(window.inputs.fields["battery.module"].editor.choice, 1)
    assert window.document.value.control.from_products and window.document.value.control.confirmed == []
