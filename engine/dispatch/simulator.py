"""Runs designs through one year or many, on all cores."""

import copy
import math
import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache

import numpy as np

from engine.base.arrays import Floats
from engine.base.progress import Progress
from engine.base.turns import Turns
from engine.dispatch import kernel
from engine.dispatch.ageing import Age
from engine.dispatch.designs import KWH, Designs
from engine.dispatch.hardware import Supply
from engine.dispatch.rules import RULES, battery_may_export
from engine.profiles.site_year import SiteYear
from engine.profiles.years import Years
from engine.project import Project
from engine.project.equipment import Battery
from engine.project.system import System
from engine.tariffs.bill import Usage

EXACT = 30  # more trials than any import limit needs
AS_GIVEN = -1
DAYS_PER_YEAR = 365
JOBS_BETWEEN_CHECKS = 16  # for a cancel; a job is one year in every lane


@dataclass(frozen=True)
class Outcome:
    """N designs in each of K years."""

    meter: Floats  # [N, K, READINGS, 12, P]
    limits: Floats  # [N, 12, P]
    cycles: Floats  # [N] in the mean year


@dataclass(frozen=True)
class Flows:
    """One design's year, step by step: load = pv - curtailed + battery + grid."""

    load_kw: Floats
    pv_kw: Floats
    curtailed_kw: Floats
    battery_kw: Floats
    grid_kw: Floats
    stored_kwh: Floats


_RATINGS = [kernel.STANDBY, kernel.AC_KW, kernel.OWN_AC_KW, kernel.OLD_KWP]


def _ratings(system: System) -> tuple[float, float, float, float]:
    ac_kw = kernel.NO_LIMIT if system.ac_kw is None else system.ac_kw
    return system.standby_kw, ac_kw, 0.0 if system.is_hybrid else kernel.NO_LIMIT, system.old_kwp


def thread_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    wanted = os.environ.get("SUNQUOTE_THREADS", "")
    return max(1, int(wanted) if wanted.isdecimal() else cores or 1)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(thread_name_prefix="sunquote-simulate")


