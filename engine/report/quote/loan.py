"""A loan or instalments, in the customer's words."""

from engine.base.text import joined, text
from engine.finance.loan import borrows_the_total
from engine.finance.payments import is_paid_by_instalments
from engine.project import Project
from engine.report.quote.plainly import about, exactly
from engine.study.offer import Loan, Offer


def loan_words(project: Project, offer: Offer) -> str:
    """The instalment is set against what the system saves."""
    loan = offer.loan
    if loan is None or project.is_ppa:
        return ""
    saving = about(project, offer.system_saving / 12)
    if project.finance.loan_months is None:
        return _over_years(project, loan, saving)
    saves = text("We expect the system to save {saving} a month.", saving=saving) if offer.system_saving > 0.5 else ""
    return joined([instalment_words(project, offer), saves])


def instalment_words(project: Project, offer: Offer) -> str:
    """What is signed, for a term in months."""
    loan, count = offer.loan, project.finance.loan_months
    if loan is None or count is None:
        return ""
    deposit, each = round(offer.total - loan.principal, 2), exactly(project, loan.monthly)
    plan = text("{count} monthly instalments of {each}", count=count, each=each)
    if count == 1:
        plan = text("{amount} a month later", amount=each)
    elif loan.last != loan.monthly:
        plan = text("{instalments} (the last is {last})", instalments=plan, last=exactly(project, loan.last))
    paid = text("You pay {instalments}.", instalments=plan)
    if deposit:
        paid = text(
            "You pay a deposit of {deposit}, and then {instalments}.",
            deposit=exactly(project, deposit),
            instalments=plan,
        )
    if not project.finance.loan_rate:
        return joined([paid, text("There is no interest.")])
    interest = round(float(loan.instalments.sum()) - loan.principal, 2)
    cost = text(
        "Interest on {loan} at {rate} comes to {interest}, so you pay {in_all} in all.",
        loan=exactly(project, loan.principal),
        rate=_rate(project),
        interest=exactly(project, interest),
        in_all=exactly(project, offer.total + interest),
    )
    return joined([paid, cost])


def funding_words(project: Project, offer: Offer) -> str:
    """How a loan stands to the payments beside it, and to a grant."""
    loan = offer.loan
    if loan is None or project.is_ppa:
        return ""
    own, stages = round(offer.total - loan.principal, 2), ""
    if project.proposal.payments and not is_paid_by_instalments(project):
        stages = text("The payments by stage are made from the loan.")
        if own:
            stages = text(
                "The payments by stage are made from the loan, and from {own} of your own.", own=exactly(project, own)
            )
    has_grant = offer.life.deal.owner.incentives[0, 0] > 0 and borrows_the_total(project)
    return joined(
        [stages, text("The grant is paid separately, and does not lower these payments.") if has_grant else ""]
    )


def _rate(project: Project) -> str:
    rate = round(project.finance.loan_rate * 100, 4)
    if project.finance.loan_rate_is == "flat":
        return text("a flat {rate:g}% a year", rate=rate)
    return text("{rate:g}% a year on what is still owed", rate=rate)


def _over_years(project: Project, loan: Loan, saving: str) -> str:
    finance = project.finance
    terms = text(
        "A loan of {loan} at {rate:g}% over {years} years costs {monthly} a month, against a saving of {saving} a month.",
        loan=exactly(project, loan.principal),
        rate=round(finance.loan_rate * 100, 4),
        years=finance.loan_years,
        monthly=exactly(project, loan.monthly),
        saving=saving,
    )
    flat = text("The rate is flat.") if finance.loan_rate_is == "flat" else ""
    return joined([terms, flat, "" if finance.loan_monthly else text("It is repaid in yearly instalments.")])
