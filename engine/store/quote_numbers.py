"""Quote numbers, in the firm's own pattern: Q-0001, 015/2569, QT69-041 or QT256912001."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from engine.base.text import BUDDHIST_OFFSET

THAI_DIGITS = str.maketrans("0123456789", "๐๑๒๓๔๕๖๗๘๙")
MONTH, DAY = r"(0[1-9]|1[0-2])", r"(0[1-9]|[12]\d|3[01])"
LEAST_COUNTER = 2  # digits, where it runs on from a date
YEARS_BACK = 9  # for a year that is written in full


@dataclass(frozen=True)
class Numbering:
    """A number as what comes before its count, the count, and what comes after."""

    before: str
    count: int
    digits: int
    after: str

    def __str__(self) -> str:
        return f"{self.before}{self.count:0{self.digits}}{self.after}"


USUAL = Numbering("Q-", 0, 4, "")


def number_after(last: str, used: Iterable[str] = (), today: date | None = None) -> str:
    """In the pattern of the last, and beyond all that were used. One with a year or a month starts again in the next."""
    today = today or date.today()
    read = _read(last, today)
    now = read[1] if read else USUAL
    in_series = (each[0] for number in (last, *used) if (each := _read(number, today)))
    counts = [each.count for each in in_series if (each.before, each.after) == (now.before, now.after)]
    following = str(Numbering(now.before, max(counts, default=0) + 1, now.digits, now.after))
    return following.translate(THAI_DIGITS) if re.search("[๐-๙]", last) else following


def has_a_count(number: str) -> bool:
    return _read(number, date.today()) is not None


def _read(number: str, today: date) -> tuple[Numbering, Numbering] | None:
    """As it stands, and with today's date in place of its own."""
    pieces = re.split(r"([0-9]+)", re.sub("[๐-๙]", lambda digit: str(int(digit[0])), number))
    runs = list(range(1, len(pieces), 2))
    if not runs or any(len(pieces[at]) > 18 for at in runs):
        return None
    dated = list(pieces)
    if len(runs) == 1 and (split := _date_then_count(pieces[1], today)):
        written, current, count = split
        pieces, dated = [pieces[0] + written, count, pieces[2]], [pieces[0] + current, count, pieces[2]]
    elif len(runs) > 1:
        for at, current in _dates_among(pieces, today).items():
            dated[at] = current
            runs.remove(at)
    at = runs[-1]

    def numbering(parts: list[str]) -> Numbering:
        return Numbering("".join(parts[:at]), int(parts[at]), len(parts[at]), "".join(parts[at + 1 :]))

    return numbering(pieces), numbering(dated)


def _years(today: date) -> list[tuple[str, str]]:
    """Each way in which a recent year may be written, with this year written that way. The likeliest are first."""
    eras = (today.year + BUDDHIST_OFFSET, today.year)
    in_full = [(str(year - back), str(year)) for year in eras for back in range(YEARS_BACK + 1)]
    short = [(str(year - back)[2:], str(year)[2:]) for year in eras for back in (0, 1)]
    ahead = [str(year + 1) for year in eras]  # a number for next year keeps its own date
    return [*in_full, *((year, "") for year in ahead), *short, (ahead[0][2:], "")]


def _as_today(run: str, written: str, year: str, today: date) -> str | None:
    """If the run is that year, perhaps with a month and a day."""
    if not re.fullmatch(f"{written}({MONTH}{DAY}?)?", run):
        return None
    return f"{year}{today:%m%d}"[: len(run)] if year else run


def _dates_among(pieces: list[str], today: date) -> dict[int, str]:
    """The run that is the year, and one beside it that is the month if a count is left over."""
    runs = list(range(1, len(pieces), 2))
    found = [
        (at, year, current)
        for written, year in _years(today)
        for at in runs
        if (current := _as_today(pieces[at], written, year, today))
        if not (at == runs[-1] and current == f"{today:%y}")  # a last 26 is a count, though a last 69 is a year
    ]
    if not found:
        return {}
    at, year, current = max(found, key=lambda each: len(each[2]))
    month = at - 2 if at == runs[-1] else at + 2
    has_month = len(runs) > 2 and current == year and re.fullmatch("0?[1-9]|1[0-2]", pieces[month])
    return {at: current} | ({month: f"{today.month:0{len(pieces[month])}}"} if has_month else {})


def _date_then_count(run: str, today: date) -> tuple[str, str, str] | None:
    """Such as 256912001: its date as written, today's written that way, and its count."""
    for written, year in _years(today):
        for length in (len(written) + 4, len(written) + 2, len(written)):
            least = LEAST_COUNTER + (length != len(written) + 2 or len(written) == 2)
            if len(run) >= length + least and (current := _as_today(run[:length], written, year, today)):
                return run[:length], current, run[length:]
    return None
