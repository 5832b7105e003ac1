"""The columns that were not read: what each seems to be, and a warning where one might matter."""

from typing import NamedTuple

import numpy as np

from engine.base.text import text
from engine.project.reading import Channel
from engine.readers import behaviour
from engine.readers.headings import APPLIANCE, flow_named, is_extreme, may_be_a_flow, may_be_power, named_columns
from engine.readers.layout import Sheet
from engine.readers.long_rows import Column
from engine.readers.sample import Sample
from engine.readers.sums import ADDS_UP_WITHIN, parts_of

MOST_WARNINGS = 3


class Unused(NamedTuple):
    column: str
    reason: str
    warning: str = ""


def unused_columns(sheet: Sheet, channels: list[Channel], sample: Sample) -> list[Unused]:
    read: dict[str, list[Column]] = {}
    for channel in channels:
        read.setdefault(channel.flow, []).append(named_columns(sheet, [channel.column])[0])
    names = {each.name for columns in read.values() for each in columns}
    left = [each for each in sheet.columns if each.name not in names]
    power = [each for each in left if may_be_power(each)]
    totals = [columns[0] for columns in read.values() if len(columns) == 1]
    part_of = {part.name: total for total in totals for part in parts_of(total, power, sample)}
    if "solar" not in read:  # use is solar plus import, too
        sunny = {
            each.name
            for each in power
            if not APPLIANCE.search(each.name) and behaviour.may_be_solar(sample.hours, sample.kw(each))
        }
        part_of = {name: total for name, total in part_of.items() if name not in sunny}
    unused = [
        Unused(each.name, text("a part of '{column}'", column=part_of[each.name].name))
        if each.name in part_of
        else _judged(each, read, sample)
        for each in left
    ]
    return unused + [Unused(name, text("no readings")) for name in sheet.passed_over]


def warnings_of(unused: list[Unused]) -> list[str]:
    return [each.warning for each in unused if each.warning][:MOST_WARNINGS]


def _judged(column: Column, read: dict[str, list[Column]], sample: Sample) -> Unused:
    name, kw = column.name, sample.kw(column)
    if not may_be_power(column):
        return Unused(name, text("not power or energy"))
    if not kw.any():
        return Unused(name, text("it stands still") if name in sample.registers else text("zero or empty"))
    for columns in read.values():
        if len(columns) > 1 and behaviour.mismatch(kw, sample.kw(*columns)) <= ADDS_UP_WITHIN:
            return Unused(name, text("the sum of those that are read"))
        if behaviour.mismatch(np.abs(kw), np.abs(sample.kw(*columns))) <= ADDS_UP_WITHIN:
            return Unused(name, text("the same as '{column}'", column=columns[0].name))
    if is_extreme(column):
        return Unused(name, text("a limit or an extreme"))
    return (_doubt(column, read, sample) if sample.is_profile else None) or Unused(name, text("not needed"))


def _doubt(column: Column, read: dict[str, list[Column]], sample: Sample) -> Unused | None:
    """What the column might be that would change the quote."""
    name, kw, hours = column.name, sample.kw(column), sample.hours
    load = sample.kw(*read.get("use", read.get("import", [])))
    knows_grid = "net" in read or {"import", "export"} <= set(read)
    if "solar" not in read and not APPLIANCE.search(name) and behaviour.may_be_solar(hours, kw):
        warning = text(
            "'{column}' follows the sun, but is not read. If it is the output of the site's own panels, mark it so.",
            column=name,
        )
        return Unused(name, text("it may be solar output"), warning)
    if knows_grid or not may_be_a_flow(column):
        return None
    turns_daily = behaviour.mean_of(kw, behaviour.at_night(hours)) * behaviour.mean_of(kw, behaviour.at_noon(hours)) < 0
    is_battery = flow_named(column) in ("battery", "charge", "discharge") and bool(column.unit)
    is_grid = "use" in read and behaviour.is_net_of_solar(hours, np.abs(kw), load)
    if is_battery or is_grid or (behaviour.runs_both_ways(kw) and (column.unit or turns_daily)):
        warning = text("'{column}' may be the grid or a battery, but is not read. If it is, mark it so.", column=name)
        return Unused(name, text("it may be the grid or a battery"), warning)
    if "solar" not in read and flow_named(column) == "solar" and behaviour.never_rests(hours, kw):
        warning = text(
            "'{column}' runs at night too, so it is not read as solar. If it supplies the site, mark it so.",
            column=name,
        )
        return Unused(name, text("it runs at night, so it is not solar"), warning)
    is_alike = abs(kw.sum() - load.sum()) < 0.05 * load.sum() and behaviour.response(hours, load, kw) > 0.3
    if column.unit and load.any() and not flow_named(column) and not is_alike and (kw > 1.2 * load).mean() > 0.2:
        warning = text(
            "'{column}' is often more than the load that is read, so it is no part of it. If it is another meter of the site, add it.",
            column=name,
        )
        return Unused(name, text("it may be another meter"), warning)
    if column.unit and not (flow_named(column) or is_alike or APPLIANCE.search(name)):
        return Unused(name, text("taken as a part of the load. If it is another meter, add it"))
    return None
