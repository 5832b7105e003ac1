"""The customer's headline figures, each decided and rounded here alone.

Tables, workbooks and the window's key figures print the values. The cover, "Good to know" and the cards print the words.
"""

from dataclasses import dataclass

import numpy as np

from engine.base.text import text
from engine.profiles.loads import load_of
from engine.project import Project
from engine.report.quote.plainly import about, exactly, roughly, rounded_down, rounding_step
from engine.report.shapes.table import Figure, share
from engine.study.offer import Offer
from engine.study.result import Result


@dataclass(frozen=True)
class HeadlineFigures:
    """With VAT, unless the customer reclaims it. Bills and savings are year 1's."""

    project: Project
    price: float
    saving: float  # the system's own
    switch_saving: float  # of a change of tariff, by itself
    bill_before: float  # on today's tariff
    payback: Figure  # in years, before any loan; like the IRR, it is the investor's under a PPA
    irr: Figure
    npv: float  # before any loan; like the gain, it stops at the end of a PPA
    loan_cost: float | None  # the interest on the customer's loan, less the tax that it saves
    gain: float  # after that

    @classmethod
    def of(cls, project: Project, offer: Offer) -> "HeadlineFigures":
        before, loan = offer.life.before, None if project.is_ppa else offer.loan
        switch_saving = offer.switch.saving if offer.switch else 0.0
        on_the_quoted_tariff = float((before.total - before.vat * project.finance.vat_registered)[0].sum())
        without_a_loan = float(offer.in_contract.cumulative[-1])
        gain = float(loan.equity.cumulative[-1]) if loan else without_a_loan
        return cls(
            project,
            price=offer.capex,
            saving=offer.system_saving,
            switch_saving=switch_saving,
            bill_before=on_the_quoted_tariff + switch_saving,
            payback=Figure(offer.owner.payback_years, 1),
            irr=share(offer.owner.irr),
            npv=offer.in_contract.npv,
            loan_cost=without_a_loan - gain if loan and loan.interest.any() else None,
            gain=gain,
        )

    @property
    def bill_after(self) -> float:
        """With a PPA's payments, and less what export earns."""
        return self.bill_before - self.saving - self.switch_saving

    @property
    def typed_bill(self) -> float | None:
        """The usual month's, with VAT, where that is the bill before."""
        usual = None if self.project.site.planned_loads else load_of(self.project.site.load).usual_bill(self.project)
        if usual is None:
            return None
        counted = usual / (1 + self.project.tariff.vat_rate * self.project.finance.vat_registered)
        return float(round(usual)) if abs(counted - self.bill_before / 12) < 0.5 else None

    @property
    def monthly_bills(self) -> tuple[float, float]:
        """Before and after, rounded only so far that they still differ by the savings as those are printed."""
        before, after = self.bill_before / 12, self.bill_after / 12
        savings = [each / 12 for each in (self.saving, self.switch_saving) if each]
        printed, leeway = sum(map(roughly, savings)), sum(map(rounding_step, savings)) / 2
        typed = None if self.project.finance.vat_registered and self.project.tariff.vat_rate else self.typed_bill
        step = min(rounding_step(before), *(max(rounding_step(each), 10) for each in (after, before - after)))
        while True:
            shown = typed or roughly(before, step), roughly(after, step)
            if step == 1 or self.saving <= 0 or abs(shown[0] - shown[1] - printed) <= leeway:
                return shown
            step /= 10

    @property
    def price_words(self) -> str:
        return exactly(self.project, self.price)

    @property
    def monthly_saving_words(self) -> str:
        return about(self.project, self.saving / 12)

    @property
    def yearly_saving_words(self) -> str:
        return about(self.project, self.saving)

    @property
    def monthly_switch_words(self) -> str:
        """What the change of tariff saves, or costs."""
        return about(self.project, abs(self.switch_saving) / 12)

    @property
    def payback_words(self) -> str:
        return text("Never") if self.payback.value is None else text("about {years} years", years=str(self.payback))

    @property
    def irr_words(self) -> str:
        return text("about {amount}", amount=str(self.irr)) if (self.irr.value or 0) > 0 else text("None")

    @property
    def gain_words(self) -> str:
        """The gain, or the net cost."""
        return about(self.project, abs(self.gain))

    @property
    def npv_words(self) -> str:
        return about(self.project, self.npv)


@dataclass(frozen=True)
class SavingFloor:
    """What one year's saving has nine chances in ten of reaching. The chances cover sites and roofs, as well as weather."""

    year: int
    expected: float
    at_least: float

    @property
    def promised(self) -> float:
        return rounded_down(self.at_least)


def saving_floors(result: Result) -> list[SavingFloor]:
    """Year 1's, and that of the later year in which it is lowest, if any is lower. They stop at the end of a PPA."""
    if result.risk is None or result.offer.system_saving <= 0:
        return []
    expected = result.offer.life.deal.customer.income[0, 1 : result.project.owner_years + 1]
    at_least = np.minimum(result.risk.p90_savings[: len(expected)], expected)
    years = dict.fromkeys([0, int(at_least.round().argmin())])
    return [SavingFloor(year + 1, float(expected[year]), float(at_least[year])) for year in years]


def kwh_words(kwh: float) -> str:
    """A year's energy, which `energy.YearlyEnergy` holds."""
    return f"{roughly(kwh):,.0f}"
