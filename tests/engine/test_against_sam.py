"""The billing function against NREL SAM's Utilityrate5, on generated tariffs and loads."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.valuation.life import life_of
from tests.sites import WEEKDAYS, office, project, sunshine, under_rule

Utilityrate5 = pytest.importorskip("PySAM.Utilityrate5")

NO_END = 1e38
SAM_NET_METERING, SAM_NET_BILLING = 0, 2


def generated_tariff(rng):
    """Either blocks, or up to three seasonal periods; with fixed and demand charges."""
    more = {"service_charge": rng.uniform(0, 500), "demand_rate": rng.choice([0, rng.uniform(20, 200)])}
    if rng.random() < 0.3:
        edges = np.sort(rng.uniform(1000, 60_000, 2)).tolist()
        blocks = [{"up_to_kwh": edge, "rate": rng.uniform(2, 6)} for edge in [*edges, None]]
        return {"periods": [{"name": "all", "blocks": blocks}], **more}
    periods = []
    for index in range(rng.integers(1, 4)):
        start, end = np.sort(rng.choice(25, 2, replace=False))
        periods.append(
            {
                "name": f"p{index}",
                "from": f"{start}:00",
                "to": f"{end}:00",
                "days": [WEEKDAYS, ["sat", "sun"], None][rng.integers(3)],
                "months": sorted(set(rng.integers(1, 13, 9).tolist())),
                "energy_rate": rng.uniform(2, 7),
                "demand_rate": rng.uniform(0, 300),
            }
        )
    return {"periods": [*periods, {"name": "rest", "energy_rate": rng.uniform(1, 3)}], **more}


def sam_bills(inputs, load, pv, option, sell):
    tariff, model = inputs.tariff, Utilityrate5.new()
    week = tariff.week()[:, :, ::2] + 1
    weekday, weekend = week[:, 0].tolist(), week[:, 5].tolist()
    model.assign(
        {
            "Lifetime": {"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0},
            "Load": {"load": load.tolist()},
            "SystemOutput": {"gen": pv.tolist(), "degradation": [0]},
            "ElectricityRates": {
                "en_electricity_rates": 1,
                "ur_metering_option": option,
                "ur_monthly_fixed_charge": tariff.service_charge,
                "ur_nm_yearend_sell_rate": 0,
                "ur_nm_credit_month": 11,
                "ur_dc_enable": 1,
                "ur_ec_sched_weekday": weekday,
                "ur_ec_sched_weekend": weekend,
                "ur_dc_sched_weekday": weekday,
                "ur_dc_sched_weekend": weekend,
                "ur_ec_tou_mat": [
                    [p, tier, block.up_to_kwh or NO_END, 0, block.rate, sell(block.rate)]
                    for p, period in enumerate(tariff.periods, 1)
                    for tier, block in enumerate(period.steps, 1)
                ],
                "ur_dc_tou_mat": [[p, 1, NO_END, period.demand_rate] for p, period in enumerate(tariff.periods, 1)],
                "ur_dc_flat_mat": [[month, 1, NO_END, tariff.demand_rate] for month in range(12)],
            },
        }
    )
    model.execute()
    return model.Outputs.year1_monthly_utility_bill_wo_sys, model.Outputs.year1_monthly_utility_bill_w_sys


@given(st.integers(0, 99_999), st.sampled_from([15, 60]), st.sampled_from(["none", "flat", "share", "netted"]))
def test_bills_agree_within_a_hundredth_of_a_percent(seed, step, export):
    rng = np.random.default_rng(seed)
    tariff, kwp = generated_tariff(rng), rng.uniform(0, 500)
    if export == "share" and "blocks" in tariff["periods"][0]:
        export = "flat"
    if export == "netted":  # SAM rolls kWh over within each period, which is money only at a single price
        tariff["periods"], kwp = [{"name": "all", "energy_rate": rng.uniform(2, 6)}], rng.uniform(400, 900)
    metering, option, sell = {
        "none": ({}, SAM_NET_BILLING, lambda rate: 0),
        "flat": ({"scheme": "net_billing", "export_rate": 2.2, "credit": "cash"}, SAM_NET_BILLING, lambda rate: 2.2),
        "share": (
            {"scheme": "net_billing", "export_fraction": 0.6, "credit": "cash"},
            SAM_NET_BILLING,
            lambda rate: 0.6 * rate,
        ),
        "netted": ({"scheme": "net_metering"}, SAM_NET_METERING, lambda rate: 0),
    }[export]
    load, sun = office(seed, step), sunshine(2018, step, seed)
    load.index = sun.index  # SAM's year always starts on a Monday, as 2018 did
    inputs = project(load, sun, tariff, metering=metering, finance={"years": 1})
    judge, design = under_rule(inputs, "self_consumption", [kwp, 0, 0])
    before, after = sam_bills(inputs, load, sun * kwp, option, sell)
    assert judge.bills_before().mean().total == pytest.approx(before, rel=1e-4, abs=1e-6)
    assert life_of(judge, design).after.total[0, 0] == pytest.approx(after, rel=1e-4, abs=1e-6)
