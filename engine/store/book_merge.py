"""A distributor's offers, merged into the price book by model. What the list lacks stays as it is."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from engine.base.schema import Invalid, validated
from engine.base.text import InputError, joined, number, text
from engine.project.plausible import (
    BATTERY_THB_PER_KWH,
    INVERTER_THB_PER_KW,
    LARGEST_INVERTER_KW,
    PANEL_KWP,
    PANEL_THB_PER_KWP,
    queries,
)
from engine.readers.written import says
from engine.store.offers import Offer
from engine.store.price_book import PRICE_BOOK_LISTS, PriceBook
from engine.store.product_words import HYBRID, OTHER, bare_model, rating_in_model, squeezed

RATINGS = {"panels": "kwp", "inverters": "kw", "batteries": "kwh"}
USUAL_PRICES = {"panels": PANEL_THB_PER_KWP, "inverters": INVERTER_THB_PER_KW, "batteries": BATTERY_THB_PER_KWH}
SAME_RATING = {"panels": 0.001, "inverters": 0.01, "batteries": 0.05}  # 5.12 kWh is sold as 5
USUAL_KW_PER_KWH = 0.5
ADDED, CHANGED, SAME, REMOVED, PASSED_OVER = (
    text("Added"),
    text("Changed"),
    text("No change"),
    text("Removed"),
    text("Passed over"),
)
Product = dict[str, Any]


@dataclass(frozen=True)
class Change:
    what: str  # ADDED, or one of its kin
    title: str
    shelf: str = ""
    row: int | None = None
    rating: str = ""
    old_price: float | None = None
    price: float | None = None
    remark: str = ""


def in_kilo(shelf: str, rating: float) -> float:
    """A rating that can only be in watts, or watt-hours, as kW or kWh."""
    least = {"panels": 1000 * PANEL_KWP.low, "inverters": LARGEST_INVERTER_KW + 1, "batteries": 1000}[shelf]
    return rating / 1000 if rating >= least else rating


def rating_words(shelf: str, rating: float | None) -> str:
    if not isinstance(rating, int | float):
        return ""
    return (
        f"{number(rating * 1000)} W"
        if shelf == "panels"
        else f"{number(rating)} {'kW' if shelf == 'inverters' else 'kWh'}"
    )


class BookMerge:
    def __init__(self, shelves: dict[str, list[Product]], vat_rate: float) -> None:
        self.shelves = {shelf: list(products) for shelf, products in shelves.items()}
        self._vat_rate = vat_rate
        self._listed: dict[tuple[str, int], int] = {}  # the row of the list that priced each product
        self._names: dict[str, list[tuple[str, int]]] = {}  # the products that each spelling may be
        for shelf in RATINGS:
            for index, product in enumerate(self.shelves[shelf]):
                self._index(shelf, index, product["name"])

    def take(self, offers: Iterable[Offer]) -> list[Change]:
        changes = []
        for offer in offers:
            try:
                changes.append(self._take(offer))
            except InputError as error:
                changes.append(Change(PASSED_OVER, offer.title, row=offer.row, remark=error.message))
        return changes

    def _index(self, shelf: str, index: int, name: str) -> None:
        for spelling in _spellings(name, self.shelves[shelf][index].get("brand", "")):
            self._names.setdefault(spelling, []).append((shelf, index))

    def _take(self, offer: Offer) -> Change:
        if not offer.price or offer.price < 0:
            raise InputError(text("It has no price in baht."))
        if offer.doubt:
            raise InputError(offer.doubt)
        if not offer.name:
            raise InputError(text("It has no model."))
        namesakes = self._namesakes(offer)
        same = [(shelf, index) for shelf, index in namesakes if _is_same(offer, shelf, self.shelves[shelf][index])]
        exact = [
            (shelf, index)
            for shelf, index in same
            if squeezed(self.shelves[shelf][index]["name"]) == squeezed(offer.name)
        ]
        if len(exact or same) > 1:
            raise InputError(text("Several of the book's products could be this one. Change its price by hand."))
        return self._update(offer, *(exact or same)[0]) if same else self._add(offer, namesakes)

    def _namesakes(self, offer: Offer) -> list[tuple[str, int]]:
        """Where the list has no column of brands, the model may start with the book's."""
        brands = (
            {offer.brand}
            if offer.brand
            else {"", *(each.get("brand", "") for shelf in RATINGS for each in self.shelves[shelf])}
        )
        brands = {brand for brand in brands if brand == offer.brand or squeezed(brand) in squeezed(offer.name)}
        found = {
            place
            for brand in brands
            for spelling in _spellings(offer.name, brand)
            for place in self._names.get(spelling, [])
        }
        return [
            (shelf, index)
            for shelf, index in sorted(found)
            if _is_same_brand(offer, self.shelves[shelf][index])
            and (offer.kind in (None, shelf) or squeezed(self.shelves[shelf][index]["name"]) == squeezed(offer.name))
            and (offer.kind or offer.section) not in set(RATINGS) - {shelf}
        ]

    def _price(self, offer: Offer, shelf: str, rating: float) -> float:
        """Of one, before VAT."""
        assert offer.price is not None
        if shelf == "panels" and not offer.is_per_watt and offer.price < 100 * rating:
            raise InputError(
                text("{price} looks like a price per watt. Say so over its column.", price=number(offer.price))
            )
        price = offer.price * (rating * 1000 if offer.is_per_watt else 1)
        return round(price / (1 + self._vat_rate * offer.has_vat), 2)

    def _update(self, offer: Offer, shelf: str, index: int) -> Change:
        product = self.shelves[shelf][index]
        rating = product[RATINGS[shelf]]
        price = self._price(offer, shelf, rating)
        if (shelf, index) in self._listed:
            raise InputError(
                text("Row {row} has the same model, and its price is used.", row=self._listed[shelf, index])
            )
        doubts = _doubts(shelf, product | {"price": price})
        self.shelves[shelf][index], self._listed[shelf, index] = product | {"price": price}, offer.row
        title = f"{product.get('brand', '')} {product['name']}".strip()
        what = SAME if price == product["price"] else CHANGED
        return Change(
            what, title, shelf, offer.row, rating_words(shelf, rating), product["price"], price, joined(doubts)
        )

    def _add(self, offer: Offer, namesakes: list[tuple[str, int]]) -> Change:
        shelf, remarks = _shelf(offer), []
        rating = _rating(offer, shelf)
        if rating is None and (rating := rating_in_model(offer.name, shelf)):
            remarks.append(text("The rating is taken from the model's name."))
        if rating is None:
            raise InputError(
                text("It has no capacity in kWh.") if shelf == "batteries" else text("It has no rating in W or kW.")
            )
        if shelf == "panels" and not PANEL_KWP.holds(rating):
            raise InputError(text("One panel is seldom {kwp} kWp.", kwp=number(rating)))
        price = self._price(offer, shelf, rating)
        if not (offer.kind or offer.section) and not USUAL_PRICES[shelf].holds(price / rating):
            raise InputError(_NOT_A_PRODUCT)
        model = PRICE_BOOK_LISTS[shelf][1]
        product: Product = {name: value for name, value in offer.details.items() if name in model.inputs()}
        product |= {"brand": offer.brand, "name": offer.name, RATINGS[shelf]: rating, "price": price}
        if any(squeezed(self.shelves[at][index]["name"]) == squeezed(offer.name) for at, index in namesakes):
            phases = f" {product['phases']}P" if "phases" in product else ""
            product["name"] = f"{offer.name} {rating_words(shelf, rating)}{phases}"
            remarks.append(text("The book has this model with another rating or phases, and keeps it."))
        if shelf == "batteries":
            product["kw"] = offer.kw or round(rating * USUAL_KW_PER_KWH, 3)
            remarks += [
                text("Its power is not stated, so {kw} kW is assumed. Check the datasheet.", kw=number(product["kw"]))
            ] * (not offer.kw)
        remarks += _doubts(shelf, product)
        most = PriceBook.model_fields[shelf].metadata[0].max_length
        if (index := len(self.shelves[shelf])) >= most:
            raise InputError(text("The book holds at most {count} of these. Remove some first.", count=most))
        self.shelves[shelf].append(product)
        self._listed[shelf, index] = offer.row
        self._index(shelf, index, offer.name)
        return Change(
            ADDED,
            f"{offer.brand} {product['name']}".strip(),
            shelf,
            offer.row,
            rating_words(shelf, rating),
            None,
            price,
            joined(remarks),
        )


