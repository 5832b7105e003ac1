"""Tables of bills, as people keep them."""

import json
from datetime import date
from pathlib import Path

import pytest
from openpyxl import Workbook

from cli.main import main
from engine import InputError
from engine.base.schema import month_of
from engine.readers.written import read_amount, read_months
from engine.report.inputs.bill_table import is_bill_file, read_bill_file
from engine.store.price_sheets import is_price_file
from engine.tariffs.library import library_tariff

FILES = Path(__file__).parents[1] / "faults" / "files"
HOME, TOU = "th-1.1.2-lv", "th-3.2-mv"


@pytest.fixture
def read(tmp_path):
    def bills(table, tariff=HOME):
        (path := tmp_path / "bills.tsv").write_text(table.replace("|", "\t").replace(";", "\n"), encoding="utf-8")
        return read_bill_file(path, tariff and library_tariff(tariff))

    return bills


def figures(table):
    return [{key: value for key, value in bill.dump().items() if value is not None} for bill in table.bills]


@pytest.mark.parametrize(
    "written",
    ["ม.ค.-69", "ม.ค.69", "มค 69", "มกราคม 2569", "ม.ค. พ.ศ. 2569", "Jan-26", "Jan'26", "JANUARY 2026", "1/69", "01-26",
     "๐๑/๒๕๖๙", "15/01/2569", "01/15/2026", "15 ม.ค. 69", "2026-01-15", "2569/1"],
)  # fmt: skip
def test_a_month_is_read_as_people_write_it(written):
    assert month_of(written) == read_months([written])[0] == "2026-01"


@pytest.mark.parametrize("written", ["05/01/2569", "13/2569", "Jan", "15-Jan", "Jan-15", "620", "12.69", "Jan Feb 26"])
def test_a_month_in_doubt_is_refused(written):
    with pytest.raises(InputError, match="is not a month"):
        month_of(written)


@pytest.mark.parametrize(
    "cells",
    [
        ["05/01/2569", "04/02/2569"],
        ["1/1/2026", "2/1/2026"],
        ["1/1/2026", "1/2/2026"],
        ["256901", "256902"],
        ["46023", "46054"],
        ["1969-01-01", "1969-02-01 00:00:00"],
        ["16/12/2568 - 15/01/2569", "16/01/69-15/02/69"],
    ],
)
def test_a_column_of_dates_is_read_as_a_run_of_months(cells):
    assert read_months(cells) == ["2026-01", "2026-02"]


@pytest.mark.parametrize(
    ("cell", "unit", "value"),
    [("3,250.-", "{money}", 3250), ("฿ 2,900", "{money}", 2900), ("2,900.50 บาท", "{money}", 2900.5),
     ("620W", "kWp", 0.62), ("620 Wp", "kWp", 0.62), ("5 กิโลวัตต์", "kW", 5), ("25 ปี", "years", 25),
     ("2,382 mm", "m", 2.382), ("1.2 MWh", "kWh", 1200), ("620 หน่วย", "kWh", 620)],
)  # fmt: skip
def test_an_amount_is_read_with_its_sign_or_unit(cell, unit, value):
    assert read_amount(cell, unit) == value


@pytest.mark.parametrize(("cell", "unit"), [("฿620", "kWh"), ("620.-", "kWh"), ("5 kW", "kWh"), ("$99", "{money}")])
def test_an_amount_of_something_else_is_no_number(cell, unit):
    assert str(read_amount(cell, unit)) == "nan"


