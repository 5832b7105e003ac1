"""A load that was measured: twelve months of meter readings."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import joined, month_text, restored, text
from engine.profiles.calendar import Calendar, day_kinds, restep, tariff_weekdays, weekdays, year_of_days
from engine.profiles.loads.kind import LoadKind
from engine.profiles.profile import Profile
from engine.project import Project
from engine.project.site import LoadSeries, Series
from engine.tariffs.model import Tariff


class ReadingsLoad(LoadKind[LoadSeries]):
    def study_year(self, project: Project) -> Profile:
        source = self.source
        notes = [restored(note) for note in source.notes]
        return Profile(source.start, source.step_minutes, np.array(source.kw), notes, source.estimated)

    def description(self) -> str:
        other = self.source.other_year
        second = other and text("and twelve from {month}", month=month_text(other.start))
        return joined([series_words(self.source), second], ", ")

    def bills_note(self) -> str:
        return text(
            "The bills before are those to expect at today's rates, not last year's. Each month is the mean of your "
            "weeks in and around it, since a quiet or busy spell may fall on other dates."
        )

    def gaps_note(self) -> str:
        return text("Gaps in the readings are estimated.") if self.source.estimated else ""

    def own_kwh(self, calendar: Calendar) -> Floats:
        bought_kw = np.maximum(np.array(self.source.kw), 0)
        return calendar.monthly_kwh(np.repeat(bought_kw, len(calendar.month) // len(bought_kw)))

    def second_year(self, calendar: Calendar, tariff: Tariff) -> Floats | None:
        """Each day takes the other year's nearest day of the same kind, and the same weekday if it can."""
        other = self.source.other_year
        if other is None:
            return None
        theirs = year_of_days(other.start)
        by_day = restep(np.array(other.kw), other.step_minutes, calendar.step_minutes).reshape(len(theirs), -1)
        apart = np.abs(np.arange(len(calendar.days))[:, None] - np.arange(len(theirs)))
        other_kind = calendar.kind[:, None] != day_kinds(tariff_weekdays(theirs, tariff))
        other_weekday = weekdays(calendar.days)[:, None] != weekdays(theirs)
        return by_day[(apart + 7 * other_weekday + len(theirs) * other_kind).argmin(axis=1)].ravel()


def series_words(series: Series) -> str:
    """Describes readings of load or of sun."""
    return text(
        "{file}: twelve months from {month}, in {step}-minute steps",
        file=series.source or text("Readings"),
        month=month_text(series.start),
        step=series.step_minutes,
    )
