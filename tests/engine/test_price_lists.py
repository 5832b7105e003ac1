"""A distributor's list, merged into the price book."""

from pathlib import Path

import pytest
from openpyxl import Workbook

from engine import InputError
from engine.store.price_book import PriceBook
from engine.store.price_sheets import price_file_tables, read_price_sheets, updated_book
from tests.books import book

FILES = Path(__file__).parents[1] / "faults" / "files"


@pytest.fixture
def saved(tmp_path):
    def save(**sheets):
        workbook = Workbook()
        workbook.remove(workbook.active)
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in rows.split(";"):
                sheet.append([float(cell) if cell.replace(".", "", 1).isdecimal() else cell for cell in row.split("|")])
        workbook.save(tmp_path / "list.xlsx")
        return tmp_path / "list.xlsx"

    return save


def prices(read):
    return (
        [(each.kwp, each.price) for each in read.panels],
        [(each.kw, each.price) for each in read.inverters],
        [(each.kwh, each.price) for each in read.batteries],
    )


@pytest.mark.parametrize(
    ("name", "panels", "inverters"),
    [
        ("watts_as_kwp", [(0.62, 3250)], []),
        ("sheet_singular", [(0.62, 3250)], [(5, 25_000)]),
        ("cells_with_units", [(0.62, 3250), (0.55, 2900)], []),
        ("distributor_thai", [(0.62, 3250)], [(5, 25_000)]),
    ],
)
def test_the_reported_files_give_their_products(name, panels, inverters):
    assert prices(read_price_sheets(FILES / f"price_{name}.xlsx", PriceBook())) == (panels, inverters, [])


@pytest.mark.parametrize(
    "rows",
    [
        "Category|Brand|Model|Rating|Unit price (THB);PV Module|A|P1|620 Wp|3,250;Inverter|A|I1|5 kW|25,000;"
        "Battery|A|B1|5.12 kWh|36,000;Accessories|A|Smart 5kW|5 kW|4,000",
        "ที่|รายการ|หน่วย|ราคา;1|แผงโซลาร์เซลล์ Alfa 620 วัตต์|แผง|3,250.-;2|อินเวอร์เตอร์ Alfa 5kW พร้อมมิเตอร์|ตัว|25,000.-;"
        "3|แบตเตอรี่ลิเธียม 51.2V 100Ah|ลูก|36,000.-;4|สายไฟ PV1-F 4 มม.|ม้วน|2,500.-;5|Battery cable 5kW|ชุด|900",
        "Item|Description|Price;1|Alfa P1 620W|3250;2|Alfa I1 5,000W|25000;3|Alfa B1 5.12kWh|36000;4|Rail 4.2 m|500",
        "รุ่น|ขนาด|ราคา;1. แผง;P1|620|3477.5;2. Inverter 1 เฟส;I1|5|26750;3. แบตเตอรี;B1|5.12|38520;"
        "อุปกรณ์อื่นๆ;X|5|107;หมายเหตุ|ราคารวมภาษีมูลค่าเพิ่มแล้ว",
        "Type|Model|Power (W)|Capacity (kWh)|Price incl. VAT 7%;Mono|P1|620||3477.5;On-grid|I1|5000||26750;"
        "LiFePO4|B1|2500|5.12|38520",
        "Model|Size|ราคารวม VAT|ราคาก่อน VAT|Stock;P1|620W|3477.5|3250|9;I1|5kW|26750|25000|9;B1|5.12kWh|38520|36000|1",
        "ABC Solar price list;Solar panels;Model|Wp|Price;P1|620|3250;;Inverters;Model|Phase|kW|Price;I1|1|5|25000;;"
        "Batteries;Model|Price|kWh;B1|36000|5.12;Prices do not include VAT",
        "Model|Price;PANELS;JKM620N-66HL4M|3250;INVERTERS;Huawei;SUN2000-5KTL-L1|25000;SUN2000-6KTL-L1|call;"
        "Smart power sensor|3000;BATTERIES;LUNA 5.12kWh|36000",
        "Product|Model|Spec|Price;Solar panel|Neo|620W N-type|3250;Inverter|X|5kW 1P|25000;Battery|B|51.2V 100Ah|36000",
        "Model|Size|Price|Remark;P1|620W|3250|;I1|5kW|26750|รวม VAT;B1|5.12kWh|36,000+VAT|",
    ],
)
def test_the_same_three_products_are_read_from_any_layout(saved, rows):
    assert prices(read_price_sheets(saved(Sheet1=rows), PriceBook())) == (
        [(0.62, 3250)],
        [(5, 25_000)],
        [(5.12, 36_000)],
    )


