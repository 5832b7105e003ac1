"""The one billing function. Arrays end in [month] or [month, period]; any leading axes are carried along."""

from dataclasses import dataclass, fields

import numpy as np

from engine.base.arrays import Floats, across, ratio
from engine.tariffs.metering import Metering
from engine.tariffs.rates import Rates


@dataclass(frozen=True)
class Usage:
    import_kwh: Floats  # [..., M, P]
    export_kwh: Floats  # [..., M, P]
    peak_kw: Floats  # [..., M, P]
    peak_kvar: Floats | float = 0.0  # [M]


@dataclass(frozen=True)
class Credits:
    """Every unit earned is used, paid or expired by the last month."""

    earned: Floats
    used: Floats
    paid: Floats
    expired: Floats
    carried: Floats


@dataclass(frozen=True)
class Bills:
    usage: Usage
    energy: Floats  # [..., M, P]
    billed_kw: Floats  # [..., M, D]
    demand: Floats  # [..., M, D]
    billed_kvar: Floats
    power_factor: Floats
    service: Floats
    minimum: Floats  # what tops the bill up to its floor
    ft: Floats
    credits: Credits
    vat: Floats
    total: Floats  # with VAT, less credit used or paid

    def mean(self) -> "Bills":
        """The mean over the axis before the months, along which lie years that a site might have."""

        def monthly(values: Floats) -> Floats:
            return values.mean(axis=-2)

        def by_line(values: Floats) -> Floats:
            return values.mean(axis=-3)

        usage = self.usage
        return Bills(
            usage=Usage(by_line(usage.import_kwh), by_line(usage.export_kwh), by_line(usage.peak_kw)),
            credits=Credits(*(monthly(getattr(self.credits, item.name)) for item in fields(Credits))),
            **{name: by_line(getattr(self, name)) for name in ("energy", "billed_kw", "demand")},
            **{
                name: monthly(getattr(self, name))
                for name in ("billed_kvar", "power_factor", "service", "minimum", "ft", "vat", "total")
            },
        )

    def lines(self) -> Floats:
        """[..., M, P + 1] what a PPA discounts: each period's energy with its Ft, then all that depends on demand."""
        kwh = self.usage.import_kwh
        energy = self.energy + self.ft[..., None] * ratio(kwh, across(kwh)[..., None])
        demand = across(self.demand) + self.power_factor + self.minimum
        return np.concatenate([energy, demand[..., None]], axis=-1)


def bill(
    rates: Rates,
    usage: Usage,
    metering: Metering | None = None,
    *,
    price_factor: Floats | float = 1.0,
    export_factor: Floats | float = 1.0,
    ft_rate: Floats | float | None = None,
    earlier_demand_charge: float = 0.0,
) -> Bills:
    """Price each month.

    `price_factor` scales the tariff and `export_factor` the export price, and `ft_rate` replaces the tariff's. All
    broadcast against [..., M].
    The minimum charge looks at the months given and at `earlier_demand_charge`.
    """
    tariff = rates.tariff
    factor, ft_rate = np.asarray(price_factor), tariff.ft_rate if ft_rate is None else ft_rate
    ft_rate = ft_rate * rates.billed_per_metered

    def money(amount: Floats) -> Floats:
        return half_up(amount * 100) / 100 if tariff.round_lines else amount

    peaks = half_up(usage.peak_kw) if tariff.round_demand else usage.peak_kw
    billed_kw = _billed_demand(rates, peaks)
    energy = money(rates.energy_charge(usage.import_kwh) * factor[..., None])
    demand = money(billed_kw * rates.demand_rate * factor[..., None])
    energy_sum, demand_sum = across(energy), across(demand)
    billed_kvar = np.zeros_like(energy_sum)
    if tariff.kvar_rate:
        billed_kvar = half_up(np.maximum(usage.peak_kvar - rates.free_kvar_per_kw * across(peaks, np.maximum), 0))
    power_factor = money(billed_kvar * tariff.kvar_rate * factor)
    service = money(np.full_like(energy_sum, tariff.service_charge) * factor)
    base = energy_sum + demand_sum + power_factor + service
    highest_demand = np.maximum(demand_sum.max(axis=-1, keepdims=True), earlier_demand_charge)
    minimum = money(np.maximum(tariff.minimum_demand_fraction * highest_demand - base, 0))
    ft = money(across(usage.import_kwh) * ft_rate * factor)

    metering = metering or Metering()
    credits = settle(money(_export_value(rates, usage, metering, ft_rate) * export_factor), energy_sum + ft, metering)
    taxable = base + minimum + ft - credits.used
    vat = money(taxable * tariff.vat_rate)
    total = money(taxable + vat - credits.paid)
    return Bills(usage, energy, billed_kw, demand, billed_kvar, power_factor, service, minimum, ft, credits, vat, total)


def half_up(value: Floats) -> Floats:
    """Round to whole numbers, halves away from zero. The nudge absorbs binary error in values such as 0.285 x 100."""
    return np.copysign(np.floor(np.abs(value) + 0.5 + 1e-6), value) + 0.0


def settle(earned: Floats, energy_charge: Floats, metering: Metering) -> Credits:
    nothing = np.zeros_like(earned)
    if metering.credit == "cash" or not earned.any():
        return Credits(earned, nothing, earned, nothing, nothing)
    used, left_over, carried = nothing.copy(), nothing.copy(), nothing.copy()
    balance = nothing[..., 0]
    for month in range(earned.shape[-1]):
        balance = balance + earned[..., month]
        used[..., month] = np.minimum(balance, np.maximum(energy_charge[..., month], 0))
        balance = balance - used[..., month]
        if (month + 1) % metering.compensation_months == 0:
            left_over[..., month], balance = balance, nothing[..., 0]
        carried[..., month] = balance
    if metering.credit == "rollover":
        return Credits(earned, used, nothing, left_over, carried)
    return Credits(earned, used, left_over, nothing, carried)


def _billed_demand(rates: Rates, peaks: Floats) -> Floats:
    billed = np.zeros((*peaks.shape[:-1], len(rates.demand_names)))
    for charge, (periods, above) in enumerate(zip(rates.demand_periods, rates.demand_above, strict=True)):
        peak = across(peaks[..., periods], np.maximum)
        billed[..., charge] = peak if above < 0 else np.maximum(peak - peaks[..., above], 0)
    return billed


def _export_value(rates: Rates, usage: Usage, metering: Metering, ft_rate: Floats | float) -> Floats:
    """Retail value is what the exported kWh would take off the period's charge: from the top block down, with Ft."""
    exported = across(usage.export_kwh)
    if not metering.retail_share:
        return exported * (metering.flat_rate or 0.0)
    netted = rates.energy_charge(usage.import_kwh) - rates.energy_charge(usage.import_kwh - usage.export_kwh)
    return metering.retail_share * np.maximum(across(netted) + exported * ft_rate, 0)
