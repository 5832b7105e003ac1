"""The kinds of load. Each has a module here, and `load_of` is the one place that chooses among them."""

from typing import Any, TypeGuard

from engine.profiles.loads.bills import BillsLoad
from engine.profiles.loads.kind import LoadKind
from engine.profiles.loads.readings import ReadingsLoad
from engine.profiles.loads.typical_days import TypicalDaysLoad
from engine.project.estimates import FromBills
from engine.project.site import Load, LoadSeries, TypicalDays

KINDS: dict[type, type[LoadKind[Any]]] = {
    LoadSeries: ReadingsLoad,
    TypicalDays: TypicalDaysLoad,
    FromBills: BillsLoad,
}


def load_of(source: Load) -> LoadKind[Any]:
    """A meter file has no kind of its own: it becomes readings when its project is opened."""
    (kind,) = (kind for model, kind in KINDS.items() if isinstance(source, model))
    return kind(source)


def is_a_load(source: object) -> TypeGuard[Load]:
    return isinstance(source, tuple(KINDS))
