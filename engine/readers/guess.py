"""The general guesser. It proposes which columns are which flow, and their unit, where no mapping says."""

import itertools
import math
import re

import numpy as np

from engine.base.schema import unknown
from engine.base.text import InputError, joined, text
from engine.project.reading import Channel, Flow, Mapping, Role
from engine.readers.layout import Sheet
from engine.readers.long_rows import Column
from engine.readers.numbers import decimal_mark, parse_numbers, tidy
from engine.readers.units import KILO, gives_an_amount, is_not_electricity, names_something_else, unit_in

ALL = "all"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_SOLAR = _words(r"\bpv|pv\b|solar|produc|generat|yield|array|ผลิต|โซลาร์")
_EXPORT = _words(r"export|feed(?!er)|self.?consum|return|sold|inject|-exp|charg|batter|ขาย|จ่ายออก|ส่งออก")
_RATE = _words(r"^rate ?[abc]\b|on.?peak|off.?peak|partial.?peak|holiday")
_EXTREME = _words(r"(?<![a-z-])(peak|max|maximum|minimum|(?<!\d)(?<!\d )min|limit|contract)(?![a-z-])|สูงสุด")
_HIGHEST = _words(r"(?<![a-z-])(max|maximum)(?![a-z-])|สูงสุด")
_MULTIPLIER = _words(r"(?<![a-z\d])[x×*] ?10+(?!\d)|(multiplier|[cpv]t ratio|ตัวคูณ)[ :=]+(?!1(\.0+)?(?![\d.,/:]))\d")
_TOTAL = _words(r"total|\bsum\b|รวม")
_PREFERRED: dict[Role, list[re.Pattern[str]]] = {
    "load": [
        _words(r"load|consum|demand|usage|โหลด|การใช้"),
        _words(r"import|purchas|offtake|-imp|grid|active|power|กำลัง"),
    ],
    "solar": [_SOLAR],
}


# A heading is the first of these that it matches. None is a part of another flow, or no flow at all.
_FLOWS: list[tuple[Flow | None, re.Pattern[str]]] = [
    (None, _words(r"self.?(consum|use|suff)|direct consum|theoret|\bto (consum|load|home|batt)|ใช้เอง|\bsoc\b")),
    ("net", _words(r"\bnet\b|สุทธิ")),
    ("export", _words(r"export|feed.?in|inject|return|sold|to (the )?grid|-exp\b|ขาย|จ่ายออก|ส่งออก")),
    ("import", _words(r"import|purchas|offtake|bought|from (the )?grid|grid (consum|use|supply)|-imp\b|ซื้อ|นำเข้า")),
    ("discharge", _words(r"discharg|คายประจุ")),
    ("charge", _words(r"(?<!demand )charg|ชาร์จ")),
    ("battery", _words(r"batter|แบตเตอรี่")),
    ("solar", _SOLAR),
    ("use", _PREFERRED["load"][0]),
]
_PART = _words(r"\d+|\b[abc]\b|\b(day|night|(on|off|partial).?peak|peak|holiday|high|low)\b")
_BATTERY_FLOWS = ("charge", "discharge", "battery")
LEAST_SOLAR = 0.005  # of the other flows; less is a meter's noise


def _may_be_power(column: Column) -> bool:
    return bool(column.unit) or not names_something_else(column.name)


def _is_rate_flag(column: Column) -> bool:
    """Ones and zeros that mark the on-peak hours or the holidays."""
    return bool(_RATE.search(column.name)) and not column.unit and set(column.cells) - {""} == {"0", "1"}


def _mean(column: Column) -> float:
    cells = column.cells[:: _stride(len(column.cells))]
    mean = float(np.nan_to_num(parse_numbers(cells, decimal_mark(cells) or "point")).mean())
    return mean * KILO[column.unit or "kW"]


