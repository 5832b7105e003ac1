"""Which changes to a project leave its design as it is, and only its price to be worked out again."""

from typing import Any

from engine.base.schema import Range
from engine.project import BESIDE_THE_QUOTE, Project

_PRODUCT = {"brand", "name", "price", "warranty_years"}
_PRICES: dict[str, Any] = {
    **dict.fromkeys([*BESIDE_THE_QUOTE, "site", "finance", "ppa", "pricing"], True),
    "metering": {"export_rate", "export_fraction"},
    "pv": {
        **dict.fromkeys(["kwp", "cost_per_kwp", "inverters", "packages"], True),
        **dict.fromkeys(["inverter_life_years", "inverter_cost_per_kwp"], True),
        "module": _PRODUCT,
    },
    "battery": {
        **dict.fromkeys(["kwh", "kw", "cost_per_kwh", "cost_per_kw", "fixed_cost", "yearly_cost"], True),
        **dict.fromkeys(["replacement_cost_per_kwh", "inverter_life_years"], True),
        "module": _PRODUCT,
    },
}


def keeps_the_design(before: Project, after: Project, sizes: tuple[float, float, float]) -> bool:
    """Fixing the sizes that were found keeps it too. Any other change of size asks for a search."""
    kwp, kwh, kw = sizes
    if not kwh and after.battery is None:
        before = before.but(battery=None)
    if (
        not any(sizes)
        or before.site != after.site
        or before.model_dump(exclude=_PRICES) != after.model_dump(exclude=_PRICES)
    ):
        return False
    if kwp and after.pv.packages and kwp not in after.pv.package_sizes:
        return False
    asked: list[tuple[float | Range, float | Range, float]] = [(before.pv.kwp, after.pv.kwp, kwp)]
    if before.battery and after.battery:
        asked += [(before.battery.kwh, after.battery.kwh, kwh), (before.battery.kw, after.battery.kw, kw)]
    least, most = after.pv.offered
    return least - 1e-9 <= kwp <= most + 1e-9 and all(now in (earlier, found) for earlier, now, found in asked)
