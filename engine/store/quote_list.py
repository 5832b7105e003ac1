"""The quotes that this user has saved or opened, for the start page. The files themselves stay where they were put."""

import re
from datetime import date
from itertools import count
from pathlib import Path

from engine.base.files import write_json
from engine.base.folders import user_folder
from engine.base.schema import Model, read_model
from engine.project.sale import Outcome, Status, status_of

MOST_QUOTES = 2000


class Listed(Model):
    """A quote's latest revision; or, until it is issued, the quote as it was saved."""

    path: str
    number: str = ""
    customer: str = ""
    name: str = ""
    pv_kwp: float | None = None  # None until it has been run
    battery_kwh: float = 0.0
    price: float | None = None  # the quotation's total
    is_ppa: bool = False
    day: date | None = None
    revisions: int = 0
    valid_until: date | None = None  # None until it is issued
    outcome: Outcome | None = None

    def status(self, today: date) -> Status:
        return status_of(self.outcome, self.valid_until, today)

    @property
    def title(self) -> str:
        return self.customer or self.name or Path(self.path).stem


class QuoteList(Model):
    quotes: list[Listed] = []  # the latest first
    # Every number that was saved or issued here, even if its quote has left the list. One that was issued has a mark of
    # its first revision, which tells copies of that quote from another quote.
    numbers: dict[str, str] = {}

    @property
    def used_numbers(self) -> set[str]:
        return {*self.numbers, *(each.number for each in self.quotes)}

    def is_anothers(self, number: str, mark: str) -> bool:
        """True if the number was issued for a quote with another mark."""
        return self.numbers.get(number, "") not in ("", mark)

    def with_number(self, number: str, mark: str = "") -> "QuoteList":
        return self.but(numbers=self.numbers | {number: self.numbers.get(number) or mark}) if number else self

    def with_entry(self, path: str, entry: Listed | None) -> "QuoteList":
        """A file's entry is put first, or dropped."""
        others = [each for each in self.quotes if each.path != path]
        numbers = dict.fromkeys(self.used_numbers - {""}, "") | self.numbers
        return QuoteList(quotes=[*([entry] if entry else []), *others][:MOST_QUOTES], numbers=numbers)


def quote_list_path() -> Path:
    return user_folder() / "quotes.json"


def load_quote_list(recent: list[str]) -> QuoteList:
    """Until there is a list, the `recent` projects of an earlier release stand in for it."""
    if not quote_list_path().exists():
        return QuoteList(quotes=[Listed(path=path) for path in recent])
    return read_model(QuoteList, quote_list_path())


def save_quote_list(quotes: QuoteList) -> None:
    write_json(quote_list_path(), quotes.dump(), make_folder=True)


def file_stem(name: str) -> str:
    """Which Windows allows."""
    return re.sub(r'[\\/:*?"<>|\x00-\x1f\u200b]+', " ", name.replace("/", "-")).strip(" .")[:80] or "SunQuote"


def new_quote_file(name: str, suffix: str) -> Path:
    """For a quote that is issued before it was ever saved."""
    folder, stem = user_folder() / "quotes", file_stem(name)
    names = (folder / f"{stem}{f' ({copy})' * (copy > 1)}{suffix}" for copy in count(1))
    return next(path for path in names if not path.exists())
