"""Daily or monthly totals, which make no profile but do make bills."""

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import InputError, joined, number, text
from engine.project.estimates import MonthlyBill
from engine.readers.stamps import DAY_SECONDS, HOUR

MONTH_SECONDS = 28 * DAY_SECONDS
WHOLE_FROM = 0.8  # of a month, which is then scaled up to all of it


class Totals(InputError):
    def __init__(self, file: str, column: str, step: float, times: Floats, kwh: Floats) -> None:
        total = float(np.nansum(kwh))
        if step == DAY_SECONDS:
            message = text(
                "{file} holds daily totals ({kwh:,.1f} kWh in all, under '{column}'), not an interval profile. Download "
                "hourly or finer readings, or use the monthly totals as bills.",
                file=file,
                kwh=total,
                column=column,
            )
        else:
            message = text(
                "The readings in {file} are {hours} hours apart, which is no interval profile. Download hourly or finer "
                "readings, or use the monthly totals as bills.",
                file=file,
                hours=number(step / HOUR),
            )
        super().__init__(message)
        self.column, self.total_kwh = column, total
        self.bills = _bills(times[~np.isnan(kwh)], kwh[~np.isnan(kwh)], step)

    def mention(self, other: "Totals") -> None:
        also = text("'{column}' comes to {kwh:,.1f} kWh.", column=other.column, kwh=other.total_kwh)
        self.message = joined([self.message, also])
        self.args = (self.message,)


def _bills(times: Floats, kwh: Floats, step: float) -> list[MonthlyBill]:
    """Of the last twelve months, those that are nearly whole."""
    months, index = np.unique(
        times.astype("int64").astype("datetime64[s]").astype("datetime64[M]"), return_inverse=True
    )
    seconds = ((months + np.timedelta64(1, "M")).astype("datetime64[s]") - months.astype("datetime64[s]")).astype(float)
    covered = np.bincount(index) * (1.0 if step >= MONTH_SECONDS else step / seconds)
    is_whole = (covered >= WHOLE_FROM) & (covered <= 1.01) & (step < 2 * MONTH_SECONDS)
    totals = np.bincount(index, kwh) / np.minimum(covered, 1)
    whole = [
        (month, total) for month, total in zip(months[is_whole], totals[is_whole], strict=True) if 0 <= total < 1e9
    ]
    recent = [(month, total) for month, total in whole if (whole[-1][0] - month).astype(int) < 12]
    return [
        MonthlyBill(month=str(month), kwh=round(total, 1)) for month, total in recent if "1990" <= str(month) < "2100"
    ]
