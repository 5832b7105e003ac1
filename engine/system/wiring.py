"""Which faces a system's panels go on, so that every string can start, and the strings that result."""

import math
from collections.abc import Iterator, Sequence

from engine.project import Project
from engine.project.estimates import FromPlace
from engine.project.system import Inverters, System
from engine.system.strings import MOST_INVERTERS, DcInputs, String, can_be_wired, dc_inputs, feeds, strings

MOST_MOVED = 30  # panels, from one face to the next


class Wiring:
    def __init__(self, project: Project, best_faces: Sequence[int] | None = None) -> None:
        """`best_faces` are a roof plan's, best first. By default they are in the order drawn."""
        pv, solar = project.pv, project.site.solar
        self._panel = panel = pv.module
        self._inputs = [dc_inputs(panel, each, project.dc_ac_ratio) for each in pv.inverters] if panel else []
        self._room = [face.count for face in pv.layout()] if pv.has_plan else []
        self._order = list(range(len(self._room)) if best_faces is None else best_faces)
        self._shares = [face.share for face in solar.faces] if isinstance(solar, FromPlace) and solar.faces else [1.0]
        self._has_shares = len(self._shares) > 1 and not self._room

    def faces(self, inverters: Inverters, kwp: float, hybrids: int = 0, old_kwp: float = 0.0) -> tuple[int, ...] | None:
        """The panels on each face, or None if they cannot be strung on these inverters."""
        if self._panel is None or sum(count for _, count in inverters) > MOST_INVERTERS:
            return ()
        units = self.units(inverters, hybrids, old_kwp)
        shortest = min((each.shortest for each in units), default=1)
        layouts = self._layouts(round(kwp / self._panel.kwp), shortest)
        return next((faces for faces in layouts if can_be_wired(units, faces)), None)

    def as_shared(self, panels: int) -> tuple[int, ...]:
        """On faces that were typed with their shares, before any are moved for a string's sake."""
        return tuple(self._by_share(panels)[0]) if self._has_shares else ()

    def strings(self, system: System) -> list[String]:
        units = self.units(system.inverters, system.hybrids, system.old_kwp)
        return strings(units, feeds(units, system.faces) or []) if system.faces else []

    def units(self, inverters: Inverters, hybrids: int = 0, old_kwp: float = 0.0) -> tuple[DcInputs, ...]:
        """One for each inverter. Old panels keep their own strings, and take the last tracker of those they go on."""
        assert self._panel is not None
        if not (hybrids or old_kwp):
            return sum(((self._inputs[row],) * count for row, count in inverters), ())
        units, old_panels = [], math.ceil(old_kwp / self._panel.kwp - 1e-9)
        for number, inputs in enumerate(self._inputs[row] for row, count in inverters for _ in range(count)):
            if old := min(old_panels, inputs.most_panels):
                inputs = inputs._replace(most_panels=inputs.most_panels - old, trackers=inputs.trackers - 1)
                old_panels -= old
            units.append(inputs._replace(may_be_empty=True) if old or number < hybrids else inputs)
        return tuple(units)

    def _layouts(self, panels: int, shortest: int) -> Iterator[tuple[int, ...]]:
        """The best first; and then with more and more panels moved onto the last face from the one before."""
        counts, order = self._best_first(panels, shortest) if self._room else self._by_share(panels)
        if sum(counts) != panels:
            return
        yield tuple(counts)
        used = [face for face in order if counts[face]]
        if len(used) < 2:
            return
        before, last = used[-2:]
        room = self._room[last] - counts[last] if self._room else shortest - counts[last]
        for _ in range(min(room, counts[before], MOST_MOVED)):
            counts[before], counts[last] = counts[before] - 1, counts[last] + 1
            yield tuple(counts)

    def _best_first(self, panels: int, shortest: int) -> tuple[list[int], list[int]]:
        counts = [0] * len(self._room)
        for face in self._order:
            if self._room[face] >= shortest:
                counts[face] = min(self._room[face], panels - sum(counts))
        return counts, self._order

    def _by_share(self, panels: int) -> tuple[list[int], list[int]]:
        shares, total = self._shares, sum(self._shares)
        ends = [round(panels * sum(shares[:face]) / total) for face in range(len(shares) + 1)]
        counts = [ends[face + 1] - ends[face] for face in range(len(shares))]
        return counts, sorted(range(len(shares)), key=lambda face: -shares[face])
