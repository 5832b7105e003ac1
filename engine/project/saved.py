"""The part of a result that a saved project keeps. Every figure is worked out again from it, without a search."""

from typing import Annotated, Literal

from pydantic import Field

from engine.base.schema import Input, Model
from engine.project.controllers import Controller
from engine.project.equipment import MAX_SIZE
from engine.project.system import System

Share = Annotated[float, Input("Share", "", "", 0, 1)]
Amount = Annotated[float, Input("Size", "", "", 0, MAX_SIZE * 10)]


class SavedDesign(Model):
    pv_kwp: Amount
    battery_kwh: Amount
    battery_kw: Amount
    system: System | None = None  # a file of format 1 or 2 is given one as it opens
    modes: list[Literal[0, 1, 2, 3, 4]]
    levels: list[Share]
    trims: list[Annotated[int, Field(ge=-100, le=100)]] = []  # by month, then as the levels; empty when all are 0
    limit_slack: list[list[Share]]
    reserve: Share
    limits_kw: list[list[Amount | None]] = []  # year 1's by month and demand charge, where they were set ahead


Variable = Literal[
    "pv_kwp", "battery_kwh", "battery_kw", "export_rate", "battery_price", "tariff_escalation", "ageing", "battery_map"
]


class SweepPoint(Model):
    value: float
    kw_value: float | None = None
    pv_kwp: float
    battery_kwh: float
    battery_kw: float
    discounts: dict[str, float] | None = None
    price_per_kwh: float | None = None
    npv: float
    irr: float | None = None
    customer_npv: float
    meets_target: bool
    operating_fraction: float


class Sweep(Model):
    variable: Variable
    points: Annotated[list[SweepPoint], Field(min_length=1)]


class Upgrade(Model):
    """What the same battery would save in year 1 with one doubt confirmed, or under a site controller."""

    doubt: str | None
    extra_saving: float


class OtherDeal(Model):
    """The best system on another tariff, or with the buy-back the other way."""

    switch_to: str | None  # a library id; None is today's tariff
    sells: bool
    pv_kwp: Amount
    battery_kwh: Amount
    price: float
    saving: float  # the system's own, in year 1
    system_worth: float  # its NPV, or the customer's under a PPA
    switch_worth: float  # of the change of tariff by itself

    @property
    def worth(self) -> float:
        return self.system_worth + self.switch_worth


class SavedQuote(Model):
    inputs_digest: str  # of the inputs that it was found for
    design: SavedDesign
    passed_over: SavedDesign | None = None
    optimised: SavedDesign | None = None  # for comparison, when a fixed rule was chosen
    device: Controller | None = None  # where it came with the products
    backup_reserve: Share | None = None  # where the search chose it
    kept_sizes: bool = False  # from a search at other prices
    npv: float  # to notice when a later version prices the design differently
    battery_saving_bound: float | None = None
    upgrades: list[Upgrade] = []
    deals: Annotated[list[OtherDeal], Field(max_length=16)] = []
    convergence: list[float] = []
    sweeps: Annotated[list[Sweep], Field(max_length=100)] = []
