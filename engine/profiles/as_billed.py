"""Bring made-up years to the bills that were typed, so that the customer reads their own figures back.

The years differ around those bills, and a tariff's blocks and periods make their mean bill miss by up to a few percent.
"""

from dataclasses import replace

import numpy as np

from engine.base.arrays import Floats, ratio
from engine.base.schema import first_day
from engine.profiles.from_bills import billed_months
from engine.profiles.usual_month import UsualMonth, has_one_price, usual_load
from engine.profiles.years import Years
from engine.project import Project
from engine.project.estimates import FromBills
from engine.tariffs.bill import Usage, bill
from engine.tariffs.rates import Rates

ROUNDS = 8  # each closes most of the gap, as a bill is nearly in proportion to its kWh


def meets_its_bills(source: FromBills, project: Project) -> bool:
    """True if the made-up years are scaled to the bills. Those of format 1 or 2 are not, so they keep their figures."""
    if not project.basis.is_lifelike or project.site.as_a_home is False:
        return False
    if project.site.existing_solar or project.site.metered_on_the_low_side:
        return False
    return has_one_price(project.tariff) or source == _as_a_quick_quote(source)


def _as_a_quick_quote(source: FromBills) -> FromBills:
    first = source.bills[0]
    return usual_load(source.site_kind, first.total, first.month, source.air_conditioning)


def usual_bill(source: FromBills, project: Project) -> float | None:
    """The usual month's, with VAT, where the made-up years are brought to it."""
    tariff = project.tariff
    if not source.is_usual or not meets_its_bills(source, project):
        return None
    (usual,) = source.bills
    if has_one_price(tariff):
        return UsualMonth(Rates.of(tariff, range(1, 13)), np.ones(1), np.zeros(1)).amount(usual.total)
    return UsualMonth.of(tariff, source.site_kind, usual.month, source.air_conditioning).amount(usual.total)


def monthly_scale(source: FromBills, project: Project, years: Years) -> Floats:
    """[12] what each month's load is multiplied by. `years` are laid out under the tariff of the bills."""
    calendar, rates, usage = years.site.calendar, years.site.rates, years.usage

    def mean_bills(scale: Floats) -> Floats:
        by_month = scale[:, None]
        scaled = replace(usage, import_kwh=usage.import_kwh * by_month, peak_kw=usage.peak_kw * by_month, peak_kvar=0.0)
        return bill(rates, scaled).total.mean(axis=0)

    fixed, scale = mean_bills(np.zeros(12)), np.ones(12)
    if (usual := usual_bill(source, project)) is not None:
        for _ in range(ROUNDS):
            scale = scale * _step(usual - fixed.mean(), (mean_bills(scale) - fixed).mean())
    else:
        given = {first_day(each.month): each.total for each in source.bills}
        kwh = np.array([[given.get(month, 0.0)] for month in calendar.months])
        typed, has_bill = bill(rates, Usage(kwh, 0 * kwh, 0 * kwh)).total, billed_months(source, calendar)
        for _ in range(ROUNDS):
            scale = np.where(has_bill, scale * _step(typed - fixed, mean_bills(scale) - fixed), 1.0)
    return scale.round(9)


def _step(wanted: Floats | float, reached: Floats | float) -> Floats:
    """1 where there is no charge to go by."""
    return np.where(np.minimum(wanted, reached) > 0, ratio(wanted, reached), 1.0)
