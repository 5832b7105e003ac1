"""A quote from an account's e-bills."""

from datetime import timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from engine.base.schema import Input, Model, first_day, under_key, validated, with_values
from engine.base.text import text
from engine.ebills.account import Account, likely_kind, power_factor_of
from engine.ebills.model import BilledMonth
from engine.ebills.pricing import Priced, has_a_later_ft, price_again
from engine.new_quotes.blank import USUAL_PHASES, customer_on, new_quote
from engine.project.estimates import FromBills, SiteKind, check_months, month_after, province_row
from engine.project.proposal import Language
from engine.store.settings import Settings
from engine.tariffs.library import is_home, library_tariff
from engine.tariffs.model import Tariff


class BillQuote(Model):
    """What was read, as the installer may correct it."""

    customer: Annotated[str, Input("Customer")] = ""
    address: Annotated[str, Input("Site address")] = ""
    province: Annotated[str, Input("Province")]
    tariff: Annotated[str, Input("Tariff", "It is printed on the bill.")]
    site_kind: Annotated[SiteKind, FromBills.inputs()["site_kind"]]
    phases: Annotated[
        Literal[1, 3], Input("Supply", "It is on the meter's plate.", choices={1: "One phase", 3: "Three phases"})
    ]
    metered_on_the_low_side: Annotated[bool, Input("The bill adds 2% for the transformer")] = False
    bills: Annotated[list[BilledMonth], Field(min_length=1, max_length=12), Input("Bills")]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        province_row(self.province)
        check_months(list(self.bills))
        with under_key("tariff"):
            library_tariff(self.tariff)
        return self


def as_read(account: Account) -> dict[str, Any]:
    """A `BillQuote`, which lacks its province if no bill shows it."""
    months, customer = account.months, account.customer
    return {
        "customer": customer.name,
        "address": customer.address,
        "province": account.province,
        "tariff": account.tariff.library_id,
        "site_kind": likely_kind(account.tariff, months),
        "phases": USUAL_PHASES[customer_on(account.tariff)],
        "metered_on_the_low_side": account.is_metered_on_the_low_side,
        "bills": [each.dump() for each in months],
    }


def checks(account: Account, months: list[BilledMonth], tariff_id: str) -> dict[str, Priced]:
    """By month, of those that have a bill of their own or a total."""
    chosen = library_tariff(tariff_id)
    return {
        each.month: price_again(each, account.tariff_in(each.month, chosen), account.bill_of(each.month))
        for each in months
        if each.amount is not None or account.bill_of(each.month)
    }


def new_quote_from(asked: BillQuote, account: Account, settings: Settings, language: Language) -> dict[str, Any]:
    tariff = _tariff(asked, account)
    data = new_quote(settings, customer_on(tariff), language, tariff, asked.phases)
    return with_values(data, inputs_from(asked, account, data))


def inputs_from(asked: BillQuote, account: Account, project: dict[str, Any]) -> dict[str, Any]:
    """By dotted key: what the bills change in a project. A name that was typed there stays."""
    tariff, bills = _tariff(asked, account), [each.as_monthly_bill() for each in asked.bills]
    inputs = {
        "tariff": tariff.dump(),
        "site.load": validated(FromBills, {"site_kind": asked.site_kind, "bills": bills}).dump(),
        "site.supply.phases": asked.phases,
        "site.power_factor": power_factor_of(bills, asked.metered_on_the_low_side) or 1.0,
        "site.metered_on_the_low_side": asked.metered_on_the_low_side,
        "proposal.customer": project["proposal"]["customer"] or asked.customer,
        "proposal.address": project["proposal"]["address"] or asked.address,
    }
    if project["tariff"]["library_id"] != tariff.library_id:
        inputs |= {"switch_tariff": None, "finance.vat_registered": not is_home(tariff)}
    if (project["site"].get("solar") or {}).get("province"):
        inputs["site.solar.province"] = asked.province
    return inputs


def why_not_for(asked: BillQuote, project: dict[str, Any]) -> str:
    """Why the bills seem to be another customer's than the project's, if they do."""
    name, theirs = project["proposal"]["customer"].strip(), asked.customer.strip()
    if is_home(library_tariff(asked.tariff)) != is_home(validated(Tariff, project["tariff"])):
        return text("One of the bills and the open quote is for a home, and the other for a business.")
    if name and theirs and name not in theirs and theirs not in name:
        return text("These bills are for {theirs}, and the open quote is for {name}.", theirs=theirs, name=name)
    return ""


def _tariff(asked: BillQuote, account: Account) -> Tariff:
    """With the latest bill's Ft, where that is newer than the library's and the bill bears it out."""
    tariff, latest = library_tariff(asked.tariff), account.bills[0]
    month = latest.figures.month
    if not has_a_later_ft(tariff, month, latest.printed) or not price_again(latest.figures, tariff, latest).matches:
        return tariff
    next_period = month_after(month, 4 - (first_day(month).month - 1) % 4)
    return tariff.but(ft_rate=latest.printed.ft_rate, ft_until=first_day(next_period) - timedelta(days=1))
