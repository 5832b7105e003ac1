"""The battery simulator, compiled with numba and free of the GIL.

It steps a block of candidates together. Lanes never affect each other, so a candidate's result depends neither on its
neighbours nor on the number of threads.

It is compiled twice. With `Detail` it is exact. Without, it is several times as fast, for the search: it runs in
single precision, on twice as many lanes, and reads only the energy bought and sold and the peak.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Flags, Floats, Ints
from engine.dispatch.compiled import cached
from engine.dispatch.lanes import (
    ROW_BYTES,
    Lanes,
    any_above,
    ceil,
    first,
    if_above,
    least,
    most,
    njit,
    read,
    spread,
    write,
)
from engine.dispatch.modes import CHARGE, DISCHARGE, HOLD, SELL

NO_LIMIT = 1e15
LIMIT_STEP_KW = 0.1  # limits are solved to a figure that can be typed in
TINY = 1e-12

# Columns of `Batch.system`.
PV_KWP, KWH, KW, CYCLES, FADE, EXPORT_LIMIT, RESERVE, STANDBY, AC_KW, GRID_CHARGE_KW = range(10)
# The battery's own AC rating (0 on a hybrid, else NO_LIMIT), and existing panels that share the inverters.
OWN_AC_KW, OLD_KWP, SYSTEM_COLUMNS = range(10, 13)
# What the meter keeps for each period. The last is working space.
IMPORT, EXPORT, LOST, PEAK, LOAD_AT_PEAK, _PEAK_KEY, _METER_ROWS = range(7)
READINGS = _PEAK_KEY
# What each cell of a schedule comes down to.
_FLOOR, _CEILING, _SALE_KW, _SALE_FLOOR, _LOWEST_LIMIT, _PLAN_ROWS = range(6)


class Power(NamedTuple):
    """[K, steps] for K years, or [steps] for one."""

    load_kw: Floats
    pv_kw_per_kwp: Floats


class Year(NamedTuple):
    """The calendar. A run is a stretch of one day within one tariff period."""

    cell: Ints
    run_edges: Ints
    run_period: Ints
    run_limit: Ints  # the period whose import limit applies, by the controller's own clock
    day_runs: Ints
    month_days: Ints
    step_hours: float
    demand_periods: Flags  # [D, P]
    demand_billed: Flags  # [12, D]
    demand_above: Ints  # [D]


class Cells(NamedTuple):
    one_way_efficiency: float
    soc_min: float
    soc_max: float
    wear_per_cycle: float
    fade_per_day: float
    kept_per_step: float
    limit_floor: float  # the charge down to which an import limit is held; above 1 if it only holds back charging
    supply_kw: float
    ratchets: bool
    limits_at_rest: bool
    is_plain: bool  # no ratchet, no limit that lapses at rest, no AC rating and no cap on grid charging


class Batch(NamedTuple):
    system: Floats  # [N, SYSTEM_COLUMNS]
    modes: Ints  # [N, cells]
    levels: Floats  # [N, cells]
    trims: Ints  # [N, 12, cells] percentage points on the levels; [N, 0, cells] when there are none
    slack: Floats  # [N, 12, D]: 0 is the lowest import limit that holds, 1 is no limit


class Totals(NamedTuple):
    limits: Floats  # [N, 12, P]: given, then lowered where they are solved
    meter: Floats  # [N, K, READINGS, 12, P]
    cycles: Floats  # [N, K]


class Detail(NamedTuple):
    passes: int  # the most trials in which to solve an import limit, which needs a single year; -1 takes them as given
    series: Floats  # [2, steps] battery kW and stored kWh of the first candidate; empty when not wanted


class _Block(NamedTuple):
    """One block of candidates in one year, as [rows, lanes] tables."""

    power: Power
    system: Floats
    plan: Floats
    slack: Floats
    limits: Floats
    meter: Floats


class _Dials(NamedTuple):
    """One period's readings, held in registers through a run."""

    bought: Lanes
    sold: Lanes
    lost: Lanes
    load_at_peak: Lanes
    peak_key: Lanes


class _State(NamedTuple):
    charge: Lanes  # stored energy as a share of capacity, so that lost capacity takes its share of energy along
    cycles: Lanes
    fade: Lanes


@njit(inline="always")
def _health(cells: Cells, cycles: Lanes, fade: Lanes) -> Lanes:
    return most(1.0 - cells.wear_per_cycle * cycles, 0.0) * most(1.0 - fade, 0.0)


