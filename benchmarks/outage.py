"""Backup hours beside NREL SAM's outage simulation: `python -m benchmarks.outage`.

Both get the same load, sun, capacity, power and round trip. SAM's cells are given a level voltage and no resistance, so
that their nameplate is what they hold. Each outage starts from the charge that SAM's own schedule has then. SAM counts
whole steps, so ours are rounded down likewise.
"""

import numpy as np

from benchmarks.sam import PEAK_SHAVING, _model, _shift
from engine.dispatch.outage import nine_in_ten, outage_hours
from engine.project.backup import LONGEST_OUTAGE_HOURS
from tests.sites import IDEAL, as_quoted, office, project, sunshine

VOLTAGE_TABLE = 1
SIZES = [100, 400, 150]  # kWp, kWh, kW


def compare(load_share: float) -> dict[str, tuple[float, float]]:
    """Ours and SAM's, in hours."""
    kwp, kwh, kw = SIZES
    cells = {**IDEAL, "kwh": kwh, "kw": kw, "round_trip_efficiency": 0.9, "soc_min": 0.1}
    inputs = project(office(), sunshine(), pv={"kwp": kwp}, battery=cells, finance={"years": 1})
    result = as_quoted(inputs, SIZES)
    load = np.roll(result.flows.load_kw, -_shift(result)) * load_share
    sun = np.roll(result.flows.pv_kw, -_shift(result))

    model = _model(result, PEAK_SHAVING, 1, True)
    volts = model.value("batt_Vnom_default")
    model.value("batt_voltage_choice", VOLTAGE_TABLE)
    model.value("batt_voltage_matrix", [[0, volts * 1.001], [50, volts], [100, volts * 0.999]])
    model.value("batt_resistance", 1e-6)
    kwh = model.value("batt_computed_bank_capacity")  # in whole strings of cells
    model.value("crit_load", load.tolist())
    model.value("run_resiliency_calcs", 1)
    model.execute()
    theirs = np.minimum(model.Outputs.resilience_hrs, LONGEST_OUTAGE_HOURS)
    start_kwh = np.roll(model.Outputs.batt_SOC, 1) / 100 * kwh
    ours = np.floor(outage_hours(load, sun, start_kwh, inputs.battery, kwh=kwh, kw=kw, step_hours=1))
    measures = {"mean": np.mean, "median": np.median, "P90": nine_in_ten}
    return {name: (float(measure(ours)), float(measure(theirs))) for name, measure in measures.items()}


if __name__ == "__main__":
    for share in (0.3, 0.5, 1.0):
        figures = (f"{name} {ours:.2f} (SAM {theirs:.2f})" for name, (ours, theirs) in compare(share).items())
        print(f"{share:.0%} of the load:", ", ".join(figures), flush=True)
