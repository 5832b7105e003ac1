"""Saved quotes as the start page lists them."""

from datetime import date
from pathlib import Path

from engine.base.text import LANGUAGES, joined, say, text
from engine.finance.quotation import quotation
from engine.project import Project
from engine.project.digest import digest_of
from engine.project.sale import Sale, Status
from engine.project.variants import with_chosen_parts
from engine.report.sales.changes import sizes_words
from engine.report.sales.revisions import STATUS_WORDS
from engine.report.shapes.table import NONE, money
from engine.store.quote_list import Listed
from engine.system.parts import belongs_to

HEADINGS = (
    text("Quote number"),
    text("Customer"),
    text("Size"),
    text("Price, with VAT"),
    text("Date"),
    text("Status"),
)


def listed(project: Project, path: Path) -> Listed:
    """Of a project as it is saved."""
    details = project.proposal
    entry = Listed(
        path=str(path.resolve()),
        number=details.quote_number,
        customer=details.customer,
        name=project.name,
        is_ppa=project.is_ppa,
        day=details.issued or date.fromtimestamp(path.stat().st_mtime),
    )
    if project.sale.revisions or project.result is None or project.result.inputs_digest != digest_of(project):
        return with_sale(entry, project.sale)
    design = project.result.design
    is_whole = design.system is not None and belongs_to(project, design.system)
    price = (
        quotation(with_chosen_parts(project, design.system), design.system).total
        if design.system and is_whole
        else None
    )
    return with_sale(entry.but(pv_kwp=design.pv_kwp, battery_kwh=design.battery_kwh, price=price), project.sale)


def with_sale(entry: Listed, sale: Sale) -> Listed:
    """A sale that was won is listed by the revision that was accepted."""
    if sale.latest is None:
        return entry.but(outcome=sale.outcome)
    count = sale.accepted or len(sale.revisions)
    revision = sale.revision(count)
    return entry.but(
        number=revision.number,
        customer=revision.customer,
        pv_kwp=revision.figures.pv_kwp,
        battery_kwh=revision.figures.battery_kwh,
        price=revision.figures.total,
        is_ppa=revision.figures.total is None,
        day=revision.issued,
        revisions=count,
        valid_until=revision.valid_until,
        outcome=sale.outcome,
    )


def cells(entry: Listed, language: str, today: date) -> list[str]:
    status = entry.status(today)
    row = [
        joined([entry.number, entry.revisions > 1 and text("Rev. {number}", number=entry.revisions)]),
        entry.title,
        sizes_words(entry.pv_kwp, entry.battery_kwh) or NONE,
        text("PPA") if entry.is_ppa else money(entry.price),
        entry.day or "",
        text("Expires {day}", day=entry.valid_until) if status == "expiring" else STATUS_WORDS[status],
    ]
    return [str(say(cell, language)) for cell in row]


class QuoteSearch:
    """Finds the quotes that have every word of a search, in any column or in the project's or the file's name."""

    def __init__(self, entries: list[Listed], today: date) -> None:
        self.entries, self.today = entries, today
        self._words: list[str] = []

    def find(self, search: str, status: Status | None = None) -> list[Listed]:
        found, wanted = self.entries, _plain(search).split()
        if wanted:
            self._words = self._words or [self._words_of(each) for each in self.entries]
            found = [
                each for each, words in zip(found, self._words, strict=True) if all(word in words for word in wanted)
            ]
        statuses = {"sent", "expiring"} if status == "sent" else {status}
        return [each for each in found if each.status(self.today) in statuses] if status else found

    def _words_of(self, entry: Listed) -> str:
        shown = [cell for language in LANGUAGES for cell in cells(entry, language, self.today)]
        return _plain(" ".join([*shown, entry.name, Path(entry.path).stem]))


def _plain(words: str) -> str:
    return words.lower().replace(",", "").replace("\u200b", "")
