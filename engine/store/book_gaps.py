"""What a price book does not say, and which checks are skipped for want of it."""

from dataclasses import dataclass

from engine.base.text import InputError, joined, text
from engine.store.price_book import PriceBook, load_price_book, price_book_path


@dataclass(frozen=True)
class Gap:
    count: int  # of the products that lack it
    lacking: str
    skipped_check: str
    risk: str = ""  # empty for what is optional

    @property
    def counted(self) -> str:
        return joined([self.lacking, f"({self.count})"])


def gaps(book: PriceBook) -> list[Gap]:
    pairing = text("battery against hybrid")
    possible = [
        Gap(
            sum(each.phases is None for each in book.inverters),
            text("Inverters with no phases"),
            text("inverter against the site's supply"),
            text("A one-phase home may be quoted a three-phase inverter."),
        ),
        Gap(
            sum(each.hybrid and not each.battery_family for each in book.inverters),
            text("Hybrids with no battery family"),
            pairing,
            text("One may be quoted with a battery that it cannot run."),
        ),
        Gap(
            sum(not each.family and not each.own_converter for each in book.batteries),
            text("Batteries with no family or own converter"),
            pairing,
            text("One may be quoted with an inverter that cannot run it."),
        ),
        Gap(
            sum(not each.inverter for each in book.packages) if book.inverters else 0,
            text("Packages with no inverter"),
            text("package against its inverter"),
            text("The cheapest that suits is quoted, which may not be the one that you advertise."),
        ),
        Gap(
            _without_datasheet(book), text("Models short of optional datasheet figures"), text("string volts and amps")
        ),
    ]
    return [gap for gap in possible if gap.count]


def _without_datasheet(book: PriceBook) -> int:
    panels = sum(None in (each.voc_v, each.vmp_v, each.isc_a) for each in book.panels)
    inverters = sum(
        None in (each.max_dc_v, each.mppt_min_v, each.trackers, each.strings_per_tracker, each.max_isc_a)
        for each in book.inverters
    )
    return panels + inverters if book.inverters else 0


def gaps_notice(book: PriceBook) -> str:
    """Two lines, or nothing."""
    found = gaps(book)
    if not found:
        return ""
    checks = joined(dict.fromkeys(gap.skipped_check for gap in found), "; ")
    lacking = joined([gap.counted for gap in found], " · ")
    return joined([lacking, text("Checks skipped for these: {checks}.", checks=checks)], "\n")


def gaps_in_own_book() -> list[str]:
    """What is lacking and why it matters, but for what is optional. Nothing for a user with no book that can be read."""
    try:
        found = gaps(load_price_book()) if price_book_path().exists() else []
    except (InputError, OSError):
        return []
    return [joined([gap.counted, gap.risk], ": ") for gap in found if gap.risk]
