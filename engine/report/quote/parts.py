"""A system as a list of parts, and its strings for the technician."""

from itertools import groupby

from engine.base.text import joined, number, text
from engine.project import Project
from engine.project.system import System
from engine.report.shapes.table import Cell, Figure, Table, money
from engine.system.parts import batteries_in, inverters_in, is_a_study, package_of, panels_in
from engine.system.rules import has_string_figures
from engine.system.strings import COLDEST_C, HOTTEST_CELL_C, String, cold_volts, hot_volts
from engine.system.wiring import Wiring


def _counted(count: int, name: str) -> str:
    return joined([f"{count:,} ×", name])


def part_rows(project: Project, system: System) -> list[tuple[str, str]]:
    """Each kind of part, and what is quoted of it. Nothing, for a study that is priced by the kWp."""
    if system.is_empty or is_a_study(project, system):
        return []
    rows = []
    if package := package_of(project, system):
        rows.append((text("Package"), package.title))
    if panels := panels_in(project, system):
        panel, count = panels
        rows.append((text("Solar panels"), _counted(count, panel.title or f"{number(panel.kwp * 1000)} W")))
    for inverter, count in inverters_in(project, system):
        kind = text("Hybrid inverter") if inverter.hybrid else text("Inverter")
        rows.append((kind, _counted(count, inverter.title or f"{number(inverter.kw)} kW")))
    if batteries := batteries_in(project, system):
        battery, count = batteries
        rows.append((text("Battery"), _counted(count, battery.title or f"{number(battery.kwh)} kWh")))
    return rows


def parts_table(project: Project, system: System) -> Table | None:
    rows: list[list[Cell]] = [list(row) for row in part_rows(project, system)]
    note = joined([_battery_power_words(project, system), retrofit_words(project, system)])
    return Table(text("Parts"), [], rows, note) if rows else None


def _battery_power_words(project: Project, system: System) -> str:
    batteries = batteries_in(project, system)
    if batteries is None or system.kw >= batteries[0].kw * batteries[1] - 1e-9:
        return ""
    return text("The battery runs at {kw} kW, which is the most that its inverter takes.", kw=number(system.kw))


def retrofit_words(project: Project, system: System) -> str:
    """At a site that has solar already."""
    if project.site.existing_solar is None or system.is_empty:
        return ""
    if system.old_kwp:
        moved = text("The old inverter is replaced, and the existing panels move onto the new one.")
        return joined([moved, system.hybrids and text("They keep working in an outage, and the hours count them.")])
    if system.kwh:
        return text(
            "The old inverter stays. The existing panels stop in an outage, and no hours of backup count on them."
        )
    return text("The old inverter stays.")


def strings_of(project: Project, system: System) -> list[String]:
    """Nothing, without the datasheet figures."""
    return Wiring(project).strings(system) if system.inverters and has_string_figures(project, system) else []


def strings_table(project: Project, system: System) -> Table | None:
    """A row for each tracker, or for neighbouring ones that are wired alike. So too for inverters."""
    strings, panel = strings_of(project, system), project.pv.module
    if not strings or panel is None:
        return None
    titles = [each.title for each, count in inverters_in(project, system) for _ in range(count)]
    cold, hot, has_faces = cold_volts(panel) or 0.0, hot_volts(panel), len(system.faces) > 1
    wirings = [(number, _trackers(list(its))) for number, its in groupby(strings, lambda each: each.inverter)]
    rows: list[list[Cell]] = []
    for (title, trackers), alike in groupby(wirings, lambda each: (titles[each[0]], each[1])):
        which = joined([_numbers([number for number, _ in alike]), title], ": ")
        for (in_parallel, face, length), same in groupby(trackers, lambda each: each[1:]):
            volts = [money(length * cold), money(length * hot) if hot else Figure(None)]
            place: list[Cell] = [which, _numbers([each[0] for each in same]), *([str(face + 1)] if has_faces else [])]
            rows.append([*place, money(in_parallel), money(length), *volts])
            which = ""
    headings = [text("Inverter"), text("MPPT"), *([text("Face")] if has_faces else [])]
    headings += [text("Strings on each"), text("Panels in a string"), text("Highest volts"), text("Lowest volts")]
    notes = [
        text(
            "The highest voltage is open-circuit at {cold} °C, and the lowest is at work with cells at {hot} °C.",
            cold=COLDEST_C,
            hot=HOTTEST_CELL_C,
        ),
        system.old_kwp and text("The existing panels take the last tracker. Check their voltage on site."),
    ]
    return Table(text("Strings"), headings, rows, joined(notes))


def _trackers(strings: list[String]) -> list[tuple[int, int, int, int]]:
    """Of one inverter: each one's number, its count of strings, their face and their length."""
    return [(string.tracker, len(list(alike)), string.face, string.panels) for string, alike in groupby(strings)]


def _numbers(from_zero: list[int]) -> str:
    first, last = from_zero[0] + 1, from_zero[-1] + 1
    return str(first) if first == last else f"{first}–{last}"
