"""Which faces of a roof plan a system's panels go on, and what they make there. The best faces fill first."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.text import text
from engine.profiles.from_place import STEP_MINUTES, scaled_to_own_yield, sun_from_place
from engine.profiles.profile import Profile
from engine.project.equipment import Pv
from engine.project.estimates import FromPlace, RoofFace
from engine.project.site import Solar
from engine.project.system import System

UNCLIPPED = 0.5  # as a DC/AC ratio
AS_IN_THE_FILE = text(
    "The sunshine comes from a file, so the roof plan's tilts and directions do not change it. Its shading does."
)


@dataclass(frozen=True)
class OnRoof:
    """A site's sun is that of `kwp` on its faces. Arrays are by face, in the order that they were drawn."""

    kwp: float
    capacity_kwp: Floats
    yields: Floats  # kWh a year for each kWp, after shade; or, with sunshine from a file, the share that shade leaves

    @classmethod
    def of(cls, pv: Pv, solar: Solar, kwp: float | None = None) -> "OnRoof":
        """By default, for the largest size allowed."""
        assert pv.module is not None
        faces = pv.layout()
        yields = np.array([1 - each.face.shading for each in faces])
        if isinstance(solar, FromPlace):
            yields *= [sun.kw.sum() * STEP_MINUTES / 60 for sun in _each_face(pv, solar)]
        size = max(pv.offered[1] if kwp is None else kwp, pv.module.kwp)
        return cls(size, np.array([each.count * pv.module.kwp for each in faces]), yields)

    @cached_property
    def best_first(self) -> Ints:
        return np.argsort(-np.where(self.capacity_kwp > 0, self.yields.round(6), -1), kind="stable")

    def placed_kwp(self, kwp: Floats | float) -> Floats:
        """[..., faces] for sizes [...]. Any beyond the roof's capacity are counted on its worst face."""
        order = self.best_first
        room, before = self.capacity_kwp.copy(), np.empty(len(order))
        before[order] = np.cumsum(room[order]) - room[order]
        room[order[np.count_nonzero(room) - 1]] = np.inf
        return np.clip(np.asarray(kwp)[..., None] - before, 0, room)

    @property
    def shares(self) -> Floats:
        return self.placed_kwp(self.kwp) / self.kwp

    def kwp_by_face(self, systems: Iterable[System]) -> Floats:
        """[N, faces] as their strings need them, or else best first."""
        systems = list(systems)
        placed = self.placed_kwp(np.array([system.kwp for system in systems]))
        for row, system in enumerate(systems):
            if len(system.faces) == len(self.yields) and any(system.faces):
                placed[row] = np.array(system.faces) * system.kwp / sum(system.faces)
        return placed

    def equivalent_kwp(self, systems: Iterable[System]) -> Floats:
        """The kWp that would yield as much under the site's sun as each system does on its own faces."""
        return self.kwp_by_face(systems) @ self.yields / (self.shares @ self.yields)

    def differs_from(self, kwp: float) -> float:
        """The share of the panels that would be on other faces at another size."""
        return float(np.abs(self.placed_kwp(kwp) / kwp - self.shares).sum()) / 2 if kwp else 0.0


def _each_face(pv: Pv, solar: FromPlace) -> list[Profile]:
    """With no shade, and before the inverter clips it."""
    faces = [RoofFace(tilt_degrees=each.face.tilt_degrees, azimuth_degrees=each.azimuth) for each in pv.layout()]
    return [sun_from_place(solar.but(faces=[face], dc_ac_ratio=UNCLIPPED, yearly_kwh_per_kwp=None)) for face in faces]


def _weights(pv: Pv, on_roof: OnRoof) -> Floats:
    return on_roof.shares * [1 - each.face.shading for each in pv.layout()]


def sun_on_faces(pv: Pv, solar: FromPlace, on_roof: OnRoof) -> Profile:
    """An installer's own yearly yield is taken to be that of the best face, with no shade."""
    suns = _each_face(pv, solar)
    kw = np.minimum(_weights(pv, on_roof) @ [sun.kw for sun in suns], 1 / solar.dc_ac_ratio)
    sun = replace(suns[0], kw=kw)
    if solar.yearly_kwh_per_kwp is None:
        return sun
    best = np.minimum(max((each.kw for each in suns), key=np.sum), 1 / solar.dc_ac_ratio)
    return scaled_to_own_yield(sun, best, solar.yearly_kwh_per_kwp)


def shaded(sun: Profile, pv: Pv, on_roof: OnRoof) -> Profile:
    return replace(sun, kw=sun.kw * _weights(pv, on_roof).sum(), notes=[*sun.notes, AS_IN_THE_FILE])
