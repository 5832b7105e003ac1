"""A loan as spreadsheet formulas, in the notation of `live_model`. It mirrors engine.finance.loan."""

from engine.finance.loan import borrows_the_total
from engine.project import Project
from engine.project.terms import Finance


def input_names(finance: Finance) -> list[str]:
    term = "loan_months" if finance.loan_months else "loan_years"
    return ["loan_deposit" if finance.loan_deposit else "loan_fraction", "loan_rate", term]


def principal_formula(project: Project, total: str, outlay: str) -> str:
    if project.finance.loan_deposit:
        return f"MAX({total if borrows_the_total(project) else outlay}-loan_deposit,0)"
    return f"{total}-ROUND({total}*(1-loan_fraction),2)" if borrows_the_total(project) else f"loan_fraction*{outlay}"


def instalment_formula(finance: Finance) -> str:
    return f"ROUND({_exact(finance)},2)" if finance.loan_months else _exact(finance)


def repaid_formula(finance: Finance) -> str:
    """In a year. The last instalment takes what rounding leaves."""
    repaid = f"instalment*{_in_year(finance)}"
    if not finance.loan_months:
        return repaid
    left = f"ROUND({_exact(finance)}*loan_months,2)-instalment*loan_months"
    return f"({repaid}+IF({{year}}=ROUNDUP(loan_months/12,0),{left},0))"


def interest_formula(finance: Finance) -> str:
    """In a year."""
    rate, exact = _rate(finance), _exact(finance)
    if finance.loan_rate_is == "flat":
        return f"borrowed*{rate}*{_in_year(finance)}"
    before, after = (
        f"PV({rate},{_count(finance)}-{_paid_by(finance, year)},-{exact})" for year in ("({year}-1)", "{year}")
    )
    return f"({exact}*{_in_year(finance)}+{after}-{before})"


def _rate(finance: Finance) -> str:
    return "loan_rate/12" if finance.instalments_a_year == 12 else "loan_rate"


def _count(finance: Finance) -> str:
    return "loan_months" if finance.loan_months else "(12*loan_years)" if finance.loan_monthly else "loan_years"


def _exact(finance: Finance) -> str:
    rate, count = _rate(finance), _count(finance)
    if finance.loan_rate_is == "flat":
        return f"(borrowed*(1+{rate}*{count})/{count})"
    return f"PMT({rate},{count},-borrowed)"


def _paid_by(finance: Finance, year: str) -> str:
    return f"MIN({finance.instalments_a_year}*{year},{_count(finance)})"


def _in_year(finance: Finance) -> str:
    return f"({_paid_by(finance, '{year}')}-{_paid_by(finance, '({year}-1)')})"
