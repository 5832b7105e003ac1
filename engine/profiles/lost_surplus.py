"""The net load of a site with solar, estimated from what it bought. Its surplus comes out below zero."""

import numpy as np

from engine.base.arrays import Flags, Floats, ratio
from engine.profiles.calendar import Calendar
from engine.profiles.from_bills import Meter, twelve_bills, usual_shape
from engine.project.estimates import FromBills
from engine.tariffs.model import Tariff

TRICKLE = 0.02  # of the panels' highest output: what an export limiter may keep buying, to stay clear of zero
NEWTON_STEPS = 30
NOTHING_KW = 1e-6


def net_of_readings(bought_kw: Floats, panels_kw: Floats) -> Floats:
    """While the sun covers the load, the use is taken to run straight from its last known level to its next."""
    covered = _buys_nothing(bought_kw, panels_kw)
    if covered.all():
        return bought_kw
    steps = np.arange(len(bought_kw))
    use = np.interp(steps, steps[~covered], (bought_kw + panels_kw)[~covered])
    return np.where(covered & (use < panels_kw), use - panels_kw, bought_kw)


def _buys_nothing(bought_kw: Floats, panels_kw: Floats) -> Flags:
    """In sunshine. A trickle counts as nothing only at a meter that seldom reads zero."""
    trickle = TRICKLE * panels_kw.max()
    zero = (panels_kw > 0) & (bought_kw == 0)
    nearly_zero = (panels_kw > trickle) & (bought_kw <= trickle)
    return zero if zero.sum() >= nearly_zero.sum() / 2 else zero | nearly_zero


def net_of_bills(bought_kw: Floats, panels_kw: Floats, source: FromBills, tariff: Tariff, calendar: Calendar) -> Floats:
    """[rows, steps] from loads that match the bills with no panels, those whose import matches them with panels."""
    meter = Meter.of(calendar.months[0], calendar.step_minutes, tariff)
    bills = twelve_bills(source, meter, usual_shape(source, meter.calendar, tariff))
    has_periods = any(bill.on_peak is not None for bill in source.bills)
    groups = [meter.on_peak, ~meter.on_peak] if has_periods else [np.ones_like(meter.on_peak)]
    net = np.empty_like(bought_kw)
    for index, bill in enumerate(bills):
        in_month = calendar.month == index
        for group in groups:
            steps = in_month & group
            net[:, steps] = _with_same_import(bought_kw[:, steps], panels_kw[:, steps])
        if meter.peaks(index, bill):
            kw = net[:, in_month]
            bought = meter.match(np.maximum(kw, 0), index, bill)
            bought *= ratio(_total(bought_kw[:, in_month]), _total(bought))  # with no bill, each row has its own level
            net[:, in_month] = np.where(bought > NOTHING_KW, bought, np.minimum(kw, 0))
    return net


def _total(kw: Floats) -> Floats:
    return kw.sum(axis=1, keepdims=True)


def _with_same_import(bought_kw: Floats, panels_kw: Floats) -> Floats:
    """Scale each row up until, less the panels, it buys what it did. Newton's method closes in from above."""
    wanted = _total(bought_kw)
    scale = 1 + ratio(_total(panels_kw), wanted)
    for _ in range(NEWTON_STEPS):
        net = scale * bought_kw - panels_kw
        excess = _total(np.maximum(net, 0)) - wanted
        if (excess <= 1e-9 * wanted).all():
            break
        scale = scale - ratio(excess, _total(bought_kw * (net > 0)))
    return net
