"""What a distributor's words say of a product: its kind, its rating and its phases."""

import re

from engine.readers.numbers import parse_number, tidy
from engine.readers.written import LONGEST_CELL, pattern, plain, read_amount, says

OTHER = "other"  # a kind that the book has no list for
HYBRID = "hybrid|ไฮบริด|ไฮบริจ"
KINDS = {
    "inverters": r"(micro ?-?)?inverters?|\binv\b|(ไมโคร)?อินเวอ(ร์)?เตอ(ร์)?|เครื่องแปลงไฟ",
    "batteries": r"batter(y|ies)|\bbatt?\b|แบต(เตอรี่)?|แบท(เตอรี่)?|\bb?ess\b|storage|กักเก็บ",
    "panels": r"(solar |pv )?panels?|(solar|pv) ?modules?|^modules?$|^pv$|แผง(โซลา(ร์)?)?(เซล(ล์)?)?",
}
_HINTS = {
    "batteries": r"lifepo|\blfp\b|lithium|ลิเธียม|ลิเทียม",
    "inverters": rf"{HYBRID}|on.?grid|off.?grid|grid.?tie|ออนกริด|^string$",
    "panels": r"\bmono|\bpoly|bifacial|topcon|\b[np].?type|half.?c(ut|ell)|โมโน|^solar cells?$|^โซลา(ร์)?เซล(ล์)?$",
}
_ACCESSORY = (
    r"accessor|\b(cables?|wires?|connectors?|mc4|clamps?|rails?|mount(ing|s)|brackets?|meters?|sensors?|dongle|logger|bms"
    r"|optimi[sz]ers?|breakers?|fuses?|spd|box|charger|pumps?|kits?|packages?|services?|shipping|delivery|installation"
    r"|others?|misc|lights?|all.in.one|shutdown|extension)\b|^อุปกรณ์|^สาย|สายไฟ|^ราง|ยึด|ขาตั้ง|^มิเตอร์|กันย้อน|เบรกเกอร์|ฟิวส์"
    r"|คอมไบ|ตู้ไฟ|ปั๊ม|โคมไฟ|^(เครื่อง|ที่)ชาร์จ|^ค่า|ชุดโซลา|แพ็[กค]เกจ|อื่น ?ๆ|ล้างแผง"
)
_COMES_WITH = r"\b(with|w/|incl\w*|for|free|built.?in|supports?|compatible)\b|\+|\(|พร้อม|รวม|แถม|สำหรับ|รองรับ|ใช้กับ"
_SALES_TALK = r"\b(new|hot|promo(tion)?|sale|best.?seller)\b!*|ใหม่|โปรโมชั่น|ขายดี|ล้างสต็อก|ราคาพิเศษ"
_PHASES = {
    1: r"(?<![\w.])1 ?-?(p|ph|phase|φ|ø)(?![a-z\d])|(single|one).?phase|(?<!\d)1 ?เฟส|เฟสเดียว",
    3: r"(?<![\w.])3 ?-?(p|ph|phases?|φ|ø)(?![a-z\d])|three.?phase|(?<!\d)3 ?เฟส|สามเฟส",
}
_NUMBER = r"(?<![\d.,])(\d{1,3}(?:,\d{3})+|\d+(?:[.,]\d+)?)"
_RATING = rf"{_NUMBER} ?(k?wh|kwp?|wp?|(?:kilo)?watts?|กิโลวัตต์-?ชั่วโมง|(?:กิโล)?วัตต์)(?![a-z/])"


def kinds_named(words: str) -> list[str]:
    return [kind for kind, names in KINDS.items() if says(words, names)]


def kind_in(words: str) -> str | None:
    """'Battery cable' is no battery, and 'Inverter with meter' is an inverter."""
    itself = pattern(_COMES_WITH).split(plain(words))[0] or words
    if says(itself, _ACCESSORY):
        return OTHER
    if says(itself, f"^({KINDS['batteries']})") and not says(itself, "^battery inverter"):
        return "batteries"
    return next(iter(kinds_named(itself)), None)


def names_an_accessory(cell: str) -> bool:
    """And says nothing else, as a remark of 'Optimizer' does."""
    return bool(pattern(rf"(power |smart )?({_ACCESSORY})").fullmatch(plain(cell)))


def kind_hinted(words: str) -> str | None:
    return next((kind for kind, hints in _HINTS.items() if says(words, hints)), None)


def phases_in(words: str) -> int | None:
    found = [count for count, names in _PHASES.items() if says(words, names)]
    return found[0] if len(found) == 1 else None


def _number(digits: str) -> float:
    return parse_number(digits, "comma" if re.fullmatch(r"\d+,\d\d?", digits) else "point")


def rating_in(words: str, unit: str) -> float | None:
    """The first that is in kW or kWh, or can be turned into it. A range of panels, 580-600W, has none."""
    words = plain(words)
    if (
        unit == "kW"
        and (span := re.search(r"(?<![\w.])(\d{3}) ?w?p? ?[-~/] ?(\d{3}) ?w", words))
        and span[1] != span[2]
    ):
        return None
    found = (read_amount(f"{_number(digits)} {given}", unit) for digits, given in pattern(_RATING).findall(words))
    stated = next((value for value in found if value > 0), None)
    volts, charge = (re.search(rf"{_NUMBER} ?{symbol}(?![a-z])", words) for symbol in ("v(?:dc)?", "ah"))
    if stated is None and unit == "kWh" and volts and charge:
        return round(_number(volts[1]) * _number(charge[1]) / 1000, 3)
    return stated


def rating_in_model(model: str, kind: str) -> float | None:
    """In kW, by the makers' habit: JKM620N is 620 W, and SUN2000-5KTL is 5 kW."""
    model = tidy(model[:LONGEST_CELL]).lower()
    if kind == "panels":
        found = {int(each) / 1000 for each in re.findall(r"(?<![\d.])[3-7]\d[05](?![\d.])", model)}
    else:
        found = {float(each) for each in re.findall(r"(?<![\d.])(\d{1,3}(?:\.\d)?)k(?:tl)?(?![a-z\d])", model)}
    return found.pop() if len(found) == 1 and kind != "batteries" else None


def squeezed(words: str) -> str:
    return re.sub(r"[\s,()/-]", "", plain(words))


def bare_model(name: str, *brands: str) -> str:
    """Without its brand, and the words that describe it."""
    name = plain(name)
    for brand in filter(None, brands):
        name = name.replace(plain(brand), " ")
    for words in (rf"(?<![\w-]){_RATING}", *KINDS.values(), HYBRID, *_PHASES.values(), "รุ่น|ขนาด", _SALES_TALK):
        name = pattern(words).sub(" ", name)
    return squeezed(name)
