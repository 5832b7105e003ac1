"""An option as a project of its own."""

from typing import Any

from engine.base.schema import validated
from engine.project import Project
from engine.project.digest import digest_of
from engine.project.extras import OPTION_SECTIONS, Option
from engine.project.parts import Parts
from engine.project.pricing import Pricing
from engine.project.terms import Finance, Ppa
from engine.system.pricing import at_its_margin

# What an option that follows the quote takes from it.
SHARED_ROOF = ("roof", "roof_limit_kwp")
SHARED_FINANCE = (
    "years", "discount_rate", "tariff_escalation", "long_run_ft", "mean_ft", "vat_registered", "meter_cost",
    "incentives", "taxable_income", "om_fraction", "om_escalation", "co2_kg_per_kwh",
)  # fmt: skip
SHARED_WITH_THE_SAME_OWNER = (
    *("grant", "tax_deduction", "deduction_tax_rate", "tax_rate", "depreciation_years"),
    *(name for name in Finance.model_fields if name.startswith("loan_")),
)


def as_option(project: Project, option: Option) -> Project:
    usual = at_its_margin(project)
    sections: dict[str, Any] = {key: each for key in OPTION_SECTIONS if (each := getattr(option, key)) is not None}
    pricing = option.pricing or usual.pricing.but(discount=0.0)
    sections["pricing"] = pricing.but(
        marks_up_defaults=project.pricing.marks_up_defaults,
        marks_up_examples=project.pricing.marks_up_examples,
        discount=option.discount or pricing.discount,
        total_with_vat=option.total_with_vat or pricing.total_with_vat,
    )
    if option.items is not None or option.design:
        sections["proposal"] = project.proposal.but(items=option.items or [])
    if option.design:
        sections.setdefault("parts", Parts())
    if option.follows_the_quote:
        sections |= _shared(project, option)
    sections["search"] = (option.search or project.search).but(basis=project.search.basis)  # or they would not compare
    return validated(Project, {**dict(usual), **sections, "options": []})


def _shared(project: Project, option: Option) -> dict[str, Any]:
    """As plain data, so that it is validated again."""
    pv, finance = option.pv or project.pv, option.finance or project.finance
    keys = [*SHARED_FINANCE, *(SHARED_WITH_THE_SAME_OWNER if finance.ownership == project.finance.ownership else ())]
    return {
        "pv": dict(pv) | {key: getattr(project.pv, key) for key in SHARED_ROOF},
        "finance": dict(finance) | {key: getattr(project.finance, key) for key in keys},
    }


def schedule_digest(project: Project) -> str:
    """Of what a battery's schedule depends on. The terms of the sale are not among that."""
    return digest_of(project.but(finance=Finance(), ppa=Ppa(), pricing=Pricing()))
