"""Units of power and energy, as headings and titles name them."""

import re
from itertools import pairwise

KILO = {"W": 1e-3, "kW": 1.0, "MW": 1e3, "Wh": 1e-3, "kWh": 1.0, "MWh": 1e3}
_THAI = {"กิโลวัตต์ชั่วโมง": "kWh", "กิโลวัตต์-ชั่วโมง": "kWh", "กิโลวัตต์": "kW", "เมกะวัตต์": "MW", "วัตต์": "W"}
_LATIN = re.compile(
    r"(?<![a-z/])((?:kilo|mega|k)[ _-]?|m)?(?:watts?|w)([ ·.-]?(?:h|hr|hours?))?(?![a-z/])", re.IGNORECASE
)
_GAS_OR_WATER = re.compile(
    r"(?:^|[(\[]\s*)(?:[ns]?m\^?3|cubic (?:met(?:re|er)s?|feet)|therms?|[cm]cf|ft3|gal|gallons?|litres?|liters?|mmbtu|ลิตร|ลบ\.ม\.?)"
    r"(?:/hr?)?(?:$|\s*[)\]])",
    re.IGNORECASE,
)
_SUNSHINE = re.compile(r"(?:wh?|j) ?(?:/ ?(?:m\^?2|sq|ตร)|m-2)|วัตต์/ตร", re.IGNORECASE)
_NOT_POWER = re.compile(
    r"(?<![a-z])(k?varh?|kvah?|volts?|voltage|amps?|current|temp|temperature|humidity|pressure|frequency|factor"
    r"|irradiance|wind|cost|price|baht|thb|reactive|apparent|no|id|pf|hz|soc|index|unnamed)(?![a-z])"
    r"|w/m|[%฿$€£°]|\([va]\)$|กิโลวาร์|ลำดับ|อุณหภูมิ|บาท",
    re.IGNORECASE,
)


def is_not_electricity(words: str) -> bool:
    return bool(_GAS_OR_WATER.search(words))


def is_sunshine(words: str) -> bool:
    return bool(_SUNSHINE.search(words))


def names_something_else(heading: str) -> bool:
    """Than power or energy."""
    return bool(_NOT_POWER.search(heading)) or is_not_electricity(heading) or is_sunshine(heading)


def units_in(words: str) -> list[str]:
    found = [_THAI[match] for match in re.findall("|".join(_THAI), words)]
    return found + [
        {"k": "k", "m": "M", "": ""}[prefix[:1].lower()] + "W" + "h" * bool(hours)
        for prefix, hours in _LATIN.findall(words)
    ]


def unit_in(words: str) -> str | None:
    """The one unit named. Where the words name several, one in brackets counts."""
    found = set(units_in(" ".join(re.findall(r"[(\[].*?[)\]]", words))) or units_in(words))
    return found.pop() if len(found) == 1 else None


def without_unit(cell: str) -> str:
    return _LATIN.sub("", cell).strip()


def is_unit(cell: str) -> bool:
    return bool(unit_in(cell)) and (not without_unit(cell).strip("()[] ") or cell.strip("()[] ") in _THAI)


def gives_an_amount(row: list[str]) -> bool:
    """A label with a unit, and a number in the next cell: a total or a size, which says nothing of the readings."""
    cells = list(dict.fromkeys(filter(None, row)))
    return any(unit_in(label) and re.fullmatch(r"[\d.,]+(e0)?( ?\D{0,8})", value) for label, value in pairwise(cells))
