"""What to query in a whole price book: each product's figures, and products that do not go together."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from engine.base.text import joined, number, text
from engine.project.plausible import PANEL_KWP, Query, queries
from engine.project.products import BatteryModule, Inverter, Package, Product
from engine.store.price_book import PRICE_BOOK_LISTS, PriceBook
from engine.system.rules import why_no_strings
from engine.system.strings import can_be_wired, dc_inputs


@dataclass(frozen=True)
class BookQuery:
    shelf: str
    row: int
    title: str  # of the product
    field: str
    message: str

    @property
    def sentence(self) -> str:
        list_title, model = PRICE_BOOK_LISTS[self.shelf]
        place = joined([list_title, self.title, text(model.inputs()[self.field].label)], " › ")
        return joined([place, self.message], ": ")


def book_queries(book: PriceBook, controllers: Mapping[str, str], currency: str = "THB") -> list[BookQuery]:
    """`controllers` are those that can be chosen, by id."""
    found = []
    for shelf in PRICE_BOOK_LISTS:
        names = set[str]()
        for row, product in enumerate(getattr(book, shelf)):
            doubts = queries(product, currency)
            if isinstance(product, Product) and product.name in names:
                doubts.append(Query("name", text("Another row has this model name. Rename one, or remove it.")))
            if isinstance(product, Inverter | BatteryModule) and product.controller not in ("", *controllers):
                doubts.append(Query("controller", unknown_controller(product.controller)))
            if isinstance(product, BatteryModule):
                doubts += _without_a_hybrid(product, book)
            if isinstance(product, Package):
                doubts += _parts_that_do_not_suit(product, book, currency)
            names.add(product.name)
            found += [BookQuery(shelf, row, product.title, each.field, each.message) for each in doubts]
    return found


def new_queries(before: list[BookQuery], after: list[BookQuery]) -> list[BookQuery]:
    """A query is not new because its row was moved or renamed."""
    known = Counter((each.shelf, each.field, each.message) for each in before)
    unchanged = {(each.shelf, each.title, each.field, each.message) for each in before}
    new = []
    for each in sorted(after, key=lambda each: (each.shelf, each.title, each.field, each.message) not in unchanged):
        known[each.shelf, each.field, each.message] -= 1
        if known[each.shelf, each.field, each.message] < 0:
            new.append(each)
    return new


def unknown_controller(name: str) -> str:
    return text(
        "'{name}' is not a controller that SunQuote knows. Pick one from the list, or leave it empty.", name=name
    )


def _needs_a_hybrid(battery: BatteryModule) -> bool:
    """False if the book does not say."""
    return battery.own_converter is False or (battery.own_converter is None and bool(battery.family))


def _may_run(inverter: Inverter, battery: BatteryModule) -> bool:
    """A family that is not stated rules nothing out."""
    return inverter.hybrid and (not battery.family or inverter.battery_family in ("", battery.family))


def _without_a_hybrid(battery: BatteryModule, book: PriceBook) -> Iterator[Query]:
    if not _needs_a_hybrid(battery) or any(_may_run(each, battery) for each in book.inverters):
        return
    if families := sorted({each.battery_family for each in book.inverters if each.hybrid}):
        yield Query(
            "family",
            text(
                "No hybrid in the book runs '{family}' batteries. Add one, or pick a family that yours run: {families}.",
                family=battery.family,
                families=", ".join(families),
            ),
        )
    else:
        yield Query("family", text("The book has no hybrid to run it. Add one, or say that it has its own converter."))


def _parts_that_do_not_suit(package: Package, book: PriceBook, currency: str) -> Iterator[Query]:
    if not package.inverter:
        return
    inverter = next(each for each in book.inverters if each.name == package.inverter)
    panel = next(each for each in book.panels if each.name == package.panel)
    most = inverter.max_pv_kwp
    if most and package.panels * panel.kwp > most + 1e-9 and PANEL_KWP.holds(panel.kwp):
        yield Query(
            "panels",
            text(
                "That is {kwp} kWp, and its inverter takes {most} kWp. Use at most {count} panels, or a larger inverter.",
                kwp=number(package.panels * panel.kwp),
                most=number(most),
                count=int(most / panel.kwp + 1e-9),
            ),
        )
    elif not queries(panel, currency) and not queries(inverter, currency):
        ratio = package.panels * panel.kwp / inverter.kw  # as listed, where no datasheet says what it takes
        if not can_be_wired((dc_inputs(panel, inverter, ratio),), (package.panels,)):
            yield Query("panels", why_no_strings(panel, package.panels, inverter, ratio))
    if package.battery:
        battery = next(each for each in book.batteries if each.name == package.battery)
        yield from _battery_that_does_not_suit(battery, package.battery_count, inverter)


def _battery_that_does_not_suit(battery: BatteryModule, count: int, inverter: Inverter) -> Iterator[Query]:
    if battery.own_converter:
        if (battery.phases, inverter.phases) == (3, 1):
            yield Query("battery", text("The battery is for three phases, and the inverter for one. Change either."))
    elif _needs_a_hybrid(battery) and not inverter.hybrid:
        yield Query("battery", text("The battery needs a hybrid, and this inverter is not one. Pick a hybrid."))
    elif _needs_a_hybrid(battery) and not _may_run(inverter, battery):
        yield Query(
            "battery",
            text(
                "The battery is of the family '{family}', and the inverter runs '{runs}'. Change either.",
                family=battery.family,
                runs=inverter.battery_family,
            ),
        )
    elif battery.most_per_hybrid and count > battery.most_per_hybrid:
        yield Query(
            "batteries", text("One hybrid runs at most {count} of these. Use fewer.", count=battery.most_per_hybrid)
        )
