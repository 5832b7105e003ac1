"""Sheets turned into one run of readings, as found: in order, in kW, on the site's clock, each counted once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.base.text import InputError, number, text
from engine.project.site import Reading
from engine.readers.columns import Role, choose_columns, choose_unit, multiplier_notes
from engine.readers.layout import ELSEWHERE, Column, Sheet
from engine.readers.numbers import decimal_mark, parse_numbers
from engine.readers.packed import PLAIN_CELLS
from engine.readers.registers import counts_up, differences
from engine.readers.stamps import DAY_SECONDS
from engine.readers.units import KILO

HOUR = 3600
THAI_UTC_OFFSET = 7.0
_MEA = re.compile(r"E-MAX-KW|MEA No", re.IGNORECASE)
_PEA = re.compile(r"\brate ?[abc]\b|Custom kWh? Report|รายงานข้อมูลกิโลวัตต์|kW \(On-Peak\)", re.IGNORECASE)


@dataclass(frozen=True)
class Readings:
    source: str
    starts: Floats  # seconds since 1970 on the site's clock, rising
    seconds: Floats  # how long each lasts
    kw: Floats
    step_seconds: float  # the usual length
    understood: Reading  # every choice, as it was given or worked out
    notes: list[str]
    repeated_kwh: float = 0.0  # in the hours that a clock change makes happen twice

    @property
    def total_kwh(self) -> float:
        return float(self.kw @ self.seconds) / HOUR + self.repeated_kwh


def moment(seconds: float) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=round(float(seconds)))


def readings_of(sheets: Sequence[Sheet], reading: Reading, role: Role) -> Readings:
    likely = [sheet.stamps.likely_orders() for sheet in sheets]
    settled = {orders[0] for orders in likely if len(orders) == 1} - {"year_first"}
    parts = [
        _read_sheet(sheet, reading, role, _date_order(sheet, orders, settled, reading))
        for sheet, orders in zip(sheets, likely, strict=True)
    ]
    return parts[0] if len(parts) == 1 else _joined(parts)


def _date_order(sheet: Sheet, likely: list[str], of_other_files: set[str], reading: Reading) -> str:
    if reading.date_order or len(likely) == 1:
        return reading.date_order or likely[0]
    words, buddhist = sheet.headings + sheet.title, any(each and each.c > 2400 for each in sheet.stamps.dates)
    hints = (
        {"month_first"} if _MEA.search(words) else {"day_first"} if _PEA.search(words) or buddhist else of_other_files
    )
    if len(hints) == 1 and hints <= set(likely):
        return next(iter(hints))
    if not likely:
        raise InputError(text("The dates in {file} are not real dates. Check the file.", file=sheet.name))
    raise InputError(
        text("The dates in {file} could be day first or month first. Choose the date order.", file=sheet.name),
        "date_order",
    )


def _read_sheet(sheet: Sheet, reading: Reading, role: Role, order: str) -> Readings:
    columns, notes = choose_columns(sheet, reading, role)
    notes = [*notes, *sheet.notes, *multiplier_notes(sheet, columns)]
    values, mine, decimal = _values(sheet, columns, reading, notes)
    times = _times(sheet, order, notes)
    used = mine & ~np.isnan(times)
    times, values = times[used], values[used]
    steps = np.diff(np.unique(times))
    if not len(steps) or np.isnan(values).all():
        raise InputError(text("{file} has too few readings to use. Check the file.", file=sheet.name))
    step = float(np.quantile(steps, 0.5, method="lower"))
    if step >= 290:  # a stamp that is a second or two off is on the minute
        times, step = (times / 60).round() * 60, round(step / 60) * 60
    unit, unit_notes = choose_unit(sheet, columns, reading, step)
    if step > HOUR:
        raise InputError(
            _too_coarse(sheet, step, float(np.nansum(values)) * KILO[unit] * (1 if unit.endswith("h") else step / HOUR))
        )
    notes += unit_notes

    stamp = reading.stamp or _stamp(sheet, times, step, notes)
    clock = reading.clock or ("utc" if _is_utc(sheet) else "local")
    if clock == "utc":
        offset = THAI_UTC_OFFSET if reading.utc_offset_hours is None else reading.utc_offset_hours
        times = times + offset * HOUR
        notes.append(text("The stamps are UTC. They were moved {hours:+g} hours to the site's clock.", hours=offset))
    times, values, repeated = _in_order(sheet.name, times, values, step, notes)
    cumulative = reading.cumulative
    if cumulative is None:
        cumulative = counts_up(times, values, step, columns[0].name, is_energy=unit.endswith("h"))
        if cumulative and not unit.endswith("h"):
            raise InputError(
                text(
                    "'{column}' in {file} counts up like a meter's register, so it is not {unit}. Choose Wh or kWh, or another column.",
                    column=columns[0].name,
                    file=sheet.name,
                    unit=unit,
                ),
                "unit",
            )
    if cumulative:
        times, values = differences(times, values, step)
        stamp = "start"
        notes.append(text("The column counts up like a meter's register, so the rise between readings is used."))
    seconds = _lengths(-times[::-1], step, notes)[::-1] if stamp == "end" else _lengths(times, step, notes)
    kw = values * KILO[unit] * (HOUR / seconds if unit.endswith("h") else 1)
    good = ~np.isnan(kw)
    if not good.any() or np.nanmax(np.abs(kw)) > 1e7:
        raise InputError(
            text(
                "The numbers in {file} are not believable as {unit}. Check the column and the unit.",
                file=sheet.name,
                unit=unit,
            ),
            "unit",
        )
    understood = reading.but(
        column=[each.name for each in columns],
        unit=unit,
        date_order=order,
        decimal=decimal,
        stamp=stamp,
        clock=clock,
        cumulative=cumulative,
    )
    repeated *= KILO[unit] * (1 if unit.endswith("h") else step / HOUR)
    return Readings(
        sheet.name,
        (times - seconds * (stamp == "end"))[good],
        seconds[good],
        kw[good],
        step,
        understood,
        notes,
        repeated,
    )


def _values(sheet: Sheet, columns: list[Column], reading: Reading, notes: list[str]) -> tuple[Floats, Flags, str]:
    """The columns' sum (NaN where none has a number), which rows are theirs, and the decimal mark."""
    step = sum(len(each.cells) for each in columns) // PLAIN_CELLS + 1
    decimal = reading.decimal or decimal_mark([cell for each in columns for cell in each.cells[::step]])
    if decimal is None:
        raise InputError(
            text(
                "In {file}, a comma or point could mark decimals or thousands. Choose the decimal mark.",
                file=sheet.name,
            ),
            "decimal",
        )
    table = np.array([parse_numbers(list(each.cells), decimal) for each in columns])
    theirs = np.array([[cell is not ELSEWHERE for cell in each.cells] for each in columns])
    missing = np.isnan(table) & theirs
    mine, empty = theirs.sum(axis=0) > 0, np.isnan(table).all(axis=0)
    one_per_row = len(columns) > 1 and np.mean((np.nan_to_num(table) != 0).sum(axis=0) <= 1) > 0.95
    if not one_per_row and (bad := int(missing[:, ~empty].sum())):
        notes.append(text("Empty or bad cells: {count:,}. They count as zero in their row's sum.", count=bad))
    if unread := int((empty & mine).sum()):
        notes.append(text("Rows with no number: {count:,}. They are treated as gaps.", count=unread))
    if (theirs.sum(axis=0) <= 1).all() and len(columns) > 1:
        raise InputError(text("{file} keeps these quantities in separate rows. Choose one.", file=sheet.name), "column")
    return np.where(empty, np.nan, np.nansum(table, axis=0)), mine, decimal


