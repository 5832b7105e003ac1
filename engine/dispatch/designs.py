"""Candidate systems: their sizes and schedules, a row each."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.text import InputError, text
from engine.project.saved import SavedDesign

PV, KWH, KW = range(3)
MISFIT = text("The saved result does not fit the project. Run it again.")


@dataclass(frozen=True)
class Designs:
    sizes: Floats  # [N, 3] PV kWp, battery kWh, battery kW
    modes: Ints  # [N, day types, slots]
    levels: Floats  # [N, day types, slots] state of charge: a floor when discharging, a ceiling when charging
    trims: Ints  # [N, 12, day types, slots] percentage points added to the levels in each month
    slack: Floats  # [N, 12, demand charges] each import limit, from the lowest that holds (0) to none (1)
    reserve: Floats  # [N] state of charge kept from export

    def __len__(self) -> int:
        return len(self.sizes)

    def __getitem__(self, rows: int | Sequence[int] | Ints) -> "Designs":
        """A copy of some rows; one row stays a batch of one."""
        return Designs(*(array[np.atleast_1d(rows)] for array in self._arrays()))

    def _arrays(self) -> list[Any]:
        return [getattr(self, item.name) for item in fields(self)]

    @staticmethod
    def join(parts: Sequence["Designs"]) -> "Designs":
        return Designs(*(np.concatenate(arrays) for arrays in zip(*(part._arrays() for part in parts), strict=True)))

    def repeat(self, count: int) -> "Designs":
        return self[np.repeat(np.arange(len(self)), count)]

    def sized(self, sizes: Floats) -> "Designs":
        """This one design's schedule at each of [N, 3] sizes."""
        return replace(self.repeat(len(sizes)), sizes=np.array(sizes, dtype=float))

    def without_battery(self) -> "Designs":
        return replace(self, sizes=self.sizes * [1, 0, 0])

    def saved(self) -> SavedDesign:
        kwp, kwh, kw = self.sizes[0].tolist()
        return SavedDesign(
            pv_kwp=kwp,
            battery_kwh=kwh,
            battery_kw=kw,
            modes=self.modes.ravel().tolist(),
            levels=self.levels.ravel().tolist(),
            trims=self.trims.ravel().tolist() if self.trims.any() else [],
            limit_slack=self.slack[0].tolist(),
            reserve=float(self.reserve[0]),
        )

    def like(self, saved: SavedDesign) -> "Designs":
        """A saved design in this one's shape."""
        charges = [self.slack.shape[2]] * 12
        if {len(saved.modes), len(saved.levels), len(saved.trims) / 12 or self.modes.size} != {self.modes.size} or list(
            map(len, saved.limit_slack)
        ) != charges:
            raise InputError(MISFIT, "result")
        return Designs(
            np.array([[saved.pv_kwp, saved.battery_kwh, saved.battery_kw]]),
            np.array(saved.modes, dtype=np.int8).reshape(self.modes.shape),
            np.array(saved.levels).reshape(self.levels.shape),
            np.array(saved.trims or [0] * self.trims.size, dtype=np.int8).reshape(self.trims.shape),
            np.array(saved.limit_slack, dtype=float).reshape(self.slack.shape),
            np.array([saved.reserve]),
        )
