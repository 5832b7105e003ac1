"""How a file was understood, for the import dialog and `sunquote inspect`."""

from dataclasses import dataclass
from textwrap import shorten
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import joined, month_name, month_text, number, text
from engine.profiles.calendar import year_of_days
from engine.profiles.sun import SUN_AT_NIGHT, has_sun_at_night
from engine.project.reading import FLOW, Reading, Role
from engine.readers.behaviour import peak
from engine.readers.readings import Readings
from engine.readers.sources import Opened
from engine.readers.stamps import DAY_SECONDS, HOUR, moment
from engine.readers.weather import irradiance
from engine.readers.year import FEWEST_LOAD_DAYS, MadeYear, findings
from engine.report.shapes.chart import BLUE, GREY, ORANGE, Chart, Trace, with_unit
from engine.report.shapes.table import Cell, Figure, Table, amount, share

FLOW_KEYS = ("use_kwh", "solar_kwh", "import_kwh", "export_kwh")
STANDBY = 0.08  # of its peak: a solar meter may show so much with no sun
MOST_LISTED = 30


@dataclass(frozen=True)
class Inspection:
    opened: Opened
    readings: Readings
    role: Role
    stated_kwp: float | None = None

    @classmethod
    def of(cls, opened: Opened, reading: Reading, role: Role | None = None, wants_use: bool = False) -> "Inspection":
        if opened.weather:
            return cls(opened, irradiance(opened.weather, reading), "solar")
        role = role or opened.likely_role(reading)
        return cls(opened, opened.readings(reading, role, wants_use), role, opened.stated_kwp(reading))

    @property
    def warnings(self) -> list[str]:
        readings = self.readings
        notes = [*readings.notes, *findings(readings, self.role == "solar")]
        if readings.seconds.sum() < FEWEST_LOAD_DAYS * DAY_SECONDS:
            notes.append(text("This is less than a week of readings, too short to make a year from."))
        hour, is_sun = readings.starts % DAY_SECONDS / HOUR, readings.kw > STANDBY * peak(readings.kw)
        if self.role == "solar" and has_sun_at_night(hour, readings.kw * readings.seconds * is_sun):
            notes.append(SUN_AT_NIGHT)
        return notes

    def facts(self) -> Table:
        readings, weather, got = self.readings, self.opened.weather, self.readings.understood
        inputs, area = Reading.inputs(), "/m²" * bool(weather)
        rows: list[list[Cell]] = [
            [text("Column"), shorten(" + ".join(got.column or []), 44, placeholder=" …")],
            [text("Unit"), got.unit or ""],
        ] * (not weather)
        rows += [
            [text(inputs[name].label), text(inputs[name].choices[getattr(got, name)])]
            for name in ("date_order", "stamp")
            if not weather
        ]
        rows += [
            [text("Step"), text("{minutes} min", minutes=number(readings.step_seconds / 60))],
            [text("Span"), text("{low} to {high}", low=moment(readings.starts[0]), high=moment(readings.starts[-1]))],
            [text("Total"), f"{readings.total_kwh:,.1f} kWh{area}"],
            [text("Peak"), f"{readings.kw.max():,.2f} kW{area}"],
        ]
        rows += [
            [text(FLOW.choices[key.removesuffix("_kwh")]), f"{readings.flows_kwh[key]:,.1f} kWh"]
            for key in FLOW_KEYS
            if key in readings.flows_kwh
        ]
        if weather:
            rows.append([text("Mean temperature"), f"{weather.air_c.mean():.1f} °C"])
        if kwp := self.stated_kwp:
            rows.append([text("Size in the data"), f"{number(kwp)} kWp"])
        return Table(readings.source, [], rows)

    def unused(self) -> str:
        """One line that names the columns that were not read, each with what it seems to be. Nothing if all were."""
        unused = self.readings.unused
        reasons = dict.fromkeys(each.reason for each in unused[:MOST_LISTED])
        groups = [
            joined(
                [", ".join(each.column[:60] for each in unused[:MOST_LISTED] if each.reason == reason), reason], ": "
            )
            for reason in reasons
        ]
        more = [text("and {count:,} more", count=len(unused) - MOST_LISTED)] if len(unused) > MOST_LISTED else []
        return text("Columns not used. {columns}.", columns=joined([*groups, *more], "; ")) if unused else ""

    def months(self) -> Table:
        readings = self.readings
        firsts, index = np.unique(
            readings.starts.astype("int64").astype("datetime64[s]").astype("datetime64[M]"), return_inverse=True
        )
        lengths = ((firsts + np.timedelta64(1, "M")).astype("datetime64[s]") - firsts.astype("datetime64[s]")).astype(
            float
        )
        kwh, covered = (
            np.bincount(index, readings.kw * readings.seconds / HOUR),
            np.bincount(index, readings.seconds) / lengths,
        )
        rows: list[list[Cell]] = [
            [
                month_text(first),
                Figure(float(kwh[at]), 1),
                amount(readings.kw[index == at].max()),
                share(covered[at], 0),
            ]
            for at, first in list(enumerate(firsts.tolist()))[-60:]
        ]
        return Table(
            text("Monthly totals as found, to compare with the bills"),
            [text("Month"), "kWh", text("Highest kW"), text("Measured")],
            rows,
        )

    def as_json(self) -> dict[str, Any]:
        readings, weather = self.readings, self.opened.weather
        minutes = readings.step_seconds / 60
        return {
            "kind": "weather" if weather else self.role,
            "step_minutes": int(minutes) if minutes % 1 == 0 else minutes,
            "first": moment(readings.starts[0]).isoformat(),
            "last": moment(readings.starts[-1]).isoformat(),
            "total_kwh": readings.total_kwh,
            "peak_kw": float(readings.kw.max()),
            "readings": len(readings.kw),
            "columns": readings.understood.column,
            "unit": readings.understood.unit,
            "date_order": readings.understood.date_order,
            "stamp": readings.understood.stamp,
            "rated_kwp": self.stated_kwp,
            "flows": {key: readings.flows_kwh.get(key) for key in FLOW_KEYS} if readings.flows_kwh else None,
            "channels": [channel.dump() for channel in readings.understood.channels],
            "unused_columns": [{"column": each.column, "reason": str(each.reason)} for each in readings.unused],
            "mean_temperature_c": float(weather.air_c.mean()) if weather else None,
            "warnings": [str(warning) for warning in self.warnings],
        }


def year_chart(year: MadeYear, unit: str) -> Chart:
    by_day = year.profile.kw.reshape(-1, 1440 // year.profile.step_minutes)
    measured = year.measured.reshape(by_day.shape).mean(axis=1) > 0.5
    traces = [
        Trace(text("Daily peak"), np.where(measured, by_day.max(axis=1), np.nan), ORANGE),
        Trace(text("Daily mean"), np.where(measured, by_day.mean(axis=1), np.nan), BLUE),
    ]
    if not measured.all():
        traces.append(Trace(text("Filled in"), np.where(measured, np.nan, by_day.max(axis=1)), GREY))
    title = with_unit(text("The study year"), unit)
    return Chart(title, "lines", "", range(len(by_day)), traces, x_ticks=month_ticks(year)[::2])


def day_by_hour(year: MadeYear) -> Floats:
    return year.profile.kw.reshape(-1, 24, 60 // year.profile.step_minutes).mean(axis=2)


def month_ticks(year: MadeYear) -> list[tuple[float, str]]:
    return [
        (at, month_name(day.month)) for at, day in enumerate(year_of_days(year.profile.start).tolist()) if day.day == 15
    ]
