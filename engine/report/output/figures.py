"""A result as JSON. Scripts rely on these keys: add to them, and rename nothing."""

from dataclasses import asdict
from typing import Any

import numpy as np

from engine.base.arrays import ratio
from engine.base.text import stored, text
from engine.finance.payments import Due, payments_due
from engine.finance.quotation import JOB, QuotedLine
from engine.project import Project
from engine.project.backup import LONGEST_OUTAGE_HOURS, Backup
from engine.project.products import Product
from engine.project.system import System
from engine.report.quote.advice import advice
from engine.report.quote.battery import cycles_left
from engine.report.quote.connection import connection_notes
from engine.report.quote.money import sample_invoice
from engine.report.quote.parts import strings_of
from engine.report.quote.risk import battery_doubt
from engine.report.quote.roof import panels_by_face
from engine.report.quote.settings import import_limits, plain_sheet
from engine.report.quote.verdict import concerns, headline
from engine.report.shapes.amount_words import in_words
from engine.report.shapes.table import Figure, Table
from engine.study.offer import Returns, whole_returns
from engine.study.result import Result
from engine.study.tariff_advice import TariffAdvice
from engine.study.verdict import Choice
from engine.system.parts import batteries_in, inverter_kw, inverters_in, is_a_study, package_of, panels_in
from engine.system.pricing import price_per_kwp


def all_warnings(result: Result) -> list[str]:
    return [*concerns(result), *result.unpriced_options, *filter(None, [battery_doubt(result)]), *result.warnings]


def as_json(result: Result) -> dict[str, Any]:
    offer = result.offer
    return {
        "recommendation": str(headline(result)),
        "verdict": str(result.verdict.finding),
        "advice": [str(note) for note in advice(result)],
        "currency": result.project.tariff.currency,
        "estimated": result.site.estimated,
        "has_existing_solar": result.site.has_solar,
        "design": design_figures(offer.system),
        "system": system_figures(result.project, offer.system),
        "basis": result.project.search.basis,
        "year1": _as_quoted(result) | {"battery_saving_bound": result.battery_saving_bound} | _study_year(result),
        "expected": _as_quoted(result),
        "finance": _finance(result),
        "roof": _roof(result),
        "quotation": None if offer.is_empty else _quotation(result),
        "ppa": _ppa(result) if result.project.is_ppa else None,
        "battery": _battery(result) if offer.battery_kwh else None,
        "backup": _backup(result),
        "rules": {
            rule.strategy: {
                "battery_saving": result.pv_only.bill - rule.offer.bill,
                "npv": whole_returns(result.project, rule.offer).npv,
                "months_limit_held": rule.months_held,
                "cycles": float(rule.offer.life.cycles[0, 0]),
                "workday_surplus_kwh": asdict(rule.operation.workday_surplus),
                "other_surplus_kwh": asdict(rule.operation.other_surplus),
            }
            for rule in result.rules
        },
        "tariff_advice": _tariff_advice(result.tariff_advice) if result.tariff_advice else None,
        "deals": [each.dump() for each in result.deals],
        "risk": result.risk
        and {
            "p50": asdict(result.risk.with_switch[0]),
            "p90": asdict(result.risk.with_switch[1]),
            "limit_break_fraction": result.risk.limit_breaks,
            "battery_saving_p50": result.risk.battery_saving_p50,
        },
        "cures": [_cure(kind, cure) for kind in ("size", "price", "term") if (cure := getattr(result.cures, kind))],
        "connection_notes": [str(note) for note in connection_notes(result)],
        "what_ifs": [sweep.dump() for sweep in result.sweeps],
        "options": [
            {
                "name": each.option.name,
                "design": design_figures(each.offer.system),
                "capex": each.offer.capex,
                "npv": whole_returns(each.project, each.offer).npv,
                "irr": whole_returns(each.project, each.offer).irr,
                "discounts": each.offer.discounts,
                "customer_saving_year1": each.offer.customer_saving_year1,
            }
            for each in result.options
        ],
        "warnings": [str(warning) for warning in all_warnings(result)],
    }


def _as_quoted(result: Result) -> dict[str, Any]:
    offer = result.offer
    return {
        "bill_before": result.bill_before,
        "bill_pv_only": result.pv_only.bill,
        "bill_after": offer.bill,
        "battery_saving": result.battery_saving,
        "tariff_switch_saving": result.switch_saving,
        "customer_saving": offer.customer_saving_year1,
        "system_saving": offer.system_saving,
        "solar_kwh": result.solar_kwh,
        "solar_lost_kwh": result.solar_lost_kwh,
        "export_income": float(offer.life.savings.export_income[0, 0]),
        "monthly_bills_before": result.before.total.tolist(),
        "monthly_bills_after": offer.monthly_bills.tolist(),
    }


