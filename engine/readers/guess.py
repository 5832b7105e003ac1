"""The general guesser. It proposes which columns to read as which flow, where no mapping says."""

import re

from engine.base.text import InputError, text
from engine.project.reading import FLOW, LONGEST_SEARCHED, Channel, Flow, Mapping, Role
from engine.readers.balance import BATTERY_FLOWS, Label
from engine.readers.behaviour import runs_both_ways
from engine.readers.column_flows import ColumnFlows
from engine.readers.headings import (
    EXTREME,
    OUTFLOW,
    RATE,
    SOLAR,
    SUPPLY,
    TOTAL,
    USE,
    flow_named,
    is_extreme,
    may_be_a_flow,
    may_be_power,
    named_columns,
)
from engine.readers.layout import Sheet
from engine.readers.long_rows import Column
from engine.readers.sample import Sample
from engine.readers.scale import gas_or_water, refuse_sunshine
from engine.readers.sums import are_parts, with_totals_for_parts
from engine.readers.units import is_not_electricity

_PREFERRED: dict[Role, list[re.Pattern[str]]] = {"load": [USE, SUPPLY], "solar": [SOLAR]}


def likely_role(sheet: Sheet) -> Role:
    only_solar = all(SOLAR.search(each.name) or not may_be_power(each) for each in sheet.columns)
    return "solar" if only_solar and any(SOLAR.search(each.name) for each in sheet.columns) else "load"


def propose(
    sheet: Sheet, mapping: Mapping, role: Role, flows: ColumnFlows, has_own_supply: bool
) -> tuple[list[Channel], list[str]]:
    """The mapping's own channels, or those that the headings and readings suggest; and notes on any guess."""
    if mapping.channels:
        return mapping.channels, []
    if has_own_supply and not mapping.column:
        return _site(sheet, mapping, flows)
    columns, notes = _one_flow(sheet, mapping, role, flows.sample)
    if role == "load":
        refuse_sunshine(sheet, columns)
    if has_own_supply and flows.having("solar", "export"):
        notes.append(
            text(
                "The file shows that the site has solar, but only '{column}' is read. Say what that is under existing "
                "solar, or let all the flows be read.",
                column=columns[0].name,
            )
        )
    return [Channel(column=each.name, flow="use" if role == "load" else "solar") for each in columns], notes


def _site(sheet: Sheet, mapping: Mapping, flows: ColumnFlows) -> tuple[list[Channel], list[str]]:
    """Beside export and no solar, the other column is the grid's, whatever it is called."""
    sample, notes = flows.sample, list[str]()
    if flows.having(None) and not (flows.having("net") or (flows.having("import") and flows.having("export"))):
        raise _unclear(sheet, flows.having(None), "channels")
    found = dict.fromkeys(flows.labels[each.name].flow for each in sheet.columns if each.name in flows.labels)
    named = {flow: flows.having(flow) for flow in found if flow}
    if set(named) == {"use", "solar"} and not any(each.unit for each in named["solar"]):  # it may be the sunshine
        notes.append(
            text(
                "'{column}' names no unit, so it is left out. If it is the output of the site's own panels, mark it so.",
                column=named.pop("solar")[0].name,
            )
        )
        columns, guesses = _one_flow(sheet, mapping, "load", sample)
        return [Channel(column=each.name, flow="use") for each in columns], notes + guesses
    if "solar" not in named and "import" not in named and "net" not in named:
        named["import"] = named.pop("use", []) or _one_flow(sheet, mapping, "load", sample)[0]
    if "import" in named and "export" not in named and runs_both_ways(flows.kw("net")):
        del named["import"]
    elif "import" in named:
        named.pop("net", [])
    if "charge" in named and "discharge" in named:
        named.pop("battery", [])
    if not {"use", "import", "net"} & set(named):
        raise _unclear(sheet, sheet.columns, "channels")
    channels = []
    for flow, columns in named.items():
        chosen = _among(columns, flows, notes)
        if chosen is None and flow not in BATTERY_FLOWS:
            raise _unclear(sheet, columns, "channels")
        channels += [_channel(each, flow, flows, notes) for each in chosen or []]
    return channels, notes


