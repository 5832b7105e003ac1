"""Between a month's kWh and its bill. Where the tariff has periods or a demand charge, the kind of site decides them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import InputError, text
from engine.profiles.calendar import Calendar, restep
from engine.profiles.lifelike import likely_load, possible_loads
from engine.project.estimates import AirConditioning, FromBills, MonthlyBill, SiteKind, is_a_home
from engine.tariffs.bill import Usage, bill
from engine.tariffs.model import Tariff
from engine.tariffs.rates import Rates

MOST_KWH = 1e8
SITES = 16  # of the kind, as the quote is the mean of many
DAYLIGHT = (6, 18)  # o'clock


def usual_load(kind: SiteKind, kwh: float, month: str, air_conditioning: AirConditioning | None = None) -> FromBills:
    bills = [MonthlyBill(month=month, kwh=kwh)]
    return FromBills(site_kind=kind, air_conditioning=air_conditioning, is_usual=True, bills=bills)


def has_one_price(tariff: Tariff) -> bool:
    """Its bill follows from the month's kWh alone."""
    return len(tariff.names) == 1 and not Rates.of(tariff, range(1, 13)).demand_names


@dataclass(frozen=True)
class UsualMonth:
    """For each kWh of the month."""

    rates: Rates
    kwh_by_period: Floats
    peak_kw_by_period: Floats
    day_share: float = 0.0

    @classmethod
    def of(
        cls, tariff: Tariff, kind: SiteKind, month: str, air_conditioning: AirConditioning | None = None
    ) -> "UsualMonth":
        return _usual_month(tariff.model_dump_json(), kind, month, air_conditioning)

    @classmethod
    def at_one_price(cls, tariff: Tariff, month: int) -> "UsualMonth":
        return cls(Rates.of(tariff, [month]), np.ones(1), np.zeros(1))

    def amount(self, kwh: float) -> float:
        """With VAT."""
        months = len(self.rates.demand_rate)
        energy, peaks = (np.tile(each * kwh, (months, 1)) for each in (self.kwh_by_period, self.peak_kw_by_period))
        return float(bill(self.rates, Usage(energy, np.zeros_like(energy), peaks)).total.mean())

    def kwh(self, amount: float) -> float:
        """The least that is billed so much."""
        if amount <= (least := self.amount(0)):
            raise InputError(
                text("This is no more than the fixed charge of {least:,.2f}. Check the bill.", least=least)
            )
        if amount > self.amount(MOST_KWH):
            raise InputError(text("No use of electricity would cost so much. Check the bill."))
        low, high = 0.0, MOST_KWH
        while high - low > 1e-5:
            middle = (low + high) / 2
            low, high = (middle, high) if self.amount(middle) < amount - 0.005 else (low, middle)
        return high


@lru_cache(maxsize=32)
def _usual_month(tariff_json: str, kind: SiteKind, month: str, air_conditioning: AirConditioning | None) -> UsualMonth:
    """Demand is not rounded to whole kW here, so that every bill has its kWh."""
    tariff = Tariff.model_validate_json(tariff_json)
    source = usual_load(kind, 1000, month, air_conditioning)
    as_a_home = is_a_home(source, tariff)
    likely = likely_load(source, tariff, as_a_home)
    calendar = Calendar.of(likely.start, likely.step_minutes, tariff)
    loads = possible_loads(source, tariff, SITES, np.random.default_rng(1), as_a_home)
    loads = np.array([restep(kw, likely.step_minutes, calendar.step_minutes) for kw in loads])
    kwh, peak = np.mean([calendar.by_month_and_period(kw, len(tariff.names)) for kw in loads], axis=0)
    hours = loads.reshape(SITES * len(calendar.days), 24, -1).sum(axis=(0, 2))
    return UsualMonth(
        Rates.of(tariff.but(round_demand=False), range(1, 13)),
        kwh.sum(axis=0) / kwh.sum(),
        peak.sum(axis=0) / kwh.sum(),
        float(hours[slice(*DAYLIGHT)].sum() / hours.sum()),
    )
