"""How the installer's price is set, and the conditions that go with it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Input, Model, Phrase
from engine.base.text import InputError, text
from engine.project.system import Inverters, Row, Size, System


class AgreedSystem(Model):
    """As much of a system as its price depends on."""

    kwp: Size = 0.0
    kwh: Size = 0.0
    kw: Size = 0.0
    inverters: Inverters = ()
    battery: Row | None = None
    package: Row | None = None

    @classmethod
    def of(cls, system: System) -> Self:
        return cls(**{name: getattr(system, name) for name in cls.model_fields})

    def matches(self, system: System) -> bool:
        apart = abs(self.kwp - system.kwp) + abs(self.kwh - system.kwh) + abs(self.kw - system.kw)
        parts = (system.inverters, system.battery, system.package)
        return apart < 1e-6 and parts == (self.inverters, self.battery, self.package)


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
            "Or a selling price",
            "For the whole system, spread over its lines. It needs fixed sizes.",
            MONEY,
            1,
            MAX_MONEY,
            blank="from the margin",
        ),
    ] = None
    discount: Annotated[
        float,
        Input("Discount on the price", "It is a line of the quotation.", unit=MONEY, low=0, high=MAX_MONEY),
    ] = 0.0
    total_with_vat: Annotated[
        float | None,
        Input(
            "Agreed total, with VAT",
            "The customer pays exactly this, in place of any discount. Other systems keep their usual price.",
            MONEY,
            1,
            MAX_MONEY,
            blank="the usual price",
        ),
    ] = None
    total_is_for: AgreedSystem | None = None  # by default, the system that the search finds at the usual prices
    # A published default times the markup gives the margin away, so that price is taken as a selling price.
    marks_up_defaults: bool = False
    marks_up_examples: bool = False  # likewise, for the replacement of an example's part in a package

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.selling_price and self.margin_fraction:
            raise InputError(text("Give a margin or a selling price, not both."), "selling_price")
        return self

    def has_total_for(self, system: System) -> bool:
        return self.total_with_vat is not None and self.total_is_for is not None and self.total_is_for.matches(system)


class Payment(Model):
    """Those with neither a share nor a sum divide the rest equally."""

    when: Annotated[Phrase, Input("When", "Such as 'On signing'.")]
    share: Annotated[
        float | None, Input("Share", "Of the total.", PERCENT, 0, 1, blank="an equal part of the rest")
    ] = None
    amount: Annotated[
        float | None, Input("Or a sum", "With VAT.", MONEY, 0, MAX_MONEY, blank="an equal part of the rest")
    ] = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.share is not None and self.amount is not None:
            raise InputError(text("Give a share or a sum, not both."), "amount")
        return self

    @property
    def takes_the_rest(self) -> bool:
        return self.share is None and self.amount is None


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
        """Where there are sums, the rest of this is checked against the total."""
        shares = sum(each.share or 0.0 for each in self.payments)
        if all(each.share is not None for each in self.payments):
            if self.payments and abs(shares - 1) > 1e-6:
                problem = text(
                    "The payments add up to {total:g}%. Make them 100%, or leave a share empty for the rest.",
                    total=shares * 100,
                )
                raise InputError(problem, "payments")
        elif shares > 1 - 1e-6:
            problem = text(
                "The shares add up to {total:g}%, which leaves nothing for the other payments. Lower one.",
                total=shares * 100,
            )
            raise InputError(problem, "payments")
        return self
