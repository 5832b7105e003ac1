"""What a proposal is made of, for any medium to set."""

from dataclasses import dataclass
from typing import Literal

from engine.report.shapes.chart import Chart
from engine.report.shapes.table import Table


@dataclass(frozen=True)
class Words:
    text: str
    style: Literal["Lead", "Heading", "Text", "Note"] = "Text"


@dataclass(frozen=True)
class Signatures:
    left: str
    right: str


Block = Words | Table | Chart | Signatures


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Document:
    language: str
    internal: bool
    fields: dict[str, str]  # for the letterhead
    logo: bytes
    sections: list[Section]
