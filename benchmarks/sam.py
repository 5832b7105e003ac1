"""NREL SAM's battery model on the same load, sun, tariff, battery and losses.

SAM models cell voltage and heat, which SunQuote does not, so its time buys detail that is not compared here. To be fair
to it, it gets a perfect 24-hour forecast, may charge from the grid, is kept at 25 C and does not age. A trial run
sets its size and losses so that it delivers the same usable kWh at the same round trip as ours, and the better of two charging rules is taken.
Its grid power is then billed by SunQuote's billing function, which the tests hold to SAM's own.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySAM import Battery, BatteryTools

from benchmarks.measure import timed
from engine.base.arrays import Floats
from engine.study.result import Result
from engine.tariffs.bill import bill

PEAK_SHAVING, RETAIL_RATES = 0, 4


@dataclass(frozen=True)
class SamRun:
    seconds: float
    saving: float
    round_trip: float


def _shift(result: Result) -> int:
    """SAM's year starts on a Monday in January. This many steps move to its front, losing at most a week's alignment."""
    calendar = result.site.calendar
    january = next(day for day in range(365) if calendar.days[day].item().month == 1)
    return (january - calendar.days[january].item().weekday()) * calendar.steps_per_day


def _model(
    result: Result, controller: int, years: int, grid_charging: bool, size: float = 1.0, cells: float = 1.0
) -> Any:
    battery, tariff, shift = result.project.battery, result.project.tariff, _shift(result)
    assert battery is not None
    model = Battery.default("CustomGenerationBatteryCommercial")
    one_way = min(100 * (battery.round_trip_efficiency / cells) ** 0.5, 100)
    week = tariff.week()[:, :, ::2] + 1
    periods = list(enumerate(tariff.periods, 1))
    inputs = {
        "analysis_period": years,
        "system_use_lifetime_output": 1,
        "inflation_rate": 0,
        "rate_escalation": [0],
        "load_escalation": [0],
        "batt_ac_or_dc": 1,
        "batt_ac_dc_efficiency": one_way,
        "batt_dc_ac_efficiency": one_way,
        "batt_replacement_option": 0,
        "batt_minimum_SOC": battery.soc_min * 100,
        "batt_maximum_SOC": 100,
        "batt_initial_SOC": battery.soc_min * 100,
        "batt_minimum_modetime": 0,
        "batt_life_model": 0,
        "batt_calendar_choice": 0,
        "batt_lifetime_matrix": [[depth, cycles, 100] for depth in (20, 100) for cycles in (0, 1e5)],
        "batt_room_temperature_celsius": [25] * len(result.flows.load_kw),
        "cap_vs_temp": [[-10, 100], [60, 100]],
        "batt_dispatch_choice": controller,
        "batt_dispatch_auto_can_gridcharge": grid_charging,
        "batt_dispatch_auto_can_charge": 1,
        "batt_dispatch_charge_only_system_exceeds_load": 1,
        "batt_dispatch_discharge_only_load_exceeds_system": 1,
        "batt_dispatch_load_forecast_choice": 0,
        "batt_dispatch_wf_forecast_choice": 0,
        "batt_look_ahead_hours": 24,
        "batt_cycle_cost_choice": 1,
        "batt_cycle_cost": [0],
        "load": np.roll(result.flows.load_kw, -shift).tolist(),
        "crit_load": [0] * len(result.flows.load_kw),
        "gen": np.tile(np.roll(result.flows.pv_kw, -shift), years).tolist(),
        "ur_metering_option": 2,
        "ur_dc_enable": 1,
        "ur_monthly_fixed_charge": 0,
        **{
            f"ur_{kind}_sched_{days}": week[:, day].tolist()
            for kind in ("ec", "dc")
            for days, day in (("weekday", 0), ("weekend", 5))
        },
        "ur_ec_tou_mat": [
            [p, tier, block.up_to_kwh or 1e38, 0, block.rate, 0]
            for p, each in periods
            for tier, block in enumerate(each.steps, 1)
        ],
        "ur_dc_tou_mat": [[p, 1, 1e38, each.demand_rate] for p, each in periods],
        "ur_dc_flat_mat": [[month, 1, 1e38, 0] for month in range(12)],
    }
    for name, value in inputs.items():
        model.value(name, value)
    BatteryTools.battery_model_sizing(
        model, result.offer.battery_kw, result.offer.battery_kwh * size, 500 if result.offer.battery_kwh > 50 else 24
    )
    for limit in ("charge", "discharge"):
        model.value(f"batt_power_{limit}_max_kwac", result.offer.battery_kw)
    return model


def _calibration(result: Result) -> tuple[float, float]:
    """What SAM's nameplate must be multiplied by to deliver our usable kWh, and its cells' own round trip."""
    battery, model = result.project.battery, _model(result, PEAK_SHAVING, 1, True)
    assert battery is not None
    model.execute()
    round_trip = model.Outputs.average_battery_roundtrip_efficiency / 100
    delivered = np.maximum(model.Outputs.batt_power, 0).sum() * result.site.calendar.step_hours
    per_full_swing = delivered / (np.maximum(-np.diff(model.Outputs.batt_SOC), 0).sum() / 100)
    cells = round_trip / battery.round_trip_efficiency
    return result.offer.battery_kwh * round_trip**0.5 / per_full_swing, cells


def run_sam(
    result: Result, controller: int, years: int = 1, charging_rules: tuple[bool, ...] = (True, False)
) -> SamRun:
    runs, calibration = [], _calibration(result)
    for grid_charging in charging_rules:
        model = _model(result, controller, years, grid_charging, *calibration)
        _, seconds = timed(model.execute)
        power = np.roll(model.Outputs.batt_power[: len(result.flows.load_kw)], _shift(result))
        runs.append(
            SamRun(
                seconds,
                result.pv_only.bill - bill_with(result, power),
                model.Outputs.average_battery_roundtrip_efficiency / 100,
            )
        )
    return max(runs, key=lambda run: run.saving)


def bill_with(result: Result, battery_kw: Floats) -> float:
    site = result.site
    grid = np.maximum(result.flows.load_kw - result.flows.pv_kw - battery_kw, 0)
    kwh, peak = site.calendar.by_month_and_period(grid, len(site.rates.tariff.names))
    return float(bill(site.rates, replace(site.usage(), import_kwh=kwh, peak_kw=peak)).total.sum())