class Simulator:
    def __init__(self, project: Project, site: SiteYear) -> None:
        self.project, self.site = project, site
        self.battery = project.battery or Battery(kwh=0, kw=0)
        self.threads = thread_count()
        self.turns: Turns | None = None  # of the threads that share it
        self.years = Years.only(site)
        self._year = _kernel_year(site)
        battery, month_hours = self.battery, DAYS_PER_YEAR * 24 / 12
        self.kept_per_step = (1 - battery.self_discharge_per_month) ** (site.calendar.step_hours / month_hours)
        self.supply, can = Supply(project, site), project.control.abilities
        caps_charging = not can.limits_with_windows and self.supply.ceilings.min() < kernel.NO_LIMIT
        self._cells = kernel.Cells(
            battery.round_trip_efficiency**0.5,
            battery.everyday_floor,
            battery.soc_max,
            battery.wear_per_cycle,
            battery.calendar_fade_per_year / len(site.calendar.days),
            self.kept_per_step,
            limit_floor=battery.everyday_floor if can.limit_floor == "battery" else 2.0,
            supply_kw=float(self.supply.ceilings.max()),
            ratchets=can.ratchet,
            limits_at_rest=can.limit_in == "any_window",
            is_plain=not (
                can.ratchet or can.limit_in != "any_window" or project.clips_in_the_simulator or caps_charging
            ),
        )
        self.given_limits = self._given_limits()

    def _given_limits(self) -> Floats | None:
        """[P] where a rule holds the installer's own peak limit, in place of one that is searched for."""
        control = self.project.control
        if control.peak_limit_kw is None or control.strategy not in RULES or not RULES[control.strategy].holds_limit:
            return None
        in_peak_mode = control.abilities.limit == "exclusive" and bool(self.site.rates.demand_names)
        return (
            self.supply.ceilings if control.abilities.limits_with_windows or in_peak_mode else np.array(kernel.NO_LIMIT)
        )

    def on(self, years: Years) -> "Simulator":
        """The same system under other load and sun, on the same calendar."""
        other = copy.copy(self)
        other.years = years
        return other

    def warm_up(self, design: Designs) -> None:
        """Compile the kernel, or load it from the cache."""
        self.run(design, Age.new(1), passes=AS_GIVEN)
        if not self.project.basis.is_exact:
            self.run(design, Age.new(1), passes=AS_GIVEN, single_precision=True)

    def export_limit(self, year: int = 1) -> float:
        return min(self.project.export_limit_kw(year), kernel.NO_LIMIT)

    def run(
        self,
        designs: Designs,
        age: Age,
        *,
        pv_factor: Floats | float = 1.0,
        export_limit: Floats | float | None = None,
        passes: int = EXACT,
        limits: Floats | None = None,
        series: Floats | None = None,
        single_precision: bool = False,
        progress: Progress | None = None,
    ) -> Outcome:
        """Every year starts at the lowest charge. Import limits that are not given are solved with hindsight.

        In `single_precision` it is good to about a millionth, and leaves out the lost surplus and the load at the peak.
        """
        count, years, periods = len(designs), len(self.years), len(self.site.rates.tariff.names)
        system = np.empty((count, kernel.SYSTEM_COLUMNS))
        system[:, : kernel.CYCLES] = designs.sizes
        system[:, kernel.PV_KWP] = self.site.equivalent_kwp(designs.systems) * pv_factor
        system[:, _RATINGS] = [_ratings(each) for each in designs.systems]
        system[:, kernel.CYCLES] = age.cycles
        system[:, kernel.FADE] = age.years * self.battery.calendar_fade_per_year
        system[:, kernel.EXPORT_LIMIT] = self.export_limit() if export_limit is None else export_limit
        system[:, kernel.RESERVE] = designs.reserve if battery_may_export(self.project) else 2.0
        converter_kw = np.maximum(system[:, kernel.AC_KW], system[:, kernel.OWN_AC_KW])
        system[:, kernel.GRID_CHARGE_KW] = np.minimum(self.supply.grid_charge_kw(designs), converter_kw)
        trims = designs.trims.reshape(count, 12, -1) if designs.trims.any() else np.empty((count, 0, 0), dtype=np.int8)
        batch = kernel.Batch(
            system, designs.modes.reshape(count, -1), designs.levels.reshape(count, -1), trims, designs.slack
        )
        limits = self.given_limits if limits is None else limits
        passes = passes if limits is None else AS_GIVEN
        assert years == 1 or passes == AS_GIVEN, "one set of limits serves all the years"
        totals = kernel.Totals(
            self.supply.capped(np.full((count, 12, periods), kernel.NO_LIMIT if limits is None else limits), designs),
            np.empty((count, years, kernel.READINGS, 12, periods)),
            np.empty((count, years)),
        )
        if self.project.control.abilities.limit_caps_export:
            system[:, kernel.EXPORT_LIMIT] = np.minimum(
                system[:, kernel.EXPORT_LIMIT], self._export_cap(designs, totals.limits)
            )
        if single_precision:
            assert passes == AS_GIVEN and series is None
            power, detail = kernel.Power(*self.years.single_precision), None
        else:
            power = kernel.Power(self.years.load_kw, self.years.pv_kw_per_kwp)
            detail = kernel.Detail(passes, np.empty((2, 0)) if series is None else series)
        arguments = (self._year, power, self._cells, batch, totals, detail)
        jobs = math.ceil(count * power.load_kw.itemsize / kernel.ROW_BYTES) * years
        share = math.ceil(jobs / self.threads)
        at_once = JOBS_BETWEEN_CHECKS if progress else share

        def run_share(start: int) -> None:
            end = min(start + share, jobs)
            for first in range(start, end, at_once):
                if progress:
                    progress.check()
                kernel.run_years(*arguments, first, min(first + at_once, end))

        with self.turns.given_up() if self.turns else nullcontext():
            others = [_pool().submit(run_share, start) for start in range(share, jobs, share)]
            run_share(0)
            for other in others:
                other.result()
        return Outcome(totals.meter, totals.limits, totals.cycles.mean(axis=1))

    def _export_cap(self, designs: Designs, limits: Floats) -> Floats:
        """[N] some controllers' one limit holds in both directions."""
        caps = self.project.control.abilities.limit_caps_export & (designs.sizes[:, KWH] > 0)
        return np.where(caps, limits.min(axis=(1, 2)), kernel.NO_LIMIT)

    def usage(self, meter: Floats, peak_row: int = kernel.PEAK) -> Usage:
        """What the utility reads from a [..., K, READINGS, 12, P] meter. PV and battery supply no reactive power."""
        return Usage(
            meter[..., kernel.IMPORT, :, :],
            meter[..., kernel.EXPORT, :, :],
            meter[..., peak_row, :, :],
            self.years.usage.peak_kvar,
        )

    def flows(self, design: Designs, limits: Floats | None = None) -> Flows:
        """One new design in the study year. The battery's standby draw counts as load."""
        system = design.system
        load, pv = self.site.load_kw + system.standby_kw, self.site.solar_kw(system)
        series = np.empty((2, len(load)))
        outcome = self.run(design, Age.new(1), limits=limits, series=series)
        export_limit = min(self.export_limit(), float(self._export_cap(design, outcome.limits)[0]))
        wanted = load - pv - series[0]
        through = pv + system.old_kwp * self.site.pv_kw_per_kwp + series[0] * system.is_hybrid
        clipped = 0.0 if system.ac_kw is None else np.maximum(through - system.ac_kw, 0)
        grid = np.maximum(wanted + clipped, -export_limit) + 0.0
        return Flows(load, pv, grid - wanted, series[0], grid, series[1])


def _kernel_year(site: SiteYear) -> kernel.Year:
    calendar, rates = site.calendar, site.rates
    steps = np.arange(len(calendar.period) + 1)
    changes = np.diff([calendar.period, calendar.limit_period], prepend=-1, append=-1).any(axis=0)
    edges = steps[(steps % calendar.steps_per_day == 0) | changes]
    return kernel.Year(
        calendar.cell.astype(np.int64),
        edges.astype(np.int64),
        calendar.period[edges[:-1]].astype(np.int64),
        calendar.limit_period[edges[:-1]].astype(np.int64),
        np.searchsorted(edges, steps[:: calendar.steps_per_day]).astype(np.int64),
        calendar.month_edges.astype(np.int64),
        calendar.step_hours,
        np.ascontiguousarray(rates.demand_periods),
        rates.demand_rate > 0,
        rates.demand_above.astype(np.int64),
    )
