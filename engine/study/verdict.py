"""The one decision about a quote. The headline, its colour, the advice, the export prompt and the proposal all read it."""

from dataclasses import dataclass
from enum import StrEnum, auto

from engine.finance.measures import capital_recovery_factor, npv
from engine.project import Project
from engine.study.backup import Outages
from engine.study.ladder import Ladder
from engine.study.offer import Offer
from engine.study.risk import Risk
from engine.system.pricing import fixed_at
from engine.system.rules import broken_rules


class Finding(StrEnum):
    INSTALL = auto()
    INSTALL_FOR_BACKUP = auto()
    BACKUP_FALLS_SHORT = auto()
    NOTHING_TO_PRICE = auto()
    CANNOT_BE_BUILT = auto()
    INSTALL_NOTHING = auto()
    NOTHING_SERVES_THE_AIM = auto()
    CHANGE_TARIFF_ONLY = auto()
    KEEP_THE_TARIFF = auto()
    SOLAR_ALONE_IS_BETTER = auto()
    BATTERY_ALONE_IS_BETTER = auto()
    DOES_NOT_PAY = auto()
    MISSES_TARGET = auto()
    CUSTOMER_PAYS_MORE = auto()
    PAYS_ONLY_WITH_HINDSIGHT = auto()
    NO_KWH_TO_SELL = auto()


@dataclass(frozen=True)
class Choice:
    """Another quote that one click can take."""

    project: Project
    offer: Offer


@dataclass(frozen=True)
class BackupPrice:
    """What the customer gives up against the best solar alone, over the system's life or a PPA's term."""

    total: float  # discounted
    monthly: float  # the level payment that is worth as much


@dataclass(frozen=True)
class Verdict:
    finding: Finding
    better: Choice | None = None
    hindsight_loss: float = 0.0  # of the battery, if most years are middling
    is_about_backup: bool = False  # the battery is there for outages, so it need not pay
    backup_price: BackupPrice | None = None

    @property
    def is_good(self) -> bool:
        return self.finding in (Finding.INSTALL, Finding.INSTALL_FOR_BACKUP)


def decide(
    project: Project, quote: Offer, pv_only: Offer, ladder: Ladder, risk: Risk | None, outages: Outages | None = None
) -> Verdict:
    """The first finding that holds, from the most basic up."""
    solar, battery, staying = ladder.solar, ladder.battery, ladder.staying

    def instead(finding: Finding, offer: Offer, terms: Project = project) -> Verdict:
        return Verdict(finding, Choice(fixed_at(terms, offer.system), offer))

    if not project.pv.span[1] and not project.battery:
        return Verdict(Finding.NOTHING_TO_PRICE)
    if broken_rules(project, quote.system):
        return Verdict(Finding.CANNOT_BE_BUILT)
    if project.is_ppa and project.ppa.contract == "fixed_price" and _supplies_nothing(quote):
        return Verdict(Finding.NO_KWH_TO_SELL)
    if project.backup and outages and (outages.wanted_hours or outages.p90_hours > 0):
        return _for_backup(project, quote, ladder, outages)
    if staying and _tariff_change_loses(quote, ladder):
        return instead(Finding.KEEP_THE_TARIFF, staying, project.but(switch_tariff=None))
    if quote.is_empty and not solar.is_empty:
        return instead(Finding.NOTHING_SERVES_THE_AIM, solar)
    if ladder.switch and solar.is_empty and (quote.is_empty or quote.worth < 0):
        return Verdict(Finding.CHANGE_TARIFF_ONLY)
    if quote.is_empty:
        return Verdict(Finding.INSTALL_NOTHING)
    if quote.battery_kwh and battery and battery is not quote and not battery.pv_kwp and battery.worth > solar.worth:
        return instead(Finding.BATTERY_ALONE_IS_BETTER, battery)
    if quote.battery_kwh and not solar.is_empty and solar.worth > quote.worth:
        return instead(Finding.SOLAR_ALONE_IS_BETTER, solar)
    if project.is_ppa and not quote.meets_target:
        return Verdict(Finding.MISSES_TARGET)
    if not project.is_ppa and (quote.owner.npv < -0.005 or quote.owner.payback_years is None):
        return Verdict(Finding.DOES_NOT_PAY) if solar.is_empty else instead(Finding.DOES_NOT_PAY, solar)
    if pays_more(project, quote):
        return Verdict(Finding.CUSTOMER_PAYS_MORE)
    if not quote.meets_target:
        return Verdict(Finding.MISSES_TARGET)
    if (loss := _hindsight_loss(project, quote, pv_only, solar, risk)) > 0:
        return Verdict(Finding.PAYS_ONLY_WITH_HINDSIGHT, hindsight_loss=loss)
    return Verdict(Finding.INSTALL)


def _tariff_change_loses(quote: Offer, ladder: Ladder) -> bool:
    staying = ladder.staying
    return staying is not None and staying.worth > max(quote.whole_worth, ladder.solar.whole_worth, 0) + 1


def _for_backup(project: Project, quote: Offer, ladder: Ladder, outages: Outages) -> Verdict:
    """What such a battery does not earn back is the price of backup. An investor must still get the target."""
    if outages.falls_short:
        return Verdict(Finding.BACKUP_FALLS_SHORT, is_about_backup=True)
    if ladder.staying and _tariff_change_loses(quote, ladder):
        staying = Choice(project.but(switch_tariff=None), quote)
        return Verdict(Finding.KEEP_THE_TARIFF, staying, is_about_backup=True)
    if project.is_ppa and not quote.meets_target:
        return Verdict(Finding.MISSES_TARGET, is_about_backup=True)
    total = max(ladder.solar.in_contract.npv - quote.in_contract.npv, 0.0)
    monthly = total * capital_recovery_factor(project.finance.discount_rate, project.owner_years) / 12
    return Verdict(Finding.INSTALL_FOR_BACKUP, is_about_backup=True, backup_price=BackupPrice(total, monthly))


def _supplies_nothing(offer: Offer) -> bool:
    return bool(offer.battery_kwh and offer.life.savings.delivered_kwh[0, 0] <= 0)


def pays_more(project: Project, offer: Offer) -> bool:
    """Than today, with any change of tariff: in a year of a PPA, or in a purchase's first year or over its life."""
    if project.is_ppa:
        flows = offer.with_switch(offer.in_contract.cash_flow)
        return bool(flows[1:].min() < -0.5 or npv(flows, project.finance.discount_rate) < -0.5)
    return offer.customer_saving_year1 < -0.5 or (offer.worth >= 0 and offer.whole_worth < -0.5)


def _hindsight_loss(project: Project, quote: Offer, pv_only: Offer, solar: Offer, risk: Risk | None) -> float:
    """What the battery would lose if its saving were a middling other year's throughout."""
    saving = pv_only.bill - quote.bill
    if not project.basis.knows_the_peaks or risk is None or risk.battery_saving_p50 is None or saving <= 0:
        return 0.0
    finance = project.finance
    yearly = (pv_only.life.after.total - quote.life.after.total)[0].sum(axis=1)
    counted = float(npv([0, *yearly], finance.discount_rate)) / (
        1 + project.billed_tariff.vat_rate * finance.vat_registered
    )
    lifetime = counted * (1 if project.is_ppa else 1 - finance.tax_rate)
    return lifetime * (1 - risk.battery_saving_p50 / saving) - (quote.worth - solar.worth)