@pytest.mark.parametrize(
    "table",
    [
        "Month|kWh;Jan-26|620;Feb-26|700",
        "ค่าไฟ (บาท)|จำนวนหน่วย|ประจำเดือน;2,782.39|620|01/2569;3,169.21|700|02/2569",
        "ประวัติค่าไฟ บ้านคุณสมมติ;;ลำดับ|เดือน|หน่วยที่ใช้|จำนวนเงิน;1|ม.ค. 69|620|2,782.39;2|ก.พ. 69|700|3,169.21;|รวม|1,320|5,951.60",
        "Month|Previous reading (kWh)|Present reading (kWh)|Units|Baht/kWh;01/2026|100|720|620|4.49;02/2026|720|1420|700|4.53",
        "วันที่อ่านหน่วย|จำนวนหน่วย|Unit price;15/01/2569|620|4.49;15/02/2569|700|4.53",
        "Due date|Bill date|Usage;05/02/2569|20/01/2569|620;05/03/2569|20/02/2569|700",
        "Month|Use|Cost;|kWh|THB;Jan 2026|620|2782.39;Feb 2026|700|3169.21",
        "Month|Energy (MWh);2026-01|0.62;2026-02|0.7",
        "ปี|เดือน|หน่วย;2569|มกราคม|620;|กุมภาพันธ์|700",
        "Year|Month|kWh;2026|1|620;2026|2|700",
        "การใช้ไฟ ปี 2569;เดือน|หน่วย;ม.ค.|620;ก.พ.|700;มี.ค.|-",
        "เดือน|ม.ค.-69|ก.พ.-69;หน่วย|620|700;บาท|2,782.39|3,169.21",
        "Jan-26|Feb-26;620|700",
        "Month|Total|Amount;01/2569|620|2,782.39;02/2569|700|3,169.21",
        "Month|kWh|Total;01/2569|620|2,782.39;02/2569|700|3,169.21",
        "Month|Total (kWh)|Amount (THB);01/2569|620|2,782.39;02/2569|700|3,169.21",
        "เดือน|ค่าไฟก่อน VAT;01/2569|2,600.36;02/2569|2,961.88",
        "เดือน|ค่าพลังงาน|ค่า Ft|VAT 7%|รวมเงินทั้งสิ้น;01/2569|2,515|60|182|2,782.39;02/2569|2,869|68|207|3,169.21",
        "เดือน|ค่าไฟ (หน่วย : บาท);01/2569|2,782.39;02/2569|3,169.21",
        "Month|kWh|Amount;01/2569|620|2.782,39;02/2569|700|3.169,21;|1320|5.951,60",
        "01/2569|620|2,782.39;02/2569|700|3,169.21",
        "01/2569|2782|620;02/2569|3169|700",
        "1|01/2569|620;2|02/2569|700",
        "My bills;01/2569|620;02/2569|700",
        "01/2569|2,782.39;02/2569|3,169.21",
        "01/2569|2,782.39 บาท;02/2569|3,169.21 บาท",
    ],
)
def test_the_same_two_bills_are_read_from_any_layout(read, table):
    found = read(table)
    assert figures(found) == [{"month": "2026-01", "kwh": 620}, {"month": "2026-02", "kwh": 700}]
    assert "disagree" not in " ".join(found.notes)


@pytest.mark.parametrize(
    "table",
    [
        "Month|Off Peak|On Peak|Demand (kW);01/2569|12,300|18,400|95",
        "เดือน|On Peak (kW)|On Peak (kWh)|Off Peak (kWh)|Holiday (kWh)|On Peak (บาท);01/2569|95|18,400|10,000|2,300|77,000",
        "เดือน|พลังงานไฟฟ้า (หน่วย)||ความต้องการพลังไฟฟ้า (กิโลวัตต์);|On Peak|Off Peak|On Peak;01/2569|18,400|12,300|95",
        "|kWh|||kW;Month|P|OP|H|P;01/2569|18,400|10,000|2,300|95",
        "เดือน|ออนพีค|ออฟพีค|ดีมานด์|ค่าดีมานด์|รวม;01/2569|18,400|12,300|95|12,628|135,000.25",
        "01/2569||18,400|12,300|95",
    ],
)
def test_periods_and_demand_go_by_their_headings(read, table):
    assert figures(read(table, TOU)) == [
        {"month": "2026-01", "on_peak_kwh": 18400, "off_peak_kwh": 12300, "peak_kw": 95}
    ]


