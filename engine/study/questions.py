"""What a customer asks on seeing a quote. Each answer is an option, to set beside it."""

from engine.base.progress import Progress
from engine.base.schema import Range
from engine.base.text import InputError, text
from engine.project import Project
from engine.project.equipment import Battery
from engine.project.extras import OPTION_SECTIONS, Option
from engine.project.parts import Parts
from engine.project.system import System
from engine.study import prepare
from engine.study.battery_trials import battery_offer, trials_beside
from engine.study.deals import may_sell, other_metering
from engine.study.options import pin, pinned, priced_option
from engine.study.result import Result
from engine.system.catalogue import Catalogue
from engine.system.pricing import at_its_margin, fixed_at
from engine.system.rules import broken_rules
from engine.valuation.saved_designs import saved_design

OTHER_SIZES = (0.5, 0.75, 1.25, 1.5, 2.0)  # times the quote's, where there are no packages
USUAL_PPA_YEARS = 15


def other_sizes(result: Result) -> list[System]:
    """Solar alone that suits the roof and the supply: each package, or else some sizes around the quote's."""
    project, kwp = _unfixed(result), result.offer.pv_kwp
    if project.site.solar is None:
        return []
    catalogue, panel = Catalogue(project.but(battery=None)), project.pv.module
    step = panel.kwp if panel else 0.1 if kwp < 100 else 1.0
    sizes = catalogue.package_sizes or [round(round(kwp * share / step) * step, 9) for share in OTHER_SIZES]
    fitting = [each for each in dict.fromkeys(sizes) if 0 < each <= project.pv.span[1] and abs(each - kwp) > 1e-6]
    return [systems[0] for each in fitting if (systems := catalogue.systems(each))]


def can_ask_about_selling(result: Result) -> bool:
    return may_sell(result.project) and bool(result.offer.pv_kwp)


def solar_alone(result: Result, system: System, progress: Progress) -> Option:
    return _searched(result, fixed_at(_unfixed(result), system), progress)


def with_a_battery(result: Result, battery: Battery, progress: Progress) -> Option:
    """One of the products of `battery`: beside the quote's own panels, if any suits them."""
    project, solar = _unfixed(result), result.offer.system
    project = project.but(battery=battery, control=result.project.control.but(strategy="optimised"))
    for kwp in (solar.kwp, project.pv.kwp) if solar.kwp else (project.pv.kwp,):
        its = project.but(pv=project.pv.but(kwp=kwp))
        trials = trials_beside([prepare(its.but(battery=None), progress, solar.kwp or None)], its, solar, progress)
        if found := battery_offer(trials, its):
            built, offer = found.evaluator, found.offer
            return pinned(built.project, saved_design(built, offer.design), "")
    raise InputError(text("No battery in the price book suits this site and lowers its bill."))


def selling_or_not(result: Result) -> Option:
    """The quote's own system and price, with the buy-back the other way."""
    return pin(result, "").but(metering=other_metering(result.project))


def on_the_other_deal(result: Result) -> Option:
    """The quote's own system: under a PPA if it is bought, and bought if it is under a PPA."""
    project = fixed_at(result.as_built, result.offer.system)
    years = project.ppa.years or min(USUAL_PPA_YEARS, project.finance.years)
    deal = {"ownership": "customer" if project.is_ppa else "ppa", "loan_fraction": 0.0}
    other = project.changed(finance=deal, ppa={"years": years})
    return pinned(other, saved_design(result.evaluator, result.offer.design), "")


def _unfixed(result: Result) -> Project:
    """At the usual prices, with any size that the roof takes, and the parts left to the search."""
    project = at_its_margin(result.project)
    most = max(project.pv.span[1], 2 * result.offer.pv_kwp, *project.pv.package_sizes)
    return project.but(pv=project.pv.but(kwp=Range(max=most)), parts=Parts(), backup=None)


def _searched(result: Result, variant: Project, progress: Progress) -> Option:
    sections = {key: getattr(variant, key) for key in OPTION_SECTIONS if key not in ("pricing", "metering")}
    option = Option(**sections | {"battery": variant.battery or Battery(kwh=0, kw=0)})
    priced = priced_option(result, option, progress)
    if broken := broken_rules(priced.project, priced.offer.system):
        raise InputError(broken[0])
    return pinned(priced.project, priced.design, "")
