"""An incentive's conditions in words."""

from engine.base.text import joined, number, text
from engine.project.incentives import Incentive


def incentive_words(incentive: Incentive) -> str:
    amount = number(incentive.amount)
    conditions = [
        text("Pays {amount}", amount=amount)
        if incentive.kind == "grant"
        else text("Takes up to {amount} off taxable income", amount=amount),
        text("from {kw} kW", kw=number(incentive.min_kw)) if incentive.min_kw else "",
        text("up to {kw} kW", kw=number(incentive.max_kw)) if incentive.max_kw else "",
        text("until {day}", day=incentive.until),
    ]
    return joined(conditions, ", ")
