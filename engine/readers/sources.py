"""Files in, a year out: the steps of reading, in order."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from engine.base.progress import Progress
from engine.base.schema import validated
from engine.base.text import InputError, stored, text
from engine.profiles.profile import Profile
from engine.profiles.real_roofs import KNOWN_ROOF_SPREAD, UNKNOWN_ROOF_SPREAD
from engine.project.reading import LONGEST_SEARCHED, Mapping, Reading, Role
from engine.project.site import LoadFile, LoadSeries, SolarFile, SolarSeries
from engine.readers.containers import read_rows
from engine.readers.flows import readings_of
from engine.readers.guess import likely_role
from engine.readers.layout import Sheet, find_sheet
from engine.readers.mappings import known_format, own_mapping
from engine.readers.numbers import parse_number
from engine.readers.packed import Row
from engine.readers.readings import Readings
from engine.readers.timing import TYPICAL_YEAR
from engine.readers.weather import Weather, output_per_kwp, read_weather
from engine.readers.year import MadeYear, make_year, other_year
from engine.tariffs.model import Tariff

MAX_FILES = 400


@dataclass(frozen=True)
class Opened:
    """Files as rows. Trying other choices needs no second reading."""

    tables: list[tuple[str, Sequence[Row]]]  # each file's name and rows
    weather: Weather | None = None
    _laid_out: dict[str, list[Sheet]] = field(default_factory=dict)  # for the last layout that was asked for

    def laid_out(self, reading: Reading) -> tuple[list[Sheet], list[Mapping]]:
        """Each file's sheet, and its mapping: what the user says, over a saved mapping, over a known format."""
        own = [(own_mapping(reading, rows) or Mapping()).under(reading) for _, rows in self.tables]
        key = str([(each.first_row, each.time_columns, each.first_day, each.step_minutes) for each in own])
        sheets = self._laid_out.get(key)
        if sheets is None:
            self._laid_out.clear()
            if len(own) > 1 and own[0].first_day:
                raise InputError(text("Bare values have one first day, so choose one file at a time."), "first_day")
            sheets = [find_sheet(rows, name, each) for (name, rows), each in zip(self.tables, own, strict=True)]
            self._laid_out[key] = sheets
        return sheets, [known_format(sheet).under(each) for sheet, each in zip(sheets, own, strict=True)]

    def likely_role(self, reading: Reading) -> Role:
        if self.weather:
            return "solar"
        (sheet, *_), (mapping, *_) = self.laid_out(reading)
        if mapping.channels:
            return "solar" if {channel.flow for channel in mapping.channels} == {"solar"} else "load"
        return mapping.role or likely_role(sheet)

    def stated_kwp(self, reading: Reading) -> float | None:
        """A design tool may say what size its output is for."""
        if self.weather:
            return None
        (sheet, *_), (mapping, *_) = self.laid_out(reading)
        lines = sheet.title.splitlines() if mapping.kwp_pattern else []
        match = next(filter(None, (re.search(mapping.kwp_pattern, line[:LONGEST_SEARCHED]) for line in lines)), None)
        kwp = parse_number(match[match.lastindex or 0].replace(",", ".")) if match else 0
        return kwp if kwp > 0 else None

    def readings(self, reading: Reading, role: Role, wants_use: bool = False) -> Readings:
        sheets, mappings = self.laid_out(reading)
        found = readings_of(sheets, mappings, role, reading.date_order, wants_use)
        notes = [text("Read with the mapping '{name}'.", name=mappings[0].name)] if mappings[0].headings else []
        if role == "load" and not all(sheet.has_year for sheet in sheets):
            notes.append(
                text(
                    "The file has no years, so its weekdays are taken from {year}. Add a Year column if that is wrong.",
                    year=TYPICAL_YEAR,
                )
            )
        return replace(found, notes=[*found.notes, *notes])


def open_files(paths: Sequence[Path], progress: Progress | None = None) -> Opened:
    if len(paths) > MAX_FILES:
        raise InputError(text("That is more than {count} files. Choose fewer.", count=MAX_FILES))
    paths = list({os.path.realpath(path): path for path in paths}.values())  # one named twice adds nothing
    tables = []
    for index, path in enumerate(paths):
        (progress or Progress()).report(index / len(paths), text("Reading {file}", file=path.name))
        rows = read_rows(path)
        if weather := read_weather(rows, path.name):
            if len(paths) > 1:
                raise InputError(text("{file} is a weather file. Choose it alone.", file=path.name))
            return Opened([], weather)
        tables.append((path.name, rows))
    return Opened(tables)


def load_readings(opened: Opened, source: LoadFile, wants_use: bool = False) -> Readings:
    if opened.weather:
        raise InputError(text("{file} is a weather file, not a load. Use it for sunshine.", file=opened.weather.name))
    return opened.readings(source, "load", wants_use)


def solar_readings(opened: Opened, source: SolarFile) -> Readings:
    return output_per_kwp(opened.weather, source) if opened.weather else opened.readings(source, "solar")


def load_series(readings: Readings, source: LoadFile, tariff: Tariff) -> tuple[LoadSeries, MadeYear]:
    year = make_year(readings, tariff, source.bills)
    other = other_year(readings, tariff, year.profile.start)
    if other and min(other.kw.min(), year.profile.kw.min()) < 0:  # it had other sun, or no panels
        other = None
    fields = _fields(readings, year.profile) | {"other_year": other and _fields(readings, replace(other, notes=[]))}
    return validated(LoadSeries, fields | {"existing_solar": readings.existing_solar}), year


def solar_series(
    opened: Opened, readings: Readings, source: SolarFile, part_year: bool = False
) -> tuple[SolarSeries, MadeYear]:
    year = make_year(readings, None, part_year=part_year)
    kwp = 1.0 if opened.weather else source.rated_kwp or opened.stated_kwp(source)
    if kwp is None:
        raise InputError(
            text("{file} does not say what size of system it is for. Enter its kWp.", file=readings.source), "rated_kwp"
        )
    array = {"rated_kwp": kwp, "ac": source.ac or bool(opened.weather), "dc_ac_ratio": source.dc_ac_ratio}
    if opened.weather and source.as_real_roofs:
        array["roof_spread"] = KNOWN_ROOF_SPREAD if source.faces else UNKNOWN_ROOF_SPREAD
    return validated(SolarSeries, _fields(readings, year.profile) | array), year


def _fields(readings: Readings, profile: Profile) -> dict[str, object]:
    return {
        "source": readings.source,
        "start": profile.start,
        "step_minutes": profile.step_minutes,
        "estimated": profile.estimated,
        "notes": [stored(note) for note in profile.notes],
        "kw": profile.kw.round(6).tolist(),
    }
