"""What a firm sells. A price book lists these, and a project keeps its own copy of each that it uses."""

import math
from typing import Annotated, ClassVar, Literal, Self

from pydantic import model_validator

from engine.base.schema import MAX_MONEY, MONEY, Input, Model
from engine.base.text import InputError, number, restored, text


class Product(Model):
    kind: ClassVar[str]
    brand: Annotated[str, Input("Brand")] = ""
    name: Annotated[str, Input("Model", "Shown in the proposal.")] = ""
    warranty_years: Annotated[float | None, Input("Warranty", unit="years", low=0, high=50, blank="not stated")] = None

    @property
    def title(self) -> str:
        return f"{self.brand} {self.name}".strip()


class Panel(Product):
    kind: ClassVar = text("Solar panels")
    kwp: Annotated[float, Input("Rating", "Of one panel. 550 W is 0.55 kWp.", unit="kWp", low=0.01, high=1e4)]
    price: Annotated[
        float | None,
        Input(
            "Price",
            "Of one, with its share of whatever has no line of its own.",
            unit=MONEY,
            low=0,
            high=MAX_MONEY,
            blank="by the kWp",
        ),
    ] = None
    length_m: Annotated[
        float | None, Input("Length", "For the roof plan.", unit="m", low=0.3, high=4, blank="not stated")
    ] = None
    width_m: Annotated[
        float | None, Input("Width", "For the roof plan.", unit="m", low=0.3, high=4, blank="not stated")
    ] = None


class Inverter(Product):
    kind: ClassVar = text("Inverter")
    kw: Annotated[float, Input("Power", "The AC rating.", unit="kW", low=0.1, high=1e5)]
    price: Annotated[float, Input("Price", "Of one.", unit=MONEY, low=0, high=MAX_MONEY)]
    hybrid: Annotated[bool, Input("Hybrid", "It can also run a battery.")] = False


class BatteryModule(Product):
    kind: ClassVar = text("Battery")
    kwh: Annotated[float, Input("Capacity", "Of one module.", unit="kWh", low=0.1, high=1e5)]
    kw: Annotated[float, Input("Power", "Of one module.", unit="kW", low=0.1, high=1e5)]
    price: Annotated[
        float,
        Input("Price", "Of one, with its share of whatever has no line of its own.", unit=MONEY, low=0, high=MAX_MONEY),
    ]
    controller: Annotated[
        str, Input("Inverter id", "Such as deye or huawei_home. Choosing the product chooses it.")
    ] = ""


class Named(Model):
    name: Annotated[str, Input("Name", "Shown in the proposal.")]
    name_th: Annotated[str, Input("Name in Thai", "For a proposal in Thai. Left empty, the name is used.")] = ""

    @model_validator(mode="after")
    def _has_a_name(self) -> Self:
        if not self.name.strip():
            raise InputError(text("This is needed. Fill it in."), "name")
        return self

    @property
    def title(self) -> str:
        return restored({"en": self.name, "th": self.name_th})


class Package(Named):
    panel: Annotated[str, Input("Panel", "Its model, as it is written in the list of panels.")] = ""
    panels: Annotated[int, Input("Panels", "How many.", low=1, high=100_000)]
    price: Annotated[float, Input("Price", "Installed, with the inverter.", unit=MONEY, low=0, high=MAX_MONEY)]


class Item(Named):
    """A line of a quotation, other than its panels, inverters and batteries."""

    per: Annotated[
        Literal["job", "kwp", "panel", "battery", "kwh"],
        Input(
            "Priced",
            choices={
                "job": "Once",
                "kwp": "Per kWp",
                "panel": "Per panel",
                "battery": "Once with a battery",
                "kwh": "Per kWh of battery",
            },
        ),
    ] = "job"
    quantity: Annotated[float, Input("Quantity", "For the job, or for each kWp, panel or kWh.", low=0, high=1e7)] = 1.0
    unit: Annotated[str, Input("Unit", "Such as m or set. Left empty, it follows from how the line is priced.")] = ""
    unit_price: Annotated[float, Input("Unit price", "Before VAT.", unit=MONEY, low=0, high=MAX_MONEY)]
    above_kwp: Annotated[
        float | None, Input("Above", "Only for a larger system than this.", unit="kWp", low=0, high=1e6, blank="any")
    ] = None
    up_to_kwp: Annotated[
        float | None, Input("Up to", "Only for this size or less.", unit="kWp", low=0, high=1e6, blank="any")
    ] = None
    from_book: bool = False  # so that choosing from the price book again replaces it

    @model_validator(mode="after")
    def _band_in_order(self) -> Self:
        if self.band[0] >= self.band[1]:
            raise InputError(text("The smallest size is above the largest. Swap them."), "up_to_kwp")
        return self

    @property
    def band(self) -> tuple[float, float]:
        """Above the first kWp, up to and with the second."""
        low = -math.inf if self.above_kwp is None else self.above_kwp
        return low, math.inf if self.up_to_kwp is None else self.up_to_kwp

    @property
    def is_for_a_battery(self) -> bool:
        return self.per in ("battery", "kwh")


def check_bands(items: list[Item], key: str) -> None:
    """Lines of one name are the bands of one price. Where they overlap it is charged twice, and in a gap not at all."""
    last: dict[str, Item] = {}
    banded = [(row, item) for row, item in enumerate(items) if (item.above_kwp, item.up_to_kwp) != (None, None)]
    for row, item in sorted(banded, key=lambda pair: pair[1].band):
        below, last[item.name] = last.get(item.name), item
        if below is None or below.band[1] == item.band[0]:
            continue
        if below.up_to_kwp is None:
            remedy = text("'{name}' has two prices for some sizes. Give the smaller band an end.", name=item.name)
        else:
            remedy = text(
                "The band of '{name}' before this one ends at {kwp} kWp. Start this one there.",
                name=item.name,
                kwp=number(below.up_to_kwp),
            )
        raise InputError(remedy, f"{key}.{row}.above_kwp")


def check_packages(packages: list[Package], key: str) -> None:
    sizes = [(package.panel, package.panels) for package in packages]
    for row, size in enumerate(sizes):
        if size in sizes[:row]:
            raise InputError(text("Another package has the same panels. Remove one."), f"{key}.{row}.panels")
