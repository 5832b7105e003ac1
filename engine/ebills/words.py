"""A bill's words and numbers. Its Thai may be clean, or have lost its marks, or be wholly garbled."""

import difflib
import re
from contextlib import suppress
from datetime import date

from engine.base.text import BUDDHIST_OFFSET
from engine.ebills.model import Customer
from engine.project.estimates import table

START, END = r"(?<![\d.,])", r"(?![\d]|[.,]\d)"
QUANTITY = rf"{START}\d{{1,3}}(?:,\d{{3}}){{1,3}}(?:\.\d{{1,2}})?{END}|{START}\d{{1,10}}(?:\.\d{{1,2}})?{END}"
AMOUNT = rf"{START}\d[\d,]{{0,14}}\.\d\d{END}"
RATE = rf"{START}\d{{1,3}}\.\d{{4}}{END}"
MARKS = re.compile(r"[\u0e31\u0e34-\u0e3a\u0e47-\u0e4e\uf700-\uf71a\s]")
NAME_LABELS, ADDRESS_LABELS = ("ชื่อผู้ใช้ไฟฟ้า", "ท่านผู้ใช้ไฟฟ้า"), ("สถานที่ใช้ไฟฟ้า", "ที่อยู่")
LONGEST_NAME = 200


def tidied(words: str) -> str:
    """With one kind of line end, space and minus sign, and with sara am as one letter."""
    words = re.sub(r"\r\n?", "\n", words).replace("\u200b", "")
    words = re.sub(r"\u0e4d([\u0e48-\u0e4b]?)\u0e32", "\\1\u0e33", words)
    words = re.sub(r"[\u2010-\u2015\u2212\ufffe\x02]", "-", words)
    return re.sub(r" ?\n\s*", "\n", re.sub(r"[^\S\n]+", " ", words))


def figure(written: str) -> float:
    return float(written.replace(",", "").replace(" ", ""))


def amount_after(label: str, words: str) -> float | None:
    found = re.search(rf"{label}\s*-?({AMOUNT})", words, re.IGNORECASE)
    return figure(found[1]) if found else None


def day_of(day: str, month: str, year: str) -> date | None:
    """A year of two digits is Buddhist."""
    number = int(year) + 2500 * (len(year) == 2)
    with suppress(ValueError):
        return date(number - BUDDHIST_OFFSET * (number > 2400), int(month), int(day))
    return None


def bare(thai: str) -> str:
    """Without the spaces, vowels and tone marks that extraction loses."""
    return MARKS.sub("", thai).replace("\u0e33", "\u0e32")


def customer_in(words: str) -> Customer:
    """The name and the address each follow a Thai label, and come before its English one."""
    name, address = (_after_label(words, *each) for each in ((NAME_LABELS, "Name"), (ADDRESS_LABELS, "Address")))
    is_clean = all(any(label in words for label in each) for each in (NAME_LABELS, ADDRESS_LABELS))
    before_the_label = re.search(r"(?:[^\n]{0,300}\n){0,1}[^\n]{0,300}\n?Address", words)
    place = address or (before_the_label[0] if before_the_label else "")
    return Customer(name, address, province_in(place), is_garbled=not is_clean)


def _after_label(words: str, labels: tuple[str, ...], english: str) -> str:
    """Nothing, where the Thai is too garbled for the label to be found."""
    lines = words.split("\n")[:80]
    for at, line in enumerate(lines):
        if (rest := _without_label(line, labels)) is None:
            continue
        while (shorter := _without_label(rest, labels)) is not None:
            rest = shorter
        following = "\n".join([rest, *lines[at + 1 : at + 3]])
        before, found, after = following.partition(english)
        value = (before.strip(" \n(:/") or after.lstrip(" \n):").partition("\n")[0]) if found else rest
        return " ".join(value.split())[:LONGEST_NAME]
    return ""


def _without_label(line: str, labels: tuple[str, ...]) -> str | None:
    first, _, rest = line.strip().partition(" ")
    is_label = len(first) < 30 and difflib.get_close_matches(bare(first), list(map(bare, labels)), n=1, cutoff=0.85)
    return rest.lstrip(": ") if is_label else None


def province_in(address: str) -> str | None:
    """By its name at the end of the address; or else by the postcode, whose digits survive any garbling."""
    provinces, letters = table("provinces.csv"), bare(address)
    marked = [each for each in provinces if re.search(rf"(จ\.|จงหวด){bare(each['name_th'])}(\d|$)", letters)]
    if len(marked) == 1:
        return marked[0]["name"]
    for postcode in reversed(re.findall(r"(?<![\d/-])\d{5}(?![\d/-])", address)):
        for start in (postcode, postcode[:2]):
            for each in provinces:
                if start in each["postcodes"].split():
                    return each["name"]
    return "Bangkok" if "กรงเทพ" in letters else None
