"""Numbers as people and programs write them."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from typing import Literal

import numpy as np

from engine.base.arrays import Floats

Decimal = Literal["point", "comma"]

_DIGITS = str.maketrans("๐๑๒๓๔๕๖๗๘๙−–", "0123456789--", "\u200b\u200e\u200f\ufeff")
_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_SHAPES = {
    "point": re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:,\d{2,3})*,\d{3}|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?"),
    "comma": re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d*)?|,\d+)(?:[eE][+-]?\d+)?"),
}


def composed(words: str) -> str:
    """NFKC, but with the Thai vowel sara am, which that splits in two, left whole."""
    return unicodedata.normalize("NFKC", words).replace("\u0e4d\u0e32", "\u0e33")


def tidy(cell: str) -> str:
    """Western digits and signs, single plain spaces, and none of the wrapping that spreadsheets add."""
    if not cell.isascii():
        cell = composed(cell.translate(_DIGITS))
    cell = " ".join(cell.split())
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def parse_number(cell: str, decimal: Decimal = "point") -> float:
    """NaN when it is not a number."""
    cell = _GROUPING.sub("", tidy(cell))
    if cell[:1] == "(" and cell[-1:] == ")":
        cell = "-" + cell[1:-1]
    if not _SHAPES[decimal].fullmatch(cell):
        return np.nan
    value = float(cell.replace(",", "") if decimal == "point" else cell.replace(".", "").replace(",", "."))
    return value if np.isfinite(value) else np.nan


def is_number(cell: str) -> bool:
    return not (np.isnan(parse_number(cell, "point")) and np.isnan(parse_number(cell, "comma")))


def decimal_mark(cells: Sequence[str]) -> Decimal | None:
    """The mark that more of the cells make sense with. None when they are all like 1,234, which could be either."""
    marked = [cell for cell in cells if "," in cell or "." in cell]
    commas = any("," in cell and is_number(cell) for cell in marked)
    if not commas:
        # 1.050 beside many like 950 may be a thousand and fifty.
        grouped = marked and all(
            re.fullmatch(r"-?[1-9]\d{0,2}(\.\d{3})+", cell.strip()) for cell in marked if cell[-1:].isdigit()
        )
        return (
            None
            if grouped and sum(cell.isdecimal() and len(cell) == 3 for cell in cells) > 0.05 * len(cells)
            else "point"
        )
    sample = marked[:: max(1, len(marked) // 2000)]
    as_point, as_comma = (sum(not np.isnan(parse_number(cell, mark)) for cell in sample) for mark in ("point", "comma"))
    if as_point != as_comma:
        return "point" if as_point > as_comma else "comma"
    # 950 beside 1,050 shows that the comma groups thousands; with three decimals it would be 950,000.
    return "point" if any(re.fullmatch(r"[1-9]\d\d", cell.strip()) for cell in cells) else None


def parse_numbers(cells: Sequence[str], decimal: Decimal) -> Floats:
    if decimal == "point" and "_" not in "".join(cells):
        with suppress(ValueError):  # most files hold nothing but plain numbers
            plain = np.array(cells, dtype=float)
            return np.where(np.isfinite(plain), plain, np.nan)

    def parse(cell: str) -> float:
        if decimal == "point" and cell.replace(".", "", 1).isdecimal():
            return float(cell)
        if cell[-1:] == "-" and cell[-2:-1].isdigit():  # as some loggers write a negative reading
            return -parse_number(cell[:-1], decimal)
        return parse_number(cell, decimal)

    values = {cell: parse(cell) for cell in set(cells)}
    return np.array([values[cell] for cell in cells], dtype=float)
