"""The quotes that this user has saved or opened, for the start page. The files themselves stay where they were put."""

import re
from datetime import date
from pathlib import Path

from engine.base.files import write_json
from engine.base.folders import user_folder
from engine.base.schema import Model, read_model

MOST_QUOTES = 2000
FIRST_NUMBER = "Q-0001"
_COUNTER = re.compile(r"(.*?)(\d{1,12})(\D*)", re.DOTALL)


class Listed(Model):
    path: str
    number: str = ""
    customer: str = ""
    name: str = ""
    pv_kwp: float | None = None  # None until it has been run
    battery_kwh: float = 0.0
    price: float | None = None  # the quotation's total
    is_ppa: bool = False
    day: date | None = None

    @property
    def title(self) -> str:
        return self.customer or self.name or Path(self.path).stem


class QuoteList(Model):
    quotes: list[Listed] = []  # the latest first


def quote_list_path() -> Path:
    return user_folder() / "quotes.json"


def load_quotes(recent: list[str]) -> list[Listed]:
    """Until there is a list, the `recent` projects of an earlier release stand in for it."""
    if not quote_list_path().exists():
        return [Listed(path=path) for path in recent]
    return read_model(QuoteList, quote_list_path()).quotes


def change_quotes(recent: list[str], path: str, entry: Listed | None) -> None:
    """Put a file's entry first, or drop it. The list is read afresh, since another window may have added to it."""
    others = [each for each in load_quotes(recent) if each.path != path]
    quotes = [*([entry] if entry else []), *others][:MOST_QUOTES]
    write_json(quote_list_path(), QuoteList(quotes=quotes).dump(), make_folder=True)


def number_after(last: str) -> str:
    """Its last run of digits counts up, so a firm's own pattern is kept."""
    if not (parts := _COUNTER.fullmatch(last)):
        return FIRST_NUMBER
    return f"{parts[1]}{int(parts[2]) + 1:0{len(parts[2])}}{parts[3]}"


def later_number(last: str, used: str) -> str:
    """What to count on from, once a number has been used: it, unless the same pattern has already gone further."""
    old, new = _COUNTER.fullmatch(last), _COUNTER.fullmatch(used)
    is_behind = old and new and old.group(1, 3) == new.group(1, 3) and int(old[2]) > int(new[2])
    return last if is_behind or not new else used
