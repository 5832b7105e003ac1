"""What a firm sells. A price book lists these, and a project keeps its own copy of each that it uses."""

import math
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import model_validator

from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Input, Model
from engine.base.text import InputError, number, restored, text

NOT_STATED = "not stated"
Phases = Annotated[Literal[1, 3] | None, Input("Phases", blank=NOT_STATED, choices={1: "One phase", 3: "Three phases"})]
ControllerId = Annotated[
    str, Input("Controller", "Whose menus the battery is set up in. The quote is for settings that it can run.")
]
Standby = Annotated[
    float | None,
    Input("Standby draw", "What it uses all the time, with a battery.", unit="kW", low=0, high=1e3, blank=NOT_STATED),
]


class Product(Model):
    kind: ClassVar[str]
    brand: Annotated[str, Input("Brand")] = ""
    name: Annotated[str, Input("Model", "Shown in the proposal.")] = ""
    warranty_years: Annotated[float | None, Input("Warranty", unit="years", low=0, high=50, blank=NOT_STATED)] = None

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
        float | None, Input("Length", "For the roof plan.", unit="m", low=0.3, high=4, blank=NOT_STATED)
    ] = None
    width_m: Annotated[
        float | None, Input("Width", "For the roof plan.", unit="m", low=0.3, high=4, blank=NOT_STATED)
    ] = None
    voc_v: Annotated[
        float | None, Input("Voc", "Open-circuit voltage at 25 °C.", unit="V", low=1, high=1500, blank=NOT_STATED)
    ] = None
    vmp_v: Annotated[
        float | None, Input("Vmp", "Working voltage at 25 °C.", unit="V", low=1, high=1500, blank=NOT_STATED)
    ] = None
    isc_a: Annotated[
        float | None, Input("Isc", "Short-circuit current.", unit="A", low=0.1, high=100, blank=NOT_STATED)
    ] = None
    voc_per_degree: Annotated[
        float | None,
        Input("Voc per °C", "Such as -0.25%.", unit=PERCENT, low=-0.01, high=0, blank=NOT_STATED),
    ] = None
    vmp_per_degree: Annotated[
        float | None,
        Input(
            "Vmp per °C",
            "Such as -0.3%. The figure for power will do.",
            unit=PERCENT,
            low=-0.01,
            high=0,
            blank=NOT_STATED,
        ),
    ] = None


class Inverter(Product):
    kind: ClassVar = text("Inverter")
    kw: Annotated[float, Input("Power", "The AC rating.", unit="kW", low=0.1, high=1e5)]
    price: Annotated[float, Input("Price", "Of one.", unit=MONEY, low=0, high=MAX_MONEY)]
    hybrid: Annotated[bool, Input("Hybrid", "It can also run a battery.")] = False
    phases: Phases = None
    max_pv_kwp: Annotated[
        float | None,
        Input("Most panels", "From its datasheet.", unit="kWp", low=0.1, high=1e6, blank="by the DC/AC ratio"),
    ] = None
    max_dc_v: Annotated[float | None, Input("Highest DC voltage", unit="V", low=10, high=3000, blank=NOT_STATED)] = None
    mppt_min_v: Annotated[float | None, Input("Lowest MPPT voltage", unit="V", low=1, high=3000, blank=NOT_STATED)] = (
        None
    )
    trackers: Annotated[int | None, Input("MPPT trackers", low=1, high=100, blank=NOT_STATED)] = None
    strings_per_tracker: Annotated[int | None, Input("Strings per tracker", low=1, high=100, blank=NOT_STATED)] = None
    max_isc_a: Annotated[
        float | None,
        Input("Most Isc per tracker", "Short-circuit current.", unit="A", low=1, high=1e4, blank=NOT_STATED),
    ] = None
    battery_family: Annotated[
        str, Input("Battery family", "The batteries that a hybrid runs, such as 48 V. Write it as the batteries do.")
    ] = ""
    battery_kw: Annotated[
        float | None,
        Input(
            "Battery power",
            "The most that a hybrid draws from one.",
            unit="kW",
            low=0.1,
            high=1e5,
            blank="its AC rating",
        ),
    ] = None
    controller: ControllerId = ""
    standby_kw: Standby = None


class BatteryModule(Product):
    kind: ClassVar = text("Battery")
    kwh: Annotated[float, Input("Capacity", "Of one module.", unit="kWh", low=0.1, high=1e5)]
    kw: Annotated[float, Input("Power", "Of one module.", unit="kW", low=0.1, high=1e5)]
    price: Annotated[
        float,
        Input("Price", "Of one, with its share of whatever has no line of its own.", unit=MONEY, low=0, high=MAX_MONEY),
    ]
    controller: ControllerId = ""
    family: Annotated[str, Input("Battery family", "Such as 48 V. It runs on a hybrid of the same family.")] = ""
    own_converter: Annotated[
        bool | None,
        Input(
            "Own converter",
            "A cabinet has one, and needs no hybrid.",
            blank=NOT_STATED,
            choices={True: "Yes", False: "No"},
        ),
    ] = None
    phases: Phases = None
    standby_kw: Standby = None
    most_per_hybrid: Annotated[
        int | None, Input("Most on one hybrid", "How many of these.", low=1, high=1000, blank="eight")
    ] = None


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
    inverter: Annotated[str, Input("Inverter", "Its model. Left empty, the cheapest that suits is quoted.")] = ""
    battery: Annotated[str, Input("Battery", "Its model, if the package has one.")] = ""
    batteries: Annotated[
        int | None, Input("Number of batteries", "How many.", low=1, high=1000, blank="one, if it has any")
    ] = None
    selling_price_with_vat: Annotated[
        float | None,
        Input(
            "Advertised price, with VAT",
            "The customer pays exactly this, whatever your margin.",
            unit=MONEY,
            low=1,
            high=MAX_MONEY,
            blank="from the price",
        ),
    ] = None
    price: Annotated[
        float | None,
        Input(
            "Price",
            "Installed, before VAT. It takes your margin. Beside an advertised price, it is only your cost.",
            unit=MONEY,
            low=0,
            high=MAX_MONEY,
            blank=NOT_STATED,
        ),
    ] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.price is None and self.selling_price_with_vat is None:
            raise InputError(text("This is needed. Fill it in."), "selling_price_with_vat")
        if self.batteries and not self.battery:
            raise InputError(text("Choose the package's battery, or clear their number."), "battery")
        return self

    @property
    def battery_count(self) -> int:
        return (self.batteries or 1) if self.battery else 0


class Item(Named):
    """A line of a quotation, other than its panels, inverters and batteries."""

    per: Annotated[
        Literal["job", "solar", "kwp", "panel", "battery", "kwh"],
        Input(
            "Priced",
            choices={
                "job": "Once",
                "solar": "Once with new panels",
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
    in_packages: bool = False  # a package's price covers it; by default, if it is from the book

    @model_validator(mode="before")
    @classmethod
    def _covered_if_from_the_book(cls, data: Any) -> Any:
        return {"in_packages": True} | data if isinstance(data, dict) and data.get("from_book") else data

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
