"""What is borrowed, and the instalments that repay it."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.finance.costs import to_satang
from engine.finance.measures import capital_recovery_factor
from engine.project import Project
from engine.project.terms import Finance


@dataclass(frozen=True)
class Repayments:
    each: float  # instalment
    last: float  # which takes what rounding leaves
    instalments: Floats  # by year, with year 0 first
    interest: Floats  # within those


def borrows_the_total(project: Project) -> bool:
    """A buyer must pay the installer all of it, with VAT, before any grant or refund of VAT arrives.

    Otherwise the loan is a share of year 0's outlay: an investor's, or one in years from format 1 or 2.
    """
    finance = project.finance
    return not project.is_ppa and (not finance.loan_is_net or finance.loan_months is not None)


def borrowed(project: Project, price: float) -> float:
    """Of the total, or of year 0's outlay."""
    finance = project.finance
    if not finance.loan_fraction:
        return 0.0
    if not borrows_the_total(project):
        return max(price * finance.loan_fraction - finance.loan_deposit, 0.0)
    deposit = to_satang(price * (1 - finance.loan_fraction) + finance.loan_deposit)
    return max(round(price - float(deposit), 2), 0.0)


def repayments(finance: Finance, principal: float, years: int) -> Repayments:
    """For years 0 to `years`. Only instalments that are counted in months are rounded to the satang."""
    count, rate = finance.instalment_count, finance.loan_rate / finance.instalments_a_year
    paid = np.minimum(np.arange(years + 1) * finance.instalments_a_year, count)  # by each year's end
    if finance.loan_rate_is == "flat" or rate < 1e-12:
        each = principal * (1 + rate * count) / count
        owed = principal * (1 - paid / count)
    else:
        each = principal * capital_recovery_factor(rate, count)
        owed = each * (1 - (1 + rate) ** (paid - count)) / rate
    in_year = np.diff(paid, prepend=0)
    interest = each * in_year + np.diff(owed, prepend=owed[0])
    if finance.loan_months is None:
        return Repayments(each, each, each * in_year, interest)
    in_all, each = float(to_satang(each * count)), float(to_satang(each))
    last = round(in_all - each * (count - 1), 2)
    return Repayments(each, last, each * in_year + (last - each) * ((paid == count) & (in_year > 0)), interest)
