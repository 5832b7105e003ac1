"""Charts that any medium can draw: the window, Excel or PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from engine.base.arrays import Floats
from engine.base.text import joined

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PURPLE, SKY, RED, GREY, BLACK = (
    "0072B2",
    "E69F00",
    "009E73",
    "CC79A7",
    "56B4E9",
    "D55E00",
    "8A8F98",
    "222222",
)
FLOW_COLOURS = {"load": BLACK, "solar": ORANGE, "battery": GREEN, "grid": BLUE}


@dataclass(frozen=True)
class Trace:
    label: str
    values: Sequence[float | None] | Floats
    colour: str


@dataclass(frozen=True)
class Chart:
    title: str
    kind: Literal["bars", "lines"]
    x_label: str
    x: Sequence[str] | Sequence[float]  # bars take names, lines take numbers
    traces: Sequence[Trace]
    marks: Sequence[tuple[float, str]] = ()  # labelled places along x
    x_ticks: Sequence[tuple[float, str]] = ()  # names in place of numbers
    from_zero: bool = False
    x_step: float | None = None


def with_unit(label: str, unit: str) -> str:
    return joined([label, f"({unit})"])
