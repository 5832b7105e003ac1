"""Loads that fit a customer's bills and are as irregular as real ones: the likeliest, and others that it may be."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from engine.base.arrays import Flags, Floats, ratio
from engine.base.text import text
from engine.profiles.draws import even_normals
from engine.profiles.from_bills import (
    Meter,
    bill_notes,
    billed_months,
    first_month,
    load_from_bills,
    twelve_bills,
    usual_shape,
)
from engine.profiles.homes import home_loads
from engine.profiles.profile import Profile
from engine.profiles.traits import Routine, Traits, about_one, ups_and_downs
from engine.project.estimates import FromBills, MonthlyBill
from engine.tariffs.model import Tariff
from engine.tariffs.rates import Rates

UNBILLED_SPREAD = 0.2  # of the logarithm of a month's kWh about the site's usual: the median site's
USUAL_BILL_SPREAD = 0.1  # likewise, of a home's mean month about the bill that its owner calls usual: a judgement
MOST_BASE = 0.9  # how much of a load may be traded for base load, and how much of its base may be taken away

# The figures are those under "From bills alone" in docs/accuracy.md.
LIKELY_NOTE = text(
    "The load is estimated from bills. At 32 metered buildings and factories, none in Thailand, twelve bills gave the "
    "right solar saving on average, and were within about 12% of it at eight sites in ten. "
    "A battery's saving is less certain, so get meter data before signing for one."
)
HOME_NOTE = text(
    "The load is estimated from bills. Its ups and downs follow metered homes, none in Thailand, and its daily routine is "
    "our judgement of Thai homes. Real homes differ, and P90 allows for that."
)


def likely_load(source: FromBills, tariff: Tariff, as_a_home: bool = False) -> Profile:
    """The year of a site with the usual traits. It matches every figure on the bills."""
    return _likely_load(source.model_dump_json(), tariff.model_dump_json(), as_a_home)


@lru_cache(maxsize=4)
def _likely_load(source_json: str, tariff_json: str, as_a_home: bool) -> Profile:
    source, tariff = FromBills.model_validate_json(source_json), Tariff.model_validate_json(tariff_json)
    load_from_bills(source, tariff)  # refuses bills that cannot be true
    meter, rng = _meter(source, tariff), np.random.default_rng(source.seed)
    middle = Traits.of(source, np.zeros((1, Traits.COUNT)))
    [kw] = _home_loads(source, tariff, meter, 1, rng) if as_a_home else _loads(source, tariff, meter, middle, rng)
    notes = [HOME_NOTE if as_a_home else LIKELY_NOTE, *bill_notes(source, meter)]
    return Profile(first_month(source), meter.calendar.step_minutes, kw, notes, estimated=True)


def possible_loads(
    source: FromBills, tariff: Tariff, count: int, rng: np.random.Generator, as_a_home: bool = False
) -> Floats:
    """[count, steps] years of sites that would all have had these bills, on the calendar of `likely_load`."""
    meter = _meter(source, tariff)
    if as_a_home:
        loads = _home_loads(source, tariff, meter, count, rng)
    else:
        loads = _loads(source, tariff, meter, Traits.of(source, even_normals(count, Traits.COUNT, rng)), rng)
    level_spread = USUAL_BILL_SPREAD if as_a_home and source.is_usual else UNBILLED_SPREAD
    levels = _unbilled_levels(billed_months(source, meter.calendar), level_spread, count, rng)
    return loads * levels[:, meter.calendar.month]


def _meter(source: FromBills, tariff: Tariff) -> Meter:
    bills_demand = bool(Rates.of(tariff, range(1, 13)).demand_names)
    return Meter.of(first_month(source), 15 if bills_demand else 60, tariff)


def _billed_months(source: FromBills, tariff: Tariff, meter: Meter) -> Iterator[tuple[int, slice, MonthlyBill]]:
    """Each month's number in the year, its steps and its bill."""
    calendar = meter.calendar
    edges = calendar.month_edges * calendar.steps_per_day
    for index, bill in enumerate(twelve_bills(source, meter, usual_shape(source, calendar, tariff))):
        yield index, slice(edges[index], edges[index + 1]), bill


def _home_loads(source: FromBills, tariff: Tariff, meter: Meter, count: int, rng: np.random.Generator) -> Floats:
    """A shop in a home follows the season as the home does."""
    kw = home_loads(source, tariff, meter.calendar, count, rng)
    as_a_home = source if source.site_kind.startswith("home") else source.but(site_kind="home_in_by_day")
    months = _billed_months(as_a_home, tariff, meter)
    return np.concatenate([meter.match(kw[:, steps], index, bill) for index, steps, bill in months], axis=1)


def _loads(source: FromBills, tariff: Tariff, meter: Meter, traits: Traits, rng: np.random.Generator) -> Floats:
    routine = Routine.of(source, tariff, meter.calendar, traits, rng)
    chance = ups_and_downs(meter.calendar, traits, rng)
    months = []
    for index, steps, bill in _billed_months(source, tariff, meter):
        kw = routine.load[:, steps]
        if bill.on_peak is not None and bill.total:
            kw = _with_share(kw, routine.base[:, steps], meter.on_peak[steps], bill.on_peak / bill.total)
        months.append(meter.match(kw * chance[:, steps], index, bill))
    return np.concatenate(months, axis=1)


def _with_share(kw: Floats, base: Floats, on_peak: Flags, wanted: float) -> Floats:
    """Give each row more or less base load, as far as that brings its on-peak share of energy nearer to the bill's."""

    def share(load: Floats) -> Floats:
        return (load * on_peak).mean(axis=1, keepdims=True)

    kw, base = about_one(kw), about_one(base)
    own = share(kw)
    base_helps = (own - wanted) * (own - share(base)) > 0
    base = np.where(base_helps, base, 1.0)  # else a flat load is added, or taken away
    removable = MOST_BASE * np.minimum(kw.min(axis=1, keepdims=True), 1)
    weight = np.clip(ratio(own - wanted, own - share(base)), -removable / (1 - removable), MOST_BASE)
    return kw + weight * (base - kw)


def _unbilled_levels(billed: Flags, level_spread: float, count: int, rng: np.random.Generator) -> Floats:
    """[count, 12] 1 where there is a bill. Another month may be unusual, and so may the few that it is judged from."""
    draws = even_normals(count, 13, rng)
    levels = np.exp(
        UNBILLED_SPREAD * (draws[:, 1:] + level_spread / UNBILLED_SPREAD * draws[:, :1] / np.sqrt(max(billed.sum(), 1)))
    )
    return np.where(billed, 1.0, levels / levels.mean(axis=0))
