"""Parts that once made no sense together. Each total is worked out by hand from the project's prices."""

import json
from collections import Counter
from functools import cache

import numpy as np
import pytest

from engine.base.folders import ROOT
from engine.base.progress import Progress
from engine.base.schema import read_model, validated, with_values
from engine.base.text import InputError
from engine.finance.quotation import quotation
from engine.new_quotes.quick import QuickQuote, ResolvedBill
from engine.project import Project
from engine.project.changes import keeps_the_design
from engine.proposal.doubts import doubts
from engine.report.output.figures import as_json
from engine.report.output.summary import summary
from engine.report.quote.parts import strings_table
from engine.report.quote.settings import setting_sheet
from engine.report.quote.verdict import choices, headline
from engine.search.space import Space
from engine.store.book_queries import book_queries
from engine.store.price_book import PriceBook, example_book
from engine.store.projects import example_names, load_project
from engine.store.settings import Settings
from engine.study import on_other_terms, reopen, run_study
from engine.study.choices import three_choices
from engine.study.options import pin, with_options
from engine.system.pricing import fixed_at
from engine.system.strings import DcInputs, feeds, strings
from tests.sites import as_source, evaluator, office, sunshine, system

FAULTS = ROOT / "tests" / "faults" / "equipment"
BOOK = read_model(PriceBook, FAULTS / "book.json")


def fault(name, **changes):
    data = json.loads((FAULTS / f"{name}.json").read_text(encoding="utf-8"))
    return validated(Project, with_values(data, {key.replace("__", "."): value for key, value in changes.items()}))


@cache
def quoted(name):
    return run_study(fault(name))


def from_the_book(customer="home", phases=1, usual=5500, **changes):
    """A quick quote's project, on an hourly year that is quick to simulate."""
    asked = QuickQuote(customer=customer, usual=usual, phases=phases, site_kind="shop")
    data = ResolvedBill.of(asked).project_data(Settings(), "en", BOOK)
    quick = {
        "site.load": as_source(office() / 45),
        "site.solar": as_source(sunshine(), rated_kwp=1),
        "search.basis": "study_year",
        "control.strategy": "self_consumption",
    }
    return validated(
        Project, with_values(data, quick | {key.replace("__", "."): each for key, each in changes.items()})
    )


def inverters(result):
    return [(each["name"], each["count"]) for each in as_json(result)["system"]["inverters"]]


def test_one_hybrid_does_for_three():
    result = quoted("three-hybrids")
    assert inverters(result) == [("Hybrid 10", 1)] and result.offer.system.ac_kw == 10
    assert result.quotation.total == pytest.approx((229_000 + 72_000 - 42_000 + 140_000 + 12_000) * 1.07) == 439_770


def test_a_package_takes_one_hybrid_and_its_battery_runs_at_that_power():
    result = run_study(from_the_book(parts={"package": "5 kW, one phase", "battery": "Floor 14"}, battery__kwh=14.3))
    assert inverters(result) == [("H5 one-phase", 1)] and result.offer.sizes == (4.96, 14.3, 5)
    assert result.quotation.subtotal == pytest.approx(139_000 / 1.07 + 33_000 - 25_000 + 78_000 + 12_000, abs=0.01)
    assert result.as_built.control.controller == "deye" and result.offer.system.standby_kw == 0.06


def test_backup_is_on_a_hybrid():
    result = quoted("battery-on-string")
    assert inverters(result) == [("Hybrid 5", 1)] and result.quotation.total == 308_160
    assert result.outages.p90_hours >= 8


def test_a_hybrid_takes_no_more_panels_than_it_can_and_fixed_sizes_are_told_so():
    assert quoted("overloaded-hybrid").offer.pv_kwp <= 5 * 1.2
    figures = as_json(run_study(fault("overloaded-hybrid", pv__kwp=14.85, backup=None)))
    assert figures["verdict"] == "cannot_be_built"
    assert "14.85 kWp is more than the 6 kWp that 1 × Hybrid 5 can take" in figures["warnings"][0]


