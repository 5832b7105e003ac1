"""What a system takes off the bills, year by year, before VAT."""

from collections.abc import Callable
from dataclasses import dataclass, fields

import numpy as np

from engine.base.arrays import Floats, across
from engine.tariffs.bill import Bills


@dataclass(frozen=True)
class Savings:
    """Arrays are [N designs, years]; the PPA's split by bill line adds an axis."""

    charges: Floats  # the fall in the utility's charges
    export_income: Floats  # the rise in credit used or paid
    vat: Floats  # the fall in VAT
    delivered_kwh: Floats  # the fall in imports
    exported_kwh: Floats  # the rise in exports
    avoided: Floats  # [N, years, lines] the monthly falls that a PPA bills for
    refunds: Floats  # the monthly rises, as a negative amount

    def mapped(self, change: Callable[[Floats], Floats]) -> "Savings":
        return Savings(*(change(getattr(self, item.name)) for item in fields(self)))

    def spread(self, money: Floats, energy: Floats) -> "Savings":
        """The mean of these years, spread over a life by [years] factors."""
        factors = {"delivered_kwh": energy, "exported_kwh": energy, "avoided": money[:, None]}
        return Savings(
            *(
                getattr(self, item.name).mean(axis=1, keepdims=True) * factors.get(item.name, money)
                for item in fields(self)
            )
        )


def billable(before: Bills, after: Bills, at_peak: Bills | None) -> Floats:
    """[..., 12, lines] each line's avoided charge as a PPA measures it.

    `at_peak` prices the load at the moment of the grid's peak. It is given when demand is measured by the system's
    output at that moment, which never bills more than was saved.
    """
    avoided = before.lines() - after.lines()
    if at_peak is not None:
        measured = at_peak.demand.sum(axis=-1) - after.demand.sum(axis=-1)
        avoided[..., -1] = np.minimum(avoided[..., -1], measured)
    return avoided


def monthly_savings(before: Bills, after: Bills, at_peak: Bills | None = None, by_line: bool = True) -> Savings:
    """With an axis of months, which comes before that of the lines. Only a PPA needs them `by_line`, which is slow."""
    avoided = billable(before, after, at_peak) if by_line else np.empty((*after.total.shape, 0))
    income = after.credits.used + after.credits.paid - (before.credits.used + before.credits.paid)
    vat = before.vat - after.vat
    return Savings(
        charges=before.total - after.total - vat - income,
        export_income=income,
        vat=vat,
        delivered_kwh=across(before.usage.import_kwh - after.usage.import_kwh),
        exported_kwh=across(after.usage.export_kwh) - across(before.usage.export_kwh),
        avoided=np.maximum(avoided, 0),
        refunds=across(np.minimum(avoided, 0)),
    )


def savings_of(before: Bills, after: Bills, at_peak: Bills | None = None, by_line: bool = True) -> Savings:
    monthly = monthly_savings(before, after, at_peak, by_line)
    month_axis = monthly.charges.ndim - 1
    return monthly.mapped(lambda values: values.sum(axis=month_axis))
