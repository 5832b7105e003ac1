"""The one reader. It turns a flow's columns into readings as found: in order, in kW, on the site's clock."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.base.text import InputError, number, text
from engine.project.reading import Channel, Mapping, Reading
from engine.project.site_changes import ExistingSolar
from engine.readers.clock import THAI_UTC_OFFSET, is_utc, stamp_end, times_of
from engine.readers.headings import named_columns
from engine.readers.layout import MUCH, Sheet
from engine.readers.long_rows import ELSEWHERE, Column
from engine.readers.numbers import decimal_mark, parse_numbers
from engine.readers.ordering import as_one_year, duplicate_notes, in_order, lengths_of
from engine.readers.packed import PLAIN_CELLS
from engine.readers.registers import (
    LONGEST_UNEVEN,
    counts_up,
    differences,
    quiet_spells,
    uneven_step,
    with_blanks_filled,
)
from engine.readers.scale import choose_unit, extreme_notes, multiplier_notes
from engine.readers.stamps import HOUR
from engine.readers.totals import Totals
from engine.readers.units import KILO
from engine.readers.unused import Unused

ZERO_WHEN_BLANK = ("export", "charge", "discharge", "battery")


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
    # Where several flows were read, `kw` is what was bought.
    flows_kwh: dict[str, float] = field(default_factory=dict)
    net_kw: Floats | None = None
    existing_solar: ExistingSolar | None = None
    unused: list[Unused] = field(default_factory=list)

    @property
    def total_kwh(self) -> float:
        return float(self.kw @ self.seconds) / HOUR + self.repeated_kwh


def read_flow(
    sheet: Sheet, channels: list[Channel], mapping: Mapping, order: str, zero_rows: Flags | None = None
) -> Readings:
    """In `zero_rows`, a blank is a zero and no gap."""
    columns = [named_columns(sheet, [channel.column])[0] for channel in channels]
    multipliers = np.array([channel.multiplier for channel in channels])
    notes = [*sheet.notes, *extreme_notes(columns), *_multiplier_notes(sheet, columns, multipliers)]
    blanks_are_zero = mapping.blanks_are_zero or channels[0].flow in ZERO_WHEN_BLANK
    table, theirs, decimal = _table(sheet, columns, mapping, blanks_are_zero, notes)
    if zero_rows is not None:
        table = np.where(zero_rows & np.isnan(table), 0.0, table)
    times = times_of(sheet, order, notes)
    times = times // HOUR * HOUR if mapping.on_the_hour else times
    times, values, dropped = _summed(sheet.name, times, table * multipliers[:, None], theirs, notes)
    times, values, step = _on_their_step(sheet.name, times, values, notes)

    units = {channel.unit or column.unit for channel, column in zip(channels, columns, strict=True)}
    is_said = any(channel.unit for channel in channels) and len(units) == 1
    unit, unit_notes = choose_unit(sheet, columns, mapping.but(unit=units.pop()) if is_said else mapping, step)
    is_energy = unit.endswith("h")
    if step > HOUR:
        raise _totals(sheet, columns[0], mapping, times, values * KILO[unit] * (1 if is_energy else step / HOUR), step)
    notes += unit_notes

    stamp = mapping.stamp or stamp_end(sheet, times, step, notes)
    clock = mapping.clock or ("utc" if is_utc(sheet) else "local")
    if clock == "utc":
        offset = THAI_UTC_OFFSET if mapping.utc_offset_hours is None else mapping.utc_offset_hours
        times = times + offset * HOUR
        notes.append(text("The stamps are UTC. They were moved {hours:+g} hours to the site's clock.", hours=offset))
    times, values, repeated = in_order(sheet.name, times, values, step, notes)
    cumulative = _is_register(sheet, columns[0], mapping, unit, times, values, step)
    if cumulative:
        times, values, seconds, step = _rises(times, values, step, notes)
        stamp = "start"
    else:
        seconds = lengths_of(-times[::-1], step, notes)[::-1] if stamp == "end" else lengths_of(times, step, notes)
        if is_energy and mapping.cumulative is None and len(values) > 12 and values.min() == values.max() > 0:
            notes.append(
                text(
                    "Every reading of '{column}' is the same. If it is a register that stood still, mark it as a running total.",
                    column=columns[0].name,
                )
            )
        notes += _left_out(dropped, float(np.nansum(np.abs(values))), text("their dates do not exist"))
    kw = values * KILO[unit] * (HOUR / seconds if is_energy else 1)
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
    understood = mapping.but(
        column=[each.name for each in columns],
        channels=[
            channel.but(column=column.name, unit=unit) for channel, column in zip(channels, columns, strict=True)
        ],
        unit=unit,
        date_order=order,
        decimal=decimal,
        stamp=stamp,
        clock=clock,
        cumulative=cumulative,
    )
    repeated *= KILO[unit] * (1 if is_energy else step / HOUR)
    starts = (times - seconds * (stamp == "end"))[good]
    return Readings(sheet.name, starts, seconds[good], kw[good], step, understood, notes, repeated)


def _multiplier_notes(sheet: Sheet, columns: list[Column], multipliers: Floats) -> list[str]:
    mentioned = multiplier_notes(sheet, columns) if (np.abs(multipliers) == 1).all() else []
    return mentioned + [
        text("'{column}' is multiplied by {multiplier:g}.", column=column.name, multiplier=multiplier)
        for column, multiplier in zip(columns, multipliers.tolist(), strict=True)
        if multiplier != 1
    ]


def _table(
    sheet: Sheet, columns: list[Column], reading: Reading, blanks_are_zero: bool, notes: list[str]
) -> tuple[Floats, Flags, str]:
    """[columns, rows] their numbers, which rows are theirs, and the decimal mark."""
    stride = (sum(len(each.cells) for each in columns) // PLAIN_CELLS + 1) | 1
    decimal = reading.decimal or decimal_mark([cell for each in columns for cell in each.cells[::stride]])
    if decimal is None:
        message = text(
            "In {file}, a comma or point could mark decimals or thousands. Choose the decimal mark.", file=sheet.name
        )
        raise InputError(message, "decimal")
    table = np.array([parse_numbers(list(each.cells), decimal) for each in columns])
    theirs = np.array([[cell != ELSEWHERE for cell in each.cells] for each in columns])
    missing = np.isnan(table) & theirs
    if blanks_are_zero:
        return np.where(missing, 0.0, table), theirs, decimal
    one_per_row = len(columns) > 1 and np.mean((np.nan_to_num(table) != 0).sum(axis=0) <= 1) > 0.95
    if not one_per_row and (bad := int(missing[:, ~np.isnan(table).all(axis=0)].sum())):
        notes.append(text("Empty or bad cells: {count:,}. They count as zero in their row's sum.", count=bad))
    return table, theirs, decimal


def _summed(name: str, times: Floats, table: Floats, theirs: Flags, notes: list[str]) -> tuple[Floats, Floats, float]:
    """The times, the columns' sum at each (NaN where none has a number), and what had no time."""
    dated = ~np.isnan(times)
    dropped = float(np.nansum(np.abs(table[:, ~dated])))
    if dated.any():
        times = times.copy()
        times[dated] = as_one_year(times[dated], notes)
        dated = ~np.isnan(times)
    if len(table) > 1 and not theirs.all():  # each column has rows of its own
        distinct = np.unique(times[dated & theirs.any(axis=0)])
        aligned = np.full((len(table), len(distinct)), np.nan)
        for row, (values, its_rows) in enumerate(zip(table, theirs & dated, strict=True)):
            if its_rows.any():
                its_times, its_values, _ = in_order(name, times[its_rows], values[its_rows], HOUR, notes)
                aligned[row, np.searchsorted(distinct, its_times)] = its_values
        times, table = distinct, aligned
    else:
        used = dated & theirs.any(axis=0)
        times, table = times[used], table[:, used]
    if len(table) > 1 and np.isnan(table).any():
        table = with_blanks_filled(times, table)
    return times, np.where(np.isnan(table).all(axis=0), np.nan, np.nansum(table, axis=0)), dropped