@njit(nogil=True, error_model="numpy")
def _month(
    year: Year,
    cells: Cells,
    block: _Block,
    month: int,
    state: _State,
    limits: Floats,
    metered: bool,
    detail: Detail | None,
) -> _State:
    """Run a month under the given limits. Unless `metered`, only the peaks are recorded."""
    load, sun = block.power
    cell, edges, plan, meter = year.cell, year.run_edges, block.plan, block.meter
    kwp, kwh, export_limit = read(block.system, PV_KWP), read(block.system, KWH), read(block.system, EXPORT_LIMIT)
    standby, rating = read(block.system, STANDBY), read(block.system, AC_KW)
    own_rating, on_inverters = read(block.system, OWN_AC_KW), kwp + read(block.system, OLD_KWP)
    share, cycles, fade = state
    zero = spread(0.0, share)
    sells, stores = any_above(export_limit, 0.0), any_above(kwh, 0.0)
    for row in range(len(meter)):
        write(meter, row, zero)
    for day in range(year.month_days[month], year.month_days[month + 1]):
        health = _health(cells, cycles, fade)
        capacity, power = most(kwh * health, TINY), if_above(kwh, 0.0, read(block.system, KW) * health, 0.0)
        # The AC kW that, over one step, empty the whole capacity or fill it.
        kw_out = capacity * (cells.one_way_efficiency / year.step_hours)
        kw_in = capacity / (cells.one_way_efficiency * year.step_hours)
        per_kw_out, per_kw_in, discharged = 1.0 / kw_out, 1.0 / kw_in, zero
        for run in range(year.day_runs[day], year.day_runs[day + 1]):
            at = year.run_period[run] * _METER_ROWS
            limit, peak = read(limits, year.run_limit[run]), read(meter, at + PEAK)
            dials, bought, sold = _read_dials(meter, at), zero, zero
            for t in range(np.uint64(edges[run]), np.uint64(edges[run + 1])):
                net = load[t] - sun[t] * kwp + standby
                beyond, clipped, rescued, charge, discharge = zero, zero, zero, zero, zero
                if not cells.is_plain:
                    beyond = sun[t] * on_inverters - rating
                    clipped = most(beyond, 0.0)
                    net = net + clipped
                if stores:
                    now = cell[t] * _PLAN_ROWS
                    share = share * cells.kept_per_step
                    cap, out_kw, in_kw = limit, power, power
                    if not cells.is_plain:
                        cap = most(limit, read(plan, now + _LOWEST_LIMIT))
                        if cells.ratchets:
                            cap = least(most(cap, peak), cells.supply_kw)
                        rescued = most(least(least(clipped, power - own_rating), (cells.soc_max - share) * kw_in), 0.0)
                        share = share + rescued * per_kw_in
                        out_kw, in_kw = least(power, clipped - beyond + own_rating), power - rescued
                    serve = least(net, (share - read(plan, now + _FLOOR)) * kw_out)
                    hold = least(net - cap, (share - cells.limit_floor) * kw_out)
                    wanted, surplus = most(serve, hold), 0.0 - net
                    if sells:
                        surplus = surplus - read(plan, now + _SALE_KW)
                        wanted = most(wanted, least(0.0 - surplus, (share - read(plan, now + _SALE_FLOOR)) * kw_out))
                    discharge = least(most(wanted, 0.0), out_kw)

                    from_sun = least(surplus, (cells.soc_max - share) * kw_in)
                    from_grid = least(cap - net, (read(plan, now + _CEILING) - share) * kw_in)
                    if not cells.is_plain:
                        from_grid = least(from_grid, read(block.system, GRID_CHARGE_KW))
                    charge = least(most(most(from_sun, from_grid), 0.0), in_kw)

                    share = share + (charge * per_kw_in - discharge * per_kw_out)
                    discharged = discharged + discharge
                grid = net - discharge + charge
                peak = most(peak, grid)
                if detail is None:
                    bought = bought + most(grid, 0.0)
                    if sells:
                        sold = sold + least(most(0.0 - grid, 0.0), export_limit)
                elif metered:
                    dials = _turned(dials, grid, load[t], export_limit, most(clipped - rescued - own_rating, 0.0))
                    if detail.series.shape[1]:
                        detail.series[0, t] = first(discharge - charge - rescued)
                        detail.series[1, t] = first(share * kwh * health)
            write(meter, at + PEAK, peak)
            if detail is None:  # a run at a time, since single precision loses small amounts added to large ones
                write(meter, at + IMPORT, read(meter, at + IMPORT) + bought)
                write(meter, at + EXPORT, read(meter, at + EXPORT) + sold)
            else:
                _write_dials(meter, at, dials)
        cycles = cycles + discharged * per_kw_out * health
        fade = fade + cells.fade_per_day
    return _State(share, cycles, fade)


