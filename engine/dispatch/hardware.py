"""What the supply allows, whatever the schedule."""

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.dispatch.designs import Designs
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.modes import CHARGE, HOLD
from engine.profiles.site_year import SiteYear
from engine.project import Project
from engine.tariffs.classes import class_ends_at_kw

CLASS_MARGIN_KW = 1.0
LOAD_MARGIN = 1.1  # on the highest load seen, where a fixed charging power must leave room for it


class Supply:
    """A controller with an import limit is given the supply's as one. Any other gets a lower charging power."""

    def __init__(self, project: Project, site: SiteYear) -> None:
        control, calendar = project.control, site.calendar
        self._can = control.abilities
        self.kw = supply_kw(project, site)
        billed = site.rates.demand_periods.any(axis=0)
        chosen_in = billed if billed.any() and self._can.limit == "timed" else np.ones_like(billed)
        chosen = NO_LIMIT if control.peak_limit_kw is None else control.peak_limit_kw
        self.ceilings = np.minimum(np.where(chosen_in, chosen, NO_LIMIT), self.kw)  # [P]
        self._load_by_cell = np.zeros(len(calendar.day_types) * calendar.slots)
        if not (self._can.limits_with_windows and self._can.limit_with_several):
            np.maximum.at(self._load_by_cell, calendar.cell, site.load_kw * LOAD_MARGIN)

    def capped(self, limits: Floats, designs: Designs) -> Floats:
        """[N, 12, P] limits, no higher than the supply's or the installer's own."""
        lowered = np.minimum(limits, self.ceilings)
        if not self._can.limits_with_windows:
            lowered = np.where(limits < NO_LIMIT, lowered, NO_LIMIT)
        lowered[self._too_many_for_a_limit(designs)] = NO_LIMIT
        return lowered

    def _too_many_for_a_limit(self, designs: Designs) -> Flags:
        """[N] some controllers hold a limit only on a single inverter."""
        if self._can.limit_with_several:
            return np.zeros(len(designs), dtype=bool)
        return np.array([each.hybrids > 1 for each in designs.systems])

    def grid_charge_kw(self, designs: Designs) -> Floats:
        """[N] the most that each may draw from the grid to charge."""
        ceiling, too_many = self.ceilings.min(), self._too_many_for_a_limit(designs)
        if (self._can.limits_with_windows and not too_many.any()) or ceiling >= NO_LIMIT:
            return np.full(len(designs), NO_LIMIT)
        charging = np.isin(designs.modes.reshape(len(designs), -1), (CHARGE, HOLD))
        room = np.floor(10 * np.maximum(ceiling - (charging * self._load_by_cell).max(axis=1), 0)) / 10
        has_a_limit = (self._can.limits_with_windows | (designs.slack < 1).any(axis=(1, 2))) & ~too_many
        return np.where(has_a_limit, NO_LIMIT, room)


def supply_kw(project: Project, site: SiteYear) -> float:
    """A class that the load has already outgrown sets no limit."""
    limit, class_end = min(project.site.supply_kw, NO_LIMIT), class_ends_at_kw(project.billed_tariff)
    if project.site.keep_class and class_end and site.load_kw.max() < class_end:
        return min(limit, class_end - CLASS_MARGIN_KW)
    return limit
