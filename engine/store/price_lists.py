"""The columns of a distributor's price list, which has panels, inverters and batteries among other things."""

from dataclasses import replace

from engine.base.schema import MONEY
from engine.base.text import text
from engine.readers.tables import Column, InputTable, Row, count_headings, read_table
from engine.readers.written import (
    BAHT,
    is_amount,
    says,
)
from engine.store.product_words import HYBRID
from engine.store.vat_words import WITH_VAT, WITHOUT_VAT, includes_vat

PRICES = ("price", "price_with_vat", "price_per_watt")  # the first that a list has is used
_PRICE = rf"price|cost|ราคา|ทุน|{BAHT}|dealer|wholesale|retail"
_FOREIGN = r"usd|\$|eur\b|€|cny|rmb|yuan|ดอลลาร์|หยวน"
_NOT_PRICE = rf"{_FOREIGN}|\bold\b|previous|เดิม|เก่า|discount|^ส่วนลด|%(?<!7%)|date|วันที่|/ ?kw|pallet|พาเลท"
PER_WATT = r"(/|per|ต่อ) ?(wp?\b|watt|วัตต์)"
_POWER = r"power|rat(ing|ed)|watt|กำลัง|พิกัด|วัตต์|\bk?wp?\b|pmax"
_NOT_RATING = rf"{_PRICE}|\b[mc]m\b|มม|dimension|\bmax|สูงสุด|\bpv\b|\bdc\b|mppt|factor|\bah\b|standby|toleran"
FOOTNOTE = r"^(\*|note|remark|หมายเหตุ|เงื่อนไข|total|รวม)"

# In the order in which a heading is tried.
COLUMNS = [
    Column("price_per_watt", text("Price per watt"), MONEY, (PER_WATT,), _PRICE, _NOT_PRICE),
    Column("price_with_vat", text("Price with VAT"), MONEY, (WITH_VAT,), unless=f"{_NOT_PRICE}|{WITHOUT_VAT}"),
    Column("price", text("Price before VAT"), MONEY, (WITHOUT_VAT, f"^(?!.*(total|รวม)).*({_PRICE})"), unless=_NOT_PRICE),
    Column("warranty_years", text("Warranty"), "years", ("warrant|guarantee|ประกัน",), unless="perform|output"),
    Column("kind", text("Kind of product"), words=("categor|kind|ประเภท|หมวด|group|กลุ่ม", "type|ชนิด")),
    Column("brand", text("Brand"), words=("brand|make|manufactur|ยี่ห้อ|แบรนด์|ผู้ผลิต",), unless="model|รุ่น"),
    Column("name", text("Model"), words=("model|รุ่น|โมเดล", r"part (no|num)")),
    Column("kwh", text("Capacity"), "kWh", (r"\bk?wh\b", "ความจุ|energy"), unless=rf"{_NOT_RATING}|\bk?wp?\b"),
    Column("kw", text("Rating"), "kW", (_POWER, "size|ขนาด|capacity"), unless=_NOT_RATING),
    Column("phases", text("Phases"), words=("phase|เฟส",)),
    Column("hybrid", text("Hybrid"), words=(rf"^({HYBRID})\W*$",)),
    Column("spec", text("Specification"), words=("spec|สเป[กค]|คุณสมบัติ", "descri|รายละเอียด|detail"), unless=_PRICE),
    Column(
        "description",
        text("Name"),
        words=("name|ชื่อ|รายการ", "product|สินค้า", "^items?$"),
        unless=r"code|รหัส|\bno\b|\bid\b|ลำดับ|ที่$|image|รูป|status|สถานะ|stock|คงเหลือ",
    ),
]  # fmt: skip


def price_tables(rows: list[Row], name: str) -> list[InputTable]:
    """One for each row of headings, as each section may have its own."""
    starts = [at for at, row in enumerate(rows) if _are_headings(row)]
    parts = [rows[start:end] for start, end in zip([0, *starts[1:]], [*starts[1:], len(rows)], strict=True)]
    tables: list[InputTable] = []
    for part in parts:
        table = _with_name(_with_plain_item(read_table(part, COLUMNS, name)))
        if tables and table.headings == tables[-1].headings:
            tables[-1] = replace(tables[-1], rows=[*tables[-1].rows, *table.rows])
        else:
            tables.append(table)
    stated = {includes_vat(cell) for row in rows if is_alone(row) for cell in row.cells} - {None}
    return [_with_vat(table, stated) for table in tables]


def _are_headings(row: Row) -> bool:
    return (
        any(says(cell, _PRICE) for cell in row.cells)
        and not is_alone(row)
        and not any(map(is_amount, row.cells))
        and count_headings(row.cells, COLUMNS) > 1
    )


def is_alone(row: Row) -> bool:
    """A title, a section or a footnote, perhaps with its label or number."""
    filled = list(dict.fromkeys(filter(None, row.cells)))
    return len(filled) == 1 or (len(filled) == 2 and says(filled[0], FOOTNOTE))


def _with_plain_item(table: InputTable) -> InputTable:
    """'Item' may only number the rows."""
    cells = list(filter(None, table.cells_of("description")))
    is_numbering = cells and 2 * sum(map(is_amount, cells)) > len(cells)
    return table.with_use(table.uses.index("description"), None) if is_numbering else table


def _with_name(table: InputTable) -> InputTable:
    """A description names the product, if nothing else does."""
    if "spec" in table.uses and not {"name", "description"} & set(table.uses):
        return table.with_use(table.uses.index("spec"), "description")
    return table


def _with_vat(table: InputTable, stated: set[bool | None]) -> InputTable:
    """What the footnotes say goes for a price whose heading does not."""
    keys = [key for key in PRICES if key in table.uses]
    for key in keys[1:]:
        table = table.with_use(table.uses.index(key), None)
    if keys[:1] != ["price"] or includes_vat(table.heading("price")) is not None or "price_with_vat" in keys:
        return table
    if len(stated) > 1:
        table = table.with_use(table.uses.index("price"), None)
        return table.asking(text("The list says both that prices include VAT and that they do not. Say which."))
    return table.with_use(table.uses.index("price"), "price_with_vat") if stated == {True} else table


def is_a_price_list(table: InputTable) -> bool:
    has_prices = bool(set(table.uses) & set(PRICES))
    if table.question:  # about which of its prices to use
        has_prices = any(says(each, _PRICE) for each in table.headings)
    return has_prices and bool({"name", "description"} & set(table.uses))


def says_nothing_of_vat(table: InputTable) -> bool:
    words = [*table.headings, *(cell for row in [*table.above, *table.rows] for cell in row.cells)]
    return "price_with_vat" not in table.uses and all(includes_vat(each) is None for each in words)
