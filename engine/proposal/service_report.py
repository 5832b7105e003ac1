"""The report of a yearly visit, which is set like a proposal."""

from datetime import date

from engine.base.text import joined, text
from engine.proposal.blocks import Block, Document, Section, Words
from engine.proposal.heading import heading_fields
from engine.report.quote.check import check_chart, check_table, check_words
from engine.report.quote.settings import setting_sheet
from engine.store.settings import Settings
from engine.study.check import Check


def service_report(check: Check, settings: Settings) -> Document:
    """What the yearly visit found, and the settings to type in."""
    project = check.project
    notes = [Words(note, "Note") for note in check.notes]
    found: list[Block] = [Words(check_words(check), "Lead"), check_table(check), check_chart(check), *notes]
    sections = [Section("check", text("Check against new readings"), found)]
    if check.fresh:
        fresh: list[Block] = [*setting_sheet(check.fresh)]
        sections.append(Section("settings", text("Fresh settings for the coming year"), fresh))
    fields = heading_fields(project, settings, internal=False) | {
        "title": text("Service report"),
        "date": joined([date.today()]),
        "valid_until": "",
        "valid_until_label": "",
    }
    return Document(project.proposal.language, False, fields, settings.logo, settings.colour, sections)
