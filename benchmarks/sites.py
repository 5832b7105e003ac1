"""The four sites. The office is real meter data that may not be redistributed, so its file is given on the command line."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from engine.base.folders import RESOURCES
from engine.base.schema import validated
from engine.project import Project
from engine.store.projects import with_data

DATA = RESOURCES / "data"
SUN = {"kind": "month_by_hour", "path": str(DATA / "bangkok-pv-1000kwp.csv"), "rated_kwp": 1000}
ON_PEAK = {"name": "on_peak", "days": ["mon", "tue", "wed", "thu", "fri"], "from": "09:00", "to": "22:00"}
TOU = {
    "periods": [{**ON_PEAK, "energy_rate": 4.1839, "demand_rate": 132.93}, {"name": "off_peak", "energy_rate": 2.6037}]
}
BLOCKS = {
    "periods": [
        {"name": "all", "blocks": [{"up_to_kwh": 200, "rate": 3}, {"up_to_kwh": 400, "rate": 4.1584}, {"rate": 4.3583}]}
    ]
}
AGELESS = {"end_of_life_capacity": 1, "calendar_fade_per_year": 0, "self_discharge_per_month": 0}
SIZING: dict[str, Any] = {"pv": {"kwp": {"max": 1500}}, "battery": {"kwh": {"max": 2000}, "kw": {"max": 600}}}


def describe(
    load: dict[str, Any], kwp: float, kwh: float, kw: float, tariff: dict[str, Any] = TOU, round_trip: float = 0.9
) -> dict[str, Any]:
    return {
        "site": {"year": 2018, "load": load, "solar": SUN},
        "tariff": tariff,
        "pv": {"kwp": kwp, "cost_per_kwp": 22000, "inverter_efficiency": 0.9, "degradation_per_year": 0},
        "battery": {
            "kwh": kwh,
            "kw": kw,
            "cost_per_kwh": 7000,
            "cost_per_kw": 5000,
            "round_trip_efficiency": round_trip,
            "soc_min": 0.2,
            **AGELESS,
        },
        "finance": {"years": 15, "discount_rate": 0.07, "target_irr": 0.07},
    }


def series(kw: Any, step: int, start: str = "2018-01-01") -> dict[str, Any]:
    return {"kind": "series", "start": start, "step_minutes": step, "kw": np.round(kw, 3).tolist()}


def factory_load() -> dict[str, Any]:
    """Two shifts, six days a week, and a furnace that adds 150 to 300 kW for up to an hour about twice a day."""
    times, rng = pd.date_range("2018-01-01", periods=35040, freq="15min"), np.random.default_rng(7)
    working = (times.day_of_week < 6) & (times.hour >= 7) & (times.hour < 23)
    kw = np.where(working, 520.0, 160.0) * np.repeat(rng.normal(1, 0.06, 365), 96) * rng.normal(1, 0.04, len(times))
    for start in np.flatnonzero(working & (rng.random(len(times)) < 2 / 64)):
        kw[start : start + rng.integers(1, 5)] += rng.uniform(150, 300)
    return series(kw, 15)


def office_data(path: Path) -> dict[str, Any]:
    return describe({"kind": "file", "path": str(path.resolve()), "column": "Load", "unit": "kW"}, 300, 300, 150)


def sites(office: Path | None) -> dict[str, Project]:
    home = {"kind": "bills", "site_kind": "home_out_by_day", "bills": [{"month": "2018-12", "kwh": 700}]}
    described = {
        "large": describe(
            {"kind": "typical_days", "path": str(DATA / "large-general-load.csv")}, 1290, 1000, 250, round_trip=0.81
        ),
        **({"office": office_data(office)} if office else {}),
        "home": describe(home, 5, 10, 5, BLOCKS),
        "factory": describe(factory_load(), 400, 400, 200),
    }
    return {name: with_data(validated(Project, data), Path()) for name, data in described.items()}
