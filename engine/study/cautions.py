"""What the installer should be warned of, and the few of those warnings that are for the customer too."""

import numpy as np

from engine.base.text import joined, number, restored, text
from engine.dispatch.simulator import Flows
from engine.finance.incentives import claims, why_not
from engine.profiles.site_year import SiteYear
from engine.project import Project
from engine.project.connection import connection_rules
from engine.project.plausible import queries
from engine.project.site import SolarSeries
from engine.project.system import System
from engine.roof.picture import picture_problem
from engine.study.missed_incentives import missed_incentives
from engine.study.offer import Offer
from engine.study.operation import months_held
from engine.system.parts import batteries_in, inverters_in, package_of, panels_in
from engine.system.rules import skipped_checks
from engine.tariffs.classes import class_ends_at_kw, misfit
from engine.tariffs.library import is_home, tariff_notes


def cautions(project: Project, site: SiteYear, offer: Offer, flows: Flows) -> list[str]:
    return [
        *filter(None, [outdated(project, offer.system)]),
        *_products(project, offer.system),
        *site.notes,
        *_tariff(project),
        *_supply(project, site, flows),
        *_inputs(project),
        *filter(None, [project.roof_picture and picture_problem(project.roof_picture)]),
        *_bands(project, offer),
        *_worn_out(project, offer),
        *_battery(project, offer),
        *_deal(project, offer),
        *missed_incentives(project, offer.system),
        *_incentives(project, offer),
    ]


def for_the_customer(project: Project, offer: Offer) -> list[str]:
    missed = [] if project.is_ppa else missed_incentives(project, offer.system, for_customer=True)
    return [*missed, *_worn_out(project, offer), *_deal(project, offer)]


def outdated(project: Project, system: System) -> str:
    """Why a quote of an earlier format, which keeps its figures, should be made again."""
    if project.is_a_home and project.site.as_a_home is False and system.kwp:
        return text(
            "This home's quote is too hopeful. It takes the home to use power steadily, and real ones use it in bursts, so "
            "panels alone save about a fifth less than it says. It keeps its figures until you make a new quote."
        )
    if system.predates_parts and (system.inverters or system.package is not None):
        return text(
            "This quote was saved before SunQuote checked that parts suit each other and the supply. It keeps its parts "
            "and its figures. A new quote may choose others."
        )
    return ""


def may_not_sell(project: Project) -> str:
    """On a Thai tariff, only a home at low voltage may."""
    tariff = project.billed_tariff
    if not project.metering.exports or not (name := tariff.library_id or "").startswith("th-"):
        return ""
    if not is_home(tariff) or not name.endswith("-lv"):
        return text(
            "These figures count payment for export, but only homes at low voltage may sell, and this customer is on "
            "{tariff}. Unless there is a contract, choose 'Not exported' on the Tariff tab.",
            tariff=tariff.title,
        )
    return ""


def wrong_tariff(project: Project, site: SiteYear) -> str:
    """Why the load does not belong in its tariff's class, if it does not. Every bill is then priced at wrong rates."""
    return misfit(project.billed_tariff, float(site.load_kw.max()), site.calendar.monthly_kwh(site.bought_kw))


def _products(project: Project, system: System) -> list[str]:
    parts = [panels_in(project, system), *inverters_in(project, system), batteries_in(project, system)]
    products = [*(part[0] for part in parts if part), *filter(None, [package_of(project, system)])]
    currency = project.tariff.currency
    doubtful = [joined([each.title, query.message], ": ") for each in products for query in queries(each, currency)]
    return [*doubtful, *skipped_checks(project, system)]


def _bands(project: Project, offer: Offer) -> list[str]:
    """A line that stops at some size, with none that starts there, has probably been forgotten beyond it."""
    items = project.proposal.items
    starts = {item.above_kwp for item in items}
    ended = [item for item in items if item.band[1] < offer.pv_kwp - 1e-9 and item.up_to_kwp not in starts]
    return [
        text(
            "'{name}' is priced only up to {kwp} kWp, and no line takes over. This price leaves it out.",
            name=item.title,
            kwp=number(item.band[1]),
        )
        for item in ended
    ]


