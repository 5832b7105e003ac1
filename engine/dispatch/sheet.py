"""A design's settings for one year, by the clock and the month's number, so that they apply to any year."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Floats
from engine.dispatch.designs import Designs
from engine.dispatch.hardware import LOAD_MARGIN, Supply
from engine.dispatch.kernel import NO_LIMIT
from engine.dispatch.modes import CHARGE, DISCHARGE, HOLD, SELL
from engine.dispatch.rules import battery_may_export
from engine.profiles.calendar import DAY_MINUTES, Calendar, day_kinds
from engine.profiles.site_year import SiteYear
from engine.project import Project
from engine.project.equipment import Battery
from engine.system.parts import batteries_in
from engine.tariffs.model import DAYS, HOLIDAY, clock_text


class _Window(NamedTuple):
    floor: float | None
    ceiling: float | None
    sell_first: bool
    export_floor: float | None


@dataclass(frozen=True)
class Sheet:
    project: Project
    site: SiteYear
    design: Designs
    limits: Floats  # [12, P]

    @property
    def calendar(self) -> Calendar:
        return self.site.calendar

    @property
    def grid_charge_kw(self) -> float | None:
        """Where the charging power is set low, to keep within the supply."""
        kw = float(Supply(self.project, self.site).grid_charge_kw(self.design)[0])
        return kw if kw < self.design.system.kw else None

    @property
    def ac_rating_kw(self) -> float | None:
        """Of a hybrid."""
        return self.design.system.ac_kw if self.design.system.is_hybrid else None

    @property
    def battery_hybrids(self) -> int:
        """Among which the battery's modules and its power are shared. A battery with its own converter counts as one."""
        quoted = batteries_in(self.project, self.design.system)
        return max(min(self.design.system.hybrids, quoted[1]), 1) if quoted else 1

    @property
    def battery(self) -> Battery:
        assert self.project.battery is not None
        return self.project.battery

    @property
    def levels(self) -> Floats:
        """[12, day types, slots] in each month."""
        levels = self.design.levels[0] + self.design.trims[0] / 100
        return np.clip(levels, self.battery.everyday_floor, self.battery.soc_max)

    def as_data(self, to_type_in: bool = False) -> dict[str, Any]:
        """`battery.settings`, which docs/commands.md describes. There is no need `to_type_in` a limit that never binds."""
        levels, can = self.levels, self.project.control.abilities
        at_rest = Supply(self.project, self.site).ceilings.max()
        out_of_reach = at_rest if to_type_in and self._stays_below(at_rest) else NO_LIMIT

        def windows(month: int, day_type: int, _periods: np.ndarray) -> list[Hashable]:
            modes = self.design.modes[0, day_type].tolist()
            return [self._window(*setting) for setting in zip(modes, levels[month, day_type].tolist(), strict=True)]

        def limits(month: int, day_type: int, periods: np.ndarray) -> list[Hashable]:
            applies = (self.design.modes[0, day_type] >= DISCHARGE) | (can.limit_in == "any_window")
            by_slot = np.where(
                applies | (self.design.system.hybrids > 1 and not can.limit_with_several),
                self.limits[month, periods],
                at_rest,
            )
            return [round(kw, 6) if kw < out_of_reach else None for kw in by_slot.tolist()]

        return {
            "windows": [when | window._asdict() for when, window in self._rows(windows)],
            "limits": [when | {"kw": kw} for when, kw in self._rows(limits) if kw is not None],
            "limit_floor": can.limit_floor,
            "ratchet": can.ratchet,
            "standby_kw": self.design.system.standby_kw,
            "controller": self.project.control.controller,
            "lowest_charge": self.battery.everyday_floor,
            "grid_charge_kw": self.grid_charge_kw,
            "ac_rating_kw": self.ac_rating_kw,
        }

    def _stays_below(self, kw: float) -> bool:
        """The site cannot reach the supply's limit even while it charges."""
        if not self.project.control.abilities.limits_with_windows or self.project.control.peak_limit_kw is not None:
            return False
        return bool(self.site.load_kw.max() * LOAD_MARGIN + self.design.system.kw < kw)

    def _window(self, mode: int, level: float) -> _Window:
        level = round(level, 6)
        exports = mode == SELL and battery_may_export(self.project)
        return _Window(
            floor=level if mode >= DISCHARGE else None,
            ceiling=level if mode in (CHARGE, HOLD) else None,
            sell_first=mode == SELL,
            export_floor=max(level, float(self.design.reserve[0])) if exports else None,
        )

    def _rows(self, by_slot: Callable[[int, int, np.ndarray], list[Hashable]]) -> Iterator[tuple[dict[str, Any], Any]]:
        """When each value applies, with like days and like months in one row."""
        calendar, tariff = self.calendar, self.project.billed_tariff
        minutes = DAY_MINUTES // calendar.slots
        week = tariff.week()[:, :, :: minutes // 30]
        knows_holidays = tariff.has_holidays and calendar.day_groups is None
        days_of: dict[tuple[int, int, Hashable], dict[int, list[str]]] = {}
        for index, month in sorted(enumerate(calendar.months), key=lambda each: each[1].month):
            for day, name in enumerate(list(DAYS)[: HOLIDAY + knows_holidays]):
                periods = week[month.month - 1, day]
                day_type = calendar.day_type_like(int(day_kinds(np.array(day))), periods)
                periods = calendar.day_types[day_type].periods if calendar.day_groups else periods
                start = 0
                for value, slots in groupby(by_slot(index, day_type, periods)):
                    end = start + len(list(slots)) * minutes
                    days_of.setdefault((start, end, value), {}).setdefault(month.month, []).append(name)
                    start = end
        for (start, end, value), by_month in days_of.items():
            for days in dict.fromkeys(map(tuple, by_month.values())):
                months = [month for month, its_days in by_month.items() if tuple(its_days) == days]
                yield {"days": list(days), "months": months, "from": clock_text(start), "to": clock_text(end)}, value


def moved(design: Designs, limits: Floats, old: Calendar, new: Calendar) -> tuple[Designs, Floats]:
    """A design, and its [..., 12, P] limits, on another year's calendar under the same tariff."""
    numbers = [month.month for month in old.months]
    months = [numbers.index(month.month) for month in new.months]
    types = [old.day_type_like(day_type.kind, day_type.periods) for day_type in new.day_types]
    on_new = Designs(
        design.column,
        np.ascontiguousarray(design.modes[:, types]),
        np.ascontiguousarray(design.levels[:, types]),
        np.ascontiguousarray(design.trims[:, months][:, :, types]),
        np.ascontiguousarray(design.slack[:, months]),
        design.reserve,
    )
    return on_new, limits[..., months, :]
