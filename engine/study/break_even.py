"""Where no solar pays: how large the bill would have to be."""

from engine.dispatch.designs import PV, Designs
from engine.profiles.years import Years
from engine.search.space import Space
from engine.valuation.evaluator import Evaluator

MOST_GROWTH = 16  # of the site's use
SIZES_TO_TRY = 3  # the smallest that are sold
HALVINGS = 4
MARGIN = 1.03  # since a larger home's bursts are not quite a smaller one's, scaled


def bill_that_pays(on_each_tariff: list[Evaluator]) -> float | None:
    """A mean month's on today's tariff, with VAT. None if no bill of a site like this would do."""
    today = on_each_tariff[0]
    space = Space.of(today)
    sizes = space.pv_sizes_around(space.low[PV], SIZES_TO_TRY + 1)
    systems = [each for each in space.nearest(sizes) if not each.is_empty][:SIZES_TO_TRY]
    if not systems:
        return None

    def pays(growth: float) -> bool:
        return any(_best_score(each, each.blank.on(systems), growth) > 0 for each in on_each_tariff[::-1])

    low, high = 1.0, 2.0
    while not pays(high):
        if high >= MOST_GROWTH:
            return None
        low, high = high, 2 * high
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if pays(middle) else (middle, high)
    return float(_grown(today, high * MARGIN).bills_today().mean().total.mean())


def _grown(evaluator: Evaluator, growth: float) -> Evaluator:
    years = evaluator.years
    return evaluator.on(Years(years.site, years.load_kw * growth, years.pv_kw_per_kwp))


def _best_score(evaluator: Evaluator, designs: Designs, growth: float) -> float:
    return float(_grown(evaluator, growth).sketching().life(designs).score.max())
