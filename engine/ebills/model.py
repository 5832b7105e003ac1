"""An e-bill, as it was read."""

from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal

from engine.base.schema import MAX_MONEY, MONEY, Input
from engine.project.estimates import MonthlyBill


class BilledMonth(MonthlyBill):
    """What the installer can correct. A month from a bill's history has its kWh alone."""

    amount: Annotated[
        float | None, Input("Bill's total", "With VAT, and before any interest on the deposit.", MONEY, 0, MAX_MONEY)
    ] = None

    def as_monthly_bill(self) -> MonthlyBill:
        return MonthlyBill(**{name: value for name, value in self if name != "amount"})


@dataclass(frozen=True)
class Printed:
    """What else a bill states, which helps to find its tariff and to explain a total that differs."""

    rates: tuple[float, ...] = ()  # of its charges, per kW and per kWh
    service_charge: float | None = None
    ft_rate: float | None = None
    charged_kw: float | None = None  # on-peak, where that is not the kW that was read
    power_factor_charge: float | None = None
    discount: float = 0.0


@dataclass(frozen=True)
class Customer:
    name: str = ""
    address: str = ""
    province: str | None = None
    is_garbled: bool = False  # the file's Thai is damaged, so the spelling cannot be trusted


@dataclass(frozen=True)
class EBill:
    utility: Literal["PEA", "MEA"]
    account: str
    figures: BilledMonth
    likely_tariffs: tuple[str, ...]  # library ids, by the printed type; the likeliest first
    printed: Printed = Printed()
    customer: Customer = Customer()
    history: dict[str, float] = field(default_factory=dict)  # kWh by month
    written_on: date | None = None  # a reissued bill replaces the earlier one
    is_estimated: bool = False  # by the utility, which did not read the meter
    is_metered_on_the_low_side: bool = False
    faults: tuple[str, ...] = ()  # where its own figures disagree
    file: str = ""
    page: int = 0