def _channel(column: Column, flow: Flow, flows: ColumnFlows, notes: list[str]) -> Channel:
    label = flows.labels.get(column.name, Label(None))
    if label.flow == flow and flow != flow_named(column):
        notes.append(
            text(
                "Judging by its readings, '{column}' is read as '{flow}'.",
                column=column.name,
                flow=text(FLOW.choices[flow]),
            )
        )
    unit = flows.sample.usual_unit if column.name in flows.balanced and not column.unit else None
    return Channel(column=column.name, flow=flow, unit=unit, multiplier=label.sign)


def _among(columns: list[Column], flows: ColumnFlows, notes: list[str]) -> list[Column] | None:
    """One flow's: those in the site's balance, its total, the parts that add up to it, or one of several that agree."""
    sample = flows.sample
    balanced = [each for each in columns if each.name in flows.balanced]
    if len(balanced) > 1 or (balanced and not all(_agree([each, *balanced], sample) for each in columns)):
        return balanced
    columns = [each for each in columns if each.unit] or columns
    columns = [each for each in columns if not is_extreme(each)] or columns
    columns = [each for each in columns if each.unit in ("W", "kW", "MW")] or columns
    columns = [each for each in columns if TOTAL.search(each.name)] or columns
    columns = with_totals_for_parts(columns, columns, sample)
    if len(columns) > 1 and are_parts(columns, sample):
        notes.append(_added_up(columns))
        return columns
    columns = sorted([each for each in columns if sample.kw(each).any()] or columns, key=sample.mean)
    return columns[:1] if len(columns) == 1 or _agree(columns, sample) else None


def _agree(columns: list[Column], sample: Sample) -> bool:
    means = [sample.mean(each) for each in columns]
    return max(means) <= 1.1 * min(means)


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


def _one_flow(sheet: Sheet, reading: Mapping, role: Role, sample: Sample) -> tuple[list[Column], list[str]]:
    """The columns to add up, and notes on any guess."""
    if reading.column:
        return named_columns(sheet, [reading.column] if isinstance(reading.column, str) else reading.column), []
    preferred = [
        each
        for each in sheet.columns
        if reading.prefer and re.search(reading.prefer, each.name[:LONGEST_SEARCHED], re.IGNORECASE)
    ]
    if len(preferred) == 1:
        return preferred, []
    unwanted = [SOLAR, OUTFLOW] if role == "load" else []
    usable = [
        each for each in sheet.columns if may_be_power(each) and not any(words.search(each.name) for words in unwanted)
    ]
    usable = [each for each in usable if not each.name.startswith("#")] or usable
    usable = [each for each in usable if not _is_rate_flag(each)] or usable
    rates = [each for each in usable if RATE.search(each.name)]
    outranked = rates and not rates[0].unit and any(each.unit and not TOTAL.search(each.name) for each in usable)
    if role == "load" and len({each.unit for each in rates}) == 1 and not outranked:
        return rates, []
    if any(each.unit and not EXTREME.search(each.name) for each in usable):
        usable = [each for each in usable if not EXTREME.search(each.name)]
    tiers = [[each for each in usable if words.search(each.name)] for words in _PREFERRED[role]]
    best = next((tier for tier in [*tiers, [each for each in usable if each.unit], usable] if tier), [])
    best = [each for each in best if each.unit in ("W", "kW", "MW")] or best
    best = [each for each in best if TOTAL.search(each.name)] or best
    if role == "load" and len(best) == 1:  # a column that is much larger may be the whole site, and this a part
        rivals = [each for each in usable if each.unit and each.unit == best[0].unit and each is not best[0]]
        much_larger = 1.2 * sample.mean(best[0]) if rivals else 0
        best = [*best, *(each for each in rivals if sample.mean(each) > much_larger)]
    best = with_totals_for_parts(best, [each for each in usable if may_be_a_flow(each)], sample)
    if len(best) == 1:
        return best, []
    if best and are_parts(best, sample):
        return best, [_added_up(best)]
    if not usable and any(is_not_electricity(each.name) for each in sheet.columns):
        raise gas_or_water(sheet)
    if role == "load":
        refuse_sunshine(sheet, sheet.columns)
    raise _unclear(sheet, best or sheet.columns, "column")


def _is_rate_flag(column: Column) -> bool:
    """Ones and zeros that mark the on-peak hours or the holidays."""
    return bool(RATE.search(column.name)) and not column.unit and set(column.cells) - {""} == {"0", "1"}
