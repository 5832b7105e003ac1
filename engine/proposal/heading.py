"""Who a proposal is from and to, with its number and dates."""

from engine.base.text import joined, text
from engine.project import Project
from engine.store.settings import Settings


def heading_fields(project: Project, settings: Settings, internal: bool) -> dict[str, str]:
    details = project.proposal
    return {
        "title": text("Internal edition: not for the customer") if internal else text("Solar proposal"),
        "firm_name": settings.firm_name,
        "firm_address": settings.firm_address,
        "firm_contact": settings.firm_contact,
        "firm_tax_id": settings.firm_tax_id and text("Tax ID {number}", number=settings.firm_tax_id),
        "project": project.name,
        "customer": details.customer,
        "address": details.address,
        "customer_tax_id": details.customer_tax_id and text("Tax ID {number}", number=details.customer_tax_id),
        "quote_number": project.number_as_printed,
        "date": joined([project.day]),
        "valid_until": joined([project.valid_until]),
        "project_label": text("Project"),
        "customer_label": text("Customer"),
        "address_label": text("Site address"),
        "quote_number_label": text("Quote number"),
        "date_label": text("Date"),
        "valid_until_label": text("Valid until"),
    }
