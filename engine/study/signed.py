"""The revision that a customer accepted, brought back for the yearly check."""

from dataclasses import fields, replace

import numpy as np

from engine.base.arrays import ratio
from engine.base.progress import Progress
from engine.base.text import text
from engine.project.digest import digest_of
from engine.project.sale import Sale
from engine.store.revisions import inputs_of, signed_revision
from engine.study import reopen
from engine.study.replay import Replay, replay
from engine.study.result import Result


def signed_result(sale: Sale, progress: Progress | None = None) -> Result:
    project = inputs_of(sale, signed_revision(sale) or 1).but(sale=sale, options=[])
    assert project.result is not None
    result = reopen(project.but(result=project.result.but(inputs_digest=digest_of(project))), progress)
    assert result is not None
    return result


def as_promised(result: Result, year: int) -> Replay:
    """By the study year's months. What a revision recorded stands, though this version may work out something else."""
    offer, sale = result.offer, result.project.sale
    played = replay(result.evaluator, offer, offer.life.settings, year)
    if (number := signed_revision(sale)) is None:
        return played
    first = played if year == 1 else replay(result.evaluator, offer, offer.life.settings)
    recorded, months = sale.revision(number).first_year, [each.month - 1 for each in result.site.calendar.months]
    promised = {}
    for name in (each.name for each in fields(Replay) if each.name in recorded):
        then, now = np.array(recorded[name])[months], getattr(first, name)
        promised[name] = then if year == 1 else getattr(played, name) * ratio(then.sum(), now.sum())
    return replace(played, **promised)


def which_revision(sale: Sale) -> str:
    if (number := signed_revision(sale)) is None:
        return ""
    if sale.accepted:
        return text("The quote is revision {number}, which the customer accepted.", number=number)
    return text("No revision is marked as accepted, so the quote is the latest, revision {number}.", number=number)
