"""Whose prices a new quote starts with."""

import pytest

from engine.base.files import write_json
from engine.base.schema import validated, with_values
from engine.new_quotes.blank import new_quote
from engine.store.price_book import PriceBook, example_book, price_book_path, save_price_book
from engine.store.settings import Settings
from tests.books import book

OWN = Settings(home_cost_per_kwp=27_000, business_cost_per_kwp=19_000, cost_per_kwh=8000)


def save_example(changes):
    save_price_book(example_book(), validated(PriceBook, with_values(example_book().dump(), changes)))


@pytest.mark.parametrize("customer", ["home", "business"])
@pytest.mark.parametrize("settings", [OWN, Settings()])
def test_saving_the_example_book_untouched_changes_nothing(settings, customer):
    before = new_quote(settings, customer, "en")
    save_example({})
    assert new_quote(settings, customer, "en") == before


@pytest.mark.parametrize("changes", [{"panels.0.brand": "Ours"}, {"packages": []}])
def test_a_book_of_example_prices_does_not_outrank_the_firms_price(changes):
    save_example(changes)
    quote = new_quote(OWN, "home", "en")
    assert (quote["pv"]["module"], quote["pv"]["cost_per_kwp"], quote["battery"]["products"]) == (None, 27_000, [])


def test_own_batteries_are_used_beside_the_firms_price_per_kwp():
    save_example({"batteries.0.price": 12_345})
    quote = new_quote(OWN, "home", "en")
    assert quote["pv"]["module"] is None and quote["battery"]["products"][0]["price"] == 12_345


def test_the_firms_own_book_outranks_its_price_per_kwp():
    assert new_quote(OWN, "home", "en", book=example_book())["pv"]["packages"]
    write_json(price_book_path(), book().dump(), make_folder=True)
    assert new_quote(OWN, "home", "en")["pv"]["module"]["name"] == "N 620"
