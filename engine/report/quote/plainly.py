"""A quote as its customer thinks of it. Forecasts are rounded as forecasts, and prices stay exact."""

import math

from engine.base.text import text
from engine.project import Project


def rounding_step(value: float) -> float:
    """Two figures, or three from a leading 1."""
    return 10.0 ** max(math.floor(math.log10(max(abs(value), 1) / 2)) - 1, 0)


def roughly(value: float, step: float | None = None) -> float:
    step = step or rounding_step(value)
    return round(value / step) * step + 0.0


def rounded_down(value: float) -> float:
    """For a figure that is promised as a floor."""
    return math.floor(value / rounding_step(value)) * rounding_step(value)


def with_currency(project: Project, written: str) -> str:
    currency = project.tariff.currency
    return text("{amount} baht", amount=written) if currency == "THB" else f"{written} {currency}"


def exactly(project: Project, amount: float) -> str:
    return with_currency(project, f"{round(amount, 2) + 0.0:,.2f}".removesuffix(".00"))


def about(project: Project, amount: float, step: float | None = None) -> str:
    return text("about {amount}", amount=exactly(project, roughly(amount, step)))
