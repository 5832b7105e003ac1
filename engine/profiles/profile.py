"""Twelve months of power."""

from dataclasses import dataclass
from datetime import date

from engine.base.arrays import Floats


@dataclass(frozen=True)
class Profile:
    start: date
    step_minutes: int
    kw: Floats
    notes: list[str]  # what a reader of the quote should know about it
    estimated: bool = False
