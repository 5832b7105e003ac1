"""The yearly service visit: a saved quote played on later readings, and fresh settings for the year to come."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from engine.base.arrays import Flags
from engine.base.progress import Progress
from engine.base.text import InputError, joined, month_text, number, text
from engine.dispatch.sheet import Sheet, moved
from engine.profiles.bursts import in_bursts
from engine.profiles.calendar import Calendar, year_of_days
from engine.profiles.net_years import likely_use
from engine.profiles.years import Years
from engine.project import Project
from engine.project.site import LoadSeries, Series, SolarSeries
from engine.project.variants import on_expected_basis
from engine.search.optimise import optimise
from engine.search.space import Space
from engine.study import prepare
from engine.study.replay import Replay, replay
from engine.study.result import Result
from engine.study.signed import as_promised, which_revision
from engine.valuation.evaluator import Evaluator, Settings
from engine.valuation.life import life_of

MEASURED_FROM = 0.9  # of a month's steps
HOMES = 8  # with the same readings, and bursts of their own
BELIEVABLE_YIELD = 1.3  # times the quoted one, either way


@dataclass(frozen=True)
class Readings:
    load: LoadSeries
    measured: Flags  # [steps] of the load
    solar: SolarSeries | None = None
    solar_measured: Flags | None = None  # [steps] of the solar; by default, all

    @property
    def cover_most_of_a_year(self) -> bool:
        return not self.load.estimated and not (self.solar and self.solar.estimated)

    @property
    def load_months(self) -> list[date]:
        return _measured_months(self.load, self.measured)

    @property
    def solar_months(self) -> list[date]:
        return _measured_months(self.solar, self.solar_measured) if self.solar else []


def _measured_months(series: Series, measured: Flags | None) -> list[date]:
    month_of_day = year_of_days(series.start).astype("datetime64[M]")
    by_day = (np.ones(len(series.kw)) if measured is None else measured).reshape(len(month_of_day), -1)
    return [month.item() for month in np.unique(month_of_day) if by_day[month_of_day == month].mean() >= MEASURED_FROM]


@dataclass(frozen=True)
class Check:
    """Both sides cover the same months: those that the new readings cover."""

    project: Project
    year: int  # of the system's life
    months: list[date]
    quoted: Replay
    delivered: Replay
    fresh: Sheet | None
    notes: list[str]


def wants_use(result: Result) -> bool:
    """A file with several flows then gives all that the site used. At a site that had solar, it is read as the quote's was."""
    existing = result.project.site.existing_solar
    return not result.site.has_solar or (existing is not None and existing.load_is == "use")


def check(result: Result, readings: Readings, year: int = 1, progress: Progress | None = None) -> Check:
    progress, offer, years = progress or Progress(), result.offer, result.project.finance.years
    if offer.is_empty:
        raise InputError(text("This quote has no system, so there is nothing to check."))
    if not 1 <= year <= years:
        raise InputError(text("The system's life is {years} years. Enter 1 to {years}.", years=years), "year")
    evaluator = prepare(_on_readings(result, readings, year), progress, offer.pv_kwp)
    calendar, old = evaluator.site.calendar, result.site.calendar
    months = _months_to_compare(readings, calendar)
    numbers = [month.month for month in old.months]

    design, limits = moved(offer.design, offer.life.limits, old, calendar)
    settings = Settings(design, limits, offer.life.ages)
    delivered = replay(replace(evaluator, years=_as_lived(evaluator.outlook.study_year)), offer, settings, year)
    quoted = as_promised(result, year)
    notes = _notes(result, readings, [calendar.months[month] for month in months])
    refreshes = offer.battery_kwh and readings.cover_most_of_a_year
    return Check(
        result.project,
        year,
        [calendar.months[month] for month in months],
        quoted.only([numbers.index(calendar.months[month].month) for month in months]),
        delivered.only(months),
        _fresh(evaluator, settings, min(year + 1, years), progress) if refreshes else None,
        [*filter(None, [which_revision(result.project.sale)]), *notes, *evaluator.site.notes],
    )


def _months_to_compare(readings: Readings, calendar: Calendar) -> list[int]:
    """Those that the load covers, and the solar too if any was given. The sun may be another year's."""
    months = readings.load_months
    if not months:
        raise InputError(text("The readings cover no whole month, and bills are monthly. Use a longer file."), "load")
    if readings.solar:
        with_sun = {month.month for month in readings.solar_months}
        months = [month for month in months if month.month in with_sun]
    if not months:
        raise InputError(
            text("The solar readings cover no whole month that the load does. Use files of the same months."), "solar"
        )
    return [calendar.months.index(month) for month in months]


