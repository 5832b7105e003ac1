"""Where a site's load and sun come from. A source with a `path` is read into the project when it is loaded."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from engine.base.schema import Input, Model, Phrase
from engine.base.text import InputError, text
from engine.project.estimates import Array, Bills, FromBills, FromPlace, check_months
from engine.project.reading import Reading
from engine.project.site_changes import ExistingSolar, PlannedLoads
from engine.project.supply import Supply

MAX_KW = 1e7
LOW_SIDE = 1.02
Paths = Annotated[
    Annotated[str, Tag("<one>")] | Annotated[list[str], Field(min_length=1), Tag("<many>")],
    Discriminator(lambda value: "<many>" if isinstance(value, list) else "<one>"),
]
Kilowatts = Annotated[list[float], Input("Power", "", "kW", 0, MAX_KW)]
DayOfKilowatts = Annotated[Kilowatts, Field(min_length=24, max_length=96)]
RatedKwp = Annotated[float, Input("Size in the data", "The kWp that produced these figures.", "kWp", 0.001, 1e7)]


class FileSource(Reading):
    kind: Literal["file"] = "file"
    path: Annotated[Paths, Input("File", "Or a list of files, relative to the project.")]

    @property
    def paths(self) -> list[str]:
        return [self.path] if isinstance(self.path, str) else self.path


class LoadFile(FileSource):
    bills: Annotated[Bills, Input("Bills", "Months with few or no readings are scaled to these.")] = []

    @model_validator(mode="after")
    def _one_year(self) -> Self:
        check_months(self.bills)
        return self


class SolarFile(FileSource, Array):
    """The array's inputs apply to a weather file alone."""

    rated_kwp: Annotated[
        float | None,
        Input("Size in the data", "The kWp that produced these figures.", "kWp", 0.001, 1e7, blank="From the file"),
    ] = None
    ac: Annotated[bool, Input("Already AC", "Measured after the inverter, so no inverter loss is taken.")] = True


class Series(Model):
    """Twelve whole months of kW at an even step, as kept in a saved project."""

    kind: Literal["series"] = "series"
    source: str = ""
    start: date
    step_minutes: Literal[15, 30, 60]
    estimated: bool = False
    notes: list[Phrase] = []
    kw: Kilowatts

    @model_validator(mode="after")
    def _whole_year(self) -> Self:
        if self.start.day != 1 or not 1900 <= self.start.year <= 2200:
            raise InputError(text("The year must start on the first of a month, between 1900 and 2200."), "start")
        steps = (self.start.replace(year=self.start.year + 1) - self.start).days * 1440 // self.step_minutes
        if len(self.kw) != steps:
            raise InputError(
                text(
                    "Twelve months need {steps:,} values, not {count:,}. Import the file again.",
                    steps=steps,
                    count=len(self.kw),
                ),
                "kw",
            )
        return self


class LoadSeries(Series):
    kw: Annotated[list[float], Input("Power", "", "kW", -MAX_KW, MAX_KW)]  # below zero is export
    existing_solar: ExistingSolar | None = None  # as the file's flows show it
    other_year: Series | None = None  # the twelve months before or after, where they were measured too

    @model_validator(mode="after")
    def _another_year(self) -> Self:
        if self.other_year and self.other_year.start.month != self.start.month:
            raise InputError(text("The two years must start in the same month. Import the file again."), "other_year")
        return self


class SolarSeries(Series):
    rated_kwp: RatedKwp
    ac: bool = True
    dc_ac_ratio: Annotated[float, Field(ge=0.5, le=3)] | None = None  # as it was given with the file
    roof_spread: Annotated[float, Field(ge=0, le=0.5)] = 0.0  # of the yield, where it was worked out from weather


class TypicalDays(Model):
    kind: Literal["typical_days"] = "typical_days"
    path: Annotated[str | None, Input("File", "A table of kW: hour, workday, saturday, sunday.")] = None
    source: str = ""
    workday: Annotated[DayOfKilowatts | None, Input("Workday", "24, 48 or 96 values in kW, in place of a file.")] = None
    saturday: Annotated[DayOfKilowatts | None, Input("Saturday", "Likewise.")] = None
    sunday: Annotated[DayOfKilowatts | None, Input("Sunday", "Likewise; also used on holidays.")] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        lengths = {len(day or []) for day in (self.workday, self.saturday, self.sunday)}
        if lengths not in ([{0}] if self.path else [{24}, {48}, {96}]):
            raise InputError(text("Give either a path, or workday, saturday and sunday with 24, 48 or 96 values each."))
        return self


