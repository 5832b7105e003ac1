"""What a sheet's stamps mean: their date order, their zone, and which end of an interval they mark."""

import re

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import InputError, text
from engine.readers.layout import Sheet
from engine.readers.stamps import DAY_SECONDS

THAI_UTC_OFFSET = 7.0


def date_order(sheet: Sheet, likely: list[str], usual: str | None, of_other_files: set[str]) -> str:
    """Where the dates allow more than one: the mapping's, or day first with Buddhist years, or the other files'."""
    if len(likely) == 1:
        return likely[0]
    is_buddhist = any(each and each.c > 2400 for each in sheet.stamps.dates)
    hints = {usual} if usual else {"day_first"} if is_buddhist else of_other_files
    if len(hints) == 1 and hints <= set(likely):
        return next(iter(hints))
    if not likely:
        raise InputError(text("The dates in {file} are not real dates. Check the file.", file=sheet.name))
    raise InputError(
        text("The dates in {file} could be day first or month first. Choose the date order.", file=sheet.name),
        "date_order",
    )


def times_of(sheet: Sheet, order: str, notes: list[str]) -> Floats:
    times, dates = sheet.stamps.times(order), [each for each in sheet.stamps.dates if each]
    lost = int(np.isnan(times).sum())
    if lost > 0.05 * len(times):
        raise InputError(
            text(
                "{count:,} dates in {file} are not real dates in this order. Check the date order.",
                count=lost,
                file=sheet.name,
            ),
            "date_order",
        )
    fixed = [each for each in dates if each.order]
    if 0 < len(fixed) < len(dates) and all(each.c <= 12 for each in fixed) and (np.diff(times) < -DAY_SECONDS).any():
        raise InputError(
            text(
                "Excel seems to have swapped day and month in some dates of {file}. Use the file as it was downloaded.",
                file=sheet.name,
            )
        )
    if lost:
        notes.append(text("Rows with a date that does not exist: {count:,}. They were left out.", count=lost))
    if any(
        50 < each.c < 100 and (day := each.as_date(order)) and day.year % 100 != each.c
        for each in dates
        if not each.order and order != "year_first"
    ):
        notes.append(text("The two-digit years are taken as Buddhist."))
    return times


def is_utc(sheet: Sheet) -> bool:
    utc = r"(utc|gmt)(?!\s*[+-]\s*0?[1-9])"
    return bool(
        sheet.stamps.is_utc
        or re.search(utc, sheet.time_heading, re.IGNORECASE)
        or re.search(rf"(time ?zone|(times?|stamps?)( are)? in)[ :=(]+{utc}", sheet.title, re.IGNORECASE)
    )


def stamp_end(sheet: Sheet, times: Floats, step: float, notes: list[str]) -> str:
    """Whether a stamp starts or ends its interval."""
    if (sheet.stamps.seconds == DAY_SECONDS).any():
        return "end"
    if said := re.search(r"(?<![a-z])(?:start|begin|from|(end(?:ing)?)(?![a-z]))", sheet.time_heading, re.IGNORECASE):
        return "end" if said[1] else "start"  # the column that was read comes first
    if times.min() % DAY_SECONDS == step and times.max() % DAY_SECONDS == 0:
        notes.append(
            text("The readings run from just after midnight to midnight, so each stamp is taken to end its interval.")
        )
        return "end"
    return "start"
