"""The customer's proposal as a PDF. Qt draws it, because Qt shapes Thai."""

import html
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPageSize, QPainter, QPdfWriter, QTextDocument

from engine.base.files import write_atomically
from engine.base.text import say, text
from engine.proposal.blocks import Block, Document, Signatures, Words
from engine.proposal.outline import proposal
from engine.proposal.sheet import clean
from engine.report.shapes.chart import Chart
from engine.report.shapes.table import Table
from engine.store.settings import Settings
from engine.study.result import Result
from gui import theme
from gui.widgets.plots import chart_picture

# Laid out in screen pixels at 96 to the inch, with an A4 page's margins taken off.
WIDTH, HEIGHT, LEFT, TOP, GAP = 690, 1025, 52, 42, 6
CHART_HEIGHT, TALL_CHART_HEIGHT = 200, 400
ROWS_AT_A_TIME = 36
TINT = "#e8f1f8"
_STYLES = {
    "Title": f"font-size:22px; font-weight:bold; color:{theme.ACCENT}",
    "Heading": f"font-size:14px; font-weight:bold; color:{theme.ACCENT}",
    "Text": "font-size:12px",
    "Note": f"font-size:10px; color:{theme.MUTED}",
}

Piece = QTextDocument | QImage


def write_pdf(result: Result, path: Path, settings: Settings, language: str | None = None) -> None:
    write_document(proposal(result, settings, language=language), path)


def write_document(document: Document, path: Path) -> None:
    pages = _paginate(_Typesetter(document), document)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(document.fields["project"])
    writer.setCreator("SunQuote")
    painter = QPainter(writer)
    painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
    for number, pieces in enumerate(pages, 1):
        if number > 1:
            writer.newPage()
        _paint_page(painter, pieces, document.logo if number == 1 else b"")
        painter.setFont(_font(10))
        painter.setPen(QColor(theme.MUTED))
        foot = QRectF(LEFT, TOP + HEIGHT + 14, WIDTH, 20)
        painter.drawText(
            foot.adjusted(0, 0, -60, 0),
            Qt.AlignmentFlag.AlignLeft,
            clean(f"{document.fields['firm_name']}   {document.fields['quote_number']}").strip(),
        )
        painter.drawText(foot, Qt.AlignmentFlag.AlignRight, f"{number} / {len(pages)}")
    painter.end()
    write_atomically(path, bytes(buffer.data().data()))


def _font(pixels: int) -> QFont:
    font = QFont(theme.FONT)
    font.setPixelSize(pixels)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _height(piece: Piece) -> float:
    return GAP + (WIDTH * piece.height() / piece.width() if isinstance(piece, QImage) else piece.size().height())


def _paginate(setter: "_Typesetter", document: Document) -> list[list[Piece]]:
    """The offer has the first page to itself. A later section starts a new page unless it fits on the present one."""
    offer, *sections = document.sections
    pages = [[setter.letterhead(), *(piece for block in offer.blocks for piece in setter.pieces(block))]]
    used = float(HEIGHT)
    for section in sections:
        height = TALL_CHART_HEIGHT if all(isinstance(block, Chart) for block in section.blocks) else CHART_HEIGHT
        pieces = [
            setter.words(section.title, "Title"),
            *(piece for block in section.blocks for piece in setter.pieces(block, height)),
        ]
        for index, piece in enumerate(pieces):
            if used + (_height(piece) if index else sum(map(_height, pieces))) > HEIGHT and (index != 1):
                pages.append([])
                used = 0
            pages[-1].append(piece)
            used += _height(piece)
    return pages


def _paint_page(painter: QPainter, pieces: list[Piece], logo: bytes) -> None:
    """A page that is too full, as an offer with long terms may be, is shrunk to fit."""
    painter.save()
    scale = min(HEIGHT / sum(map(_height, pieces)), 1)
    painter.translate(LEFT + WIDTH * (1 - scale) / 2, TOP)
    painter.scale(scale, scale)
    if logo:
        picture = QImage.fromData(logo)
        size = picture.size().scaled(210, 76, Qt.AspectRatioMode.KeepAspectRatio)
        painter.drawImage(QRectF(0, 0, size.width(), size.height()), picture)
    for piece in pieces:
        if isinstance(piece, QImage):
            painter.drawImage(QRectF(0, 0, WIDTH, _height(piece) - GAP), piece)
        else:
            piece.drawContents(painter)
        painter.translate(0, _height(piece))
    painter.restore()


