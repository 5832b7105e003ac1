"""A whole project from the few things that a customer can say on the doorstep."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import model_validator

from engine.base.schema import MAX_MONEY, MONEY, Input, Model, under_key, with_values
from engine.base.text import InputError, text
from engine.new_quotes.blank import Customer, new_quote
from engine.profiles.usual_month import UsualMonth, usual_load
from engine.project.estimates import AirConditioning, FromBills, SiteKind, month_after, province_row
from engine.project.incentives import HOME_DEDUCTION, HOME_GRANT, library_incentives
from engine.project.proposal import Language
from engine.store.price_book import PriceBook
from engine.store.settings import Settings
from engine.tariffs.classes import misfit
from engine.tariffs.library import library_tariff, tariff_titles
from engine.tariffs.metering import THAI_HOME_BUY_BACK, Metering
from engine.tariffs.model import Tariff

BY_DAY: dict[Customer, dict[SiteKind, str]] = {
    "home": {
        "home_out_by_day": text("Nobody is in on weekdays"),
        "home_in_by_day": text("Someone is in"),
        "shop": text("A shop or office is run at home"),
    },
    "business": {
        "office": text("An office, on weekdays"),
        "factory_one_shift": text("One shift, six days a week"),
        "shop": text("A shop, day and evening"),
        "hotel": text("A hotel"),
        "factory_24_hour": text("A 24-hour factory"),
        "factory_night": text("Idle: it runs at night"),
    },
}
USUAL_KIND: dict[Customer, SiteKind] = {"home": "home_in_by_day", "business": "office"}
FOR_A_HOME = ("air_conditioning", "sells", "grant", "deduction")
LIKELY_TARIFFS = {"home": ["th-1.1.2-lv"], "business": ["th-2.1-lv", "th-3.2-mv", "th-4.2-mv"]}  # by size


def tariffs_for(customer: Customer) -> dict[str, str]:
    """The library's, by id."""
    titles = {name: title for name, title in tariff_titles().items() if name.startswith("th-")}
    return {name: title for name, title in titles.items() if name.startswith("th-1.") == (customer == "home")}


class QuickQuote(Model):
    customer: Annotated[Customer, Input("Customer", choices={"home": "A home", "business": "A business"})] = "home"
    province: Annotated[str, Input("Province")] = "Bangkok"
    usual: Annotated[float, Input("Usual monthly bill", "In baht with VAT, or in kWh (units).", low=1, high=1e8)]
    unit: Literal["baht", "kwh"] = "baht"
    site_kind: Annotated[SiteKind, Input("By day")] = "home_in_by_day"
    air_conditioning: Annotated[
        AirConditioning | None,
        Input("Air-conditioning", blank="Not known", choices=FromBills.inputs()["air_conditioning"].choices),
    ] = None
    phases: Annotated[
        Literal[1, 3], Input("Supply", "It is on the meter's plate.", choices={1: "One phase", 3: "Three phases"})
    ] = 1
    tariff: Annotated[str | None, Input("Tariff", "It is printed on the bill.")] = None
    sells: Annotated[
        bool, Input("Will sell spare power", "Under the home buy-back, which needs a contract with the utility.")
    ] = False
    grant: Annotated[bool, Input("Qualifies for the home grant", "It is for 5 to 10 kW, from a listed installer.")] = (
        False
    )
    deduction: Annotated[bool, Input("Can use the tax deduction", "The owner of the meter pays income tax.")] = False
    taxable_income: Annotated[
        float | None, Input("Taxable income", "For a year, after other allowances.", MONEY, 0, MAX_MONEY)
    ] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.customer == "business" and (key := next((key for key in FOR_A_HOME if getattr(self, key)), None)):
            raise InputError(text("This is for homes only. Leave it out for a business."), key)
        if self.deduction and self.taxable_income is None:
            raise InputError(text("What a deduction saves depends on the owner's income. Enter it."), "taxable_income")
        return self


@dataclass(frozen=True)
class ResolvedBill:
    """The usual month both ways, so that baht taken for kWh is plain to see."""

    asked: QuickQuote
    tariff: Tariff
    kwh: float
    amount: float
    day_share: float

    @classmethod
    def of(cls, asked: QuickQuote) -> "ResolvedBill":
        """Unless the tariff was chosen, it is the first whose class the load fits, or else the middle one."""
        province_row(asked.province)
        tried = []
        for name in [asked.tariff] if asked.tariff else LIKELY_TARIFFS[asked.customer]:
            tariff = library_tariff(name)
            month = UsualMonth.of(tariff, asked.site_kind, _last_month(), asked.air_conditioning)
            with under_key("usual"):
                kwh = month.kwh(asked.usual) if asked.unit == "baht" else asked.usual
            tried.append(cls(asked, tariff, kwh, month.amount(kwh), month.day_share))
            if not misfit(tariff, kwh * month.peak_kw_by_period.max(), np.array([kwh])):
                return tried[-1]
        return tried[len(tried) // 2]

    @property
    def words(self) -> str:
        return text(
            "{amount:,.0f} baht a month is {kwh:,.0f} kWh on {tariff}. About {share:.0%} of it is used between 06:00 and 18:00.",
            amount=self.amount,
            kwh=self.kwh,
            tariff=self.tariff.title,
            share=self.day_share,
        )

    def project_data(self, settings: Settings, language: Language, book: PriceBook | None = None) -> dict[str, Any]:
        asked = self.asked
        ticked = {HOME_GRANT: asked.grant, HOME_DEDUCTION: asked.deduction}
        inputs = {
            "site.load": usual_load(asked.site_kind, round(self.kwh, 2), _last_month(), asked.air_conditioning).dump(),
            "site.solar.province": asked.province,
            "metering": (THAI_HOME_BUY_BACK if asked.sells else Metering()).dump(),
            "finance.incentives": [each.dump() for name, each in library_incentives().items() if ticked.get(name)],
            "finance.taxable_income": asked.taxable_income if asked.deduction else None,
        }
        return with_values(new_quote(settings, asked.customer, language, self.tariff, asked.phases, book), inputs)


def _last_month() -> str:
    return month_after(f"{date.today():%Y-%m}", -1)
