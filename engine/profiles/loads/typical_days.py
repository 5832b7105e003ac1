"""A load given as a typical workday, Saturday and Sunday."""

from datetime import date

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import joined, text
from engine.profiles.calendar import DAY_MINUTES, day_kinds, tariff_weekdays, year_of_days
from engine.profiles.homes import with_ups_and_downs
from engine.profiles.loads.kind import LoadKind
from engine.profiles.profile import Profile
from engine.profiles.study_year import SiteYear
from engine.project import Project
from engine.project.site import TypicalDays


class TypicalDaysLoad(LoadKind[TypicalDays]):
    is_average_days = True

    def study_year(self, project: Project) -> Profile:
        assert project.site.year is not None, "validation fills it in"
        start = date(project.site.year, 1, 1)
        table = np.array([self.source.workday, self.source.saturday, self.source.sunday])
        kinds = day_kinds(tariff_weekdays(year_of_days(start), project.tariff))
        return Profile(start, DAY_MINUTES // table.shape[1], table[kinds].ravel(), [])

    def description(self) -> str:
        return joined([self.source.source, text("a typical workday, Saturday and Sunday")], ": ")

    def bills_note(self) -> str:
        return text("The bills before are worked out from typical days, so your own will differ.")

    def _varied_loads(self, project: Project, site: SiteYear, count: int, rng: np.random.Generator) -> Floats:
        """A home's days differ from one another far more than its typical days show."""
        loads = super()._varied_loads(project, site, count, rng)
        if project.uses_power_as_a_home:
            return with_ups_and_downs(loads, site.calendar, rng) * site.load_kw.mean()
        return loads
