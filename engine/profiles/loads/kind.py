"""What every kind of load can tell the rest of the program."""

from abc import ABC, abstractmethod
from typing import ClassVar, Generic, TypeVar

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import text
from engine.profiles.bursts import in_bursts
from engine.profiles.calendar import Calendar
from engine.profiles.drift import Drift, drifted, other_suns, shuffled_loads
from engine.profiles.lost_surplus import net_of_readings
from engine.profiles.net_years import net_years
from engine.profiles.profile import Profile
from engine.profiles.study_year import SiteYear
from engine.profiles.years import Years
from engine.project import Project
from engine.project.site import MonthByHour
from engine.tariffs.model import Tariff

Source = TypeVar("Source")


class LoadKind(ABC, Generic[Source]):
    """A kind must give the three abstract methods. The rest suit any load that is known step by step."""

    is_metered: ClassVar[bool] = True  # its steps come from a meter, and not from a model of the site
    is_average_days: ClassVar[bool] = False  # so it has no spikes
    own_kwh_heading: ClassVar[str] = text("kWh in your readings")

    def __init__(self, source: Source) -> None:
        self.source = source  # the project's `site.load`

    @abstractmethod
    def study_year(self, project: Project) -> Profile:
        """Twelve months of kW, with the notes that the installer should read."""

    @abstractmethod
    def description(self) -> str:
        """Where the load comes from, in one line."""

    @abstractmethod
    def bills_note(self) -> str:
        """Tells the customer why the quote's "bills before" differ from their own."""

    def gaps_note(self) -> str:
        """Tells the customer how missing months or readings were filled in."""
        return ""

    def caveat(self) -> str:
        """The warning under "Good to know", which is printed only if the load is estimated."""
        return text("Part of your use is estimated, since the readings did not cover it.")

    def own_kwh(self, calendar: Calendar) -> Floats:
        """[12] what the customer's own records say was bought; NaN where they do not say."""
        return np.full(12, np.nan)

    def usual_bill(self, project: Project) -> float | None:
        """The monthly bill that was typed, with VAT, if the made-up years are scaled to it."""
        return None

    def second_year(self, calendar: Calendar, tariff: Tariff) -> Floats | None:
        """[steps] another measured year, on the study year's calendar."""
        return None

    def net_of_bought(self, project: Project, bought_kw: Floats, panels_kw: Floats, calendar: Calendar) -> Floats:
        """[steps] the net load of a site with solar, where only what it bought is known."""
        return net_of_readings(bought_kw, panels_kw)

    def made_up_years(
        self, project: Project, site: SiteYear, today: SiteYear, count: int, rng: np.random.Generator
    ) -> Years:
        """Years that the site may have next. `today` is `site` under the tariff that the customer has now."""
        if site.has_solar:
            return net_years(site, count, rng, lacks_clouds(project), self.study_year(project).estimated)
        loads = in_bursts(self._varied_loads(project, site, count, rng), site, rng)
        loads = drifted(loads, site.calendar, Drift.of(site, mostly_unmeasured=site.estimated), rng)
        return Years(site, np.ascontiguousarray(loads), other_suns(site, count, rng, lacks_clouds(project)))

    def _varied_loads(self, project: Project, site: SiteYear, count: int, rng: np.random.Generator) -> Floats:
        """[count, steps] before they drift."""
        return shuffled_loads(site, count, rng)


def lacks_clouds(project: Project) -> bool:
    """True if the sun is an average day for each month, so made-up years must add clouds."""
    return isinstance(project.site.solar, MonthByHour)
