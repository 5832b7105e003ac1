"""A site's load and sun, step by step through its study year. `site_year` builds it from a project."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from engine.base.arrays import Floats
from engine.profiles.calendar import (
    Calendar,
)
from engine.profiles.on_roof import OnRoof
from engine.project.system import System
from engine.tariffs.bill import Usage
from engine.tariffs.rates import Rates


@dataclass(frozen=True)
class SiteYear:
    calendar: Calendar
    rates: Rates
    load_kw: Floats  # with planned loads, and less what existing panels make; below zero is their surplus
    pv_kw_per_kwp: Floats  # AC, in year 1
    power_factor: float
    estimated: bool
    notes: list[str]
    other_load_kw: Floats | None = None  # a second measured year, on this one's calendar
    has_solar: bool = False  # already
    premises: list[str] = field(default_factory=list)  # the notes that say what the saving is measured against
    on_roof: OnRoof | None = None  # with a roof plan, the faces that the sun is for
    roof_spread: float = 0.0
    bursts_within_minutes: int | None = None  # for a home: the step within which its load is not known

    @property
    def sun_is_for_kwp(self) -> float | None:
        return self.on_roof.kwp if self.on_roof else None

    def equivalent_kwp(self, systems: Iterable[System]) -> Floats:
        """[N] what to multiply the sun by."""
        if self.on_roof:
            return self.on_roof.equivalent_kwp(systems)
        return np.array([system.kwp for system in systems])

    def solar_kw(self, system: System, sun: Floats | None = None) -> Floats:
        """The new panels' output, under the study year's sun or another. A hybrid's is before it clips."""
        kw = (self.pv_kw_per_kwp if sun is None else sun) * self.equivalent_kwp([system])
        return kw if system.is_hybrid or system.ac_kw is None else np.minimum(kw, system.ac_kw)

    @property
    def bought_kw(self) -> Floats:
        """With no system."""
        return np.maximum(self.load_kw, 0)

    def usage(self) -> Usage:
        """What the meter reads with no system, leaving out any export."""
        kwh, peak = self.calendar.by_month_and_period(self.bought_kw, len(self.rates.tariff.names))
        return Usage(kwh, np.zeros_like(kwh), peak, peak.max(axis=1) * np.tan(np.arccos(self.power_factor)))