def _on_their_step(name: str, times: Floats, values: Floats, notes: list[str]) -> tuple[Floats, Floats, float]:
    """A column that has a number at every so many rows has that longer step, and no gaps."""
    filled = ~np.isnan(values)
    steps, between_numbers = np.diff(np.unique(times)), np.diff(np.unique(times[filled]))
    if not len(steps) or not filled.any():
        raise InputError(text("{file} has too few readings to use. Check the file.", file=name))
    step = float(np.quantile(steps, 0.5, method="lower"))
    if (
        len(between_numbers) > 12
        and step < between_numbers.min() <= HOUR
        and np.median(between_numbers) == between_numbers.min()
    ):
        return times[filled], values[filled], float(between_numbers.min())
    if not filled.all():
        notes.append(text("Rows with no number: {count:,}. They are treated as gaps.", count=int((~filled).sum())))
    if step >= 290 and np.mean(steps < 30) < 0.05:  # a stamp that is a second or two off is on the minute
        return (times / 60).round() * 60, values, round(step / 60) * 60
    return times, values, step


def _totals(sheet: Sheet, column: Column, mapping: Mapping, times: Floats, kwh: Floats, step: float) -> Totals:
    times, kwh, _ = in_order(sheet.name, times, kwh, step, [])
    only_rises = len(kwh) > 8 and bool((np.diff(kwh[~np.isnan(kwh)]) > 0).all())
    if only_rises if mapping.cumulative is None else mapping.cumulative:
        times, kwh = times[:-1], np.where(np.diff(times) > 1.5 * step, np.nan, np.diff(kwh))
    return Totals(sheet.name, column.name, step, times, kwh)


