"""One month of readings against its bill, and the likely cause of any mismatch."""

from typing import Annotated

import numpy as np

from engine.base.schema import Input, Model, Month, first_day
from engine.base.text import joined, month_text, number, text
from engine.readers.readings import Readings
from engine.readers.stamps import HOUR
from engine.readers.units import KILO

AGREES_WITHIN = 0.06  # a bill's month seldom starts on the first
LEAST_COVERED = 0.5
CT_RATIOS = (2, 5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 120, 150, 160, 200, 240, 300, 400, 500, 600, 800, 1200, 1600, 2000)  # fmt: skip


class BilledMonth(Model):
    month: Annotated[Month, Input("A bill's month", "Such as 2025-06 or 06/2568.")]
    kwh: Annotated[float, Input("Its total", "To check the file against.", unit="kWh", low=1, high=1e9)]


def against_bill(readings: Readings, bill: BilledMonth) -> tuple[bool, str]:
    """Whether they agree, and what to say."""
    month = np.datetime64(bill.month)
    start, end = np.array([month, month + np.timedelta64(1, "M")]).astype("datetime64[s]").astype(float)
    within = (readings.starts >= start) & (readings.starts < end)
    covered = float(readings.seconds[within].sum() / (end - start))
    name = month_text(first_day(bill.month))
    if covered < LEAST_COVERED:
        return False, text(
            "The file covers only {share:.0%} of {month}. Choose another month.", share=covered, month=name
        )
    found = float(np.maximum(readings.kw[within], 0) @ readings.seconds[within]) / HOUR / covered
    compared = text(
        "The file comes to {found} kWh for {month}, and the bill to {billed}.",
        found=number(found),
        month=name,
        billed=number(bill.kwh),
    )
    if _near(found / bill.kwh, 1):
        return True, joined([compared, text("They agree.")])
    return False, joined([compared, _cause(readings, bill.kwh / found) if found else ""])


def _near(value: float, wanted: float) -> bool:
    return abs(value / wanted - 1) <= AGREES_WITHIN


def _cause(readings: Readings, ratio: float) -> str:
    """`ratio` is the bill over the file."""
    got, per_hour = readings.understood, HOUR / readings.step_seconds

    def kw_of_one(unit: str) -> float:
        return KILO[unit] * (per_hour if unit.endswith("h") else 1)

    unit = got.unit or "kW"
    others = [other for other in KILO if _near(ratio, kw_of_one(other) / kw_of_one(unit))]
    if others:
        likeliest = min(others, key=lambda other: other.endswith("h") != unit.endswith("h"))
        return text("The numbers are probably {other}, not {unit}. Change the unit.", other=likeliest, unit=unit)
    steps = [step for step in (1, 5, 10, 15, 30, 60) if _near(ratio, readings.step_seconds / 60 / step)]
    if steps and got.first_day and unit.endswith("h"):
        return text("The step is probably {minutes} minutes. Change it.", minutes=steps[0])
    nearest = min(CT_RATIOS, key=lambda each: abs(each / ratio - 1))
    if _near(ratio, nearest):
        return text(
            "A multiplier of {multiplier}, such as a CT ratio, is probably missing. Enter it beside the column.",
            multiplier=nearest,
        )
    if _near(ratio, 3):
        return text("The file may hold only one of three phases. Add the other columns.")
    if ratio > 1:
        return text(
            "The file may be for only a part of the site, or need a multiplier of about {multiplier}.",
            multiplier=number(ratio),
        )
    return text("Columns that overlap may have been added up, or the file holds use that solar supplied.")
