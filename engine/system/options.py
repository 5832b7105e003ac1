"""An option as a project of its own."""

from engine.base.schema import validated
from engine.project import Project
from engine.project.extras import OPTION_SECTIONS, Option
from engine.project.parts import Parts
from engine.system.pricing import at_its_margin


def as_option(project: Project, option: Option) -> Project:
    sections = {key: section for key in OPTION_SECTIONS if (section := getattr(option, key)) is not None}
    if option.pricing:
        sections["pricing"] = option.pricing.but(marks_up_defaults=project.pricing.marks_up_defaults)
    if option.items is not None or option.design:
        sections["proposal"] = project.proposal.but(items=option.items or [])
    if option.design:
        sections.setdefault("parts", Parts())
    sections["search"] = (option.search or project.search).but(basis=project.search.basis)  # or they would not compare
    return validated(Project, {**dict(at_its_margin(project)), **sections, "options": []})
