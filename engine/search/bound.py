"""The least that any controller could make year 1's bill, knowing the whole year in advance.

Wherever the programme differs from the simulator and the bill, it errs on the battery's side, so that the bound
stays a bound: the battery does not age, it may start the year with what it holds at the end, and rounding always goes
its way.
"""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Ints
from engine.base.progress import Progress
from engine.dispatch.designs import Designs
from engine.dispatch.rules import battery_may_export
from engine.dispatch.simulator import Simulator
from engine.project.system import System
from engine.search.programme import Programme


@dataclass(frozen=True)
class Meter:
    """The programme's variables for what the utility reads, step by step."""

    imports: Ints
    exports: Ints | None


def lowest_bill(simulator: Simulator, design: Designs, progress: Progress) -> float | None:
    """With VAT. None where the tariff is not convex: falling blocks, or export credited at block rates."""
    rates, metering = simulator.site.rates, simulator.project.metering
    blocks = rates.block_step[..., 1:]
    if (blocks < 0).any() or (blocks.any() and metering.retail_share):
        return None
    programme = Programme()
    meter = _add_power_and_storage(programme, simulator, design.system)
    kwh = _monthly_kwh(programme, simulator, meter.imports)
    energy = _add_energy_charges(programme, simulator, kwh)
    demand = _add_demand_charges(programme, simulator, meter.imports)
    _add_bills(programme, simulator, energy, demand, kwh, meter)
    lowest, _ = programme.minimise(progress)
    return lowest - _rounding_allowance(simulator)


def _add_power_and_storage(programme: Programme, simulator: Simulator, system: System) -> Meter:
    site, battery, kwh, kw = simulator.site, simulator.battery, system.kwh, system.kw
    net, hours = site.load_kw + system.standby_kw - site.solar_kw(system), site.calendar.step_hours
    steps, one_way = len(net), battery.round_trip_efficiency**0.5
    sells = battery_may_export(simulator.project)
    charge = programme.variables(steps, high=kw)
    discharge = programme.variables(steps, high=kw if sells else np.clip(net, 0, kw))
    stored = programme.variables(
        steps, high=kwh * (battery.soc_max - battery.everyday_floor)
    )  # above the lowest charge
    imports = programme.variables(steps, high=np.maximum(net + kw, 0))

    balance = programme.rows(steps, low=net)  # what is left over is curtailed
    programme.add(balance, imports)
    programme.add(balance, discharge)
    programme.add(balance, charge, -1.0)
    exports = None
    if simulator.export_limit():
        exports = programme.variables(steps, high=np.clip(kw * sells - net, 0, simulator.export_limit()))
        programme.add(balance, exports, -1.0)

    storage = programme.rows(steps, np.where(np.arange(steps), 0.0, -np.inf), 0.0)
    programme.add(storage, stored)
    programme.add(storage, np.roll(stored, 1), -simulator.kept_per_step)
    programme.add(storage, charge, -one_way * hours)
    programme.add(storage, discharge, hours / one_way)
    return Meter(imports, exports)


def _monthly_kwh(programme: Programme, simulator: Simulator, power: Ints) -> Ints:
    calendar, shape = simulator.site.calendar, simulator.site.rates.top_rate.shape
    kwh, sums = programme.variables(shape), programme.rows(shape, 0.0, 0.0)
    programme.add(sums, kwh, -1.0)
    programme.add(sums[calendar.month, calendar.period], power, calendar.step_hours)
    return kwh


def _add_energy_charges(programme: Programme, simulator: Simulator, kwh: Ints) -> Ints:
    """[12] before Ft."""
    rates = simulator.site.rates
    beyond = programme.variables(rates.block_step.shape)
    blocks = programme.rows(beyond.shape, low=-rates.block_start)
    programme.add(blocks, beyond)
    programme.add(blocks, kwh[..., None], -1.0)
    charge, sums = programme.variables(12), programme.rows(12, 0.0, 0.0)
    programme.add(sums, charge, -1.0)
    programme.add(sums[:, None, None], beyond, rates.block_step)
    return charge


