"""What the installer should look at before a customer is given the proposal."""

from dataclasses import dataclass

from engine.base.text import text
from engine.report.quote.verdict import headline, option_concerns
from engine.roof.picture import picture_problem
from engine.store.price_book import EXAMPLE_PRICES, has_example_prices
from engine.store.settings import Settings
from engine.study.cautions import may_not_sell, wrong_tariff
from engine.study.missed_incentives import missed_incentives
from engine.study.result import Result


@dataclass(frozen=True)
class Doubt:
    words: str
    is_grave: bool = False  # the deal itself is in doubt, so a notice is not enough


def doubts(result: Result, settings: Settings) -> list[Doubt]:
    project = result.project
    checks = {
        Doubt(headline(result), is_grave=True): result.verdict.is_good,
        Doubt(text("The selling price is below your cost."), is_grave=True): not result.is_below_cost,
        Doubt(unsold := may_not_sell(project), is_grave=True): not unsold,
        Doubt(misfit := wrong_tariff(project, result.site), is_grave=True): not misfit,
        Doubt(text("The customer's name is missing.")): project.proposal.customer,
        Doubt(text("Your firm's name is missing. Enter it under Company and default prices.")): settings.firm_title,
        Doubt(EXAMPLE_PRICES): not has_example_prices(project, result.offer.system),
        Doubt(damaged := picture_problem(project.roof_picture)): not damaged,
    }
    found = [doubt for doubt, fine in checks.items() if not fine]
    found += map(Doubt, missed_incentives(project, result.offer.system))
    return found + [Doubt(concern, is_grave=True) for concern in option_concerns(result)]
