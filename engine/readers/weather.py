"""EPW and PVGIS weather files."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import InputError, text
from engine.profiles.pv_model import Sky, ac_per_kwp
from engine.profiles.real_roofs import LIKELY_FOR_A_BUSINESS
from engine.project.reading import Reading
from engine.project.site import SolarFile
from engine.readers.clock import THAI_UTC_OFFSET
from engine.readers.containers import Row
from engine.readers.layout import find_sheet
from engine.readers.numbers import decimal_mark, parse_number, parse_numbers, tidy
from engine.readers.readings import Readings
from engine.readers.stamps import DAY_SECONDS, HOUR, moment
from engine.readers.timing import TYPICAL_YEAR

FEWEST_HOURS = 300 * 24
YEAR_START = float(np.datetime64(f"{TYPICAL_YEAR}-01-01", "s").astype(int))


@dataclass(frozen=True)
class Weather:
    """Hourly, in UTC, folded into one year."""

    name: str
    latitude: float
    longitude: float
    utc_offset_hours: float  # of the place
    starts: Floats  # seconds since 1970
    sun_minute: float  # when in its hour each figure holds
    ghi: Floats
    dhi: Floats
    air_c: Floats
    wind: Floats


def read_weather(rows: Sequence[Row], name: str) -> Weather | None:
    """None if the rows are not a weather file."""
    top = [[tidy(cell) for cell in row] for row in rows[:40] if any(row)]
    if top and top[0][0].upper() == "LOCATION" and any(row[0].upper() == "DATA PERIODS" for row in top):
        return _epw([row for row in rows if any(row)], name)
    headings = next(
        (row for row in top if row[0].lower().startswith("time") and {"G(h)", "Gb(i)", "G(i)"} & set(row)), None
    )
    if headings is None:
        return None
    _check_length(sum(bool(row) and row[0][:1].isdigit() and len(row) > 3 for row in rows), name)
    if "P" in headings:
        return None  # PVGIS has already worked out the power
    if "G(h)" not in headings:
        raise InputError(
            text(
                "{file} has light on a tilted plane only. From PVGIS, download a TMY file, or tick PV power.", file=name
            )
        )
    return _pvgis(rows, name)


def _check_length(hours: int, name: str) -> None:
    if hours < FEWEST_HOURS:
        raise InputError(
            text(
                "{file} is too short: it has {hours:,} hours of weather, and a year is needed. Download a whole year.",
                file=name,
                hours=hours,
            )
        )


def _damaged(name: str) -> InputError:
    return InputError(text("{file} is not a whole weather file. Download it again, and do not edit it.", file=name))


def _epw(rows: list[Row], name: str) -> Weather:
    from pvlib.iotools import read_epw

    _check_length(len(rows) - 8, name)
    plain = io.StringIO()
    csv.writer(plain, lineterminator="\n").writerows([tidy(cell).replace(",", ".") for cell in row] for row in rows)
    try:
        data, place = read_epw(io.StringIO(plain.getvalue()))
        ghi, dhi, air, wind = (
            data[column].to_numpy(dtype=float) for column in ("ghi", "dhi", "temp_air", "wind_speed")
        )
        local = (
            data.index.tz_localize(None).to_numpy().astype("datetime64[s]").astype(float)
        )  # pvlib gives each hour's start
    except (ValueError, KeyError, TypeError, IndexError, OverflowError):
        raise _damaged(name) from None
    ahead_of_utc, minute = place["TZ"], 30.0
    comments = " ".join(cell for row in rows[:8] for cell in row)
    if offset := re.search(r"Irradiance Time Offset[^:]*:\s*(-?\d+(?:\.\d+)?)", comments):  # PVGIS, whose rows are UTC
        ahead_of_utc, minute = 0, float(offset[1]) % 1 * 60
    series = [ghi, dhi, air, wind]
    return _folded(name, place["latitude"], place["longitude"], place["TZ"], local, ahead_of_utc, minute, series)


def _pvgis(rows: Sequence[Row], name: str) -> Weather:
    sheet = find_sheet(rows, name)
    columns = {each.name: parse_numbers(each.cells, decimal_mark(each.cells) or "point") for each in sheet.columns}

    def stated(label: str) -> float:
        match = re.search(rf"{label}[^:]*:\s*(-?\d+(?:[.,]\d+)?)", sheet.title)
        return parse_number(match[1].replace(",", ".")) if match else np.nan

    latitude, longitude, offset = stated("Latitude"), stated("Longitude"), stated("Irradiance Time Offset")
    if np.isnan(longitude) or not {"Gd(h)", "T2m", "WS10m"} <= set(columns):
        raise _damaged(name)
    times = sheet.stamps.times("year_first")
    zone = THAI_UTC_OFFSET if 97 < longitude < 106 else round(longitude / 15)
    minute = times[0] % HOUR / 60 + np.nan_to_num(offset) * 60
    return _folded(
        name,
        latitude,
        longitude,
        zone,
        times // HOUR * HOUR,
        0,
        minute,
        [columns[key] for key in ("G(h)", "Gd(h)", "T2m", "WS10m")],
    )


def _folded(
    name: str,
    latitude: float,
    longitude: float,
    zone: float,
    times: Floats,
    ahead_of_utc: float,
    minute: float,
    columns: list[Floats],
) -> Weather:
    """A typical year's months come from different years. Marks for missing data, such as 9999, become gaps."""
    ghi, dhi, air, wind = columns
    good = ~np.isnan(times) & (ghi < 2000) & (dhi < 2000) & (np.abs(air) < 70) & (wind < 100)
    if not (abs(latitude) <= 90 and abs(longitude) <= 180 and abs(zone) <= 14):
        raise _damaged(name)
    moments = [moment(each) for each in times[good]]
    month_days = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
    into_year = np.array(
        [(month_days[each.month - 1] + each.day - 1) * DAY_SECONDS + each.hour * HOUR for each in moments], dtype=float
    )
    starts, last = np.unique(into_year[::-1], return_index=True)
    _check_length(len(starts), name)
    kept = [np.maximum(each, low)[good][::-1][last] for each, low in zip(columns, (0, 0, -70, 0), strict=True)]
    return Weather(name, latitude, longitude, zone, YEAR_START + starts - ahead_of_utc * HOUR, minute, *kept)