@njit(inline="always")
def _read_dials(meter: Floats, at: int) -> _Dials:
    return _Dials(
        read(meter, at + IMPORT),
        read(meter, at + EXPORT),
        read(meter, at + LOST),
        read(meter, at + LOAD_AT_PEAK),
        read(meter, at + _PEAK_KEY),
    )


@njit(inline="always")
def _write_dials(meter: Floats, at: int, dials: _Dials) -> None:
    write(meter, at + IMPORT, dials.bought)
    write(meter, at + EXPORT, dials.sold)
    write(meter, at + LOST, dials.lost)
    write(meter, at + LOAD_AT_PEAK, dials.load_at_peak)
    write(meter, at + _PEAK_KEY, dials.peak_key)


@njit(inline="always")
def _turned(dials: _Dials, grid: Lanes, load: float, export_limit: Lanes, clipped: Lanes) -> _Dials:
    bought = most(grid, 0.0)
    surplus = bought - grid
    sold = least(surplus, export_limit)
    key = grid + 1e-9 * load  # of equal peaks, the one with the most load
    return _Dials(
        dials.bought + bought,
        dials.sold + sold,
        dials.lost + (surplus - sold) + clipped,
        if_above(key, dials.peak_key, load, dials.load_at_peak),
        most(key, dials.peak_key),
    )


@njit(inline="always")
def _peak_without_battery(year: Year, power: Power, month: int, periods: Flags, kwp: Lanes) -> Lanes:
    load, sun, edges, peak = power.load_kw, power.pv_kw_per_kwp, year.run_edges, spread(0.0, kwp)
    for run in range(year.day_runs[year.month_days[month]], year.day_runs[year.month_days[month + 1]]):
        if periods[year.run_period[run]]:
            for t in range(np.uint64(edges[run]), np.uint64(edges[run + 1])):
                peak = most(peak, load[t] - sun[t] * kwp)
    return peak


@njit(nogil=True)
def _typed(kw: Lanes) -> Lanes:
    return ceil(kw / LIMIT_STEP_KW - 1e-6) * LIMIT_STEP_KW + 0.0


@njit(nogil=True, error_model="numpy")
def _solve_limits(
    year: Year, cells: Cells, block: _Block, month: int, state: _State, trial: Floats, detail: Detail
) -> None:
    """Lower each demand charge's import limit as far as the battery can hold it all month, then add its slack.

    A higher limit always leaves more in the battery, so bisection applies. The dearest charge goes first, and a later
    one may not break an earlier one. The first trial is the peak less the battery's kW, which is often the answer.
    """
    limits, dearest = block.limits, True
    power = read(block.system, KW) * _health(cells, state.cycles, state.fade)
    for d in range(len(block.slack)):
        if not year.demand_billed[month, d]:
            continue
        mine, slack = year.demand_periods[d], read(block.slack, d)
        peak = _peak_without_battery(year, block.power, month, mine, read(block.system, PV_KWP))
        peak = peak + read(block.system, STANDBY)
        top = _typed(peak + power)
        high = _typed(peak) if dearest else top
        unbilled = read(limits, year.demand_above[d]) if year.demand_above[d] >= 0 else spread(0.0, peak)
        unbilled = if_above(NO_LIMIT, unbilled, unbilled, 0.0)
        low = if_above(1.0, slack, least(_typed(most(peak - power, unbilled)), high), high)
        for attempt in range(detail.passes):
            if not any_above(high - low, LIMIT_STEP_KW / 2):
                break
            tried = least(low if attempt == 0 else most(_typed((low + high - LIMIT_STEP_KW) * 0.5), low), high)
            for p in range(len(limits)):
                write(trial, p, least(read(limits, p), tried if mine[p] else spread(NO_LIMIT, peak)))
            _month(year, cells, block, month, state, trial, np.bool_(False), detail)
            breach, reached = spread(0.0, peak), spread(0.0, peak)
            for p in range(len(limits)):
                seen = read(block.meter, p * _METER_ROWS + PEAK)
                breach = most(breach, seen - read(trial, p))
                reached = most(reached, seen) if mine[p] else reached
            # Alone, the battery can always hold the peak that it was pushed to.
            lowered = if_above(breach, 1e-6, least(high, _typed(reached)) if dearest else high, tried)
            is_open = high - low - LIMIT_STEP_KW / 2
            low = if_above(least(is_open, breach - 1e-6), 0.0, _typed(tried + LIMIT_STEP_KW), low)
            high = if_above(is_open, 0.0, lowered, high)
        limit = if_above(1.0, slack, _typed(high + slack * (top - high)), NO_LIMIT)
        for p in range(len(limits)):
            if mine[p]:
                write(limits, p, least(read(limits, p), limit))
        dearest = False


