"""Grants and tax deductions with conditions. A project keeps its own copy of each, as it does of its tariff."""

from datetime import date
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from engine.base.files import read_json
from engine.base.folders import RESOURCES
from engine.base.schema import MAX_MONEY, MONEY, PERCENT, Date, Input, Model, Phrase, unknown, validated
from engine.base.text import InputError, restored

HOME_DEDUCTION, HOME_GRANT = "th-home-deduction", "th-home-grant"


class TaxBand(Model):
    above: Annotated[float, Field(ge=0)]  # of net income
    rate: Annotated[float, Input("Share", unit=PERCENT, low=0, high=1)]


class Incentive(Model):
    library_id: str = ""
    name: Phrase
    kind: Literal["grant", "deduction"]
    amount: Annotated[float, Input("Grant", unit=MONEY, low=0, high=MAX_MONEY)]
    schedule: str = ""  # the tariff's first number; any, if empty
    min_kw: float = 0.0  # of panels, which is the stricter reading where a rule does not say AC or DC
    max_kw: float | None = None
    until: Date
    tax_bands: Annotated[list[TaxBand], Field(max_length=100)] = []  # rising
    doubt: Phrase = ""
    claimed_on: Annotated[
        Date | None, Field(validate_default=True), AfterValidator(lambda day: day or date.today())  # so saving pins it
    ] = None

    @property
    def title(self) -> str:
        return restored(self.name)


@cache
def _library() -> dict[str, Any]:
    return read_json(RESOURCES / "incentives.json")


def library_incentives() -> dict[str, Incentive]:
    return {name: validated(Incentive, spelled_out(name)) for name in _library()}


def spelled_out(data: Any) -> Any:
    """A library id as the whole incentive."""
    if not isinstance(data, str):
        return data
    if data not in _library():
        raise InputError(unknown(data, list(_library())))
    return _library()[data] | {"library_id": data}
