"""What a tariff says."""

from __future__ import annotations

import re
from itertools import combinations, pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from engine.base.arrays import Flags, Ints
from engine.base.schema import MONEY, PERCENT, Date, Input, Model, Phrase, unknown
from engine.base.text import InputError, month_name, restored, text

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday"]
DAYS: dict[Day, str] = {
    "mon": text("Mon"), "tue": text("Tue"), "wed": text("Wed"), "thu": text("Thu"), "fri": text("Fri"),
    "sat": text("Sat"), "sun": text("Sun"), "holiday": text("Holiday"),
}  # fmt: skip
HOLIDAY = 7
HALF_HOURS = 48
DEMAND = "demand"  # the name of the bill line, so no period may take it
MAX_RATE = 1e7
PERIOD_LABELS = {
    "on_peak": text("On-peak"), "off_peak": text("Off-peak"), "partial": text("Partial peak"),
    "all": text("All hours"), DEMAND: text("Demand"),
}  # fmt: skip


def period_label(name: str) -> str:
    return PERIOD_LABELS.get(name, name)


def half_hour(clock: str) -> int:
    match = re.fullmatch(r"(\d{1,2}):(00|30)", clock.strip())
    slot = int(match[1]) * 2 + (match[2] == "30") if match else HALF_HOURS + 1
    if slot > HALF_HOURS:
        raise InputError(
            text("'{clock}' is not a time on the hour or half hour. Write it as 09:00 or 18:30.", clock=clock)
        )
    return slot


def within(start: int, end: int) -> Flags:
    """Which half hours of the day lie between two, going past midnight if need be."""
    slots = np.arange(HALF_HOURS)
    return (slots >= start) & (slots < end) if start < end else (slots >= start) | (slots < end)


def clock_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


Clock = Annotated[str, AfterValidator(lambda clock: clock_text(half_hour(clock) * 30))]


class Block(Model):
    up_to_kwh: Annotated[
        float | None, Input("Up to", "Where the block ends. The last has no end.", "kWh", 0.001, 1e10)
    ] = None
    rate: Annotated[float, Input("Rate", "The price within the block.", f"{MONEY}/kWh", 0, MAX_RATE)]


class Period(Model):
    """A stretch of the week with its prices. Entries that share a name are one line on the bill."""

    name: Annotated[str, Field(min_length=1, max_length=40), Input("Name", "Entries with one name are one bill line.")]
    months: Annotated[
        Annotated[list[int], Field(min_length=1, max_length=100)] | None,
        Input("Months", "The season, as month numbers.", "", 1, 12, blank="all"),
    ] = None
    days: Annotated[
        Annotated[list[Day], Field(min_length=1, max_length=100)] | None,
        Input("Days", "mon to sun, and holiday. A holiday is not also a weekday.", blank="all"),
    ] = None
    start: Annotated[Clock, Field(alias="from"), Input("From", "On the hour or half hour.")] = "00:00"
    end: Annotated[
        Clock, Field(alias="to"), Input("To", "Earlier than the start for a period that spans midnight.")
    ] = "24:00"
    energy_rate: Annotated[float | None, Input("Energy rate", "Give this or blocks.", f"{MONEY}/kWh", 0, MAX_RATE)] = (
        None
    )
    blocks: Annotated[
        list[Block], Field(max_length=20), Input("Blocks", "Rates that change with the month's kWh in this period.")
    ] = []
    demand_rate: Annotated[
        float, Input("Demand rate", "On the month's highest kW in this period.", f"{MONEY}/kW", 0, MAX_RATE)
    ] = 0.0
    demand_above: Annotated[
        str | None, Input("Demand only above", "Bill only the kW by which this period exceeds the named one.")
    ] = None

    @model_validator(mode="after")
    def _priced(self) -> Self:
        if self.name == DEMAND:
            raise InputError(text("'demand' is the name of a bill line. Call the period something else."), "name")
        if (self.energy_rate is None) == (not self.blocks):
            raise InputError(text("Give either an energy rate or blocks."), "energy_rate")
        edges = [block.up_to_kwh or np.inf for block in self.blocks]
        if edges and (edges[-1] != np.inf or any(a >= b for a, b in pairwise(edges))):
            raise InputError(text("List the blocks in rising order, and leave the last one without an end."), "blocks")
        if self.start == self.end:
            raise InputError(
                text("The period starts and ends at the same time. For all day, use 00:00 to 24:00."), "to"
            )
        return self

    @property
    def steps(self) -> list[Block]:
        return self.blocks or [Block(rate=self.energy_rate or 0.0)]

    @property
    def season(self) -> list[int]:
        return self.months or list(range(1, 13))


