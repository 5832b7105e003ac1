"""The made-up years of a quote: some to search on, and others to price on."""

from functools import cached_property
from threading import Lock

import numpy as np

from engine.profiles.loads import load_of
from engine.profiles.resampling import resampled_years
from engine.profiles.site_year import SiteYear, site_year
from engine.profiles.years import Years
from engine.project import Project
from engine.project.basis import THE_STUDY_YEAR

TUNING, TESTING = 1, 2  # separate random streams, so that a design is never priced on the years it was tuned on


class Outlook:
    """Makes up years once and keeps them. Projects with the same site, basis and seed can share one."""

    def __init__(self, project: Project, site: SiteYear, origin: "Outlook | None" = None) -> None:
        self._project, self._site, self._origin = project, site, origin
        self._made: dict[tuple[int, int], Years] = {}
        self._lock = Lock()

    def under(self, site: SiteYear) -> "Outlook":
        """The very same years, laid out on another calendar."""
        return Outlook(self._project.but(switch_tariff=site.rates.tariff), site, self)

    @cached_property
    def today(self) -> SiteYear:
        """The study year under the tariff that the customer has now."""
        if self._origin:
            return self._origin.today
        if not self._project.switch_tariff:
            return self._site
        return site_year(self._project, self._project.tariff, self._site.sun_is_for_kwp)

    @cached_property
    def study_year(self) -> Years:
        return Years.only(self._site)

    def years(self, count: int, stream: int) -> Years:
        if count == THE_STUDY_YEAR:
            return self.study_year
        with self._lock:
            if (count, stream) not in self._made:
                self._made[count, stream] = self._make(count, stream)
            return self._made[count, stream]

    def _make(self, count: int, stream: int) -> Years:
        site, rng = self._site, np.random.default_rng([self._project.search.seed, stream])
        if self._origin:
            return self._origin.years(count, stream).under(site)
        if not self._project.basis.is_lifelike:
            return resampled_years(site, count, rng)
        return load_of(self._project.site.load).made_up_years(self._project, site, self.today, count, rng)
