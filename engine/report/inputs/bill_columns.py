"""What each column of a table of bills is: by its heading, or else by its cells where they leave no doubt."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import median

from engine.base.schema import MONEY, months_named
from engine.base.text import InputError, text
from engine.profiles.usual_month import has_one_price
from engine.readers.tables import Column, InputTable, Row, read_table, turned, without_headings
from engine.readers.written import BAHT, is_amount, is_blank, read_amount, read_month, read_months, says, split_amount
from engine.report.inputs.typed_bills import usual_month
from engine.store.vat_words import WITH_VAT, WITHOUT_VAT
from engine.tariffs.library import is_home
from engine.tariffs.model import Tariff

ENERGY = ("kwh", "on_peak_kwh", "off_peak_kwh", "partial_kwh", "holiday_kwh")
AMOUNTS = ("amount", "amount_before_vat")
BAHT_PER_KWH = (2.5, 9.0)  # of a whole bill
LARGE_HOME_KWH = 2000  # a month; as baht, it is a common bill
SUMMARY = r"^(grand |sub ?)?(total|sum|average|avg|mean|max|min)|^(ยอด|ผล)?รวม|เฉลี่ย|^สูงสุด|^ต่ำสุด|ทั้งปี"

_KWH = r"[km]w ?-?h|หน่วย|\bunits?\b|ยูนิต|กิโลวัตต์.?ชั่วโมง"
_KW = r"\b[km]w\b(?! ?-?h)|กิโลวัตต์(?!.?ชั่วโมง)|^(?!.*kwh).*(demand|ดีมาน|ความต้องการ|พลังไฟฟ้า)"
_MONEY = rf"{BAHT}|^(?!.*({_KWH}|kw|kvar|กิโลวา|กิโลวัตต์)).*(cost|charge|amount|price|ค่า|เงิน|ราคา)"
_OTHER = (
    r"(/|per |ต่อ) ?(kw|unit|หน่วย|day|วัน)|\brate|อัตรา|%|\bft\b|เอฟที|average|avg|เฉลี่ย|reading|เลขอ่าน|เลขมิเตอร์|เลขคร"
    r"|previous|present|last year|ครั้งก่อน|ครั้งหลัง|ปีก่อน|export|solar|ขาย|โซลา|ผลิต|saving|ประหยัด|cumulative|สะสม|หน่วยงาน"
    r"|unit (price|cost)|date|วันที่|usd|eur\b|\$|water|\bgas\b|(ค่า|หน่วย|ใช้)น้ำ(?!เข้า)|ประปา|แก๊ส|ก๊าซ"
)
_NOT_USE = f"{_OTHER}|{_MONEY}|kva|กิโลวาร์"
_PART_OF_BILL = (
    rf"{_OTHER}|peak|พี[กค]|holiday|service|บริการ|energy|พลังงาน|demand|ความต้องการ|factor|ฐาน|base|discount|ส่วนลด"
    rf"|ค้าง|^(?!.*({BAHT})).*({_KWH}|kw)"
)
_ON, _OFF = r"\bon\b|onpeak|ออน|peak|พี[กค]|(^|\s)p\b", r"\boff|ออฟ|\bop\b"
_PARTIAL, _HOLIDAY = r"partial|พาร์|\bpp\b", r"holiday|วันหยุด|(?<!kw )(^|(?<=\s))h\b"
_MONTH = ("^month|^เดือน|ประจำเดือน|bill(ing)? month", "period|cycle|รอบ|งวด", "month|เดือน", "date|วันที่")
_BILL = r"amount|bill|cost|charge|paid|pay|ค่าไฟ|เงิน|ชำระ|ยอด"

# In the order in which a heading is tried.
COLUMNS = [
    Column("kvar", text("Reactive power"), "kvar", (r"kvar(?!h)|กิโลวาร์|reactive",), unless=f"{_MONEY}|kvarh"),
    Column("off_peak_kw", text("Off-peak demand"), "kW", (_OFF,), _KW, _NOT_USE),
    Column("holiday_kw", text("Holiday demand"), "kW", (_HOLIDAY,), _KW, _NOT_USE),
    Column("partial_peak_kw", text("Partial peak"), "kW", (_PARTIAL,), _KW, _NOT_USE),
    Column("peak_kw", text("Billed demand"), "kW", (_ON, "."), _KW, _NOT_USE),
    Column("off_peak_kwh", text("Off-peak"), "kWh", (_OFF,), unless=_NOT_USE),
    Column("holiday_kwh", text("Holiday"), "kWh", (_HOLIDAY,), unless=_NOT_USE),
    Column("partial_kwh", text("Partial-peak energy"), "kWh", (_PARTIAL,), unless=_NOT_USE),
    Column("on_peak_kwh", text("On-peak"), "kWh", (_ON,), unless=_NOT_USE),
    Column("kwh", text("Total"), "kWh", (_KWH, r"usage|\bused?\b|consum|energy|พลังงาน|ใช้ไฟ|การใช้|ปริมาณ"), unless=_NOT_USE),
    Column("amount_before_vat", text("Amount before VAT"), MONEY, (WITHOUT_VAT, "sub ?total"), unless=_PART_OF_BILL),
    Column("month", text("Month"), words=_MONTH, unless=rf"{_MONEY}|\bdue|กำหนด|ชำระ|paid"),
    Column("year", text("Year"), words=(r"^(year|ปี|พ\.?ศ|ค\.?ศ)\W*(พ\.?ศ\W*|ค\.?ศ\W*)?$",)),
    Column(
        "amount",
        text("Amount"),
        MONEY,
        (f"{WITH_VAT}|ทั้งสิ้น|สุทธิ|grand|ชำระ", "total|รวม", _BILL, BAHT),
        f"{WITH_VAT}|{_BILL}|{BAHT}",
        rf"{_PART_OF_BILL}|^(?!.*({WITH_VAT})).*(vat|ภาษี)|\bno\b|number|เลขที่",
    ),
]  # fmt: skip


def bills_table(rows: list[Row], tariff: Tariff | None, name: str = "", under_cursor: Sequence[str] = ()) -> InputTable:
    """`under_cursor` are the window's columns, from the one that is pasted into."""
    if rows and max(_count_months(row.cells) for row in rows) > max(1, *map(_count_months, _columns(rows))):
        rows = turned(rows)
    table = _with_month(read_table(rows, COLUMNS, name))
    figures = [at for at in table.unused if any(map(is_amount, table.cells(at)))]
    if not any(table.headings[at] for at, use in enumerate(table.uses) if use or at in figures) or (
        len(table.uses) > 1 and sum(map(bool, table.headings)) == 1 and table.heading("month")
    ):
        return _by_cells(_without_titles(rows, name), tariff, under_cursor)
    table = _with_plain_total(table, tariff)
    if says(table.heading("on_peak_kwh"), r"^(peak|พี[กค])$") and "off_peak_kwh" not in table.uses:
        question = text(
            "'{name}' could be kWh or kW. Say which, or put its unit in the heading.", name=table.heading("on_peak_kwh")
        )
        return table.with_use(table.uses.index("on_peak_kwh"), None).asking(question)
    if set(table.uses) & {*ENERGY, *AMOUNTS} or (under_cursor and not figures):
        return table
    return table.asking(text("No heading says kWh or baht. Say what each column is, or put headings over them."))


