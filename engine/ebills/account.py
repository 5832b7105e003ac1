"""One account's bills, joined into the year that a quote is made from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from engine.base.schema import first_day
from engine.base.text import month_text, text
from engine.ebills.model import BilledMonth, Customer, EBill
from engine.ebills.pricing import tariff_of, with_its_kw
from engine.project.estimates import MonthlyBill, SiteKind, month_after
from engine.project.site import LOW_SIDE
from engine.tariffs.library import is_home
from engine.tariffs.model import Tariff

# The kind of business whose share of on-peak kWh is at most this. One that never stops has 0.37.
KINDS_BY_SHARE: dict[SiteKind, float] = {"factory_night": 0.33, "factory_24_hour": 0.47, "factory_one_shift": 1.0}


@dataclass(frozen=True)
class Account:
    number: str
    bills: list[EBill]  # one for each month, the latest first
    tariff: Tariff  # of the latest
    notes: list[str]

    @property
    def customer(self) -> Customer:
        return max((each.customer for each in self.bills), key=lambda each: (not each.is_garbled, bool(each.name)))

    @property
    def province(self) -> str | None:
        found = next((each.customer.province for each in self.bills if each.customer.province), None)
        return found or ("Bangkok" if self.bills[0].utility == "MEA" else None)

    @property
    def is_metered_on_the_low_side(self) -> bool:
        return self.bills[0].is_metered_on_the_low_side

    @property
    def months(self) -> list[BilledMonth]:
        """The latest twelve, the latest first. A month with no bill of its own comes from another's history."""
        found = {
            month: BilledMonth(month=month, kwh=kwh)
            for each in reversed(self.bills)
            for month, kwh in each.history.items()
            if kwh  # which is 0 before a new supply began
        }
        found |= {each.figures.month: each.figures for each in self.bills}
        first = month_after(self.bills[0].figures.month, -11)
        return [found[month] for month in sorted(found, reverse=True) if month >= first]

    def bill_of(self, month: str) -> EBill | None:
        return next((each for each in self.bills if each.figures.month == month), None)

    def tariff_in(self, month: str, chosen: Tariff) -> Tariff:
        """A bill from before a change of tariff is checked on its own, unless the installer has chosen another."""
        bill = self.bill_of(month)
        return tariff_of(bill) if bill and bill is not self.bills[0] and chosen == self.tariff else chosen


def accounts_of(bills: Sequence[EBill]) -> list[Account]:
    """Bills of different accounts are never mixed."""
    numbers = dict.fromkeys(each.account for each in bills)
    return [_account(number, [each for each in bills if each.account == number]) for number in numbers]


def _account(number: str, bills: list[EBill]) -> Account:
    by_month, notes = dict[str, EBill](), list[str]()
    for bill in sorted(bills, key=lambda each: each.written_on or date.min):
        month = bill.figures.month
        if month in by_month and by_month[month].figures != bill.figures:
            notes.append(
                text(
                    "There are two bills for {month}. The later one, in {file}, is used.",
                    month=_words(month),
                    file=bill.file,
                )
            )
        by_month[month] = with_its_kw(bill, tariff_of(bill))
    kept = [by_month[month] for month in sorted(by_month, reverse=True)]
    kept = [replace(each, faults=(*each.faults, *_against_the_history(each, kept))) for each in kept]
    tariff, first = tariff_of(kept[0]), month_after(kept[0].figures.month, -11)
    for each in kept:
        month = _words(each.figures.month)
        if each.figures.month < first:
            notes.append(text("The bill for {month} is over a year before the latest, and is left out.", month=month))
        elif (its := tariff_of(each)).library_id != tariff.library_id:
            notes.append(
                text(
                    "The bill for {month} is on {tariff}. The quote takes the latest bill's.",
                    month=month,
                    tariff=its.title,
                )
            )
        elif each.is_estimated:
            notes.append(text("The utility estimated {month}, and did not read the meter.", month=month))
    if not number and len(kept) > 1:
        notes.append(text("No account number was found. Check that these bills are all for one meter."))
    return Account(number, [each for each in kept if each.figures.month >= first], tariff, notes)


def _against_the_history(bill: EBill, others: list[EBill]) -> list[str]:
    month, kwh = bill.figures.month, bill.figures.total
    later = [each.history[month] for each in others if abs(each.history.get(month, kwh) - kwh) > 1]
    return [text("A later bill gives this month {kwh:,.0f} kWh.", kwh=each) for each in later[:1]]


def _words(month: str) -> str:
    return month_text(first_day(month))


def power_factor_of(bills: Sequence[MonthlyBill], is_on_the_low_side: bool = False) -> float | None:
    """At the site's peak, from the bills that give their kvar. The low side's 2% is in their kW, and not in that."""
    peaks = [
        (max(each.peak_kw, each.partial_peak_kw or 0.0, each.off_peak_kw or 0.0), each.kvar)
        for each in bills
        if each.kvar is not None and each.peak_kw
    ]
    if not peaks:
        return None
    kw, kvar = (sum(column) for column in zip(*peaks, strict=True))
    kw /= LOW_SIDE if is_on_the_low_side else 1.0
    return max(round(kw / math.hypot(kw, kvar), 4), 0.3)


def likely_kind(tariff: Tariff, bills: Sequence[MonthlyBill]) -> SiteKind:
    """A first guess, which the installer is shown."""
    schedule = (tariff.library_id or "")[:4]
    if is_home(tariff):
        return "home_in_by_day"
    if schedule == "th-5":
        return "hotel"
    split = [(each.on_peak, each.total) for each in bills if each.on_peak is not None and each.total]
    if schedule == "th-2" or not split:
        return "shop" if schedule == "th-2" else "factory_one_shift"
    on_peak, total = (sum(column) for column in zip(*split, strict=True))
    return next(kind for kind, most in KINDS_BY_SHARE.items() if on_peak / total <= most)
