"""The price book as an Excel workbook, out and back in; and a distributor's list, merged into it."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from engine.base.cells import put_text
from engine.base.files import read_bytes, write_atomically
from engine.base.schema import PERCENT, Invalid, naming, validated
from engine.base.text import InputError, chosen, joined, text
from engine.project.controllers import controller_titles
from engine.readers.tables import MOST_BYTES, MOST_ROWS, InputTable, Row, at_row, file_cells, filled_rows
from engine.readers.workbook_limits import XLS_MARK, check_workbook
from engine.store.book_columns import FAMILY_COLUMNS, PACKAGE_PARTS, all_columns, families
from engine.store.book_merge import ADDED, CHANGED, PASSED_OVER, RATINGS, REMOVED, SAME, BookMerge, Change, rating_words
from engine.store.book_queries import unknown_controller
from engine.store.book_sheets import (
    FIRST_COLUMNS,
    TITLES,
    choices_of,
    own_table,
    said,
    sheet_columns,
    sheet_products,
    shelf_titled,
)
from engine.store.offers import offers
from engine.store.price_book import PRICE_BOOK_LISTS, PriceBook
from engine.store.price_lists import COLUMNS, is_a_price_list, price_tables, says_nothing_of_vat
from engine.tariffs.adjustments import adjustments

MOST_PROBLEMS, MOST_UNPACKED_BYTES = 12, 100 * 2**20
CHOICES_SHEET = "Choices"  # hidden; a list written into a cell's rule can hold no comma, and only 255 letters


@dataclass(frozen=True)
class BookUpdate:
    book: PriceBook
    changes: list[Change]
    notes: list[str]


def write_price_sheets(book: PriceBook, path: Path, language: str) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font

    workbook = Workbook()
    workbook.remove(workbook.active)
    for shelf, (title, model) in PRICE_BOOK_LISTS.items():
        sheet = workbook.create_sheet(said(title, language))
        sheet.freeze_panes = "C2" if "brand" in model.inputs() else "B2"
        for column, wanted in enumerate(sheet_columns(shelf), 1):
            name = wanted.key
            spec, choices = model.inputs()[name], choices_of(model, name)
            heading = sheet.cell(1, column, said(wanted.heading, language))
            heading.font, heading.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
            is_wide = name in ("name", "name_th", "controller", "per", *PACKAGE_PARTS)
            sheet.column_dimensions[heading.column_letter].width = 32 if is_wide else 15
            for row, product in enumerate(getattr(book, shelf), 2):
                value = getattr(product, name)
                if value in choices or isinstance(value, str):
                    put_text(sheet.cell(row, column), said(choices.get(value, value), language))
                elif value is not None:
                    sheet.cell(row, column, round(value * 100, 10) if spec.unit == PERCENT else value)
    _add_drop_downs(workbook, book, language)
    workbook.save(file := io.BytesIO())
    write_atomically(path, file.getvalue())


def _add_drop_downs(workbook: Any, book: PriceBook, language: str) -> None:
    from openpyxl.utils import get_column_letter, quote_sheetname
    from openpyxl.worksheet.datavalidation import DataValidation

    def cells(sheet: Any, column: int, first: int, last: int) -> str:
        letter = get_column_letter(column)
        return f"{quote_sheetname(sheet.title)}!${letter}${first}:${letter}${last}"

    sheets = dict(zip(PRICE_BOOK_LISTS, workbook.worksheets, strict=True))
    hidden = workbook.create_sheet(CHOICES_SHEET)
    hidden.sheet_state = "hidden"
    for shelf, (_, model) in PRICE_BOOK_LISTS.items():
        for column, name in enumerate(all_columns(shelf), 1):
            is_family = name == FAMILY_COLUMNS.get(shelf)
            choices = families(book.dump()) if is_family else list(choices_of(model, name).values())
            if shelf == "packages" and name in PACKAGE_PARTS:
                parts = PACKAGE_PARTS[name]
                source = cells(sheets[parts], all_columns(parts).index("name") + 1, 2, MOST_ROWS)
            elif choices:
                free = hidden.max_column + 1
                for row, words in enumerate(choices, 1):
                    put_text(hidden.cell(row, free), said(words, language))
                source = cells(hidden, free, 1, len(choices))
            else:
                continue
            allowed, letter = DataValidation("list", source, allow_blank=True), get_column_letter(column)
            allowed.add(f"{letter}2:{letter}{MOST_ROWS}")
            sheets[shelf].add_data_validation(allowed)


def read_price_sheets(path: Path, present: PriceBook) -> PriceBook:
    """The book's own sheets replace their lists, and a distributor's list is merged. It refuses what needs asking."""
    tables = price_file_tables(path)
    with naming(path):
        if not any(map(is_read, tables)):
            raise InputError(
                text(
                    "It has no headings for a model and a price, and none of a price book's sheets: {titles}. Add the headings, or start from an export.",
                    titles=joined(TITLES.values(), ", "),
                )
            )
        update = updated_book(tables, present)
        if update.changes and all(each.what == PASSED_OVER for each in update.changes):
            first = update.changes[0]
            raise InputError(joined([text("No row could be used."), joined([first.title, first.remark], ": ")]))
        return update.book


def is_price_file(path: Path) -> bool:
    """It has one of the book's own sheets, or a row that names a product. A meter file may have a cost and a name."""
    try:
        tables = price_file_tables(path)
    except InputError:
        return False
    listed = offers([table for table in tables if is_a_price_list(table) and not is_own_sheet(table)])
    changes = BookMerge(PriceBook().dump(), adjustments().vat_rate).take(list(listed))
    return any(map(is_as_exported, tables)) or any(each.what != PASSED_OVER for each in changes)


