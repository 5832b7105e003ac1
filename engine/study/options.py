"""Pinned options, priced beside the quote."""

from dataclasses import replace

from engine.base.progress import Progress
from engine.base.text import InputError, text
from engine.dispatch.designs import Designs
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.project.digest import digest_of
from engine.project.equipment import Battery
from engine.project.extras import OPTION_SECTIONS, Option
from engine.project.saved import SavedDesign, SavedQuote
from engine.project.system import System
from engine.project.variants import with_chosen_parts, with_the_total_for
from engine.search.batteries import promising_batteries
from engine.search.optimise import optimise
from engine.search.space import Space
from engine.study.offer import Offer, price_quote, whole_returns
from engine.study.result import PricedOption, Result
from engine.system.options import as_option, schedule_digest
from engine.system.parts import belongs_to
from engine.system.rules import broken_rules
from engine.valuation.evaluator import Evaluator
from engine.valuation.saved_designs import restored_design, saved_design


def pin(result: Result, name: str) -> Option:
    """The quote as it stands, with any price that was agreed for it."""
    return _at_the_quotes_price(
        pinned(result.as_built, saved_design(result.evaluator, result.offer.design), name), result
    )


def _at_the_quotes_price(option: Option, result: Result) -> Option:
    pricing = with_the_total_for(result.project, result.offer.system).pricing
    is_agreed = pricing.selling_price or pricing.has_total_for(result.offer.system)
    return option.but(discount=pricing.discount, total_with_vat=result.offer.total if is_agreed else None)


def _is_the_same_sale(option: Option, result: Result) -> bool:
    """The quote's own system on the quote's own deal, which cannot have two prices."""
    ownership = (option.finance or result.project.finance).ownership
    is_alike = option.design is not None and option.design.system == result.offer.system
    pv = result.project.pv
    has_its_prices = option.pv == pv.but(kwp=(option.pv or pv).kwp) and option.items == result.project.proposal.items
    return is_alike and has_its_prices and option.follows_the_quote and ownership == result.project.finance.ownership


def pinned(project: Project, design: SavedDesign, name: str) -> Option:
    """It has no margin of its own, and sells its surplus or not as the quote does."""
    own = {key: getattr(project, key) for key in OPTION_SECTIONS if key not in ("pricing", "metering")}
    own["battery"] = project.battery or Battery(kwh=0, kw=0)
    option = Option(name=name, items=project.proposal.items, design=design, follows_the_quote=True, **own)
    return option.but(inputs_digest=schedule_digest(as_option(project, option)))


def in_place_of_the_quote(result: Result, index: int, name: str) -> Project:
    """The project with one of its priced options as the quote. The present quote becomes an option with this name."""
    chosen, present = result.options[index], result.project
    former = pin(result, name)
    if chosen.project.metering != present.metering:
        former = former.but(metering=present.metering)
    others = [each for each in result.options if each is not chosen]
    priced = [
        _at_the_quotes_price(each, result) if _is_the_same_sale(each, result) else each for each in present.options
    ]
    options = [former if each == chosen.option else kept for each, kept in zip(present.options, priced, strict=True)]
    if result.offer.is_empty or any(is_the_quote(result, each) for each in others):
        options.remove(former)
    project = chosen.project.but(options=options, proposal=present.proposal.but(items=chosen.project.proposal.items))
    if project.battery and not project.battery.kwh:
        project = project.but(battery=None)
    npv = whole_returns(project, chosen.offer).npv
    return project.but(result=SavedQuote(inputs_digest=digest_of(project), design=chosen.design, npv=npv))


def option_with(result: Result, offer: Offer) -> int | None:
    """The index of the priced option that has this system on the quote's own deal, if there is one."""
    project = result.project
    for index, each in enumerate(result.options):
        is_on_the_deal = (each.project.is_ppa, each.project.metering) == (project.is_ppa, project.metering)
        if is_on_the_deal and each.offer.sizes == offer.sizes != result.offer.sizes:
            return index
    return None


def is_the_quote(result: Result, priced: PricedOption) -> bool:
    """The same system on the same terms."""
    ours, theirs = result.offer, priced.offer
    has_its_figures = abs(ours.capex - theirs.capex) < 0.005 and abs(ours.worth - theirs.worth) < 0.5
    return ours.sizes == theirs.sizes and result.project.is_ppa == priced.project.is_ppa and has_its_figures


def with_options(result: Result, project: Project, progress: Progress) -> Result:
    """Bring a result up to date with a project that differs only in its words and options."""
    known = {priced.option.model_dump_json(): priced for priced in result.options}
    options, unpriced = [], []
    for option in project.options:
        try:
            options.append(known.get(option.model_dump_json()) or priced_option(result, option, progress))
        except InputError as error:  # the quote itself still stands
            unpriced.append(
                text(
                    "The option '{name}' no longer fits this project: {problem} Remove the option.",
                    name=option.name,
                    problem=error.message,
                )
            )
    return replace(result, project=project, options=options, unpriced_options=unpriced)


def priced_option(result: Result, option: Option, progress: Progress) -> PricedOption:
    """If the site or the tariff has changed since it was pinned, its schedule is searched again at the same sizes."""
    progress.report(1, text("Pricing the options"))
    priced_as = _at_the_quotes_price(option, result) if _is_the_same_sale(option, result) else option
    variant, saved = as_option(result.project, priced_as), option.design
    is_current = saved is not None and option.inputs_digest in (schedule_digest(variant), digest_of(variant))
    if saved and saved.system and is_current and belongs_to(variant, saved.system):
        evaluator = _evaluator(with_chosen_parts(variant, saved.system), progress, saved.pv_kwp)
        design = restored_design(evaluator, saved)
    elif saved:
        evaluator = _evaluator(variant, progress, saved.pv_kwp)
        design = optimise(evaluator, Space.of(evaluator).fixed_at(_rebuilt(evaluator, saved)), progress.silent())
    else:
        batteries = promising_batteries(_evaluator(variant, progress))
        found = [_as_priced(option, each, optimise(each, Space.of(each), progress.silent())) for each in batteries]
        return max(found, key=lambda each: each.offer.life.score[0])
    return _as_priced(option, evaluator, design)


def _as_priced(option: Option, evaluator: Evaluator, design: Designs) -> PricedOption:
    return PricedOption(
        option,
        with_the_total_for(evaluator.project, design.system),
        price_quote(evaluator, design),
        saved_design(evaluator, design),
    )


def _evaluator(project: Project, progress: Progress, kwp: float | None = None) -> Evaluator:
    return Evaluator.of(project, site_year(project, kwp=kwp), progress)


def _rebuilt(evaluator: Evaluator, saved: SavedDesign) -> System:
    """At the sizes that were pinned, and with the same parts if they still suit the site."""
    sizes, pinned = (saved.pv_kwp, saved.battery_kwh, saved.battery_kw), saved.system or System()
    rivals = evaluator.catalogue.systems(*sizes)
    same = (each for each in rivals if (each.inverters, each.package) == (pinned.inverters, pinned.package))
    system = next(same, None) or evaluator.catalogue.insisted_on(*sizes)
    if broken := broken_rules(evaluator.project, system):
        raise InputError(broken[0])
    return system
