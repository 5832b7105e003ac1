"""A battery controller written from docs/commands.md alone, to replay `battery.settings` outside the simulator."""

import numpy as np
import pandas as pd

DAY_NAMES = ["mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday"]


def applies(row, times, holidays=()):
    day = np.where(times.normalize().isin(pd.to_datetime(list(holidays))), 7, times.day_of_week)
    start, end = (60 * int(row[key][:2]) + int(row[key][3:]) for key in ("from", "to"))
    minute = 60 * times.hour + times.minute
    in_month = np.isin(times.month, row.get("months", range(1, 13)))
    return np.isin(day, [DAY_NAMES.index(name) for name in row["days"]]) & in_month & (start <= minute) & (minute < end)


def grid_kw(settings, net, kwh, kw, round_trip, lowest=0.0, holidays=()):
    """`net` is load less solar, as a series by time. The battery does not age."""
    times, one_way = net.index, round_trip**0.5
    hours = (times[1] - times[0]).total_seconds() / 3600
    window, limit = np.full(len(times), -1), np.full(len(times), np.inf)
    for number, row in enumerate(settings["windows"]):
        during = applies(row, times, holidays)
        assert (window[during] == -1).all(), "windows overlap"
        window[during] = number
    assert (window >= 0).all(), "some time has no window"
    for row in settings["limits"]:
        limit[applies(row, times, holidays)] = row["kw"]

    stored, grid, peaks = lowest * kwh, [], [0.0] * 13
    steps = zip((net + settings["standby_kw"]).tolist(), window, limit.tolist(), times.month, strict=True)
    for need, number, cap, month in steps:
        limited, cap = cap < np.inf, max(cap, peaks[month] * settings["ratchet"])
        floor, ceiling = (settings["windows"][number][key] for key in ("floor", "ceiling"))
        out = min(need - cap, (stored - lowest * kwh) * one_way / hours) if settings["limit_floor"] == "battery" else 0
        if floor is not None:
            out = max(out, min(need, (stored - floor * kwh) * one_way / hours))
        into = min(-need, (kwh - stored) / one_way / hours)
        if ceiling is not None:
            into = max(into, min(cap - need, (ceiling * kwh - stored) / one_way / hours))
        out, into = min(max(out, 0), kw), min(max(into, 0), kw)
        stored += (into * one_way - out / one_way) * hours
        grid.append(need - out + into)
        peaks[month] = max(peaks[month], grid[-1] * limited)
    return net * 0 + grid


def tou_bill(grid, on=4, off=2, demand=100):
    """On `tests.sites.tou`, with no export."""
    bought, times = grid.clip(lower=0), grid.index
    on_peak = (times.day_of_week < 5) & (times.hour >= 9) & (times.hour < 22)
    hours = (times[1] - times[0]).total_seconds() / 3600
    energy = (bought * np.where(on_peak, on, off)).sum() * hours
    return energy + demand * bought[on_peak].groupby(times.month[on_peak]).max().sum()
