"""Which of a sheet's columns to read, and in what unit."""

import re
from typing import Literal

import numpy as np

from engine.base.schema import unknown
from engine.base.text import InputError, joined, text
from engine.project.site import Reading
from engine.readers.layout import Column, Sheet
from engine.readers.numbers import decimal_mark, parse_numbers, tidy
from engine.readers.units import gives_an_amount, names_something_else, unit_in

Role = Literal["load", "solar"]
ALL = "all"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_SOLAR = _words(r"e_grid|eoutinv|\bpv|pv\b|solar|produc|generat|yield|system output|array|ผลิต|^p$")
_EXPORT = _words(r"export|feed(?!er)|self.?consum|return|sold|-exp|charg|batter")
_RATE = _words(r"^rate ?[abc]\b|on.?peak|off.?peak|partial.?peak|holiday")
_EXTREME = _words(r"(?<![a-z-])(peak|max|maximum|minimum|(?<!\d)(?<!\d )min|limit|contract)(?![a-z-])|สูงสุด")
_MULTIPLIER = _words(r"(?<![a-z\d])[x×*] ?10+(?!\d)|(multiplier|[cpv]t ratio|ตัวคูณ)[ :=]+(?!1(\.0+)?(?![\d.,/:]))\d")
_TOTAL = _words(r"total|\bsum\b|รวม")
_PREFERRED: dict[Role, list[re.Pattern[str]]] = {
    "load": [
        _words(r"load|consum|demand|usage|โหลด|การใช้"),
        _words(r"max-kw-imp"),
        _words(r"import|purchas|-imp|grid|active|power|กำลัง"),
    ],
    "solar": [_words(r"e_grid|ac system output"), _words(r"^p$"), _SOLAR],
}


def _may_be_power(column: Column) -> bool:
    return bool(column.unit) or not names_something_else(column.name)


def _is_rate_flag(column: Column) -> bool:
    """Ones and zeros that mark the on-peak hours or the holidays."""
    return bool(_RATE.search(column.name)) and not column.unit and set(column.cells) - {""} == {"0", "1"}


def _mean(column: Column) -> float:
    cells = column.cells[:: len(column.cells) // 2003 + 1]
    return float(np.nan_to_num(parse_numbers(cells, decimal_mark(cells) or "point")).mean())


def multiplier_notes(sheet: Sheet, columns: list[Column]) -> list[str]:
    if not _MULTIPLIER.search("\n".join([sheet.title, *(each.name for each in columns)])):
        return []
    return [text("The file mentions a multiplier, which was not applied. Check the totals against a bill.")]


def likely_role(sheet: Sheet) -> Role:
    from_design_tool = re.search("pvsyst|pvwatts|pvgis", sheet.title, re.IGNORECASE)
    only_solar = all(_SOLAR.search(each.name) or not _may_be_power(each) for each in sheet.columns)
    return (
        "solar"
        if from_design_tool or (only_solar and any(_SOLAR.search(each.name) for each in sheet.columns))
        else "load"
    )


def choose_columns(sheet: Sheet, reading: Reading, role: Role) -> tuple[list[Column], list[str]]:
    """The columns to add up, and notes on any guess."""
    if reading.column:
        return _named(sheet, [reading.column] if isinstance(reading.column, str) else reading.column), []
    unwanted = [_SOLAR, _EXPORT] if role == "load" else []
    usable = [
        each for each in sheet.columns if _may_be_power(each) and not any(words.search(each.name) for words in unwanted)
    ]
    usable = [each for each in usable if not each.name.startswith("#")] or usable
    usable = [each for each in usable if not _is_rate_flag(each)] or usable
    rates = [each for each in usable if _RATE.search(each.name)]
    outranked = rates and not rates[0].unit and any(each.unit and not _TOTAL.search(each.name) for each in usable)
    if role == "load" and len({each.unit for each in rates}) == 1 and not outranked:
        return rates, []
    if any(each.unit and not _EXTREME.search(each.name) for each in usable):
        usable = [each for each in usable if not _EXTREME.search(each.name)]
    tiers = [[each for each in usable if words.search(each.name)] for words in _PREFERRED[role]]
    best = next((tier for tier in [*tiers, [each for each in usable if each.unit], usable] if tier), [])
    best = [each for each in best if each.unit in ("W", "kW", "MW")] or best
    best = [each for each in best if _TOTAL.search(each.name)] or best
    if role == "load" and len(best) == 1:  # a column that is much larger may be the whole site, and this a part
        rivals = [each for each in usable if each.unit and each.unit == best[0].unit and each is not best[0]]
        much_larger = 1.2 * _mean(best[0]) if rivals else 0
        best = [*best, *(each for each in rivals if _mean(each) > much_larger)]
    notes = []
    if (
        role == "load"
        and len(best) == 1
        and not tiers[0]
        and any(_SOLAR.search(each.name) and each.unit for each in sheet.columns)
    ):
        notes.append(
            text(
                "'{column}' is what the site buys after its existing solar, not all that it uses.", column=best[0].name
            )
        )
    if len(best) == 1:
        return best, notes
    names = ", ".join(each.name for each in best or sheet.columns)
    if (
        len({re.sub(r"\d+|\b[abc]\b", "", each.name.lower().replace("_", " ")) for each in best}) == 1
        and best[0].name[0] != "#"
    ):
        return best, [text("The columns {names} were added up. If they overlap, choose among them.", names=names)]
    raise InputError(
        text(
            "It is not clear which column of {file} to read. Choose one or more of: {names}.",
            file=sheet.name,
            names=names,
        ),
        "column",
    )


def _named(sheet: Sheet, names: list[str]) -> list[Column]:
    known = {each.name.lower(): each for each in sheet.columns}
    chosen: dict[str, Column] = {}
    for name in map(tidy, names):
        if name.lower() == ALL and ALL not in known:
            return [each for each in sheet.columns if _may_be_power(each)] or sheet.columns
        for part in [name] if name.lower() in known else [part.strip() for part in re.split(r"[+,]", name)]:
            bare = [each for key, each in known.items() if re.sub(r"\s*[(\[].*", "", key) == part.lower()]
            column = known.get(part.lower()) or (bare[0] if len(bare) == 1 else None)
            if column is None:
                raise InputError(
                    joined([sheet.name, unknown(part, [each.name for each in sheet.columns])], ": "), "column"
                )
            chosen[column.name] = column
    return list(chosen.values())


def choose_unit(sheet: Sheet, columns: list[Column], reading: Reading, step_seconds: float) -> tuple[str, list[str]]:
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
    is_pea_ami = sheet.time_heading.strip() == "เวลา" and _RATE.search(columns[0].name)
    if step_seconds >= 3600 or is_pea_ami:
        return "kW", [text("The file names no unit, so kW is assumed. Check the totals against a bill.")]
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
