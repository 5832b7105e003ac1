"""What happens to surplus energy."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from engine.base.schema import MONEY, PERCENT, Input, Model
from engine.base.text import InputError, text


class Metering(Model):
    scheme: Annotated[
        Literal["self_consumption", "net_metering", "net_billing"],
        Input(
            "Surplus solar",
            "Thai businesses are paid nothing for export. Homes can sell under net billing.",
            choices={
                "self_consumption": "Not exported (self-consumption)",
                "net_metering": "Credited at the retail rate (net metering)",
                "net_billing": "Sold at an export rate (net billing)",
            },
        ),
    ] = "self_consumption"
    export_rate: Annotated[
        float | None, Input("Export rate", "A flat price that does not rise with the tariff.", f"{MONEY}/kWh", 0, 1e7)
    ] = None
    export_fraction: Annotated[
        float | None, Input("Or share of retail", "The export price as a share of the period's rate.", PERCENT, 0, 3)
    ] = None
    export_limit_kw: Annotated[
        float | None, Input("Export limit", "Surplus above this is lost.", "kW", 0, 1e6, blank="no limit")
    ] = None
    export_years: Annotated[
        int | None, Input("Export term", "After this, surplus is lost.", "years", 1, 50, blank="whole life")
    ] = None
    credit: Annotated[
        Literal["rollover", "cash", "rollover_then_cash"],
        Input(
            "Export credit",
            "A credit offsets energy charges only, never demand or service charges.",
            choices={
                "rollover": "Rolls over, then expires",
                "cash": "Paid in cash each month",
                "rollover_then_cash": "Rolls over, then is paid",
            },
        ),
    ] = "rollover"
    compensation_months: Annotated[
        int,
        Input("Credit lasts", "Counted from the study year's first month: 1, 2, 3, 4, 6 or 12.", "months", 1, 12, True),
    ] = 12
    battery_export: Annotated[
        bool, Input("The battery may export", "Only where the contract with the utility allows it.", rare=True)
    ] = False

    @model_validator(mode="after")
    def _priced(self) -> Self:
        if self.scheme == "net_billing" and (self.export_rate is None) == (self.export_fraction is None):
            raise InputError(
                text("Net billing needs either an export rate or a share of retail, not both."), "export_rate"
            )
        if 12 % self.compensation_months:
            raise InputError(text("This must divide the year. Enter 1, 2, 3, 4, 6 or 12."), "compensation_months")
        return self

    @property
    def exports(self) -> bool:
        return self.scheme != "self_consumption"

    def limit_kw(self, year: int = 1) -> float:
        """The most that may be exported in a year of the system's life."""
        if not self.exports or year > (self.export_years or year):
            return 0.0
        return math.inf if self.export_limit_kw is None else self.export_limit_kw

    @property
    def flat_rate(self) -> float | None:
        return self.export_rate if self.scheme == "net_billing" else None

    @property
    def retail_share(self) -> float:
        """The share of the retail rate that export earns; 0 under a flat rate."""
        return (self.export_fraction or 0.0) if self.scheme == "net_billing" else float(self.exports)


THAI_HOME_BUY_BACK = Metering(scheme="net_billing", export_rate=2.2, export_limit_kw=5, export_years=10, credit="cash")
