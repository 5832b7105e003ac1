"""Slips in a price book, and what an older one lacks."""

import pytest

from engine.project.controllers import controller_titles
from engine.project.plausible import queries
from engine.store.book_gaps import gaps, gaps_notice
from engine.store.book_queries import book_queries, new_queries
from tests.books import book, old_book


def asked(of):
    return book_queries(of, controller_titles())


def test_sound_books_are_not_queried():
    assert asked(book()) == asked(old_book(1)) == asked(old_book(2)) == []


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("panels.0.kwp", 620, "Did you mean 0.62?"),
        ("panels.0.kwp", 6.2, "Did you mean 0.62?"),
        ("panels.0.price", 300, "Did you mean 3,000?"),
        ("panels.0.price", 300_000, "Did you mean 3,000?"),
        ("panels.0.vmp_v", 52, "Voc 52 and Vmp 49"),
        ("panels.0.isc_a", 1.6, "65.6 W, but the panel is rated 620 W"),
        ("panels.0.voc_per_degree", -0.000025, "Did you mean -0.25?"),
        ("inverters.0.kw", 5000, "watts. Did you mean 5?"),
        ("inverters.0.price", 2500, "Did you mean 25,000?"),
        ("inverters.0.price", 250_000, "Did you mean 25,000?"),
        ("inverters.2.max_pv_kwp", 99, "100 to 250 kWp"),
        ("inverters.0.max_pv_kwp", 12.6, "5 to 12.5 kWp"),
        ("inverters.0.max_pv_kwp", 7500, "Did you mean 7.5?"),
        ("inverters.0.mppt_min_v", 900, "600 V to 900 V"),
        ("inverters.1.standby_kw", 60, "Did you mean 0.06?"),
        ("inverters.1.battery_kw", 5000, "Did you mean 5?"),
        ("inverters.1.controller", "tesla", "'tesla' is not a controller"),
        ("inverters.2.name", "S5", "Another row has this model name"),
        ("batteries.0.kw", 16, "about 2.56 kW"),
        ("batteries.0.kw", 2500, "Did you mean 2.5?"),
        ("batteries.0.kwh", 5120, "Did you mean 5.12?"),
        ("batteries.0.price", 360_000, "Did you mean 36,000?"),
        ("batteries.1.standby_kw", 60, "Did you mean 0.06?"),
        ("packages.0.selling_price_with_vat", 13_900, "Did you mean 139,000?"),
        ("packages.0.selling_price_with_vat", 1_390_000, "Did you mean 139,000?"),
        ("packages.0.panels", 13, "8.06 kWp, and its inverter takes 7.5 kWp. Use at most 12 panels"),
        ("packages.0.battery", "Rack 5", "needs a hybrid"),
        ("packages.0.battery", "Cabinet", "three phases"),
    ],
)
def test_a_slip_is_queried_once_at_its_own_cell(key, value, words):
    (query,) = asked(book({key: value}))
    assert f"{query.shelf}.{query.row}.{query.field}" == key and words in query.message


def test_a_battery_of_another_family_is_queried_in_its_list_and_its_package():
    battery, package = asked(book({"batteries.0.family": "HV"}))
    assert battery.sentence.startswith("Batteries › Acme Rack 5 › Battery family: No hybrid in the book runs 'HV'")
    assert (package.title, package.field) == ("Backup", "battery") and "'48 V'" in package.message


def test_prices_are_judged_only_in_baht():
    panel = book().panels[0].but(price=90)
    assert [each.field for each in queries(panel)] == ["price"] and queries(panel, "USD") == []


def test_a_query_is_new_only_if_the_book_did_not_have_it():
    before = asked(book({"inverters.1.standby_kw": 60}))
    assert new_queries(before, asked(book({"inverters.1.standby_kw": 60, "inverters.1.brand": "Other"}))) == []
    (new,) = new_queries(before, asked(book({"inverters.1.standby_kw": 60, "inverters.0.standby_kw": 60})))
    assert new.title == "Acme S5"


def test_what_an_old_book_lacks_is_counted():
    assert [each.counted for each in gaps(old_book())] == [
        "Inverters with no phases (9)",
        "Hybrids with no battery family (3)",
        "Batteries with no family or own converter (4)",
        "Packages with no inverter (3)",
        "Models short of optional datasheet figures (11)",
    ]
    assert gaps_notice(book({"inverters.0.phases": None})).endswith("these: inverter against the site's supply.")
    assert not gaps_notice(book())
