"""Declare an input once; its validation, its form field and its line in the manual follow from that."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    GetCoreSchemaHandler,
    Tag,
    ValidationError,
    model_validator,
)
from pydantic_core import CoreSchema, ErrorDetails, core_schema

from engine.base.files import read_json
from engine.base.text import BUDDHIST_OFFSET, InputError, joined, month_spellings, text

PERCENT = "%"
MONEY = "{money}"  # stands for the tariff's currency in a unit
MAX_MONEY = 1e12
Phrase = str | dict[str, str]  # one wording, or one per language


@dataclass(frozen=True, eq=False)
class Input:
    """What a person needs to know about one input. Shares are fractions, and have the unit PERCENT."""

    label: str
    help: str = ""
    unit: str = ""
    low: float | None = None
    high: float | None = None
    rare: bool = False
    blank: str = ""  # what leaving an optional value out means
    choices: Mapping[Any, str] = field(default_factory=dict)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_wrap_validator_function(self._check, handler(source))

    def _check(self, given: Any, parse: core_schema.ValidatorFunctionWrapHandler) -> Any:
        if self.low is None or self.high is None:
            return parse(given)
        if isinstance(given, bool):
            raise InputError(text("Enter a number."))
        value = parse(given)
        self.check_range(
            [value.min, value.max] if isinstance(value, Range) else value if isinstance(value, list) else [value]
        )
        return value

    def check_range(self, values: list[Any]) -> None:
        assert self.low is not None and self.high is not None
        for value in values:
            if value is not None and not self.low <= value <= self.high:
                raise InputError(self._out_of_range(value, self.low, self.high))

    def _out_of_range(self, value: float, low: float, high: float) -> str:
        if self.unit.startswith(PERCENT):
            return text(
                "{value:,.10g}% is out of range. Enter {low:g}% to {high:g}% (in a file, 50% is 0.5).",
                value=value * 100,
                low=low * 100,
                high=high * 100,
            )
        return text(
            "{value} is out of range. Enter {low} to {high}.", value=_plain(value), low=_plain(low), high=_plain(high)
        )


def _plain(value: float) -> str:
    return f"{value:,.13g}" if 1e4 <= abs(value) < 1e300 else str(value).removesuffix(".0")[:20]


class Model(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, populate_by_name=True, defer_build=True, str_max_length=2000
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [info.alias or name for name, info in cls.model_fields.items()]
            for key in data:
                if key not in known and key not in cls.model_fields:
                    raise InputError(unknown(key, known), str(key))
        return data

    def dump(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True)

    def but(self, **changes: Any) -> Self:
        """A copy with some fields changed. The changes are not validated."""
        return self.model_copy(update=changes)

    @classmethod
    def inputs(cls) -> dict[str, Input]:
        """The fields that a person fills in, in order."""
        return {
            name: item for name, info in cls.model_fields.items() for item in info.metadata if isinstance(item, Input)
        }


class Range(Model):
    min: float = 0.0
    max: float

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min > self.max:
            raise InputError(text("The smallest size is above the largest. Swap them."))
        return self


Size = Annotated[
    Annotated[float, Tag("<fixed>")] | Annotated[Range, Tag("<range>")],
    Discriminator(lambda value: "<range>" if isinstance(value, dict | Range) else "<fixed>"),
]


def month_pattern(month: int) -> str:
    """Finds its name in lower case: in English, in Thai, or in short Thai with or without the points."""
    english, short, thai = month_spellings(month)
    return rf"(?<![a-z]){english}|(?<![ก-๎]){short.replace('.', '[. ]*')}(?![ก-๎])|{re.escape(short)}|{thai}"


def months_named(written: str) -> list[int]:
    return [month for month in range(1, 13) if re.search(month_pattern(month), written.lower())]


def month_of(written: str) -> str:
    """2025-06 from 2025-06, 06/2568, 6/68, Jun-25, มิ.ย. 2568, or a whole date whose month is beyond doubt."""
    digits = re.findall(r"\d{1,9}", written)
    numbers, named = [int(each) for each in digits], months_named(written)
    years, others = [each for each in numbers if each > 1000], [each for each in numbers if each < 1000]
    short_year = r".*[^\d\s].*?(?<!\d)\d\d" if named else r"\d\d? ?[/-] ?\d\d"
    if not years and re.fullmatch(short_year, written.strip()[:60]) and 20 <= others[-1] < 90:
        year = others.pop()
        years = [year + (2500 if year >= 50 else 2000)]
    years = [each - BUDDHIST_OFFSET * (each > 2400) for each in years]
    if named:
        months = named
    elif numbers and numbers[0] > 1000:
        months = others[:1]
    else:
        is_a_date = len(others) == 2 and max(others) <= 31
        months = [each for each in others if each <= 12 or not is_a_date]
    if len(years) != 1 or len(set(months)) != 1 or not (1 <= months[0] <= 12 and 1990 <= years[0] <= 2100):
        raise InputError(text("'{written}' is not a month. Write it as 2025-06 or 06/2568.", written=written))
    return f"{years[0]}-{months[0]:02}"


Month = Annotated[str, AfterValidator(month_of)]


def _western(written: object) -> object:
    """Before the date is made, as the leap years differ."""
    if isinstance(written, str) and re.match(r"2[4-6]\d\d-", written):
        return f"{int(written[:4]) - BUDDHIST_OFFSET}{written[4:]}"
    return written


Date = Annotated[date, BeforeValidator(_western)]


def first_day(month: str) -> date:
    return date.fromisoformat(f"{month}-01")


def with_values(data: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with some dotted keys changed. What is not on the way is shared, so old copies are cheap to keep."""
    for key, value in changes.items():
        data = _with_value(data, key, value)
    return data


