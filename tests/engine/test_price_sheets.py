"""The price book in Excel."""

import pytest

from engine import InputError
from engine.store.price_book import PriceBook
from engine.store.price_sheets import read_price_sheets, write_price_sheets
from tests.books import SAVED, book, old_book
from tests.workbooks import load_workbook


@pytest.fixture
def path(tmp_path):
    write_price_sheets(book(), tmp_path / "book.xlsx", "en")
    return tmp_path / "book.xlsx"


def edit(path, sheet, cells):
    workbook = load_workbook(path)
    for cell, value in cells.items():
        workbook[sheet][cell] = value
    workbook.save(path)


@pytest.mark.parametrize("language", ["en", "th"])
def test_the_book_goes_to_excel_and_comes_back(path, language):
    odd = book(
        {
            "lines.0.name": "=1+1",
            "inverters.2.name": "5000",
            "inverters.0.phases": None,
            "batteries.0.own_converter": False,
        }
    )
    write_price_sheets(odd, path, language)
    assert read_price_sheets(path, PriceBook()) == odd
    assert load_workbook(path).worksheets[3]["A2"].data_type == "s"


def test_the_sheets_are_in_the_installers_words(path):
    workbook = load_workbook(path)
    hybrid = [cell.value for cell in workbook["Inverters"][3][:8]]
    assert hybrid == ["Acme", "H5", 5, 33_000, "One phase", "Yes", "48 V", "Deye, Sunsynk"]
    assert [cell.value for cell in workbook["Solar panels"]["K"]] == ["Voc per °C (%)", -0.25]


def test_controllers_families_and_models_are_picked_from_lists(path):
    workbook = load_workbook(path)

    def offered(sheet, cell):
        rule = next(each for each in workbook[sheet].data_validations.dataValidation if cell in each.sqref)
        title, cells = rule.formula1.split("!")
        return [each.value for (each,) in workbook[title.strip("'")][cells.replace("$", "")] if each.value]

    assert {"Deye, Sunsynk", "Victron ESS"} < set(offered("Inverters", "H9"))
    assert offered("Batteries", "F9") == ["48 V"]
    assert offered("Packages", "D9") == ["S5", "H5", "S100"]


def test_numbers_ids_and_words_for_nothing_are_understood(path):
    edit(path, "Inverters", {"E2": 3, "E3": "not stated", "H3": "Huawei_Home"})
    edit(path, "Solar panels", {"K2": "-0.27%"})
    read = read_price_sheets(path, book())
    assert [(each.phases, each.controller) for each in read.inverters[:2]] == [(3, ""), (None, "huawei_home")]
    assert read.panels[0].voc_per_degree == -0.0027


@pytest.mark.parametrize(
    ("sheet", "cells", "message"),
    [
        (
            "Inverters",
            {"D3": "1,2x", "C4": None},
            "Inverters, row 3: Price: Enter a number.\nInverters, row 4: Power .kW.: This is needed",
        ),
        ("Inverters", {"F4": "maybe"}, "Inverters, row 4: Hybrid"),
        ("Inverters", {"E2": 2}, "Inverters, row 2: Phases"),
        ("Inverters", {"E1": "Phasis"}, "Inverters, row 1: .*Did you mean 'Phases'"),
        ("Inverters", {"T1": "Price"}, "Inverters, row 1: The column 'Price' is there twice"),
        ("Batteries", {"I3": "tesla"}, "Batteries, row 3: Controller: 'tesla' is not a controller .* Pick one"),
        ("Other lines", {"C2": "Per roof"}, "Other lines, row 2: Priced"),
        ("Other lines", {"G4": 25}, "Other lines, row 4: Above .kWp.: The band"),
        ("Packages", {"B3": "N 62"}, "Packages, row 3: Panel: .*Did you mean 'N 620'"),
        ("Solar panels", {"D1": "Prise"}, "Solar panels, row 1: .*Did you mean 'Price'"),
    ],
)
def test_a_mistake_in_excel_is_named_by_its_row(path, sheet, cells, message):
    edit(path, sheet, cells)
    with pytest.raises(InputError, match=f"book.xlsx: {message}"):
        read_price_sheets(path, PriceBook())


def test_another_file_is_not_taken_for_a_price_book(path):
    path.write_bytes(b"PK not really")
    with pytest.raises(InputError, match="not an Excel workbook"):
        read_price_sheets(path, PriceBook())


def test_titles_remarks_and_odd_spaces_in_a_price_sheet_are_passed_over(path):
    workbook = load_workbook(path)
    sheet = workbook["Solar panels"]
    sheet["B2"] = "N\u00a0620 "
    sheet["P1"], sheet["P2"] = "Remarks", "in stock"
    sheet.insert_rows(1)
    sheet["A1"] = "Our prices"
    workbook.save(path)
    assert read_price_sheets(path, PriceBook()) == book()


@pytest.mark.parametrize("language", ["en", "th"])
@pytest.mark.parametrize("own_heading", ["", "Remarks", "Phase"])
def test_a_workbook_of_the_previous_release_loads(path, language, own_heading):
    workbook = load_workbook(SAVED / f"price-book-2-{language}.xlsx")
    for sheet in workbook if own_heading else []:
        sheet["K1"], sheet["K2"] = own_heading, "ask Somchai"
    workbook.save(path)
    read = read_price_sheets(path, PriceBook())
    assert read == old_book() and read.batteries[0].controller == "huawei_home"


def test_an_old_workbook_keeps_what_it_has_no_column_for():
    present = old_book()
    present = present.but(inverters=[each.but(phases=3, price=1) for each in present.inverters])
    first = read_price_sheets(SAVED / "price-book-2-en.xlsx", present).inverters[0]
    assert (first.phases, first.price) == (3, 19_000)