def _tariff(project: Project) -> list[str]:
    tariff = project.billed_tariff
    notes = tariff_notes(tariff, project.day)
    if is_home(tariff) and project.finance.vat_registered:
        notes.append(text("This is a home tariff, but the figures assume that the customer reclaims VAT."))
    return notes


def _supply(project: Project, site: SiteYear, flows: Flows) -> list[str]:
    tariff, peak = project.billed_tariff, float(site.load_kw.max())
    notes = [wrong_tariff(project, site)]
    class_end, drawn = class_ends_at_kw(tariff), float(flows.grid_kw.max())
    if class_end and peak < class_end <= drawn:
        notes.append(
            text(
                "Charging takes the import to {kw} kW, and one month at {end} kW changes the customer's tariff. "
                "Tick 'Stay in the tariff's class' on the Site tab.",
                kw=number(drawn),
                end=number(class_end),
            )
        )
    sold_kw, most_kw = -float(flows.grid_kw.min()), connection_rules().most_sold_kw
    if is_home(tariff) and sold_kw > most_kw + 1e-6:
        notes.append(
            text(
                "Export reaches {kw} kW, and a home may sell {most} kW. Enter that as the export limit on the Tariff tab.",
                kw=number(sold_kw),
                most=number(most_kw),
            )
        )
    if peak > (limit := project.site.supply_kw) and not (site.estimated and project.uses_power_as_a_home):
        notes.append(
            text(
                "The load alone reaches {kw} kW, above the supply limit of {limit} kW.",
                kw=number(peak),
                limit=number(limit),
            )
        )
    return [note for note in notes if note]


def _inputs(project: Project) -> list[str]:
    notes: list[str] = []
    solar, metering = project.site.solar, project.metering
    if (
        isinstance(solar, SolarSeries)
        and solar.ac
        and project.pv.inverter_efficiency not in (1, type(project.pv)().inverter_efficiency)
    ):
        notes.append(text("The solar data is already AC, so the inverter efficiency is not applied to it."))
    if metering.scheme != "net_billing" and (metering.export_rate or metering.export_fraction):
        notes.append(text("The export price is not used, because the surplus is not sold under net billing."))
    return notes


def _worn_out(project: Project, offer: Offer) -> list[str]:
    battery, life = project.battery, offer.life
    if not battery or not offer.battery_kwh:
        return []
    spent = np.flatnonzero((life.cycles_used[0] > battery.cycle_life) & ~life.replaced[0])
    return [
        text(
            "The battery passes its rated {cycles:,.0f} cycles in year {year} and is kept in use. It may "
            "need replacing then, which is not in these figures.",
            cycles=battery.cycle_life,
            year=year + 1,
        )
        for year in spent[:1]
    ]


def _battery(project: Project, offer: Offer) -> list[str]:
    life, notes = offer.life, list[str]()
    if not offer.battery_kwh:
        return []
    held = months_held(offer.first_peaks, life.limits[0, 0])
    chosen_by_hand = project.control.peak_limit_kw is not None  # a limit that is set ahead is meant to break at times
    if held is not None and held < 12 and (project.basis.knows_the_peaks or chosen_by_hand):
        notes.append(text("The battery holds the peak limit in only {held} of 12 months.", held=held))
    if project.objective == "min_annual_cost":
        notes.append(
            text(
                "The lowest-annual-cost aim charges only for the capacity worn away each year, not for the "
                "whole battery, so it favours large batteries. Judge the purchase by its cash flow."
            )
        )
    return notes


def _deal(project: Project, offer: Offer) -> list[str]:
    dearer = np.flatnonzero(offer.with_switch(offer.in_contract.cash_flow)[1:] < -0.5)
    if project.is_ppa and len(dearer) and not offer.is_empty:
        return [text("On these terms the customer pays more than before in year {year}.", year=dearer[0] + 1)]
    return []


def _incentives(project: Project, offer: Offer) -> list[str]:
    notes: list[str] = []
    for incentive in [] if offer.is_empty else claims(project):
        if why_not(project, incentive, offer.pv_kwp):
            continue
        if project.day > incentive.until:
            notes.append(text("{name} is counted, but it ended on {day}.", name=incentive.title, day=incentive.until))
        if incentive.doubt:
            notes.append(restored(incentive.doubt))
    return notes
