"""Resampled years, ready to run designs through."""

from dataclasses import fields, replace

import numpy as np

from engine.arrays import Floats
from engine.dispatch.ageing import Age
from engine.dispatch.designs import Designs
from engine.dispatch.simulator import Simulator
from engine.profiles.site_year import SiteYear
from engine.progress import Progress
from engine.tariffs.bill import Bills, Usage, bill


class OtherYears:
    def __init__(self, simulator: Simulator, sites: list[SiteYear], progress: Progress) -> None:
        self._simulators, self._rates, self._progress = (
            [simulator.on(site) for site in sites],
            simulator.site.rates,
            progress,
        )
        usages = [site.usage() for site in sites]
        self.peak_kvar = np.array([usage.peak_kvar for usage in usages])
        self._usage = Usage(*(np.array([getattr(usage, item.name) for usage in usages]) for item in fields(Usage)))

    def bills_before(self, years_last: bool = False) -> Bills:
        """[years, 1, 12], where each year is a design of its own; or [years, 12]."""
        usage = self._usage
        if not years_last:
            usage = replace(usage, **{name: value[:, None] for name, value in vars(usage).items()})
        return bill(self._rates, usage)

    def meters(self, designs: Designs, age: Age, limits: Floats, pv_factor: float = 1.0) -> Floats:
        """[N, years, 4, 12, P] under import limits that were set without knowing these years."""
        meters = []
        for simulator in self._simulators:
            self._progress.check()
            meters.append(simulator.run(designs, age, pv_factor=pv_factor, limits=limits).meter)
        return np.stack(meters, axis=1)
