"""The price book's columns, in the same order and with the same choices in the window and in Excel."""

from collections.abc import Mapping
from typing import Any

from engine.store.price_book import PRICE_BOOK_LISTS

MAIN_COLUMNS = {
    "panels": ("brand", "name", "kwp", "price", "warranty_years", "length_m", "width_m"),
    "inverters": ("brand", "name", "kw", "price", "phases", "hybrid", "battery_family", "controller", "warranty_years"),
    "batteries": (
        "brand", "name", "kwh", "kw", "price", "family", "own_converter", "phases", "controller", "warranty_years",
    ),
    "lines": ("name", "name_th", "per", "quantity", "unit", "unit_price", "above_kwp", "up_to_kwp"),
    "packages": (
        "name", "panel", "panels", "inverter", "battery", "batteries", "selling_price_with_vat", "price", "name_th",
    ),
}  # fmt: skip
PACKAGE_PARTS = {"panel": "panels", "inverter": "inverters", "battery": "batteries"}  # the list that each is from
FAMILY_COLUMNS = {"inverters": "battery_family", "batteries": "family"}


def datasheet_columns(shelf: str) -> list[str]:
    return [name for name in PRICE_BOOK_LISTS[shelf][1].inputs() if name not in MAIN_COLUMNS[shelf]]


def all_columns(shelf: str) -> list[str]:
    return [*MAIN_COLUMNS[shelf], *datasheet_columns(shelf)]


def families(book: Mapping[str, Any]) -> list[str]:
    """The battery families in a book's data, which need not be valid."""
    named = (row.get(column) for shelf, column in FAMILY_COLUMNS.items() for row in book[shelf])
    return sorted({family for family in named if family})