def _stride(count: int) -> int:
    """Takes about two thousand cells, and shares no factor with a day's steps or with rows that take turns."""
    return next(stride for stride in itertools.count(count // 2003 + 1) if math.gcd(stride, 2310) == 1)


def multiplier_notes(sheet: Sheet, columns: list[Column]) -> list[str]:
    if not _MULTIPLIER.search("\n".join([sheet.title, *(each.name for each in columns)])):
        return []
    return [text("The file mentions a multiplier, which was not applied. Check the totals against a bill.")]


def likely_role(sheet: Sheet) -> Role:
    only_solar = all(_SOLAR.search(each.name) or not _may_be_power(each) for each in sheet.columns)
    return "solar" if only_solar and any(_SOLAR.search(each.name) for each in sheet.columns) else "load"


def shows_solar(sheet: Sheet) -> bool:
    """It has solar output or export that is more than nothing, beside some other column."""
    named = _by_flow(sheet)
    made = [each for flow in ("solar", "export") for each in named.get(flow, [])]
    others = [each for each in sheet.columns if each not in made and _may_be_power(each)]
    alike = named.get("use", []) + named.get("import", []) or others
    return bool(others) and any(_counts_beside(each, other) for each in made for other in alike)


def _counts_beside(column: Column, other: Column) -> bool:
    """More than a meter's noise. Figures in unlike units cannot be compared here, so then any amount counts."""
    return abs(_mean(column)) > (LEAST_SOLAR * abs(_mean(other)) if column.unit == other.unit else 0)


def propose(sheet: Sheet, mapping: Mapping, role: Role, has_solar: bool) -> tuple[list[Channel], list[str]]:
    """The mapping's own channels, or those that the headings suggest; and notes on any guess."""
    if mapping.channels:
        return mapping.channels, []
    if role == "load" and has_solar and not mapping.column:
        return _flows(sheet, mapping)
    columns, notes = _one_flow(sheet, mapping, role)
    if role == "load" and has_solar:
        notes.append(
            text(
                "The file shows that the site has solar, but only '{column}' is read. Say what that is under existing "
                "solar, or let all the flows be read.",
                column=columns[0].name,
            )
        )
    return [Channel(column=each.name, flow="use" if role == "load" else "solar") for each in columns], notes


def _by_flow(sheet: Sheet) -> dict[Flow, list[Column]]:
    named: dict[Flow, list[Column]] = {}
    for column in filter(_may_be_power, sheet.columns):
        if flow := next((flow for flow, words in _FLOWS if words.search(column.name)), None):
            named.setdefault(flow, []).append(column)
    return named


def _flows(sheet: Sheet, mapping: Mapping) -> tuple[list[Channel], list[str]]:
    """Beside export and no solar, the other column is the grid's, whatever it is called."""
    named, notes = _by_flow(sheet), list[str]()
    named.pop("battery", [])  # which way it is signed is for the user to say
    if set(named) == {"use", "solar"} and not any(each.unit for each in named["solar"]):  # it may be the sunshine
        notes.append(
            text(
                "'{column}' names no unit, so it is left out. If it is the output of the site's own panels, mark it so.",
                column=named.pop("solar")[0].name,
            )
        )
        columns, guesses = _one_flow(sheet, mapping, "load")
        return [Channel(column=each.name, flow="use") for each in columns], notes + guesses
    if "solar" not in named and "import" not in named and "net" not in named:
        named["import"] = named.pop("use", []) or _one_flow(sheet, mapping, "load")[0]
    if "import" in named:
        named.pop("net", [])
    if not {"use", "import", "net"} & set(named):
        raise _unclear(sheet, sheet.columns, "channels")
    channels = []
    for flow, columns in named.items():
        chosen = _among(columns, notes)
        if chosen is None and flow not in _BATTERY_FLOWS:
            raise _unclear(sheet, columns, "channels")
        channels += [Channel(column=each.name, flow=flow) for each in chosen or []]
    return channels, notes


def _among(columns: list[Column], notes: list[str]) -> list[Column] | None:
    """One flow's: its total, or one of several that agree, or else the parts that add up to it."""
    columns = [each for each in columns if each.unit] or columns
    columns = [each for each in columns if not _EXTREME.search(each.name) or _RATE.search(each.name)] or columns
    columns = [each for each in columns if each.unit in ("W", "kW", "MW")] or columns
    columns = [each for each in columns if _TOTAL.search(each.name)] or columns
    if len(columns) > 1 and _are_parts(columns):
        notes.append(_added_up(columns))
        return columns
    means = [_mean(each) for each in columns]
    return [columns[int(np.argmin(means))]] if max(means) <= 1.1 * min(means) or len(columns) == 1 else None


def _are_parts(columns: list[Column]) -> bool:
    """Their names differ only in a number, a phase or a tariff register."""
    stems = {" ".join(_PART.sub("", each.name.lower().replace("_", " ")).split()) for each in columns}
    return len(stems) == 1 and "#" not in stems


def _added_up(columns: list[Column]) -> str:
    names = ", ".join(each.name for each in columns)
    return text("The columns {names} were added up. If they overlap, choose among them.", names=names)


def _unclear(sheet: Sheet, columns: list[Column], field: str) -> InputError:
    names = ", ".join(each.name for each in columns)
    if field == "channels":
        return InputError(
            text(
                "It is not clear what these columns of {file} are: {names}. Say which flow each is.",
                file=sheet.name,
                names=names,
            ),
            field,
        )
    return InputError(
        text(
            "It is not clear which column of {file} to read. Choose one or more of: {names}.",
            file=sheet.name,
            names=names,
        ),
        field,
    )


def _one_flow(sheet: Sheet, reading: Mapping, role: Role) -> tuple[list[Column], list[str]]:
    """The columns to add up, and notes on any guess."""
    if reading.column:
        return named_columns(sheet, [reading.column] if isinstance(reading.column, str) else reading.column), []
    preferred = [
        each for each in sheet.columns if reading.prefer and re.search(reading.prefer, each.name, re.IGNORECASE)
    ]
    if len(preferred) == 1:
        return preferred, []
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
    if len(best) == 1:
        return best, []
    if best and _are_parts(best):
        return best, [_added_up(best)]
    if not usable and any(is_not_electricity(each.name) for each in sheet.columns):
        raise _gas_or_water(sheet)
    raise _unclear(sheet, best or sheet.columns, "column")


def _gas_or_water(sheet: Sheet) -> InputError:
    return InputError(
        text("{file} is in a unit of gas or water, so it is not electricity. Choose another file.", file=sheet.name)
    )


def extreme_notes(columns: list[Column]) -> list[str]:
    if not all(_HIGHEST.search(each.name) for each in columns):
        return []
    return [
        text(
            "'{column}' holds each interval's highest reading, not its mean, so the total is too high. Export the averages.",
            column=columns[0].name,
        )
    ]


def named_columns(sheet: Sheet, names: list[str]) -> list[Column]:
    known = {each.name.lower(): each for each in sheet.columns}
    known = {f"#{each.number}": each for each in sheet.columns} | known
    known |= {f"{each.name}: {each.unit}".lower(): each for each in sheet.columns}
    chosen: dict[str, Column] = {}
    for name in map(tidy, names):
        if name.lower() == ALL and ALL not in known:
            return [each for each in sheet.columns if _may_be_power(each)] or sheet.columns
        for part in [name] if name.lower() in known else [part.strip() for part in re.split(r"[+,]", name)]:
            bare = [each for each in sheet.columns if re.sub(r"\s*[(\[].*", "", each.name).lower() == part.lower()]
            column = known.get(part.lower()) or (bare[0] if len(bare) == 1 else None)
            if column is None:
                raise InputError(
                    joined([sheet.name, unknown(part, [each.name for each in sheet.columns])], ": "), "column"
                )
            chosen[column.name] = column
    return list(chosen.values())


def choose_unit(sheet: Sheet, columns: list[Column], reading: Mapping, step_seconds: float) -> tuple[str, list[str]]:
    if any(is_not_electricity(each.name) for each in columns):
        raise _gas_or_water(sheet)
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
