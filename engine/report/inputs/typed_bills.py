"""Bills as they are typed in: only the figures that this tariff's bills have, and in baht where that says the kWh."""

from contextlib import suppress
from typing import Annotated, Any

from pydantic import Field, model_validator

from engine.base.schema import MAX_MONEY, MONEY, Input, first_day, month_of, validated
from engine.base.text import InputError, text
from engine.profiles.usual_month import UsualMonth, has_one_price
from engine.project.estimates import FromBills, MonthlyBill, month_after
from engine.tariffs.library import as_in_month, is_home
from engine.tariffs.model import Tariff
from engine.tariffs.rates import Rates


class TypedBill(MonthlyBill):
    amount: Annotated[
        float | None, Input("Amount", "With VAT. It is turned into kWh.", unit=MONEY, low=0, high=MAX_MONEY)
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _amount_gave_kwh(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("amount"), float) and data.get("kwh") is None:
            raise InputError(text("No kWh would be billed this. Check it, and the month."), "amount")
        return data


class TypedBills(FromBills):
    bills: Annotated[list[TypedBill], Field(min_length=1, max_length=12), Input("Bills", "One to twelve months.")]  # type: ignore[assignment]

    def as_load(self) -> FromBills:
        data = self.dump()
        rows = [{key: value for key, value in row.items() if key != "amount"} for row in data["bills"]]
        return validated(FromBills, data | {"bills": rows})


def columns(tariff: Tariff, rows: list[dict[str, Any]]) -> list[str]:
    """Those that the tariff bills, and any other that is already filled in."""
    rates = Rates.of(tariff, range(1, 13))
    billed = {
        "amount": has_one_price(tariff),
        "on_peak_kwh": len(tariff.names) > 1,
        "off_peak_kwh": len(tariff.names) > 1,
        "peak_kw": bool(rates.demand_names),
        "partial_peak_kw": bool((rates.demand_above >= 0).any()),
        "off_peak_kw": False,
        "kvar": False,
    }
    return [
        name for name in TypedBill.inputs() if billed.get(name, True) or any(row.get(name) is not None for row in rows)
    ]


def site_kinds(tariff: Tariff, chosen: str) -> Input:
    """A home's for a home tariff, and a business's for the library's others. A shop may be on either."""
    spec, is_known = FromBills.inputs()["site_kind"], (tariff.library_id or "").startswith("th-")
    kinds = {
        kind: words
        for kind, words in spec.choices.items()
        if not is_known or kind in (chosen, "shop") or kind.startswith("home") == is_home(tariff)
    }
    return Input(spec.label, spec.help, choices=kinds)


def with_both(tariff: Tariff, row: dict[str, Any], typed: str) -> dict[str, Any]:
    """A row with the kWh for the bill that was typed, or else the bill for its kWh, at that month's Ft."""
    known, wanted = ("amount", "kwh") if typed == "amount" or row.get("kwh") is None else ("kwh", "amount")
    if not has_one_price(tariff) or (typed == "amount" and row.get("amount") is None):
        return row
    if typed == "kwh" and row.get("kwh") is None:
        return row | {"amount": None}
    other = None
    with suppress(InputError):
        month = usual_month(tariff, str(row.get("month")))
        if isinstance(value := row.get(known), int | float):
            other = round(month.kwh(value), 1) if wanted == "kwh" else round(month.amount(value), 2)
    return row | {wanted: other}


def usual_month(tariff: Tariff, month: str) -> UsualMonth:
    """Of a tariff with one price, at that month's rates; or at the quote's own, if the library knows of none then."""
    day = first_day(month_of(month))
    with suppress(InputError):
        tariff = as_in_month(tariff, day)
    return UsualMonth.at_one_price(tariff, day.month)


def with_pasted(rows: list[dict[str, Any]], pasted: list[dict[str, Any]], top: int) -> list[dict[str, Any]]:
    """Bills with their months, over the rows from `top`. A month keeps its kW, and a paste of kW keeps the kWh."""
    use = {"kwh", "on_peak_kwh", "off_peak_kwh", "amount"}
    by_month = {month_after(row.get("month", ""), 0): row for row in rows}
    if not any(use & set(row) for row in pasted):
        added = {row["month"]: by_month.get(row["month"], {}) | row for row in pasted}
        kept = [added.pop(month_after(row.get("month", ""), 0), row) for row in rows]
        return [row for row in kept if _has_figures(row)] + list(added.values())
    months = {row["month"] for row in pasted}
    before, after = (
        [row for row in part if _has_figures(row) and month_after(row.get("month", ""), 0) not in months]
        for part in (rows[:top], rows[top + len(pasted) :])
    )
    demands = {month: {key: row[key] for key in row.keys() - use} for month, row in by_month.items() if month}
    return [*before, *(demands.get(row["month"], {}) | row for row in pasted), *after]


def _has_figures(row: dict[str, Any]) -> bool:
    return any(value is not None for key, value in row.items() if key != "month")
