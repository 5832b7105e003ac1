"""Between a value in a project and what is typed for it. What cannot be understood is kept as typed, for validation
to explain."""

import math
import re
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any, Literal, get_args, get_origin

from engine.base.schema import PERCENT, Input, Model, Range
from engine.base.text import BUDDHIST_OFFSET, YES_OR_NO, chosen, restored, text
from engine.readers.numbers import parse_number, tidy
from engine.readers.stamps import read_date
from engine.readers.written import read_amount
from engine.report.inputs.listing import plain
from engine.tariffs.model import DAYS, Block
from gui.language import language, shown

Kind = Literal["number", "size", "flag", "choice", "text", "date", "month", "blocks", "numbers", "dates", "words"]


def _leaves(annotation: Any) -> Iterator[Any]:
    origin = get_origin(annotation)
    yield origin or annotation
    for argument in get_args(annotation)[:1] if origin is Annotated else get_args(annotation):
        yield from _leaves(argument)


def kind_of(model: type[Model], name: str) -> Kind:
    parts = list(_leaves(model.model_fields[name].annotation))
    if model.inputs()[name].choices:
        return "choice"
    numeric = float in parts or int in parts
    tests: list[tuple[Kind, bool]] = [
        ("month", name.endswith("month") and str in parts),
        ("flag", bool in parts),
        ("size", Range in parts),
        ("blocks", Block in parts),
        ("dates", list in parts and date in parts),
        ("numbers", list in parts and numeric),
        ("words", list in parts),
        ("date", date in parts),
        ("number", numeric),
    ]
    return next((kind for kind, fits in tests if fits), "text")


def choices_of(kind: Kind, spec: Input) -> dict[Any, str]:
    return YES_OR_NO if kind == "flag" else {value: text(words) for value, words in spec.choices.items()}


def typed(value: Any, kind: Kind, spec: Input) -> str:
    if value is None:
        return ""
    if kind in ("flag", "choice"):
        return shown(choices_of(kind, spec).get(value, value))
    if isinstance(value, dict):
        return shown(restored(value))
    if isinstance(value, list):
        if kind == "blocks":
            return "; ".join(
                ": ".join(f"{each:.10g}" for each in block.values() if each is not None) for block in value
            )
        if kind == "words" and language() != "en":
            value = [shown(DAYS.get(each, each)) for each in value]
        between = "; " if kind == "numbers" and spec.unit else " "
        return between.join(typed(each, "date" if kind == "dates" else "text", spec) for each in value)
    if kind in ("date", "month") and language() == "th" and re.fullmatch(r"(19|20)\d\d(-\d\d){1,2}", value):
        return f"{int(value[:4]) + BUDDHIST_OFFSET}{value[4:]}"
    if isinstance(value, str):
        return value
    if spec.unit == PERCENT:
        return plain(value * 100)
    return plain(value) if abs(value) >= 1e4 or spec.unit else f"{value:.10g}"


def understood(words: str, kind: Kind, spec: Input) -> Any:
    if kind in ("text", "month"):
        return words
    if kind in ("flag", "choice"):
        return chosen(words, choices_of(kind, spec))
    words = tidy(words)
    if kind in ("numbers", "dates", "words"):
        items = [
            item
            for item in re.split(r"[\s;]+|,(?!\d{3}\b)" if kind == "numbers" else r"[\s,;]+", words.lower())
            if item
        ]
        days = {shown(name).strip("."): day for day, name in DAYS.items()}
        items = [days.get(item.strip("."), item) for item in items]
        each: Kind = "number" if kind == "numbers" else "date" if kind == "dates" else "text"
        return [understood(item, each, spec) for item in items] or (None if spec.blank else [])
    if kind == "blocks":
        return _blocks(words)
    if not words:
        return None
    if kind == "date":
        written = read_date(words) if re.search(r"\d{4}", words) else None
        return str((written and written.as_date("day_first")) or words)
    value = read_amount(words, spec.unit)
    if math.isnan(value):
        return words
    return round(value / 100, 12) if spec.unit == PERCENT else value


def _blocks(words: str) -> Any:
    """'150: 3.25; 400: 4.22; 4.42'."""
    blocks = [[parse_number(part) for part in block.split(":")] for block in words.split(";") if block.strip()]
    if any(len(block) > 2 or any(map(math.isnan, block)) for block in blocks):
        return words
    return [{"up_to_kwh": block[0] if len(block) == 2 else None, "rate": block[-1]} for block in blocks]