def test_the_quoted_inverter_clips_the_output():
    result = quoted("output-over-inverter")
    assert inverters(result) == [("String 5", 1)] and result.flows.pv_kw.max() == 5
    flows = result.flows
    assert flows.pv_kw - flows.curtailed_kw + flows.grid_kw == pytest.approx(flows.load_kw)
    assert result.study_year.solar_kwh.sum() == pytest.approx(flows.pv_kw.mean() * 8760)


def test_a_sun_files_ratio_chooses_the_inverter(tmp_path):
    (sunshine() * 10).rename("PV (kW)").to_csv(tmp_path / "sun.csv", index_label="time")
    data = json.loads((FAULTS / "output-over-inverter.json").read_text(encoding="utf-8"))
    data["site"]["solar"] = {"kind": "file", "path": "sun.csv", "rated_kwp": 10, "dc_ac_ratio": 1.35}
    (tmp_path / "a.json").write_text(json.dumps(data), encoding="utf-8")
    of = load_project(tmp_path / "a.json")
    assert quotation(of, system(of, 6.6)).total == pytest.approx((43_200 + 25_000 + 66_000 + 15_000) * 1.07) == 159_644


def test_a_retrofit_is_charged_only_the_lines_that_it_needs():
    assert [line.amount for line in quoted("retrofit-free-lines").quotation.lines] == [42_000, 140_000, 12_000]
    lines = [each.dump() | {"from_book": True} for each in example_book().lines]
    of = fault("retrofit-free-lines", proposal__items=lines)
    names = [line.name for line in quotation(of, system(of, 0, 10, 5)).lines[2:]]
    assert [name.split()[0] for name in names] == ["Drawings,", "Utility", "Battery"]


def test_the_notes_follow_the_inverters_quoted_and_those_on_site():
    assert "ERC licence" in " ".join(as_json(quoted("licence-note"))["connection_notes"])  # ten of 100 kW
    notes = " ".join(as_json(quoted("three-phase-note"))["connection_notes"])
    assert "9.17 kW of inverters" in notes and "need a three-phase supply" in notes and "160" not in notes


def test_export_is_held_to_the_supply():
    assert quoted("export-over-supply").flows.grid_kw.min() == pytest.approx(-9.9)
    by_the_meter = from_the_book(site__supply={"phases": 3, "meter": "5(15)"}, metering={"scheme": "net_metering"})
    assert by_the_meter.export_limit_kw() == pytest.approx(3 * 2.3)


def test_a_business_that_sells_is_warned_before_its_proposal_goes_out():
    result = quoted("business-sells")
    assert "only homes at low voltage may sell" in as_json(result)["warnings"][0]
    assert any(each.is_grave and "may sell" in each.words for each in doubts(result, Settings()))


@pytest.mark.parametrize("margin", [0, 0.2])
@pytest.mark.parametrize(
    ("phases", "package", "inverter", "total"),
    [(1, "5 kW, one phase", "S5 one-phase", 139_000), (3, "5 kW, three phases", "S5 three-phase", 151_000)],
)
def test_each_package_goes_to_its_own_supply_at_its_advertised_price(phases, package, inverter, total, margin):
    result = run_study(from_the_book(phases=phases, pv__kwp=4.96, battery=None, pricing__margin_fraction=margin))
    assert (as_json(result)["system"]["package"], inverters(result)) == (package, [(inverter, 1)])
    assert result.quotation.total == result.offer.capex == total


def test_a_package_with_a_battery_includes_its_wiring_and_a_second_battery_is_extra():
    of = from_the_book(parts={"package": "5 kW with a battery", "battery": "Floor 14"}, pricing__margin_fraction=0.2)
    assert quotation(of, system(of, 6.2, 14.3, 7)).total == 249_000
    assert quotation(of, system(of, 6.2, 28.6, 14)).subtotal == pytest.approx(249_000 / 1.07 + 78_000 / 0.8, abs=0.01)


