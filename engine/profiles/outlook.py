"""The made-up years of a quote: some to search on, and others to price on."""

from copy import deepcopy
from functools import cached_property
from threading import Lock

import numpy as np

from engine.base.arrays import Floats
from engine.profiles.as_billed import meets_its_bills, monthly_scale
from engine.profiles.bursts import in_bursts
from engine.profiles.calendar import restep
from engine.profiles.drift import Drift, drifted, other_suns, shuffled_loads
from engine.profiles.homes import with_ups_and_downs
from engine.profiles.lifelike import possible_loads
from engine.profiles.net_load import existing_kwp, use_from_bills
from engine.profiles.net_years import net_years
from engine.profiles.resampling import resampled_years
from engine.profiles.site_year import SiteYear, site_year
from engine.profiles.years import Years
from engine.project import Project
from engine.project.basis import THE_STUDY_YEAR
from engine.project.estimates import FromBills
from engine.project.site import MonthByHour, Series, TypicalDays

TUNING, TESTING = 1, 2  # separate random streams, so that a design is never priced on the years it was tuned on
FEW = 24


class Outlook:
    """It depends only on a project's site, basis and seed, so variants that share those share it."""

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
        source, add_clouds = self._project.site.metered_load, isinstance(self._project.site.solar, MonthByHour)
        if site.has_solar and isinstance(source, FromBills):
            return self._from_bills_with_solar(source, count, rng, add_clouds)
        if site.has_solar:
            return net_years(site, count, rng, add_clouds, isinstance(source, Series) and source.estimated)
        if isinstance(source, FromBills):
            billed, drift = self._from_bills(source, count, rng), Drift.of(site)
            if meets_its_bills(self._project):
                billed = self._as_billed(billed, drift, deepcopy(rng))
            loads = use_from_bills(self._project, billed, np.zeros(1), site.calendar)
        else:
            loads, drift = shuffled_loads(site, count, rng), Drift.of(site, mostly_unmeasured=site.estimated)
            if isinstance(source, TypicalDays) and self._project.uses_power_as_a_home:
                loads = with_ups_and_downs(loads, site.calendar, rng) * site.load_kw.mean()
            loads = in_bursts(loads, site, rng)
        loads = drifted(loads, site.calendar, drift, rng)
        suns = other_suns(site, count, rng, add_clouds)
        return Years(site, np.ascontiguousarray(loads), suns)

    def _as_billed(self, loads: Floats, drift: Drift, rng: np.random.Generator) -> Floats:
        """Scaled so that their mean bill is the one typed, once they have drifted as `rng` is about to make them."""
        calendar = self._site.calendar
        years = Years(self._site, drifted(loads, calendar, drift, rng), np.zeros_like(loads))
        on_todays_tariff = years.under(self.today) if self._project.switch_tariff else years
        return loads * monthly_scale(self._project, on_todays_tariff)[calendar.month]

    def _from_bills_with_solar(
        self, source: FromBills, count: int, rng: np.random.Generator, add_clouds: bool
    ) -> Years:
        """The existing panels have each year's own sun."""
        site, suns = self._site, other_suns(self._site, count, rng, add_clouds)
        panels = existing_kwp(self._project.site) * suns
        use = use_from_bills(self._project, self._from_bills(source, count, rng), panels, site.calendar)
        return Years(site, np.ascontiguousarray(drifted(use, site.calendar, Drift.of(site), rng) - panels), suns)

    def _from_bills(self, source: FromBills, count: int, rng: np.random.Generator) -> Floats:
        """Sites that would all have had these bills. They are slow to make, so beyond a few each serves twice."""
        loads = possible_loads(
            source, self._project.tariff, count if count <= FEW else count // 2, rng, self._project.uses_power_as_a_home
        )
        calendar = self._site.calendar
        step_minutes = calendar.step_minutes * len(calendar.period) // loads.shape[1]
        loads = restep(loads.ravel(), step_minutes, calendar.step_minutes).reshape(len(loads), -1)
        return in_bursts(loads, self._site, rng)[np.arange(count) % len(loads)]
