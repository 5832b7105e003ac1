"""The sizes and settings that a search may choose from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.base.arrays import Floats
from engine.base.schema import ends
from engine.dispatch.designs import KW, KWH, PV, Designs
from engine.dispatch.fitting import Fitter
from engine.dispatch.lanes import LANES
from engine.dispatch.limits import LOOSEST
from engine.dispatch.modes import CHARGE, DISCHARGE, HOLD, IDLE, SELL
from engine.finance.costs import costs_of
from engine.finance.incentives import size_steps
from engine.profiles.site_year import SiteYear
from engine.project import Project
from engine.project.equipment import whole_modules
from engine.project.lines import cost_of, lines_of

SMALLEST_BATTERY = (1.0, 0.5)  # kWh and kW; anything less is no product


@dataclass(frozen=True)
class Space:
    """`low` and `high` describe systems that have a battery, if any is allowed. No battery is a separate choice."""

    project: Project
    low: Floats
    high: Floats
    usual: Floats  # sizes in proportion to the site, so that a huge range still gets sensible first guesses
    battery_optional: bool
    limited: bool | None = None  # which mode, of a controller that has either windows or a limit; None is either

    @classmethod
    def of(cls, project: Project, site: SiteYear) -> "Space":
        pv, battery = project.pv, project.battery
        spans = np.array(
            [pv.offered, ends(battery.kwh) if battery else (0, 0), ends(battery.kw) if battery else (0, 0)], float
        )
        optional = spans[KWH, 0] == 0 and (spans[KW, 0] == 0 or spans[KW, 0] == spans[KW, 1])
        if battery and battery.module:
            fewest, most = whole_modules(*ends(battery.kwh), battery.module.kwh)
            optional = fewest == 0
            spans[KWH:] = np.outer([battery.module.kwh, battery.module.kw], [min(max(fewest, 1), most), most])
        elif spans[KWH:, 1].all():
            spans[KWH:, 0] = np.where(spans[KWH:, 0] > 0, spans[KWH:, 0], np.minimum(SMALLEST_BATTERY, spans[KWH:, 1]))
        else:
            spans[KWH:], optional = 0, True
        if battery and battery.searches_inverters and spans[KW, 1]:
            ratings = battery.inverters_between(*ends(battery.kw))
            spans[KW] = ratings[0], ratings[-1]
        peak, mean = site.load_kw.max(), site.bought_kw.mean()
        low, high = spans.round(9).T
        return cls(project, low, high, np.clip([mean * 3, peak * 0.5, peak * 0.2], low, high), bool(optional))

    def fixed_at(self, sizes: Floats) -> "Space":
        return replace(self, low=sizes, high=sizes, usual=sizes, battery_optional=not sizes[KWH])

    def holds(self, design: Designs) -> bool:
        """It can be bought, and is within the ranges."""
        sizes = design.sizes[:1]
        if not sizes[0, KWH] and not self.battery_optional:
            return False
        allowed = self.snap(sizes) * [1, bool(sizes[0, KWH]), bool(sizes[0, KWH])]
        return bool(np.allclose(allowed, sizes))

    def solar_up_to_the_top(self) -> "Space":
        """No battery, and any panels from none to the most that this space allows."""
        high = self.high * [1, 0, 0]
        return replace(self, low=high * 0, high=high, usual=np.minimum(self.usual, high), battery_optional=True)

    def first_pv_sizes(self) -> Floats:
        """Across the range, around the site's own size, and on each side of where an incentive starts or stops."""
        step = self.smallest_steps(np.zeros(3))[PV]
        edges = [kwp + side * step for kwp in size_steps(self.project) for side in (-1, 0, 1)]
        across, around = np.linspace(self.low[PV], self.high[PV], LANES), np.geomspace(0.03, 5, LANES)
        return np.concatenate([across, self.usual[PV] * around, edges, self.project.pv.package_sizes])

    def pv_sizes_around(self, kwp: float, reach: int) -> Floats:
        """[N, 3] every size that can be bought, within so many steps of one."""
        if self.project.pv.packages:
            return self.pv_sizes(np.array([0.0, *self.project.pv.package_sizes]))
        step = self.smallest_steps(np.zeros(3))[PV]
        return self.pv_sizes(kwp + step * np.arange(-reach, reach + 1))

    def price_jumps(self, sizes: Floats) -> Floats:
        """Of [N, 3] neighbouring sizes, those on either side of a change of band or of inverter."""
        steps = np.diff(sizes[:, PV])
        slopes = np.diff(cost_of(lines_of(self.project, sizes))) / steps
        bends = np.abs(np.diff(slopes)) * steps[1:] > 0.01
        return sizes[1:-1][bends]

    def pv_sizes(self, kwp: Floats) -> Floats:
        """[N, 3] the nearest that can be bought, rising, with no battery."""
        return np.unique(self.snap(np.outer(kwp, [1, 0, 0])) * [1, 0, 0], axis=0)

    @property
    def has_battery(self) -> bool:
        return bool(self.high[KWH] > 0)

    @property
    def free(self) -> np.ndarray:
        return self.high > self.low

    @cached_property
    def fitter(self) -> Fitter:
        return Fitter.of(self.project)

    @cached_property
    def _ratings(self) -> Floats:
        battery = self.project.battery
        return np.array(battery.inverters_between(*ends(battery.kw)) if battery and battery.searches_inverters else [])

    @property
    def soc_window(self) -> tuple[float, float]:
        return self.fitter.low, self.fitter.high

    @property
    def modes(self) -> list[int]:
        return [IDLE, CHARGE, DISCHARGE, *([SELL] if self.project.metering.exports and self.fitter.can.sells else [])]

    def battery_price(self, design: Designs) -> float:
        never_replaced = np.zeros((1, self.project.finance.years), dtype=bool)
        return float(costs_of(self.project, design.sizes, never_replaced).battery[0])

    def snap(self, sizes: Floats) -> Floats:
        """The nearest sizes that can be bought: whole modules, or else tenths below 100 and whole numbers above."""
        pv, battery = self.project.pv, self.project.battery
        snapped = np.where(sizes < 100, sizes.round(1), sizes.round())
        if pv.module:
            snapped[:, PV] = (sizes[:, PV] / pv.module.kwp).round() * pv.module.kwp
        if pv.packages:
            sold = np.array([0.0, *pv.package_sizes])
            snapped[:, PV] = sold[np.abs(sizes[:, PV, None] - sold).argmin(axis=1)]
        if battery and battery.module:
            count = (sizes[:, KWH] / battery.module.kwh).round()
            snapped[:, KWH:] = np.outer(count, [battery.module.kwh, battery.module.kw])
        if len(self._ratings):
            snapped[:, KW] = self._ratings[np.abs(sizes[:, KW, None] - self._ratings).argmin(axis=1)]
        return np.clip(snapped.round(9), self.low, self.high)

    def smallest_steps(self, sizes: Floats) -> Floats:
        """[3] how far a size must move to become another."""
        pv, battery = self.project.pv, self.project.battery
        steps = np.where(sizes < 100, 0.1, 1.0)
        if pv.module:
            steps[PV] = pv.module.kwp
        if pv.packages:
            steps[PV] = _past_halfway(np.array([0.0, *pv.package_sizes]), sizes[PV])
        if battery and battery.module:
            steps[KWH:] = battery.module.kwh, battery.module.kw
        if len(self._ratings) > 1:
            steps[KW] = _past_halfway(self._ratings, sizes[KW])
        return steps

    def repair(self, designs: Designs) -> Designs:
        """In place: make designs that can be bought and typed in, with levels in whole percent."""
        low, high = self.soc_window
        designs.sizes[:] = self.snap(designs.sizes)
        modes, levels = designs.modes, np.clip(designs.levels.round(2), low, high)
        modes[modes == HOLD] = CHARGE
        modes[((modes == DISCHARGE) & (levels == high)) | ((modes == CHARGE) & (levels == low))] = IDLE
        designs.levels[:] = np.where(modes == IDLE, low, levels)
        designs.slack[:] = np.clip(designs.slack, 0, 1)
        designs.reserve[:] = np.clip(designs.reserve, 0, 1)
        if self.limited is not None:
            designs.slack[:] = np.minimum(designs.slack, LOOSEST) if self.limited else 1
        return self.fitter.fit(designs)


def _past_halfway(choices: Floats, size: float) -> float:
    """To each of a size's neighbours."""
    return float(np.sort(np.abs(choices - size))[1:3].max() * 0.6)