def _add_demand_charges(programme: Programme, simulator: Simulator, imports: Ints) -> tuple[Ints, Ints]:
    """[12] demand charges, and [12] power factor charges."""
    calendar, rates = simulator.site.calendar, simulator.site.rates
    tariff, month = rates.tariff, calendar.month

    def peak_over(periods: np.ndarray) -> Ints:
        peak, during = programme.variables(12), periods[calendar.period]
        rows = programme.rows(int(during.sum()), low=0.0)
        programme.add(rows, peak[month[during]])
        programme.add(rows, imports[during], -1.0)
        return peak

    charge, sums = programme.variables(12), programme.rows(12, 0.0, 0.0)
    programme.add(sums, charge, -1.0)
    peaks = [peak_over(periods) for periods in rates.demand_periods]
    alone = {
        int(periods.argmax()): peak
        for periods, peak in zip(rates.demand_periods, peaks, strict=True)
        if periods.sum() == 1
    }
    for d, (peak, above) in enumerate(zip(peaks, rates.demand_above, strict=True)):
        billed, rows = programme.variables(12), programme.rows(12, low=0.0)
        programme.add(rows, billed)
        programme.add(rows, peak, -1.0)
        if above >= 0:
            programme.add(rows, alone[above] if above in alone else programme.variables(12))
        programme.add(sums, billed, rates.demand_rate[:, d])

    # The highest kW earns free kvar. It is taken at the most that the battery could ever push it to.
    highest = np.zeros(12)
    np.maximum.at(highest, month, programme.highest(imports))
    kvar = np.maximum(simulator.site.usage().peak_kvar - simulator.site.rates.free_kvar_per_kw * highest - 0.5, 0)
    return charge, programme.variables(12, kvar * tariff.kvar_rate, kvar * tariff.kvar_rate)


def _add_bills(
    programme: Programme, simulator: Simulator, energy: Ints, demand: tuple[Ints, Ints], kwh: Ints, meter: Meter
) -> None:
    tariff = simulator.site.rates.tariff
    vat = 1 + tariff.vat_rate
    base, above_lines = programme.variables(12, cost=vat), programme.rows(12, low=tariff.service_charge)
    programme.add(above_lines, base)
    for line in (energy, *demand):
        programme.add(above_lines, line, -1.0)
    if tariff.minimum_demand_fraction:
        above_floor = programme.rows((12, 12), low=0.0)
        programme.add(above_floor, base[:, None])
        programme.add(above_floor, demand[0][None, :], -tariff.minimum_demand_fraction)
    ft, sums = programme.variables(12, low=-np.inf, cost=vat), programme.rows(12, 0.0, 0.0)
    programme.add(sums, ft, -1.0)
    programme.add(sums[:, None], kwh, simulator.site.rates.ft_rate)
    if meter.exports is not None:
        _add_credits(programme, simulator, _monthly_kwh(programme, simulator, meter.exports), [energy, ft], vat)


def _add_credits(
    programme: Programme, simulator: Simulator, exported: Ints, offsettable: list[Ints], vat: float
) -> None:
    rates, metering = simulator.site.rates, simulator.project.metering
    price = (metering.flat_rate or 0.0) + metering.retail_share * np.maximum(rates.top_rate + rates.ft_rate, 0)
    used = programme.variables(12, high=0.0 if metering.credit == "cash" else np.inf, cost=-vat)
    paid = programme.variables(12, high=0.0 if metering.credit == "rollover" else np.inf, cost=-1.0)
    carried = programme.variables(12, high=np.where(np.arange(1, 13) % metering.compensation_months, np.inf, 0.0))
    balance = programme.rows(12, low=0.0)
    programme.add(balance[:, None], exported, price)
    programme.add(balance[1:], carried[:-1])
    for outflow in (used, paid, carried):
        programme.add(balance, outflow, -1.0)
    within_charges = programme.rows(12, low=0.0)
    programme.add(within_charges, used, -1.0)
    for line in offsettable:
        programme.add(within_charges, line)


def _rounding_allowance(simulator: Simulator) -> float:
    rates = simulator.site.rates
    tariff = rates.tariff
    lines = 12 * (len(tariff.names) + len(rates.demand_names) + 6) * 0.005 * tariff.round_lines
    return (lines + float(rates.demand_rate.sum()) * tariff.round_demand) * (1 + tariff.vat_rate)
