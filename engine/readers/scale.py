"""What the chosen columns' numbers measure: their unit, and any sign of a multiplier or of maxima."""

import re

from engine.base.text import InputError, text
from engine.project.reading import Mapping
from engine.readers.layout import Sheet
from engine.readers.long_rows import Column
from engine.readers.units import gives_an_amount, is_not_electricity, is_sunshine, unit_in

_HIGHEST = re.compile(r"(?<![a-z-])(max|maximum)(?![a-z-])|สูงสุด", re.IGNORECASE)
_MULTIPLIER = re.compile(
    r"(?<![a-z\d])[x×*] ?10+(?!\d)|(multiplier|[cpv]t ratio|ตัวคูณ)[ :=]+(?!1(\.0+)?(?![\d.,/:]))\d", re.IGNORECASE
)


def multiplier_notes(sheet: Sheet, columns: list[Column]) -> list[str]:
    if not _MULTIPLIER.search("\n".join([sheet.title, *(each.name for each in columns)])):
        return []
    return [text("The file mentions a multiplier, which was not applied. Check the totals against a bill.")]


def extreme_notes(columns: list[Column]) -> list[str]:
    if not all(_HIGHEST.search(each.name) for each in columns):
        return []
    return [
        text(
            "'{column}' holds each interval's highest reading, not its mean, so the total is too high. Export the averages.",
            column=columns[0].name,
        )
    ]


def gas_or_water(sheet: Sheet) -> InputError:
    return InputError(
        text("{file} is in a unit of gas or water, so it is not electricity. Choose another file.", file=sheet.name)
    )


def refuse_sunshine(sheet: Sheet, columns: list[Column]) -> None:
    """Where a load is wanted."""
    if columns and all(is_sunshine(each.name) and not each.unit for each in columns):
        raise InputError(
            text(
                "'{column}' in {file} is sunshine on a square metre, not a load. Choose another column or file.",
                column=columns[0].name,
                file=sheet.name,
            ),
            "column",
        )


def choose_unit(sheet: Sheet, columns: list[Column], reading: Mapping, step_seconds: float) -> tuple[str, list[str]]:
    if any(is_not_electricity(each.name) for each in columns):
        raise gas_or_water(sheet)
    stated = {each.unit for each in columns} - {None}
    if reading.unit:
        differs = stated and stated != {reading.unit}
        return reading.unit, [
            text(
                "The file says {stated}, but it is read as {unit}.",
                stated=", ".join(sorted(map(str, stated))),
                unit=reading.unit,
            )
        ] if differs else []
    if len(stated) > 1:
        raise InputError(
            text("The chosen columns of {file} have different units. Choose columns with one unit.", file=sheet.name),
            "column",
        )
    if unit := stated.pop() if stated else _unit_in_title(sheet):
        return unit, []
    if step_seconds >= 2 * 3600:
        return "kWh", []  # totals, which are refused with their sum
    if step_seconds >= 3600 or reading.usual_unit:
        unit = reading.usual_unit or "kW"
        return unit, [text("The file names no unit, so {unit} is assumed. Check the totals against a bill.", unit=unit)]
    raise InputError(
        text(
            "{file} does not say whether '{column}' is W, kW, Wh or kWh. Choose the unit.",
            file=sheet.name,
            column=columns[0].name,
        ),
        "unit",
    )


def _unit_in_title(sheet: Sheet) -> str | None:
    """A line about a size or a total, which has a number beside its unit, does not count."""
    rows = [row for row in sheet.preamble if not gives_an_amount(row)]
    lines = [" ".join(dict.fromkeys(row)).strip() for row in rows]
    titles = [line for line in lines if re.search("รายงาน|report|unit|หน่วย ?:", line, re.IGNORECASE) and unit_in(line)]
    plain = [line for line in lines if not re.search(r"\d\s*[kM]?W|\s[\d.,]+$", line, re.IGNORECASE)]
    return unit_in(" ".join(titles[:1] or plain))
