"""One design, priced over its whole life."""

from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats
from engine.base.text import InputError, text
from engine.dispatch.designs import Designs
from engine.dispatch.kernel import LOST, PEAK
from engine.finance.costs import Costs, costs_of, to_satang
from engine.finance.deal import deal_of
from engine.finance.loan import borrowed, borrows_the_total, repayments
from engine.finance.measures import irr_roots, npv, payback_years
from engine.finance.switch import Switch
from engine.project import Project
from engine.project.system import System
from engine.project.variants import with_the_total_for
from engine.valuation.accounts import saving_at_target
from engine.valuation.evaluator import Evaluator
from engine.valuation.life import Life, life_of


@dataclass(frozen=True)
class Returns:
    cash_flow: Floats  # year 0 first
    cumulative: Floats
    npv: float
    irr: float | None
    other_irrs: list[float]  # that are not negative; a negative one misleads nobody
    payback_years: float | None
    discounted_payback_years: float | None

    @classmethod
    def of(cls, flows: Floats, rate: float) -> "Returns":
        """A flow that starts with money in hand, as after a loan and a grant, is no investment and has no IRR."""
        roots = [] if flows[0] > 0.005 else irr_roots(flows)
        return cls(
            flows + 0.0,
            np.cumsum(flows),
            float(npv(flows, rate)),
            max(roots, default=None),
            [root for root in roots[:-1] if root >= 0],
            payback_years(flows),
            payback_years(flows, rate),
        )


@dataclass(frozen=True)
class Loan:
    principal: float
    instalments: Floats  # by year, with year 0 first
    interest: Floats  # within those
    equity: Returns  # the owner's flows after the loan, and the tax that its interest saves
    monthly: float  # the instalment, or a twelfth of a yearly one
    last: float  # instalment, which takes what rounding leaves


@dataclass(frozen=True)
class Offer:
    """The returns are the equipment's own. Any change of tariff that comes with it stands beside them."""

    life: Life
    switch: Switch | None
    capex: float  # what the owner pays, with VAT only if it cannot be reclaimed
    monthly_bills: Floats  # year 1, with VAT
    owner: Returns
    customer: Returns
    in_contract: Returns  # the customer's, without the years after a PPA, whose upkeep would give the investment away
    loan: Loan | None
    meets_target: bool
    worth: float  # what options are compared by: the NPV of a purchase, the customer's saving under a PPA
    discounts: dict[str, float] | None
    price_per_kwh: float | None
    lcoe: float | None
    co2_tonnes: Floats  # by year

    @property
    def design(self) -> Designs:
        return self.life.designs

    @property
    def system(self) -> System:
        return self.design.system

    @property
    def pv_kwp(self) -> float:
        return self.system.kwp

    @property
    def battery_kwh(self) -> float:
        return self.system.kwh

    @property
    def battery_kw(self) -> float:
        return self.system.kw

    @property
    def sizes(self) -> tuple[float, float, float]:
        return self.system.sizes

    @property
    def markup(self) -> float:
        """What turned the prices entered into those charged."""
        return float(self.life.deal.costs.markup[0])

    @property
    def total(self) -> float:
        """The quotation's, with VAT."""
        return float(self.life.deal.costs.total[0])

    @property
    def bill(self) -> float:
        return float(self.monthly_bills.sum())

    @property
    def incentives(self) -> float:
        """The grant, and the tax that a deduction saves."""
        return float(self.life.deal.owner.incentives[0].sum())

    @property
    def is_empty(self) -> bool:
        return self.system.is_empty

    @property
    def system_saving(self) -> float:
        """The customer's in year 1."""
        return float(self.life.deal.customer.income[0, 1])

    @property
    def customer_saving_year1(self) -> float:
        return self.system_saving + (self.switch.saving if self.switch else 0.0)

    @property
    def whole_worth(self) -> float:
        return self.worth + (self.switch.npv if self.switch else 0.0)

    def with_switch(self, flows: Floats) -> Floats:
        """Flows of the customer's, with those of the change of tariff added."""
        return flows + self.switch.flows[: len(flows)] if self.switch else flows

    @property
    def solar_lost_kwh(self) -> float:
        """Surplus that can be neither used nor sold in year 1, less what existing panels lose without the system."""
        return float(self.life.first_meters[0, :, LOST].sum(axis=(1, 2)).mean()) - self.life.lost_before_kwh

    @property
    def first_peaks(self) -> Floats:
        """[K, 12, P] the highest import in each of the years that the first might be like."""
        return self.life.first_meters[0, :, PEAK]


