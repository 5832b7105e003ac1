"""The Excel proposal, in the customer's edition or the internal one."""

from collections.abc import Sequence
from copy import copy
from pathlib import Path
from typing import Any

from engine.base.cells import clean
from engine.base.files import write_atomically
from engine.base.text import InputError, joined, say, text
from engine.proposal.blocks import Beside, Block, Cards, Payments, Picture, Prices, Section, Signatures, Words
from engine.proposal.live_model import LiveModel
from engine.proposal.live_prices import LEAST_COLUMNS, write_payments, write_prices
from engine.proposal.live_sheets import LiveSheets
from engine.proposal.outline import proposal
from engine.proposal.saving import saved_with_values
from engine.proposal.sheet import SheetWriter
from engine.proposal.styles import set_up_page
from engine.proposal.template import Letterhead, open_at, open_template, print_whole
from engine.report.output.series import series_columns
from engine.report.quote.charts import cash_chart
from engine.report.quote.money import in_money, vat_note
from engine.report.shapes.chart import ORANGE, Chart, Trace, with_unit
from engine.report.shapes.glance import Comparison, EnergyFlows
from engine.report.shapes.table import Table
from engine.store.settings import Settings
from engine.study.result import Result

PAGE_WIDTH = 92  # of A4, in characters


def write_workbook(
    result: Result,
    path: Path,
    settings: Settings,
    *,
    internal: bool = False,
    language: str | None = None,
    intervals: bool = False,
) -> None:
    template = Path(settings.template) if settings.template else None
    if template and template.resolve() == path.resolve():
        raise InputError(text("{file} is the template. Choose another name.", file=path.name))
    document = proposal(result, settings, internal, language)
    book, letterheads = open_template(template, document)
    pages = _Pages(book, document.language, document.fields["title"] if internal else "")
    markup = result.offer.markup if internal else None
    for letterhead, section in zip(letterheads, document.sections, strict=False):
        writer = pages.under(letterhead, section)
        if section.key == "quotation" and (tax_id := document.fields["customer_tax_id"]):
            writer.sentence(joined([text("Customer"), tax_id], ": "))
        _write(writer, section.blocks, markup)
    first = with_room = pages.writers[0]  # what is too little for a sheet of its own goes on one of these
    for section in document.sections[len(letterheads) :]:
        if section.key == "cash":
            _write(first, section.blocks[:-1], markup)  # the flow itself is the last
            _write_cash_flow(pages, result, LiveModel(result, internal, has_quotation=len(letterheads) > 1))
        elif section.key == "caveats":
            _write(with_room, [Words(section.title, "Heading"), *section.blocks], markup)
        else:
            _write(writer := pages.add_for(section), section.blocks, markup)
            with_room = writer if section.key == "options" else with_room
    for writer in pages.writers[: len(letterheads)]:
        print_whole(writer.sheet, writer.row - 1, writer.columns)
    if internal and intervals:
        _write_intervals(book.create_sheet(pages.say(text("Intervals"))), result)
    open_at(letterheads[0].sheet)
    book.properties.creator, book.properties.title = (
        pages.say(settings.firm_title) or "SunQuote",
        clean(result.project.name)[:200],
    )
    write_atomically(path, saved_with_values(book, pages.writers))


class _Pages:
    """Adds sheets in order, before any that the firm's template brings."""

    def __init__(self, book: Any, language: str, warning: str) -> None:
        self.book, self.language, self._warning = book, language, warning
        self.writers: list[SheetWriter] = []
        self.chart_data = book.create_sheet(self.say(text("Chart data")))
        self.chart_data.sheet_state = "hidden"

    def say(self, words: str) -> str:
        return clean(say(words, self.language))

    def under(self, letterhead: Letterhead, section: Section) -> SheetWriter:
        columns = max(letterhead.columns, LEAST_COLUMNS) if section.key == "quotation" else letterhead.columns
        letterhead.sheet.title = self.say(section.title)
        if section.key == "quotation":
            letterhead.sheet.oddHeader.right.text = self.say(self._warning) or letterhead.sheet.oddHeader.right.text
        self.writers.append(SheetWriter(letterhead.sheet, self.language, self.chart_data, columns, letterhead.row))
        return self.writers[-1]

    def add_for(self, section: Section) -> SheetWriter:
        widths = [len(block.rows[0]) for block in section.blocks if isinstance(block, Table) and block.rows]
        layout = section.sheet
        columns = max([layout.least_columns, *widths])
        return self.add(section.title, columns, layout.first_column_width, one_page=layout.fits_one_page)

    def add(
        self, title: str, columns: int, first_width: float, heading: str = "", one_page: bool = True
    ) -> SheetWriter:
        sheet = self.book.create_sheet(self.say(title).replace("'", "’")[:31], len(self.writers))
        set_up_page(sheet)
        sheet.page_setup.fitToHeight = int(one_page)
        sheet.oddHeader.right.text = self.say(self._warning) or None
        writer = SheetWriter(sheet, self.language, self.chart_data, columns)
        writer.set_widths(first_width, PAGE_WIDTH)
        writer.sentence(heading or title, "SQ Title")
        self.writers.append(writer)
        return writer


