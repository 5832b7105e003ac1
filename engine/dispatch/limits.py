"""Import limits that are set ahead, from the peaks that a site usually has.

A design holds each limit as a `slack` between 0 and 1, which places it against the month's usual peak in steps of what
the battery can do and of how much that peak varies. So it still fits when the sizes change, or the system ages.
"""

import numpy as np

from engine.base.arrays import Floats, ratio
from engine.dispatch.ageing import Age
from engine.dispatch.designs import KW, KWH, PV, Designs
from engine.dispatch.kernel import NO_LIMIT, PEAK
from engine.dispatch.lanes import LANES
from engine.dispatch.simulator import Simulator
from engine.system.catalogue import study_system

AT_USUAL_PEAK = 0.6  # the slack of a limit that is at the usual peak
REACHES = 2.5  # from a slack of 0 to one of 1
LIKELY_SLACK = 0.4
LOOSEST = 0.999  # that is still a limit
WHOLE_KW_FROM = 30.0


class LimitRule:
    def __init__(self, simulator: Simulator, blank: Designs) -> None:
        """`simulator` is on the years to learn from."""
        self._rates = rates = simulator.site.rates
        self._kwp = np.append(0, simulator.site.bought_kw.mean() * np.geomspace(0.2, 40, LANES - 1))
        panels = blank.on([study_system(simulator.project, kwp) for kwp in self._kwp.tolist()])
        peaks = simulator.run(panels, Age.new(LANES), limits=np.array(NO_LIMIT), single_precision=True).meter[
            :, :, PEAK
        ]
        by_charge = (peaks[..., None, :] * rates.demand_periods).max(axis=-1)
        low, self._usual, high = np.quantile(by_charge, [0.16, 0.5, 0.84], axis=1)  # [sizes, 12, D]
        self._spread = (high - low) / 2
        self._can = simulator.project.control.abilities
        if not self._can.limit_by_month:  # one figure must then reach from the quiet months' peaks to the busy ones'
            spread = self._spread.mean(axis=1, keepdims=True) + np.ptp(self._usual, axis=1, keepdims=True) / 2
            usual = np.median(self._usual, axis=1, keepdims=True)
            self._usual, self._spread = usual.repeat(12, axis=1), spread.repeat(12, axis=1)

    def kw(self, designs: Designs, health: Floats | float = 1.0, pv_factor: Floats | float = 1.0) -> Floats:
        """[N, 12, D] limits, as they would be typed in."""
        usual, reach = self._scale(designs.sizes, health, pv_factor)
        kw = np.maximum(usual + (designs.slack - AT_USUAL_PEAK) * reach, 0)
        typed = np.where(kw < WHOLE_KW_FROM, kw.round(1), kw.round())
        billed = (self._rates.demand_rate > 0) | (not self._can.limit_by_month)
        return np.where((designs.slack < 1) & billed, typed, NO_LIMIT)

    def slack_for(self, sizes: Floats, kw: Floats) -> Floats:
        """The reverse of `kw`, for a new system."""
        usual, reach = self._scale(sizes, 1.0, 1.0)
        return np.where(kw < NO_LIMIT, np.minimum(AT_USUAL_PEAK + ratio(kw - usual, reach), LOOSEST), 1.0)

    def by_period(self, kw: Floats) -> Floats:
        """[N, 12, P] the lowest of the limits that apply in each period."""
        periods = self._rates.demand_periods | (self._can.limit != "timed")
        return np.where(periods, kw[..., None], NO_LIMIT).min(axis=-2, initial=NO_LIMIT)

    def _scale(self, sizes: Floats, health: Floats | float, pv_factor: Floats | float) -> tuple[Floats, Floats]:
        """[N, 12, D] the usual peak with these panels, and the kW that a whole unit of slack is."""
        place = np.interp(sizes[:, PV] * pv_factor, self._kwp, np.arange(LANES))
        below = np.minimum(place.astype(int), LANES - 2)
        part = (place - below)[:, None, None]
        usual, spread = (table[below] * (1 - part) + table[below + 1] * part for table in (self._usual, self._spread))
        for_an_hour = np.minimum(sizes[:, KW], sizes[:, KWH]) * health
        return usual, REACHES * (np.minimum(for_an_hour[:, None, None], usual) + spread)
