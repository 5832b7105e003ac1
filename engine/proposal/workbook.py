"""The Excel proposal, in the customer's edition or the internal one."""

from pathlib import Path
from typing import Any

from engine.base.files import write_atomically
from engine.base.text import InputError, say, text
from engine.proposal.blocks import Block, Section, Signatures, Words
from engine.proposal.live_model import LiveModel
from engine.proposal.live_sheets import LiveSheets
from engine.proposal.outline import proposal
from engine.proposal.saving import saved_with_values
from engine.proposal.sheet import SheetWriter, clean
from engine.proposal.styles import set_up_page
from engine.proposal.template import open_template, present_offer
from engine.report.output.series import series_columns
from engine.report.quote.money import in_money, vat_note
from engine.report.shapes.chart import Chart
from engine.report.shapes.table import Table
from engine.store.settings import Settings
from engine.study.result import Result

PAGE_WIDTH = 92  # of A4, in characters
LONG_SECTIONS = ("assumptions", "what_if")  # every other sheet prints on one page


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
    book, row, columns = open_template(template, document)
    pages = _Pages(book, document.language, document.fields["title"] if internal else "")
    offer, *sections = document.sections
    first = SheetWriter(book.worksheets[0], document.language, pages.chart_data, columns, row)
    first.sheet.title = pages.say(offer.title)
    _write(first, offer.blocks)
    for section in sections:
        if section.key == "cash":
            _write_cash_flow(pages, result, section, internal)
        else:
            widest = max(
                (len(block.rows[0]) for block in section.blocks if isinstance(block, Table) and block.rows), default=0
            )
            first_width = 36 if section.key in ("backup", "options", "summary", "assumptions") else 20
            _write(
                pages.add(
                    section.title,
                    max(widest, 6 if section.key == "settings" else 5),
                    first_width,
                    one_page=section.key not in LONG_SECTIONS,
                ),
                section.blocks,
            )
    if internal and intervals:
        _write_intervals(book.create_sheet(pages.say(text("Intervals"))), result)
    present_offer(first.sheet, first.row - 1, columns)
    book.properties.creator, book.properties.title = (
        clean(settings.firm_name) or "SunQuote",
        clean(result.project.name)[:200],
    )
    write_atomically(path, saved_with_values(book, [first, *pages.writers]))


class _Pages:
    """Adds sheets after the offer, and before any that the firm's template brings."""

    def __init__(self, book: Any, language: str, warning: str) -> None:
        self.book, self.language, self._warning = book, language, warning
        self.writers: list[SheetWriter] = []
        self.chart_data = book.create_sheet(self.say(text("Chart data")))
        self.chart_data.sheet_state = "hidden"

    def say(self, words: str) -> str:
        return clean(say(words, self.language))

    def add(
        self, title: str, columns: int, first_width: float, heading: str = "", one_page: bool = True
    ) -> SheetWriter:
        sheet = self.book.create_sheet(self.say(title).replace("'", "’")[:31], len(self.writers) + 1)
        set_up_page(sheet)
        sheet.page_setup.fitToHeight = int(one_page)
        sheet.oddHeader.right.text = self.say(self._warning) or None
        writer = SheetWriter(sheet, self.language, self.chart_data, columns)
        writer.set_widths(first_width, PAGE_WIDTH)
        writer.sentence(heading or title, "SQ Title")
        self.writers.append(writer)
        return writer


def _write(writer: SheetWriter, blocks: list[Block]) -> None:
    for block in blocks:
        if isinstance(block, Words):
            writer.sentence(block.text, f"SQ {block.style}")
            if block.style == "Lead":
                writer.gap()
        elif isinstance(block, Table):
            writer.table(block)
        elif isinstance(block, Chart):
            writer.chart(block, 12 if writer.sheet is writer.sheet.parent.worksheets[0] else 18)
        else:
            _write_signatures(writer, block)


def _write_signatures(writer: SheetWriter, block: Signatures) -> None:
    spans = [writer.columns // 2, writer.columns - writer.columns // 2]
    writer.advance(34)
    for cells in (["." * 60] * 2, [block.left, block.right], [text("Name and date")] * 2):
        writer.line(cells, "SQ Text", spans)


def _write_cash_flow(pages: _Pages, result: Result, section: Section, internal: bool) -> None:
    model, project = LiveModel(result, internal), result.project
    writers = [
        pages.add(flow.title, max(len(flow.columns) + 1, 6), 7, in_money(flow.title, project)) for flow in model.flows
    ]
    live = LiveSheets(model, writers, pages.add(text("Inputs"), max(len(model.simulated) + 1, 6), 7))
    for flow, writer in zip(model.flows, writers, strict=True):
        running = next(column for column in flow.columns if column.key.endswith("running"))
        chart = next(block for block in section.blocks if isinstance(block, Chart))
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