class _Typesetter:
    def __init__(self, document: Document) -> None:
        self._document = document

    def _escaped(self, words: object) -> str:
        return html.escape(clean(str(say(words, self._document.language)), keep_breaks=True)).replace("\n", "<br>")

    def _set(self, markup: str) -> QTextDocument:
        piece = QTextDocument()
        piece.setDefaultFont(_font(12))
        piece.setDocumentMargin(0)
        piece.setUseDesignMetrics(True)
        piece.setHtml(f"<body style='color:{theme.INK}'>{markup}</body>")
        piece.setTextWidth(WIDTH)
        return piece

    def _line(self, words: object, style: str) -> str:
        return f"<div style='{_STYLES[style]}'>{self._escaped(words)}</div>" if words else ""

    def words(self, words: str, style: str) -> QTextDocument:
        if style == "Lead":
            return self._set(
                f"<table width='100%' cellpadding='8' bgcolor='{TINT}'><tr>"
                f"<td style='font-size:14px'><b>{self._escaped(words)}</b></td></tr></table>"
            )
        return self._set(self._line(words, style))

    def letterhead(self) -> QTextDocument:
        fields = self._document.fields
        firm = self._line(fields["firm_name"], "Heading") + "".join(
            self._line(fields[key], "Note") for key in ("firm_address", "firm_contact", "firm_tax_id")
        )
        space = "<span style='font-size:46px'>&nbsp;</span>" * bool(self._document.logo)

        def pair(key: str, width: int) -> str:
            name, value = self._escaped(fields[f"{key}_label"]), self._escaped(fields[key])
            return f"<td width='14%' style='color:{theme.MUTED}'>{name}</td><td width='{width}%'>{value}</td>"

        rows = "".join(
            f"<tr>{pair(left, 52)}{pair(right, 20)}</tr>"
            for left, right in (("customer", "quote_number"), ("address", "date"), ("project", "valid_until"))
        )
        return self._set(
            f"<table width='100%'><tr><td width='35%'>{space}</td><td align='right'>{firm}</td></tr></table>"
            f"{self._line(fields['title'], 'Title')}<table width='100%' cellpadding='1'>{rows}</table>"
        )

    def pieces(self, block: Block, chart_height: int = CHART_HEIGHT) -> Iterator[Piece]:
        if isinstance(block, Words):
            yield self.words(block.text, block.style)
        elif isinstance(block, Chart):
            yield chart_picture(block, WIDTH, chart_height, self._document.language)
        elif isinstance(block, Signatures):
            sides = (
                f"<td width='50%'><br><br>{'.' * 80}<br>{self._escaped(side)}<br>{self._escaped(text('Name and date'))}</td>"
                for side in (block.left, block.right)
            )
            yield self._set(f"<table width='100%'><tr>{''.join(sides)}</tr></table>")
        else:
            for start in range(0, len(block.rows), ROWS_AT_A_TIME):
                last = start + ROWS_AT_A_TIME >= len(block.rows)
                yield self._table(
                    replace(
                        block,
                        rows=block.rows[start : start + ROWS_AT_A_TIME],
                        note=block.note if last else "",
                        has_total=block.has_total and last,
                    )
                )

    def _table(self, table: Table) -> QTextDocument:
        count = len(table.rows[0])
        size = 12 if count <= 5 else 10

        def cells(values: Sequence[object], style: str) -> str:
            first = " width='62%'" if table.is_numeric(count - 1) else " width='38%'"
            return (
                "<tr>"
                + "".join(
                    f"<td align='{'right' if table.is_numeric(at) else 'left'}' valign='middle'{first * (count == 2 and at == 0)} style='font-size:{size}px; "
                    f"padding:1px 5px; border-bottom:1px solid {theme.LINE}; {style}'>{self._escaped(value)}</td>"
                    for at, value in enumerate(values)
                )
                + "</tr>"
            )

        rows = (
            [cells(table.headings, f"background-color:{theme.ACCENT}; color:white; font-weight:bold")]
            if table.headings
            else []
        )
        for index, values in enumerate(table.rows, 1):
            rows.append(
                cells(
                    values,
                    f"background-color:{TINT}; font-weight:bold"
                    if table.has_total and index == len(table.rows)
                    else "",
                )
            )
        grid = f"<table width='100%' cellspacing='0' style='border-collapse:collapse'>{''.join(rows)}</table>"
        return self._set(self._line(table.title, "Heading") + grid + self._line(table.note, "Note"))
