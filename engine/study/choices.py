"""Three systems to set before a customer at once: the quickest payback, the best value, and one with backup."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.base.progress import Progress
from engine.dispatch.designs import PV, Designs
from engine.dispatch.lanes import LANES
from engine.finance.measures import npv, payback_years
from engine.project import Project
from engine.project.saved import SavedQuote
from engine.search.backup import roughly_cheapest_backup
from engine.search.optimise import optimise
from engine.search.scoring import Scorer
from engine.search.space import Space
from engine.study import prepare
from engine.study.backup import Carried, carried
from engine.study.cures import solar_deal
from engine.study.offer import Offer, price
from engine.tariffs.library import is_home
from engine.valuation.evaluator import Evaluator

Kind = Literal["quickest", "best", "backup"]
WORTH_AT_LEAST = 0.25  # of the best value, or one panel would often pay back quickest
LEAST_KWP = 1.5  # unless it is a package: no job smaller than this is done at a price per kWp
MOST_SIZES = 2000
HOME_BACKUP, BUSINESS_BACKUP = {"load_share": 0.3, "hours": 4}, {"load_share": 0.2, "hours": 2}


@dataclass(frozen=True)
class Candidate:
    """Opening its project with its saved quote gives these same figures."""

    kind: Kind
    project: Project
    evaluator: Evaluator
    offer: Offer
    saved: SavedQuote
    bill_before: float  # a year's, on the footing of the cash flow
    outages: Carried | None = None


def solar_choices(project: Project, progress: Progress) -> list[Candidate]:
    """The quickest and the best; or only the best, which is then empty, if no solar pays."""
    alone = project.changed(battery=None)
    evaluator = prepare(alone, progress)
    space = Space.of(alone, evaluator.site)
    best = _candidate("best", alone, evaluator, optimise(evaluator, space, progress))
    if best.offer.is_empty:
        return [best]
    design = _quickest(evaluator, space, best.offer)
    quickest = _candidate("quickest", alone.at_sizes(float(design.sizes[0, PV])), evaluator, design)
    if (quickest.offer.owner.payback_years or np.inf) >= (best.offer.owner.payback_years or np.inf):
        quickest = replace(best, kind="quickest")
    return [quickest, best]


def backup_choice(project: Project, best: Candidate, progress: Progress) -> Candidate:
    """The cheapest battery that gives the usual hours beside the best panels. It stores their surplus, and no more."""
    wanted = HOME_BACKUP if is_home(project.tariff) else BUSINESS_BACKUP
    backed_up = project.changed(pv={"kwp": best.offer.pv_kwp}, backup=wanted, control={"strategy": "self_consumption"})
    has_other_sun = bool(backed_up.battery and backed_up.battery.hybrid)
    evaluator = prepare(backed_up, progress) if has_other_sun else best.evaluator.under(backed_up, progress)
    found = roughly_cheapest_backup(evaluator, Space.of(backed_up, evaluator.site), wanted["hours"], progress)
    choice = _candidate("backup", backed_up, evaluator, found.design, found.reserve)
    built, offer = choice.evaluator, choice.offer
    return replace(choice, outages=carried(built, offer, built.flows(offer.life)))


def _candidate(
    kind: Kind, project: Project, evaluator: Evaluator, design: Designs, reserve: float | None = None
) -> Candidate:
    built = evaluator.under(project.with_reserve(reserve))
    offer = price(built, design)
    saved = SavedQuote(
        inputs_digest=project.digest(), design=built.saved(design), backup_reserve=reserve, npv=offer.owner.npv
    )
    before = float(built.accounts.as_counted(built.bills_today().mean()).sum())
    return Candidate(kind, project, built, offer, saved, before)


def _quickest(evaluator: Evaluator, space: Space, best: Offer) -> Designs:
    """It is never larger than the best. Savings rise smoothly with size, so only a few sizes are simulated."""
    project = evaluator.project
    sizes = space.pv_sizes(np.linspace(0, best.pv_kwp, MOST_SIZES))
    sizes = sizes[sizes[:, PV] > 0]
    simulated = sizes[np.unique(np.linspace(0, len(sizes) - 1, LANES).round().astype(int))]
    known = Scorer(evaluator).solar_savings(evaluator.blank.sized(simulated))
    weights = np.array([np.interp(sizes[:, PV], simulated[:, PV], one) for one in np.eye(len(simulated))])
    designs = evaluator.blank.sized(sizes)
    flows = solar_deal(project, designs, known.mapped(lambda values: np.tensordot(weights.T, values, 1))).owner.flows
    years = np.array([payback_years(each) or project.finance.years for each in flows])
    is_enough = npv(flows, project.finance.discount_rate) >= WORTH_AT_LEAST * best.owner.npv
    if not project.pv.packages:
        is_enough &= sizes[:, PV] >= LEAST_KWP
    return designs[int(np.where(is_enough, years, np.inf).argmin())] if is_enough.any() else best.design