def _study_year(result: Result) -> dict[str, Any]:
    """Where it differs from the quote."""
    if result.evaluator.years is result.evaluator.outlook.study_year:
        return {}
    year = result.study_year
    lost_before = result.evaluator.outlook.study_year.lost_kwh(result.as_built.export_limit_kw())
    return {
        "bill_before": float(year.before.sum()),
        "bill_pv_only": float(year.pv_only.sum()),
        "bill_after": float(year.after.sum()),
        "battery_saving": float(year.battery_saving.sum()),
        "tariff_switch_saving": float(year.switch_saving.sum()),
        "customer_saving": float(year.customer_saving.sum()),
        "system_saving": float((year.customer_saving - year.switch_saving).sum()),
        "solar_lost_kwh": float(result.flows.curtailed_kw.sum()) * result.site.calendar.step_hours - lost_before,
        "export_income": float(year.export_income.sum()),
        "monthly_bills_before": year.before.tolist(),
        "monthly_bills_after": year.after.tolist(),
    }


def design_figures(system: System) -> dict[str, float]:
    return {"pv_kwp": system.kwp, "battery_kwh": system.kwh, "battery_kw": system.kw}


def system_figures(project: Project, system: System) -> dict[str, Any] | None:
    if is_a_study(project, system):
        return None

    def counted(part: tuple[Product, int] | None) -> dict[str, Any] | None:
        return {"name": part[0].name, "count": part[1]} if part else None

    package = package_of(project, system)
    return {
        "panels": counted(panels_in(project, system)),
        "battery": counted(batteries_in(project, system)),
        "inverters": [counted(each) for each in inverters_in(project, system)],
        "package": package.name if package else None,
        "ac_kw": inverter_kw(project, system),
        "standby_kw": system.standby_kw,
        "strings": [string._asdict() for string in strings_of(project, system)],
        "old_inverter_stays": not system.old_kwp if project.site.existing_solar else None,
    }


def _cure(kind: str, cure: Choice) -> dict[str, Any]:
    project = cure.project
    return {
        "kind": kind,
        "design": design_figures(cure.offer.system),
        "cost_per_kwp": price_per_kwp(project, cure.offer.system),
        "selling_price": project.pricing.selling_price,
        "total_with_vat": _agreed_total(cure),
        "years": project.owner_years,
        "npv": cure.offer.owner.npv,
        "irr": cure.offer.owner.irr,
    }


def _agreed_total(cure: Choice) -> float | None:
    pricing = cure.project.pricing
    return pricing.total_with_vat if pricing.has_total_for(cure.offer.system) else None


def _finance(result: Result) -> dict[str, Any]:
    """Any change of tariff is in all but the `system_` keys, as it is in what the customer will pay."""
    project, offer, found = result.project, result.offer, result.cures
    cured = found.price.offer if found.price else offer
    owner, equity = whole_returns(project, offer), offer.loan and offer.loan.equity
    if equity and not project.is_ppa:
        equity = Returns.of(offer.with_switch(equity.cash_flow), project.finance.discount_rate)
    return {
        "capex": offer.capex,
        "cash_flow": owner.cash_flow.tolist(),
        "npv": owner.npv,
        "irr": owner.irr,
        "payback_years": owner.payback_years,
        "meets_target": offer.meets_target,
        "discounted_payback_years": owner.discounted_payback_years,
        "npv_pv_only": whole_returns(project, result.pv_only).npv,
        "npv_without_battery": whole_returns(project, result.ladder.without_battery).npv,
        "system_npv": offer.owner.npv,
        "system_irr": offer.owner.irr,
        "system_payback_years": offer.owner.payback_years,
        "system_cash_flow": offer.owner.cash_flow.tolist(),
        "loan": offer.loan.principal if offer.loan else None,
        "instalment": offer.loan.monthly if offer.loan else None,
        "loan_interest": round(float(offer.loan.interest.sum()), 2) + 0.0 if offer.loan else None,
        "equity_cash_flow": equity.cash_flow.tolist() if equity else None,
        "equity_irr": equity.irr if equity else None,
        "lcoe_per_kwh": offer.lcoe,
        "annual_cost": float(offer.life.annual_cost[0]),
        "co2_avoided_tonnes": offer.co2_tonnes.tolist(),
        "break_even_cost_per_kwp": found.price_share and found.price_share * price_per_kwp(project, cured.system),
        "break_even_price_fraction": found.price_share,
        "break_even_selling_price": found.price and found.price.project.pricing.selling_price,
        "break_even_total_with_vat": found.price and _agreed_total(found.price),
        "break_even_battery_price_fraction": found.battery_price_share,
    }