@njit(inline="always")
def _plan_lane(block: _Block, k: int, batch: Batch, n: int, month: int, cells: Cells) -> None:
    for c in range(batch.modes.shape[1]):
        mode, at = batch.modes[n, c], c * _PLAN_ROWS
        trim = batch.trims[n, month, c] / 100 if batch.trims.shape[1] else 0.0
        level = min(max(batch.levels[n, c] + trim, cells.soc_min), cells.soc_max)
        block.plan[at + _FLOOR, k] = level if mode >= DISCHARGE else 2.0
        block.plan[at + _CEILING, k] = level if mode in (CHARGE, HOLD) else -1.0
        block.plan[at + _LOWEST_LIMIT, k] = 0.0 if cells.limits_at_rest or mode >= DISCHARGE else cells.supply_kw
        block.plan[at + _SALE_KW, k] = batch.system[n, EXPORT_LIMIT] if mode == SELL else 0.0
        block.plan[at + _SALE_FLOOR, k] = max(level, batch.system[n, RESERVE]) if mode == SELL else 2.0


@cached
@njit(nogil=True, error_model="numpy")
def run_years(
    year: Year, power: Power, cells: Cells, batch: Batch, totals: Totals, detail: Detail | None, start: int, stop: int
) -> None:
    """Do jobs start to stop. A job is one block of candidates in one of the years."""
    count, years = totals.cycles.shape
    periods, charges, plan_rows = totals.limits.shape[2], batch.slack.shape[2], batch.modes.shape[1] * _PLAN_ROWS
    number, lanes = power.load_kw.dtype, ROW_BYTES // power.load_kw.itemsize
    system, plan = np.empty((np.intp(SYSTEM_COLUMNS), lanes), number), np.empty((plan_rows, lanes), number)
    limits, trial = np.empty((periods, lanes), number), np.empty((periods, lanes), number)
    slack, meter = np.empty((charges, lanes), number), np.empty((periods * _METER_ROWS, lanes), number)
    for job in range(start, stop):
        base, y = job // years * lanes, job % years
        block = _Block(Power(power.load_kw[y], power.pv_kw_per_kwp[y]), system, plan, slack, limits, meter)
        is_new_block = job == start or y == 0
        for k in range(lanes if is_new_block else 0):
            for column in range(SYSTEM_COLUMNS):
                block.system[column, k] = batch.system[min(base + k, count - 1), column]
        cycles = read(block.system, CYCLES)
        state = _State(spread(cells.soc_min, cycles), cycles, read(block.system, FADE))
        for month in range(12):
            for k in range(lanes):
                n = min(base + k, count - 1)
                if (is_new_block and month == 0) or batch.trims.shape[1]:
                    _plan_lane(block, k, batch, n, month, cells)
                for p in range(periods):
                    block.limits[p, k] = totals.limits[n, month, p]
                for d in range(charges):
                    block.slack[d, k] = batch.slack[n, month, d]
            solves = False
            if detail is not None and detail.passes >= 0:
                _solve_limits(year, cells, block, month, state, trial, detail)
                solves = True
            state = _month(year, cells, block, month, state, block.limits, np.bool_(True), detail)
            for k in range(min(lanes, count - base)):
                for p in range(periods):
                    if solves:
                        totals.limits[base + k, month, p] = block.limits[p, k]
                    for row in range(READINGS):
                        hours = year.step_hours if row < PEAK else 1.0
                        totals.meter[base + k, y, row, month, p] = block.meter[p * _METER_ROWS + row, k] * hours
        write(trial, 0, state.cycles - cycles)
        for k in range(min(lanes, count - base)):
            totals.cycles[base + k, y] = trial[0, k]
