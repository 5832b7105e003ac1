"""The one place where sizes become parts: every system that can be built from a project's products, on its site."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from engine.base.text import InputError, text
from engine.project import Project
from engine.project.equipment import span_of_packages
from engine.project.estimates import FromPlace
from engine.project.products import BatteryModule
from engine.project.system import System
from engine.system import fit
from engine.system.inverter_sets import InverterSet, InverterSets
from engine.system.wiring import Wiring

MOST_HYBRIDS = 3  # that the search runs in parallel beside other inverters; a larger site takes a cabinet
LEAST_HYBRID_SHARE = 1 / 3  # of the inverters' power, likewise
USUAL_DC_AC_RATIO = 1.2  # up to which one inverter "would do"


def study_system(project: Project, kwp: float, kwh: float = 0.0, kw: float = 0.0) -> System:
    """The plain case: its inverter follows from the DC/AC ratio, or from the battery's own inputs."""
    battery, predates_parts = project.battery, project.predates_parts
    is_hybrid = bool(battery and battery.hybrid) and not project.simulates_its_inverters
    is_unclipped = project.clips_in_the_simulator and isinstance(project.site.solar, FromPlace)
    for_panels = kwp / project.dc_ac_ratio if is_hybrid or is_unclipped else 0.0
    alone = System(kwp, ac_kw=for_panels if is_unclipped else None, is_hybrid=is_hybrid, predates_parts=predates_parts)
    if battery is None or not kwh:
        return alone
    ac_kw = battery.hybrid_rating(for_panels, kw) if is_hybrid else alone.ac_kw
    return System(kwp, kwh, kw, ac_kw, is_hybrid, battery.standby_kw, solar_alone=alone, predates_parts=predates_parts)


class _Merit(NamedTuple):
    """What a set of inverters is worth having for."""

    useful_kw: float
    battery_kw: float
    standby_kw: float
    units: int
    would_do_alone: bool

    def beats(self, dearer: "_Merit") -> bool:
        if self.battery_kw < dearer.battery_kw - 1e-9:
            return False
        is_as_good = self.useful_kw >= dearer.useful_kw - 1e-9 and self.standby_kw <= dearer.standby_kw + 1e-9
        return is_as_good or (self.would_do_alone and dearer.units > 1)


