"""A sheet that is one whole list of the price book, as Save as Excel writes it."""

import difflib
import math
from dataclasses import replace
from typing import Any

from engine.base.schema import PERCENT, Model, unknown
from engine.base.text import LANGUAGES, YES_OR_NO, chosen, joined, number, restored, say, text
from engine.project.controllers import controller_titles
from engine.project.products import NOT_STATED
from engine.readers.tables import Column, InputTable, Row, at_row, columns_of, read_table
from engine.readers.written import heading_unit, pattern, plain, split_amount
from engine.store.book_columns import all_columns
from engine.store.book_merge import RATINGS, USUAL_PRICES, Product, in_kilo
from engine.store.price_book import PRICE_BOOK_LISTS
from engine.store.product_words import KINDS

# The columns of the earliest workbooks. A sheet may lack any other.
FIRST_COLUMNS = {
    "panels": {"brand", "name", "warranty_years", "kwp", "price", "length_m", "width_m"},
    "inverters": {"brand", "name", "warranty_years", "kw", "price", "hybrid"},
    "batteries": {"brand", "name", "warranty_years", "kwh", "kw", "price", "controller"},
    "lines": {"name", "name_th", "per", "quantity", "unit", "unit_price", "above_kwp", "up_to_kwp"},
    "packages": {"name", "name_th", "panel", "panels", "price"},
}
FORMER_HEADINGS = {"controller": restored({"en": "Inverter id", "th": "รหัสอินเวอร์เตอร์"})}
TITLES = {shelf: title for shelf, (title, _) in PRICE_BOOK_LISTS.items()}


def sheet_columns(shelf: str) -> list[Column]:
    columns = columns_of(PRICE_BOOK_LISTS[shelf][1], all_columns(shelf))
    return [replace(each, former_title=FORMER_HEADINGS.get(each.key, "")) for each in columns]


def choices_of(model: type[Model], name: str) -> dict[Any, str]:
    if name == "controller":
        return controller_titles()
    if model.model_fields[name].annotation is bool:
        return YES_OR_NO
    return {value: text(words) for value, words in model.inputs()[name].choices.items()}


def said(words: object, language: str) -> str:
    return str(say(words, language)).replace("\u200b", "")


def shelf_titled(title: str) -> str | None:
    """Exactly, or nearly: Inverter, Panels, Bateries."""
    names = {plain(said(words, language)): shelf for shelf, words in TITLES.items() for language in LANGUAGES}
    names |= {shelf: shelf for shelf in PRICE_BOOK_LISTS}
    nearest = difflib.get_close_matches(plain(title), names, n=1, cutoff=0.88)
    kinds = (kind for kind, words in KINDS.items() if pattern(words).fullmatch(plain(title)))
    return names[nearest[0]] if nearest else next(kinds, None)


def own_table(rows: list[Row], title: str, shelf: str) -> InputTable:
    table = read_table(rows, sheet_columns(shelf), title)
    if rows and not any(table.headings):
        table = replace(table, heading_row=rows[0].number, headings=rows[0].cells, rows=rows[1:])
    missing = [each for each in table.columns if each.key not in table.uses]
    spellings = list(dict.fromkeys(said(each.heading, language) for language in LANGUAGES for each in missing))
    for at in table.unused:
        if _is_misspelt(table.headings[at], shelf, {each.key for each in missing}, spellings):
            table = table.asking(unknown(table.headings[at], spellings))
    return replace(table, question=table.question and at_row(title, table.heading_row, table.question))


def _is_misspelt(heading: str, shelf: str, missing: set[str], spellings: list[str]) -> bool:
    """Otherwise the column is the user's own."""
    if FIRST_COLUMNS[shelf] & missing:
        return True
    is_early_sheet = missing == set(all_columns(shelf)) - FIRST_COLUMNS[shelf]
    return not is_early_sheet and bool(difflib.get_close_matches(heading, spellings, cutoff=0.8))


def sheet_products(table: InputTable, shelf: str, present: list[Product]) -> tuple[dict[int, Product], list[str]]:
    """By the row's number, with notes. What the book says of a model stays, in columns that the sheet lacks."""
    table.check()
    model, names = PRICE_BOOK_LISTS[shelf][1], list(filter(None, table.uses))
    choices = {name: choices_of(model, name) for name in names}
    lacking = set(all_columns(shelf)) - set(names) - FIRST_COLUMNS[shelf]
    in_book = {(each.get("brand"), each["name"]): each for each in reversed(present)}
    products, notes = {}, []
    for row in table.rows:
        product = {name: _value(table, row, model, name, choices[name]) for name in names if table.cell(row, name)}
        product = {name: value for name, value in product.items() if value is not None}
        for name in _in_watts(table, row, shelf, product):
            note = text(
                "{given} is too large, and is read as {value}.",
                given=number(product[name]),
                value=f"{product[name] / 1000:g}",
            )
            notes.append(at_row(table.name, row.number, joined([table.column(name).heading, note], ": ")))
            product[name] /= 1000
        known = in_book.get((product.get("brand", ""), product.get("name")), {})
        products[row.number] = {name: known[name] for name in lacking if known.get(name) not in (None, "")} | product
    return products, notes


def _in_watts(table: InputTable, row: Row, shelf: str, product: Product) -> list[str]:
    """Ratings typed in W or Wh under a heading in kW or kWh, where the price bears that out."""
    name, price = RATINGS.get(shelf, ""), product.get("price")
    rating = product.get(name)
    if not isinstance(rating, float) or not isinstance(price, float) or split_amount(table.cell(row, name))[1]:
        return []
    is_as_headed = heading_unit(table.heading(name)) in ("W", "Wh") or in_kilo(shelf, rating) == rating
    if is_as_headed or not USUAL_PRICES[shelf].holds(1000 * price / rating):
        return []
    power = product.get("kw")
    return [name, "kw"] if shelf == "batteries" and isinstance(power, float) and power > rating / 10 else [name]


def _value(table: InputTable, row: Row, model: type[Model], name: str, choices: dict[Any, str]) -> Any:
    """What cannot be understood is left as it is, for validation to explain."""
    words = table.cell(row, name)
    if choices:
        return chosen(words, {**choices, None: text(NOT_STATED)})
    if model.model_fields[name].annotation is str:
        return words
    if math.isnan(value := table.amount(row, name)):
        return f"'{words}'"
    return round(value / 100, 12) if model.inputs()[name].unit == PERCENT else value
