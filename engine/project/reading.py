"""How a table is to be read: what the user says, what a saved mapping says, and what was worked out."""

import re
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from engine.base.schema import Date, Input, Model, Month
from engine.base.text import InputError, text

Unit = Literal["W", "kW", "MW", "Wh", "kWh", "MWh"]
Role = Literal["load", "solar"]
Flow = Literal["use", "import", "export", "net", "solar", "charge", "discharge", "battery"]
LONGEST_SEARCHED = 100  # letters of a heading or a line of the title that a mapping's pattern is tried on
FLOW = Input(
    "Flow",
    choices={
        "use": "All that the site uses",
        "import": "Bought from the grid",
        "export": "Sent to the grid",
        "net": "Grid: export is negative",
        "solar": "Solar output",
        "charge": "Battery charge",
        "discharge": "Battery discharge",
        "battery": "Battery: charge is negative",
    },
)
MULTIPLIER = Input(
    "Multiplier", "Such as a CT ratio: 200/5 is 40. Use -1 if the signs are reversed.", low=-1e6, high=1e6
)


def _unit(written: object) -> object:
    return next((unit for unit in get_args(Unit) if unit.lower() == str(written).lower()), written)


def _may_be_slow(pattern: str) -> bool:
    """The time to match grows as a power of the number of repeats, and exponentially with a repeated group."""
    bare = re.sub(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]", "x", pattern[:300], flags=re.DOTALL)
    repeats, choices = len(re.findall(r"[*+{]", bare)), len(re.findall(r"\||(?<![(*+}])\?", bare))
    is_verbose = re.compile(pattern).flags & re.VERBOSE
    return bool(
        len(pattern) > 300 or is_verbose or re.search(r"\)[*+{]", bare) or repeats > 3 or 3 * repeats + choices > 12
    )


class Channel(Model):
    """One column's part in one flow. Those of a flow are added up."""

    column: Annotated[str, Input("Column", "Its heading, or its number as #3.")]
    flow: Annotated[Flow, FLOW]
    unit: Annotated[Unit | None, BeforeValidator(_unit), Input("Unit", blank="From the file")] = None
    multiplier: Annotated[float, MULTIPLIER] = 1.0


class Reading(Model):
    """How to read a file. What is left out is worked out from the file, or asked for."""

    mapping: Annotated[
        str | None,
        Input("Mapping", "The name of one that was saved, or a colleague's .json file.", blank="From the file"),
    ] = None
    first_row: Annotated[
        int | None,
        Input("Data starts in row", "The row above holds the headings.", low=1, high=3_000_000, blank="From the file"),
    ] = None
    time_columns: Annotated[
        Annotated[list[int], Field(min_length=1, max_length=5)] | None,
        Input(
            "Time is in column",
            "By number: one for a stamp; two for a date and a clock; or those of the year, month, day, hour and minute.",
            low=1,
            high=400,
            blank="From the file",
        ),
    ] = None
    first_day: Annotated[
        Date | None,
        Input("Or the first day", "For bare values with no times, from that day's midnight.", blank="From the file"),
    ] = None
    step_minutes: Annotated[
        float | None, Input("And the step", "For bare values.", unit="minutes", low=0.01, high=60, blank="a whole year")
    ] = None
    channels: Annotated[
        list[Channel], Field(max_length=400), Input("Flows", "What each column is, in place of `column`.")
    ] = []
    column: Annotated[
        str | list[str] | None, Input("Column", "A heading, or several to add up.", blank="From the file")
    ] = None
    unit: Annotated[
        Unit | None,
        BeforeValidator(_unit),
        Input(
            "Unit", "W, kW, MW, Wh, kWh or MWh.", blank="From the file", choices={unit: unit for unit in get_args(Unit)}
        ),
    ] = None
    date_order: Annotated[
        Literal["day_first", "month_first", "year_first"] | None,
        Input(
            "Date order",
            "How 01/02/2025 is read.",
            blank="From the file",
            choices={"day_first": "Day first", "month_first": "Month first", "year_first": "Year first"},
        ),
    ] = None
    stamp: Annotated[
        Literal["start", "end"] | None,
        Input(
            "A stamp marks",
            "Thai utilities stamp the end of each interval.",
            blank="From the file",
            choices={"start": "The interval's start", "end": "The interval's end"},
        ),
    ] = None
    first_month: Annotated[
        Month | None, Input("Year starts in", "Which twelve months to use.", blank="The latest twelve months")
    ] = None
    decimal: Annotated[
        Literal["point", "comma"] | None,
        Input(
            "Decimal mark",
            "How 1,234 is read.",
            rare=True,
            blank="From the file",
            choices={"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
        ),
    ] = None
    clock: Annotated[
        Literal["local", "utc"] | None,
        Input(
            "The file's clock",
            "UTC is moved to the site's clock.",
            rare=True,
            blank="From the file",
            choices={"local": "The site's own", "utc": "UTC"},
        ),
    ] = None
    utc_offset_hours: Annotated[
        float | None,
        Input(
            "The site's time zone",
            "Hours ahead of UTC: 7 unless a weather file says otherwise.",
            "hours",
            -12,
            14,
            True,
            "usual",
        ),
    ] = None
    cumulative: Annotated[
        bool | None,
        Input(
            "The numbers are",
            "A register counts up; the rise between readings is the energy.",
            rare=True,
            blank="From the file",
            choices={False: "For each interval", True: "A running total"},
        ),
    ] = None
    remove_spikes: Annotated[
        bool,
        Input("Remove spikes", "Real spikes are billed, so remove them only if the bills do not show them.", rare=True),
    ] = False


class Mapping(Reading):
    """A way of reading that has a name, and is recognised. Its date order is only what is tried first."""

    name: str = ""
    headings: list[str] = []  # a user's is recognised by this row
    headings_row: int = 0  # where that row was, so that `first_row` can follow it
    marks: list[str] = []  # a known format's by these patterns, all found in the headings and then the title
    role: Role | None = None
    prefer: str = ""  # a pattern for the column to take
    usual_unit: Unit | None = None  # where the file names none
    blanks_are_zero: bool = False
    on_the_hour: bool = False  # a stamp a few minutes past the hour is for that hour
    kwp_pattern: str = ""  # finds the system's size in the title

    @model_validator(mode="after")
    def _patterns(self) -> Self:
        for pattern in (*self.marks, self.prefer, self.kwp_pattern):
            try:
                re.compile(pattern)
            except re.error:
                raise InputError(text("'{pattern}' is not a pattern. Mend it.", pattern=pattern), "marks") from None
        for name, pattern in (("prefer", self.prefer), ("kwp_pattern", self.kwp_pattern)):
            if _may_be_slow(pattern):
                message = text(
                    "The pattern '{pattern}' could take too long to match. Use fewer repeats and choices, and repeat no group.",
                    pattern=pattern[:60],
                )
                raise InputError(message, name)
        return self

    def under(self, other: Reading) -> "Mapping":
        """With whatever the other says in place of its own. Naming columns sets its flows aside."""
        said = {name: value for name, value in other if value and name in type(self).model_fields}
        said |= {"cumulative": False} if other.cumulative is False else {}
        said |= {"utc_offset_hours": 0.0} if other.utc_offset_hours == 0 else {}
        return self.but(**({"channels": []} if other.column else {}) | said)