def _write(writer: SheetWriter, blocks: Sequence[Block], markup: float | None) -> None:
    chart_rows = 12 if writer.sheet is writer.sheet.parent.worksheets[0] else 18
    for block in blocks:
        match block:
            case Words(style="Bullet"):
                writer.sentence(joined(["•", block.text]))
            case Words():
                writer.sentence(block.text, f"SQ {block.style}")
                if block.style == "Lead":
                    writer.gap()
            case Table():
                writer.table(block)
            case Chart():
                writer.chart(block, chart_rows)
            case Cards():
                _write_figures(writer, [(card.label, card.figure, card.note) for card in block.cards])
            case Comparison():
                writer.sentence(block.title, "SQ Heading")
                _write_figures(writer, [(bar.label, bar.words, "") for bar in (block.before, block.after)])
            case EnergyFlows():
                writer.chart(_as_bars(block), chart_rows)
            case Picture():
                writer.sentence(block.title, "SQ Heading")
                writer.picture(block.jpeg, 16)
            case Prices():
                write_prices(writer, block, markup)
            case Payments():
                write_payments(writer, block)
            case Beside():
                _write(writer, block.blocks, markup)
            case Signatures():
                _write_signatures(writer, block)


def _write_figures(writer: SheetWriter, figures: list[tuple[str, str, str]]) -> None:
    third = writer.columns // 3
    for label, figure, note in figures:
        row = writer.row
        writer.line([label, figure, note], "SQ Cell", [third, writer.columns - 2 * third, third])
        cell = writer.sheet.cell(row, third + 1)
        cell.font = copy(writer.sheet.parent._named_styles["SQ Heading"].font)
    writer.gap()


def _as_bars(flows: EnergyFlows) -> Chart:
    names = [joined([stream.source, stream.use], " → ") for stream in flows.streams]
    kwh = Trace("", [stream.kwh for stream in flows.streams], ORANGE)
    return Chart(with_unit(flows.title, "kWh"), "bars", "", names, [kwh])


def _write_signatures(writer: SheetWriter, block: Signatures) -> None:
    spans = [writer.columns // 2, writer.columns - writer.columns // 2]
    writer.advance(34)
    for cells in (["." * 60] * 2, [block.left, block.right], [text("Name and date")] * 2):
        writer.line(cells, "SQ Text", spans)


def _write_cash_flow(pages: _Pages, result: Result, model: LiveModel) -> None:
    project, chart = result.project, cash_chart(result, for_customer=True)
    writers = [
        pages.add(flow.title, max(len(flow.columns) + 1, 6), 7, in_money(flow.title, project)) for flow in model.flows
    ]
    live = LiveSheets(model, writers, pages.add(text("Inputs"), max(len(model.simulated) + 1, 6), 7))
    for flow, writer in zip(model.flows, writers, strict=True):
        running = next(column for column in flow.columns if column.key.endswith("running"))
        writer.sentence(vat_note(project), "SQ Note")
        shown = Chart(chart.title, "lines", chart.x_label, range(len(running.values)), chart.traces[:1])
        writer.chart(shown, 13, [live.cells(flow.key + "year"), live.cells(running.key)])


def _write_intervals(sheet: Any, result: Result) -> None:
    columns = series_columns(result)
    sheet.append(["time", *columns])
    for row in zip(
        result.site.calendar.times.tolist(), *(values.round(4).tolist() for values in columns.values()), strict=True
    ):
        sheet.append(row)
    for letter in "ABCDEFG":
        sheet.column_dimensions[letter].width = 20 if letter == "A" else 13
    set_up_page(sheet)
    sheet.freeze_panes, sheet.print_title_rows, sheet.sheet_view.showGridLines = "A2", "1:1", True
