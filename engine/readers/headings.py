"""What a column's heading says of it."""

import re

from engine.base.schema import unknown
from engine.base.text import InputError, joined
from engine.project.reading import Flow
from engine.readers.layout import Sheet
from engine.readers.long_rows import Column
from engine.readers.numbers import tidy
from engine.readers.units import names_something_else

ALL = "all"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


PANELS = _words(r"(?<![a-z])pv|pv(?![a-z])|solar|photovolta|โซล่?า|แสงอาทิตย์")
SOLAR = _words(PANELS.pattern + r"|produc|generat|yield|array|ผลิต")
USE = _words(r"load|consum|demand|usage|โหลด|การใช้")
SUPPLY = _words(r"import|purchas|offtake|-imp|grid|active|power|กำลัง")
OUTFLOW = _words(r"export|feed(?!er)|self.?consum|return|sold|inject|-exp|charg|batter|ขาย|จ่ายออก|ส่งออก")
GRID = _words(r"(?<!off.)grid|mains|utility|กริด|การไฟฟ้า")
RATE = _words(r"^rate ?[abc]\b|on.?peak|off.?peak|partial.?peak|holiday")
EXTREME = _words(r"(?<![a-z-])(peak|max|maximum|minimum|(?<!\d)(?<!\d )min|limit|contract)(?![a-z-])|สูงสุด")
TOTAL = _words(r"total|\bsum\b|รวม")
PART = _words(r"\d+|\b[abc]\b|\b(day|night|(on|off|partial).?peak|peak|holiday|high|low)\b")
APPLIANCE = _words(r"air.?con|hvac|chiller|cooling|pump|light|heater|\bev\b|sub.?meter|floor|แอร์|ปั๊ม|ชั้น")
_NO_FLOW = _words(  # a part of another flow, or energy that never flowed
    r"self.?(consum|use|suff)|direct consum|theoret|\bto (consum|load|home|batt)|ใช้เอง|\bsoc\b"
    r"|\bloss|curtail|clipp|limitation|forecast|predict|expected|set.?point|revenue|income\b|สูญเสีย"
)
_FLOWS: list[tuple[Flow, re.Pattern[str]]] = [  # a heading is the first of these that it matches
    ("net", _words(r"\bnet\b|สุทธิ")),
    ("export", _words(r"export|feed.?in|inject|return|sold|to (the )?grid|-exp\b|ขาย|จ่ายออก|ส่งออก")),
    ("import", _words(r"import|purchas|offtake|bought|from (the )?grid|grid (consum|use|supply)|-imp\b|ซื้อ|นำเข้า")),
    ("discharge", _words(r"discharg|คายประจุ")),
    ("charge", _words(r"(?<!demand )(?<!ev )(?<!car )charg|ชาร์จ")),
    ("battery", _words(r"batter|\bbatt?\b|\bb?ess\b|แบต")),
    ("solar", SOLAR),
    ("use", USE),
]


def may_be_power(column: Column) -> bool:
    return bool(column.unit) or not names_something_else(column.name)


def may_be_a_flow(column: Column) -> bool:
    return may_be_power(column) and not _NO_FLOW.search(column.name.replace("_", " "))


def is_extreme(column: Column) -> bool:
    return bool(EXTREME.search(column.name)) and not RATE.search(column.name)


def flow_named(column: Column) -> Flow | None:
    heading = column.name.replace("_", " ")
    return next((flow for flow, words in _FLOWS if words.search(heading)), None) if may_be_a_flow(column) else None


def stem(column: Column) -> str:
    """Its heading without a number, a phase or a tariff register."""
    return " ".join(PART.sub("", column.name.lower().replace("_", " ")).split())


def named_columns(sheet: Sheet, names: list[str]) -> list[Column]:
    known = {each.name.lower(): each for each in sheet.columns}
    known = {f"#{each.number}": each for each in sheet.columns} | known
    known |= {f"{each.name}: {each.unit}".lower(): each for each in sheet.columns}
    chosen: dict[str, Column] = {}
    for name in map(tidy, names):
        if name.lower() == ALL and ALL not in known:
            return [each for each in sheet.columns if may_be_power(each)] or sheet.columns
        for part in [name] if name.lower() in known else [part.strip() for part in re.split(r"[+,]", name)]:
            bare = [each for each in sheet.columns if re.sub(r"\s*[(\[].*", "", each.name).lower() == part.lower()]
            column = known.get(part.lower()) or (bare[0] if len(bare) == 1 else None)
            if column is None:
                raise InputError(
                    joined([sheet.name, unknown(part, [each.name for each in sheet.columns])], ": "), "column"
                )
            chosen[column.name] = column
    return list(chosen.values())