class Tariff(Model):
    name: Annotated[Phrase, Input("Name", "Shown in the list of tariffs and in the proposal.")] = ""
    currency: Annotated[
        str, Field(min_length=1, max_length=8), Input("Currency", "Every price in the project is in it.")
    ] = "THB"
    periods: Annotated[
        list[Period], Field(min_length=1, max_length=48), Input("Periods", "The first that matches a time takes it.")
    ]
    service_charge: Annotated[float, Input("Service charge", "Fixed each month.", f"{MONEY}/month", 0, 1e9)] = 0.0
    ft_rate: Annotated[
        float, Input("Fuel adjustment (Ft)", "Added to every kWh. 16.23 satang is 0.1623.", f"{MONEY}/kWh", -1e4, 1e4)
    ] = 0.0
    vat_rate: Annotated[float, Input("VAT", "Added to the whole bill.", PERCENT, 0, 0.5)] = 0.0
    demand_rate: Annotated[
        float,
        Input(
            "Any-time demand rate", "On the month's highest kW, whatever the period.", f"{MONEY}/kW", 0, MAX_RATE, True
        ),
    ] = 0.0
    kvar_rate: Annotated[
        float, Input("Power factor charge", "Per whole kvar above the free share.", f"{MONEY}/kvar", 0, MAX_RATE, True)
    ] = 0.0
    free_kvar_fraction: Annotated[
        float, Input("Free kvar", "As a share of the month's highest kW.", PERCENT, 0, 2, True)
    ] = 0.6197
    minimum_demand_fraction: Annotated[
        float,
        Input(
            "Minimum charge",
            "A floor on the bill, as a share of the year's highest demand charge.",
            PERCENT,
            0,
            1,
            True,
        ),
    ] = 0.0
    round_lines: Annotated[bool, Input("Round each line", "To 0.01, half up.", rare=True)] = False
    round_demand: Annotated[bool, Input("Round demand", "To whole kW, half up.", rare=True)] = False
    holiday_calendar: Annotated[
        Literal["none", "thailand"],
        Input(
            "Holiday calendar",
            "Days that count as holidays every year.",
            choices={"none": "None", "thailand": "Thai TOU holidays"},
        ),
    ] = "none"
    holidays: Annotated[list[Date], Field(max_length=2000), Input("Extra holidays", "Dates such as 2025-04-14.")] = []
    not_holidays: Annotated[
        list[Date], Field(max_length=2000), Input("Not holidays", "Dates to take out of the calendar.", rare=True)
    ] = []
    rates_date: Annotated[Date | None, Input("Rates as known on", "Shown with the tariff.", rare=True)] = None
    ft_until: Annotated[Date | None, Input("Ft holds until", "Quotes warn after this date.", rare=True)] = None
    vat_until: Annotated[Date | None, Input("VAT holds until", "Quotes warn after this date.", rare=True)] = None
    doubts: Annotated[list[Phrase], Field(max_length=100)] = []
    library_id: str | None = None  # where the rates were copied from

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for index, period in enumerate(self.periods):
            others = [name for name in self.names if name != period.name]
            if period.demand_above is not None and period.demand_above not in others:
                raise InputError(unknown(period.demand_above, others), f"periods.{index}.demand_above")
        for a, b in combinations(self.periods, 2):
            same = (a.steps, a.demand_rate, a.demand_above) == (b.steps, b.demand_rate, b.demand_above)
            if a.name == b.name and set(a.season) & set(b.season) and not same:
                raise InputError(
                    text(
                        "'{name}' has two different prices in one month. Rename one, or give each its months.",
                        name=a.name,
                    ),
                    "periods",
                )
        gaps = np.argwhere(self.week()[:, : HOLIDAY + self.has_holidays] < 0)
        if len(gaps):
            month, day, slot = (int(index) for index in gaps[0])
            raise InputError(
                text(
                    "No period covers {day} {clock} in {month}. End the list with a period that has no days or times.",
                    day=list(DAYS.values())[day],
                    clock=clock_text(slot * 30),
                    month=month_name(month + 1),
                ),
                "periods",
            )
        return self

    @property
    def title(self) -> str:
        return restored(self.name) or text("Custom tariff")

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(period.name for period in self.periods))

    @property
    def has_holidays(self) -> bool:
        return bool(self.holidays) or self.holiday_calendar != "none"

    @property
    def has_half_hours(self) -> bool:
        week = self.week()
        return bool((week[..., ::2] != week[..., 1::2]).any())

    def week(self) -> Ints:
        """The index into `names` for each [month, day of the week or holiday, half hour]; -1 where none applies."""
        grid = np.full((12, len(DAYS), HALF_HOURS), -1)
        for period in reversed(self.periods):
            slots = np.flatnonzero(within(half_hour(period.start), half_hour(period.end)))
            days = [list(DAYS).index(day) for day in period.days or DAYS]
            grid[np.ix_(np.array(period.season) - 1, np.array(days), slots)] = self.names.index(period.name)
        return grid