_NOT_A_PRODUCT = text("It is not a panel, an inverter or a battery.")


def _doubts(shelf: str, product: Product) -> list[str]:
    """About its price. A product that the book could not hold is refused."""
    model = PRICE_BOOK_LISTS[shelf][1]
    try:
        return [each.message for each in queries(validated(model, product)) if each.field == "price"]
    except Invalid as error:
        raise InputError(joined([text(model.inputs()[error.field].label), error.message], ": ")) from None


def _spellings(name: str, brand: str) -> set[str]:
    """As it is, after its brand, and bare if a model is then left."""
    bare = bare_model(name, brand)
    return {
        squeezed(name),
        squeezed(f"{brand} {name}"),
        bare if len(bare) > 1 and not bare.replace(".", "").isdecimal() else "",
    } - {""}


def _is_same_brand(offer: Offer, product: Product) -> bool:
    """Jinko is Jinko Solar."""
    listed, own = squeezed(offer.brand), squeezed(product.get("brand", ""))
    return listed.startswith(own) or own.startswith(listed)


def _is_same(offer: Offer, shelf: str, product: Product) -> bool:
    rating, phases = _rating(offer, shelf), {offer.details.get("phases"), product.get("phases")} - {None}
    if rating and abs(rating / product[RATINGS[shelf]] - 1) > SAME_RATING[shelf]:
        return False
    is_exact = squeezed(product["name"]) == squeezed(offer.name)
    is_other_type = (
        not is_exact
        and says(offer.name, HYBRID) != says(product["name"], HYBRID)
        and not (product.get("hybrid") and offer.details.get("hybrid"))
    )
    return len(phases) < 2 and not is_other_type


def _rating(offer: Offer, shelf: str) -> float | None:
    stated = offer.kwh if shelf == "batteries" else offer.kw
    return stated or (offer.size and in_kilo(shelf, offer.size))


def _shelf(offer: Offer) -> str:
    """By its own words; then by a capacity; then by its section; and last by its rating."""
    kind = offer.kind or ("batteries" if offer.kwh and offer.section != OTHER else offer.section or offer.hint)
    if kind is None and offer.kw:
        kind = "panels" if offer.kw < PANEL_KWP.high else "inverters"
    if kind is None and offer.size and 300 <= offer.size <= 800:
        kind = "panels"
    if kind is None:
        raise InputError(text("Nothing says whether it is a panel, an inverter or a battery."))
    if kind == OTHER:
        raise InputError(_NOT_A_PRODUCT)
    return kind
