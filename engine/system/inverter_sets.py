"""The sets of inverters that are worth pricing for some kWp: several of one model, and perhaps one of another."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from engine.project import Project
from engine.project.system import Inverters
from engine.system.fit import capacity_kwp

DC_AC_RATIOS = (
    math.inf,
    1.4,
    1.3,
    1.2,
    1.1,
)  # from as few as will carry the panels, to so many that nothing is clipped
FEW = 3  # beyond so many, a model is mixed with another only if it is nearly the cheapest by itself
NEARLY = 1.1


@dataclass(frozen=True, slots=True, eq=False)
class InverterSet:
    inverters: Inverters
    price: float
    ac_kw: float
    capacity_kwp: float
    count: int
    is_rated: bool  # a datasheet says what it takes; otherwise the installer's DC/AC ratio sizes it


class InverterSets:
    def __init__(self, project: Project) -> None:
        self._models = project.pv.inverters
        self._capacity = [capacity_kwp(project, each) for each in self._models]
        self._ratios = DC_AC_RATIOS if any(each.max_pv_kwp for each in self._models) else DC_AC_RATIOS[:1]
        ratios = [kwp / each.kw for kwp, each in zip(self._capacity, self._models, strict=True)]
        self.highest_ratio = max(ratios, default=math.inf)
        self._made: dict[Inverters, InverterSet] = {}

    def of(self, inverters: Inverters) -> InverterSet:
        if inverters not in self._made:
            self._made[inverters] = InverterSet(
                inverters,
                sum(self._models[row].price * count for row, count in inverters),
                round(sum(self._models[row].kw * count for row, count in inverters), 9),
                sum(self._capacity[row] * count for row, count in inverters),
                sum(count for _, count in inverters),
                any(self._models[row].max_pv_kwp for row, _ in inverters),
            )
        return self._made[inverters]

    def needed(self, row: int, kwp: float, ac_kw: float = 0.0) -> int:
        """How many of one model carry some panels, and have some power."""
        return max(math.ceil(max(kwp / self._capacity[row], ac_kw / self._models[row].kw) - 1e-9), 0)

    def of_one_model(self, row: int, kwp: float, at_least: int = 1) -> Iterator[InverterSet]:
        """One more than the panels need is there in case their strings do not fit."""
        counts = {self.needed(row, kwp, kwp / ratio) for ratio in self._ratios}
        for count in sorted({max(count, at_least) for count in (*counts, min(counts) + 1)}):
            yield self.of(((row, count),))

    def mixed(self, rows: list[int], kwp: float, beside: Inverters = ()) -> Iterator[InverterSet]:
        """`beside` are hybrids that are there anyway. One-phase inverters are not mixed with three-phase ones, and
        a hybrid is not used to make up a number of string inverters."""
        given = self.of(beside)
        for ratio in self._ratios:
            kwp_left, kw_left = kwp - given.capacity_kwp, kwp / ratio - given.ac_kw
            counts = {row: self.needed(row, kwp_left, kw_left) for row in rows if self._go_together(row, beside)}
            cheapest = min((count * self._models[row].price for row, count in counts.items()), default=0.0)
            for row, count in counts.items():
                if not count or (count > FEW and (count - 1) * self._models[row].price > NEARLY * cheapest):
                    continue
                yield self.of((*beside, (row, count)))
                others = ((row, count - 1),)
                rest = kwp_left - (count - 1) * self._capacity[row], kw_left - (count - 1) * self._models[row].kw
                for last in counts if count > 1 else ():
                    is_smaller = self._models[last].kw < self._models[row].kw
                    is_alike = self._models[row].hybrid or not self._models[last].hybrid
                    if is_smaller and is_alike and self.needed(last, *rest) == 1 and self._go_together(last, others):
                        yield self.of((*beside, *others, (last, 1)))

    def _go_together(self, row: int, others: Inverters) -> bool:
        phases = {self._models[each].phases for each in (row, *(other for other, _ in others))}
        return not {1, 3} <= phases and all(other != row for other, _ in others)