def test_a_small_business_is_offered_a_battery_from_the_book_with_its_own_standby():
    asked = ResolvedBill.of(QuickQuote(customer="business", usual=8000, phases=3, site_kind="office"))
    of = validated(Project, asked.project_data(Settings(), "en", BOOK))
    choice = three_choices(of, Progress()).battery.candidate
    figures = as_json(reopen(choice.project.but(result=choice.saved)))
    assert figures["system"]["battery"]["name"] in ("Rack 5", "Floor 14") and figures["system"]["standby_kw"] == 0.11
    assert figures["expected"]["battery_saving"] > 0


def test_every_string_can_start():
    """N620 works at 35.5 V when hot, so 90 V takes three."""
    of = from_the_book(pv__packages=[], battery=None)
    space = Space.of(evaluator(of))
    assert [each.kwp for each in space.every_system(space.pv_sizes(np.arange(4) * 0.62))] == [0, 1.86]
    assert "must be of 3 to" in as_json(run_study(of.changed(pv={"kwp": 1.24})))["recommendation"]

    faces = [{"corners": [[x, 2.4], [x + 5.8, 2.4], [x + 5.8, 0], [x, 0]], "tilt_degrees": 0} for x in (0, 10)]
    roof = {"metres_per_unit": 1, "clearance_m": 0, "faces": faces}
    result = run_study(of.changed(pv={"kwp": 3.72, "roof": roof}))
    assert [(face["fits"], face["panels"]) for face in as_json(result)["roof"]] == [(5, 3), (5, 3)]
    rows = strings_table(result.project, result.offer.system).written("en")[1:]
    assert [row[1:] for row in rows] == [["1", "1", "1", "3", "153", "106"], ["2", "2", "1", "3", "153", "106"]]


@pytest.mark.parametrize(("phases", "stays"), [(3, True), (1, False)])
def test_a_backup_beside_old_panels_says_whether_they_run(phases, stays):
    existing = {"kwp": 5, "load_is": "use"}
    backup = {"load_kw": 1.5, "hours": 4}
    result = run_study(from_the_book("business", phases, 8000, site__existing_solar=existing, pv__kwp=0, backup=backup))
    said, figures = summary(result), as_json(result)
    assert [count for _, count in inverters(result)] == [1] and figures["system"]["old_inverter_stays"] is stays
    assert ("existing panels stop in an outage" if stays else "They keep working in an outage") in said
    assert "29,000 W" not in said
    at_nine = result.outages.hours.reshape(-1, 24)[:, 9]  # the sun then carries the load, where it counts
    assert (np.median(at_nine) < result.offer.battery_kwh / 1.5) == stays


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parts": {"package": "10 kW, three phases"}, "battery": None}, "S10 needs three phases"),
        ({"pv__packages": [], "pv__kwp": 9.3, "battery": None}, "this supply may take 5 kW"),
        (
            {"parts": {"inverters": [{"name": "V5 one-phase"}], "battery": "Rack 5"}, "battery__kwh": 5.12},
            "V5 one-phase cannot run Sample Rack 5. Choose Sample H5 one-phase.",
        ),
    ],
)
def test_a_fixed_part_that_breaks_a_rule_is_quoted_with_what_would_mend_it(changes, words):
    result = run_study(from_the_book(**changes))
    assert words in as_json(result)["recommendation"] and not result.verdict.is_good


def test_a_part_that_is_not_in_the_quotes_prices_is_refused():
    with pytest.raises(InputError, match="Did you mean 'S10'"):
        from_the_book(parts={"inverters": [{"name": "S1O"}]})
    with pytest.raises(InputError, match="Tick 'Consider a battery'"):
        from_the_book(parts={"package": "5 kW with a battery"}, battery=None)


