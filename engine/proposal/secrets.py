"""The ways in which a customer's copy could give away the installer's cost or margin."""

from dataclasses import dataclass

from engine.base.text import text
from engine.project import Project
from engine.project.equipment import PUBLISHED_PRICES
from engine.store.price_book import example_book, has_example_prices, is_an_example
from engine.study.offer import Offer
from engine.study.result import Result
from engine.system.parts import batteries_in, inverters_in, package_of

# In kWp or kWh, and money. Saved quotes may still hold these, which the first release listed.
EARLIER_PANELS = ((0.55, 17600), (0.62, 16120), (0.62, 12400))
EARLIER_BATTERIES = ((5, 70_000), (15, 195_000), (100, 1_200_000), (215, 2_365_000))


@dataclass(frozen=True)
class Leak:
    words: str
    can_be_stopped: bool  # by `without_leaks`; otherwise the installer must enter a price


def leaks(result: Result) -> list[Leak]:
    project, found = result.project, []
    for name, _, offer in result.named_options:
        if _has_margin(offer) != _has_margin(result.offer):
            words = text(
                "The option '{name}' has another margin than the quote, and one of them shows your cost.", name=name
            )
            found.append(Leak(words, True))
    shown = [(project, offer) for offer in (result.offer, result.ladder.solar, result.passed_over) if offer]
    shown += [(option, offer) for _, option, offer in result.named_options]
    priced = [(terms, offer) for terms, offer in shown if _has_margin(offer) and not terms.is_ppa]
    if any(_marks_up_the_usual_inverter(*each) or _marks_up_an_example_inverter(*each) for each in priced):
        words = text(
            "The new inverter is SunQuote's published price plus your margin, so the margin can be worked out."
        )
        found.append(Leak(words, True))
    if any(_has_published_costs(*each) for each in priced):
        words = text(
            "A cost of yours is still SunQuote's published price, which anyone can look up and so work out your margin. "
            "Enter your own in the price book, or on the Solar and Battery tabs."
        )
        found.append(Leak(words, False))
    return found


def without_leaks(project: Project) -> Project:
    """Every option follows the quote's margin, and a published price for the new inverter takes none."""
    options = [option.but(pricing=None) for option in project.options]
    return project.but(options=options, pricing=project.pricing.but(marks_up_defaults=False, marks_up_examples=False))


def _has_margin(offer: Offer) -> bool:
    return abs(offer.markup - 1) > 1e-9


def _marks_up_the_usual_inverter(project: Project, offer: Offer) -> bool:
    pv = project.pv
    is_published = pv.inverter_cost_per_kwp in PUBLISHED_PRICES["inverter_cost_per_kwp"]
    is_replaced = bool(offer.pv_kwp) and _replaces_inverters(project)
    return is_replaced and is_published and not pv.inverters and project.pricing.marks_up_defaults


def _marks_up_an_example_inverter(project: Project, offer: Offer) -> bool:
    """In a package, where its replacement is the only price of it that is printed."""
    is_published = any(is_an_example(model) for model, _ in inverters_in(project, offer.system))
    is_replaced = offer.system.package is not None and _replaces_inverters(project)
    return is_replaced and is_published and project.pricing.marks_up_examples


def _replaces_inverters(project: Project) -> bool:
    return (project.pv.inverter_life_years or project.finance.years) < project.finance.years


def _has_published_costs(project: Project, offer: Offer) -> bool:
    """A part's price, or that of its replacement, is printed on its own or as a difference between two options."""
    pv, battery = project.pv, project.battery
    if has_example_prices(project, offer.system):
        return True
    if offer.pv_kwp and pv.is_priced_by_the_kwp and pv.cost_per_kwp in PUBLISHED_PRICES["cost_per_kwp"]:
        return True
    if offer.pv_kwp and pv.module and (pv.module.kwp, pv.module.price) in EARLIER_PANELS:
        return True
    if battery is None or not offer.battery_kwh:
        return False
    usual_kw = battery.cost_per_kw in PUBLISHED_PRICES["cost_per_kw"]
    if usual_kw and battery.inverter_life_years:
        return True
    if batteries := batteries_in(project, offer.system):
        package = package_of(project, offer.system)
        has_no_line = package is not None and package.battery_count == batteries[1]
        if has_no_line and is_an_example(batteries[0]) and not project.pricing.marks_up_examples:
            return False  # and its replacement takes no margin
        published = [*EARLIER_BATTERIES, *((each.kwh, each.price) for each in example_book().batteries)]
        return (batteries[0].kwh, batteries[0].price) in published
    renews_cells = bool(offer.life.replaced.any()) and battery.replacement_cost_per_kwh is None
    return battery.cost_per_kwh in PUBLISHED_PRICES["cost_per_kwh"] and (
        usual_kw or not battery.cost_per_kw or renews_cells
    )
