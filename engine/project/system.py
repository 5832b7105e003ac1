"""What is quoted: one system of real parts. `engine.system.catalogue` makes them, and all else only reads them."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

Size = Annotated[float, Field(ge=0, le=1e8)]
Row = Annotated[int, Field(ge=0, le=1000)]
Count = Annotated[int, Field(ge=0, le=10**7)]
Inverters = tuple[tuple[Row, Count], ...]  # each model's row in `pv.inverters`, and how many of it


@dataclass(frozen=True, slots=True)
class System:
    """A product is given by its row in the project's list, so that a change of its price needs no new system.

    A study priced by the kWp has sizes and ratings, and no parts.
    """

    kwp: Size = 0.0
    kwh: Size = 0.0
    kw: Size = 0.0  # the battery's, which its hybrid may hold below its own
    ac_kw: Size | None = None  # where the output is clipped; None if the sunshine data is clipped already
    is_hybrid: bool = False  # the battery shares that rating, and stores what would be clipped
    standby_kw: Size = 0.0
    inverters: Inverters = ()  # any hybrids that run the battery come first
    battery: Row | None = None  # in `battery.choices`
    package: Row | None = None  # in `pv.packages`
    faces: tuple[Count, ...] = ()  # the panels on each roof face
    strings_fail: bool = False  # the installer fixed panels that cannot be strung on these inverters
    old_kwp: Size = 0.0  # of existing panels that move onto these inverters
    solar_alone: "System | None" = None  # the same panels as they would be sold with no battery
    predates_parts: bool = False  # saved in format 1 or 2: simulated as a study by the kWp, and held to no rule

    @property
    def sizes(self) -> tuple[float, float, float]:
        return self.kwp, self.kwh, self.kw

    @property
    def is_empty(self) -> bool:
        return not (self.kwp or self.kwh)

    @property
    def hybrids(self) -> int:
        """How many inverters run the battery."""
        return self.inverters[0][1] if self.is_hybrid and self.kwh and self.inverters else 0

    def without_battery(self) -> "System":
        return self.solar_alone or self