@pytest.mark.parametrize(
    ("table", "tariff", "message"),
    [
        ("01/2569|2,500.75;02/2569|3,000.10", HOME, "which figures are kWh"),
        ("01/2569|2,782;02/2569|3,169", HOME, "which figures are kWh"),
        ("01/2569|2,782.39;02/2569|3,169.21", None, "which figures are kWh"),
        ("01/2569|4,000|18,400;02/2569|4,100|19,000", TOU, "which figures are kWh"),
        ("ค่าไฟ (บาท);01/2569|950;02/2569|990", HOME, "which figures are kWh"),
        ("Foo|Bar;01/2569|950;02/2569|990", HOME, "which figures are kWh"),
        ("Month|Bar;01/2569|950;02/2569|990", HOME, "No heading says"),
        ("Month|Shop kWh|House kWh;01/2569|950|200", HOME, "could both be"),
        ("Month|kWh|Peak;01/2569|9,500|40", TOU, "kWh or kW"),
        ("Month|Baht;01/2569|950", TOU, "one price"),
        ("Month|Baht;01/2569|950", None, "one price"),
        ("Month|kWh;01/2569|฿950", HOME, "Row 2, Total: Enter a number"),
        ("Month|kWh;01/2569|620;13/2569|700", HOME, "Row 3, Month"),
        ("Month|kWh;01/2569|620;Jan-26|700", HOME, "twice"),
        ("Month|kWh;01/2569|1.020;02/2569|980", HOME, "decimals or thousands"),
    ],
)
def test_what_is_not_certain_is_refused(read, table, tariff, message):
    with pytest.raises(InputError, match=f"bills.tsv: .*{message}"):
        read(table, tariff)


@pytest.mark.parametrize(
    ("table", "bills"),
    [
        ("เดือน|หน่วย (พัน kWh);1/69|499.38", {"2026-01": 499_380}),
        ("Month|Energy ('000 kWh)|Cost (MB);Jan-26|0.62|0.00278239", {"2026-01": 620}),
        ("ประจำเดือน|ค่าไฟ|ค่าน้ำ|หน่วยน้ำ;1/69|2782.39|320|25", {"2026-01": 620}),
        ("ค่าไฟปี 2567-2568;เดือน|หน่วย;ธ.ค.|520;ม.ค.|530", {"2024-12": 520, "2025-01": 530}),
    ],
)
def test_a_headings_scale_water_and_a_title_of_two_years_are_understood(read, table, bills):
    assert {each.month: round(each.kwh) for each in read(table).bills} == bills


def test_the_kwh_stand_and_a_disagreement_is_said(read):
    found = read("Month|kWh|Amount|Paid by;01/2569|620|2,782.39|A;02/2569|700|4,000|B")
    assert [bill.kwh for bill in found.bills] == [620, 700]
    assert "Not used: 'Paid by'." in found.notes
    assert (
        "Feb 2026: 700 kWh would be billed 3,169.21, not 4,000.00" in found.notes[-1] and "Jan" not in found.notes[-1]
    )


@pytest.mark.parametrize(
    ("name", "kwh", "note"),
    [("baht_only", 2130, "as Amount"), ("kwh_column", 3035, "taken as last month"), ("short_year", 1320, "as Month")],
)
def test_the_command_reads_a_table_as_it_would_be_pasted(tmp_path, name, kwh, note):
    out = tmp_path / "out.json"
    assert main(["read-bills", str(FILES / f"bills_{name}.tsv"), "--tariff", HOME, "--json", str(out)]) == 0
    found = json.loads(out.read_text(encoding="utf-8"))
    assert sum(each["kwh"] for each in found["bills"]) == pytest.approx(kwh, abs=0.2)
    assert (found["tariff"], found["province"], found["matches"]) == (HOME, None, True)
    assert note in " ".join(found["warnings"])


def test_bills_and_price_lists_are_told_from_every_other_file():
    for path in FILES.iterdir():
        is_bills = path.name.startswith("bills_") and "kwh_column" not in path.name  # which has no months
        assert is_bill_file(path, library_tariff(HOME)) == is_bills, path.name
        assert is_price_file(path) == path.name.startswith("price_"), path.name


def test_the_latest_twelve_months_of_a_workbook_are_kept(tmp_path):
    workbook = Workbook()
    for row in [["Month", "kWh"], *([date(2025 + at // 12, at % 12 + 1, 1), 500.125 + at] for at in range(15))]:
        workbook.active.append(row)
    workbook.save(tmp_path / "bills.xlsx")
    found = read_bill_file(tmp_path / "bills.xlsx", None)
    assert (len(found.bills), found.bills[0].month, found.bills[0].kwh) == (12, "2025-04", 503.125)
    assert "latest twelve" in found.notes[-1]
