"""Dates and times as meters write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Flags, Floats, Ints
from engine.base.text import BUDDHIST_OFFSET, month_spellings
from engine.readers.numbers import tidy

HOUR, DAY_SECONDS = 3600, 86400
EPOCH = date(1970, 1, 1)
EXCEL_EPOCH = date(1899, 12, 30)
ORDERS = ("day_first", "month_first", "year_first")

_TIME = r"\d{1,2}[:.h]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?"
_SPLIT = re.compile(rf"(.{{5,}}?)(?:,? +|T|_)({_TIME}(?![./\d]).*|\d{{1,2}} ?[AaPp][Mm])")
_SPAN = re.compile(r"(.{6,}?\d:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?)\s*(?:to|ถึง|[–~]|\s-)\s*\S{6,}\s+\d")
_ISO_PERIOD = re.compile(r"(\d{4}-?\d\d-?\d\d[T ]\d[^/]*?) ?(?:/|--) ?(?:\d{4}-?\d\d|\d\d:\d\d|PT?\d)")
_ZONE_NAME = r"(?![ap]m)[a-z]{1,4}t|wib|[a-z]+/[a-z_/]+|[a-z ]+ time"
_COMPACT = re.compile(r"((?:19|2[05])\d{6})[:T_ ]?(\d\d)(\d\d)(\d\d)?(Z?)")
_HOUR_ALONE = re.compile(r"(\d{4}-\d\d-\d\d) (\d\d)")
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?|(?= ?[ap]m))\s*(?:([ap])\.?m\.?|น\.?)?"
    rf"(?:\s*(?:-|to|~)\s*{_TIME}"
    rf"|\s*[(\[]?(?P<zone>z|utc|{_ZONE_NAME})?\s*(?P<offset>[+-]\d\d?(?::?\d\d)?)?[)\]]?"
    rf"(?:\s*[(\[]?(?:utc|{_ZONE_NAME})[)\]]?)?)",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?|วัน\S+),? ", re.IGNORECASE)
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d{1,2})\.?")


class Written(NamedTuple):
    """A date's three numbers as they stand. `order` is set where the writing leaves no doubt."""

    a: int
    b: int
    c: int
    order: str = ""

    def as_date(self, order: str) -> date | None:
        year, month, day = {
            "day_first": (self.c, self.b, self.a), "month_first": (self.c, self.a, self.b), "year_first": self[:3],
        }[self.order or order]  # fmt: skip
        if year < 100:  # 68 is the Buddhist 2568; 25 is 2025 and 90 is 1990
            year += 1957 if date.today().year - 1998 < year <= date.today().year - 1956 else 2000 if year < 70 else 1900
        year -= BUDDHIST_OFFSET * (year > 2400)  # before the date is made, as the leap years differ
        try:
            return date(year, month, day) if 1950 <= year <= 2100 else None
        except ValueError:
            return None


class Clock(NamedTuple):
    seconds: float
    is_utc: bool = False


def moment(seconds: float) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=round(float(seconds)))


def read_date(cell: str) -> Written | None:
    cell = _WEEKDAY.sub("", tidy(cell))
    if match := _NUMERIC_DATE.fullmatch(cell):
        a, b, c = int(match[1]), int(match[3]), int(match[4])
        return Written(a, b, c, "year_first" if a > 99 else "") if a > 99 or len(match[4]) > 1 else None
    if re.fullmatch(r"(19|2[05])\d\d[01]\d[0-3]\d", cell):
        return Written(int(cell[:4]), int(cell[4:6]), int(cell[6:]), "year_first")
    numbers = [int(digits) for digits in re.findall(r"\d{1,4}", cell)]
    words = re.findall(r"[^\d\s,/-]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|[พค]\.ศ\.", "", cell.lower()))
    months = [
        month for month in range(1, 13) if len(words) == 1 and words[0].strip(".").startswith(month_spellings(month))
    ]
    if len(numbers) != 2 or not months:
        return None
    day, year = numbers[::-1] if numbers[0] > 99 else numbers
    return Written(year, months[0], day, "year_first")


