"""A quote as its customer thinks of it. Forecasts are rounded as forecasts, and prices stay exact."""

import math

from engine.base.text import joined, text
from engine.project import Project
from engine.report.shapes.chart import BLUE, GREEN, GREY, ORANGE
from engine.report.shapes.glance import Bar, Comparison, EnergyFlows, Stream
from engine.study.offer import Offer
from engine.study.result import Result
from engine.tariffs.library import is_home

SMALLEST_STREAM = 0.005  # of all the energy


def _step(value: float) -> float:
    """Two figures, or three from a leading 1."""
    return 10.0 ** max(math.floor(math.log10(max(abs(value), 1) / 2)) - 1, 0)


def roughly(value: float, step: float | None = None) -> float:
    step = step or _step(value)
    return round(value / step) * step + 0.0


def rounded_down(value: float) -> float:
    """For a figure that is promised as a floor."""
    return math.floor(value / _step(value)) * _step(value)


def exactly(project: Project, amount: float) -> str:
    written, currency = f"{round(amount, 2) + 0.0:,.2f}".removesuffix(".00"), project.tariff.currency
    return text("{amount} baht", amount=written) if currency == "THB" else f"{written} {currency}"


def about(project: Project, amount: float, step: float | None = None) -> str:
    return text("about {amount}", amount=exactly(project, roughly(amount, step)))


def payback_words(years: float | None) -> str:
    if years is None:
        return text("Never")
    return text("about {years:g} years", years=round(years * 2) / 2) if years >= 1.25 else text("about a year or less")


def monthly_comparison(project: Project, offer: Offer, bill_before: float) -> Comparison:
    """The mean month. `bill_before` is a year's, on the footing of the cash flow."""
    before, saving = bill_before / 12, offer.customer_saving_year1 / 12
    step = min(_step(before), _step(saving))
    after = roughly(before, step) - roughly(saving, step)
    after_words = about(project, after, step)
    if after < 0:
        after_words = text("nothing, and you are paid {amount}", amount=about(project, -after, step))
    after_label = text("With the system")
    if project.is_ppa:
        after_label = text("With the system, PPA payments included")
    elif offer.life.savings.export_income[0, 0] > 0:
        after_label = text("With the system, less what you sell")
    before_label = text("Without the system") if project.site.planned_loads else text("Now")
    before_vat = project.finance.vat_registered and project.billed_tariff.vat_rate
    return Comparison(
        text("Electricity in an average month, before VAT") if before_vat else text("Electricity in an average month"),
        Bar(before_label, roughly(before, step), about(project, before, step)),
        Bar(after_label, after, after_words),
    )


def loan_words(project: Project, offer: Offer) -> str:
    """The instalment is set against what the system saves."""
    loan, finance = offer.loan, project.finance
    if loan is None or project.is_ppa:
        return ""
    monthly, saving = float(loan.instalments[1]) / 12, offer.system_saving / 12
    values = {
        "loan": exactly(project, loan.principal),
        "rate": round(finance.loan_rate * 100, 4),
        "years": finance.loan_years,
        "monthly": exactly(project, monthly),
        "saving": about(project, saving),
    }
    terms = text(
        "A loan of {loan} at {rate:g}% over {years} years costs {monthly} a month, against a saving of {saving} a month.",
        **values,
    )
    return joined([terms, "" if finance.loan_monthly else text("It is repaid in yearly instalments.")])


def energy_flows(result: Result) -> EnergyFlows | None:
    """In the first year. There is none where the battery blurs what came from the sun."""
    life, made = result.offer.life, result.expected_solar_kwh
    used, sold = float(life.savings.delivered_kwh[0, 0]), float(life.savings.exported_kwh[0, 0])
    if not made or used <= 0 or sold < 0 or used + sold > made * 1.001:
        return None
    sun, site = text("Your solar"), text("Your home") if is_home(result.project.tariff) else text("Your site")
    lost = text("Unused, or lost in the battery") if result.offer.battery_kwh else text("Unused")
    streams = [
        Stream(sun, text("Sold to the utility"), sold, GREEN),
        Stream(sun, lost, made - used - sold, GREY),
        Stream(sun, site, used, ORANGE),
        Stream(text("The grid"), site, float(life.after.usage.import_kwh[0, 0].sum()), BLUE),
    ]
    least = SMALLEST_STREAM * sum(stream.kwh for stream in streams)
    return EnergyFlows(text("Where the energy goes in a year"), [each for each in streams if each.kwh > least])
