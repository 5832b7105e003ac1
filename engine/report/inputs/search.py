"""What the search's plot shows."""

from engine.base.text import text
from engine.project import Project
from engine.report.shapes.chart import with_unit


def search_plot(project: Project) -> tuple[str, int]:
    """Its title, and the sign that turns a score into that amount."""
    titles = {
        "max_npv": text("What the best system found so far is worth"),
        "max_saving_at_target_irr": text("What the best system found so far saves the customer"),
        "min_annual_cost": text("What the best system found so far costs a year"),
    }
    return with_unit(
        titles[project.objective], project.tariff.currency
    ), -1 if project.objective == "min_annual_cost" else 1
