"""What the proposal says about the customer, and how the installer's price is set."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Date, Input, Model
from engine.base.text import LANGUAGES, InputError, text

Language = Literal["en", "th"]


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
    # A published default times the markup gives the margin away, so format 2 takes that price as a selling price.
    marks_up_defaults: bool = True

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.selling_price and self.margin_fraction:
            raise InputError(text("Give a margin or a selling price, not both."), "selling_price")
        return self


class Proposal(Model):
    customer: Annotated[str, Input("Customer", "As it should appear on the offer.")] = ""
    address: Annotated[str, Input("Site address")] = ""
    quote_number: Annotated[str, Input("Quote number")] = ""
    issued: Annotated[
        Date | None, Input("Date", "Such as 2026-12-20, or 20/12/2569 with the day first.", blank="today")
    ] = None
    valid_days: Annotated[int, Input("Valid for", "", "days", 1, 730)] = 30
    terms: Annotated[
        str, Input("Terms", "A few words on payment, warranty or scope, printed above the signatures.")
    ] = ""
    language: Annotated[
        Language, Input("Proposal language", "The window's language is chosen apart.", choices=LANGUAGES)
    ] = "en"