def _columns(rows: list[Row]) -> list[Sequence[str]]:
    return list(zip(*(row.cells for row in rows), strict=True))


def _is_month(cell: str) -> bool:
    if is_amount(cell):
        return bool(re.fullmatch(r"(0[1-9]|1[012])\.2[05]\d\d|2[05]\d\d(0[1-9]|1[012])", cell))
    return bool(read_month(cell) or read_month(cell, "month_first") or (len(cell) < 12 and months_named(cell)))


def _count_months(cells: Sequence[str]) -> int:
    """One at most where figures are among them, as a bill's row may have several dates."""
    months = [cell for cell in cells if _is_month(cell)]
    return min(len(months), 1) if any(is_amount(cell) and cell not in months for cell in cells) else len(months)


def _with_month(table: InputTable) -> InputTable:
    if "month" in table.uses:
        return table
    counts = [sum(map(_is_month, table.cells(at))) for at in range(len(table.uses))]
    return table.with_use(counts.index(max(counts)), "month") if any(counts) else table


def _without_titles(rows: list[Row], name: str) -> InputTable:
    """What stands over the first figures is a title or, with several cells, headings that are not known."""
    first = next((at for at, row in enumerate(rows) if any(map(is_amount, row.cells))), 0)
    first = next((at for at, row in enumerate(rows) if any(map(_is_month, row.cells)) and at >= first), first)
    while first and len(rows[first - 1].cells[0]) < 12 and _is_month(rows[first - 1].cells[0]):
        first -= 1  # a month with no figures
    table = replace(without_headings(rows[first:], COLUMNS, name), above=rows[:first])
    if first and (len(table.uses) == 1 or any(rows[first - 1].cells[1:])):
        table = replace(table, above=rows[: first - 1], headings=rows[first - 1].cells)
    return _with_month(table)


