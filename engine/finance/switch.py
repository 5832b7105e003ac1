"""A change of tariff, by itself."""

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Floats
from engine.finance.deal import vat_factor
from engine.finance.measures import npv
from engine.project import Project
from engine.tariffs.model import Tariff


@dataclass(frozen=True)
class Switch:
    tariff: Tariff
    saving: float  # in year 1, with no system
    meter_cost: float
    flows: Floats  # the customer's, year 0 first
    npv: float

    @classmethod
    def of(cls, project: Project, savings: Floats) -> "Switch | None":
        """`savings` are by year."""
        if project.switch_tariff is None:
            return None
        flows = switch_flows(project, savings)
        worth = float(npv(flows, project.finance.discount_rate))
        return cls(project.switch_tariff, float(savings[0]), -float(flows[0]) + 0.0, flows, worth)


def switch_flows(project: Project, savings: Floats) -> Floats:
    """[..., years + 1] from [..., years]. Under a PPA the tax rate is the investor's, so it does not apply."""
    finance = project.finance
    meter = finance.meter_cost * vat_factor(project) if project.switch_tariff else 0.0
    kept = 1.0 if project.is_ppa else 1 - finance.tax_rate
    return np.insert(savings * kept, 0, -meter, axis=-1)
