"""Writes tables, sentences and native charts down a worksheet, in the template's named styles."""

import io
import math
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.image import Image
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Font, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.styles import Alignment
from openpyxl.utils import absolute_coordinate, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.pagebreak import Break

from engine.base.cells import clean, put_text
from engine.base.text import say
from engine.report.shapes.chart import Chart
from engine.report.shapes.table import NONE, Figure, Table

LINE_POINTS = 14.5
CHART_ROWS = 16
TALLEST_ROW_POINTS = 400  # Excel's limit is 409


@dataclass(frozen=True)
class Formula:
    """A live formula, with the value that the engine got, for programs that do not recalculate."""

    expression: str
    figure: Figure | str


def lines_needed(words: str, width: float) -> int:
    """Excel does not fit the height of a merged cell, so it is estimated. Thai marks take no width."""
    lengths = [sum(unicodedata.category(letter) not in ("Mn", "Cf") for letter in line) for line in words.split("\n")]
    return sum(max(math.ceil(length / max(width - 1, 1)), 1) for length in lengths)


def split_to_fit(words: str, width: float, lines: int) -> tuple[str, str]:
    """As much as fits in so many lines, and the rest. The break comes between paragraphs if it can."""
    if lines_needed(words, width) <= lines:
        return words, ""
    paragraphs = words.split("\n")
    count = 0
    while lines_needed("\n".join(paragraphs[: count + 1]), width) <= lines:
        count += 1
    if count:
        return "\n".join(paragraphs[:count]), "\n".join(paragraphs[count:])
    end = len(textwrap.wrap(words, max(int(width - 1), 1) * lines, expand_tabs=False, drop_whitespace=False)[0])
    return words[:end], words[end:]


def width_of(sheet: Any, first: int, last: int) -> float:
    """Of a run of columns. A template may give one width for several."""
    spans = [each for each in sheet.column_dimensions.values() if each.width]
    for each in spans:
        each.reindex()
    return sum(next((each.width for each in spans if each.min <= at <= each.max), 9) for at in range(first, last + 1))


