"""Questions asked beside the quote: what-ifs, and other options to compare it with."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Input, Model
from engine.base.text import InputError, text
from engine.project.control import Control
from engine.project.equipment import MAX_SIZE, Battery, Pv
from engine.project.parts import Parts
from engine.project.pricing import Pricing
from engine.project.products import Item
from engine.project.proposal import MOST_ITEMS
from engine.project.saved import SavedDesign, Variable
from engine.project.terms import Finance, Ppa, Search
from engine.tariffs.metering import Metering

MAX_OPTIONS = 3
MAX_POINTS = 15
VARIABLES: dict[Variable, Input] = {
    "pv_kwp": Input("Solar size", unit="kWp", low=0, high=MAX_SIZE),
    "battery_kwh": Input("Battery capacity", unit="kWh", low=0, high=MAX_SIZE),
    "battery_kw": Input("Battery power", unit="kW", low=0, high=MAX_SIZE),
    "export_rate": Input("Export rate", unit=f"{MONEY}/kWh", low=0, high=1e7),
    "battery_price": Input("Battery price, as a share of today's", unit=PERCENT, low=0, high=10),
    "tariff_escalation": Input("Tariff growth", unit=PERCENT, low=-0.1, high=0.25),
    "ageing": Input("Battery ageing, off and on", low=0, high=1),
    "battery_map": Input("Map of NPV over battery sizes", unit="kWh", low=0, high=MAX_SIZE),
}
Points = Annotated[list[float], Field(max_length=MAX_POINTS)]


class WhatIf(Model):
    variable: Annotated[
        Variable, Input("What if we change", choices={name: spec.label for name, spec in VARIABLES.items()})
    ]
    values: Annotated[
        Points,
        Input(
            "Values",
            "Up to 15, in the variable's unit: kWh for the map, and a share of today's for the battery's price. Left out, a spread around the quote.",
        ),
    ] = []
    kw_values: Annotated[Points, Input("Battery power", "The map's other axis.", "kW", 0, MAX_SIZE)] = []

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        try:
            VARIABLES[self.variable].check_range(self.values)
        except InputError as error:
            raise InputError(error.message, "values") from None
        if self.variable == "ageing" and set(self.values) - {0, 1}:
            raise InputError(text("Ageing is off (0) or on (1). Leave the values out."), "values")
        return self


class Option(Model):
    """The same site and tariff with some inputs changed. What is left out is the project's own."""

    name: Annotated[str, Input("Name", "Heads the option's column.")] = ""
    metering: Metering | None = None
    pv: Pv | None = None
    battery: Battery | None = None
    parts: Parts | None = None
    control: Control | None = None
    finance: Finance | None = None
    ppa: Ppa | None = None
    search: Search | None = None
    pricing: Pricing | None = None
    items: Annotated[list[Item], Field(max_length=MOST_ITEMS)] | None = None  # in place of `proposal.items`
    # What was haggled is for one system alone, so the project's is never an option's.
    discount: Annotated[float, Field(ge=0, le=MAX_MONEY)] = 0.0
    total_with_vat: Annotated[float, Field(gt=0, le=MAX_MONEY)] | None = None
    follows_the_quote: bool = False  # its roof, incentives, life and rates of interest and growth are the project's
    design: SavedDesign | None = None  # pins the sizes
    inputs_digest: str = ""  # while it matches, the schedule is pinned too


OPTION_SECTIONS = ("metering", "pv", "battery", "parts", "control", "finance", "ppa", "search", "pricing")
