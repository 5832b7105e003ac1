"""Several years of load and sun on one calendar."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from engine.base.arrays import Floats
from engine.profiles.calendar import restep
from engine.profiles.site_year import SiteYear
from engine.tariffs.bill import Usage


@dataclass(frozen=True)
class Years:
    site: SiteYear
    load_kw: Floats  # [K, steps]
    pv_kw_per_kwp: Floats

    @classmethod
    def only(cls, site: SiteYear) -> "Years":
        """The study year alone."""
        return cls(site, np.array([site.load_kw], dtype=float), np.array([site.pv_kw_per_kwp], dtype=float))

    def __len__(self) -> int:
        return len(self.load_kw)

    def under(self, site: SiteYear) -> "Years":
        """The same load and sun, laid out under another tariff."""
        steps = self.site.calendar.step_minutes, site.calendar.step_minutes
        if steps[0] == steps[1]:
            return Years(site, self.load_kw, self.pv_kw_per_kwp)
        load, sun = (restep(kw.ravel(), *steps).reshape(len(self), -1) for kw in (self.load_kw, self.pv_kw_per_kwp))
        return Years(site, load, sun)

    @cached_property
    def single_precision(self) -> tuple[Floats, Floats]:
        return self.load_kw.astype(np.float32), self.pv_kw_per_kwp.astype(np.float32)

    @cached_property
    def usage(self) -> Usage:
        """[K, 12, ...] what the meter reads with no system."""
        usages = [replace(self.site, load_kw=kw).usage() for kw in self.load_kw]
        return Usage(*(np.array([getattr(usage, item.name) for usage in usages]) for item in fields(Usage)))