def _values(table: InputTable, index: int) -> list[float]:
    """NaN where there is none. Rows of totals are left out."""
    rows = [row for row in table.rows if not any(says(cell, SUMMARY) for cell in row.cells)]
    return [read_amount(split_amount(row.cells[index])[0], "") for row in rows if any(map(is_amount, row.cells))]


def _is_sum(table: InputTable, total: int, parts: Sequence[int]) -> bool:
    rows = zip(*(_values(table, at) for at in (total, *parts)), strict=True)
    return bool(parts) and all(abs(whole - sum(rest)) <= 1 for whole, *rest in rows)


def _is_priced(table: InputTable, amount: int, kwh: Sequence[int]) -> bool:
    rows = zip(*(_values(table, at) for at in (amount, *kwh)), strict=True)
    low, high = BAHT_PER_KWH
    return bool(kwh) and all(low * sum(used) <= baht <= high * sum(used) for baht, *used in rows)


def _with_plain_total(table: InputTable, tariff: Tariff | None) -> InputTable:
    """'Total', with no unit, is kWh on one table and baht on the next."""
    total = next((at for at, each in enumerate(table.headings) if says(each, r"^(total|รวม|ยอดรวม)\W*$")), None)
    if total is None:
        return table
    table = table.with_use(total, None)
    for at in table.unused:  # a heading with the unit, which the bare title had come before
        if at != total and "kwh" not in table.uses and table.column("kwh").rank(table.headings[at]) is not None:
            table = table.with_use(at, "kwh")
    parts = [at for at, use in enumerate(table.uses) if use in ENERGY[1:]]
    if "kwh" in table.uses or len(parts) > 1:
        kwh = [table.uses.index("kwh")] if "kwh" in table.uses else parts
        if "kwh" not in table.uses and _is_sum(table, total, parts):
            return table.with_use(total, "kwh")
        return (
            table.with_use(total, "amount") if "amount" not in table.uses and _is_priced(table, total, kwh) else table
        )
    if "amount" in table.uses and _is_priced(table, table.uses.index("amount"), [total]):
        return table.with_use(total, "kwh")
    if "amount_before_vat" in table.uses:
        return table
    return table.with_use(total, _kwh_or_baht(table, total, tariff))


def _by_cells(table: InputTable, tariff: Tariff | None, under_cursor: Sequence[str]) -> InputTable:
    for at in table.unused:
        units = {split_amount(cell)[1] for cell in table.cells(at) if is_amount(cell)} - {None}
        key = (
            {MONEY: "amount", "kWh": "kwh", "kW": "peak_kw", "kvar": "kvar"}.get(units.pop() or "")
            if len(units) == 1
            else None
        )
        if key and key not in table.uses:
            table = table.with_use(at, key)
    figures = [at for at in table.unused if any(map(is_amount, table.cells(at)))]
    if "month" in table.uses:
        counting = [at for at in figures if at < table.uses.index("month") and _counts_rows(_values(table, at))]
        figures = [at for at in figures if at not in counting]
    is_described = any(table.headings[at] for at in figures) or any(
        says(cell, _MONEY) for row in table.above for cell in row.cells
    )
    uses = None if is_described else _certain_uses(table, figures, tariff, under_cursor)
    if figures and uses is None:
        return table.asking(
            text(
                "The cells do not show which figures are kWh and which are baht. Say what each column is, or put headings over them."
            )
        )
    for at, key in zip(figures, uses or [], strict=True):
        table = table.with_use(at, key)
    return table


