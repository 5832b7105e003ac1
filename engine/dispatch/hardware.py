"""What the supply and the inverter allow, whatever the schedule."""

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.designs import KW, KWH, PV, Designs
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.modes import CHARGE, HOLD
from engine.profiles.site_year import SiteYear
from engine.project import Project
from engine.project.estimates import FromPlace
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
        if not self._can.limits_with_windows:
            np.maximum.at(self._load_by_cell, calendar.cell, site.load_kw * LOAD_MARGIN)

    def capped(self, limits: Floats) -> Floats:
        """[..., P] limits, no higher than the supply's or the installer's own."""
        lowered = np.minimum(limits, self.ceilings)
        return lowered if self._can.limits_with_windows else np.where(limits < NO_LIMIT, lowered, NO_LIMIT)

    def grid_charge_kw(self, designs: Designs) -> Floats:
        """[N] the most that each may draw from the grid to charge."""
        ceiling = self.ceilings.min()
        if self._can.limits_with_windows or ceiling >= NO_LIMIT:
            return np.full(len(designs), NO_LIMIT)
        charging = np.isin(designs.modes.reshape(len(designs), -1), (CHARGE, HOLD))
        room = np.floor(10 * np.maximum(ceiling - (charging * self._load_by_cell).max(axis=1), 0)) / 10
        return np.where((designs.slack < 1).any(axis=(1, 2)), NO_LIMIT, room)


def supply_kw(project: Project, site: SiteYear) -> float:
    """A class that the load has already outgrown sets no limit."""
    limit, class_end = project.site.supply_limit_kw or NO_LIMIT, class_ends_at_kw(project.billed_tariff)
    if project.site.keep_class and class_end and site.load_kw.max() < class_end:
        return min(limit, class_end - CLASS_MARGIN_KW)
    return limit


def ac_rating_kw(project: Project, sizes: Floats) -> Floats:
    """[N] the most that panels and battery give together. Only a hybrid has such a rating."""
    battery, solar = project.battery, project.site.solar
    if battery is None or not battery.hybrid:
        return np.full(len(sizes), NO_LIMIT)
    for_panels = sizes[:, PV] / project.dc_ac_ratio
    shared = battery.hybrid_rating(for_panels, sizes[:, KW])
    alone = for_panels if isinstance(solar, FromPlace) else NO_LIMIT  # measured output is clipped already
    return np.where(sizes[:, KWH] > 0, shared, alone)
