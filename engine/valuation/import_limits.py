"""Each month's import limits, where they are set before the month begins."""

from functools import cached_property

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.ageing import Age
from engine.dispatch.designs import KWH, Designs
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.limits import LimitRule
from engine.dispatch.simulator import Simulator
from engine.profiles.outlook import TUNING, Outlook

YEARS_TO_SET_THEM_ON = 48


class ImportLimits:
    def __init__(self, simulator: Simulator, outlook: Outlook, blank: Designs) -> None:
        self._simulator, self._outlook, self._blank = simulator, outlook, blank
        self._are_given_or_solved = simulator.project.solves_limits or simulator.given_limits is not None
        self.are_set_ahead = bool(simulator.site.rates.demand_names) and not self._are_given_or_solved

    @cached_property
    def rule(self) -> LimitRule:
        return LimitRule(self._simulator.on(self._outlook.years(YEARS_TO_SET_THEM_ON, TUNING)), self._blank)

    def share_the_rule_of(self, other: "ImportLimits") -> None:
        """Of the same site, if that is worked out already."""
        if "rule" in vars(other):
            self.rule = other.rule

    def for_a_year(self, designs: Designs, age: Age, pv_factor: float = 1.0) -> Floats | None:
        """As far as they are known before it begins. None leaves them to the simulator."""
        if self._are_given_or_solved:
            return self._simulator.given_limits
        if not self.are_set_ahead or not designs.sizes[:, KWH].any():
            return np.array(NO_LIMIT)
        return self.rule.by_period(self.rule.kw(designs, age.health(self._simulator.battery), pv_factor))