def _roof(result: Result) -> list[dict[str, Any]] | None:
    if not (counts := panels_by_face(result)):
        return None
    return [
        {"azimuth_degrees": each.azimuth, "tilt_degrees": each.face.tilt_degrees, "fits": each.count, "panels": count}
        for each, count in zip(result.project.pv.layout(), counts, strict=True)
    ]


def _quotation(result: Result) -> dict[str, Any]:
    """A discount is the last of the items, so that they add up to the subtotal."""
    quoted = result.quotation
    discount = [QuotedLine(text("Discount"), 1.0, JOB, -quoted.discount, -quoted.discount)] if quoted.discount else []
    return {
        "items": [
            {
                "name": str(line.name),
                "quantity": line.quantity,
                "unit": str(line.unit),
                "unit_price": line.unit_price,
                "amount": line.amount,
            }
            for line in (*quoted.lines, *discount)
        ],
        "discount": quoted.discount,
        "subtotal": quoted.subtotal,
        "vat": quoted.vat,
        "total": quoted.total,
        "total_in_words": stored(in_words(quoted.total, result.project.tariff.currency)),
        "payments": [
            {"when": str(due.when), "share": _share(due, quoted.total), "amount": due.amount}
            for due in payments_due(result.project, quoted.total)
        ],
    }


def _share(due: Due, total: float) -> float:
    return float(ratio(due.amount, total)) if due.terms.share is None else due.terms.share


def _ppa(result: Result) -> dict[str, Any]:
    offer, invoice, term = result.offer, sample_invoice(result), result.cures.term
    customer = Returns.of(offer.with_switch(offer.customer.cash_flow), result.project.finance.discount_rate)
    return {
        "discounts": offer.discounts,
        "customer_saving_year1": offer.customer_saving_year1,
        "price_per_kwh": offer.price_per_kwh,
        "years": result.project.owner_years,
        "customer_cash_flow": customer.cash_flow.tolist(),
        "customer_npv": customer.npv,
        "break_even_years": term and term.project.owner_years,
        "sample_invoice": _cells(invoice) if invoice else None,
    }


def _battery(result: Result) -> dict[str, Any]:
    life, time, sheet = result.offer.life, result.operation, result.sheet()
    assert sheet is not None
    windows, *others = plain_sheet(sheet)
    limits = import_limits(sheet)
    return {
        "health": life.health[0].tolist(),
        "cycles_left": cycles_left(result).tolist(),
        "replacement_years": (np.flatnonzero(life.replaced[0]) + 1).tolist(),
        "time_fractions": {"charging": time.charging, "idle": time.idle, "discharging": time.discharging},
        "upgrades": [each.dump() for each in result.upgrades],
        "settings": sheet.as_data(),
        "windows": _cells(windows),
        "import_limits_kw": _cells(limits[0]) if limits else None,
        "levels_by_month": _cells(others[-1]) if len(others) > len(limits) else None,
    }


def _backup(result: Result) -> dict[str, Any] | None:
    outages, price, asked = result.outages, result.verdict.backup_price, result.project.backup or Backup()
    if outages is None:
        return None
    return {
        "median_hours": outages.median_hours,
        "p90_hours": outages.p90_hours,
        "longest_hours": LONGEST_OUTAGE_HOURS,
        "load_kw": asked.load_kw,
        "load_share": None if asked.load_kw else asked.load_share or 1.0,
        "wanted_hours": outages.wanted_hours,
        "meets_hours": None if outages.wanted_hours is None else not outages.falls_short,
        "reserve": outages.reserve,
        "reserve_cost_year1": result.as_counted(outages.reserve_cost),
        "price": price.total if price else None,
        "price_per_month": price.monthly if price else None,
    }


def _tariff_advice(found: TariffAdvice) -> dict[str, Any]:
    crossover = found.crossover
    return {
        "tariffs": [
            {"name": str(each.tariff.title), "bill_before": each.before, "bill_pv_only": each.with_solar}
            for each in found.choices
        ],
        "tou_wins_from_kwp": crossover.wins_from_kwp if crossover else None,
        "tou_largest_lead_kwp": crossover.best_kwp if crossover else None,
    }


def _cells(table: Table) -> list[list[Any]]:
    return [
        [cell.value if isinstance(cell, Figure) else str(cell) for cell in row] for row in [table.headings, *table.rows]
    ]
