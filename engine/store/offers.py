"""The rows of a distributor's list, each with what it, and the section that it is in, says of a product."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from engine.base.schema import MONEY
from engine.base.text import text
from engine.readers.numbers import Decimal
from engine.readers.tables import InputTable, Row
from engine.readers.written import (
    converted,
    heading_unit,
    is_amount,
    large_amounts_mark,
    pattern,
    plain,
    read_amount,
    says,
    split_amount,
)
from engine.store.price_lists import FOOTNOTE, PER_WATT, PRICES, is_alone
from engine.store.product_words import (
    HYBRID,
    OTHER,
    kind_hinted,
    kind_in,
    kinds_named,
    names_an_accessory,
    phases_in,
    rating_in,
)
from engine.store.vat_words import WITH_VAT, includes_vat

_AND = r",|&|/|\band\b|และ"
_BESIDE_A_PRICE = rf"\(.*\)$|(?<=\d) ?\+ ?vat.*|(?<=[\d ])({WITH_VAT}).*|{PER_WATT}"
_A_SECOND_PRICE = r"\d.*\((?!.*(vat|ภาษี)).*\d,?\d{3}"
_A_PACK = (
    r"(pack|set|box|carton) of ([2-9]|\d\d)|(แพ็?[กค]|ชุด|ลัง|กล่อง)(ละ)? ?([2-9]|\d\d) ?(แผ่น|แผง|ตัว|ชิ้น|ลูก|เครื่อง)"
    r"|^(per |/|ต่อ|ยก)?(pallet|พาเลท)$"
)


@dataclass(frozen=True)
class Offer:
    row: int
    name: str
    brand: str = ""
    kind: str | None = None  # by its own words
    section: str | None = None  # the kind that it is listed under
    hint: str | None = None  # the kind that words such as LiFePO4 suggest
    price: float | None = None
    is_per_watt: bool = False
    has_vat: bool = False
    doubt: str = ""  # why its price cannot be taken
    kw: float | None = None
    kwh: float | None = None
    size: float | None = None  # a rating with no unit
    details: dict[str, float | bool] = field(default_factory=dict)  # by the book's names

    @property
    def title(self) -> str:
        return self.name if plain(self.brand) in plain(self.name) else f"{self.brand} {self.name}".strip()


@dataclass
class _Place:
    """What the rows above say of the next. An empty brand or kind is the one above, as in merged cells."""

    kind: str | None = None
    title: str = ""
    subtitle: str = ""  # one that names no kind, such as a brand or '3 phase'
    kind_cell: str = ""
    brand: str = ""

    def enter(self, title: str) -> None:
        self.brand = self.kind_cell = ""
        if kind := _section_kind(title):
            self.kind, self.title, self.subtitle = kind, title, ""
        else:
            self.subtitle = title


def offers(tables: Sequence[InputTable]) -> Iterator[Offer]:
    places: dict[str, _Place] = {}
    for table in tables:
        table.check()
        place = places.setdefault(table.name, _Place())
        for title in [table.name] * (not place.title) + [_words(row) for row in table.above[-1:]]:
            if _section_kind(title) not in (None, OTHER):
                place.enter(title)
        yield from _table_offers(table, place)


def _table_offers(table: InputTable, place: _Place) -> Iterator[Offer]:
    key = next(key for key in PRICES if key in table.uses)
    decimal = large_amounts_mark([cell for cell in table.cells_of(key) if len(cell) > 5 or key != "price_per_watt"])
    has_vat = key == "price_with_vat" or (key == "price_per_watt" and _rates_have_vat(table))
    for row in table.rows:
        if is_amount(table.cell(row, key)) or not _is_a_title(row):
            place.brand = table.cell(row, "brand") or place.brand
            place.kind_cell = table.cell(row, "kind") or place.kind_cell
            yield _priced(_offer(table, row, place, decimal), row, table.cell(row, key), key, has_vat, decimal)
            continue
        words = _words(row)
        if says(words, FOOTNOTE) or (includes_vat(words) is not None and not kinds_named(words)):
            continue
        place.enter(words)
        if not _section_kind(words):
            yield Offer(row.number, words)  # it may be a product with no price


def _words(row: Row) -> str:
    return " ".join(dict.fromkeys(filter(None, row.cells)))


def _rates_have_vat(table: InputTable) -> bool:
    notes = [_words(row) for row in [*table.above, *table.rows] if is_alone(row)]
    stated = (includes_vat(words) for words in [table.heading("price_per_watt"), *notes])
    return next((each for each in stated if each is not None), False)


def _is_a_title(row: Row) -> bool:
    """Sections may be numbered or lettered."""
    return is_alone(row) or sum(bool(cell) and not says(cell, r"^(\d{1,2}|[a-z])[.)]?$") for cell in row.cells) == 1


def _section_kind(title: str) -> str | None:
    """'Inverters and accessories' has one, and 'Panels and inverters' has none."""
    named = kinds_named(title)
    if named and says(title, _AND) and not says(title, "accessories for|อุปกรณ์สำหรับ"):
        return named[0] if len(named) == 1 else None
    return kind_in(re.sub(r"^\W*\w{1,2}[.)] ", "", title)) or kind_hinted(title)


def _offer(table: InputTable, row: Row, place: _Place, decimal: Decimal) -> Offer:
    model, description, kind_cell = (table.cell(row, key) for key in ("name", "description", "kind"))
    own_words = [table.cell(row, "kw"), table.cell(row, "kwh"), model, description, table.cell(row, "spec")]
    kinds = [_section_kind(kind_cell), kind_in(model), kind_in(description)]
    remarks = [table.cell(row, "spec"), description, *(row.cells[at] for at, use in enumerate(table.uses) if not use)]
    if not any(kinds) and not place.kind:
        kinds = [kind_in(table.cell(row, "spec"))]
    elif kinds[1] == OTHER or (not model and kinds[2] == OTHER) or any(map(names_an_accessory, remarks)):
        kinds = [OTHER]
    kw, kwh = (
        _in_columns(table, row, unit, decimal)
        or next(filter(None, (rating_in(each, unit) for each in own_words)), None)
        for unit in ("kW", "kWh")
    )
    size = read_amount(table.cell(row, "kw"), "", heading_unit(table.heading("kw")), decimal)
    return Offer(
        row.number,
        model or description,
        place.brand,
        kind=next(filter(None, kinds), None),
        section=_section_kind(place.kind_cell) or place.kind,
        hint=kind_hinted(" ".join(own_words)),
        kw=kw,
        kwh=kwh,
        size=size if size > 0 else None,
        details=_details(table, row, own_words, [place.kind_cell, place.subtitle, place.title]),
    )


def _in_columns(table: InputTable, row: Row, wanted: str, decimal: Decimal) -> float | None:
    """One column may hold watts for panels and kWh for batteries."""
    for key in ("kw", "kwh"):
        digits, unit = split_amount(table.cell(row, key))
        unit = unit or heading_unit(table.heading(key)) or ("kWh" if key == "kwh" else None)
        if unit and (rating := converted(read_amount(digits, "", None, decimal), unit, wanted)) > 0:
            return rating
    return None


def _details(table: InputTable, row: Row, own_words: list[str], titles: list[str]) -> dict[str, float | bool]:
    details: dict[str, float | bool] = {}
    stated = map(phases_in, [f"{table.cell(row, 'phases')} phase", table.cell(row, "phases"), *own_words, *titles])
    if phases := next(filter(None, stated), None):
        details["phases"] = phases
    string = r"on.?grid|string|ออนกริด"
    typed = [each for each in [*own_words, *titles] if says(each, f"{HYBRID}|{string}")]
    is_hybrid = bool(typed) and says(typed[0], HYBRID) and (typed[0] in own_words or not says(typed[0], string))
    if is_hybrid or says(table.cell(row, "hybrid"), rf"^(y|yes|true|ใช่|✓|{HYBRID})$"):
        details["hybrid"] = True
    years = read_amount(re.sub(r"/ ?\d+", "", table.cell(row, "warranty_years")), "years")  # of 12/30, the product's
    if 0 <= years <= 50 and not says(table.heading("warranty_years"), "month|เดือน"):
        details["warranty_years"] = years
    return details


def _priced(offer: Offer, row: Row, cell: str, key: str, has_vat: bool, decimal: Decimal) -> Offer:
    """A row may say for itself that its price has VAT, or is by the watt."""
    stated = next((each for each in map(includes_vat, [cell, *row.cells]) if each is not None), has_vat)
    price = read_amount(pattern(_BESIDE_A_PRICE).sub("", plain(cell)), MONEY, None, decimal)
    is_per_watt = key == "price_per_watt" or says(cell, PER_WATT)
    offer = replace(offer, price=None if math.isnan(price) else price, has_vat=stated, is_per_watt=is_per_watt)
    if says(cell, _A_SECOND_PRICE):
        return replace(offer, doubt=text("It has two prices. Enter the one that you pay."))
    if not is_per_watt and any(says(each, _A_PACK) for each in row.cells):
        return replace(offer, doubt=text("Its price may be for a pack of several. Enter the price of one."))
    return offer