def price_file_tables(path: Path) -> list[InputTable]:
    data = read_bytes(path, MOST_BYTES)
    if data[:2] != b"PK" and data[:4] != XLS_MARK:
        cells = file_cells(path)
        with naming(path):
            return price_tables(filled_rows(cells), "")
    check_workbook(data, path.name, MOST_UNPACKED_BYTES)
    with naming(path):
        sheets = {title: filled_rows(cells, title) for title, cells in _sheets(data).items()}
    own: dict[str, InputTable] = {}
    for title in sorted(sheets, key=lambda title: chosen(title, TITLES) not in PRICE_BOOK_LISTS):
        if (shelf := shelf_titled(title)) and shelf not in own and _is_own(sheets[title], title, shelf):
            own[shelf] = own_table(sheets[title], title, shelf)
    others = [title for title, rows in sheets.items() if rows and title not in [each.name for each in own.values()]]
    return [*own.values(), *(table for title in others for table in price_tables(sheets[title], title))]


def _is_own(rows: list[Row], title: str, shelf: str) -> bool:
    """A distributor may call a sheet Inverters too."""
    table = own_table(rows, title, shelf)
    if FIRST_COLUMNS[shelf] <= set(table.uses) or sum(map(bool, table.uses)) > len(FIRST_COLUMNS[shelf]):
        return True
    if chosen(title, TITLES) not in PRICE_BOOK_LISTS:
        return shelf not in RATINGS and bool(rows) and not table.unused
    if shelf not in RATINGS or not any(map(is_a_price_list, price_tables(rows, title))):
        return True
    lacking = FIRST_COLUMNS[shelf] - set(table.uses)
    return not lacking & {"price", RATINGS[shelf]} and (len(lacking) == 1 or not table.unused)


def is_as_exported(table: InputTable) -> bool:
    """One of the book's own sheets, with nothing in it to ask about."""
    shelf = chosen(table.name, TITLES)
    is_whole = shelf in PRICE_BOOK_LISTS and FIRST_COLUMNS[shelf] <= set(table.uses)
    return is_own_sheet(table) and is_whole and not table.question and not table.unused


def is_own_sheet(table: InputTable) -> bool:
    return table.columns is not COLUMNS


def is_read(table: InputTable) -> bool:
    return is_own_sheet(table) or is_a_price_list(table)


