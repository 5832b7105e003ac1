"""Candidate systems, with their batteries' schedules: a row each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.base.arrays import Floats, Ints
from engine.base.text import InputError, text
from engine.project.saved import SavedDesign
from engine.project.system import System
from engine.system.lines import sizes_of

PV, KWH, KW = range(3)
MISFIT = text("The saved result does not fit the project. Run it again.")


def as_column(systems: Sequence[System]) -> NDArray[np.object_]:
    return np.fromiter(systems, dtype=object, count=len(systems))


@dataclass(frozen=True)
class Designs:
    column: NDArray[np.object_]  # [N] of `System`
    modes: Ints  # [N, day types, slots]
    levels: Floats  # [N, day types, slots] state of charge: a floor when discharging, a ceiling when charging
    trims: Ints  # [N, 12, day types, slots] percentage points added to the levels in each month
    slack: Floats  # [N, 12, demand charges] each import limit, from the lowest that holds (0) to none (1)
    reserve: Floats  # [N] state of charge kept from export

    @property
    def systems(self) -> list[System]:
        return self.column.tolist()

    @property
    def system(self) -> System:
        """The first row's."""
        return self.column[0]

    @property
    def sizes(self) -> Floats:
        """[N, 3] PV kWp, battery kWh, battery kW."""
        return sizes_of(self.systems)

    def __len__(self) -> int:
        return len(self.column)

    def __getitem__(self, rows: int | Sequence[int] | Ints) -> "Designs":
        """A copy of some rows; one row stays a batch of one."""
        index = np.atleast_1d(rows)
        return Designs(*(array[index] for array in self._arrays()))

    def _arrays(self) -> list[Any]:
        return [self.column, self.modes, self.levels, self.trims, self.slack, self.reserve]

    @staticmethod
    def join(parts: Sequence["Designs"]) -> "Designs":
        return Designs(*(np.concatenate(arrays) for arrays in zip(*(part._arrays() for part in parts), strict=True)))

    def repeat(self, count: int) -> "Designs":
        return self[np.repeat(np.arange(len(self)), count)]

    def on(self, systems: Sequence[System]) -> "Designs":
        """This one design's schedule on each of some systems."""
        return replace(self.repeat(len(systems)), column=as_column(systems))

    def without_battery(self) -> "Designs":
        return replace(self, column=as_column([each.without_battery() for each in self.systems]))

    def saved(self) -> SavedDesign:
        return SavedDesign(
            pv_kwp=self.system.kwp,
            battery_kwh=self.system.kwh,
            battery_kw=self.system.kw,
            system=self.system,
            modes=self.modes.ravel().tolist(),
            levels=self.levels.ravel().tolist(),
            trims=self.trims.ravel().tolist() if self.trims.any() else [],
            limit_slack=self.slack[0].tolist(),
            reserve=float(self.reserve[0]),
        )

    def like(self, saved: SavedDesign) -> "Designs":
        """A saved design in this one's shape."""
        cells = {len(saved.modes), len(saved.levels), len(saved.trims) / 12 or self.modes.size}
        charges = [len(month) for month in saved.limit_slack]
        if saved.system is None or cells != {self.modes.size} or charges != [self.slack.shape[2]] * 12:
            raise InputError(MISFIT, "result")
        return Designs(
            as_column([saved.system]),
            np.array(saved.modes, dtype=np.int8).reshape(self.modes.shape),
            np.array(saved.levels).reshape(self.levels.shape),
            np.array(saved.trims or [0] * self.trims.size, dtype=np.int8).reshape(self.trims.shape),
            np.array(saved.limit_slack, dtype=float).reshape(self.slack.shape),
            np.array([saved.reserve]),
        )
