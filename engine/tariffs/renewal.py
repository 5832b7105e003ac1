"""When a quote's Ft or VAT runs out, and what it takes from newer figures."""

from datetime import date, timedelta
from typing import Any

from engine.base.text import Text, say, text
from engine.tariffs.adjustments import Adjustments, ft_inputs, schedule_numbers
from engine.tariffs.model import Tariff


class FtWarning(Text):
    """A sentence that a new Ft answers. The window knows it by its type among a result's other warnings."""


class VatWarning(Text):
    """A sentence that a new VAT date answers."""


def _as(kind: type[Text], sentence: str) -> str:
    return kind(lambda language: say(sentence, language))


def lapsed(tariff: Tariff, on: date) -> list[str]:
    notes = []
    if tariff.vat_until and on > tariff.vat_until:
        words = text("The VAT rate in use ran out on {day}. Check it under Ft and VAT.", day=tariff.vat_until)
        notes.append(_as(VatWarning, words))
    if tariff.ft_until and on > tariff.ft_until:
        words = text("The Ft in use ran out on {day}. Enter the new one under Ft and VAT.", day=tariff.ft_until)
        notes.append(_as(FtWarning, words))
    return notes


def lapsing(tariff: Tariff, today: date, valid_days: int) -> list[str]:
    """What holds today, but ends while a quote of that date is still valid."""
    notes, last = [], today + timedelta(days=valid_days)
    if tariff.vat_until and today <= tariff.vat_until < last:
        words = text(
            "The VAT rate in use ends on {day}, but this quote is valid until {last}. "
            "Check whether it has been extended.",
            day=tariff.vat_until,
            last=last,
        )
        notes.append(_as(VatWarning, words))
    if tariff.ft_until and today <= tariff.ft_until < last:
        words = text(
            "The Ft in use ends on {day}, but this quote is valid until {last}. "
            "Enter the next one once it is announced.",
            day=tariff.ft_until,
            last=last,
        )
        notes.append(_as(FtWarning, words))
    return notes


def schedule_of(tariff: Tariff) -> str:
    """'3.2' for a copy of th-3.2-mv, and nothing for a tariff that the user changed or made."""
    name = tariff.library_id or ""
    return name.split("-")[1] if name.startswith("th-") else ""


def named_schedule(tariff: Tariff) -> str:
    """The number that a name starts with, as a changed copy's does: '2.2 Small business, TOU (changed)'."""
    number = tariff.title.partition(" ")[0]
    return number if number in schedule_numbers() else ""


def follows_ft(tariff: Tariff) -> bool:
    """A user's tariff follows the announced Ft if it is in baht and says when its Ft ends."""
    return tariff.currency == "THB" and bool(tariff.ft_until or schedule_of(tariff))


def follows_vat(tariff: Tariff) -> bool:
    return tariff.currency == "THB" and bool(tariff.vat_until or schedule_of(tariff))


def is_behind(tariff: Tariff, known: Adjustments) -> bool:
    """A later Ft than the tariff's is already known."""
    return follows_ft(tariff) and tariff.ft_until is not None and tariff.ft_until < known.ft[-1].until


def renewed(tariff: Tariff, seen: Adjustments, now: Adjustments, own_schedule: str = "") -> Tariff:
    """The tariff with the Ft and VAT that are later than its own, or that changed since `seen`. All else is kept.

    `own_schedule` is the one whose Ft applies if the tariff is not from the library.
    """
    changes: dict[str, Any] = {}
    schedule = schedule_of(tariff) or own_schedule
    ft = ft_inputs(now.ft[-1], schedule)
    if is_behind(tariff, now) or (follows_ft(tariff) and ft != ft_inputs(seen.ft[-1], schedule)):
        changes |= ft
    if follows_vat(tariff):
        was_behind = tariff.vat_until is not None and tariff.vat_until < seen.vat_until
        if was_behind or now.vat != seen.vat:
            changes["vat_until"] = now.vat_until
        if was_behind or now.vat_rate != seen.vat_rate:
            changes["vat_rate"] = now.vat_rate
    return tariff.but(**changes)
