"""Where no solar pays: how large the bill would have to be."""

from dataclasses import replace

from engine.dispatch.designs import PV, Designs
from engine.profiles.years import Years
from engine.project.system import System
from engine.search.space import Space
from engine.tariffs.metering import Metering
from engine.valuation.evaluator import Evaluator, in_single_precision
from engine.valuation.life import life_of

MOST_GROWTH = 16  # of the site's use
SIZES_TO_TRY = 3  # the smallest that are sold
HALVINGS = 4
MARGIN = 1.03  # since a larger home's bursts are not quite a smaller one's, scaled


def pays_under(evaluator: Evaluator, metering: Metering) -> bool:
    """True if a small system pays at today's bill, with its surplus metered in another way."""
    other, systems = evaluator.under(evaluator.project.but(metering=metering)), _smallest_systems(evaluator)
    return bool(systems) and _best_score(other, other.blank.on(systems), growth=1.0) > 0


def bill_that_pays(today: Evaluator, on_each_tariff: list[Evaluator]) -> float | None:
    """A mean month's on today's tariff, with VAT. None if no bill of a site like this would do."""
    if not (systems := _smallest_systems(today)):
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


def _smallest_systems(evaluator: Evaluator) -> list[System]:
    space = Space.of(evaluator)
    sizes = space.pv_sizes_around(space.low[PV], SIZES_TO_TRY + 1)
    return [each for each in space.nearest(sizes) if not each.is_empty][:SIZES_TO_TRY]


def _grown(evaluator: Evaluator, growth: float) -> Evaluator:
    years = evaluator.years
    return replace(evaluator, years=Years(years.site, years.load_kw * growth, years.pv_kw_per_kwp))


def _best_score(evaluator: Evaluator, designs: Designs, growth: float) -> float:
    return float(life_of(in_single_precision(_grown(evaluator, growth)), designs).score.max())
