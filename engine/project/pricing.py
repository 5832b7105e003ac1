"""How the installer's price is set, and the conditions that go with it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Input, Model, Phrase
from engine.base.text import InputError, text


class Pricing(Model):
    margin_fraction: Annotated[
        float,
        Input(
            "Your margin",
            "As a share of the selling price. With a margin, the prices on the other tabs are your costs.",
            PERCENT,
            -1,
            0.9,
        ),
    ] = 0.0
    selling_price: Annotated[
        float | None,
        Input(
            "Or a selling price, before VAT",
            "For the whole system, before VAT. It needs fixed sizes.",
            MONEY,
            1,
            MAX_MONEY,
            blank="from the margin",
        ),
    ] = None
    discount: Annotated[
        float,
        Input("Discount on the price", "Before VAT. It is a line of the quotation.", unit=MONEY, low=0, high=MAX_MONEY),
    ] = 0.0
    # A published default times the markup gives the margin away, so that price is taken as a selling price.
    marks_up_defaults: bool = False

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.selling_price and self.margin_fraction:
            raise InputError(text("Give a margin or a selling price, not both."), "selling_price")
        return self


class Payment(Model):
    when: Annotated[Phrase, Input("When", "Such as 'On signing'.")]
    share: Annotated[float, Input("Share", "Of the total.", unit=PERCENT, low=0, high=1)]


class Conditions(Model):
    """What a firm usually offers, and so what its new quotes start with."""

    payments: Annotated[list[Payment], Field(max_length=12)] = []
    workmanship_years: Annotated[
        float | None, Input("Workmanship warranty", unit="years", low=0, high=50, blank="not stated")
    ] = None
    cleaning_years: Annotated[
        float | None, Input("Free panel cleaning", unit="years", low=0, high=50, blank="not stated")
    ] = None
    terms: Annotated[
        str,
        Field(max_length=30_000),
        Input("Terms", "One clause to a line. They are printed above the signatures."),
    ] = ""
    valid_days: Annotated[int, Input("Valid for", unit="days", low=1, high=730)] = 30

    @model_validator(mode="after")
    def _paid_in_full(self) -> Self:
        if self.payments and abs((total := sum(each.share for each in self.payments)) - 1) > 1e-6:
            raise InputError(text("The payments add up to {total:g}%. Make them 100%.", total=total * 100), "payments")
        return self
