"""How a battery wears, and when it is replaced."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.project.equipment import Battery


def health(battery: Battery, cycles: Floats, calendar_fade: Floats) -> Floats:
    """The share of its capacity and power that a battery still has."""
    return np.maximum(1 - battery.wear_per_cycle * cycles, 0) * np.maximum(1 - calendar_fade, 0)


@dataclass(frozen=True)
class Age:
    """Of the battery in place, for each design."""

    cycles: Floats
    years: Floats

    @staticmethod
    def new(count: int) -> "Age":
        return Age(np.zeros(count), np.zeros(count))

    def health(self, battery: Battery) -> Floats:
        return health(battery, self.cycles, self.years * battery.calendar_fade_per_year)

    def after_year(self, cycles: Floats) -> "Age":
        return Age(self.cycles + cycles, self.years + 1)

    def worn_out(self, battery: Battery) -> Flags:
        too_old = self.years >= (battery.replace_after_years or np.inf)
        return too_old | (self.health(battery) <= (battery.replace_at_health or -1.0))

    def renewed(self, where: Flags) -> "Age":
        return Age(self.cycles * ~where, self.years * ~where)
