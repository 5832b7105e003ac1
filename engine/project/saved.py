"""The part of a result that a saved project keeps. Every figure is worked out again from it, without a search."""

from typing import Annotated, Literal

from engine.project.equipment import MAX_SIZE
from engine.schema import Input, Model

Share = Annotated[float, Input("Share", "", "", 0, 1)]
Amount = Annotated[float, Input("Size", "", "", 0, MAX_SIZE * 10)]


class SavedDesign(Model):
    pv_kwp: Amount
    battery_kwh: Amount
    battery_kw: Amount
    modes: list[Literal[0, 1, 2, 3, 4]]
    levels: list[Share]
    limit_slack: list[list[Share]]
    reserve: Share


class SavedQuote(Model):
    inputs_digest: str  # of the inputs that it was found for
    design: SavedDesign
    passed_over: SavedDesign | None = None
    optimised: SavedDesign | None = None  # for comparison, when a fixed rule was chosen
    npv: float  # to notice when a later version prices the design differently
    battery_saving_bound: float | None = None
    convergence: list[float] = []
