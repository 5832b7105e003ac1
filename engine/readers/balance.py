"""Finds the columns that balance as a site does, use = solar + grid + battery, and tells which is which."""

import itertools
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.project.reading import Flow
from engine.readers import behaviour
from engine.readers.headings import APPLIANCE, GRID, is_extreme, may_be_a_flow
from engine.readers.long_rows import Column
from engine.readers.sample import Sample

BALANCES_WITHIN = 0.12  # of the use: an inverter's losses are in no column
MOST_TRIED_AS_USE = 4
GRID_FLOWS: tuple[Flow, ...] = ("net", "import", "export")
BATTERY_FLOWS: tuple[Flow, ...] = ("battery", "discharge", "charge")


class Label(NamedTuple):
    flow: Flow | None  # None for the grid or a battery, where the readings do not tell which
    sign: int = 1


class _Term(NamedTuple):
    column: Column
    sign: int
    supplied_kw: Floats  # to the site


def balanced_flows(columns: list[Column], named: dict[str, Flow], sample: Sample) -> dict[str, Label]:
    """By heading, the columns of the closest balance that can be a site's. `named` is what their headings say."""
    live = [each for each in columns if may_be_a_flow(each) and not is_extreme(each) and sample.kw(each).any()]
    steady = [each for each in live if behaviour.is_always_on(sample.kw(each))]
    uses = [each for each in live if named.get(each.name) == "use"]
    uses = uses or [each for each in steady if each.name not in named and not GRID.search(each.name)]
    for use in sorted(uses, key=lambda each: -abs(sample.mean(each)))[:MOST_TRIED_AS_USE]:
        others = [each for each in live if each is not use and named.get(each.name) != "use"]
        others.sort(key=lambda each: (each.name not in named and each in steady, not each.unit))
        others, sign = others[: behaviour.MOST_TERMS - 1], -1 if sample.mean(use) < 0 else 1
        table = [sample.kw(each) for each in others]
        for signs in behaviour.ways_to_add_up(sign * sample.kw(use), table, (1, -1), BALANCES_WITHIN):
            terms = [_Term(each, way, way * kw) for each, way, kw in zip(others, signs, table, strict=True) if way]
            if labels := _as_a_site(sign * sample.kw(use), terms, named, sample.hours):
                return labels | {use.name: Label("use", sign)}
    return {}


def _as_a_site(use_kw: Floats, terms: list[_Term], named: dict[str, Flow], hours: Floats) -> dict[str, Label]:
    """Nothing if the terms are only the parts of a load, or go against their headings."""
    flows_back = any(each.supplied_kw.min() < -0.05 * behaviour.peak(use_kw) for each in terms)
    has_grid = any(_said(each, named) == "grid" for each in terms)
    by_day = [
        each for each in terms if each.supplied_kw.sum() > 0 and behaviour.is_daytime_only(hours, each.supplied_kw)
    ]

    def is_solar(term: _Term) -> bool:
        if term.supplied_kw.sum() < 0 or _said(term, named):
            return False
        if term.column.name in named:
            return named[term.column.name] == "solar"
        if flows_back or has_grid:  # a site that is shut at night buys only by day too
            looks_solar = behaviour.may_be_solar if len(by_day) > 1 else behaviour.is_daytime_only
            return looks_solar(hours, term.supplied_kw)
        is_a_load = APPLIANCE.search(term.column.name) or behaviour.is_within(hours, term.supplied_kw, use_kw)
        return behaviour.follows_the_sun(hours, term.supplied_kw) and not is_a_load

    solar, rest = [each for each in terms if is_solar(each)], [each for each in terms if not is_solar(each)]
    stores = any(behaviour.runs_both_ways(each.supplied_kw) or _said(each, named) == "battery" for each in rest)
    if not rest or not (solar or stores) or any(named.get(each.column.name) == "solar" for each in rest):
        return {}
    labels = {each.column.name: Label("solar") for each in solar}
    battery = _battery_among(rest, named, hours, has_solar=bool(solar))
    for term in rest:
        name = term.column.name
        source = _said(term, named) or (None if battery is None else "battery" if name in battery else "grid")
        labels[name] = Label(None) if source is None else _directed(term, source)
        if named.get(name) in ("import", "export", "charge", "discharge") and labels[name].flow not in (
            named[name],
            "net",
            "battery",
        ):
            return {}
    return labels


def _said(term: _Term, named: dict[str, Flow]) -> str | None:
    """Whether its heading makes it the grid's or a battery's."""
    flow = named.get(term.column.name)
    if flow in BATTERY_FLOWS:
        return "battery"
    return "grid" if flow in GRID_FLOWS or (flow is None and GRID.search(term.column.name)) else None


def _directed(term: _Term, source: str) -> Label:
    both_ways, to_site, from_site = GRID_FLOWS if source == "grid" else BATTERY_FLOWS
    if behaviour.runs_both_ways(term.supplied_kw):
        return Label(both_ways, term.sign)
    if term.supplied_kw.sum() < 0:
        return Label(from_site)
    return Label(both_ways if term.supplied_kw.min() < 0 else to_site, term.sign)


def _battery_among(terms: list[_Term], named: dict[str, Flow], hours: Floats, has_solar: bool) -> set[str] | None:
    """Which of the unnamed terms are a battery's, the rest being the grid's. None if that cannot be told.

    A battery gives back a little less than it takes, and takes the sun's surplus before the grid does.
    """
    unnamed = [each for each in terms if not _said(each, named)]
    known = [each for each in terms if _said(each, named) == "battery"]
    possible: list[tuple[float, set[str]]] = []
    for count in range(min(len(unnamed), 2) + 1):
        for some in itertools.combinations(unnamed, count):
            battery = {each.column.name for each in (*known, *some)}
            grid = [each for each in terms if each.column.name not in battery]
            if not _is_one_meter(grid, named) or not (has_solar or battery):
                continue
            stored = sum((each.supplied_kw for each in (*known, *some)), np.zeros(len(hours)))
            taken, given = np.maximum(-stored, 0), np.maximum(stored, 0)
            if not some or (
                _is_one_meter([*known, *some], named) and 0.6 * taken.sum() < given.sum() < 1.15 * taken.sum()
            ):
                possible.append((behaviour.centre_hour(hours, taken), battery))
    possible.sort(key=lambda each: each[0])
    if len(possible) == 1 or (len(possible) > 1 and has_solar and possible[0][0] < possible[1][0] - 0.5):
        return possible[0][1]
    return None


def _is_one_meter(terms: list[_Term], named: dict[str, Flow]) -> bool:
    """It supplies the site at times, in one column or in one for each direction, unless the headings say more."""
    supplies = [each for each in terms if each.supplied_kw.max() > 0.05 * behaviour.peak(each.supplied_kw)]
    if not supplies or len(terms) == 1 or all(_said(each, named) for each in terms):
        return bool(supplies)
    one_way = not any(behaviour.runs_both_ways(each.supplied_kw) for each in terms)
    return len(terms) == 2 and len(supplies) == 1 and one_way
