"""The made-up years of a quote: some to search on, and others to price on."""

from functools import cached_property
from threading import Lock

import numpy as np

from engine.profiles.drift import Drift, drifted, other_suns, shuffled_loads
from engine.profiles.resampling import resampled_years
from engine.profiles.site_year import SiteYear, site_year
from engine.profiles.years import Years
from engine.project import Project

TUNING, TESTING = 1, 2  # separate random streams, so that a design is never priced on the years it was tuned on


class Outlook:
    """It depends only on a project's site, basis and seed, so variants that share those share it."""

    def __init__(self, project: Project, site: SiteYear, origin: "Outlook | None" = None) -> None:
        self._project, self._site, self._origin = project, site, origin
        self._made: dict[tuple[int, int], Years] = {}
        self._lock = Lock()

    def under(self, site: SiteYear) -> "Outlook":
        """The very same years, laid out under another tariff."""
        return Outlook(self._project.but(switch_tariff=site.rates.tariff), site, self)

    @cached_property
    def today(self) -> SiteYear:
        """The study year under the tariff that the customer has now."""
        return site_year(self._project, self._project.tariff) if self._project.switch_tariff else self._site

    def years(self, count: int, stream: int) -> Years:
        with self._lock:
            if (count, stream) not in self._made:
                self._made[count, stream] = self._make(count, stream)
            return self._made[count, stream]

    def _make(self, count: int, stream: int) -> Years:
        site, rng = self._site, np.random.default_rng([self._project.search.seed, stream])
        if self._origin:
            return self._origin.years(count, stream).under(site)
        if self._project.has_hindsight:
            return resampled_years(site, count, rng)
        loads = drifted(shuffled_loads(site, count, rng), site.calendar, Drift.of(site), rng)
        return Years(site, np.ascontiguousarray(loads), other_suns(site, count, rng))