def _readings(weather: Weather, reading: Reading, values: Floats, notes: list[str]) -> Readings:
    zone = weather.utc_offset_hours if reading.utc_offset_hours is None else reading.utc_offset_hours
    starts = YEAR_START + (weather.starts + zone * HOUR - YEAR_START) % (365 * DAY_SECONDS)
    order = np.argsort(starts)
    note = text(
        "The weather is for {latitude:.2f}°, {longitude:.2f}°, on a clock {hours:+g} hours from UTC.",
        latitude=weather.latitude,
        longitude=weather.longitude,
        hours=zone,
    )
    return Readings(
        weather.name,
        starts[order],
        np.full(len(starts), float(HOUR)),
        values[order],
        HOUR,
        reading.but(utc_offset_hours=zone),
        [note, *notes],
    )


def irradiance(weather: Weather, reading: Reading) -> Readings:
    """kW on a flat square metre."""
    return _readings(weather, reading, weather.ghi / 1000, [])


def output_per_kwp(weather: Weather, source: SolarFile) -> Readings:
    times = (weather.starts + weather.sun_minute * 60).astype("int64").astype("datetime64[s]")
    sky = Sky.at(times, weather.latitude, weather.longitude)
    if weather.ghi[sky.zenith > 100].sum() > 0.03 * weather.ghi.sum():
        raise InputError(
            text(
                "{file} has sun at night for its place, so its time zone or its longitude is wrong. Download it again.",
                file=weather.name,
            )
        )
    kw = ac_per_kwp(
        sky,
        weather.ghi,
        weather.dhi,
        weather.air_c,
        weather.wind,
        source.faces or LIKELY_FOR_A_BUSINESS,
        source.losses,
        source.dc_ac_ratio,
    )
    return _readings(weather, source, kw, [])
