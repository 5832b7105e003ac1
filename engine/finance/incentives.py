"""What grants and deductions are worth to the owner of a system, under their conditions."""

from itertools import pairwise

import numpy as np

from engine.base.arrays import Flags, Floats
from engine.base.text import number, text
from engine.project import Project
from engine.project.incentives import HOME_DEDUCTION, Incentive, TaxBand, library_incentives
from engine.tariffs.library import is_home


def claims(project: Project) -> list[Incentive]:
    """Those that were ticked. A deduction that is only typed in for a home is the home deduction too."""
    finance = project.finance
    if not _typed_for_a_home(project) or any(each.kind == "deduction" for each in finance.incentives):
        return finance.incentives
    home = library_incentives()[HOME_DEDUCTION]
    typed = home.but(amount=min(finance.tax_deduction, home.amount), claimed_on=None)
    return [*finance.incentives, typed]


def _typed_for_a_home(project: Project) -> bool:
    return bool(project.finance.tax_deduction) and is_home(project.tariff) and not project.is_ppa


def grant_and_relief(project: Project, kwp: Floats, price: Floats) -> tuple[Floats, Floats]:
    """[N] the grant at the start, and the tax saved in year 1. A listed deduction leaves out what a grant paid for."""
    finance = project.finance
    counted = [each for each in claims(project) if not _barred(project, each)]
    granted = sum(each.amount * _fits(each, kwp) for each in counted if each.kind == "grant")
    grant = np.minimum(finance.grant + granted, price)
    relief = np.zeros_like(price)
    if not _typed_for_a_home(project):
        relief += np.minimum(finance.tax_deduction, price) * _flat_rate(project)
    for each in counted:
        if each.kind == "deduction":
            relief += _tax_saved(project, each.tax_bands, np.minimum(each.amount, price - grant) * _fits(each, kwp))
    return grant, relief


def size_steps(project: Project) -> list[float]:
    """The kWp at which an incentive starts or stops, for a search to try."""
    return [kw for each in claims(project) for kw in (each.min_kw, each.max_kw) if kw]


def why_not(project: Project, incentive: Incentive, kwp: float) -> str:
    """Nothing, if it is counted."""
    if barred := _barred(project, incentive):
        return barred
    if _fits(incentive, np.array(kwp)):
        return ""
    if not kwp:
        return text("it is for solar panels")
    if incentive.max_kw is not None and kwp > incentive.max_kw:
        return text(
            "it is for {kw} kW at most, and these panels are {gap:g} kWp over",
            kw=number(incentive.max_kw),
            gap=round(kwp - incentive.max_kw, 4),
        )
    return text(
        "it is for {kw} kW or more, and these panels are {gap:g} kWp short",
        kw=number(incentive.min_kw),
        gap=round(incentive.min_kw - kwp, 4),
    )


def is_a_matter_of_size(project: Project, incentive: Incentive) -> bool:
    """True if the customer meets its other conditions."""
    return not _barred(project, incentive)


def _barred(project: Project, incentive: Incentive) -> str:
    library_id = project.tariff.library_id or ""
    if project.is_ppa:
        return text("it is for customers who buy their system")
    if incentive.schedule and library_id.startswith("th-") and not library_id.startswith(f"th-{incentive.schedule}."):
        return text("it is for tariff schedule {schedule}", schedule=incentive.schedule)
    if project.has_ended(incentive):
        return text("it ended on {day}", day=incentive.until)
    return ""


def _fits(incentive: Incentive, kwp: Floats) -> Flags:
    return (kwp > 0) & (kwp >= incentive.min_kw - 1e-9) & (kwp <= (incentive.max_kw or np.inf) + 1e-9)


def _flat_rate(project: Project) -> float:
    finance = project.finance
    return finance.tax_rate if finance.deduction_tax_rate is None else finance.deduction_tax_rate


def _tax_saved(project: Project, bands: list[TaxBand], deducted: Floats) -> Floats:
    """Given only the owner's top rate, the income is taken at the top of that band."""
    income, rate = project.finance.taxable_income, _flat_rate(project)
    if income is None:
        income = next((above.above for band, above in pairwise(bands) if band.rate == rate), None)
    if income is None or not bands:
        return deducted * rate
    return _tax(bands, np.array(income)) - _tax(bands, income - deducted)


def _tax(bands: list[TaxBand], income: Floats) -> Floats:
    rises = np.diff([0.0, *(band.rate for band in bands)])
    return (np.maximum(income[..., None] - [band.above for band in bands], 0) * rises).sum(axis=-1)
