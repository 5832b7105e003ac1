"""One month's bill, line by line, from the readings on it."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.schema import MAX_MONEY, MONEY, Input, Model, Month, first_day, unknown
from engine.base.text import InputError, joined, text
from engine.tariffs.bill import Usage, bill
from engine.tariffs.library import tariff_notes
from engine.tariffs.model import Tariff, period_label
from engine.tariffs.rates import ANY_TIME, Rates

Reading = Annotated[float, Input("Reading", "", "", 0, 1e10)]


class MeterReadings(Model):
    month: Annotated[Month, Input("Month", "Such as 2025-06. That month's rates are used.")]
    kwh: Annotated[dict[str, Reading], Input("Energy", "Count holiday kWh as off-peak.", "kWh")] = {}
    kw: Annotated[dict[str, Reading], Input("Highest demand", "", "kW")] = {}
    kvar: Annotated[float, Input("Highest kvar", "For the power factor charge.", "kvar", 0, 1e10)] = 0.0
    earlier_demand_charge: Annotated[
        float, Input("Highest demand charge of the last 12 months", "For the minimum charge.", MONEY, 0, MAX_MONEY)
    ] = 0.0


@dataclass(frozen=True)
class Line:
    name: str
    label: str
    quantity: float | None
    amount: float


@dataclass(frozen=True)
class OneBill:
    tariff: Tariff
    month: date
    lines: list[Line]
    total: float
    warnings: list[str]

    def as_json(self) -> dict[str, Any]:
        lines = [{"name": line.name, "quantity": line.quantity, "amount": line.amount} for line in self.lines]
        return {"lines": lines, "total": self.total, "warnings": [str(warning) for warning in self.warnings]}


def periods_read(tariff: Tariff, month: int) -> tuple[list[str], list[str]]:
    """The periods whose kWh, and whose kW, a month's bill needs."""
    rates = Rates.of(tariff, [month])
    in_use = [name for index, name in enumerate(tariff.names) if index in tariff.week()[month - 1]]
    needed = set(rates.demand_names) | {tariff.names[above] for above in rates.demand_above if above >= 0}
    return in_use, [name for name in dict.fromkeys([*in_use, ANY_TIME]) if name in needed]


def kw_asked_for(tariff: Tariff, month: int) -> list[str]:
    """The power factor charge goes by the highest kW in any period, even one that has no demand charge."""
    in_use, billed = periods_read(tariff, month)
    return in_use if tariff.kvar_rate and ANY_TIME not in billed else billed


def kw_lacking(tariff: Tariff, readings: MeterReadings) -> str:
    """Nothing, if the power factor charge can be worked out."""
    asked = kw_asked_for(tariff, first_day(readings.month).month)
    lacking = [period_label(name) for name in asked if name not in readings.kw]
    if not (readings.kvar and tariff.kvar_rate and lacking) or ANY_TIME in readings.kw:
        return ""
    return text(
        "The power factor charge goes by the month's highest kW, in any period. Give the kW for {periods} too.",
        periods=joined(lacking, ", "),
    )


def one_bill(tariff: Tariff, readings: MeterReadings) -> OneBill:
    month = first_day(readings.month)
    rates, names = Rates.of(tariff, [month.month]), tariff.names
    energy_periods, demand_periods = periods_read(tariff, month.month)
    one_price = (
        len({(each.energy_rate, len(each.blocks)) for each in tariff.periods}) == 1 and not tariff.periods[0].blocks
    )
    as_total = set(readings.kwh) == {ANY_TIME} and (len(names) == 1 or one_price)
    kwh = _by_period(
        names,
        {names[0]: readings.kwh[ANY_TIME]} if as_total else readings.kwh,
        [] if as_total else energy_periods,
        "kwh",
    )
    kw = dict(readings.kw)
    if set(kw) == {ANY_TIME} and len(demand_periods) == 1:
        kw = {demand_periods[0]: kw[ANY_TIME]}
    if ANY_TIME in kw and ANY_TIME not in names and ANY_TIME in demand_periods:
        spare = [
            name for name in names if name not in demand_periods
        ]  # the any-time peak goes where it is not billed twice
        kw |= dict.fromkeys(spare[:1], kw[ANY_TIME])
        demand_periods.remove(ANY_TIME)
        del kw[ANY_TIME]
    usage = Usage(kwh, np.zeros_like(kwh), _by_period(names, kw, demand_periods, "kw"), readings.kvar)
    bills = bill(rates, usage, earlier_demand_charge=readings.earlier_demand_charge)

    lines = [
        Line(
            f"demand_{name}",
            text("Demand, {period} (kW)", period=period_label(name)),
            bills.billed_kw[0, d],
            bills.demand[0, d],
        )
        for d, name in enumerate(rates.demand_names)
    ]
    shown = {ANY_TIME: 0} if as_total else {name: names.index(name) for name in energy_periods}
    lines += [
        Line(f"energy_{name}", text("Energy, {period} (kWh)", period=period_label(name)), kwh[0, p], bills.energy[0, p])
        for name, p in shown.items()
    ]
    others = [
        Line("power_factor", text("Power factor (kvar)"), bills.billed_kvar[0], bills.power_factor[0]),
        Line("service", text("Service charge"), None, bills.service[0]),
        Line("minimum", text("Top-up to the minimum charge"), None, bills.minimum[0]),
        Line("ft", text("Ft at {rate:.4f} (kWh)", rate=tariff.ft_rate), kwh.sum(), bills.ft[0]),
        Line("vat", text("VAT"), None, bills.vat[0]),
    ]
    return OneBill(
        tariff,
        month,
        lines + [line for line in others if line.amount],
        float(bills.total[0]),
        [*filter(None, [kw_lacking(tariff, readings)]), *tariff_notes(tariff, month)],
    )


def _by_period(names: list[str], given: dict[str, float], needed: list[str], field: str) -> Floats:
    for name in needed:
        if name not in given and set(given) <= {*names, ANY_TIME}:
            raise InputError(
                text(
                    "The reading for {period} is missing. Give one for each of: {names}.",
                    period=name,
                    names=", ".join(needed),
                ),
                field,
            )
    for name in given:
        if name not in names:
            raise InputError(unknown(name, names), field)
    return np.array([[given.get(name, 0.0) for name in names]])
