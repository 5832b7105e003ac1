"""Everything that a study finds."""

from collections.abc import Sequence
from dataclasses import dataclass

from engine.base.text import text
from engine.dispatch.designs import Designs
from engine.dispatch.sheet import Sheet
from engine.dispatch.simulator import Flows
from engine.finance.quotation import Quotation, quotation
from engine.profiles.site_year import SiteYear
from engine.project import Project
from engine.project.controllers import Controller
from engine.project.digest import digest_of
from engine.project.extras import Option
from engine.project.saved import OtherDeal, SavedDesign, SavedQuote, Sweep, Upgrade
from engine.project.variants import with_a_searched_schedule, with_chosen_parts
from engine.study.backup import Outages
from engine.study.cautions import outdated
from engine.study.cures import Cures
from engine.study.ladder import Ladder
from engine.study.offer import Offer, whole_returns
from engine.study.operation import Operation, RuleResult
from engine.study.replay import Replay
from engine.study.risk import Risk
from engine.study.tariff_advice import TariffAdvice
from engine.study.verdict import Verdict
from engine.tariffs.bill import Bills
from engine.valuation.evaluator import Evaluator
from engine.valuation.saved_designs import saved_design


@dataclass(frozen=True)
class SearchResult:
    """What the search chose. All else follows from it without another search."""

    design: Designs
    passed_over: Designs | None = None  # a typical system or battery, when the search chose none, to show why
    optimised: Designs | None = None  # for comparison, when the design follows a fixed rule
    convergence: Sequence[float] = ()
    backup_reserve: float | None = None  # in place of the project's, when hours of backup were asked for
    kept_sizes: bool = False  # from a search at other prices, so others may now be better
    device: Controller | None = None  # the controller, where it came with the products

    @property
    def kwp(self) -> float:
        return self.design.system.kwp

    @property
    def with_battery(self) -> Designs | None:
        return next((each for each in (self.design, self.passed_over) if each and each.system.kwh), None)

    def as_built(self, project: Project) -> Project:
        return with_chosen_parts(project, (self.with_battery or self.design).system, self.device, self.backup_reserve)


@dataclass(frozen=True)
class PricedOption:
    option: Option
    project: Project  # as it is built
    offer: Offer
    design: SavedDesign


@dataclass(frozen=True)
class Result:
    """Its figures are on the project's basis, but for `study_year`, `flows` and `operation`."""

    project: Project
    evaluator: Evaluator  # for further questions; its progress is spent
    found: SearchResult
    before: Bills  # year 1 with no system, on today's tariff
    offer: Offer
    pv_only: Offer  # the same panels with no battery
    passed_over: Offer | None
    study_year: Replay  # under the quoted settings
    flows: Flows
    operation: Operation
    rules: list[RuleResult]
    ladder: Ladder
    verdict: Verdict
    cures: Cures
    warnings: list[str]
    risk: Risk | None
    tariff_advice: TariffAdvice | None
    outages: Outages | None = None
    battery_saving_bound: float | None = None
    bound_sought: bool = False
    upgrades: Sequence[Upgrade] = ()  # found with the bound
    deals: Sequence[OtherDeal] = ()  # likewise
    options: Sequence[PricedOption] = ()
    unpriced_options: Sequence[str] = ()  # why each was left out
    sweeps: Sequence[Sweep] = ()

    @property
    def site(self) -> SiteYear:
        return self.evaluator.site

    @property
    def as_built(self) -> Project:
        """`project` is as it was entered. This has the battery, controller and reserve that the search chose."""
        return self.found.as_built(self.project)

    @property
    def why_outdated(self) -> str:
        return outdated(self.project, self.offer.system)

    @property
    def quotation(self) -> Quotation:
        return quotation(self.as_built, self.offer.system)

    @property
    def is_below_cost(self) -> bool:
        return self.quotation.is_below_cost

    def sheet(self, year: int = 1) -> Sheet | None:
        """The battery's settings for a year of its life."""
        offer = self.offer
        if not offer.battery_kwh:
            return None
        return Sheet(self.as_built, self.site, offer.design, offer.life.limits[0, year - 1])

    @property
    def bill_before(self) -> float:
        return float(self.before.total.sum())

    @property
    def battery_saving(self) -> float:
        return self.pv_only.bill - self.offer.bill

    def as_counted(self, off_the_bill: float) -> float:
        """An amount with VAT, on the footing of the cash flow."""
        return off_the_bill / (1 + self.project.billed_tariff.vat_rate * self.project.finance.vat_registered)

    @property
    def solar_kwh(self) -> float:
        return float(self.flows.pv_kw.sum()) * self.site.calendar.step_hours

    @property
    def expected_solar_kwh(self) -> float:
        """In the mean of the years that the quote is priced on."""
        sun = self.evaluator.years.pv_kw_per_kwp
        return float(self.site.solar_kw(self.offer.system, sun).sum()) / len(sun) * self.site.calendar.step_hours

    @property
    def solar_lost_kwh(self) -> float:
        return self.offer.solar_lost_kwh

    @property
    def switch_saving(self) -> float:
        """In year 1, from the quote's change of tariff alone."""
        return self.offer.switch.saving if self.offer.switch else 0.0

    @property
    def share_of_bound(self) -> float | None:
        """Both are for the study year."""
        bound = self.battery_saving_bound
        return float(self.study_year.battery_saving.sum()) / bound if bound and bound >= 1 else None

    @property
    def named_options(self) -> list[tuple[str, Project, Offer]]:
        return [
            (each.option.name or text("Option {number}", number=index), each.project, each.offer)
            for index, each in enumerate(self.options, 1)
        ]

    @property
    def with_battery(self) -> Offer | None:
        return next((offer for offer in (self.offer, self.passed_over) if offer and offer.battery_kwh), None)

    def to_save(self) -> SavedQuote:
        found, evaluator, optimised = self.found, self.evaluator, None
        if found.optimised:
            built = with_chosen_parts(self.project, found.design.system, found.device)
            optimised = saved_design(evaluator.under(with_a_searched_schedule(built)), found.optimised)
        return SavedQuote(
            inputs_digest=digest_of(self.project),
            design=saved_design(evaluator, found.design),
            passed_over=saved_design(evaluator, found.passed_over) if found.passed_over else None,
            optimised=optimised,
            device=found.device,
            backup_reserve=found.backup_reserve,
            kept_sizes=found.kept_sizes,
            npv=whole_returns(self.project, self.offer).npv,
            battery_saving_bound=self.battery_saving_bound,
            upgrades=list(self.upgrades),
            deals=list(self.deals),
            convergence=[round(best, 2) for best in found.convergence],
            sweeps=list(self.sweeps),
        )
