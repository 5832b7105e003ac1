"""Which inputs have no effect, so that forms and proposals leave them out."""

from typing import Any

from engine.project import Project
from engine.project.controllers import GENERIC, SITE_CONTROLLER


def irrelevant(project: Project) -> set[str]:
    """The dotted keys that have no effect, given the other choices."""
    return irrelevant_in(
        project.model_dump(exclude={"site": {"load": {"kw", "other_year"}, "solar": {"kw"}}, "result": True})
    )


def irrelevant_in(data: dict[str, Any]) -> set[str]:
    """The same for a project as plain data, which need not be valid."""
    metering, finance, pv, ppa, control = (
        data.get(key) or {} for key in ("metering", "finance", "pv", "ppa", "control")
    )
    battery, scheme = data.get("battery") or {}, metering.get("scheme", "self_consumption")
    strategy, fixed_price = control.get("strategy", ""), ppa.get("contract") == "fixed_price"
    load, solar = (data["site"].get(key) or {} for key in ("load", "solar"))
    deducts = any(each["kind"] == "deduction" for each in finance.get("incentives") or [])
    is_inverter = control.get("controller", GENERIC) not in (GENERIC, SITE_CONTROLLER)
    is_inverter = is_inverter or bool(control.get("from_products") and battery.get("products"))
    class_is_capped = str((data.get("switch_tariff") or data["tariff"]).get("library_id")).startswith(
        ("th-2.", "th-3.")
    )
    is_home = str(data["tariff"].get("library_id")).startswith("th-1.")
    has_car = (data["site"].get("planned_loads") or {}).get("car_km_per_day")
    inverters, has_products = pv.get("inverters") or [], battery.get("module") or battery.get("products")
    parts, existing = data.get("parts") or {}, data["site"].get("existing_solar") or {}
    rules = {
        "parts.package": not pv.get("packages"),
        "parts.inverters pv.mixes_inverters": not inverters,
        "pv.kwp": parts.get("package"),
        "site.solar.dc_ac_ratio": inverters and all(each.get("max_pv_kwp") for each in inverters),
        "site.existing_solar.inverter_stays": not inverters,
        "site.existing_solar.inverter_kw": existing.get("inverter_stays") is False,
        "battery.hybrid battery.inverter_sizes_kw": inverters,
        "battery.standby_kw": battery.get("products"),
        "metering.export_rate metering.export_fraction": scheme != "net_billing",
        "metering.export_limit_kw metering.export_years metering.credit metering.compensation_months "
        "metering.battery_export": scheme == "self_consumption",
        "metering.compensation_months": metering.get("credit") == "cash",
        "pv.roof_limit_kwp": (pv.get("roof") or {}).get("faces"),
        "pv.inverter_efficiency": solar.get("kind") == "place" or solar.get("ac"),
        "site.year": load.get("kind") in ("bills", "series"),
        "site.metered_on_the_low_side": str(data["tariff"].get("library_id")).endswith("-lv")
        and not data["site"].get("metered_on_the_low_side"),
        "site.power_factor": not (data.get("switch_tariff") or data["tariff"]).get("kvar_rate"),
        "site.planned_loads.car_charges_from site.planned_loads.car_charges_to site.planned_loads.car_kwh_per_km": not has_car,
        "pv.cost_per_kwp": pv.get("packages") or (pv.get("module") or {}).get("price") is not None,
        "pv.inverter_cost_per_kwp": not pv.get("inverter_life_years") or pv.get("inverters"),
        "battery.kw battery.cost_per_kwh": has_products,
        "battery.cost_per_kw": has_products and not battery.get("inverter_life_years"),
        "control backup": not battery,
        "control.peak_limit_kw": not strategy.startswith("peak_shaving") and control.get("peak_limit_kw") is None,
        "control.monthly_levels": strategy != "optimised" or is_inverter,
        "control.max_windows": is_inverter and control.get("max_windows") is None,
        "battery.hybrid_kw": not battery.get("hybrid") or (inverters and not battery.get("hybrid_kw")),
        "site.keep_class": not class_is_capped,
        "control.reserve": scheme == "self_consumption" or not metering.get("battery_export"),
        "finance.loan_rate finance.loan_rate_is finance.loan_months": not finance.get("loan_fraction"),
        "finance.loan_years finance.loan_monthly": not finance.get("loan_fraction") or finance.get("loan_months"),
        "finance.loan_keeps_payments": not (finance.get("loan_fraction") and finance.get("loan_months")),
        "finance.loan_deposit": finance.get("loan_fraction") != 1,
        "finance.vat_registered": is_home and not finance.get("vat_registered"),
        "finance.tax_rate": is_home and finance.get("ownership") != "ppa" and not finance.get("tax_rate"),
        "finance.depreciation_years": not finance.get("tax_rate"),
        "finance.deduction_tax_rate": not finance.get("tax_deduction"),
        "finance.taxable_income": not deducts and finance.get("taxable_income") is None,
        "finance.long_run_ft": not data["tariff"].get("ft_rate") and finance.get("long_run_ft") is None,
        "site.as_a_home": (data.get("search") or {}).get("basis") == "study_year",
        "finance.meter_cost": not data.get("switch_tariff"),
        "ppa.hands_over_new": not ppa.get("years"),
        "pricing.margin_fraction": (data.get("pricing") or {}).get("selling_price")
        and not data["pricing"].get("margin_fraction"),
        "search.cautious": (data.get("search") or {}).get("basis") == "expected",
        "ppa": finance.get("ownership") != "ppa",
        "ppa.pinned_discounts ppa.max_discounts ppa.demand_measure": fixed_price,
        "ppa.price_per_kwh ppa.price_escalation": not fixed_price,
    }
    return {key for keys, applies in rules.items() if applies for key in keys.split()}
