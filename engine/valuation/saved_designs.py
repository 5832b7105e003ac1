"""A design to and from the project file."""

from dataclasses import replace

import numpy as np

from engine.base.text import InputError
from engine.dispatch.designs import MISFIT, Designs
from engine.dispatch.kernel import NO_LIMIT
from engine.project.saved import SavedDesign
from engine.system.parts import belongs_to
from engine.valuation.evaluator import Evaluator


def saved_design(evaluator: Evaluator, design: Designs) -> SavedDesign:
    """Limits that were set ahead are kept in kW, so that they stay as printed."""
    if not evaluator.limits.are_set_ahead or not design.system.kwh:
        return design.saved()
    kw = evaluator.limits.rule.kw(design)[0]
    return design.saved().but(limits_kw=[[each if each < NO_LIMIT else None for each in row] for row in kw.tolist()])


def restored_design(evaluator: Evaluator, saved: SavedDesign) -> Designs:
    design = evaluator.blank.like(saved)
    if not belongs_to(evaluator.project, design.system):
        raise InputError(MISFIT, "result")
    if not saved.limits_kw or not evaluator.limits.are_set_ahead:
        return design
    if [len(row) for row in saved.limits_kw] != [len(row) for row in saved.limit_slack]:
        raise InputError(MISFIT, "result")
    kw = np.array([[NO_LIMIT if each is None else each for each in row] for row in saved.limits_kw])
    as_saved = evaluator.limits.rule.kw(design) == kw
    return replace(design, slack=np.where(as_saved, design.slack, evaluator.limits.rule.slack_for(design.sizes, kw)))
