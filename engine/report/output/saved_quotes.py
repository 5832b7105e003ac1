"""Saved quotes as the start page lists them."""

from datetime import date
from pathlib import Path

from engine.base.text import LANGUAGES, joined, number, text
from engine.finance.quotation import quotation
from engine.project import Project
from engine.report.shapes.table import Cell, Figure, Table, money
from engine.store.quote_list import Listed
from engine.system.parts import belongs_to

HEADINGS = (text("Quote number"), text("Customer"), text("Size"), text("Price, with VAT"), text("Date"))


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
    if project.result is None or project.result.inputs_digest != project.digest():
        return entry
    design = project.result.design
    is_whole = design.system is not None and belongs_to(project, design.system)
    price = quotation(project.as_built(design.system), design.system).total if design.system and is_whole else None
    return entry.but(pv_kwp=design.pv_kwp, battery_kwh=design.battery_kwh, price=price)


def cells(entry: Listed, language: str) -> list[str]:
    sizes = [entry.pv_kwp and f"{number(entry.pv_kwp)} kWp", entry.battery_kwh and f"{number(entry.battery_kwh)} kWh"]
    price = text("PPA") if entry.is_ppa else money(entry.price)
    row: list[Cell] = [entry.number, entry.title, joined(sizes, " + ") or Figure(None), price, joined([entry.day])]
    return Table("", [], [row]).written(language)[0]


def matching(entries: list[Listed], search: str) -> list[Listed]:
    """Those that have every word of a search, in any column or in the project's or the file's name."""

    def has_every_word(entry: Listed) -> bool:
        shown = [cell for language in LANGUAGES for cell in cells(entry, language)]
        words = " ".join([*shown, entry.name, Path(entry.path).stem]).lower().replace(",", "")
        return all(word in words for word in wanted)

    wanted = search.lower().replace(",", "").split()
    if not wanted:
        return entries
    return [entry for entry in entries if has_every_word(entry)]
