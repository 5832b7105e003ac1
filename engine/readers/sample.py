"""Every column's readings at the same few moments, in kW, so that columns can be compared."""

import itertools
import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.project.reading import Reading
from engine.readers.clock import THAI_UTC_OFFSET, is_utc
from engine.readers.layout import Sheet
from engine.readers.long_rows import ELSEWHERE, Column
from engine.readers.numbers import decimal_mark, parse_numbers
from engine.readers.stamps import DAY_SECONDS, HOUR
from engine.readers.units import KILO

MOMENTS = 2003


@dataclass(frozen=True)
class Sample:
    hours: Floats  # of the site's day
    values: dict[str, Floats]  # by heading; NaN where there is no number
    registers: set[str]  # the columns that count up; their values are their rises
    usual_unit: str | None  # a column that names none is sampled as if in this
    is_profile: bool  # and not daily totals

    @classmethod
    def of(cls, sheet: Sheet, order: str, reading: Reading) -> "Sample":
        units = Counter(each.unit for each in sheet.columns if each.unit)
        usual_unit = units.most_common(1)[0][0] if units else None
        times = sheet.stamps.times(order)
        distinct = np.unique(times[~np.isnan(times)]) if len(sheet.columns) > 1 else times[:0]
        if len(distinct) < 2:  # there is nothing to compare
            return cls(times[:0], {each.name: times[:0] for each in sheet.columns}, set(), usual_unit, False)
        step = float(np.median(np.diff(distinct)))
        at = np.arange(0, len(distinct) - 1, _stride(len(distinct)))
        moments, following = distinct[at], distinct[at + 1]
        same_day = (moments - step / 2) // DAY_SECONDS == following // DAY_SECONDS
        pairs = _numbers_at(sheet, times, np.array([moments, following]), reading)
        energy = [each.name for each in sheet.columns if (each.unit or "Wh").endswith("h")]
        registers = _registers({name: np.diff(pairs[name], axis=0)[0, same_day] for name in energy})

        values = {}
        for column in sheet.columns:
            (now, then), unit = pairs[column.name], column.unit or usual_unit or "kW"
            if column.name in registers:
                now = np.where((then >= now) & same_day, then - now, np.nan) * HOUR / (following - moments)
            elif unit.endswith("h"):
                now = now * HOUR / step
            values[column.name] = np.clip(now * KILO[unit], -1e12, 1e12)
        offset = THAI_UTC_OFFSET if reading.utc_offset_hours is None else reading.utc_offset_hours
        moves = reading.clock == "utc" if reading.clock else is_utc(sheet)
        hours = ((moments + step / 2) / HOUR + offset * moves) % 24
        return cls(hours, values, registers, usual_unit, step <= HOUR)

    def kw(self, *columns: Column) -> Floats:
        """Their sum, with blanks as zero."""
        return sum((np.nan_to_num(self.values[each.name]) for each in columns), np.zeros(len(self.hours)))

    def mean(self, *columns: Column) -> float:
        return float(self.kw(*columns).sum()) / max(len(self.hours), 1)


def _stride(count: int) -> int:
    """It shares no factor with a day's steps, so every time of day is taken."""
    return next(stride for stride in itertools.count(count // MOMENTS + 1) if math.gcd(stride, 2310) == 1)


def _numbers_at(sheet: Sheet, times: Floats, moments: Floats, reading: Reading) -> dict[str, Floats]:
    """Each column's numbers, in the shape of `moments`."""
    wanted = np.unique(moments)
    rows = np.flatnonzero(np.isin(times, wanted))[: 100 * MOMENTS]
    places, numbers = np.searchsorted(wanted, times[rows]), {}
    for column in sheet.columns:
        every = column.cells if isinstance(column.cells, list) else list(column.cells)
        own = {
            place: every[row]
            for place, row in zip(places.tolist(), rows.tolist(), strict=True)
            if every[row] != ELSEWHERE
        }
        cells, found = list(own.values()), np.full(len(wanted), np.nan)
        found[list(own)] = parse_numbers(cells, reading.decimal or decimal_mark(cells) or "point")
        numbers[column.name] = found[np.searchsorted(wanted, moments)]
    return numbers


def _registers(rises: dict[str, Floats]) -> set[str]:
    """Those that hardly ever fall, if one of them plainly counts up. The others may stand still."""
    ups = {name: int((each > 0).sum()) for name, each in rises.items()}
    steady = {name for name, each in rises.items() if (each < 0).sum() <= 0.02 * ups[name]}
    is_row_number = {name: ups[name] == len(rises[name]) and set(rises[name]) <= {1.0} for name in steady}
    return steady if any(ups[name] >= 12 and not is_row_number[name] for name in steady) else set()
