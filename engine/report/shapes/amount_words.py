"""An amount of money written out, as on a cheque."""

from engine.base.text import restored

THAI_DIGITS = ("", "หนึ่ง", "สอง", "สาม", "สี่", "ห้า", "หก", "เจ็ด", "แปด", "เก้า")
THAI_PLACES = ((100_000, "แสน"), (10_000, "หมื่น"), (1000, "พัน"), (100, "ร้อย"))
SMALL = (
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten",
    "eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
)  # fmt: skip
TENS = ("", "", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
SCALES = ((10**12, "trillion"), (10**9, "billion"), (10**6, "million"), (1000, "thousand"), (100, "hundred"))


def in_words(amount: float, currency: str) -> str:
    whole, satang = divmod(round(amount * 100), 100)
    if currency != "THB":
        return f"{_english(whole).capitalize()} and {satang:02}/100 {currency}"
    english = f"{_english(whole).capitalize()} baht " + (f"and {_english(satang)} satang" if satang else "only")
    baht = f"{_thai(whole) or 'ศูนย์'}บาท" if whole or not satang else ""
    return restored({"en": english, "th": baht + (f"{_thai(satang)}สตางค์" if satang else "ถ้วน")})


def _english(count: int) -> str:
    for scale, name in SCALES:
        if count >= scale:
            return f"{_english(count // scale)} {name}" + (f" {_english(count % scale)}" if count % scale else "")
    if count < len(SMALL):
        return SMALL[count]
    return TENS[count // 10] + (f"-{SMALL[count % 10]}" if count % 10 else "")


def _thai(count: int) -> str:
    """By the Royal Institute's rule, a last 1 is เอ็ด in every number above ten: 101 as well as 21."""
    ends_in_et = count > 10 and count % 10 == 1
    millions, count = divmod(count, 10**6)
    words = f"{_thai(millions)}ล้าน" if millions else ""
    for place, name in THAI_PLACES:
        digit, count = divmod(count, place)
        words += THAI_DIGITS[digit] + name if digit else ""
    tens, ones = divmod(count, 10)
    if tens:
        words += {1: "", 2: "ยี่"}.get(tens, THAI_DIGITS[tens]) + "สิบ"
    return words + ("เอ็ด" if ends_in_et else THAI_DIGITS[ones])
