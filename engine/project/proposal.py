"""What the proposal says about the customer, and which lines and sections it has."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.base.schema import Date, Input
from engine.base.text import LANGUAGES
from engine.project.pricing import Conditions
from engine.project.products import Item, check_bands

Language = Literal["en", "th"]
SectionKey = Literal[
    "quotation", "roof", "backup", "options", "bills", "cash", "week", "battery", "assumptions", "settings"
]
MOST_ITEMS = 300


class Proposal(Conditions):
    customer: Annotated[str, Input("Customer", "As it should appear on the offer.")] = ""
    address: Annotated[str, Input("Site address")] = ""
    customer_contact: Annotated[str, Input("Customer's phone or LINE")] = ""
    customer_tax_id: Annotated[str, Input("Customer's tax ID")] = ""
    salesperson: Annotated[
        str, Input("Salesperson", "With a phone or LINE id, if you like. It is remembered for later quotes.")
    ] = ""
    quote_number: Annotated[str, Input("Quote number")] = ""
    revision: Annotated[int, Field(ge=1, le=10_000)] = 1  # set as it is issued
    issued: Annotated[
        Date | None, Input("Date", "Such as 2026-12-20, or 20/12/2569 with the day first.", blank="today")
    ] = None
    language: Annotated[
        Language, Input("Proposal language", "The window's language is chosen apart.", choices=LANGUAGES)
    ] = "en"
    items: Annotated[list[Item], Field(max_length=MOST_ITEMS)] = []
    sections: list[SectionKey] | None = None  # by default, those that suit the customer

    @model_validator(mode="after")
    def _bands_meet(self) -> Self:
        check_bands(self.items, "items")
        return self
