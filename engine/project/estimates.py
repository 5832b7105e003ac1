"""Load and sun that are estimated, from bills and from a place, where there is no file."""

import csv
from functools import cache
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.base.folders import RESOURCES
from engine.base.schema import PERCENT, Input, Model, Month, first_day, month_of, unknown
from engine.base.text import InputError, text
from engine.tariffs.library import is_home
from engine.tariffs.model import Clock, Day, Tariff

SiteKind = Literal[
    "home_out_by_day",
    "home_in_by_day",
    "shop",
    "office",
    "hotel",
    "factory_one_shift",
    "factory_24_hour",
    "factory_night",
]
AirConditioning = Literal["night", "evening", "day", "little"]
Seed = Annotated[
    int, Input("Random seed", "Another seed gives other days with the same totals.", "", 0, 2**32 - 1, True)
]
_WEEK: list[Day] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday"]
USUAL_HOURS: dict[str, tuple[str, str, list[Day]]] = {
    "home_out_by_day": ("08:00", "18:00", _WEEK[:5]),
    "home_in_by_day": ("09:00", "18:00", _WEEK),
    "shop": ("09:00", "21:00", _WEEK),
    "office": ("08:00", "17:00", _WEEK[:5]),
    "hotel": ("07:00", "23:00", _WEEK),
    "factory_one_shift": ("08:00", "17:00", _WEEK[:6]),
    "factory_24_hour": ("00:00", "24:00", _WEEK[:6]),
    "factory_night": ("23:00", "08:30", _WEEK),
}


class MonthlyBill(Model):
    month: Annotated[Month, Input("Month", "Such as 2025-06 or 06/2568.")]
    kwh: Annotated[float | None, Input("Total", "Or give on-peak and off-peak.", "kWh", 0, 1e9)] = None
    on_peak_kwh: Annotated[float | None, Input("On-peak", "Where the bill has it.", "kWh", 0, 1e9)] = None
    off_peak_kwh: Annotated[float | None, Input("Off-peak", "With holidays and any partial peak.", "kWh", 0, 1e9)] = (
        None
    )
    peak_kw: Annotated[float | None, Input("Billed demand", "On-peak, under TOU and TOD.", "kW", 0, 1e7)] = None
    partial_peak_kw: Annotated[
        float | None,
        Input("Partial peak", "Under TOD (4.1): the demand as read, before on-peak demand is taken off.", "kW", 0, 1e7),
    ] = None
    off_peak_kw: Annotated[
        float | None, Input("Off-peak demand", "With holidays. It matters to the power factor charge.", "kW", 0, 1e7)
    ] = None
    kvar: Annotated[float | None, Input("Reactive power", "The month's highest.", "kvar", 0, 1e7)] = None

    @model_validator(mode="after")
    def _adds_up(self) -> Self:
        on, off = self.on_peak_kwh, self.off_peak_kwh
        if self.kwh is None and (on is None or off is None):
            raise InputError(text("Enter the month's total, or both its on-peak and off-peak kWh."), "kwh")
        parts = (on or 0) + (off or 0)
        if self.kwh is not None and (parts > self.kwh + 1 or (None not in (on, off) and parts < self.kwh - 1)):
            raise InputError(
                text(
                    "On-peak and off-peak add up to {sum:,.0f}, which is not the total. Mend one, or leave the total out.",
                    sum=parts,
                ),
                "kwh",
            )
        return self

    def scaled(self, factor: float) -> Self:
        """Its kWh and kW."""
        return self.but(**{name: value * factor for name, value in self if value and name.endswith(("kwh", "kw"))})

    @property
    def total(self) -> float:
        on, off = self.on_peak_kwh, self.off_peak_kwh
        return self.kwh or 0.0 if on is None or off is None else on + off

    @property
    def on_peak(self) -> float | None:
        if self.on_peak_kwh is None:
            return None if self.off_peak_kwh is None else max(self.total - self.off_peak_kwh, 0)
        return min(self.on_peak_kwh, self.total)


Bills = Annotated[list[MonthlyBill], Field(max_length=12)]


def check_months(bills: list[MonthlyBill]) -> None:
    months = sorted(first_day(bill.month) for bill in bills)
    if len(set(months)) < len(months):
        raise InputError(text("A month is entered twice. Remove one."), "bills")
    if months and months[-1] >= months[0].replace(year=months[0].year + 1):
        raise InputError(text("The bills span more than twelve months. Keep the latest twelve."), "bills")


def month_after(written: str, months: int) -> str:
    """Nothing, if what is written is not a month."""
    try:
        day = first_day(month_of(written))
    except InputError:
        return ""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return f"{year}-{month + 1:02}"


