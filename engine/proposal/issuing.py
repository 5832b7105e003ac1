"""Issuing a quote: the record that is kept of what a customer was sent."""

import hashlib
import json
from dataclasses import asdict, dataclass, replace

from engine.base.progress import Progress
from engine.base.text import InputError, say, stored, text
from engine.project import Project
from engine.project.digest import digest_of
from engine.project.sale import MOST_REVISIONS, Figures, Revision, Sale
from engine.proposal.heading import heading_fields
from engine.proposal.outline import proposal
from engine.proposal.pdf import typeset
from engine.report.sales.changes import figure_changes, input_changes
from engine.report.sales.revisions import figures_differ, figures_of
from engine.store.attachments import PDF_STREAM, packed
from engine.store.revisions import (
    as_next_revision,
    is_as_sent,
    is_dated_by_hand,
    latest_inputs,
    packed_inputs,
    pdf_of,
)
from engine.store.settings import Settings
from engine.study import on_other_terms
from engine.study.replay import replay
from engine.study.result import Result


@dataclass(frozen=True)
class ToSend:
    """A quote as it would go to the customer now."""

    result: Result  # whose project has the revision's number and date
    is_new: bool  # otherwise it is the latest revision again
    is_dated_by_hand: bool

    @property
    def sale(self) -> Sale:
        return self.result.project.sale

    @property
    def revision(self) -> int:
        return self.result.project.proposal.revision


def to_send(result: Result, settings: Settings, reprints: bool = True) -> ToSend:
    """Only a PDF `reprints`. Anything else is worked out afresh, so it is the latest revision only if its figures are."""
    project, last = result.project, result.project.sale.latest
    if last and is_as_sent(project.but(result=result.to_save()), latest_inputs(project.sale)):
        has_its_figures = reprints or not figures_differ(last.figures, figures_of(result))
        details = project.proposal.but(issued=last.issued, revision=len(project.sale.revisions))
        if has_its_figures and last.letterhead == _letterhead(project.but(proposal=details), settings):
            return ToSend(replace(result, project=project.but(proposal=details)), False, last.is_dated_by_hand)
    dated = as_next_revision(project)
    is_priced_alike = dated.day == project.proposal.issued or digest_of(dated) == digest_of(project)
    priced = replace(result, project=dated) if is_priced_alike else on_other_terms(result, dated)
    return ToSend(priced, True, is_dated_by_hand(project))


def issue(sending: ToSend, settings: Settings, progress: Progress | None = None) -> tuple[Sale, bytes]:
    """The sale with that revision in it, and the revision's PDF."""
    result, sale = sending.result, sending.sale
    if not sending.is_new:
        return sale, pdf_of(sale, sending.revision)
    if len(sale.revisions) >= MOST_REVISIONS:
        raise InputError(text("This quote has {count} revisions. Make a copy of it.", count=MOST_REVISIONS))
    project = result.project.but(result=result.to_save().but(convergence=[], sweeps=[]))
    pdf = typeset(proposal(result, settings), progress).pdf()
    (input_keys, input_parts), (pdf_keys, pdf_parts) = packed_inputs(project), packed(pdf, PDF_STREAM)
    figures, letterhead = figures_of(result), _letterhead(project, settings)
    revision = Revision(
        number=project.proposal.quote_number,
        issued=project.day,
        valid_until=project.valid_until,
        is_dated_by_hand=sending.is_dated_by_hand,
        customer=project.proposal.customer,
        figures=figures,
        first_year=_first_year(result),
        changes=[stored(each) for each in _changes(project, figures, settings)],
        letterhead=letterhead,
        project=input_keys,
        pdf=pdf_keys,
    )
    outcome = sale.outcome if sale.outcome == "won" else None  # a lost sale is open again
    parts = input_parts | pdf_parts | sale.parts
    return sale.but(revisions=[*sale.revisions, revision], parts=parts, outcome=outcome), pdf


def _first_year(result: Result) -> dict[str, list[float]]:
    """January first."""
    months = [each.month for each in result.site.calendar.months]
    played = replay(result.evaluator, result.offer, result.offer.life.settings)
    in_order = played.only([months.index(month) for month in range(1, 13)])
    return {name: values.round(2).tolist() for name, values in asdict(in_order).items()}


def _changes(project: Project, figures: Figures, settings: Settings) -> list[str]:
    last, sent = project.sale.latest, latest_inputs(project.sale)
    if last is None:
        return []
    changes = figure_changes(last.figures, figures)
    if sent:
        changes += input_changes(sent, project)
        changes += [text("Your firm's details")] if _letterhead(sent, settings) != last.letterhead else []
    return changes or [text("Date") if project.day != last.issued else text("Worked out again")]


def _letterhead(project: Project, settings: Settings) -> str:
    """A digest of what the settings put on a proposal."""
    fields = heading_fields(project, settings, internal=False)
    firm = {name: say(words, "en") for name, words in fields.items() if name.startswith(("firm_", "bank_"))}
    return hashlib.sha256(json.dumps([firm, settings.logo_png, settings.colour]).encode()).hexdigest()[:16]