def offer_of(evaluator: Evaluator, design: Designs, limits: Floats | None = None) -> Offer:
    project, life = evaluator.project, life_of(evaluator, design, limits)
    if project.is_ppa and project.ppa.rounds_terms:
        life = replace(life, deal=deal_of(project, life.deal.costs, life.savings, to_sign=True))
    return _offer(project, life, evaluator.switch)


def price_quote(evaluator: Evaluator, design: Designs) -> Offer:
    """The design that is quoted, which takes any agreed total. Terms that could not be signed are refused."""
    project = with_the_total_for(evaluator.project, design.system)
    offer = offer_of(evaluator if project is evaluator.project else evaluator.under(project), design)
    _check_price(project, offer)
    return offer


def _check_price(project: Project, offer: Offer) -> None:
    costs, pricing, finance = offer.life.deal.costs, project.pricing, project.finance
    if pricing.has_total_for(offer.system) and not any(each.amount[0] for each in costs.lines):
        problem = text("The agreed total needs a system that has a price. Enter the prices, and fix the sizes.")
        raise InputError(problem, "pricing.total_with_vat")
    if offer.is_empty:
        return
    if pricing.discount and not costs.price[0]:
        problem = text(
            "The discount of {discount:,.2f} leaves nothing of the price of {price:,.2f}, before VAT. Lower it.",
            discount=pricing.discount,
            price=float(costs.listed[0]),
        )
        raise InputError(problem, "pricing.discount")
    if finance.loan_fraction and finance.loan_deposit and offer.loan is None:
        problem = text(
            "The deposit of {deposit:,.2f} leaves nothing to borrow. Lower it.", deposit=finance.loan_deposit
        )
        raise InputError(problem, "finance.loan_deposit")


def repriced(offer: Offer, project: Project) -> Offer:
    """Under a project that differs only in its prices or a PPA's terms, which the simulation does not depend on."""
    life = offer.life
    deal = deal_of(project, costs_of(project, life.designs.systems, life.replaced), life.savings, to_sign=True)
    return _offer(project, replace(life, deal=deal), offer.switch)


def _offer(project: Project, life: Life, switch: Switch | None) -> Offer:
    design = life.designs
    deal, rate = life.deal, project.finance.discount_rate
    owner, terms = deal.owner, deal.terms
    useful_kwh = (life.savings.delivered_kwh + life.savings.exported_kwh)[0]
    outlay = (owner.purchase - owner.incentives + owner.upkeep + owner.replacements)[0]
    energy = float(npv(np.append(0, useful_kwh[: project.owner_years]), rate))
    discounts = None if terms is None or terms.discounts is None else terms.discounts[0].tolist()
    return Offer(
        life,
        switch,
        capex=float(owner.purchase[0, 0]),
        monthly_bills=life.after.total[0, 0],
        owner=Returns.of(owner.flows[0], rate),
        customer=Returns.of(deal.customer.flows[0], rate),
        in_contract=Returns.of(deal.customer.flows[0, : project.owner_years + 1], rate),
        loan=_loan(project, deal.costs, owner.flows[0]),
        meets_target=bool(not design.system.is_empty and deal.margin(project)[0] >= 0),
        worth=float(worth(project, life)),
        discounts=None if discounts is None else dict(zip(project.line_names, discounts, strict=True)),
        price_per_kwh=None if terms is None or terms.price_per_kwh is None else float(terms.price_per_kwh[0]),
        lcoe=float(npv(outlay, rate)) / energy if energy > 1e-6 else None,
        co2_tonnes=useful_kwh * project.finance.co2_kg_per_kwh / 1000,
    )


def worth(project: Project, life: Life) -> float:
    if project.is_ppa:
        return float(saving_at_target(project, life.deal)[0])
    return float(npv(life.deal.owner.flows[0], project.finance.discount_rate))


def _loan(project: Project, costs: Costs, flows: Floats) -> Loan | None:
    finance = project.finance
    principal = borrowed(project, float(costs.total[0] if borrows_the_total(project) else -flows[0]))
    if principal <= 0:
        return None
    repaid = repayments(finance, principal, len(flows) - 1)
    equity = flows - repaid.instalments + finance.tax_rate * repaid.interest
    equity[0] += principal
    monthly = float(to_satang(repaid.each * finance.instalments_a_year / 12))
    returns = Returns.of(equity, finance.discount_rate)
    return Loan(principal, repaid.instalments, repaid.interest, returns, monthly, repaid.last)


def whole_returns(project: Project, offer: Offer) -> Returns:
    """The owner's, with the change of tariff where the owner is the customer."""
    if project.is_ppa or offer.switch is None:
        return offer.owner
    return Returns.of(offer.with_switch(offer.owner.cash_flow), project.finance.discount_rate)
