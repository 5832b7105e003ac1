"""A quote played, with its settings and terms unchanged, on years that it was not priced on."""

from dataclasses import dataclass, fields

import numpy as np

from engine.base.arrays import Floats
from engine.finance.deal import vat_factor
from engine.finance.ppa import discounted
from engine.finance.savings import Savings, monthly_savings
from engine.project import Project
from engine.study.offer import Offer
from engine.valuation.evaluator import Evaluator, Settings


@dataclass(frozen=True)
class Replay:
    """One year of a system's life, by month. Bills include VAT, and savings are as the cash flow counts them."""

    load_kwh: Floats  # bought with no system
    solar_kwh: Floats
    before: Floats  # on today's tariff
    pv_only: Floats
    after: Floats
    export_income: Floats
    switch_saving: Floats
    customer_saving: Floats

    @property
    def battery_saving(self) -> Floats:
        """Off the bill."""
        return self.pv_only - self.after

    def only(self, months: list[int]) -> "Replay":
        return Replay(*(getattr(self, item.name)[months] for item in fields(self)))


def replay(evaluator: Evaluator, offer: Offer, settings: Settings, year: int = 1) -> Replay:
    """The mean of the evaluator's years. `settings` are the offer's, laid out on the evaluator's calendar."""
    project, accounts, years = evaluator.project, evaluator.accounts, evaluator.years
    before = evaluator.bills_before(year)
    after, at_peak = evaluator.bills_after(settings, year)
    pv_only, _ = evaluator.bills_after(settings.without_battery(), year)
    savings = monthly_savings(before, after, at_peak)
    if project.is_ppa and year <= project.owner_years:
        kept = (savings.charges - _payments(project, offer, savings, year)) * vat_factor(project)
    else:
        kept = accounts.as_counted(before) - accounts.as_counted(after)
    switch_saving = evaluator.switch_savings(year).mean(axis=0)
    monthly_kwh = years.site.calendar.monthly_kwh
    return Replay(
        load_kwh=monthly_kwh(np.maximum(years.load_kw, 0).mean(axis=0)),
        solar_kwh=monthly_kwh(
            years.site.solar_kw(offer.system, years.pv_kw_per_kwp * accounts.pv_factor[year - 1]).mean(axis=0)
        ),
        before=evaluator.bills_today(year).total.mean(axis=0),
        pv_only=pv_only.total[0].mean(axis=0),
        after=after.total[0].mean(axis=0),
        export_income=savings.export_income[0].mean(axis=0),
        switch_saving=switch_saving,
        customer_saving=kept[0].mean(axis=0) + switch_saving,
    )


def _payments(project: Project, offer: Offer, savings: Savings, year: int) -> Floats:
    if offer.discounts is not None:
        return discounted(savings, np.array(list(offer.discounts.values())))
    return savings.delivered_kwh * (offer.price_per_kwh or 0.0) * (1 + project.ppa.price_escalation) ** (year - 1)
