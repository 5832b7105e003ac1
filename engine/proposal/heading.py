"""Who a proposal is from and to, with its number and dates."""

from engine.base.text import joined, text
from engine.project import Project
from engine.store.settings import Settings


def heading_fields(project: Project, settings: Settings, internal: bool) -> dict[str, str]:
    """The salesperson follows the firm's contact, and the customer's their address, so that any template has them."""
    details = project.proposal
    salesperson = details.salesperson or settings.salesperson
    sold_by = salesperson and text("Salesperson: {name}", name=salesperson)
    address, address_label = details.address, text("Site address")
    if details.customer_contact and address:
        address = joined([address, text("Phone or LINE: {contact}", contact=details.customer_contact)], "\n")
    elif details.customer_contact:
        address, address_label = details.customer_contact, text("Phone or LINE")
    return {
        "title": text("Internal edition: not for the customer") if internal else text("Solar proposal"),
        "firm_name": settings.firm_title,
        "firm_address": settings.firm_place,
        "firm_contact": joined([settings.firm_contact, sold_by], "\n"),
        "firm_tax_id": settings.firm_tax_id and text("Tax ID {number}", number=settings.firm_tax_id),
        "salesperson": salesperson,
        "bank_account": settings.bank_account,
        "customer_contact": details.customer_contact,
        "project": project.name,
        "customer": details.customer,
        "address": address,
        "customer_tax_id": details.customer_tax_id and text("Tax ID {number}", number=details.customer_tax_id),
        "quote_number": project.number_as_printed,
        "date": joined([project.day]),
        "valid_until": joined([project.valid_until]),
        "project_label": text("Project"),
        "customer_label": text("Customer"),
        "address_label": address_label,
        "quote_number_label": text("Quote number"),
        "date_label": text("Date"),
        "valid_until_label": text("Valid until"),
    }
