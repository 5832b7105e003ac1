"""Pinned options, priced beside the quote."""

from dataclasses import replace

from engine.base.progress import Progress
from engine.base.text import InputError, text
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.project.equipment import Battery
from engine.project.extras import OPTION_SECTIONS, Option
from engine.project.saved import SavedDesign
from engine.project.system import System
from engine.search.batteries import promising_batteries
from engine.search.optimise import optimise
from engine.search.space import Space
from engine.study.offer import price
from engine.study.result import PricedOption, Result
from engine.system.options import as_option
from engine.system.parts import belongs_to
from engine.system.rules import broken_rules
from engine.valuation.evaluator import Evaluator


def pin(result: Result, name: str) -> Option:
    """It has no margin of its own, and follows the quote's."""
    project = result.as_built
    sections = {key: getattr(project, key) for key in OPTION_SECTIONS if key != "pricing"} | {
        "battery": project.battery or Battery(kwh=0, kw=0)
    }
    option = Option(
        name=name, items=project.proposal.items, design=result.evaluator.saved(result.offer.design), **sections
    )
    return option.but(inputs_digest=as_option(project, option).digest())


def with_options(result: Result, project: Project, progress: Progress) -> Result:
    """Bring a result up to date with a project that differs only in its words and options."""
    known = {priced.option.model_dump_json(): priced for priced in result.options}
    options, unpriced = [], []
    for option in project.options:
        try:
            options.append(known.get(option.model_dump_json()) or _priced(result, option, progress))
        except InputError as error:  # the quote itself still stands
            unpriced.append(
                text(
                    "The option '{name}' no longer fits this project: {problem} Remove the option.",
                    name=option.name,
                    problem=error.message,
                )
            )
    return replace(result, project=project, options=options, unpriced_options=unpriced)


def _priced(result: Result, option: Option, progress: Progress) -> PricedOption:
    """If the site or the tariff has changed since it was pinned, its schedule is searched again at the same sizes."""
    progress.report(1, text("Pricing the options"))
    variant, saved = as_option(result.project, option), option.design
    if saved and saved.system and option.inputs_digest == variant.digest() and belongs_to(variant, saved.system):
        evaluator = _evaluator(variant.as_built(saved.system), progress, saved.pv_kwp)
        design = evaluator.restored(saved)
    elif saved:
        evaluator = _evaluator(variant, progress, saved.pv_kwp)
        design = optimise(evaluator, Space.of(evaluator).fixed_at(_rebuilt(evaluator, saved)), progress.silent())
    else:
        batteries = promising_batteries(_evaluator(variant, progress))
        offers = [price(each, optimise(each, Space.of(each), progress.silent())) for each in batteries]
        return PricedOption(option, variant, max(offers, key=lambda offer: offer.life.score[0]))
    return PricedOption(option, variant, price(evaluator, design))


def _evaluator(project: Project, progress: Progress, kwp: float | None = None) -> Evaluator:
    return Evaluator(project, site_year(project, kwp=kwp), progress)


def _rebuilt(evaluator: Evaluator, saved: SavedDesign) -> System:
    """At the sizes that were pinned, and with the same parts if they still suit the site."""
    sizes, pinned = (saved.pv_kwp, saved.battery_kwh, saved.battery_kw), saved.system or System()
    rivals = evaluator.catalogue.systems(*sizes)
    same = (each for each in rivals if (each.inverters, each.package) == (pinned.inverters, pinned.package))
    system = next(same, None) or evaluator.catalogue.insisted_on(*sizes)
    if broken := broken_rules(evaluator.project, system):
        raise InputError(broken[0])
    return system