class MonthByHour(Model):
    kind: Literal["month_by_hour"] = "month_by_hour"
    path: Annotated[
        str | None, Input("File", "A table of kW with a row for each hour and a column for each month.")
    ] = None
    source: str = ""
    rated_kwp: RatedKwp
    ac: Annotated[bool, Input("Already AC", "Measured after the inverter, so no inverter loss is taken.")] = False
    kw: Annotated[
        list[DayOfKilowatts] | None, Input("Table", "Twelve lists of 24 values in kW, in place of a file.")
    ] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if [len(month) for month in self.kw or []] != ([] if self.path else [24] * 12):
            raise InputError(text("Give either a path, or twelve months of 24 values each."))
        return self


Load = Annotated[LoadFile | LoadSeries | TypicalDays | FromBills, Field(discriminator="kind")]
Solar = Annotated[SolarFile | SolarSeries | MonthByHour | FromPlace, Field(discriminator="kind")]


class Site(Model):
    load: Load
    solar: Solar | None = None
    existing_solar: ExistingSolar | None = None
    planned_loads: PlannedLoads | None = None
    supply: Supply = Supply()
    year: Annotated[
        int | None,
        Field(validate_default=True),
        AfterValidator(lambda year: year or date.today().year - 1),  # so that saving pins it
        Input(
            "Calendar year",
            "For weekdays and holidays. A meter file brings its own dates.",
            "",
            1990,
            2100,
            True,
            "last year",
        ),
    ] = None
    power_factor: Annotated[
        float,
        Input(
            "Power factor",
            "At the load's peak. Below 0.85 it is charged for, and solar can raise that charge.",
            "",
            0.3,
            1,
            True,
        ),
    ] = 1.0
    metered_on_the_low_side: Annotated[
        bool,
        Input(
            "The bill adds 2% for the transformer",
            "The meter is on its low side, and the bill says +2%. Each kWh and kW that is saved then counts 2% more.",
            rare=True,
        ),
    ] = False
    supply_limit_kw: Annotated[
        float | None,
        Input(
            "Supply limit",
            "What the meter and main breaker can carry. Neither charging nor export goes above it.",
            unit="kW",
            low=0.1,
            high=MAX_KW,
            rare=True,
            blank="the meter's",
        ),
    ] = None
    as_a_home: Annotated[
        bool | None,
        Input(
            "The site uses power",
            "A home's appliances switch on and off, so panels alone serve less of its use than a meter's averages suggest.",
            rare=True,
            blank="As its tariff and kind suggest",
            choices={True: "In bursts, as a home", False: "Steadily"},
        ),
    ] = None
    keep_class: Annotated[
        bool,
        Input(
            "Stay in the tariff's class",
            "Charging stays under 30 kW on schedule 2, and 1,000 kW on schedule 3.",
            rare=True,
        ),
    ] = True

    @property
    def billed_per_metered(self) -> float:
        """Of kWh and kW, but not of kvar."""
        return LOW_SIDE if self.metered_on_the_low_side else 1.0

    @property
    def supply_kw(self) -> float:
        """The most that passes the meter, either way."""
        return self.supply_limit_kw or self.supply.meter_kw

    @model_validator(mode="before")
    @classmethod
    def _has_a_load(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("load") is None and set(data) <= set(cls.model_fields):
            raise InputError(
                text("The site's electricity use is still needed. Enter bills or choose a meter file."), "load"
            )
        return data

    @model_validator(mode="after")
    def _existing_solar_fits(self) -> Self:
        load_is = self.existing_solar and self.existing_solar.load_is
        if load_is in ("use", "import") and self.solar is None:
            raise InputError(text("Solar panels need sunshine data. Choose a place or a file."), "solar")
        if load_is == "net" and isinstance(self.load, FromBills):
            raise InputError(
                text("Bills are not net readings. Choose 'Only what was bought' (in a file, 'import')."),
                "existing_solar.load_is",
            )
        return self
