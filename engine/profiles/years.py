"""Several years of load and sun on one calendar."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from engine.base.arrays import Floats
from engine.profiles.calendar import restep
from engine.profiles.study_year import SiteYear
from engine.tariffs.bill import Usage


@dataclass(frozen=True)
class Years:
    site: SiteYear
    load_kw: Floats  # [K, steps]
    pv_kw_per_kwp: Floats
    _exports: dict[float, Floats] = field(default_factory=dict, init=False, repr=False, compare=False)
    _laid_out: dict[int, "Years"] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def only(cls, site: SiteYear) -> "Years":
        """The study year alone."""
        return cls(site, np.array([site.load_kw], dtype=float), np.array([site.pv_kw_per_kwp], dtype=float))

    def __len__(self) -> int:
        return len(self.load_kw)

    def under(self, site: SiteYear) -> "Years":
        """The same load and sun, laid out under another tariff."""
        if id(site) not in self._laid_out:  # which keeps the site, so its id stays its own
            self._laid_out[id(site)] = self._under(site)
        return self._laid_out[id(site)]

    def _under(self, site: SiteYear) -> "Years":
        steps = self.site.calendar.step_minutes, site.calendar.step_minutes
        if steps[0] == steps[1]:
            years = Years(site, self.load_kw, self.pv_kw_per_kwp)
            vars(years)["single_precision"] = self.single_precision
            if site.rates.tariff == self.site.rates.tariff:
                vars(years)["usage"] = self.usage
            return years
        load, sun = (restep(kw.ravel(), *steps).reshape(len(self), -1) for kw in (self.load_kw, self.pv_kw_per_kwp))
        return Years(site, load, sun)

    @cached_property
    def single_precision(self) -> tuple[Floats, Floats]:
        return self.load_kw.astype(np.float32), self.pv_kw_per_kwp.astype(np.float32)

    @cached_property
    def usage(self) -> Usage:
        """[K, 12, ...] what the meter reads with no system, leaving out any export."""
        usages = [replace(self.site, load_kw=kw).usage() for kw in self.load_kw]
        return Usage(*(np.array([getattr(usage, item.name) for usage in usages]) for item in fields(Usage)))

    def export_kwh(self, limit_kw: float) -> Floats:
        """[K, 12, P] what existing panels export with no system."""
        if limit_kw not in self._exports:
            calendar, periods = self.site.calendar, len(self.site.rates.tariff.names)
            exports = [calendar.by_month_and_period(np.clip(-kw, 0, limit_kw), periods)[0] for kw in self.load_kw]
            self._exports[limit_kw] = np.array(exports)
        return self._exports[limit_kw]

    def lost_kwh(self, limit_kw: float) -> float:
        """The surplus of existing panels that is beyond the export limit, in the mean year with no system."""
        if not self.site.has_solar:
            return 0.0
        return float((self.export_kwh(np.inf) - self.export_kwh(limit_kw)).sum()) / len(self)
