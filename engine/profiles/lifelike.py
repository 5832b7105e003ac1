"""Loads that fit a customer's bills and are as irregular as real ones: the likeliest, and others that it may be."""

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
from engine.profiles.profile import Profile
from engine.profiles.traits import Routine, Traits, about_one, ups_and_downs
from engine.project.estimates import FromBills
from engine.tariffs.model import Tariff
from engine.tariffs.rates import Rates

UNBILLED_SPREAD = 0.2  # of the logarithm of a month's kWh about the site's usual: the median site's
MOST_BASE = 0.9  # how much of a load may be traded for base load, and how much of its base may be taken away

# The figures are those under "From bills alone" in docs/accuracy.md.
LIKELY_NOTE = text(
    "The load is estimated from bills. At 32 metered buildings and factories, none in Thailand, twelve bills gave the "
    "right solar saving on average, and were within about 12% of it at eight sites in ten. Homes were not measured. "
    "A battery's saving is less certain, so get meter data before signing for one."
)


def likely_load(source: FromBills, tariff: Tariff) -> Profile:
    """The year of a site with the usual traits. It matches every figure on the bills."""
    return _likely_load(source.model_dump_json(), tariff.model_dump_json())


@lru_cache(maxsize=4)
def _likely_load(source_json: str, tariff_json: str) -> Profile:
    source, tariff = FromBills.model_validate_json(source_json), Tariff.model_validate_json(tariff_json)
    load_from_bills(source, tariff)  # refuses bills that cannot be true
    meter = _meter(source, tariff)
    traits = Traits.of(source, np.zeros((1, Traits.COUNT)))
    kw = _loads(source, tariff, meter, traits, np.random.default_rng(source.seed))[0]
    notes = [LIKELY_NOTE, *bill_notes(source, meter)]
    return Profile(first_month(source), meter.calendar.step_minutes, kw, notes, estimated=True)


def possible_loads(source: FromBills, tariff: Tariff, count: int, rng: np.random.Generator) -> Floats:
    """[count, steps] years of sites that would all have had these bills, on the calendar of `likely_load`."""
    meter = _meter(source, tariff)
    traits = Traits.of(source, even_normals(count, Traits.COUNT, rng))
    loads = _loads(source, tariff, meter, traits, rng)
    return loads * _unbilled_levels(billed_months(source, meter.calendar), count, rng)[:, meter.calendar.month]


def _meter(source: FromBills, tariff: Tariff) -> Meter:
    bills_demand = bool(Rates.of(tariff, range(1, 13)).demand_names)
    return Meter.of(first_month(source), 15 if bills_demand else 60, tariff)


def _loads(source: FromBills, tariff: Tariff, meter: Meter, traits: Traits, rng: np.random.Generator) -> Floats:
    calendar = meter.calendar
    routine = Routine.of(source, tariff, calendar, traits, rng)
    chance = ups_and_downs(calendar, traits, rng)
    edges = calendar.month_edges * calendar.steps_per_day
    months = []
    for index, bill in enumerate(twelve_bills(source, meter, usual_shape(source, calendar, tariff))):
        steps = slice(edges[index], edges[index + 1])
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


def _unbilled_levels(billed: Flags, count: int, rng: np.random.Generator) -> Floats:
    """[count, 12] 1 where there is a bill. Another month may be unusual, and so may the few that it is judged from."""
    draws = even_normals(count, 13, rng)
    levels = np.exp(UNBILLED_SPREAD * (draws[:, 1:] + draws[:, :1] / np.sqrt(max(billed.sum(), 1))))
    return np.where(billed, 1.0, levels / levels.mean(axis=0))
