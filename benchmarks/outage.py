"""Backup hours beside NREL SAM's outage simulation: `python -m benchmarks.outage`.

Both get the same load, sun, capacity, power and round trip. SAM's cells are given a level voltage and no resistance, so
that their nameplate is what they hold. Each outage starts from the charge that SAM's own schedule has then. SAM counts
whole steps, so ours are rounded down likewise.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.sam import PEAK_SHAVING, _model, _shift
from benchmarks.sites import DATA, describe
from engine.base.arrays import Floats
from engine.base.schema import validated
from engine.dispatch.outage import nine_in_ten, outage_hours
from engine.project import Project
from engine.project.backup import LONGEST_OUTAGE_HOURS
from engine.store.projects import with_data
from engine.study import run_study
from engine.study.result import Result

VOLTAGE_TABLE = 1
RESERVE = 0.6


def large_site() -> Result:
    load = {"kind": "typical_days", "path": "large-general-load.csv"}
    data = describe(load, kwp=500, kwh=3000, kw=1000) | {"control": {"strategy": "self_consumption"}}
    return run_study(with_data(validated(Project, data), DATA))


def compare(result: Result, load_share: float) -> dict[str, tuple[float, float]]:
    """Ours and SAM's, in hours."""
    battery, kw = result.project.battery, result.offer.battery_kw
    assert battery is not None
    load = np.roll(result.flows.load_kw, -_shift(result)) * load_share
    sun = np.roll(result.flows.pv_kw, -_shift(result))

    model = _model(result, PEAK_SHAVING, 1, True)
    volts = model.value("batt_Vnom_default")
    model.value("batt_voltage_choice", VOLTAGE_TABLE)
    model.value("batt_voltage_matrix", [[0, volts * 1.001], [50, volts], [100, volts * 0.999]])
    model.value("batt_resistance", 1e-6)
    kwh = model.value("batt_computed_bank_capacity")  # in whole strings of cells
    model.value("batt_minimum_SOC", RESERVE * 100)
    model.value("batt_initial_SOC", RESERVE * 100)
    model.value("batt_minimum_outage_SOC", battery.soc_min * 100)
    model.value("crit_load", load.tolist())
    model.value("run_resiliency_calcs", 1)
    model.execute()
    theirs = np.minimum(model.Outputs.resilience_hrs, LONGEST_OUTAGE_HOURS)
    start_kwh = np.roll(model.Outputs.batt_SOC, 1) / 100 * kwh
    ours = np.floor(outage_hours(load, sun, start_kwh, battery, kwh=kwh, kw=kw, step_hours=1))
    measures: dict[str, Callable[[Floats], Any]] = {"mean": np.mean, "median": np.median, "P90": nine_in_ten}
    return {name: (float(measure(ours)), float(measure(theirs))) for name, measure in measures.items()}


if __name__ == "__main__":
    site = large_site()
    for share in (0.15, 0.3, 0.5):
        figures = (f"{name} {ours:.2f} (SAM {theirs:.2f})" for name, (ours, theirs) in compare(site, share).items())
        print(f"{share:.0%} of the load:", ", ".join(figures), flush=True)
