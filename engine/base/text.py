"""Words for people: sentences that can be shown in any language, and the error that carries one."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from datetime import date, datetime
from functools import cache
from typing import Any

from engine.base.folders import RESOURCES

LANGUAGES = {"en": "English", "th": "ไทย"}
BUDDHIST_OFFSET = 543
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_THAI_MONTHS = (
    "ม.ค มกรา",
    "ก.พ กุมภา",
    "มี.ค มีนา",
    "เม.ย เมษา",
    "พ.ค พฤษภา",
    "มิ.ย มิถุนา",
    "ก.ค กรกฎา",
    "ส.ค สิงหา",
    "ก.ย กันยา",
    "ต.ค ตุลา",
    "พ.ย พฤศจิกา",
    "ธ.ค ธันวา",
)


class Text(str):
    """An English string that can also say itself in another language. Plain strings are never translated."""

    render: Callable[[str], str]

    def __new__(cls, render: Callable[[str], str]) -> Text:
        self = super().__new__(cls, render("en"))
        self.render = render
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Text, (self.render,)


def say(value: object, language: str) -> Any:
    """A sentence or date in the given language. Anything else passes through."""
    if isinstance(value, Text):
        return value.render(language)
    if isinstance(value, date):
        clock = f" {value:%H:%M}" if isinstance(value, datetime) else ""
        return f"{value.day} {say(month_text(value), language)}{clock}"
    return value


def text(template: str, /, **values: object) -> str:
    """A sentence, given as an English `str.format` template that is also its key in the translations."""

    def render(language: str) -> str:
        pattern = _catalogue(language).get(template, template)
        return pattern.format(**{name: say(value, language) for name, value in values.items()})

    return Text(render)


def joined(parts: Iterable[object], separator: str = " ") -> str:
    items = [part for part in parts if part]
    return Text(lambda language: separator.join(str(say(item, language)) for item in items))


def month_name(month: int) -> str:
    return text(MONTHS[month - 1])


def month_spellings(month: int) -> tuple[str, ...]:
    """How a month's name starts when it is written out, in lower case."""
    return MONTHS[month - 1].lower(), *_THAI_MONTHS[month - 1].split()


def month_text(day: date) -> str:
    """'Jun 2025', with the Buddhist year in Thai."""
    return Text(
        lambda language: f"{say(month_name(day.month), language)} {day.year + BUDDHIST_OFFSET * (language == 'th')}"
    )


def stored(sentence: str) -> dict[str, str]:
    """A sentence in every language, as it is kept in a file."""
    return {language: say(sentence, language).replace("\u200b", "") for language in LANGUAGES}


def restored(phrase: str | Mapping[str, str]) -> str:
    if isinstance(phrase, str):
        return phrase
    return Text(lambda language: phrase.get(language) or phrase.get("en") or next(iter(phrase.values()), ""))


def chosen(written: object, choices: Mapping[Any, str]) -> Any:
    """The choice that was written, in any language or as its own key. If it is none of them, what was written."""

    def plain(words: object) -> str:
        return " ".join(str(words).replace("\u200b", "").lower().split())

    for key, words in choices.items():
        if plain(written) in (plain(key), *(plain(say(words, language)) for language in LANGUAGES)):
            return key
    return written


def number(value: float) -> str:
    """A quantity with as many decimals as its size deserves: 1,290 or 5.5 or 0.62."""
    digits = 0 if abs(value) >= 1000 else 1 if abs(value) >= 100 else 2
    written = f"{round(value, digits) + 0.0:,.{digits}f}"
    return written.rstrip("0").rstrip(".") if digits else written


@cache
def _catalogue(language: str) -> dict[str, str]:
    if language == "en":
        return {}
    # A bar in the file marks where a line may break: Thai has no spaces between words, and Qt on Windows finds none.
    written = json.loads((RESOURCES / "translations" / f"{language}.json").read_text(encoding="utf-8"))
    return {english: words.replace("|", "\u200b") for english, words in written.items()}


class InputError(ValueError):
    """Something the user can mend. `message` gives the cause and the remedy; `field` is a dotted project key."""

    def __init__(self, message: str, field: str = "") -> None:
        self.message = message
        self.field = field
        super().__init__(f"{field}: {message}" if field else message)


YES_OR_NO = {True: text("Yes"), False: text("No")}