def updated_book(tables: Sequence[InputTable], present: PriceBook) -> BookUpdate:
    """Every problem is named by its sheet and row."""
    if not any(map(is_read, tables)):
        raise InputError(text("Say which column has the model, and which the price."))
    shelves, places, notes = present.dump(), dict[str, tuple[str, list[int]]](), list[str]()
    for table in filter(is_own_sheet, tables):
        shelf = str(shelf_titled(table.name))
        products, mended = sheet_products(table, shelf, shelves[shelf])
        shelves[shelf], places[shelf] = list(products.values()), (table.name, list(products))
        notes += mended
    problems = _unknown_controllers({shelf: shelves[shelf] for shelf in places})
    try:
        book = validated(PriceBook, shelves)
    except Invalid as error:
        problems += error.problems
    if problems:
        raise InputError(joined([_placed(problem, places) for problem in problems[:MOST_PROBLEMS]], "\n"))
    changes = [change for shelf in places for change in _differences(shelf, present, book)]
    lists = [table for table in tables if is_read(table) and not is_own_sheet(table)]
    merge = BookMerge(book.dump(), vat_rate := adjustments().vat_rate)
    listed = list(offers(lists))
    changes += merge.take(listed)
    if any(each.has_vat for each in listed):
        notes.append(
            text("The book's prices are before VAT, so {rate:.0%} is taken off those that include it.", rate=vat_rate)
        )
    if any(map(says_nothing_of_vat, lists)):
        notes.append(text("The list does not mention VAT. Its prices are taken as before VAT."))
    for table in tables:
        unread = [text("Not read: it has no columns for a model and a price.")]
        notes += [joined([table.name, note], ": ") for note in (table.unused_notes() if is_read(table) else unread)]
    return BookUpdate(validated(PriceBook, merge.shelves), changes, notes)


def _differences(shelf: str, before: PriceBook, after: PriceBook) -> Iterator[Change]:
    """Of a list that a sheet has replaced."""

    def price(product: Any) -> float | None:
        return product and getattr(product, "price", getattr(product, "unit_price", None))

    earlier = list(getattr(before, shelf))
    for product in getattr(after, shelf):
        old = product if product in earlier else next((each for each in earlier if each.title == product.title), None)
        what = ADDED if old is None else SAME if old == product else CHANGED
        rating = rating_words(shelf, getattr(product, RATINGS[shelf])) if shelf in RATINGS else ""
        yield Change(what, product.title, shelf, rating=rating, old_price=price(old), price=price(product))
        if old is not None:
            earlier.remove(old)
    yield from (Change(REMOVED, each.title, shelf, old_price=price(each)) for each in earlier)


def _unknown_controllers(shelves: dict[str, list[dict[str, Any]]]) -> list[InputError]:
    known = controller_titles()
    return [
        InputError(unknown_controller(product["controller"]), f"{shelf}.{row}.controller")
        for shelf, products in shelves.items()
        for row, product in enumerate(products)
        if "controller" in product and product["controller"] not in known
    ]


def _sheets(data: bytes) -> dict[str, list[list[str]]]:
    """A hidden sheet counts only if it is a list of the book."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = [
            sheet.name
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
            and (sheet.visible == SheetVisibleEnum.Visible or chosen(sheet.name, TITLES) in PRICE_BOOK_LISTS)
            and sheet.name != CHOICES_SHEET
        ]
        return {
            title: [
                [f"{cell:.15g}" if isinstance(cell, float) else str(cell) for cell in row]
                for row in workbook.get_sheet_by_name(title).to_python(skip_empty_area=False, nrows=MOST_ROWS + 1)
            ]
            for title in titles
        }
    except Exception:  # whatever its zip and XML readers raise
        raise InputError(text("This is not an Excel workbook, or it is damaged. Save it as .xlsx.")) from None


def _placed(problem: InputError, places: dict[str, tuple[str, list[int]]]) -> str:
    shelf, _, rest = problem.field.partition(".")
    index, _, name = rest.partition(".")
    title = TITLES[shelf]
    if shelf not in places or not index:
        return joined([title, problem.message], ": ")
    heading = next((each.heading for each in sheet_columns(shelf) if each.key == name), "")
    return at_row(places[shelf][0], places[shelf][1][int(index)], joined([heading, problem.message], ": "))