def _times(sheet: Sheet, order: str, notes: list[str]) -> Floats:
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


def _too_coarse(sheet: Sheet, step: float, kwh: float) -> str:
    if step == DAY_SECONDS:
        return text(
            "{file} holds daily totals ({kwh:,.1f} kWh in all), not an interval profile. Download hourly or finer "
            "readings, or enter the monthly totals as bills.",
            file=sheet.name,
            kwh=kwh,
        )
    return text(
        "The readings in {file} are {hours} hours apart, which is no interval profile. Download hourly or finer "
        "readings, or enter the monthly totals as bills.",
        file=sheet.name,
        hours=number(step / HOUR),
    )


def _is_utc(sheet: Sheet) -> bool:
    utc = r"(utc|gmt)(?!\s*[+-]\s*0?[1-9])"
    return bool(
        sheet.stamps.is_utc
        or re.search(utc, sheet.time_heading, re.IGNORECASE)
        or re.search(rf"(time ?zone|(times?|stamps?)( are)? in)[ :=(]+{utc}", sheet.title, re.IGNORECASE)
    )


def _stamp(sheet: Sheet, times: Floats, step: float, notes: list[str]) -> str:
    """Whether a stamp starts or ends its interval."""
    words = sheet.headings + sheet.title
    if _MEA.search(words) or _PEA.search(words) or (sheet.stamps.seconds == DAY_SECONDS).any():
        return "end"
    if said := re.search(r"(?<![a-z])(?:start|begin|from|(end(?:ing)?)(?![a-z]))", sheet.time_heading, re.IGNORECASE):
        return "end" if said[1] else "start"  # the column that was read comes first
    if times.min() % DAY_SECONDS == step and times.max() % DAY_SECONDS == 0:
        notes.append(
            text("The readings run from just after midnight to midnight, so each stamp is taken to end its interval.")
        )
        return "end"
    return "start"


