"""When a quotation's total falls due. The payments always add up to it."""

from dataclasses import dataclass

from engine.base.text import InputError, restored, text
from engine.finance.costs import to_satang
from engine.finance.loan import borrowed
from engine.project import Project
from engine.project.pricing import Payment


@dataclass(frozen=True)
class Due:
    when: str
    amount: float
    terms: Payment  # how it follows from the total


def is_paid_by_instalments(project: Project) -> bool:
    """Then the deposit and the instalments take the place of the payments by stage."""
    finance = project.finance
    return bool(finance.loan_fraction and finance.loan_months) and not (finance.loan_keeps_payments or project.is_ppa)


def payments_due(project: Project, total: float) -> list[Due]:
    if is_paid_by_instalments(project):
        return _deposit_and_instalments(project, total)
    payments = project.proposal.payments
    amounts = divided(total, payments)
    return [Due(restored(each.when), amount, each) for each, amount in zip(payments, amounts, strict=True)]


def balancing_row(payments: list[Payment]) -> int:
    """The payment that takes what the others leave: the last of the rest, or else the last share, or the last sum."""
    rows = range(len(payments))
    return max(rows, key=lambda row: (payments[row].takes_the_rest, bool(payments[row].share), row))


def divided(total: float, payments: list[Payment]) -> list[float]:
    if not payments:
        return []
    exact = [(each.amount or 0.0) + total * (each.share or 0.0) for each in payments]
    amounts = [float(to_satang(each)) for each in exact]
    equal_rows = [row for row, each in enumerate(payments) if each.takes_the_rest]
    if any(each.amount is not None for each in payments):
        _check_sums(sum(exact), total, has_rest=bool(equal_rows))
    rest = total - sum(amounts)
    for row in equal_rows:
        amounts[row] = float(to_satang(rest / len(equal_rows)))
    last = balancing_row(payments)
    amounts[last] = round(total - sum(amounts) + amounts[last], 2)
    return amounts


def _check_sums(given: float, total: float, has_rest: bool) -> None:
    if has_rest and given > total - 0.005:
        problem = text(
            "The payments that are given come to {given:,.2f}, which leaves nothing of the total of {total:,.2f}. Lower one.",
            given=given,
            total=total,
        )
        raise InputError(problem, "proposal.payments")
    if not has_rest and abs(given - total) >= 0.005:
        problem = text(
            "The payments come to {given:,.2f}, and the total is {total:,.2f}. Leave one of them empty, to take the rest.",
            given=given,
            total=total,
        )
        raise InputError(problem, "proposal.payments")


def _deposit_and_instalments(project: Project, total: float) -> list[Due]:
    finance = project.finance
    principal, count = borrowed(project, total), finance.loan_months
    when = text("In {count} monthly instalments", count=count) if count != 1 else text("A month later")
    if finance.loan_rate:
        when = text("{instalments}, before interest", instalments=when)
    dues = [Due(when, principal, Payment(when=""))]
    if deposit := round(total - principal, 2):
        terms = Payment(when="", amount=deposit)
        if not finance.loan_deposit:
            terms = Payment(when="", share=round(1 - finance.loan_fraction, 12))
        dues.insert(0, Due(text("Deposit, on signing"), deposit, terms))
    return dues
