"""What a firm sells, and at what prices. The shipped book is an example; the firm's own replaces it."""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from engine.base.files import read_json, write_json
from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import Model, read_model, unknown
from engine.base.text import InputError, text
from engine.project import Project
from engine.project.products import BatteryModule, Inverter, Item, Package, Panel, check_bands
from engine.project.system import System
from engine.store.merging import with_changes
from engine.system.lines import lines_of

MOST_LINES = 200  # which leaves room for a quote's own


class PriceBook(Model):
    panels: Annotated[list[Panel], Field(max_length=5000)] = []
    inverters: Annotated[list[Inverter], Field(max_length=100)] = []
    batteries: Annotated[list[BatteryModule], Field(max_length=1000)] = []
    lines: Annotated[list[Item], Field(max_length=MOST_LINES)] = []
    packages: Annotated[list[Package], Field(max_length=40)] = []

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_bands(self.lines, "lines")
        for row, panel in enumerate(self.panels):
            if panel.price is None:
                raise InputError(text("This is needed. Fill it in."), f"panels.{row}.price")
        for row, package in enumerate(self.packages):
            for key, products in (("panel", self.panels), ("inverter", self.inverters), ("battery", self.batteries)):
                name, models = getattr(package, key), [each.name for each in products]
                if name not in models and (name or key == "panel"):
                    raise InputError(unknown(name, models), f"packages.{row}.{key}")
        return self

    def battery_inputs(self) -> dict[str, Any]:
        """By dotted key. A quote tells its batteries apart by model, so a namesake is numbered."""
        products, names = [], Counter[str]()
        for each in self.batteries:
            count = names[each.name]
            products.append(each.but(name=f"{each.name} ({count + 1})" if count else each.name).dump())
            names[each.name] += 1
        return {"battery.module": None, "battery.products": products}

    def pricing_methods(self) -> list["PricingMethod"]:
        """Each panel by itself; and before it its packages, if it has any."""
        packaged = {package.panel for package in self.packages}
        return [
            PricingMethod(self, panel, in_packages)
            for panel in self.panels
            for in_packages in ((True, False) if panel.name in packaged else (False,))
        ]


PRICE_BOOK_LISTS: dict[str, tuple[str, type[Model]]] = {
    "panels": (text("Solar panels"), Panel),
    "inverters": (text("Inverters"), Inverter),
    "batteries": (text("Batteries"), BatteryModule),
    "lines": (text("Other lines"), Item),
    "packages": (text("Packages"), Package),
}


@dataclass(frozen=True)
class PricingMethod:
    """One panel of a book: in any number, or in its packages."""

    book: PriceBook
    panel: Panel
    in_packages: bool

    @property
    def packages(self) -> list[Package]:
        return [each for each in self.book.packages if self.in_packages and each.panel == self.panel.name]

    def packages_for(self, phases: int | None) -> list[Package]:
        """Those with no battery whose inverter is for that supply, or does not say."""
        of_inverter = {each.name: each.phases for each in self.book.inverters}
        suit = [each for each in self.packages if not phases or of_inverter.get(each.inverter) in (None, phases)]
        return [each for each in suit if not each.battery]

    def inputs(self, items: list[dict[str, Any]]) -> dict[str, Any]:
        """By dotted key. Of the quote's present `items`, those that were added by hand stay."""
        lines = [line.but(from_book=True, in_packages=True).dump() for line in self.book.lines]
        return {
            "pv.module": self.panel.dump(),
            "pv.inverters": [each.dump() for each in self.book.inverters],
            "pv.packages": [each.dump() for each in self.packages],
            "proposal.items": [*lines, *_added_by_hand(items)],
        }


def without_the_book(items: list[dict[str, Any]], panel: dict[str, Any] | None = None) -> dict[str, Any]:
    """The inputs for a price per kWp, in whole panels if one is given."""
    module = panel and panel | {"price": None}
    return {"pv.module": module, "pv.inverters": [], "pv.packages": [], "proposal.items": _added_by_hand(items)}


def _added_by_hand(items: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [item for item in items if not item.get("from_book")]


def price_book_path() -> Path:
    return user_folder() / "products.json"


@cache
def example_book() -> PriceBook:
    return read_model(PriceBook, RESOURCES / "products.json")


def load_price_book() -> PriceBook:
    return read_model(PriceBook, price_book_path()) if price_book_path().exists() else example_book()


def save_price_book(before: PriceBook, after: PriceBook) -> None:
    """Only what was changed, since another window may have changed the rest."""
    write_json(price_book_path(), with_changes(before, after, load_price_book()).dump(), make_folder=True)


def _name_and_price(product: Any) -> tuple[str, float]:
    price = product.unit_price if isinstance(product, Item) else product.price
    return product.name, getattr(product, "selling_price_with_vat", None) or price


@cache
def _example_prices() -> set[tuple[str, float]]:
    """With those of earlier releases, which books and quotes may still hold."""
    earlier = read_json(RESOURCES / "data" / "earlier-example-prices.json")
    shipped = {_name_and_price(each) for shelf in PRICE_BOOK_LISTS for each in getattr(example_book(), shelf)}
    return shipped | {(name, price) for products in earlier.values() for name, price in products}


def is_an_example(product: Model | None) -> bool:
    """It still has the name and the price that it was shipped with."""
    return product is not None and _name_and_price(product) in _example_prices()


EXAMPLE_PRICES = text("Some of these prices are SunQuote's examples. Put your own in the price book.")


def has_example_prices(project: Project, system: System) -> bool:
    lines = lines_of(project, [system])
    return any(is_an_example(line.source) for line in lines if (line.quantity * line.unit_cost)[0])
