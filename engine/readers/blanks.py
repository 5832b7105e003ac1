"""Portals leave a flow blank while it rests. Such a blank is a zero, and no gap."""

import numpy as np

from engine.base.arrays import Flags
from engine.project.reading import Channel, Flow
from engine.readers.headings import named_columns
from engine.readers.layout import Sheet
from engine.readers.numbers import decimal_mark, parse_numbers
from engine.readers.sample import Sample


def rows_where_blank_is_zero(sheet: Sheet, flow: Flow, channels: list[Channel], sample: Sample) -> Flags | None:
    """Those in which another flow has a number, if the other flows account for nearly all of this one's blanks."""
    columns = [(each, named_columns(sheet, [each.column])[0]) for each in channels]
    own = [column for channel, column in columns if channel.flow == flow]
    others = [column for channel, column in columns if channel.flow != flow]
    if flow not in ("import", "net", "solar") or not others or any(each.name in sample.registers for each in own):
        return None
    own_blank, others_blank = (
        np.isnan([sample.values[each.name] for each in some]).all(axis=0) for some in (own, others)
    )
    blank = own_blank & ~others_blank
    if not blank.any() or _would_rest(flow, channels, sheet, sample)[blank].mean() < 0.9:
        return None
    cells = [list(each.cells) for each in others]
    return np.any([~np.isnan(parse_numbers(each, decimal_mark(each) or "point")) for each in cells], axis=0)


def _would_rest(flow: Flow, channels: list[Channel], sheet: Sheet, sample: Sample) -> Flags:
    if flow == "solar":
        return (sample.hours < 7.5) | (sample.hours > 17)
    use, solar, export, charge, discharge, battery = (
        np.abs(sample.kw(*named_columns(sheet, [each.column for each in channels if each.flow == wanted])))
        for wanted in ("use", "solar", "export", "charge", "discharge", "battery")
    )
    supplied = solar + discharge + battery
    return (export > 0) | ((supplied >= 0.95 * use) & (use > 0)) | ((use == 0) & (charge + discharge + battery > 0))
