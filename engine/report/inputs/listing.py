"""A project's inputs as tables, worded from their declarations."""

from collections.abc import Collection
from datetime import date
from typing import Any

from engine.base.schema import MONEY, PERCENT, Input, Model, Range
from engine.base.text import Text, joined, month_name, say, text
from engine.profiles.from_place import place_name
from engine.profiles.loads import is_a_load, load_of
from engine.profiles.loads.readings import series_words
from engine.project import Project
from engine.project.control import Control
from engine.project.estimates import FromPlace, province_row
from engine.project.products import Product
from engine.project.site import MonthByHour, Series
from engine.report.inputs.relevance import irrelevant
from engine.report.shapes.table import Cell, Figure, Table
from engine.roof.plan import compass_words
from engine.tariffs.model import DAYS, Period, Tariff, period_label


def unit_text(spec: Input, currency: str) -> str:
    if not spec.unit:
        return ""
    return text(spec.unit, money=currency) if MONEY in spec.unit else text(spec.unit)


def plain(value: float) -> str:
    return f"{value:,.10g}" if abs(value) < 1e10 else f"{value:,.0f}"


def value_text(spec: Input, value: Any, currency: str) -> str:
    if value is None:
        return text(spec.blank) if spec.blank else ""
    if spec.choices:
        return text(spec.choices[value])
    if isinstance(value, bool):
        return text("Yes") if value else text("No")
    if isinstance(value, Product):
        return value.title
    if isinstance(value, dict):
        return joined(
            [joined([period_label(name), value_text(spec, each, currency)]) for name, each in value.items()], ", "
        )
    if isinstance(value, list):
        return joined([plain(each) if isinstance(each, float) else each for each in value], ", ")
    if isinstance(value, str | date):
        return joined([value])
    if spec.unit == PERCENT:
        return f"{plain(value * 100)}%"
    shown = (
        text("{low} to {high}", low=plain(value.min), high=plain(value.max))
        if isinstance(value, Range)
        else plain(value)
    )
    return joined([shown, unit_text(spec, currency)])


def section_rows(model: Model, key: str, currency: str, leave_out: Collection[str]) -> list[list[Cell]]:
    shown = {name: spec for name, spec in model.inputs().items() if f"{key}.{name}" not in leave_out}
    given = dict(model)
    if isinstance(model, Control):
        given["controller"] = model.device.title if model.device else text("Generic: not yet chosen")
    values = ((spec, value_text(spec, given[name], currency)) for name, spec in shown.items())
    return [[text(spec.label), value] for spec, value in values if value]


def source_words(source: Any, has_plan: bool = False) -> str:
    """Where the load or the sun comes from."""
    if is_a_load(source):
        return load_of(source).description()
    if isinstance(source, Series):
        return series_words(source)
    if isinstance(source, MonthByHour):
        return joined([source.source, text("an average day for each month")], ": ")
    if isinstance(source, FromPlace):
        place = (
            place_name(province_row(source.province))
            if source.province
            else "{:g}°N {:g}°E".format(*source.coordinates)
        )
        faces = [
            text(
                "{share:.0%} tilted {tilt:g}° towards {azimuth:g}°",
                share=face.share,
                tilt=face.tilt_degrees,
                azimuth=face.azimuth_degrees,
            )
            for face in source.faces or []
        ]
        if source.faces and len(source.faces) == 1:
            (face,) = source.faces
            faces = [
                text("tilted {tilt:g}°, facing {way}", tilt=face.tilt_degrees, way=compass_words(face.azimuth_degrees))
            ]
        facing = (
            text("on the roof plan's faces") if has_plan else joined(faces, ", ") or text("the mean of likely roofs")
        )
        return text("{place}: {faces}; losses {losses:.0%}", place=place, faces=facing, losses=source.losses)
    return text("None")