def _counts_rows(values: list[float]) -> bool:
    return values == list(range(1, len(values) + 1))


def _certain_uses(
    table: InputTable, figures: list[int], tariff: Tariff | None, under_cursor: Sequence[str]
) -> list[str] | None:
    if "month" in table.uses:  # the window's own layout, wherever the cursor is
        periods = (
            ["on_peak_kwh", "off_peak_kwh", "peak_kw", "partial_peak_kw"] if tariff and len(tariff.names) > 1 else []
        )
        layout = [""] * (table.uses.index("month") + 1) + ["kwh", *periods]
    else:
        layout = list(under_cursor)
    placed = [layout[at] if at < len(layout) else "" for at in figures]
    if all(placed) and not {"kwh", "month", *table.uses} & set(placed):
        return placed  # the user chose the column
    if all(placed) and placed[:3] == list(ENERGY[:3]) and _is_sum(table, figures[0], figures[1:3]):
        return placed
    if len(figures) == 1 and "kwh" not in table.uses:
        if "amount" in table.uses:
            return ["kwh"] if _is_priced(table, table.uses.index("amount"), figures) else None
        key = _kwh_or_baht(table, figures[0], tariff)
        return [key] if key else None
    if len(figures) == 1 and "amount" not in table.uses and _is_priced(table, figures[0], [table.uses.index("kwh")]):
        return ["amount"]
    if len(figures) == 2 and not {"kwh", "amount"} & set(table.uses):
        for keys, (kwh, amount) in ((["kwh", "amount"], figures), (["amount", "kwh"], figures[::-1])):
            could_be_periods = not (tariff and has_one_price(tariff))
            shows_baht = _has_satang(table, amount) and not _has_satang(table, kwh)
            if _is_priced(table, amount, [kwh]) and (shows_baht or not could_be_periods):
                return keys
    return None


def _has_satang(table: InputTable, index: int) -> bool:
    return any(
        re.search(r"[.,]\d\d$", split_amount(cell)[0]) for cell in table.cells(index) if not says(cell, r"[.,]00$")
    )


def _kwh_or_baht(table: InputTable, index: int, tariff: Tariff | None) -> str | None:
    """Of a lone column. Bills have satang, and a small meter counts whole kWh."""
    values = [each for each in _values(table, index) if not math.isnan(each)]
    units = {split_amount(cell)[1] for cell in table.cells(index) if not is_blank(cell)}
    if MONEY in units or _are_bills_for_whole_kwh(table, index, tariff):
        return "amount"
    if not values or any(re.search(r"[.,]\d\d$", cell) for cell in table.cells(index)):
        return None
    return None if tariff and is_home(tariff) and median(values) > LARGE_HOME_KWH else "kwh"


def _are_bills_for_whole_kwh(table: InputTable, index: int, tariff: Tariff | None) -> bool:
    """To the satang, which one figure in a hundred would be by chance."""
    if tariff is None or not has_one_price(tariff) or not _has_satang(table, index):
        return False
    months = read_months(table.cells_of("month"))
    bills = [
        (month, read_amount(cell, MONEY)) for month, cell in zip(months, table.cells(index), strict=False) if month
    ]
    with suppress(InputError):
        priced = ((usual_month(tariff, month), amount) for month, amount in bills[:12])
        return len(bills) > 1 and all(
            abs(each.amount(round(each.kwh(amount))) - amount) < 0.025 for each, amount in priced
        )
    return False
