"""A file's cells, whatever holds them. The kind of file is told from its content, since the extension may lie."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from engine.base.files import decode, read_bytes
from engine.base.text import InputError, text
from engine.readers.feeds import damaged, green_button_rows, is_nem12, nem12_rows, solaredge_rows
from engine.readers.packed import Row, gathered
from engine.readers.workbook_limits import XLS_MARK, check_workbook

MAX_FILE_BYTES = 200 * 2**20
MAX_UNPACKED_BYTES = 800 * 2**20
MAX_ROWS = 3_000_000
MAX_CELLS = 30_000_000
SEPARATORS = "\t;|,"
PIECE_LETTERS = 2**20


def read_rows(path: Path) -> Sequence[Row]:
    """Every row as text. A workbook's sheets, and a page's tables, follow one another."""
    data = read_bytes(path, MAX_FILE_BYTES)
    if data[:2] == b"PK" or data[:4] == XLS_MARK:
        rows = gathered(_workbook_rows(data, path.name))
    else:
        content = decode(data)
        if "\0" in content[:2000] or data[:4] == b"%PDF":
            raise InputError(text("{file} is not a table. Choose a CSV, text or Excel file.", file=path.name))
        del data
        rows = _rows_of_text(content, path.name)
    if not any(map(any, rows)):
        raise InputError(text("{file} is empty. Choose another file.", file=path.name))
    return rows


def _rows_of_text(content: str, name: str) -> Sequence[Row]:
    if re.match(r"\s*<", content):
        if "naesb.org/espi" in content[:100_000]:
            return gathered(green_button_rows(content, name))
        if re.search(r"<t[dh]\b", content, re.IGNORECASE):
            return _page_rows(content, name)
    if re.match(r'\s*(\{\s*"|\[\s*[{\[])', content):
        return solaredge_rows(content, name)
    rows = _text_rows(content, name)
    if is_nem12(rows):
        _check_size(name, content.count(","), 0)
        return gathered(nem12_rows(rows, name))
    return rows


def _check_size(name: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise InputError(
            text(
                "{file} has more than {rows:,} rows or {cells:,} cells. Export it at a longer step or with fewer columns.",
                file=name,
                rows=MAX_ROWS,
                cells=MAX_CELLS,
            )
        )


def _text_rows(content: str, name: str) -> Sequence[Row]:
    separator = _separator(content)
    _check_size(name, max(content.count("\n"), content.count("\r")), content.count(separator))
    try:
        return gathered(csv.reader(_lines(content.rstrip("\x1a\0")), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise damaged(name) from None


def _lines(content: str) -> Iterator[str]:
    """A piece at a time, as StringIO takes four bytes a letter."""
    line_end, start = re.compile(r"\r\n|\r|\n|\Z"), 0
    while start < len(content):
        found = line_end.search(content, start + PIECE_LETTERS)
        end = found.end() if found else len(content)
        yield from io.StringIO(content[start:end], newline="")
        start = end


def _separator(content: str) -> str:
    """The one that splits the most lines alike. Commas come last, as they may be decimal commas."""
    lines = [line for line in content[:100_000].splitlines()[:400] if line.strip()]
    agreement = {}
    for separator in SEPARATORS:
        try:
            widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator) if len(row) > 1)
        except csv.Error:
            continue
        agreement[separator] = max(widths.values(), default=0)
    most = max(agreement.values(), default=0)
    return next((separator for separator, count in agreement.items() if count >= 0.8 * most), ",")


def _workbook_rows(data: bytes, name: str) -> Iterator[Row]:
    from python_calamine import CalamineWorkbook

    extents = check_workbook(data, name, MAX_UNPACKED_BYTES)
    _check_size(name, sum(each.rows for each in extents), max((each.cells for each in extents), default=0))
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet_name in workbook.sheet_names:
            for row in workbook.get_sheet_by_name(sheet_name).to_python(False):
                yield [cell if isinstance(cell, str) else _written(cell) for cell in row]
    except (KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException:  # the reader is Rust, and its panics are not Exceptions
        raise damaged(name) from None


def _written(cell: Any) -> str:
    """A typed cell in a form that has one meaning. Numbers get an exponent, so their point is never a separator."""
    if isinstance(cell, datetime):
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, float):
        written = repr(cell).removesuffix(".0")
        return written + "e0" if written[-4:-3] == "." else written
    return str(cell)


def _page_rows(content: str, name: str) -> list[Row]:
    """A cell that spans columns is repeated across them."""
    from lxml import etree

    _check_size(name, content.count("<tr") + content.count("<TR"), content.count("<td") + content.count("<TD"))
    try:
        page = etree.fromstring(content.encode("utf-8"), etree.HTMLParser(encoding="utf-8", no_network=True))
    except etree.LxmlError:
        raise damaged(name) from None

    def words(element: Any) -> str:
        return " ".join("".join(element.itertext()).split())

    def span(cell: Any) -> int:
        given = cell.get("colspan", "1").strip()
        return min(int(given[:3]), 20) if given.isdecimal() else 1

    titles = [[words(title)] for title in islice(page.iter("title", "h1", "h2", "h3", "h4", "caption"), 20)]
    loose = page.xpath("//body//text()[not(ancestor::table or ancestor::script or ancestor::style)][normalize-space()]")
    titles += [[" ".join(line.split())] for line in loose[:20]]
    return titles + [
        [words(cell) for cell in row if cell.tag in ("td", "th") for _ in range(span(cell))]
        for row in page.iter("tr")
        if row.find(".//tr") is None
    ]
