"""Files in, a year out: the steps of reading, in order."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from engine.base.progress import Progress
from engine.base.schema import validated
from engine.base.text import InputError, stored, text
from engine.profiles.profile import Profile
from engine.project.site import LoadFile, LoadSeries, SolarFile, SolarSeries
from engine.readers.containers import read_rows
from engine.readers.layout import TYPICAL_YEAR, Sheet, find_sheet
from engine.readers.numbers import parse_number
from engine.readers.readings import Readings, readings_of
from engine.readers.weather import Weather, output_per_kwp, read_weather
from engine.readers.year import MadeYear, make_year, other_year
from engine.tariffs.model import Tariff

MAX_FILES = 400


@dataclass(frozen=True)
class Opened:
    """Files as far as they can be read without a choice. Trying other choices needs no second reading."""

    sheets: list[Sheet]
    weather: Weather | None = None

    @property
    def stated_kwp(self) -> float | None:
        """PVWatts and PVGIS say what size their output is for."""
        match = self.sheets and re.search(
            r"(?:DC System Size|Nominal power)[^:\n]*?\(kWp?\):?\s*([\d.,]+)", self.sheets[0].title
        )
        kwp = parse_number(match[1].replace(",", ".")) if match else 0
        return kwp if kwp > 0 else None


def open_files(paths: Sequence[Path], progress: Progress | None = None) -> Opened:
    if len(paths) > MAX_FILES:
        raise InputError(text("That is more than {count} files. Choose fewer.", count=MAX_FILES))
    sheets = []
    for index, path in enumerate(paths):
        (progress or Progress()).report(index / len(paths), text("Reading {file}", file=path.name))
        rows = read_rows(path)
        if weather := read_weather(rows, path.name):
            if len(paths) > 1:
                raise InputError(text("{file} is a weather file. Choose it alone.", file=path.name))
            return Opened([], weather)
        sheet = find_sheet(rows, path.name)
        if re.search(r"Nominal power of the PV system", sheet.title):  # PVGIS: watts, stamped in UTC
            columns = [replace(each, unit="W") if each.name == "P" else each for each in sheet.columns]
            stamps = replace(sheet.stamps, is_utc=True, seconds=sheet.stamps.seconds // 3600 * 3600)
            sheet = replace(sheet, stamps=stamps, columns=columns)
        sheets.append(sheet)
    return Opened(sheets)


def load_readings(opened: Opened, source: LoadFile) -> Readings:
    if opened.weather:
        raise InputError(text("{file} is a weather file, not a load. Use it for sunshine.", file=opened.weather.name))
    readings = readings_of(opened.sheets, source, "load")
    if all(sheet.has_year for sheet in opened.sheets):
        return readings
    note = text(
        "The file has no years, so its weekdays are taken from {year}. Add a Year column if that is wrong.",
        year=TYPICAL_YEAR,
    )
    return replace(readings, notes=[*readings.notes, note])


def solar_readings(opened: Opened, source: SolarFile) -> Readings:
    return output_per_kwp(opened.weather, source) if opened.weather else readings_of(opened.sheets, source, "solar")


def load_series(readings: Readings, source: LoadFile, tariff: Tariff) -> tuple[LoadSeries, MadeYear]:
    year = make_year(readings, tariff, source.bills)
    other = other_year(readings, tariff, year.profile.start)
    if other and min(other.kw.min(), year.profile.kw.min()) < 0:  # it had other sun, or no panels
        other = None
    fields = _fields(readings, year.profile) | {"other_year": other and _fields(readings, replace(other, notes=[]))}
    return validated(LoadSeries, fields), year


def solar_series(opened: Opened, readings: Readings, source: SolarFile) -> tuple[SolarSeries, MadeYear]:
    year = make_year(readings, None)
    kwp = 1.0 if opened.weather else source.rated_kwp or opened.stated_kwp
    if kwp is None:
        raise InputError(
            text("{file} does not say what size of system it is for. Enter its kWp.", file=readings.source), "rated_kwp"
        )
    return validated(
        SolarSeries, _fields(readings, year.profile) | {"rated_kwp": kwp, "ac": source.ac or bool(opened.weather)}
    ), year


def _fields(readings: Readings, profile: Profile) -> dict[str, object]:
    return {
        "source": readings.source,
        "start": profile.start,
        "step_minutes": profile.step_minutes,
        "estimated": profile.estimated,
        "notes": [stored(note) for note in profile.notes],
        "kw": profile.kw.round(6).tolist(),
    }