def _as_lived(readings: Years) -> Years:
    """A home's readings lack its bursts, as the quote's own did."""
    site = readings.site
    if site.bursts_within_minutes is None:
        return readings
    use = np.repeat(
        likely_use(site.load_kw, site.calendar)[None] if site.has_solar else readings.load_kw, HOMES, axis=0
    )
    loads = site.load_kw + in_bursts(use, site, np.random.default_rng(1)) - use
    return Years(site, loads, np.repeat(readings.pv_kw_per_kwp, HOMES, axis=0))


def _on_readings(result: Result, readings: Readings, year: int) -> Project:
    """The quote's own year stands beside the new one as a second year, where the two line up.

    Planned loads are in the new readings already, if they came about.
    """
    project, load, solar = result.as_built, readings.load, readings.solar
    earlier = project.site.load
    if project.site.planned_loads:  # an earlier year lacks them
        load = load.but(other_year=None)
    elif isinstance(earlier, Series) and not earlier.estimated and load.other_year is None:
        lines_up = earlier.start.month == load.start.month and earlier.start != load.start
        load = load.but(other_year=earlier if lines_up else None)
    if solar:  # measured output has already aged, and met the roof's shade
        project = project.but(pv=project.pv.but(roof=None, roof_limit_kwp=None))
        solar = solar.but(rated_kwp=solar.rated_kwp * result.evaluator.accounts.pv_factor[year - 1])
    as_a_home = project.uses_power_as_a_home  # which the quote's bills may have said, and readings cannot
    site = project.site.but(as_a_home=as_a_home, load=load, solar=solar or project.site.solar, planned_loads=None)
    return on_expected_basis(project.but(site=site))


def _fresh(evaluator: Evaluator, present: Settings, year: int, progress: Progress) -> Sheet:
    space = Space.of(evaluator).fixed_at(present.designs.system)
    design = optimise(evaluator, space, progress, start=present.designs)
    limits = life_of(evaluator, design).limits[0, year - 1]
    return Sheet(evaluator.project, evaluator.site, design, limits)


def _notes(result: Result, readings: Readings, months: list[date]) -> list[str]:
    notes = [text("Both sides are priced on the quote's tariff, so a change of rates or Ft since then is left out.")]
    if readings.solar is None and result.offer.pv_kwp:
        notes.append(text("No solar readings were given, so the sun is the quote's."))
    if result.project.site.planned_loads:
        notes.append(text("The quote includes planned loads. They are not added to the new readings."))
    if result.site.has_solar:
        notes.append(
            text(
                "The new readings must be of the same kind as the quote's, and leave out the new system. The kWh are "
                "those bought without it."
            )
        )
    if len(months) < 12:
        notes.append(text("The readings cover {count} of 12 months, and only those are compared.", count=len(months)))
    if sunless := [month for month in readings.load_months if month not in months]:
        notes.append(text("Solar readings are lacking for {months}.", months=joined(map(month_text, sunless), ", ")))
    if readings.solar and not set(months) <= set(readings.solar_months):
        notes.append(text("Some or all of the solar readings are of another year than the load's."))
    if not readings.cover_most_of_a_year and result.offer.battery_kwh:
        notes.append(text("Fresh settings need most of a year of readings. Keep the present ones."))
    return notes


def likely_kwp(result: Result, solar: SolarSeries) -> float:
    """What size solar readings are for, when they do not say: the quoted system, or that of the quote's own data."""
    own = result.project.site.solar
    sizes = [size for size in (result.offer.pv_kwp, getattr(own, "rated_kwp", 0.0)) if size]
    usual = result.site.pv_kw_per_kwp.mean()
    implied = float(np.mean(solar.kw) / usual) if usual else 0.0
    for size in sorted(sizes, key=lambda size: abs(size - implied)):
        if 1 / BELIEVABLE_YIELD < implied / size < BELIEVABLE_YIELD:
            return size
    raise InputError(
        text(
            "{file} does not say what size of system it is for, and looks like about {kwp} kWp. Enter its kWp.",
            file=solar.source,
            kwp=number(implied),
        ),
        "solar_kwp",
    )
