"""A whole project from the few things that a customer can say on the doorstep."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal

import numpy as np

from engine.base.schema import Input, Model, under_key, with_values
from engine.base.text import text
from engine.profiles.usual_month import UsualMonth, usual_load
from engine.project.estimates import SiteKind, month_after, province_row
from engine.project.proposal import Language
from engine.store.new_quotes import Customer, new_quote
from engine.store.price_book import PriceBook
from engine.store.settings import Settings
from engine.tariffs.classes import misfit
from engine.tariffs.library import library_tariff, tariff_titles
from engine.tariffs.model import Tariff

BY_DAY: dict[Customer, dict[SiteKind, str]] = {
    "home": {
        "home_out_by_day": text("Little: out on weekdays"),
        "home_in_by_day": text("About half: someone is home"),
        "shop": text("Most: a shop or office at home"),
    },
    "business": {
        "office": text("Most, on weekdays: an office"),
        "factory_one_shift": text("Most, six days a week: one shift"),
        "shop": text("Day and evening, every day: a shop"),
        "hotel": text("About half, every day: a hotel"),
        "factory_24_hour": text("About half: a 24-hour factory"),
        "factory_night": text("Little: it runs at night"),
    },
}
USUAL_KIND: dict[Customer, SiteKind] = {"home": "home_in_by_day", "business": "office"}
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
    site_kind: Annotated[SiteKind, Input("Used by day")] = "home_in_by_day"
    phases: Annotated[
        Literal[1, 3], Input("Supply", "It is on the meter's plate.", choices={1: "One phase", 3: "Three phases"})
    ] = 1
    tariff: Annotated[str | None, Input("Tariff", "It is printed on the bill.")] = None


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
            month = UsualMonth.of(tariff, asked.site_kind, _last_month())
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
        inputs = {
            "site.load": usual_load(asked.site_kind, round(self.kwh, 2), _last_month()).dump(),
            "site.solar.province": asked.province,
        }
        return with_values(new_quote(settings, asked.customer, language, self.tariff, asked.phases, book), inputs)


def _last_month() -> str:
    return month_after(f"{date.today():%Y-%m}", -1)