def read_clock(cell: str) -> Clock | None:
    """24:00 is the end of the day. An offset other than UTC's is taken to be the site's own."""
    cell = tidy(cell)
    if cell.startswith(("1899-12-3", "1900-01-01")):  # how Excel stores a time with no date
        clock = read_clock(cell[11:] or "00:00")
        return clock and Clock(clock.seconds + DAY_SECONDS * (cell[3] == "0" and not clock.seconds))
    match = _CLOCK.fullmatch(cell)
    if not match:
        return None
    hour, minute = int(match[1]), int(match[2] or 0)
    if match[4]:
        hour = hour % 12 + 12 * (match[4].lower() == "p")
    seconds = hour * 3600 + minute * 60 + float((match[3] or "0").replace(",", "."))
    offset = match["offset"]
    is_utc = not offset.strip("+-0:") if offset else (match["zone"] or "").lower() in ("z", "utc", "gmt", "etc/utc")
    return Clock(seconds, is_utc) if minute < 60 and seconds <= DAY_SECONDS else None


def split_stamp(cell: str) -> tuple[str, str]:
    """The date and the time. A bare date is its midnight, and a span is its start."""
    if span := _SPAN.match(cell) or _ISO_PERIOD.match(cell):
        cell = span[1]
    match = _SPLIT.fullmatch(cell) or _SPLIT.fullmatch(cell := tidy(cell))
    if match:
        return match[1], match[2]
    if match := _COMPACT.fullmatch(cell):
        return match[1], f"{match[2]}:{match[3]}:{match[4] or '00'}{match[5]}"
    if match := _HOUR_ALONE.fullmatch(cell):
        return match[1], f"{match[2]}:00"
    return cell, "00:00"


def from_serial(value: float) -> str:
    """An Excel day number, or Unix seconds or milliseconds, as an ISO stamp. Nothing if it is neither."""
    if 25_000 < value < 73_000:
        day, seconds, zone = EXCEL_EPOCH, round(value * DAY_SECONDS), ""
    elif 9e8 < value < 4e9 or 9e11 < value < 4e12:
        day, seconds, zone = EPOCH, round(value if value < 4e9 else value / 1000), "Z"
    else:
        return ""
    days, rest = divmod(seconds, DAY_SECONDS)
    return f"{day + timedelta(days)} {rest // 3600:02}:{rest // 60 % 60:02}:{rest % 60:02}{zone}"


@dataclass(frozen=True)
class Stamps:
    """A column of stamps whose date order may still be open. Each distinct date and time is read only once."""

    dates: list[Written | None]
    date_index: Ints
    seconds: Floats  # into the day; NaN where unreadable
    is_utc: bool

    @classmethod
    def of(cls, dates: Sequence[str], clocks: Sequence[str]) -> "Stamps":
        index = {cell: at for at, cell in enumerate(dict.fromkeys(dates))}
        read = {cell: read_clock(cell) for cell in set(clocks)}
        seconds = {cell: clock.seconds if clock else np.nan for cell, clock in read.items()}
        return cls(
            [read_date(cell) for cell in index],
            np.array([index[cell] for cell in dates], dtype=int),
            np.array([seconds[cell] for cell in clocks], dtype=float),
            any(clock and clock.is_utc for clock in read.values()),
        )

    @property
    def readable(self) -> Flags:
        return np.array([each is not None for each in self.dates], dtype=bool)[self.date_index] & ~np.isnan(
            self.seconds
        )

    def only(self, rows: Flags | Ints) -> "Stamps":
        used, index = np.unique(self.date_index[rows], return_inverse=True)
        return Stamps([self.dates[at] for at in used], index, self.seconds[rows], self.is_utc)

    def times(self, order: str) -> Floats:
        """Seconds since 1970 on the file's own clock; NaN where the date cannot be in this order."""
        days = [each and each.as_date(order) for each in self.dates]
        return (
            np.array([(day - EPOCH).days if day else np.nan for day in days])[self.date_index] * DAY_SECONDS
            + self.seconds
        )

    def likely_orders(self) -> list[str]:
        """Those that make nearly every date real, and do not scatter the readings over a much longer span."""
        if all(each is None or each.order for each in self.dates):
            return ["year_first"]
        short = all(each is None or each.order or each.c < 100 for each in self.dates)
        times = {order: self.times(order) for order in ORDERS[: 3 if short else 2]}
        lost = {order: np.isnan(each).mean() for order, each in times.items()}
        real = [order for order in times if lost[order] <= min(lost.values()) + 0.002 and lost[order] < 1]
        span = {order: np.nanmax(times[order]) - np.nanmin(times[order]) for order in real}
        close = [order for order in real if span[order] <= 2 * min(span.values()) + DAY_SECONDS]
        distinct = {times[order].tobytes(): order for order in reversed(close)}
        return [
            order for order in close if order in distinct.values() and (order != "year_first" or len(distinct) == 1)
        ]
