"""Three systems to set before a customer at once: the quickest payback, the best value, and one with backup."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.base.arrays import Floats
from engine.base.progress import Progress
from engine.dispatch.designs import PV, Designs
from engine.finance.measures import npv, payback_years
from engine.project import Project
from engine.project.saved import SavedQuote
from engine.search.backup import roughly_cheapest_backup
from engine.search.optimise import optimise
from engine.search.scoring import Scorer
from engine.search.sizes import best_pv_size
from engine.search.space import Space
from engine.study import prepare
from engine.study.backup import Outages, outages
from engine.study.cures import solar_deal
from engine.study.offer import Offer, price
from engine.tariffs.library import is_home
from engine.valuation.evaluator import Evaluator

Kind = Literal["quickest", "best", "backup"]
WORTH_AT_LEAST = 0.25  # of the best value, or one panel would often pay back quickest
HOME_BACKUP, BUSINESS_BACKUP = {"load_share": 0.3, "hours": 4}, {"load_share": 0.2, "hours": 2}


@dataclass(frozen=True)
class Candidate:
    """Opening its project with its saved quote gives these same figures."""

    kind: Kind
    project: Project
    offer: Offer
    saved: SavedQuote
    bill_before: float  # a year's, on the footing of the cash flow
    outages: Outages | None = None


def solar_choices(project: Project, progress: Progress) -> list[Candidate]:
    """The quickest and the best; or only the best, which is then empty, if no solar pays."""
    alone = project.changed(battery=None)
    evaluator = prepare(alone, progress)
    space = Space.of(alone, evaluator.site)
    best = _candidate("best", alone, evaluator, optimise(evaluator, space, progress))
    if best.offer.is_empty:
        return [best]
    design = _quickest(evaluator, space, WORTH_AT_LEAST * best.offer.owner.npv)
    quickest = _candidate("quickest", alone.at_sizes(float(design.sizes[0, PV])), evaluator, design)
    if (quickest.offer.owner.payback_years or np.inf) >= (best.offer.owner.payback_years or np.inf):
        quickest = Candidate("quickest", best.project, best.offer, best.saved, best.bill_before)
    return [quickest, best]


def backup_choice(project: Project, kwp: float, progress: Progress) -> Candidate:
    """The cheapest battery that gives the usual hours beside those panels. It stores their surplus, and no more."""
    wanted = HOME_BACKUP if is_home(project.tariff) else BUSINESS_BACKUP
    backed_up = project.changed(pv={"kwp": kwp}, backup=wanted, control={"strategy": "self_consumption"})
    evaluator = prepare(backed_up, progress)
    found = roughly_cheapest_backup(evaluator, Space.of(backed_up, evaluator.site), wanted["hours"], progress)
    return _candidate("backup", backed_up, evaluator, found.design, found.reserve)


def _candidate(
    kind: Kind, project: Project, evaluator: Evaluator, design: Designs, reserve: float | None = None
) -> Candidate:
    built = evaluator.under(project.with_reserve(reserve))
    offer = price(built, design)
    saved = SavedQuote(
        inputs_digest=project.digest(), design=built.saved(design), backup_reserve=reserve, npv=offer.owner.npv
    )
    before = float(built.accounts.as_counted(built.bills_today().mean()).sum())
    return Candidate(kind, project, offer, saved, before, outages(built, offer, built.flows(offer.life)))


def _quickest(evaluator: Evaluator, space: Space, least_npv: float) -> Designs:
    project, scorer = evaluator.project, Scorer(evaluator)

    def score(designs: Designs) -> Floats:
        """One that is worth too little ranks below all others, by how nearly it is enough."""
        flows = solar_deal(project, designs, scorer.solar_savings(designs)).owner.flows
        years = np.array([payback_years(each) or project.finance.years for each in flows])
        lacks = least_npv - npv(flows, project.finance.discount_rate)
        return np.where(lacks > 0, -project.finance.years - lacks, -years)

    return best_pv_size(evaluator.blank, space, score)
