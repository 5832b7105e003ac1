import numpy as np
import pytest

from engine.base.progress import Progress
from engine.base.schema import Invalid
from engine.project.extras import WhatIf
from engine.report.quote.settings import setting_sheet
from engine.study import run_study
from engine.study.options import pin, with_options
from engine.study.what_if import sweep
from tests.sites import IDEAL, office, project, sunshine, tou, year

BATTERY = {"kwh": 100, "kw": 50, **IDEAL}


def under(strategy, load, sun=None, control=None, **sections):
    return run_study(
        project(
            load,
            sun,
            battery=BATTERY,
            control={"strategy": strategy, **(control or {})},
            finance={"years": 1},
            **sections,
        )
    )


def on_peak(result):
    return result.site.calendar.period == 0


def test_self_consumption_never_charges_from_the_grid():
    flows = under("self_consumption", office(), sunshine(), pv={"kwp": 400}).flows
    assert flows.battery_kw.min() < 0
    assert (-flows.battery_kw <= np.maximum(flows.pv_kw - flows.load_kw, 0) + 1e-9).all()


def test_peak_shaving_discharges_only_above_its_limit_and_charges_off_peak():
    load = year(100)
    load["2025-03-12 14:00"], load["2025-04-16 14:00"] = 150, 200
    result = under("peak_shaving", load, control={"peak_limit_kw": 120})
    battery = result.flows.battery_kw
    assert battery[battery > 1e-9] == pytest.approx([30, 50])
    assert (battery[on_peak(result)] > -1e-9).all()
    assert {rule.strategy: rule.months_held for rule in result.rules}["peak_shaving"] == 11
    assert "only 11 of 12 months" in result.warnings[-1]


def test_weekend_solar_uses_the_surplus_that_peak_shaving_loses():
    rules = {
        rule.strategy: rule.operation for rule in under("peak_shaving", office(), sunshine(), pv={"kwp": 150}).rules
    }
    plain, weekend = rules["peak_shaving"].other_surplus, rules["peak_shaving_weekend_solar"].other_surplus
    assert plain.total == weekend.total and weekend.lost < plain.lost


def test_arbitrage_cycles_once_each_weekday():
    result = under("tou_arbitrage", year(100), tariff=tou(demand=0))
    assert result.battery_saving == pytest.approx(261 * 100 * 2 - 100 * 2)  # it ends the year full
    assert result.offer.life.cycles[0, 0] == pytest.approx(261)
    assert result.operation.discharging == pytest.approx(261 * 2 / 8760)
    rows = setting_sheet(result.sheet())[0].written("en")[1:4]
    assert [row[1:] for row in rows] == [
        ["00:00", "09:00", "Charge from the grid, up to", "100%"],
        ["09:00", "22:00", "Discharge, down to", "0%"],
        ["22:00", "24:00", "Charge from the grid, up to", "100%"],
    ]


def test_the_reserve_is_kept_from_export_but_not_from_the_load():
    metering = {"scheme": "net_metering", "battery_export": True}
    flows = under("tou_arbitrage", year(2), control={"reserve": 0.7}, metering=metering).flows
    assert flows.stored_kwh[flows.grid_kw < -1e-9].min() == pytest.approx(70)
    assert flows.stored_kwh[24:].min() == pytest.approx(70 - 12 * 2)


def test_sizes_are_whole_modules_within_the_roof_at_the_products_prices():
    pv = {"kwp": {"max": 900}, "roof_limit_kwp": 100, "module": {"name": "P", "kwp": 0.62, "price": 9000}}
    battery = {"kwh": {"max": 300}, "module": {"name": "B", "kwh": 14.3, "kw": 5, "price": 30_000}}
    offer = run_study(project(office(), sunshine(), pv=pv, battery=battery, finance={"years": 10})).offer
    modules = round(offer.battery_kwh / 14.3)
    assert modules > 0
    assert (offer.pv_kwp, offer.battery_kwh, offer.battery_kw) == pytest.approx(
        (161 * 0.62, modules * 14.3, modules * 5)
    )
    assert offer.capex == pytest.approx(161 * 9000 + modules * 30_000)


def test_a_range_that_no_module_fits_is_refused():
    with pytest.raises(Invalid, match="No whole number of modules"):
        project(year(1), battery={"kwh": {"min": 6, "max": 9}, "module": {"kwh": 5, "kw": 2, "price": 1}})


def test_a_chemistry_fills_in_only_what_is_left_out():
    battery = project(year(1), battery={"kwh": 5, "kw": 2, "chemistry": "lead_acid", "cycle_life": 999}).battery
    assert (battery.soc_min, battery.cycle_life) == (0.5, 999)


@pytest.fixture(scope="module")
def quote():
    battery = {"kwh": 100, "kw": 40, "cost_per_kwh": 4000}
    return run_study(project(office(), sunshine(), pv={"kwp": 250}, battery=battery, finance={"years": 6}))


@pytest.mark.parametrize(
    ("variable", "values", "rises"),
    [
        ("export_rate", [0, 2], True),
        ("battery_price", [0.5, 1], False),
        ("tariff_escalation", [0, 0.03], True),
        ("ageing", [], False),
    ],
)
def test_a_what_if_moves_the_npv_the_right_way_and_agrees_with_the_quote(quote, variable, values, rises):
    low, high = (point.npv for point in sweep(quote, WhatIf(variable=variable, values=values), Progress()).points)
    assert (high > low) == rises
    assert (low if rises else high) == pytest.approx(quote.offer.owner.npv, abs=0.002 * quote.offer.capex)


def test_size_what_ifs_quote_the_sizes_asked_for(quote):
    def sizes(**asked):
        return [
            (point.pv_kwp, point.battery_kwh, point.battery_kw)
            for point in sweep(quote, WhatIf(**asked), Progress()).points
        ]

    assert sizes(variable="pv_kwp", values=[90]) == [(90, 100, 40)]
    assert sizes(variable="battery_kwh", values=[0, 60]) == [(250, 0, 0), (250, 60, 40)]
    assert sizes(variable="battery_kw", values=[25]) == [(250, 100, 25)]
    assert sizes(variable="battery_map", values=[50], kw_values=[10, 20]) == [(250, 50, 10), (250, 50, 20)]


def test_a_pinned_option_keeps_its_own_terms_and_follows_the_site(quote):
    later = quote.project.changed(battery=None, pv={"cost_per_kwp": 30_000}).but(options=[pin(quote, "First")])
    assert run_study(later).options[0].offer.owner.npv == quote.offer.owner.npv

    dearer = later.changed(tariff=tou(on=6))
    option = with_options(run_study(dearer.but(options=[])), dearer, Progress()).options[0].offer
    assert (option.pv_kwp, option.battery_kwh, option.capex) == (250, 100, quote.offer.capex)
    assert option.owner.npv > quote.offer.owner.npv


def test_an_option_that_no_longer_fits_is_left_out_and_said_so():
    option = {"name": "Old", "finance": {"ownership": "ppa"}, "ppa": {"pinned_discounts": {"gone": 0.1}}}
    result = run_study(project(office(), sunshine(), pv={"kwp": 50}, options=[option]))
    assert not result.options and "'Old' no longer fits" in result.unpriced_options[0]