class SheetWriter:
    def __init__(self, sheet: Any, language: str, chart_data: Any, columns: int, row: int = 1) -> None:
        self.sheet, self.language, self.columns, self.row = sheet, language, columns, row
        self.formulas: dict[str, float | str | None] = {}
        self.series: list[Any] = []  # of all its charts
        self._chart_data = chart_data
        self._on_page = sum(sheet.row_dimensions[at].height or 15 for at in range(1, row))

    def say(self, words: object) -> str:
        return str(say(words, self.language))

    def name(self, name: str, cell: str) -> None:
        """Give a cell a name that formulas on any sheet can use."""
        address = f"{quote_sheetname(self.sheet.title)}!{absolute_coordinate(cell)}"
        self.sheet.parent.defined_names[name] = DefinedName(name, attr_text=address)

    def picture(self, data: bytes, rows: int) -> None:
        image = Image(io.BytesIO(data))
        scale = min(width_of(self.sheet, 1, self.columns) * 7 / image.width, rows * 20 / image.height)
        image.width, image.height = image.width * scale, image.height * scale
        self.keep_together(rows)
        self.sheet.add_image(image, f"A{self.row}")
        for _ in range(math.ceil(image.height / 20)):
            self.advance(15)
        self.gap()

    def set_widths(self, first: float, total: float) -> None:
        for column in range(1, self.columns + 1):
            width = first if column == 1 else max((total - first) / (self.columns - 1), 12.5)
            self.sheet.column_dimensions[self.sheet.cell(1, column).column_letter].width = width

    def keep_together(self, rows: float) -> None:
        """Start a new A4 page unless this many more rows fit on the present one."""
        landscape = self.sheet.page_setup.orientation == "landscape"
        across, down = (770, 500) if landscape else (525, 745)
        room = down * max(width_of(self.sheet, 1, self.columns) * 5.6 / across, 1)
        if (
            self.sheet.page_setup.fitToHeight == 0
            and self._on_page + rows * 17 > room > rows * 17
            and self._on_page > room / 4
        ):
            self.sheet.row_breaks.append(Break(id=self.row - 1))
            self._on_page = 0
        self._on_page %= room

    def advance(self, height: float) -> None:
        self.sheet.row_dimensions[self.row].height = min(height, TALLEST_ROW_POINTS)
        self.sheet.row_dimensions[self.row].hidden = False
        self._on_page += height
        self.row += 1

    def gap(self) -> None:
        self.advance(8)

    def sentence(self, words: object, style: str = "SQ Text") -> None:
        if words:
            self.line([words], style, [self.columns])

    def line(self, cells: Sequence[object], style: str, spans: Sequence[int], right: Sequence[bool] = ()) -> None:
        """Words that are too many for one row run on in the next."""
        column, height, run_on = 1, 0.0, [""] * len(cells)
        for index, (value, span) in enumerate(zip(cells, spans, strict=True)):
            for covered in range(column, column + span):
                self.sheet.cell(self.row, covered).style = style
            cell = self.sheet.cell(self.row, column)
            figure = value.figure if isinstance(value, Formula) else value
            scale, lines = (cell.font.sz or 10) / 10, 1
            if isinstance(figure, Figure):
                cell.value, cell.number_format = NONE if figure.value is None else figure.value, figure.excel_format
            else:
                width = width_of(self.sheet, column, column + span - 1) / scale * (0.98 if cell.font.b else 1.1)
                room = max(int(TALLEST_ROW_POINTS / (LINE_POINTS * scale)) - 1, 1)
                words, run_on[index] = split_to_fit(self.say(figure), width, room)
                put_text(cell, words)
                lines = lines_needed(cell.value, width)
            if isinstance(value, Formula):
                cell.value, self.formulas[cell.coordinate] = (
                    f"={value.expression}",
                    figure.value if isinstance(figure, Figure) else cell.value,
                )
            to_right = right[index] if right else isinstance(figure, Figure)
            cell.alignment = Alignment(
                "right" if to_right else "left",
                "center",
                wrap_text=not isinstance(figure, Figure),
                indent=int(not to_right and index > 0 and bool(right) and right[index - 1]),
            )
            if span > 1:
                self.sheet.merge_cells(
                    start_row=self.row, end_row=self.row, start_column=column, end_column=column + span - 1
                )
            column, height = column + span, max(height, lines * LINE_POINTS * scale + 2.5)
        self.advance(height)
        if any(run_on):
            self.line(run_on, style, spans, right)

    def table(self, table: Table | None, spans: Sequence[int] = ()) -> None:
        if table is None or not table.rows:
            return
        count = len(table.rows[0])
        spans, right = spans or self._spans(table), [table.is_numeric(column) for column in range(count)]
        self.keep_together(min(len(table.rows), 28) + 4)
        self.sentence(table.title, "SQ Heading")
        if table.headings:
            self.line(table.headings, "SQ Header", spans, right)
        for index, cells in enumerate(table.rows, 1):
            self.line(cells, "SQ Total" if table.has_total and index == len(table.rows) else "SQ Cell", spans, right)
        self.sentence(table.note, "SQ Note")
        self.gap()

    def _spans(self, table: Table) -> list[int]:
        """Spare columns go, one by one, to whichever column is most cramped."""
        if len(table.rows[0]) == 2 and not table.is_numeric(1):
            return [1, self.columns - 1]
        rows = [[self.say(cell) for cell in row] for row in table.rows]
        needs = [max(max(map(len, column)), 10) for column in zip(*rows, strict=True)]
        spans = [1] * len(needs)
        for _ in range(self.columns - len(needs)):
            starts = [1 + sum(spans[:index]) for index in range(len(spans))]
            cramp = [
                need / width_of(self.sheet, start, start + span - 1)
                for need, start, span in zip(needs, starts, spans, strict=True)
            ]
            spans[cramp.index(max(cramp))] += 1
        return spans

    def chart(self, chart: Chart, rows: int = CHART_ROWS, cells: Sequence[Reference] = ()) -> None:
        """`cells` are the x values and the traces, where they already stand in the workbook."""
        self.keep_together(rows)
        x, *traces = cells or self._store(chart)
        drawn = BarChart(gapWidth=60) if chart.kind == "bars" else ScatterChart(scatterStyle="lineMarker")
        for trace, values in zip(chart.traces, traces, strict=True):
            series = Series(
                values, None if chart.kind == "bars" else x, title=clean(self.say(trace.label or chart.title))
            )
            if chart.kind == "bars":
                series.graphicalProperties.solidFill, series.invertIfNegative = trace.colour, False
            else:
                series.graphicalProperties.line.solidFill, series.graphicalProperties.line.width = trace.colour, 19050
                series.marker.symbol, series.smooth = "none", False
            drawn.series.append(series)
            self.series.append(series)
        if chart.kind == "bars":
            drawn.set_categories(x)
        else:
            drawn.x_axis.scaling.min, drawn.x_axis.scaling.max, drawn.x_axis.majorGridlines = (
                chart.x[0],
                chart.x[-1],
                None,
            )
            drawn.x_axis.majorUnit = chart.x_step
        self._dress(drawn, chart)
        drawn.anchor = TwoCellAnchor(
            _from=AnchorMarker(0, 0, self.row - 1, 0), to=AnchorMarker(self.columns, 0, self.row - 1 + rows, 0)
        )
        self.sheet.add_chart(drawn)
        for _ in range(rows):
            self.advance(15)
        self.gap()

    def _store(self, chart: Chart) -> list[Reference]:
        data = self._chart_data
        first = data.max_column + 2 if data["A1"].value else 1
        columns: list[tuple[str, Sequence[Any]]] = [
            (chart.title, chart.x),
            *((each.label, list(each.values)) for each in chart.traces),
        ]
        for column, (name, values) in enumerate(columns, first):
            put_text(data.cell(1, column), self.say(name or chart.title))
            data.column_dimensions[data.cell(1, column).column_letter].width = 16
            for row, value in enumerate(values, 2):
                if isinstance(value, str):
                    put_text(data.cell(row, column), self.say(value))
                elif value is not None:
                    data.cell(row, column, round(float(value), 4))
        return [
            Reference(data, column, 2, column, len(values) + 1) for column, (_, values) in enumerate(columns, first)
        ]

    def _dress(self, drawn: Any, chart: Chart) -> None:
        typeface = self.sheet.parent._named_styles["SQ Text"].font.name

        def font(size: int, bold: bool = False) -> CharacterProperties:
            return CharacterProperties(sz=size * 100, b=bold, latin=Font(typeface=typeface), cs=Font(typeface=typeface))

        def title(words: str, size: int, bold: bool) -> Title:
            run = RegularTextRun(font(size, bold), clean(self.say(words)))
            return Title(
                Text(rich=RichText(p=[Paragraph(ParagraphProperties(defRPr=font(size, bold)), r=[run])])), overlay=False
            )

        small = RichText(p=[Paragraph(ParagraphProperties(defRPr=font(9)), endParaRPr=font(9))])
        drawn.title, drawn.roundedCorners, drawn.visible_cells_only = title(chart.title, 11, True), False, False
        drawn.x_axis.title = title(chart.x_label, 9, False) if chart.x_label else None
        drawn.y_axis.number_format, drawn.y_axis.numFmt.sourceLinked = "#,##0", False
        drawn.y_axis.majorGridlines.spPr = type(drawn.series[0].graphicalProperties)()
        drawn.y_axis.majorGridlines.spPr.line.solidFill = "E3E7EC"
        for axis in (drawn.x_axis, drawn.y_axis):
            axis.delete, axis.tickLblPos, axis.txPr = False, "low", small
        if len(chart.traces) > 1:
            drawn.legend.position, drawn.legend.txPr = "b", small
            drawn.legend.overlay = False  # or Excel may draw it over the plot
        else:
            drawn.legend = None
