"""The setting sheet, for the technician."""

from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import joined, month_name, number, restored, text
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.modes import CHARGE, DISCHARGE, HOLD, IDLE, SELL
from engine.dispatch.rules import battery_may_export
from engine.dispatch.sheet import Sheet
from engine.dispatch.windows import window_starts
from engine.report.quote.screens import device_screens
from engine.report.shapes.table import Cell, Figure, Table, share
from engine.system.parts import batteries_in, inverters_in
from engine.tariffs.model import clock_text, period_label

MODE_WORDS = {
    IDLE: text("Stand by"),
    CHARGE: text("Charge from the grid, up to"),
    DISCHARGE: text("Discharge, down to"),
    HOLD: text("Charge or discharge, to"),
    SELL: text("Sell first and discharge, down to"),
}


def setting_sheet(sheet: Sheet | None) -> list[Table]:
    """What the technician types in, in the device's own words where its description has them."""
    if sheet is None:
        return []
    device = sheet.project.control.device
    tables = device_screens(sheet, device) if device and device.screens else plain_sheet(sheet)
    notes = joined([tables[-1].note, *_hardware_notes(sheet)])
    return [*tables[:-1], replace(tables[-1], note=notes)]


def _hybrid_notes(sheet: Sheet) -> list[str]:
    system, hybrids = sheet.design.system, sheet.battery_hybrids
    kw = inverters_in(sheet.project, system)[0][0].kw if system.hybrids else sheet.ac_rating_kw
    if not kw:
        return []
    batteries = batteries_in(sheet.project, system)
    if system.hybrids < 2 or batteries is None:
        return [text("The hybrid inverter is rated {kw} kW.", kw=number(kw))]
    modules = [batteries[1] // hybrids + (each < batteries[1] % hybrids) for each in range(system.hybrids)]
    return [
        text(
            "There are {count} hybrids of {kw} kW, with {modules} battery modules. A battery's power is given for each "
            "hybrid, and a grid limit for the whole site.",
            count=system.hybrids,
            kw=number(kw),
            modules=" + ".join(str(count if each < hybrids else 0) for each, count in enumerate(modules)),
        )
    ]


def _hardware_notes(sheet: Sheet) -> list[str]:
    control = sheet.project.control
    notes = _hybrid_notes(sheet)
    if control.abilities.ratchet:
        notes.append(text("A limit that breaks must rise to that peak until the month ends."))
    if control.device and control.device.screens:
        notes.append(
            text("These names come from manuals, and were not tried on hardware. Holidays run as their weekday.")
        )
    for doubt in control.device.doubts if control.device else []:
        question = restored(doubt.question)
        confirmed = doubt.id in control.confirmed
        notes.append(
            text("Confirmed by the installer: {question}.", question=question)
            if confirmed
            else text("Not verified, so not counted on: {question}.", question=question)
        )
    return notes


def plain_sheet(sheet: Sheet) -> list[Table]:
    """In SunQuote's own words."""
    design, calendar = sheet.design, sheet.calendar
    modes, levels = design.modes[0], design.levels[0]
    by_month: dict[str, Floats] = {}
    minutes = 1440 // calendar.slots
    rows: list[list[Cell]] = []
    for day, (day_type, starts) in enumerate(zip(calendar.day_types, window_starts(modes, levels), strict=True)):
        edges = np.flatnonzero(starts).tolist()
        for start, end in zip(edges, [*edges[1:], calendar.slots], strict=True):
            mode = modes[day, start]
            level: Cell = share(None if mode == IDLE else levels[day, start], 0)
            if design.trims[0, :, day, start].any():
                level = text("by month")
                by_month[joined([day_type.label, clock_text(start * minutes)])] = sheet.levels[:, day, start]
            rows.append(
                [
                    day_type.label if start == 0 else "",
                    clock_text(start * minutes),
                    clock_text(end * minutes),
                    MODE_WORDS[mode],
                    level,
                ]
            )
    notes = [
        text(
            "Surplus solar charges the battery, except in a 'Sell first' window, which stores only what may not be exported."
        )
        if (modes == SELL).any()
        else text("In every window, surplus solar charges the battery.")
    ]
    if (modes == SELL).any() and battery_may_export(sheet.project):
        notes.append(text("When selling, the battery exports down to {reserve:.0%}.", reserve=design.reserve[0]))
    headings = [text("Days"), text("From"), text("To"), text("Setting"), text("Charge level")]
    tables = [Table(text("Inverter time windows"), headings, rows, joined(notes)), *import_limits(sheet)]
    if by_month:
        table = np.array(list(by_month.values())).T
        tables.append(
            _by_month(
                sheet,
                text("Charge levels by month, for the window that starts at"),
                list(by_month),
                [[share(each, 0) for each in row] for row in table],
            )
        )
    return tables


def _by_month(sheet: Sheet, title: str, headings: list[str], rows: list[list[Figure]], note: str = "") -> Table:
    """January first, whatever month the study year starts in."""
    months = sorted(enumerate(sheet.calendar.months), key=lambda each: each[1].month)
    return Table(
        title, [text("Month"), *headings], [[month_name(month.month), *rows[index]] for index, month in months], note
    )


def import_limits(sheet: Sheet) -> list[Table]:
    limits = sheet.limits
    limited = np.flatnonzero((limits < NO_LIMIT).any(axis=0))
    if not len(limited):
        return []
    rows = [[Figure(float(kw) if kw < NO_LIMIT else None, 1) for kw in month] for month in limits[:, limited]]
    names = [period_label(sheet.project.billed_tariff.names[period]) for period in limited]
    notes = [
        text("The battery discharges to hold the limit, even below a window's level, and charging never breaks it."),
        sheet.project.basis.limits_note,
    ]
    return [_by_month(sheet, text("Grid import limits (kW)"), names, rows, joined(notes))]
