"""What the installer needs to know while a price is agreed. None of it is for the customer."""

from engine.base.text import InputError, joined, text
from engine.finance.payments import payments_due
from engine.finance.quotation import Quotation, quotation
from engine.project import Project
from engine.project.system import System
from engine.report.quote.plainly import exactly


def margin_words(project: Project, quoted: Quotation) -> str:
    if not quoted.knows_its_cost:
        return text("Enter your margin to see what is left.")
    if quoted.is_below_cost:
        return text("This is {amount} below your cost.", amount=exactly(project, max(round(-quoted.margin), 1)))
    share = quoted.margin / quoted.subtotal if quoted.subtotal else 0.0
    return text("Margin left: {amount}, {share:.1%}.", amount=exactly(project, round(quoted.margin)), share=share)


def price_words(project: Project, system: System) -> str:
    """The margin, and how an agreed total stands to the usual one."""
    quoted = quotation(project, system)
    usual = quotation(project.but(pricing=project.pricing.but(total_with_vat=None)), system)
    instead = text("Usually {total}.", total=exactly(project, usual.total)) if usual.total != quoted.total else ""
    return joined([margin_words(project, quoted), instead])


def payments_problem(project: Project, total: float) -> str:
    """Nothing, if the payments fit the total."""
    try:
        payments_due(project, total)
    except InputError as error:
        return error.message
    return ""