def input_tables(project: Project, only: Collection[str] | None = None) -> list[Table]:
    """`only` lists the sections and dotted keys to show; by default, all that apply."""
    currency, hidden = project.tariff.currency, irrelevant(project)
    if only is not None:
        sections = [(key, section) for key, section in project if isinstance(section, Model) and key not in only]
        hidden |= {f"{key}.{name}" for key, section in sections for name in section.inputs()} - set(only)
    site: list[list[Cell]] = [
        [text("Load"), source_words(project.site.load)],
        [text("Sunshine"), source_words(project.site.solar, project.pv.has_plan)],
    ]
    site += section_rows(project.site, "site", currency, hidden | {"site.year"})
    if project.site.supply.phases:
        site += section_rows(project.site.supply, "site.supply", currency, {*hidden, *_unstated(project)})
    for key in ("existing_solar", "planned_loads"):
        if part := getattr(project.site, key):
            site += section_rows(part, f"site.{key}", currency, hidden)
    titles = {
        "metering": text("Surplus solar"),
        "pv": text("Solar panels"),
        "battery": text("Battery"),
        "backup": text("Backup"),
        "control": text("Battery control"),
        "finance": text("Finance"),
        "ppa": text("PPA"),
        "search": text("Search"),
        "pricing": text("Cost and margin"),
    }
    tables = [
        Table(title, [], section_rows(model, key, currency, hidden))
        for key, title in titles.items()
        if key not in hidden and (model := getattr(project, key))
    ]
    return [
        Table(text("Site"), [], site),
        *tariff_tables(project.tariff),
        *(tariff_tables(project.switch_tariff) if project.switch_tariff else []),
        *(table for table in tables if table.rows),
    ]


def _unstated(project: Project) -> list[str]:
    return [f"site.supply.{name}" for name, value in project.site.supply if value is None]


def tariff_tables(tariff: Tariff) -> list[Table]:
    unused = {f"tariff.{name}" for name in tariff.inputs() if not getattr(tariff, name)}
    unused |= {"tariff.name", "tariff.periods", "tariff.currency"} | (
        set() if tariff.kvar_rate else {"tariff.free_kvar_fraction"}
    )
    return [
        periods_table(tariff),
        Table(text("Other charges"), [], section_rows(tariff, "tariff", tariff.currency, unused)),
    ]


def charges_note(tariff: Tariff) -> str:
    shown = [name for name in ("service_charge", "demand_rate", "ft_rate", "vat_rate") if getattr(tariff, name)]
    return joined(
        [
            joined(
                [text((spec := tariff.inputs()[name]).label), value_text(spec, getattr(tariff, name), tariff.currency)]
            )
            for name in shown
        ],
        ", ",
    )


def periods_table(tariff: Tariff, brief: bool = False) -> Table:
    """`brief` leaves out the columns that say nothing."""
    rows: list[list[Cell]] = []
    for index, period in enumerate(tariff.periods):
        start = 0.0
        for block in period.steps:
            when: str = _when(period, index > 0)
            if period.blocks:
                edge = (
                    text("up to {kwh} kWh", kwh=plain(block.up_to_kwh))
                    if block.up_to_kwh
                    else text("over {kwh} kWh", kwh=plain(start))
                )
                when = joined([when if len(tariff.periods) > 1 else "", edge], ", ")
            rows.append([period_label(period.name), when, Figure(block.rate, 4), Figure(period.demand_rate or None, 2)])
            start = block.up_to_kwh or 0.0
    headings = [text("Period"), text("When"), f"{tariff.currency}/kWh", f"{tariff.currency}/kW"]
    kept = [
        column
        for column, useful in enumerate(
            [len(tariff.names) > 1, True, True, any(period.demand_rate for period in tariff.periods)]
        )
        if useful or not brief
    ]
    return Table(
        tariff.title, [headings[column] for column in kept], [[row[column] for column in kept] for row in rows]
    )


def _when(period: Period, after_others: bool) -> str:
    days = [DAYS[day] for day in period.days or []]
    if period.days == list(DAYS)[:5]:
        days = [Text(lambda language: f"{say(DAYS['mon'], language)}–{say(DAYS['fri'], language)}")]
    hours = "" if (period.start, period.end) == ("00:00", "24:00") else f"{period.start}–{period.end}"
    parts = joined([joined(map(month_name, period.months or [])), joined(days), hours], ", ")
    return parts or (text("All other times") if after_others else text("Always"))
