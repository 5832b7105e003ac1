"""The headings of a table with a row for each day and a column for each interval."""

import re

import numpy as np

from engine.base.text import InputError, text
from engine.readers.containers import Row
from engine.readers.numbers import parse_number
from engine.readers.stamps import read_clock
from engine.readers.units import unit_in

_FOR_THE_DAY = re.compile(r"total|sum|daily|peak|max|min(?!ute)|average|mean|รวม|สูงสุด|ต่ำสุด|เฉลี่ย", re.IGNORECASE)


def clock_headings(headings: Row, values: list[int], name: str) -> dict[int, str]:
    """The time that each column is for, where headings are times, hours, or a day's intervals by number."""
    if decimal := _decimal_headings(headings, values):
        return decimal
    bare = {
        at: re.sub(
            r"^(?:h|hh|hr|he|hour|p|period|interval|[km]?wh?|value|usage)[ _]?(?=\d)|(?<=\d) ?h$|(?<=\d)[.,]0$",
            "",
            headings[at].lower(),
        )
        for at in values
    }
    numbered = {at: int(heading) for at, heading in bare.items() if heading.isdecimal() and len(heading) < 5}
    if len(numbered) <= 25:
        clocks = {at: heading + ":00" * heading.isdecimal() for at, heading in bare.items()}
        return {at: clock for at, clock in clocks.items() if read_clock(clock)}
    count, first = len(numbered), min(numbered.values())
    if count not in (48, 96, 144, 288) or first > 1 or list(numbered.values()) != list(range(first, first + count)):
        raise InputError(
            text(
                "{file} has {count} numbered columns, which do not divide a day. Head them with their times.",
                file=name,
                count=count,
            )
        )
    return _clocks({at: number * 1440 // count for at, number in numbered.items()})


def _decimal_headings(headings: Row, values: list[int]) -> dict[int, str]:
    """Half past one as 1.5 hours, as 1.3 by the clock, or as Excel's 0.0625 of a day: whichever divides the day evenly."""
    written = {at: parse_number(re.sub(r"^h ?| ?h$", "", headings[at].lower()).replace(",", ".")) for at in values}
    numbers = {at: number for at, number in written.items() if 0 <= number <= 24}
    if len(numbers) < 24 or all(number.is_integer() for number in numbers.values()):
        return {}
    hours = np.array(list(numbers.values()))
    for minutes in (hours * 60, hours // 1 * 60 + hours % 1 * 100, hours * 1440):
        steps = np.diff(minutes.round())
        if np.ptp(steps) == 0 and 1440 in (steps.sum(), steps.sum() + steps[0]):
            return _clocks(dict(zip(numbers, minutes.round().astype(int).tolist(), strict=True)))
    return {}


def _clocks(minutes: dict[int, int]) -> dict[int, str]:
    return {at: f"{minute // 60}:{minute % 60:02}" for at, minute in minutes.items()}


def unit_of_readings(headings: Row, hours: dict[int, str], preamble: list[Row]) -> str | None:
    """The unit of a daily total is not that of the readings, unless they are hourly and nothing else names one."""
    own = unit_in(" ".join(each for each in headings if not _FOR_THE_DAY.search(each)))
    titled = any(unit_in(" ".join(row)) for row in preamble)
    return own or (None if titled or len(hours) > 25 else unit_in(" ".join(headings)))
