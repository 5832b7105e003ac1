"""Incentives that were ticked but are not counted: why, and what would earn them."""

import math

from engine.base.text import joined, number, text
from engine.finance.incentives import claims, is_a_matter_of_size, why_not
from engine.project import Project
from engine.project.incentives import Incentive
from engine.project.parts import Parts
from engine.project.system import System
from engine.system.catalogue import Catalogue


def missed_incentives(project: Project, system: System, for_customer: bool = False) -> list[str]:
    notes = []
    for incentive in [] if system.is_empty else claims(project):
        if reason := why_not(project, incentive, system.kwp):
            words = [text("{name} is not counted: {reason}.", name=incentive.title, reason=reason)]
            if system.kwp and is_a_matter_of_size(project, incentive):
                words.append(_size_that_earns(project, incentive, system.kwp))
                words.append("" if for_customer else _package_that_earns(project, incentive, system.kwp))
            notes.append(joined(words))
    return notes


def _size_that_earns(project: Project, incentive: Incentive, kwp: float) -> str:
    """The nearest, in whole panels where there is a panel."""
    panel = project.pv.module
    limit = min(max(kwp, incentive.min_kw), incentive.max_kw or math.inf)
    if panel is None:
        return text("{kwp} kWp would earn it.", kwp=number(limit))
    exact_count = round(limit / panel.kwp, 9)
    count = math.ceil(exact_count) if limit > kwp else math.floor(exact_count)
    if why_not(project, incentive, count * panel.kwp):
        return ""
    return text("{count} panels ({kwp} kWp) would earn it.", count=count, kwp=number(count * panel.kwp))


def _package_that_earns(project: Project, incentive: Incentive, kwp: float) -> str:
    if not project.pv.packages:
        return ""
    for_the_supply = Catalogue(project.but(parts=Parts(), pv=project.pv.but(kwp=0))).package_sizes
    sizes = [size for size in for_the_supply if not why_not(project, incentive, size)]
    if not sizes and project.battery is None:  # so those with a battery were not looked at
        return text("No package of solar alone for this supply does, so price it by the panel.")
    if not sizes:
        return text("No package for this supply does, so price it by the panel.")
    return text("The nearest package that does is {kwp} kWp.", kwp=number(min(sizes, key=lambda size: abs(size - kwp))))
