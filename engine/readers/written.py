"""Amounts and months as people write them in a table: 3,250.-, ฿2,900, 620W, ม.ค.-69."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import cache

from engine.base.schema import MONEY, PERCENT, month_of
from engine.base.text import InputError, text
from engine.readers.numbers import Decimal, composed, decimal_mark, is_number, parse_number, tidy
from engine.readers.stamps import from_serial, read_date, split_stamp
from engine.readers.units import KILO, is_unit, unit_in

LONGEST_CELL = 200  # letters that are looked at
BAHT = "บาท|฿|baht|thb"
_TONE_MARKS = str.maketrans("", "", "\u0e48\u0e49\u0e4a\u0e4b")
_OTHER_UNITS = {
    MONEY: rf"(?:{BAHT}|บ\.?)(?: ?/ ?(?:แผง|ตัว|ชุด|เครื่อง|ลูก|ชิ้น|pcs?|set|unit|เดือน|month))?",
    "kWh": r"หน่วย|units?|ยูนิต",
    "kvar": r"kvar|กิโลวาร์",
    "years": r"ปี|y|yrs?\.?|years?",
    "mm": r"mm\.?|มม\.?",
    "cm": r"cm\.?|ซม\.?",
    "m": r"m\.?|ม\.|เมตร",
    "V": r"v|vdc|โวลต์",
    "A": r"a|แอมป์",
    PERCENT: r"%(?:/°c)?",
    "°": r"°|องศา",
}
# Units that can be turned into one another, each with its size.
_FAMILIES = (
    {unit: size for unit, size in KILO.items() if not unit.endswith("h")} | {"kWp": 1.0},
    {unit: size for unit, size in KILO.items() if unit.endswith("h")},
    {"mm": 1e-3, "cm": 1e-2, "m": 1.0},
)
_AMOUNT = re.compile(
    rf"({BAHT})? ?([-+(]?[.,]?\d(?:[\d.,'’ ]*\d)?(?:e[-+]?\d+)?\)?)(\.?-{{1,2}}|,-|\.)? ?(\D*)", re.IGNORECASE
)
_SCALES = {
    1e3: r"['’(]000|thousand|[x×] ?1,?000(?!,?0)|พัน ?(หน่วย|บาท|kw)|\(พัน\)|\bk ?(baht|thb)",
    1e6: r"million|ล้าน ?(หน่วย|บาท|kw)|\(ล้าน\)|\(mb\)|\bm ?(baht|thb)",
}
_DASHES = ("", "-", "--", "—", "n/a", "na")
_PERIOD = re.compile(r"(?<=\d)(?: - | ?(?:to|ถึง|~) ?)|(?<=/\d{4})-|(?<=/\d\d/\d\d)-")


def plain(words: str) -> str:
    """For comparing: in lower case, with single spaces, and without the tone marks that Thai loan words vary in."""
    return tidy(words[:LONGEST_CELL].replace("_", " ")).lower().translate(_TONE_MARKS)


@cache
def pattern(words: str) -> re.Pattern[str]:
    """For `plain` text."""
    return re.compile(composed(words).translate(_TONE_MARKS))


def says(cell: str, words: str) -> bool:
    return bool(words and pattern(words).search(plain(cell)))


def is_blank(cell: str) -> bool:
    return plain(cell) in _DASHES


def _without_peak(words: str) -> str:
    return re.sub(r"(?<=[Ww])[Pp]\b", "", words)


def unit_named(words: str) -> str | None:
    """If the words are a unit and nothing else."""
    words = _without_peak(words.strip("()[] "))
    if is_unit(words):
        return unit_in(words)
    return next((unit for unit, names in _OTHER_UNITS.items() if pattern(names).fullmatch(plain(words))), None)


def heading_unit(heading: str) -> str | None:
    """Of 'Rating (Wp)', 'Jan W/kWp' or 'Length, mm'."""
    heading = re.sub(r"/ ?(kwp|day|month|วัน|เดือน)", "", heading, flags=re.IGNORECASE)
    ends = [*re.findall(r"[(\[](.*?)[)\]]", heading), *heading.split()[1:][-1:]]
    return unit_in(_without_peak(heading)) or next(filter(None, map(unit_named, ends)), None)


def heading_scale(heading: str) -> float:
    """Of a column that is in thousands or millions."""
    return next((scale for scale, words in _SCALES.items() if says(heading, words)), 1.0)


def converted(value: float, given: str | None, wanted: str) -> float:
    """NaN if they measure different things."""
    if given is None or given == wanted or (given == MONEY and wanted.startswith(MONEY)):
        return value
    sizes = next((family for family in _FAMILIES if given in family and wanted in family), None)
    return round(value * sizes[given] / sizes[wanted], 9) if sizes else math.nan


def split_amount(cell: str) -> tuple[str, str | None]:
    """Its digits, and its unit if it has one. No digits if it is not an amount."""
    match = _AMOUNT.fullmatch(tidy(cell[:LONGEST_CELL]))
    if not match or not is_number(match[2]):
        return "", None
    unit = unit_named(match[4]) if match[4] else None
    if match[4] and not unit:
        return "", None
    return match[2], unit or (MONEY if match[1] or "-" in (match[3] or "") else None)


def is_amount(cell: str) -> bool:
    return bool(split_amount(cell)[0])


def read_amount(cell: str, unit: str, under: str | None = None, decimal: Decimal = "point") -> float:
    """In `unit`, or NaN. The cell's own unit counts before the one that it is `under`."""
    digits, own = split_amount(cell)
    is_from_workbook = digits.endswith("e0")
    return converted(parse_number(digits, "point" if is_from_workbook else decimal), own or under, unit)


def large_amounts_mark(cells: Sequence[str]) -> Decimal:
    """The decimal mark of baht or of a month's kWh. Neither has three decimals, so 18,400 is thousands."""
    digits = [split_amount(cell)[0] for cell in cells]
    marked = [each for each in digits if "." in each or "," in each]
    if marked and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", each) for each in marked):
        raise InputError(
            text("In '{cell}', the point could mark decimals or thousands. Write it without.", cell=marked[0])
        )
    if marked and all(re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", each) for each in marked):
        return "comma"
    return decimal_mark(digits) or "point"


def read_month(cell: str, order: str = "day_first") -> str:
    """As 2026-01, or nothing. A billing period is the month that it ends in."""
    cell = _PERIOD.split(tidy(cell[:LONGEST_CELL]))[-1] if cell.count("/") > 2 or len(cell) > 16 else tidy(cell)
    if written := read_date(split_stamp(cell)[0]):
        day = written.as_date(order)
        # Excel takes ม.ค.-69 for January 1969.
        return f"{day.year + 57 * (day.year < 1990)}-{day.month:02}" if day else ""
    with suppress(InputError):
        return month_of(cell)
    return ""


def read_months(cells: Sequence[str]) -> list[str]:
    """A column that is known to hold months. Day first, unless month first makes a better run of months."""

    def dated(cell: str) -> str:
        if re.fullmatch(r"[34]\d{4}", cell):
            return from_serial(float(cell))
        return re.sub(r"^(2[05]\d\d)(0\d|1[012])$|^(\d\d?)(2[05]\d\d)$", r"\1\3-\2\4", cell)

    def merit(months: list[str]) -> tuple[int, int]:
        counted = [int(each[:4]) * 12 + int(each[5:]) for each in months if each] or [0]
        return len(set(months) - {""}), min(counted) - max(counted)

    return max(
        ([read_month(dated(cell), order) for cell in cells] for order in ("day_first", "month_first")), key=merit
    )