def _with_value(data: Any, key: str, value: Any) -> Any:
    first, _, rest = key.partition(".")
    if isinstance(data, list):
        at = int(first)
        return [*data[:at], _with_value(data[at], rest, value) if rest else value, *data[at + 1 :]]
    return {**data, first: _with_value(data.get(first) or {}, rest, value) if rest else value}


def ends(size: float | Range) -> tuple[float, float]:
    return (size.min, size.max) if isinstance(size, Range) else (size, size)


def unknown(name: object, known: list[str]) -> str:
    nearest = difflib.get_close_matches(str(name), known, n=1, cutoff=0.5)
    if nearest:
        return text("'{name}' is not known here. Did you mean '{nearest}'?", name=name, nearest=nearest[0])
    return text("'{name}' is not known here. Use one of: {known}.", name=name, known=", ".join(known))


M = TypeVar("M", bound=Model)


class Invalid(InputError):
    """Every problem that validation found. It reads as the first."""

    def __init__(self, problems: list[InputError]) -> None:
        super().__init__(problems[0].message, problems[0].field)
        self.problems = problems


def validated(model: type[M], data: Any) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise Invalid([_explain(detail, data) for detail in error.errors()]) from None


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name, and the field, in front of any problem found within."""
    try:
        yield
    except InputError as error:
        raise InputError(joined([path.name, error.field, error.message], ": ")) from None


@contextmanager
def under_key(field: str) -> Iterator[None]:
    """Place any problem found within below a project key."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message, ".".join(filter(None, [field, error.field]))) from None


def read_model(model: type[M], path: Path) -> M:
    data = read_json(path)
    with naming(path):
        return validated(model, data)


def _explain(detail: ErrorDetails, data: Any) -> InputError:
    path = []
    for part in detail["loc"]:
        is_tag = str(part).startswith("<") or (isinstance(data, dict) and part not in data and data.get("kind") == part)
        if not is_tag:
            path.append(str(part))
            data = data.get(part) if isinstance(data, dict) else None
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.message, ".".join(filter(None, [*path, cause.field])))
    return InputError(_remedy(detail), ".".join(path))


def _remedy(detail: ErrorDetails) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    if kind == "missing" or detail["input"] is None:
        return text("This is needed. Fill it in.")
    if kind in ("literal_error", "union_tag_invalid"):
        options = str(context.get("expected") or context["expected_tags"]).replace(" or ", ", ")
        return unknown(context.get("tag", detail["input"]), [option.strip("' ") for option in options.split(",")])
    if kind == "union_tag_not_found":
        return text("Add 'kind', to say what sort of data this is.")
    if kind.startswith("int_"):
        return text("Enter a whole number.")
    if kind.startswith(("float_", "finite_")):
        return text("Enter a number.")
    if kind.startswith("date_"):
        return text("Enter a date such as 2025-04-14.")
    if kind.startswith("bool_"):
        return text("Enter true or false.")
    if kind == "too_short":
        return text("Too few values. Give at least {count}.", count=context["min_length"])
    if kind in ("too_long", "string_too_long"):
        return text("This is too long. The limit is {count}.", count=context["max_length"])
    return text("This cannot be used ({cause}). See the project file reference.", cause=detail["msg"])
