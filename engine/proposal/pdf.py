"""The customer's proposal as a PDF, which Typst sets from templates/proposal.typ.

All that is said reaches the template as JSON, so nothing that a user typed is ever read as markup.
"""

import base64
import io
import json
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import typst
from PIL import Image

from engine.base.cells import clean
from engine.base.files import write_atomically
from engine.base.folders import RESOURCES, TEMPLATES
from engine.base.progress import Progress
from engine.base.text import say, text
from engine.proposal.blocks import Beside, Block, Cards, Document, Payments, Picture, Prices, Signatures, Words
from engine.proposal.drawing import chart_shapes, flow_shapes
from engine.proposal.outline import proposal
from engine.report.quote.prices import price_headings, price_rows, price_totals
from engine.report.shapes.amount_words import in_words
from engine.report.shapes.chart import Chart
from engine.report.shapes.glance import Comparison, EnergyFlows
from engine.report.shapes.table import Table
from engine.store.settings import Settings
from engine.study.result import Result

SCALES = (1.0, 0.95, 0.9, 0.85, 1.06, 1.12)  # of the type, in the order that they are tried
NEARLY_EMPTY = 0.35  # of a page
_LONG_WORD = re.compile(r"([^\s\u0e00-\u0e7f]{24})(?=[^\s\u0e00-\u0e7f]{6})")
_OTHER_SCRIPTS = re.compile(r"[^\x00-\u024f\u0e00-\u0e7f\u2000-\u22ff]")


@dataclass(frozen=True)
class Pages:
    """A document, set."""

    _compiler: typst.Compiler

    def pdf(self) -> bytes:
        data = self._compiler.compile(format="pdf")
        assert isinstance(data, bytes)
        return data

    def pictures(self, ppi: float) -> list[bytes]:
        """Each page as a PNG."""
        pages = self._compiler.compile(format="png", ppi=ppi)
        return [pages] if isinstance(pages, bytes) else pages or []


def write_pdf(result: Result, path: Path, settings: Settings, language: str | None = None) -> None:
    write_document(proposal(result, settings, language=language), path)


def write_document(document: Document, path: Path) -> None:
    write_atomically(path, typeset(document).pdf())


def typeset(document: Document, progress: Progress | None = None) -> Pages:
    """In the size of type that leaves no page nearly empty, and keeps to the pages that the document aims for."""
    content = json.dumps(_Content(document).whole(), ensure_ascii=False)
    fonts, tried = _fonts(with_the_systems=bool(_OTHER_SCRIPTS.search(content))), []
    for scale in SCALES:
        if progress:
            progress.check()
        inputs = {"content": content, "scale": str(scale)}
        compiler = typst.Compiler(TEMPLATES / "proposal.typ", font_paths=fonts, sys_inputs=inputs)
        faults = _faults(json.loads(compiler.query("<ends>", field="value", one=True)), document.most_pages)
        tried.append((faults, compiler))
        if not any(faults):
            break
    return Pages(min(tried, key=lambda each: each[0])[1])


def _faults(ends: dict[str, Any], most_pages: int | None) -> tuple[bool, int, bool]:
    """The worst first. `ends` say where the customer's pages, the technician's and the signatures end."""
    lasts, signed = ends["lasts"], ends["signed"]
    is_just_over = most_pages is not None and lasts[-1]["page"] == most_pages + 1
    strays = bool(signed and signed["spills"] and signed["filled"] < NEARLY_EMPTY)
    return is_just_over, sum(0 < last["filled"] < NEARLY_EMPTY for last in lasts), strays


@cache
def _fonts(with_the_systems: bool) -> typst.Fonts:
    """Looking through the system's takes a while, and is needed only for a name in a script such as Chinese."""
    return typst.Fonts(include_system_fonts=with_the_systems, font_paths=[str(RESOURCES / "fonts")])


def _picture(data: bytes) -> dict[str, Any]:
    """Wrapped in SVG, the one kind of picture that can travel as text."""
    image = Image.open(io.BytesIO(data))
    address = f"data:{image.get_format_mimetype()};base64,{base64.b64encode(data).decode()}"
    size = f'width="{image.width}" height="{image.height}"'
    return {"svg": f'<svg xmlns="http://www.w3.org/2000/svg" {size}><image {size} href="{address}"/></svg>'}


class _Content:
    def __init__(self, document: Document) -> None:
        self._document = document

    def say(self, words: object) -> str:
        """A word too long for its column is given places to break."""
        return _LONG_WORD.sub("\\1\u200b", clean(str(say(words, self._document.language))))

    def whole(self) -> dict[str, Any]:
        document = self._document
        return {
            "language": document.language,
            "colour": document.colour,
            "logo": _picture(document.logo) if document.logo else None,
            "fields": {name: self.say(words) for name, words in document.fields.items()},
            "sections": [
                {"key": section.key, "title": self.say(section.title), "blocks": list(map(self._block, section.blocks))}
                for section in document.sections
            ],
        }

    def _block(self, block: Block) -> dict[str, Any]:
        said = self.say
        match block:
            case Words():
                return {"kind": block.style.lower(), "text": said(block.text)}
            case Table():
                return self._table(block)
            case Payments():
                return self._table(block.table)
            case Prices():
                return self._prices(block)
            case Chart():
                return {"kind": "chart", **chart_shapes(block, said)}
            case EnergyFlows():
                return {"kind": "flows", **flow_shapes(block, said)}
            case Picture():
                return {"kind": "picture", "title": said(block.title), **_picture(block.jpeg)}
            case Cards():
                cards = [[said(card.label), said(card.figure), said(card.note)] for card in block.cards]
                return {"kind": "cards", "cards": cards}
            case Comparison():
                most = max(block.before.value, block.after.value, 1)
                bars = [
                    [said(bar.label), max(bar.value, 0) / most, said(bar.words)] for bar in (block.before, block.after)
                ]
                return {"kind": "comparison", "title": said(block.title), "bars": bars}
            case Beside():
                return {"kind": "beside", "blocks": list(map(self._block, block.blocks))}
            case Signatures():
                sides = [said(block.left), said(block.right)]
                return {"kind": "signatures", "sides": sides, "note": said(text("Name and date"))}

    def _table(self, table: Table) -> dict[str, Any]:
        return {
            "kind": "table",
            "title": self.say(table.title),
            "headings": list(map(self.say, table.headings)),
            "rows": [list(map(self.say, row)) for row in table.rows],
            "numeric": [table.is_numeric(column) for column in range(len(table.rows[0]))] if table.rows else [],
            "note": self.say(table.note),
            "has_total": table.has_total,
        }

    def _prices(self, prices: Prices) -> dict[str, Any]:
        quoted = prices.quotation
        return {
            "kind": "prices",
            "headings": list(map(self.say, price_headings(prices.currency))),
            "rows": [list(map(self.say, row)) for row in price_rows(quoted)],
            "totals": [list(map(self.say, pair)) for pair in price_totals(quoted).values()],
            "words": self.say(in_words(quoted.total, prices.currency)),
        }
