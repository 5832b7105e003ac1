"""Pinned options, priced beside the quote."""

from dataclasses import replace

import numpy as np

from engine.base.progress import Progress
from engine.base.text import InputError, text
from engine.profiles.site_year import site_year
from engine.project import Project
from engine.project.equipment import Battery
from engine.project.extras import OPTION_SECTIONS, Option
from engine.search.optimise import optimise
from engine.search.space import Space
from engine.study.offer import price
from engine.study.result import PricedOption, Result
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
    return option.but(inputs_digest=project.as_option(option).digest())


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
    variant, saved = result.project.as_option(option), option.design
    site = site_year(variant, kwp=saved.pv_kwp if saved else None)
    evaluator, space = Evaluator(variant, site, progress), Space.of(variant, site)
    if saved and option.inputs_digest == variant.digest():
        design = evaluator.restored(saved)
    else:
        space = space.fixed_at(np.array([saved.pv_kwp, saved.battery_kwh, saved.battery_kw])) if saved else space
        design = optimise(evaluator, space, progress.silent())
    return PricedOption(option, variant, price(evaluator, design))