class FromBills(Model):
    kind: Literal["bills"] = "bills"
    site_kind: Annotated[
        SiteKind,
        Input(
            "Kind of site",
            "It sets the shape of the day.",
            choices={
                "home_out_by_day": "Home, out by day",
                "home_in_by_day": "Home, in by day",
                "shop": "Shop",
                "office": "Office",
                "hotel": "Hotel",
                "factory_one_shift": "One-shift factory",
                "factory_24_hour": "24-hour factory",
                "factory_night": "Factory that runs at night",
            },
        ),
    ]
    air_conditioning: Annotated[
        AirConditioning | None,
        Input(
            "Air-conditioning",
            "When a home's runs. It shifts the shape of the day.",
            blank="Not asked",
            choices={
                "night": "At night, for sleeping",
                "evening": "Evenings and nights",
                "day": "By day as well",
                "little": "Seldom, or none",
            },
        ),
    ] = None
    work_from: Annotated[
        Clock | None, Input("Working hours from", "For a home that is out by day, when it is empty.", blank="usual")
    ] = None
    work_to: Annotated[Clock | None, Input("Working hours to", "On the hour or half hour.", blank="usual")] = None
    work_days: Annotated[
        Annotated[list[Day], Field(min_length=1)] | None,
        Input("Working days", "mon to sun, and holiday.", blank="usual"),
    ] = None
    is_usual: Annotated[
        bool,
        Input("The one bill is a usual month's", "It is taken as the year's average, and its month is only a label."),
    ] = False
    fills_in_periods: bool = True  # of bills that give only their kWh, from those that give more
    seed: Seed = 1
    bills: Annotated[Bills, Field(min_length=1), Input("Bills", "One to twelve months.")]

    @model_validator(mode="after")
    def _one_year(self) -> Self:
        check_months(self.bills)
        if self.is_usual and len(self.bills) > 1:
            raise InputError(text("With several bills, each is its own month's. Untick this."), "is_usual")
        if self.hours[0] == self.hours[1]:
            raise InputError(
                text("The period starts and ends at the same time. For all day, use 00:00 to 24:00."), "work_to"
            )
        return self

    @property
    def hours(self) -> tuple[str, str, list[Day]]:
        start, end, days = USUAL_HOURS[self.site_kind]
        return self.work_from or start, self.work_to or end, self.work_days or days


def is_a_home(load: object, tariff: Tariff) -> bool:
    """One with a shop in it is still on a home's tariff."""
    return is_home(tariff) or (isinstance(load, FromBills) and load.site_kind.startswith("home"))


@cache
def table(name: str) -> list[dict[str, str]]:
    with (RESOURCES / "data" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def province_row(name: str) -> dict[str, str]:
    rows = table("provinces.csv")
    for row in rows:
        if name.replace(" ", "").lower() in (row["name"].replace(" ", "").lower(), row["name_th"]):
            return row
    raise InputError(unknown(name, [row[key] for key in ("name", "name_th") for row in rows]), "province")


class RoofFace(Model):
    share: Annotated[float, Input("Share of panels", "The faces add up to 100%.", PERCENT, 0, 1)] = 1.0
    tilt_degrees: Annotated[float, Input("Tilt", "0 is flat.", "°", 0, 90)] = 15.0
    azimuth_degrees: Annotated[float, Input("Direction", "North 0, east 90, south 180, west 270.", "°", 0, 360)] = 180.0


class Array(Model):
    """How panels turn weather into power."""

    faces: Annotated[
        Annotated[list[RoofFace], Field(min_length=1, max_length=12)] | None,
        Input("Roof faces", "Each with its share, tilt and direction.", blank="the mean of likely roofs"),
    ] = None
    as_real_roofs: bool = True  # corrected by region and for dust and downtime, and with the spread among roofs in P90
    losses: Annotated[
        float, Input("Losses", "Dirt, shade, wiring and the inverter. Heat is worked out apart.", PERCENT, 0, 0.6)
    ] = 0.14
    dc_ac_ratio: Annotated[float, Input("DC/AC ratio", "Panel kWp for each inverter kW.", "", 0.5, 3)] = 1.2

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.faces and abs((total := sum(face.share for face in self.faces)) - 1) > 0.011:
            raise InputError(text("The shares add up to {total:.0%}. Make them 100%.", total=total), "faces")
        return self


class FromPlace(Array):
    kind: Literal["place"] = "place"
    province: Annotated[str | None, Input("Province", "One of the 77, in English or Thai. Or give coordinates.")] = None
    latitude: Annotated[float | None, Input("Latitude", "In or near Thailand.", "°N", 4, 22)] = None
    longitude: Annotated[float | None, Input("Longitude", "In or near Thailand.", "°E", 96, 107)] = None
    yearly_kwh_per_kwp: Annotated[
        float | None,
        Input(
            "Own yearly yield",
            "Scales the sunshine to a figure that you trust more.",
            "kWh/kWp",
            500,
            2200,
            blank="estimated",
        ),
    ] = None
    seed: Seed = 1

    @model_validator(mode="after")
    def _located(self) -> Self:
        coordinates = [self.latitude is not None, self.longitude is not None]
        if any(coordinates) if self.province else not all(coordinates):
            raise InputError(text("Give either a province, or both latitude and longitude."), "latitude")
        if self.province:
            province_row(self.province)
        return self

    @property
    def coordinates(self) -> tuple[float, float]:
        if self.latitude is not None and self.longitude is not None:
            return self.latitude, self.longitude
        row = province_row(self.province or "")
        return float(row["latitude"]), float(row["longitude"])
