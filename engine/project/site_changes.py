"""What stands between a site's load data and its bill with no system: panels that it has, and loads that it plans."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from engine.base.schema import PERCENT, Input, Model
from engine.base.text import InputError, text
from engine.tariffs.model import Clock, half_hour


class ExistingSolar(Model):
    kwp: Annotated[
        float | None,
        Input(
            "Existing panels",
            "They are taken to yield what new ones would, so enter less for old or shaded ones. Net readings need no size.",
            unit="kWp",
            low=0.01,
            high=1e6,
            blank="not known",
        ),
    ] = None
    load_is: Annotated[
        Literal["use", "import", "net"],
        Input(
            "The load data is",
            "Bills, and the meter of a site that may not export, show only what was bought.",
            choices={
                "use": "All that the site uses",
                "import": "Only what was bought",
                "net": "Net: export is negative",
            },
        ),
    ]
    inverter_stays: Annotated[
        bool | None,
        Input(
            "The old inverter",
            "If it stays, the old panels stop in an outage. If it is replaced, they move onto the new one.",
            blank="Stays, if the supply allows",
            choices={True: "Stays", False: "Is replaced"},
        ),
    ] = None
    inverter_kw: Annotated[
        float | None,
        Input(
            "Its power",
            "It counts towards what the supply may take.",
            unit="kW",
            low=0.1,
            high=1e6,
            blank="by the DC/AC ratio",
        ),
    ] = None

    @model_validator(mode="after")
    def _sized(self) -> Self:
        if self.kwp is None and self.inverter_stays is False:
            raise InputError(text("The new inverter must carry the existing panels too. Enter their kWp."), "kwp")
        if self.kwp is None and self.load_is != "net":
            raise InputError(text("The existing panels' output is worked out from their size. Enter their kWp."), "kwp")
        return self


class PlannedLoads(Model):
    use_change_fraction: Annotated[
        float,
        Input(
            "More or less use", "At every hour. Below zero is less. The car is extra.", unit=PERCENT, low=-0.9, high=3
        ),
    ] = 0.0
    car_km_per_day: Annotated[
        float,
        Input(
            "Electric car",
            "Driven on power from this site, on every day of the year.",
            unit="km a day",
            low=0,
            high=1e5,
        ),
    ] = 0.0
    car_charges_from: Annotated[Clock, Input("Car charges from", "On the hour or half hour.")] = "22:00"
    car_charges_to: Annotated[Clock, Input("Car charges until", "It draws evenly through these hours.")] = "06:00"
    car_kwh_per_km: Annotated[
        float,
        Input("The car's use", "At the socket, with charging losses.", unit="kWh a km", low=0.01, high=3, rare=True),
    ] = 0.18

    @model_validator(mode="after")
    def _has_hours(self) -> Self:
        start, end = half_hour(self.car_charges_from), half_hour(self.car_charges_to)
        if start == end or (self.car_charges_from, self.car_charges_to) == ("24:00", "00:00"):
            raise InputError(text("Charging ends when it starts. Enter a later time."), "car_charges_to")
        return self
