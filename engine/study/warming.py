"""Gets the slow beginnings of a quote over with, before one is asked for."""

from engine.base.progress import Progress
from engine.base.schema import validated
from engine.project import Project
from engine.project.formats import FORMAT
from engine.study import prepare

# Its years are made up, which takes both precisions of the simulator, and its sun is modelled, which loads pvlib.
_SMALL_SITE = {
    "format": FORMAT,
    "site": {
        "load": {"kind": "bills", "site_kind": "shop", "bills": [{"month": "2025-01", "kwh": 1000}]},
        "solar": {"kind": "place", "province": "Bangkok"},
    },
    "tariff": {"periods": [{"name": "all", "energy_rate": 4}]},
    "pv": {"kwp": 5},
}


def warm_up(progress: Progress) -> None:
    """Compile all of the simulator, or load it from the cache."""
    prepare(validated(Project, _SMALL_SITE), progress)
