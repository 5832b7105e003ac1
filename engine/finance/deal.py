"""Each party's cash flow. Arrays are [N designs, years + 1], with year 0 first."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.finance.costs import Costs
from engine.finance.incentives import grant_and_relief
from engine.finance.measures import discount_factors, npv
from engine.finance.ppa import Terms, solve_terms
from engine.finance.savings import Savings
from engine.project import Project


@dataclass(frozen=True)
class Ledger:
    """One party's money. Outgoings are positive here, and are subtracted in `flows`."""

    purchase: Floats
    incentives: Floats
    income: Floats
    upkeep: Floats
    replacements: Floats
    depreciation: Floats
    tax: Floats

    @property
    def flows(self) -> Floats:
        return self.incentives + self.income - self.purchase - self.upkeep - self.replacements - self.tax


@dataclass(frozen=True)
class Deal:
    owner: Ledger  # whoever pays for the system, over the years that they own it
    customer: Ledger  # the same as the owner in a purchase
    costs: Costs
    terms: Terms | None

    def margin(self, project: Project) -> Floats:
        """The owner's NPV at the target IRR: not negative when the target is met."""
        margin = npv(self.owner.flows, project.finance.target_irr)
        return np.where(np.abs(margin) < 1e-9 * self.costs.price, 0.0, margin)


def vat_factor(project: Project) -> float:
    """What turns an amount before VAT into what it costs the customer."""
    return 1.0 if project.finance.vat_registered else 1 + project.billed_tariff.vat_rate


def deal_of(project: Project, costs: Costs, savings: Savings, to_sign: bool = False) -> Deal:
    """The equipment's own: the savings are against the same tariff with no system.

    A PPA's terms are rounded only `to_sign`, since the steps would mislead a search.
    """
    finance, vat = project.finance, vat_factor(project)
    saved = savings.charges + savings.export_income + (0 if finance.vat_registered else savings.vat)
    if not project.is_ppa:
        owner = _owner(project, costs, _from_year_one(saved), vat)
        return Deal(owner, owner, costs, None)

    contract = np.arange(1, finance.years + 1) <= project.owner_years
    credit = savings.export_income * contract
    needed = -npv(_owner(project, costs, _from_year_one(credit), 1.0).flows, finance.target_irr)
    weights = discount_factors(finance.target_irr, finance.years)[1:] * contract * (1 - finance.tax_rate)
    terms = solve_terms(project, savings, needed, weights, rounded=to_sign and project.ppa.rounds_terms)
    owner = _owner(project, costs, _from_year_one(terms.payments + credit), 1.0)

    income = _from_year_one(np.where(contract, (savings.charges - terms.payments) * vat, saved))
    afterwards, nothing = np.append(False, ~contract) * vat, np.zeros_like(income)
    customer = Ledger(
        nothing, nothing, income, costs.upkeep * afterwards, costs.replacements * afterwards, nothing, nothing
    )
    return Deal(owner, customer, costs, terms)


def _owner(project: Project, costs: Costs, income: Floats, vat: float) -> Ledger:
    """Replacements are expensed. What is not yet depreciated is written off in the owner's last year."""
    finance, years = project.finance, project.owner_years
    year = np.arange(years + 1)
    price = costs.price if vat == 1 else costs.total
    grant, relief = grant_and_relief(project, costs.kwp, price)
    written_off = np.where(year == years, 1.0, np.minimum(year / finance.depreciation_years, 1))
    depreciation = np.outer(price - grant, np.diff(written_off, prepend=0))
    income, upkeep, replacements = income[:, year], costs.upkeep[:, year] * vat, costs.replacements[:, year] * vat
    return Ledger(
        purchase=np.outer(price, year == 0),
        incentives=np.outer(grant, year == 0) + np.outer(relief, year == 1),
        income=income,
        upkeep=upkeep,
        replacements=replacements,
        depreciation=depreciation,
        tax=finance.tax_rate * (income - upkeep - replacements - depreciation) + 0.0,
    )


def _from_year_one(amounts: Floats) -> Floats:
    return np.concatenate([np.zeros((len(amounts), 1)), amounts], axis=1)