class Catalogue:
    """For one battery product: `fit.battery_variants` gives a project for each."""

    def __init__(self, project: Project, best_faces: Sequence[int] | None = None) -> None:
        self.project, self._pv = project, project.pv
        self.has_parts = bool(project.pv.inverters or project.pv.packages)
        self._sets, self._wiring = InverterSets(project), Wiring(project, best_faces)
        self._names = [each.name for each in project.pv.inverters]
        self._usable = fit.for_the_supply(project, list(range(len(self._names))))
        self._one_phase_kw = fit.one_phase_limit_kw(project) if self.has_parts else math.inf
        self._found: dict[tuple[float, ...], list[System]] = {}

        products = project.battery.choices if project.battery else []
        named = [row for row, each in enumerate(products) if each.name == project.parts.battery]
        self._battery_row = next(iter(named), 0 if products else None)
        self.battery: BatteryModule | None = None if self._battery_row is None else products[self._battery_row]
        self._needs_hybrid = self.battery is not None and not fit.has_own_converter(project, self.battery)
        models = enumerate(project.pv.inverters)
        self._able_hybrids = [row for row, each in models if self.battery and fit.can_run(each, self.battery)]
        self._packages = self._packages_on_offer()

    # What there is to choose from

    @property
    def package_sizes(self) -> list[float]:
        return sorted({self._package_kwp(row) for row in self._packages})

    @property
    def kwp_span(self) -> tuple[float, float]:
        """The least and the most that are asked for and sold, less what the supply plainly cannot take."""
        pv = self._pv
        if self.project.parts.package:
            return self.package_sizes[0], self.package_sizes[0]
        if pv.packages:
            return span_of_packages(self.package_sizes, *pv.span)
        low, high = pv.offered
        most, step = (
            self.project.site.supply.inverter_limit_kw * self._sets.highest_ratio,
            pv.module.kwp if pv.module else 0.1,
        )
        if fixed := self._fixed(kwp=0.0):
            most = (
                fixed[0].capacity_kwp
                if all(each.count for each in self.project.parts.inverters)
                else max(most, fixed[0].capacity_kwp)
            )
        return low, high if most >= high else max(low, round(math.floor(most / step + 1e-9) * step, 9))

    @property
    def least_batteries(self) -> int:
        """Those of a package that was chosen by name."""
        return self._pv.packages[self._packages[0]].battery_count if self.project.parts.package else 0

    @property
    def most_batteries(self) -> int | None:
        if self.battery is None or not self._needs_hybrid or not self._pv.mixes_inverters:
            return None
        hybrids = 1 if self.project.phases == 1 else MOST_HYBRIDS
        return hybrids * (self.battery.most_per_hybrid or fit.USUAL_MOST_PER_HYBRID)

    def _packages_on_offer(self) -> list[int]:
        """A one-phase package goes to a three-phase supply only if there is no other."""
        project, packages = self.project, self._pv.packages
        if project.parts.package:
            return [[each.name for each in packages].index(project.parts.package)]
        batteries = [each.name for each in project.battery.choices] if project.battery else []
        rows = [row for row, each in enumerate(packages) if not each.battery or each.battery in batteries]
        phases = {
            row: self._pv.inverters[self._names.index(packages[row].inverter)].phases
            if packages[row].inverter
            else None
            for row in rows
        }
        suitable = [row for row in rows if project.phases is None or phases[row] in (None, project.phases)]
        suitable = suitable or (rows if project.phases == 3 else [])
        low, high = self._pv.span
        if low == high and not any(abs(self._package_kwp(row) - low) < 1e-6 for row in suitable):
            suitable += [row for row in rows if abs(self._package_kwp(row) - low) < 1e-6]  # the installer insists
        if packages and high and not suitable:
            raise InputError(text("No package suits this site. Price it by the panel."), "pv.module")
        return suitable

    def _package_kwp(self, row: int) -> float:
        assert self._pv.module is not None
        return round(self._pv.packages[row].panels * self._pv.module.kwp, 9)

    # Systems

    def systems(self, kwp: float, kwh: float = 0.0, kw: float = 0.0) -> list[System]:
        """Those of these sizes that keep every rule, cheapest first, less any that another beats in every way.

        A battery product brings its own kW. Parts that the installer fixed are not held to the supply's limits.
        """
        kwp, kwh, kw = float(kwp), float(kwh), float(kw)
        if not self.has_parts or not (kwp or kwh):
            if (kwp, kwh, kw) not in self._found:
                self._found[kwp, kwh, kw] = [self._without_parts(kwp, kwh, kw)]
            return self._found[kwp, kwh, kw]
        if kwh and self.battery is None:
            return [self._with_any_battery(each, kwh, kw) for each in self.systems(kwp)]
        if (kwp, kwh) not in self._found:
            self._found[kwp, kwh] = self._all_of(kwp, kwh)
        return self._found[kwp, kwh]

    def insisted_on(self, kwp: float, kwh: float = 0.0, kw: float = 0.0) -> System:
        """For sizes that the installer fixed. `rules.broken_rules` says what is wrong with it."""
        if found := self.systems(kwp, kwh, kw):
            return found[0]
        if kwh and self.battery is None:
            return self._with_any_battery(self.insisted_on(kwp), kwh, kw)
        package = next(iter(self._packages_of(kwp, kwh)), None)
        old_kwp = self._old_kwp_to_try(kwh)[0]
        sets = self._candidates(kwp + old_kwp, kwh, package, insists=True)
        built = [self._built(kwp, kwh, each, package, old_kwp) for each in sets]
        wired = [self._wired(each) for each in built]
        return self._completed(next(filter(None, wired), replace(built[0], strings_fail=True)))

    def _without_parts(self, kwp: float, kwh: float, kw: float) -> System:
        system = study_system(self.project, kwp, kwh, kw)
        if self.battery is None or not kwh:
            return system
        standby_kw = self._standby_kw(round(kwh / self.battery.kwh))
        return replace(system, battery=self._battery_row, standby_kw=standby_kw)

    def _with_any_battery(self, solar: System, kwh: float, kw: float) -> System:
        """One that is priced by the kWh and the kW, which includes its converter."""
        study = study_system(self.project, solar.kwp, kwh, kw)
        ratings = {} if self.project.simulates_its_inverters else {"ac_kw": study.ac_kw, "is_hybrid": study.is_hybrid}
        return replace(solar, kwh=kwh, kw=kw, standby_kw=study.standby_kw, solar_alone=solar, **ratings)  # type: ignore[arg-type]

    def _packages_of(self, kwp: float, kwh: float) -> list[int]:
        """A package may be given more batteries, and never fewer."""
        count = round(kwh / self.battery.kwh) if self.battery else 0
        return [
            row
            for row in self._packages
            if abs(self._package_kwp(row) - kwp) < 1e-6
            and (package := self._pv.packages[row]).battery_count <= count
            and package.battery in ("", self.battery and self.battery.name)
        ]

    def _all_of(self, kwp: float, kwh: float) -> list[System]:
        if kwh and self.battery and not fit.suits_the_supply(self.project, self.battery):
            return []
        packages: Sequence[int | None] = self._packages_of(kwp, kwh) if kwp and self._pv.packages else [None]
        for old_kwp in self._old_kwp_to_try(kwh):
            if found := [each for row in packages for each in self._unbeaten(kwp, kwh, row, old_kwp)]:
                return [self._completed(each) for each in found]
        return []

    def _old_kwp_to_try(self, kwh: float) -> list[float]:
        """The existing panels that move onto the new inverters: none if their own stays."""
        existing = self.project.site.existing_solar
        if existing is None or not existing.kwp or existing.inverter_stays or not self.project.simulates_its_inverters:
            return [0.0]
        if existing.inverter_stays is False:
            return [existing.kwp]
        return [0.0, existing.kwp] if kwh and self._needs_hybrid else [0.0]

    def _unbeaten(self, kwp: float, kwh: float, package: int | None, old_kwp: float) -> list[System]:
        """A dearer set is kept if it clips less, gives the battery more power or draws less on standby."""
        all_kwp, kept, merits = kwp + old_kwp, list[System](), list[_Merit]()
        for inverters in self._candidates(all_kwp, kwh, package):
            kw, standby_kw, is_hybrid = self._battery_ratings(kwh, inverters)
            most_useful_kw = all_kwp + kw * is_hybrid if inverters.is_rated else all_kwp / self.project.dc_ac_ratio
            would_do_alone = inverters.count == 1 and inverters.ac_kw >= all_kwp / USUAL_DC_AC_RATIO - 1e-9
            merit = _Merit(min(inverters.ac_kw, most_useful_kw), kw, standby_kw, inverters.count, would_do_alone)
            if any(each.beats(merit) for each in merits) or not self._within_the_supply(inverters, old_kwp):
                continue
            if wired := self._wired(self._built(kwp, kwh, inverters, package, old_kwp)):
                kept.append(wired)
                merits.append(merit)
        return kept

    def _within_the_supply(self, inverters: InverterSet, old_kwp: float) -> bool:
        project, models = self.project, [self._pv.inverters[row] for row, _ in inverters.inverters]
        if not models or project.parts.package or (project.parts.inverters and inverters == self._fixed(0.0)[0]):
            return True
        staying_kw = 0.0 if old_kwp else fit.old_inverter_kw(project)
        if inverters.ac_kw + staying_kw > project.site.supply.inverter_limit_kw + 1e-9:
            return False
        if any(each.phases == 1 for each in models) and inverters.ac_kw > self._one_phase_kw + 1e-9:
            return False
        return all(fit.suits_the_supply(project, each) for each in models)

    # Inverters

    def _candidates(self, kwp: float, kwh: float, package: int | None, insists: bool = False) -> list[InverterSet]:
        """Cheapest first; and of two that cost the same, the fewer. If it `insists`, there is at least one."""
        on_hybrids, sets = bool(kwh) and self._needs_hybrid, self._sets
        if not self._names or not (kwp or on_hybrids):
            return [sets.of(())]
        listed = None if package is None else self._pv.packages[package]
        own = sets.of(((self._names.index(listed.inverter), 1),)) if listed and listed.inverter else None
        found: Iterable[InverterSet]
        if self.project.parts.inverters:
            found = self._fixed(kwp)
        elif own and listed and (not on_hybrids or listed.battery or self._runs_the_battery(own, kwh)):
            found = [own]
        elif on_hybrids:
            found = self._with_hybrids(kwp, kwh, mixes=self._pv.mixes_inverters and listed is None, insists=insists)
        else:
            rows = self._usable or list(range(len(self._names)))
            found = [each for row in rows for each in sets.of_one_model(row, kwp)]
            found += sets.mixed(rows, kwp) if self._pv.mixes_inverters and listed is None else []

        def will_do(each: InverterSet) -> bool:
            is_as_listed = each is own and not each.is_rated
            carries = is_as_listed or each.capacity_kwp >= kwp - 1e-9
            return carries and (not on_hybrids or self._runs_the_battery(each, kwh))

        ordered = sorted(dict.fromkeys(found), key=lambda each: (each.price, each.count))
        fitting = [each for each in ordered if will_do(each)]
        if fitting or not insists:
            return fitting
        return ordered or self._candidates(kwp, 0.0, package, insists)

    def _fixed(self, kwp: float) -> list[InverterSet]:
        """Hybrids first. A lone model with no count takes as many as the panels need."""
        asked = [(self._names.index(each.name), each.count) for each in self.project.parts.inverters]
        if len(asked) == 1 and asked[0][1] is None:
            return list(self._sets.of_one_model(asked[0][0], kwp))
        asked.sort(key=lambda each: each[0] not in self._able_hybrids)
        return [self._sets.of(tuple((row, count or 1) for row, count in asked))] if asked else []

    def _runs_the_battery(self, inverters: InverterSet, kwh: float) -> bool:
        assert self.battery is not None
        row, count = inverters.inverters[0]
        enough = count >= fit.hybrids_needed(self.battery, round(kwh / self.battery.kwh))
        return enough and row in self._able_hybrids

    def _with_hybrids(self, kwp: float, kwh: float, mixes: bool, insists: bool) -> Iterable[InverterSet]:
        project, battery, sets = self.project, self.battery, self._sets
        assert battery is not None and project.battery is not None
        count, models = round(kwh / battery.kwh), self._pv.inverters
        rows = fit.for_the_supply(project, self._able_hybrids) or (self._able_hybrids if insists else [])
        controllers = ("", project.control.controller)
        rows = [row for row in rows if (models[row].controller or battery.controller) in controllers] or rows
        rated = [row for row in rows if project.battery.hybrid and models[row].kw == project.battery.hybrid_kw]
        if rated:
            yield from (sets.of(((row, 1),)) for row in rated)
            return
        fewest = fit.hybrids_needed(battery, count)
        for row in rows:
            for_full_power = math.ceil(count * battery.kw / (models[row].battery_kw or models[row].kw) - 1e-9)
            counts = range(fewest, max(fewest, min(for_full_power, count, MOST_HYBRIDS)) + 1)
            yield from (sets.of(((row, each),)) for each in counts)
            for alone in sets.of_one_model(row, kwp, fewest):
                if not mixes or alone.count <= min(count, MOST_HYBRIDS):
                    yield alone
            for hybrids in counts if mixes else ():
                most_kw = math.inf if insists else hybrids * models[row].kw / LEAST_HYBRID_SHARE + 1e-6
                if kwp <= most_kw * sets.highest_ratio:
                    yield from (
                        each for each in sets.mixed(self._usable, kwp, ((row, hybrids),)) if each.ac_kw <= most_kw
                    )

    # Putting it together

    def _battery_ratings(self, kwh: float, inverters: InverterSet) -> tuple[float, float, bool]:
        """Its kW, the standby draw, and whether it is on a hybrid."""
        battery = self.battery
        if battery is None or not kwh:
            return 0.0, 0.0, False
        count = round(kwh / battery.kwh)
        if self._needs_hybrid and inverters.inverters:
            row, hybrids = inverters.inverters[0]
            if row in self._able_hybrids:
                hybrid = self._pv.inverters[row]
                return (
                    fit.battery_kw(battery, count, hybrid, hybrids),
                    self._standby_kw(count, hybrid.standby_kw, hybrids),
                    True,
                )
        return round(count * battery.kw, 9), self._standby_kw(count), False

    def _built(self, kwp: float, kwh: float, inverters: InverterSet, package: int | None, old_kwp: float) -> System:
        """With its ratings, and as yet no strings."""
        kw, standby_kw, is_hybrid = self._battery_ratings(kwh, inverters)
        ac_kw: float | None = inverters.ac_kw
        if not self.project.simulates_its_inverters:
            study = study_system(self.project, kwp, kwh, kw)
            ac_kw, is_hybrid = study.ac_kw, study.is_hybrid
        return System(
            kwp,
            kwh,
            kw,
            ac_kw,
            is_hybrid,
            standby_kw,
            inverters.inverters,
            battery=self._battery_row if kwh else None,
            package=package,
            old_kwp=old_kwp,
            predates_parts=self.project.predates_parts,
        )

    def _standby_kw(self, batteries: int, of_hybrid: float | None = None, hybrids: int = 0) -> float:
        """The products' own. If none of them states it, what is usual for their controller, or else the project's."""
        battery, device = self.project.battery, self.project.control.device
        assert self.battery is not None and battery is not None
        if of_hybrid is not None or self.battery.standby_kw is not None:
            return round(hybrids * (of_hybrid or 0.0) + batteries * (self.battery.standby_kw or 0.0), 9)
        if battery.products and device and device.standby_kw:
            return round(device.standby_kw * (max(hybrids, 1) if device.hybrid else batteries), 9)
        return battery.standby_kw

    def _wired(self, system: System) -> System | None:
        if not system.inverters:
            return system
        faces = self._wiring.faces(system.inverters, system.kwp, system.hybrids, system.old_kwp)
        return None if faces is None else replace(system, faces=faces)

    def _completed(self, system: System) -> System:
        """With the system that its battery is judged against: the same package if that has no battery of its own."""
        if not system.kwh:
            return system
        alone = self.systems(system.kwp)
        same_package = [each for each in alone if each.package == system.package]
        if not alone:
            alone = self._unbeaten(system.kwp, 0.0, None, system.old_kwp)
        bare = replace(system, kwh=0.0, kw=0.0, standby_kw=0.0, battery=None, package=None)
        return replace(system, solar_alone=(same_package or alone or [bare])[0])
