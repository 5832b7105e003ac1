"""Thailand's fuel adjustment (Ft) and VAT, which change more often than the tariffs do."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from engine.base.files import write_json
from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import PERCENT, Date, Input, Model, read_model, unknown
from engine.base.text import InputError, month_text, text

FILE_NAME = "ft-and-vat.json"
MEAN_OVER_DAYS = 1826
CLASSES = {
    "1": text("Homes"),
    "2": text("Small businesses"),
    "3": text("Medium businesses"),
    "4": text("Large businesses"),
    "5": text("Hotels and lodging"),
    "6": text("Non-profits"),
    "7": text("Farm pumps"),
    "8": text("Temporary supplies"),
}
Satang = Annotated[float, Input("Ft", "As announced.", unit="satang/kWh", low=-500, high=1000)]


@cache
def schedule_numbers() -> list[str]:
    """What an Ft can be given for: a class, such as 2, or one of its schedules, such as 2.1."""
    shipped = {path.stem.removeprefix("th-") for path in (RESOURCES / "tariffs").glob("th-*.json")}
    return sorted(shipped | set(CLASSES))


class FtPeriod(Model):
    start: Annotated[Date, Field(alias="from"), Input("From", "The first day, such as 2027-01-01.")]
    until: Annotated[Date, Input("Until", "The last day.")]
    satang_per_kwh: Satang
    by_schedule: dict[str, Satang] = {}

    def satang_for(self, schedule: str) -> float:
        """The schedule's own figure, or else its class's, or else everyone's."""
        for number in (schedule, schedule.partition(".")[0]):
            if number in self.by_schedule:
                return self.by_schedule[number]
        return self.satang_per_kwh

    @model_validator(mode="wrap")
    @classmethod
    def _from_first_release(cls, data: Any, parse: Callable[[Any], Self]) -> Self:
        """Only homes could differ then."""
        if isinstance(data, dict) and "home_satang_per_kwh" in data:
            data = dict(data)
            homes, others = data.pop("home_satang_per_kwh"), data.get("by_schedule", {})
            if homes is not None and isinstance(others, dict):
                data["by_schedule"] = {"1": homes} | others
        return parse(data)

    @model_serializer(mode="wrap")
    def _for_first_release(self, write: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """A colleague who has not upgraded can still read a period with one Ft for all."""
        data: dict[str, Any] = write(self)
        if not self.by_schedule:
            data.pop("by_schedule", None)
        return data

    @model_validator(mode="after")
    def _known_schedules(self) -> Self:
        for number in self.by_schedule:
            if number not in schedule_numbers():
                raise InputError(unknown(number, schedule_numbers()), "by_schedule")
        return self

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.until < self.start:
            raise InputError(text("The last day is before the first. Swap them."), "until")
        return self


class Adjustments(Model):
    ft: list[FtPeriod] = []
    vat_rate: Annotated[float, Input("VAT", "Added to the whole bill.", PERCENT, 0, 0.5)]
    vat_until: Annotated[Date, Input("VAT holds until", "Quotes warn after this date.")]

    @property
    def vat(self) -> tuple[float, date]:
        return self.vat_rate, self.vat_until


def own_path() -> Path:
    return user_folder() / "tariffs" / FILE_NAME


def _shipped() -> Adjustments:
    return read_model(Adjustments, RESOURCES / "tariffs" / FILE_NAME)


def adjustments() -> Adjustments:
    """The shipped figures with the user's on top. Of the two VAT entries, the one that holds longer wins."""
    shipped = _shipped()
    if not own_path().exists():
        return shipped
    return merged(shipped, read_model(Adjustments, own_path()))


def merged(older: Adjustments, newer: Adjustments) -> Adjustments:
    periods = {period.start: period for period in (*older.ft, *newer.ft)}
    vat = newer if newer.vat_until >= older.vat_until else older
    return vat.but(ft=[periods[start] for start in sorted(periods)])


def is_shipped(start: date) -> bool:
    """A shipped period can be corrected, but not removed."""
    return any(period.start == start for period in _shipped().ft)


def check_entries(wanted: Adjustments) -> None:
    """Refuse what would be lost on saving."""
    starts = [period.start for period in wanted.ft]
    for start in starts:
        if starts.count(start) > 1:
            raise InputError(
                text("Two periods start on {day}. Change one's dates, or correct the other instead.", day=start), "ft"
            )
    if wanted.vat_until < (known := _shipped().vat_until):
        raise InputError(
            text("VAT is already known until {day}. Enter that day or a later one.", day=known), "vat_until"
        )


def save_adjustments(wanted: Adjustments, seen: Adjustments) -> None:
    """Make the changes from `seen` to `wanted` in the file as it is now, which another window may have added to."""
    present = adjustments()
    periods, before, after = _by_start(present), _by_start(seen), _by_start(wanted)
    for start in before.keys() - after.keys():
        if periods.get(start) == before[start]:
            del periods[start]
    for start, period in after.items():
        if period != before.get(start):
            periods[start] = _changed_period(periods.get(start, period), before.get(start), period)
    vat = _changed(_vat_figures(present), _vat_figures(seen), _vat_figures(wanted))
    _write(present.but(ft=[periods[start] for start in sorted(periods)], **vat))


def add_adjustments(shared: Adjustments) -> None:
    """A colleague's figures. Those that only repeat the shipped ones do not undo the user's corrections."""
    shipped, present = _shipped(), adjustments()
    shared = shared.but(ft=[period for period in shared.ft if period not in shipped.ft])
    if shared.vat == shipped.vat:
        shared = shared.but(**_vat_figures(present))
    _write(merged(present, shared))


def _by_start(known: Adjustments) -> dict[date, FtPeriod]:
    return {period.start: period for period in known.ft}


def _vat_figures(known: Adjustments) -> dict[str, Any]:
    return known.model_dump(exclude={"ft"})


def _changed(present: dict[str, Any], seen: dict[str, Any], wanted: dict[str, Any]) -> dict[str, Any]:
    kept = {key: value for key, value in present.items() if key in wanted or key not in seen}
    return kept | {key: value for key, value in wanted.items() if value != seen.get(key)}


def _changed_period(present: FtPeriod, seen: FtPeriod | None, wanted: FtPeriod) -> FtPeriod:
    plain = {"until", "satang_per_kwh"}
    figures = _changed(
        present.model_dump(include=plain),
        seen.model_dump(include=plain) if seen else {},
        wanted.model_dump(include=plain),
    )
    by_schedule = _changed(present.by_schedule, seen.by_schedule if seen else {}, wanted.by_schedule)
    return present.but(by_schedule=by_schedule, **figures)


def _write(known: Adjustments) -> None:
    """Only what differs is kept, so that an upgrade's corrections still arrive."""
    shipped = _shipped().ft
    own = known.but(ft=[period for period in known.ft if period not in shipped])
    write_json(own_path(), own.dump(), make_folder=True)


def ft_inputs(period: FtPeriod, schedule: str) -> dict[str, Any]:
    return {"ft_rate": round(period.satang_for(schedule) / 100, 8), "ft_until": period.until}


def adjustment_inputs(month: date | None, schedule: str) -> dict[str, Any]:
    """A schedule's Ft and VAT in a month, or the latest known."""
    known = adjustments()
    begun = [period for period in known.ft if month is None or period.start <= month]
    if not begun:
        raise InputError(
            text("No rates are known before {month}. Choose a later month.", month=month_text(known.ft[0].start)),
            "month",
        )
    vat = known if month is None or month > _shipped().vat_until else _shipped()
    return ft_inputs(begun[-1], schedule) | _vat_figures(vat)


def mean_ft(library_id: str | None) -> float:
    """Baht per kWh, over the last five years that are known, for a tariff's schedule."""
    periods = adjustments().ft
    schedule = (library_id or "").removeprefix("th-").rpartition("-")[0]
    first_day = max(period.until for period in periods) - timedelta(MEAN_OVER_DAYS - 1)
    days = [max((period.until - max(period.start, first_day)).days + 1, 0) for period in periods]
    satang = sum(count * period.satang_for(schedule) for count, period in zip(days, periods, strict=True)) / sum(days)
    return round(satang / 100, 4)


def next_period(known: Adjustments, today: date) -> dict[str, str]:
    """The dates of the four months after the last Ft or, if those are over too, of the four that hold today."""
    last = min(known.ft[-1].until, date(9998, 12, 31))  # a user's "for ever" must leave room for a period
    start = max(last + timedelta(days=1), date(today.year, today.month - (today.month - 1) % 4, 1))
    until = (start.replace(day=1) + timedelta(days=125)).replace(day=1) - timedelta(days=1)
    return {"start": str(start), "until": str(until)}


def baht_note(period: FtPeriod) -> str:
    """An Ft under one satang is possible, but more often it is a bill's figure in baht."""
    for figure in (period.satang_per_kwh, *period.by_schedule.values()):
        if 0 < abs(figure) < 1:
            return text(
                "{figure:g} looks like baht. If so, enter {satang:g}, which is in satang.",
                figure=figure,
                satang=figure * 100,
            )
    return ""
