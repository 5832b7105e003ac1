"""Round inputs for the tests that check money by hand, with no search. `tools/mutants.py` runs those tests.

Nothing that is worked out may be cached here, since a mutant would then never run.
"""

import numpy as np
import pytest

from engine.base.schema import validated
from engine.project import Project
from engine.project.site import Site
from tests.sites import as_source, sunshine, tou, year

SITE = validated(Site, {"load": as_source(year(1)), "solar": as_source(sunshine(), rated_kwp=1)})
TARIFF = tou(4, 2, 100, vat_rate=0.07)


def inputs(tariff=TARIFF, **sections):
    return validated(Project, {"format": 3, "site": SITE, "tariff": tariff, **sections})


def close(expected):
    """In shape too, and to far less than a satang."""
    return pytest.approx(np.array(expected, dtype=float), rel=0, abs=1e-6)
