"""The systems and settings that a search may choose from."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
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
from engine.project import Project
from engine.project.equipment import whole_modules
from engine.project.system import System
from engine.system.catalogue import Catalogue
from engine.system.parts import inverter_kw
from engine.valuation.evaluator import Evaluator

SMALLEST_BATTERY = (1.0, 0.5)  # kWh and kW; anything less is no product
NEAR_STEPS = 6  # from a size that cannot be built, so many are tried each way before the strides lengthen
LIKELY_DC_AC_RATIO = 1.35  # a first guess at the inverters stays within it, where any does


@dataclass(frozen=True)
class Space:
    """`low` and `high` are kWp, kWh and kW of systems that have a battery, if any is allowed. No battery is a separate
    choice. A battery product's kW is its modules' own here, and may be less in a system."""

    catalogue: Catalogue
    low: Floats
    high: Floats
    usual: Floats  # sizes in proportion to the site, so that a huge range still gets sensible first guesses
    battery_optional: bool
    limited: bool | None = None  # which mode, of a controller that has either windows or a limit; None is either
    only: System | None = None
    _nearest: dict[tuple[float, float], list[System]] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, evaluator: Evaluator) -> "Space":
        catalogue, site, battery = evaluator.catalogue, evaluator.site, evaluator.project.battery
        spans = np.array(
            [catalogue.kwp_span, ends(battery.kwh) if battery else (0, 0), ends(battery.kw) if battery else (0, 0)],
            float,
        )
        optional = spans[KWH, 0] == 0 and (spans[KW, 0] == 0 or spans[KW, 0] == spans[KW, 1])
        if product := catalogue.battery:
            fewest, most = (
                max(count, catalogue.least_batteries)
                for count in whole_modules(spans[KWH, 0], spans[KWH, 1], product.kwh)
            )
            optional, most = fewest == 0, max(min(most, catalogue.most_batteries or most), fewest)
            spans[KWH:] = np.outer([product.kwh, product.kw], [min(max(fewest, 1), most), most])
        elif spans[KWH:, 1].all():
            spans[KWH:, 0] = np.where(spans[KWH:, 0] > 0, spans[KWH:, 0], np.minimum(SMALLEST_BATTERY, spans[KWH:, 1]))
        else:
            spans[KWH:], optional = 0, True
        if battery and battery.searches_inverters and spans[KW, 1]:
            ratings = battery.inverters_between(*ends(battery.kw))
            spans[KW] = ratings[0], ratings[-1]
        peak, mean = site.load_kw.max(), site.bought_kw.mean()
        low, high = spans.round(9).T
        space = cls(catalogue, low, high, np.clip([mean * 3, peak * 0.5, peak * 0.2], low, high), bool(optional))
        return space._without_battery() if optional and not space._can_have_a_battery() else space

    def _can_have_a_battery(self) -> bool:
        return bool(self._buildable_near(self.snap(self.usual[None])[0, PV], *self.low[KWH:]))

    def _without_battery(self) -> "Space":
        solar = np.array([1, 0, 0])
        return replace(self, low=self.low * solar, high=self.high * solar, usual=self.usual * solar)

    def fixed_at(self, system: System) -> "Space":
        sizes = np.array(system.sizes)
        return replace(self, low=sizes, high=sizes, usual=sizes, battery_optional=not system.kwh, only=system)

    def solar_up_to_the_top(self) -> "Space":
        """No battery, and any panels from none to the most that this space allows."""
        high = self.high * [1, 0, 0]
        return replace(self, low=high * 0, high=high, usual=np.minimum(self.usual, high), battery_optional=True)

    @property
    def project(self) -> Project:
        return self.catalogue.project

    @property
    def has_battery(self) -> bool:
        return bool(self.high[KWH] > 0)

    @property
    def free(self) -> np.ndarray:
        return self.high > self.low

    def holds(self, system: System) -> bool:
        """Its sizes can be bought, and are within the ranges."""
        if not system.kwh and not self.battery_optional:
            return False
        sizes = np.array(system.sizes)
        compared = [True, bool(system.kwh), bool(system.kwh) and system.battery is None]
        return bool(np.allclose(self.snap(sizes[None])[0, compared], sizes[compared]))

    # Sizes

    def snap(self, sizes: Floats) -> Floats:
        """The nearest sizes that are sold: whole modules, or else tenths below 100 and whole numbers above."""
        pv, product = self.project.pv, self.catalogue.battery
        snapped = np.where(sizes < 100, sizes.round(1), sizes.round())
        if pv.module:
            snapped[:, PV] = (sizes[:, PV] / pv.module.kwp).round() * pv.module.kwp
        if pv.packages:
            snapped[:, PV] = self._package_sizes[np.abs(sizes[:, PV, None] - self._package_sizes).argmin(axis=1)]
        if product:
            snapped[:, KWH:] = np.outer((sizes[:, KWH] / product.kwh).round(), [product.kwh, product.kw])
        if len(self._ratings):
            snapped[:, KW] = self._ratings[np.abs(sizes[:, KW, None] - self._ratings).argmin(axis=1)]
        return np.clip(snapped.round(9), self.low, self.high)

    def smallest_steps(self, sizes: Floats) -> Floats:
        """[3] how far a size must move to become another."""
        pv, product = self.project.pv, self.catalogue.battery
        steps = np.where(sizes < 100, 0.1, 1.0)
        if pv.module:
            steps[PV] = pv.module.kwp
        if len(self._package_sizes) > 1:
            steps[PV] = _past_halfway(self._package_sizes, sizes[PV])
        if product:
            steps[KWH:] = product.kwh, product.kw
        if len(self._ratings) > 1:
            steps[KW] = _past_halfway(self._ratings, sizes[KW])
        return steps

    def pv_sizes(self, kwp: Floats) -> Floats:
        """[N, 3] the nearest that are sold, rising, with no battery."""
        return np.unique(self.snap(np.outer(kwp, [1, 0, 0])) * [1, 0, 0], axis=0)

    def first_pv_sizes(self) -> Floats:
        """Across the range, around the site's own size, and on each side of where an incentive starts or stops."""
        across, around = np.linspace(self.low[PV], self.high[PV], LANES), np.geomspace(0.03, 5, LANES)
        edges = self.either_side_of(size_steps(self.project))
        return np.concatenate([across, self.usual[PV] * around, edges, self.catalogue.package_sizes])

    def either_side_of(self, kwp: Sequence[float]) -> Floats:
        step = self.smallest_steps(np.zeros(3))[PV]
        return np.array([each + side * step for each in kwp for side in (-1, 0, 1)])

    def pv_sizes_around(self, kwp: float, reach: int) -> Floats:
        """[N, 3] every size that is sold, within so many steps of one."""
        if self.project.pv.packages:
            return self.pv_sizes(self._package_sizes)
        step = self.smallest_steps(np.zeros(3))[PV]
        return self.pv_sizes(kwp + step * np.arange(-reach, reach + 1))

    @cached_property
    def _package_sizes(self) -> Floats:
        return np.array([0.0, *self.catalogue.package_sizes])

    @cached_property
    def _ratings(self) -> Floats:
        battery = self.project.battery
        return np.array(battery.inverters_between(*ends(battery.kw)) if battery and battery.searches_inverters else [])

    # Systems

    def rivals(self, sizes: Sequence[float]) -> list[System]:
        """All that can be built at these very sizes. A selling price is for the cheapest, and a total for its own."""
        if self.only:
            return [self.only]
        found, pricing = self.catalogue.systems(*sizes), self.project.pricing
        if agreed := [each for each in found if pricing.has_total_for(each)]:
            return agreed
        return found[:1] if pricing.selling_price else found

    def every_system(self, sizes: Floats) -> list[System]:
        """At [N, 3] sizes that are sold. If none can be built, the nearest, so that there is something to explain."""
        found = [system for row in sizes.tolist() for system in self.rivals(row)]
        return list(dict.fromkeys(found)) or self.nearest(sizes[:1])

    def nearest(self, sizes: Floats, like: Sequence[System] = (), kw: Floats | None = None) -> list[System]:
        """One for each of [N, 3] sizes that are sold: with the inverters of its `like` where they will do, and otherwise
        the cheapest that are likely to. Those give its battery `kw`, if any can."""
        if self.only:
            return [self.only] * len(sizes)
        if not self.catalogue.has_parts:
            return [self.catalogue.systems(*row)[0] for row in sizes.tolist()]
        chosen = []
        for at, row in enumerate(sizes.tolist()):
            rivals = self._buildable_near(*row) or [self.catalogue.insisted_on(*row)]
            same = [each for each in rivals if like and each.inverters == like[at].inverters]
            chosen.append(same[0] if same else self._likely(rivals, 0.0 if kw is None else kw[at]))
        return chosen

    def resized(self, design: Designs, sizes: Floats) -> Designs:
        """One design's schedule, on the system nearest to each of [N, 3] sizes that are sold."""
        return design.on(self.nearest(sizes))

    def _likely(self, rivals: list[System], kw: float) -> System:
        enough_kw = min(kw, max(each.kw for each in rivals))
        rivals = [each for each in rivals if each.kw >= enough_kw - 1e-9]
        clip_little = (each for each in rivals if each.kwp <= LIKELY_DC_AC_RATIO * inverter_kw(self.project, each))
        return next(clip_little, rivals[0])

    def _buildable_near(self, kwp: float, kwh: float, kw: float) -> list[System]:
        """The rivals at the nearest size that has any: with other panels, or else with the least battery."""
        if self.catalogue.battery is None and kwh:
            return self.rivals((next((each.kwp for each in self._buildable_near(kwp, 0.0, 0.0)), kwp), kwh, kw))
        if (kwp, kwh) not in self._nearest:
            found = next(filter(None, (self.rivals((each, kwh, kw)) for each in self._outwards_from(kwp))), [])
            if not found and kwh > self.low[KWH]:
                found = self._buildable_near(kwp, *self.low[KWH:].tolist())
            self._nearest[kwp, kwh] = found
        return self._nearest[kwp, kwh]

    def _outwards_from(self, kwp: float) -> Iterator[float]:
        yield kwp
        further = np.append(kwp * 0.85 ** np.arange(1, 50), [self.low[PV], self.high[PV]])
        sizes = np.union1d(self.pv_sizes_around(kwp, NEAR_STEPS)[:, PV], self.pv_sizes(further)[:, PV])
        yield from sizes[np.argsort(np.abs(sizes - kwp) + 1e9 * (sizes == 0), kind="stable")].tolist()

    # Schedules

    @cached_property
    def fitter(self) -> Fitter:
        return Fitter.of(self.project)

    @property
    def soc_window(self) -> tuple[float, float]:
        return self.fitter.low, self.fitter.high

    @property
    def modes(self) -> list[int]:
        return [IDLE, CHARGE, DISCHARGE, *([SELL] if self.project.metering.exports and self.fitter.can.sells else [])]

    def battery_price(self, design: Designs) -> float:
        """Of the product itself, for one that a package includes."""
        costs, product = costs_of(self.project, [design.system]), self.catalogue.battery
        own = product.price * design.system.kwh / product.kwh if product else 0.0
        return float(costs.of_parts("battery", "beside_the_battery")[0]) or own

    def repair(self, designs: Designs) -> Designs:
        """In place: make schedules that can be typed in, with levels in whole percent."""
        low, high = self.soc_window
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
