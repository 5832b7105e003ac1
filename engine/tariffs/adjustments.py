"""Thailand's fuel adjustment (Ft) and VAT, which change more often than the tariffs do."""

from datetime import date, timedelta
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from engine.base.files import write_json
from engine.base.folders import RESOURCES, user_folder
from engine.base.schema import PERCENT, Input, Model, read_model
from engine.base.text import InputError, month_text, text

FILE_NAME = "ft-and-vat.json"


class FtPeriod(Model):
    start: Annotated[date, Field(alias="from"), Input("From", "The first day, such as 2027-01-01.")]
    until: Annotated[date, Input("Until", "The last day.")]
    satang_per_kwh: Annotated[float, Input("Ft", "As announced.", "satang/kWh", -500, 1000)]
    home_satang_per_kwh: Annotated[
        float | None, Input("Ft for homes", "Only if it differs.", "satang/kWh", -500, 1000)
    ] = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.until < self.start:
            raise InputError(text("The last day is before the first. Swap them."), "until")
        return self


class Adjustments(Model):
    ft: list[FtPeriod] = []
    vat_rate: Annotated[float, Input("VAT", "Added to the whole bill.", PERCENT, 0, 0.5)]
    vat_until: Annotated[date, Input("VAT holds until", "Quotes warn after this date.")]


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


def save_adjustments(wanted: Adjustments) -> None:
    """Only what differs is kept, so that an upgrade's corrections still arrive."""
    shipped = _shipped().ft
    write_json(
        own_path(), wanted.but(ft=[period for period in wanted.ft if period not in shipped]).dump(), make_folder=True
    )


def adjustment_inputs(month: date | None, is_home: bool) -> dict[str, Any]:
    """A tariff's Ft and VAT in a month, or the latest known."""
    known = adjustments()
    begun = [period for period in known.ft if month is None or period.start <= month]
    if not begun:
        raise InputError(
            text("No rates are known before {month}. Choose a later month.", month=month_text(known.ft[0].start)),
            "month",
        )
    period = begun[-1]
    satang = period.home_satang_per_kwh if is_home and period.home_satang_per_kwh is not None else period.satang_per_kwh
    vat = known if month is None or month > _shipped().vat_until else _shipped()
    return {
        "ft_rate": round(satang / 100, 8),
        "ft_until": period.until,
        "vat_rate": vat.vat_rate,
        "vat_until": vat.vat_until,
    }


def next_period(known: Adjustments) -> dict[str, str]:
    """The dates of the four months after the last Ft."""
    start = max((period.until for period in known.ft), default=date.today()) + timedelta(days=1)
    return {"from": str(start), "until": str((start + timedelta(days=125)).replace(day=1) - timedelta(days=1))}
