"""What a proposal is made of, for any medium to set."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from engine.finance.quotation import Quotation
from engine.report.shapes.chart import Chart
from engine.report.shapes.glance import Card, Comparison, EnergyFlows
from engine.report.shapes.table import Table


@dataclass(frozen=True)
class Words:
    text: str
    style: Literal["Lead", "Heading", "Text", "Bullet", "Note"] = "Text"


@dataclass(frozen=True)
class Cards:
    cards: Sequence[Card]


@dataclass(frozen=True)
class Picture:
    title: str
    jpeg: bytes


@dataclass(frozen=True)
class Prices:
    """A quotation's lines and totals. A workbook sets them as formulas."""

    quotation: Quotation
    currency: str


@dataclass(frozen=True)
class Payments:
    table: Table  # when, the share and the amount


@dataclass(frozen=True)
class Beside:
    """Side by side, where the medium allows."""

    blocks: Sequence["Block"]


@dataclass(frozen=True)
class Signatures:
    left: str
    right: str


Block = Words | Table | Chart | Cards | Comparison | EnergyFlows | Picture | Prices | Payments | Beside | Signatures


@dataclass(frozen=True)
class SheetLayout:
    """How a workbook sets a section that has a sheet of its own."""

    first_column_width: int = 20  # in characters
    least_columns: int = 5
    fits_one_page: bool = True


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    blocks: list[Block]
    sheet: SheetLayout = SheetLayout()


@dataclass(frozen=True)
class Document:
    language: str
    internal: bool
    fields: dict[str, str]  # for the letterhead
    logo: bytes
    colour: str  # the firm's, as RRGGBB
    sections: list[Section]
    most_pages: int | None = None  # to aim for
