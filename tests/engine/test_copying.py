"""A copy for a new customer."""

import json
import zipfile
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.base.schema import validated, with_values
from engine.new_quotes.copy import copy_for_a_new_customer
from engine.project import Project
from engine.project.proposal import Proposal
from engine.proposal.issuing import issue, to_send
from engine.proposal.pdf import write_pdf
from engine.proposal.workbook import write_workbook
from engine.store.price_book import PriceBook, load_price_book, save_price_book
from engine.store.projects import save_project
from engine.store.settings import Settings
from engine.study import run_study
from engine.study.options import pin
from tests.engine.test_equipment import BOOK, from_the_book
from tests.pdfs import needs_poppler, pages_of
from tests.sites import as_source, office, sunshine

FIRM = Settings(firm_name="Sunny Ltd")
WORDS = [name for name, info in Proposal.model_fields.items() if info.annotation is str]


@cache
def first_quote():
    parts = {"package": "5 kW, one phase", "battery": "Rack 5"}
    return run_study(from_the_book(parts=parts, battery__kwh=5.12))


def copied(project, book=BOOK):
    save_price_book(load_price_book(), book)
    return copy_for_a_new_customer(project, FIRM, "en")


def for_the_neighbour(data):
    site = {"site.load": as_source(office(1) / 40), "site.solar": as_source(sunshine(), rated_kwp=1)}
    quick = {"search.basis": "study_year", "control.strategy": "self_consumption"}
    return run_study(validated(Project, with_values(data, site | quick)))


def with_secrets(word, amount):
    """Every field that takes words has the word, and every sum that was the customer's own has the amount."""
    result = first_quote()
    secrets = {f"proposal.{name}": word for name in WORDS} | {
        "name": word,
        "site.load.source": word,
        "site.supply_limit_kw": amount,
        "tariff.name": word,
        "pv.roof_limit_kwp": amount,
        "pricing.discount": amount,
        "finance.taxable_income": amount,
        "finance.tax_deduction": amount,
        "finance.grant": amount,
        "proposal.payments": [{"when": word, "share": 1}],
        "proposal.items": [*result.project.dump()["proposal"]["items"], {"name": word, "unit_price": amount}],
        "options": [pin(result, word).dump()],
        "roof_picture": word,
    }
    return validated(Project, with_values(result.project.dump(), secrets)).but(result=result.to_save())


@settings(max_examples=15)
@given(st.text("กขคabcXYZ", min_size=9, max_size=20), st.integers(10_001, 99_999))
def test_a_copy_is_the_same_whoever_the_first_customer_was(word, amount):
    plain = first_quote().project.but(result=first_quote().to_save())
    assert copied(with_secrets(word, amount)) == copied(plain)


@needs_poppler
def test_a_copys_files_hold_nothing_of_the_first_customer(tmp_path):
    first = with_secrets("Zebrafish", 77_713)
    sale, _ = issue(to_send(first_quote(), FIRM), FIRM)
    result = for_the_neighbour(copied(first.but(sale=sale))[0])
    save_project(result.project.but(result=result.to_save()), tmp_path / "copy.sunquote")
    write_pdf(result, tmp_path / "copy.pdf", FIRM)
    write_workbook(result, tmp_path / "copy.xlsx", FIRM, internal=True)
    saved = json.loads((tmp_path / "copy.sunquote").read_text(encoding="utf-8"))
    with zipfile.ZipFile(tmp_path / "copy.xlsx") as book:
        sheets = " ".join(book.read(name).decode(errors="ignore") for name in book.namelist())
    held = " ".join([json.dumps(saved), sheets, *pages_of((tmp_path / "copy.pdf").read_bytes())])
    assert "Zebrafish" not in held and "77,713" not in held and not saved["sale"]["revisions"]


def test_it_keeps_the_system_and_takes_todays_prices():
    first = first_quote()
    dearer = BOOK.but(batteries=[each.but(price=each.price + 1000) for each in BOOK.batteries])
    data, notice = copied(first.project.but(result=first.to_save()), dearer)
    result = for_the_neighbour(data)
    assert not notice and result.offer.system == first.offer.system
    assert result.quotation.subtotal == pytest.approx(first.quotation.subtotal + 1000, abs=1)


def test_a_part_that_is_no_longer_sold_is_named():
    first = first_quote()
    data, notice = copied(first.project.but(result=first.to_save()), PriceBook(**dict(BOOK) | {"packages": []}))
    assert "5 kW, one phase" in notice and for_the_neighbour(data).offer.sizes == first.offer.sizes
