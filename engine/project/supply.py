"""A site's connection to the grid, and the inverters that it may take."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from engine.base.schema import Input, Model
from engine.base.text import InputError, text
from engine.project.connection import MeterSize, connection_rules

Kilowatts = Annotated[float, Field(gt=0, le=1e7)]


class UsualLimits(Model):
    """The connection rules that a quote depends on. It keeps its own copy, as it does of its tariff."""

    one_phase_inverter_kw: Kilowatts
    three_phase_inverter_kw: Kilowatts | None
    meter_kw_per_phase: dict[MeterSize, Kilowatts]

    @classmethod
    def today(cls) -> "UsualLimits":
        rules = connection_rules()
        return cls(**{name: getattr(rules, name) for name in cls.model_fields})


class Supply(Model):
    phases: Annotated[
        Literal[1, 3] | None,
        Input(
            "Supply",
            "It is on the meter's plate. Only inverters that suit it are quoted.",
            blank="Not known",
            choices={1: "One phase", 3: "Three phases"},
        ),
    ] = None
    meter: Annotated[
        MeterSize | None,
        Input(
            "Meter size",
            "In amps, from its plate. It limits the inverters, the export and charging from the grid.",
            blank="Not known, or larger",
            choices={"5(15)": "5(15) A", "15(45)": "15(45) A", "30(100)": "30(100) A", "50(150)": "50(150) A"},
        ),
    ] = None
    max_inverter_kw: Annotated[
        float | None,
        Input(
            "Most inverter power",
            "What the utility allows here, with any inverter that is on site already.",
            unit="kW",
            low=0.1,
            high=1e7,
            rare=True,
            blank="the usual",
        ),
    ] = None
    limits: UsualLimits | None = None

    @model_validator(mode="before")
    @classmethod
    def _with_limits(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("phases") and not data.get("limits"):
            return data | {"limits": UsualLimits.today()}
        return data

    @model_validator(mode="after")
    def _meter_has_phases(self) -> Self:
        if self.meter and not self.phases:
            raise InputError(text("What a meter carries depends on its phases. Choose one or three."), "phases")
        return self

    @property
    def meter_kw(self) -> float:
        """The most that passes the meter, either way."""
        if not (self.meter and self.phases and self.limits):
            return math.inf
        return round(self.limits.meter_kw_per_phase.get(self.meter, math.inf) * self.phases, 6)

    @property
    def inverter_limit_kw(self) -> float:
        if self.max_inverter_kw or not (self.phases and self.limits):
            return self.max_inverter_kw or math.inf
        usual = self.limits.one_phase_inverter_kw if self.phases == 1 else self.limits.three_phase_inverter_kw
        return min(usual or math.inf, self.meter_kw)