def test_fixing_what_was_found_keeps_it_through_a_selling_price_an_option_and_a_save():
    parts = {"inverters": [{"name": "S20", "count": 1}]}
    dearer = run_study(from_the_book("business", 3, 8000, pv__kwp=7.44, battery=None, parts=parts))
    fixed = fixed_at(dearer.project.changed(parts={"inverters": []}), dearer.offer.system)
    sold = fixed.changed(pricing={"selling_price": 200_000})
    assert keeps_the_design(dearer.project, sold, dearer.offer.system)
    assert on_other_terms(dearer, sold).quotation.subtotal == run_study(sold).quotation.subtotal == 200_000
    assert inverters(run_study(sold)) == [("S20", 1)]

    other = from_the_book("business", 3, 8000, battery=None).but(options=[pin(dearer, "A")])
    assert with_options(run_study(other), other, Progress()).options[0].offer.capex == dearer.offer.capex


def test_missing_and_implausible_figures_are_pointed_out():
    assert "want of datasheet figures" in " ".join(quoted("three-hybrids").warnings)
    odd = fault("licence-note", pv__module={"name": "Mono", "kwp": 620, "price": 3600}, pv__kwp=1240)
    assert "0.62" in " ".join(run_study(odd).warnings)


@pytest.mark.parametrize("name", sorted(set(example_names()) - {"dissertation"}))
def test_the_examples_are_priced_from_the_example_book(name):
    of, book = load_project(f"example:{name}"), example_book()
    assert of.pv.module in book.panels and of.pv.inverters == book.inverters and of.pv.packages in ([], book.packages)
    assert [each.unit_price for each in of.proposal.items] == [each.unit_price for each in book.lines]
    assert of.battery is None or of.battery.products == book.batteries


def test_a_package_chosen_by_name_is_held_to_the_roof():
    result = run_study(from_the_book(parts={"package": "5 kW, one phase"}, pv__roof_limit_kwp=3.5, battery=None))
    assert "the roof takes 3.5 kWp" in headline(result) and not choices(result)


def test_a_battery_packages_panels_can_be_quoted_alone_at_the_price_shown():
    result = run_study(from_the_book(parts={"package": "5 kW with a battery"}, battery__kwh=5.12))
    alone = run_study(fixed_at(result.project, result.pv_only.system))
    assert (alone.offer.sizes, alone.offer.capex) == (result.pv_only.sizes, pytest.approx(result.pv_only.capex))


def test_a_three_phase_meter_too_small_for_any_three_phase_inverter_gets_a_one_phase_one():
    of = from_the_book(phases=3, battery=None, pv__packages=[], site__supply__max_inverter_kw=4)
    assert inverters(run_study(of)) == [("S3 one-phase", 1)]


def test_a_factorys_strings_are_long_and_nearly_equal():
    inverter = DcInputs(shortest=6, longest=19, in_parallel=2, trackers=10, most_panels=240, kw=100)
    found = strings((inverter,), feeds((inverter,), (210,)))
    assert Counter(each.panels for each in found) == {18: 6, 17: 6}
    assert len({each.tracker for each in found}) == len({(each.tracker, each.panels) for each in found}) == 10


def test_each_of_two_hybrids_is_set_to_its_own_power():
    parts = {"battery": "Floor 14", "inverters": [{"name": "H10", "count": 2}]}
    of = from_the_book("business", 3, 30_000, parts=parts, pv__kwp=19.84, battery__kwh=57.2)
    tables = setting_sheet(run_study(of).sheet())
    assert "2 hybrids of 10 kW, with 2 + 2 battery modules" in tables[-1].note
    assert "10,000 W" in {cell for table in tables for row in table.rows for cell in row}


def test_the_book_queries_a_package_that_cannot_be_strung():
    short = BOOK.but(packages=[BOOK.packages[0].but(panels=1)])
    assert any("cannot be strung" in each.message for each in book_queries(short, {}))
    assert not any("cannot be strung" in each.message for each in book_queries(BOOK, {}))
