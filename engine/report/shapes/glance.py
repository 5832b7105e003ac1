"""Figures and pictures that are read at a glance."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Card:
    label: str
    figure: str
    note: str = ""


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    words: str  # the value, as it is said


@dataclass(frozen=True)
class Comparison:
    title: str
    before: Bar
    after: Bar


@dataclass(frozen=True)
class Stream:
    source: str
    use: str
    kwh: float
    colour: str


@dataclass(frozen=True)
class EnergyFlows:
    title: str
    streams: Sequence[Stream]  # from the top down, so that none crosses another
