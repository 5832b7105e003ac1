"""Which loads belong on which of the library's schedules."""

from functools import cache

from engine.base.arrays import Floats
from engine.base.files import read_json
from engine.base.folders import RESOURCES
from engine.base.text import number, text
from engine.tariffs.model import Tariff


@cache
def _classes() -> dict[str, dict[str, float]]:
    return read_json(RESOURCES / "tariffs" / "classes.json")


def _class_of(tariff: Tariff) -> dict[str, float]:
    return _classes().get((tariff.library_id or "").removeprefix("th-").partition(".")[0], {})


def class_ends_at_kw(tariff: Tariff) -> float | None:
    """One month at this demand moves a customer to another class."""
    return _class_of(tariff).get("under_kw")


def misfit(tariff: Tariff, peak_kw: float, monthly_kwh: Floats) -> str:
    """Why a load does not belong in the tariff's class, if it does not."""
    limits, kwh = _class_of(tariff), float(monthly_kwh.mean())
    too_large = peak_kw >= limits.get("under_kw", float("inf")) or kwh > limits.get("most_kwh", float("inf"))
    too_small = peak_kw < limits.get("from_kw", 0) and kwh <= limits.get("or_above_kwh", float("inf"))
    values = {"kw": number(peak_kw), "kwh": kwh, "tariff": tariff.title}
    if too_large:
        return text(
            "A load of {kw} kW and {kwh:,.0f} kWh a month is too large for {tariff}. Check the tariff against a bill.",
            **values,
        )
    if too_small:
        return text(
            "A load of {kw} kW and {kwh:,.0f} kWh a month is too small for {tariff}. Check the tariff against a bill.",
            **values,
        )
    return ""