@pytest.mark.parametrize(
    ("footnote", "price"),
    [("Prices are not inclusive of VAT", 1070), ("Prices don't include VAT", 1070), ("ราคานี้ยังมิได้รวม VAT", 1070),
     ("All prices are inclusive of 7% VAT", 1000), ("ไม่รวมค่าขนส่ง รวม VAT แล้ว", 1000), ("VAT included", 1000)],
)  # fmt: skip
def test_a_footnote_says_whether_prices_have_vat(saved, footnote, price):
    assert read_price_sheets(saved(A=f"Model|Size|Price;P|620W|1070;{footnote}"), PriceBook()).panels[0].price == price


def test_a_distributors_sheet_for_each_kind_is_merged_not_swapped_in(saved):
    path = saved(Inverters="Model|Size|Price;X8|8|40000", Panels="Model|Watt|Baht/W;P1|620|5", Terms="Cash only")
    update = updated_book(price_file_tables(path), book())
    assert [each.name for each in update.book.inverters] == ["S5", "H5", "S100", "X8"]
    assert update.book.panels[-1].price == 620 * 5
    assert update.notes[-1].startswith("Terms: Not read")


def test_the_next_list_changes_prices_and_nothing_else(saved):
    path = saved(
        Sheet1="Brand|Model|Size|Price|Stock;ACME Solar|n-620|620W|2900|4;|Hybrid inverter H5 5kW||31000|2;|S5||25000|1;"
        "|H10 hybrid 3 phase|10kW|60000|1;|Rack 10|10kWh|70000|1;|H5|5kW|30000|0;|Clamp||20|1"
    )
    update = updated_book(price_file_tables(path), book())
    assert [(each.what, each.row, each.old_price, each.price) for each in update.changes] == [
        ("Changed", 2, 3000, 2900),
        ("Changed", 3, 33_000, 31_000),
        ("No change", 4, 25_000, 25_000),
        ("Added", 5, None, 60_000),
        ("Added", 6, None, 70_000),
        ("Passed over", 7, None, None),
        ("Passed over", 8, None, None),
    ]
    after, expected = update.book, book({"panels.0.price": 2900, "inverters.1.price": 31_000})
    assert after.but(inverters=after.inverters[:3], batteries=after.batteries[:2]) == expected
    assert (after.inverters[3].hybrid, after.inverters[3].phases) == (True, 3)
    assert "5 kW is assumed" in update.changes[4].remark
    assert "Sheet1: Not used: 'Stock'." in update.notes and "does not mention VAT" in update.notes[0]
    assert read_price_sheets(path, after) == after


def test_one_model_in_two_ratings_is_two_products(saved):
    first = read_price_sheets(saved(A="Model|Size|Price;Neo|580W|2900;Neo|620W|3250"), PriceBook())
    second = read_price_sheets(saved(A="Model|Size|Price;Neo|620W|3100;Neo|580W|2800"), first)
    assert [(each.name, each.kwp, each.price) for each in second.panels] == [
        ("Neo", 0.58, 2800),
        ("Neo 620 W", 0.62, 3100),
    ]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Model|Size|Dealer price|Retail price;P1|620W|3000|3500", "could both be"),
        ("Prices include VAT;Model|Size|Price;P1|620W|3000;* ยังไม่รวม VAT", "says both"),
        ("Model|Size|Price (USD);P1|620W|90", "no headings for a model and a price"),
        ("P1|620W|3000", "no headings for a model and a price"),
        ("Model|Size|Price;P1|620W|5.2", "price per watt"),
    ],
)
def test_a_list_in_doubt_is_refused(saved, rows, message):
    with pytest.raises(InputError, match=f"list.xlsx: .*{message}"):
        read_price_sheets(saved(Sheet1=rows), PriceBook())


def test_the_books_own_sheet_takes_other_units_in_its_headings(saved):
    rows = "Brand|Model|Warranty|Rating (W)|Price (THB)|Length (mm)|Width (mm);A|P1|25|620|3250|2382|1134"
    panel = read_price_sheets(saved(**{"Solar panels": rows}), PriceBook()).panels[0]
    assert (panel.kwp, panel.length_m, panel.width_m) == (0.62, 2.382, 1.134)


def test_a_row_that_is_not_one_product_at_one_price_is_passed_over(saved):
    rows = "รุ่น|กำลัง|ราคา|หมายเหตุ;แผง A1|620W|3,250.-;แผง B2|550W|5,800|แพ็ค 2 แผ่น;แผง C3|550W|3,250.- (ลดเหลือ 2,990.-)"
    first = read_price_sheets(saved(A=f"{rows};Inverter;SUN2000-600W-P|600W|2,100|Optimizer"), PriceBook())
    assert prices(first) == ([(0.62, 3250)], [], [])
    later = read_price_sheets(saved(A="รุ่น|กำลัง|ราคา;แผง A1 (ใหม่)|620W|2,990"), first)
    assert prices(later) == ([(0.62, 2990)], [], [])