def _is_register(
    sheet: Sheet, column: Column, mapping: Mapping, unit: str, times: Floats, values: Floats, step: float
) -> bool:
    if mapping.cumulative is not None:
        return mapping.cumulative
    rises = counts_up(times, values, step, column.name, is_energy=unit.endswith("h"))
    if rises and not unit.endswith("h"):
        raise InputError(
            text(
                "'{column}' in {file} counts up like a meter's register, so it is not {unit}. Choose Wh or kWh, or another column.",
                column=column.name,
                file=sheet.name,
                unit=unit,
            ),
            "unit",
        )
    return rises


def _rises(times: Floats, values: Floats, step: float, notes: list[str]) -> tuple[Floats, Floats, Floats, float]:
    """A register's intervals: their starts, rises and lengths, and the usual length."""
    notes.append(text("The column counts up like a meter's register, so the rise between readings is used."))
    uneven = uneven_step(times, step)
    starts, rises = differences(times, values, uneven or step, is_even=uneven is None)
    quiet = quiet_spells(times, values, uneven or step, LONGEST_UNEVEN if uneven else 1.5 * step)
    rises = np.where(quiet, np.diff(values), rises)
    across_gaps = np.diff(values)[np.isnan(rises) & (np.diff(times) > 1.5 * step)]
    lost = float(np.nansum(np.maximum(across_gaps, 0)))
    notes += _left_out(lost, float(np.nansum(rises)), text("the register was not read for a long while"))
    if uneven:
        notes.append(text("The register is read at uneven times. Each rise is spread over the time that it took."))
    seconds, step = (np.diff(times), uneven) if uneven else (lengths_of(starts, step, notes), step)
    if quiet.any():
        notes.append(text("The register is logged only when it moves, so the hours between count as no use."))
        at, moved = np.flatnonzero(quiet), times[1:][quiet] - step
        seconds = np.insert(np.where(quiet, step, seconds), at, moved - starts[at])
        starts, rises = np.insert(starts, at + 1, moved), np.insert(rises, at, 0.0)
    return starts, rises, seconds, step


def _left_out(amount: float, kept: float, why: str) -> list[str]:
    if amount <= MUCH * (amount + kept):
        return []
    return [
        text(
            "Readings with {share:.0%} of the file's energy are left out, because {why}.",
            share=amount / (amount + kept),
            why=why,
        )
    ]


def joined_files(parts: list[Readings]) -> Readings:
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
        *duplicate_notes(source, doubled, differing, len(whole.kw)),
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