def _in_order(name: str, times: Floats, values: Floats, step: float, notes: list[str]) -> tuple[Floats, Floats, float]:
    """One value for each time, and the sum of what a clock change repeated."""
    backward = int((np.diff(times) < -HOUR).sum())
    order = np.lexsort((~np.isnan(values), times))
    times, values = times[order], values[order]
    again = np.append(times[:-1] == times[1:], False)
    changed = _clock_change(times, again, step)
    repeated = float(np.nansum(values[changed]))
    if changed.any():
        notes.append(
            text(
                "Times that the clock goes back: {days}. The repeated hour counts in the total, and once in the study year.",
                days=len(np.unique(times[changed] // DAY_SECONDS)),
            )
        )
    if backward and backward < len(times) / 2 and not (np.diff(order) < 0).all():
        notes.append(text("The rows are out of order, and were sorted."))
    doubled = again & ~changed
    differing = doubled & ~np.isclose(values, np.roll(values, -1)) & ~np.isnan(values)
    notes += _duplicate_notes(name, int(doubled.sum()), int(differing.sum()), int((~again).sum()))
    return times[~again], values[~again], repeated


def _clock_change(times: Floats, again: Flags, step: float) -> Flags:
    """Exactly one hour repeated, early on a Sunday in a month when clocks go back."""
    changed = np.zeros_like(again)
    days, counts = np.unique(times[again] // DAY_SECONDS, return_counts=True)
    for day in days[counts == round(HOUR / step)]:
        when, hour = moment(day * DAY_SECONDS), again & (times // DAY_SECONDS == day)
        if when.weekday() == 6 and when.month in (4, 10, 11) and HOUR <= times[hour].min() % DAY_SECONDS <= 3 * HOUR:
            changed |= hour
    return changed


def _duplicate_notes(name: str, doubled: int, differing: int, distinct: int) -> list[str]:
    if differing > max(0.3 * distinct, 8):
        raise InputError(
            text(
                "{file} gives different values for the same times, as if from several meters. Import one meter at a time.",
                file=name,
            )
        )
    notes = [text("Duplicate readings: {count:,}. Each time is counted once.", count=doubled)] if doubled else []
    return notes + (
        [text("Duplicates that disagree: {count:,}. The later one was kept.", count=differing)] if differing else []
    )


def _lengths(times: Floats, step: float, notes: list[str]) -> Floats:
    """A reading lasts until the next, unless a gap follows. A long even run at another step is no gap."""
    ahead = np.diff(times, append=np.inf)
    run = np.cumsum(np.diff(ahead, prepend=-1) != 0)
    steady = (np.bincount(run)[run] >= 12) & (ahead <= HOUR)
    follows = (ahead <= 1.5 * step) | steady
    before = np.append(step, np.where(steady, ahead, step)[:-1])
    lengths = np.where(follows, ahead, np.minimum(before, ahead))
    others = np.unique(ahead[steady & (np.abs(ahead - step) > 0.3 * step)])
    if len(others):
        steps = ", ".join(number(each / 60) for each in sorted([step, *others]))
        notes.append(text("The step changes within the file ({steps} minutes).", steps=steps))
    return lengths


def _joined(parts: list[Readings]) -> Readings:
    """Where files overlap, the one that starts later is kept."""
    parts = sorted(parts, key=lambda part: (part.starts[0], part.source))
    whole, doubled, differing = parts[0], 0, 0
    for part in parts[1:]:
        at = np.maximum(np.searchsorted(part.starts, whole.starts + whole.seconds - 1e-3) - 1, 0)
        covered = (part.starts[at] < whole.starts + whole.seconds - 1e-3) & (
            part.starts[at] + part.seconds[at] > whole.starts + 1e-3
        )
        same_slot = covered & (part.seconds[at] == whole.seconds)
        doubled += int(covered.sum())
        differing += int((same_slot & ~np.isclose(part.kw[at], whole.kw, rtol=0.01, atol=0.05)).sum())
        starts, seconds, kw = (
            np.concatenate([getattr(whole, name)[~covered], getattr(part, name)])
            for name in ("starts", "seconds", "kw")
        )
        order = np.argsort(starts, kind="stable")
        whole = replace(whole, starts=starts[order], seconds=seconds[order], kw=kw[order])
    source = f"{parts[0].source} … {parts[-1].source}"
    notes = [
        *dict.fromkeys(note for part in parts for note in part.notes),
        *_duplicate_notes(source, doubled, differing, len(whole.kw)),
    ]
    steps = [part.step_seconds for part in parts]
    if len(set(steps)) > 1:
        notes.append(
            text(
                "The files have different steps ({steps} minutes).",
                steps=", ".join(number(each / 60) for each in sorted(set(steps))),
            )
        )
    return replace(
        whole,
        source=source,
        step_seconds=min(steps),
        notes=notes,
        repeated_kwh=sum(part.repeated_kwh for part in parts),
    )
