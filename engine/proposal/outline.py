"""A proposal's content, for Excel and PDF alike.

The customer's edition is built from what may be shown, rather than by taking secrets out of the internal one.
"""

from engine.project import Project
from engine.proposal.blocks import Document
from engine.proposal.heading import heading_fields
from engine.proposal.sections import (
    assumptions,
    backup,
    battery,
    bills,
    cash,
    caveats,
    offer,
    options,
    quotation,
    roof,
    summary,
    week,
    what_if,
)
from engine.proposal.sections import settings as inverter_settings
from engine.proposal.sections.kind import Edition, SectionKind, Shown
from engine.store.settings import Settings
from engine.study.result import Result
from engine.tariffs.library import is_home

SECTIONS = [  # in the order that they are printed
    offer.SECTION,
    quotation.SECTION,
    roof.SECTION,
    summary.SECTION,
    backup.SECTION,
    options.SECTION,
    caveats.SECTION,
    bills.SECTION,
    cash.SECTION,
    week.SECTION,
    battery.SECTION,
    what_if.SECTION,
    assumptions.SECTION,
    inverter_settings.SECTION,
]
TITLES = {each.key: each.title for each in SECTIONS if each.is_optional}  # of those that a salesperson ticks
HOME_PAGES = 4


def chosen_sections(project: Project) -> list[str]:
    """The keys of the optional sections that are ticked."""
    if project.proposal.sections is not None:
        return list(project.proposal.sections)
    if is_home(project.tariff):
        return [each.key for each in SECTIONS if each.shown is Shown.BY_DEFAULT]
    return list(TITLES)


def possible_sections(result: Result) -> list[str]:
    """The keys of the optional sections that this quote has something for."""
    return [each.key for each in SECTIONS if each.is_optional and each.applies(result)]


def proposal(result: Result, settings: Settings, internal: bool = False, language: str | None = None) -> Document:
    """The internal edition has every section that applies."""
    project = result.project
    kinds = [each for each in SECTIONS if (internal or _customer_sees(each, project)) and each.applies(result)]
    edition = Edition(result, settings, internal, keys=[each.key for each in kinds])
    sections = [each.written_for(edition) for each in kinds]
    return Document(
        language or project.proposal.language,
        internal,
        heading_fields(project, settings, internal),
        settings.logo,
        settings.colour,
        [each for each in sections if each.blocks],
        HOME_PAGES if edition.is_brief and project.proposal.sections is None else None,
    )


def _customer_sees(section: SectionKind, project: Project) -> bool:
    return section.key in chosen_sections(project) if section.is_optional else section.shown is Shown.ALWAYS
