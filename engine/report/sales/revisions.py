"""A sale's revisions, as a table and in sentences."""

from __future__ import annotations

from datetime import date
from typing import TYPE_CHECKING

from engine.base.text import joined, restored, text
from engine.project import Project
from engine.project.sale import Figures, Sale, Status, status_of
from engine.report.sales.changes import sizes_words, total_words
from engine.report.shapes.table import Cell, Figure, Table, money

if TYPE_CHECKING:
    from engine.study.result import Result

STATUS_WORDS: dict[Status, str] = {
    "draft": text("Draft"),
    "sent": text("Sent"),
    "expiring": text("About to expire"),
    "expired": text("Expired"),
    "won": text("Won"),
    "lost": text("Lost"),
}


def figures_of(result: Result) -> Figures:
    offer, is_ppa = result.offer, result.project.is_ppa
    return Figures(
        pv_kwp=offer.pv_kwp,
        battery_kwh=offer.battery_kwh,
        total=None if is_ppa else result.quotation.total,
        saving=offer.system_saving,
        payback_years=None if is_ppa else offer.owner.payback_years,
        npv=offer.in_contract.npv,
    )


def figures_differ(sent: Figures, now: Figures) -> bool:
    return sent.total != now.total or abs(sent.saving - now.saving) > 0.5 or abs(sent.npv - now.npv) > 1


def revisions_table(sale: Sale) -> Table:
    headings = [text("Revision"), text("Quote number"), text("Date"), text("Valid until"), text("Size")]
    headings += [text("Price, with VAT"), text("Saving in year 1"), text("Payback (years)")]
    rows: list[list[Cell]] = []
    for count, each in enumerate(sale.revisions, 1):
        figures = each.figures
        rows.append(
            [
                text("{number} (accepted)", number=count) if count == sale.accepted else str(count),
                each.number,
                each.issued,
                each.valid_until,
                sizes_words(figures.pv_kwp, figures.battery_kwh),
                text("PPA") if figures.total is None else Figure(figures.total, 0 if figures.total.is_integer() else 2),
                money(figures.saving),
                Figure(figures.payback_years, 1),
            ]
        )
    return Table("", headings, rows)


def changes_words(sale: Sale, number: int) -> str:
    changes = [restored(each) for each in sale.revision(number).changes]
    return joined(changes, "; ") or text("The first revision")


def sale_words(sale: Sale, is_as_sent: bool, today: date) -> str:
    """Where the open quote stands. Nothing, for a draft that was never issued."""
    last, count = sale.latest, len(sale.revisions)
    if last is None:
        return STATUS_WORDS[sale.outcome] if sale.outcome else ""
    sent = text(
        "Revision {number} was issued on {day}, at {total}.",
        number=count,
        day=last.issued,
        total=total_words(last.figures.total),
    )
    if last.figures.total is None:
        sent = text("Revision {number} was issued on {day}.", number=count, day=last.issued)
    standing = {
        "won": text("The customer accepted revision {number}.", number=sale.accepted or count),
        "lost": text("The sale was lost."),
        "expired": text("It expired on {day}.", day=last.valid_until),
        "expiring": text("It expires on {day}.", day=last.valid_until),
    }.get(status_of(sale.outcome, last.valid_until, today), "")
    edited = text("Your changes will be revision {number}.", number=count + 1)
    return joined([sent, standing, "" if is_as_sent else edited])


def worked_out_differently(sent: Figures, now: Figures) -> str:
    """Of a quote whose inputs are as they were sent."""
    if not figures_differ(sent, now):
        return ""
    return text(
        "It promised a saving of {sent:,.0f} in year 1. The figures below are this version's, which gives {now:,.0f}. "
        "Its PDF stays as it was sent.",
        sent=sent.saving,
        now=now.saving,
    )


def another_customer(project: Project) -> str:
    """A question to ask before the next revision goes to someone else."""
    last = project.sale.latest
    if last is None or last.customer.strip() in project.proposal.customer:
        return ""
    return text(
        "This quote was issued to {customer}, and its file holds what they were sent. For someone else, use "
        "'Copy for a new customer' on the start page.",
        customer=last.customer,
    )
