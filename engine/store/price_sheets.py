"""The price book as an Excel workbook, out and back in. Each list is a sheet, with a row of headings."""

import difflib
import io
import math
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from engine.base.cells import put_text
from engine.base.files import read_bytes, write_atomically
from engine.base.schema import MONEY, PERCENT, Input, Invalid, Model, naming, unknown, validated
from engine.base.text import LANGUAGES, YES_OR_NO, InputError, chosen, joined, restored, say, text
from engine.project.controllers import controller_titles
from engine.project.products import NOT_STATED
from engine.readers.numbers import parse_number
from engine.readers.workbook_limits import check_workbook
from engine.store.book_columns import FAMILY_COLUMNS, PACKAGE_PARTS, all_columns, families
from engine.store.book_queries import unknown_controller
from engine.store.price_book import PRICE_BOOK_LISTS, PriceBook

MOST_BYTES, MOST_ROWS, MOST_PROBLEMS = 10 * 2**20, 5000, 12
MOST_UNPACKED_BYTES, MOST_COLUMNS = 100 * 2**20, 200
HEADINGS_WITHIN = 50  # filled rows of the top
CHOICES_SHEET = "Choices"  # hidden; a list written into a cell's rule can hold no comma, and only 255 letters
# The columns of the earliest workbooks. A sheet may lack any other.
FIRST_COLUMNS = {
    "panels": {"brand", "name", "warranty_years", "kwp", "price", "length_m", "width_m"},
    "inverters": {"brand", "name", "warranty_years", "kw", "price", "hybrid"},
    "batteries": {"brand", "name", "warranty_years", "kwh", "kw", "price", "controller"},
    "lines": {"name", "name_th", "per", "quantity", "unit", "unit_price", "above_kwp", "up_to_kwp"},
    "packages": {"name", "name_th", "panel", "panels", "price"},
}
FORMER_HEADINGS = {"controller": restored({"en": "Inverter id", "th": "รหัสอินเวอร์เตอร์"})}


def _heading(spec: Input) -> str:
    unit = "" if spec.unit in ("", MONEY) else joined(["(", text(spec.unit), ")"], "")
    return joined([text(spec.label), unit])


def _choices(model: type[Model], name: str) -> dict[Any, str]:
    if name == "controller":
        return controller_titles()
    if model.model_fields[name].annotation is bool:
        return YES_OR_NO
    return {value: text(words) for value, words in model.inputs()[name].choices.items()}


def _said(words: object, language: str) -> str:
    return str(say(words, language)).replace("\u200b", "")


def write_price_sheets(book: PriceBook, path: Path, language: str) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font

    workbook = Workbook()
    workbook.remove(workbook.active)
    for shelf, (title, model) in PRICE_BOOK_LISTS.items():
        sheet = workbook.create_sheet(_said(title, language))
        sheet.freeze_panes = "C2" if "brand" in model.inputs() else "B2"
        for column, name in enumerate(all_columns(shelf), 1):
            spec, choices = model.inputs()[name], _choices(model, name)
            heading = sheet.cell(1, column, _said(_heading(spec), language))
            heading.font, heading.alignment = Font(bold=True), Alignment(wrap_text=True, vertical="top")
            is_wide = name in ("name", "name_th", "controller", "per", *PACKAGE_PARTS)
            sheet.column_dimensions[heading.column_letter].width = 32 if is_wide else 15
            for row, product in enumerate(getattr(book, shelf), 2):
                value = getattr(product, name)
                if value in choices or isinstance(value, str):
                    put_text(sheet.cell(row, column), _said(choices.get(value, value), language))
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
            choices = families(book.dump()) if is_family else list(_choices(model, name).values())
            if shelf == "packages" and name in PACKAGE_PARTS:
                parts = PACKAGE_PARTS[name]
                source = cells(sheets[parts], all_columns(parts).index("name") + 1, 2, MOST_ROWS)
            elif choices:
                free = hidden.max_column + 1
                for row, words in enumerate(choices, 1):
                    put_text(hidden.cell(row, free), _said(words, language))
                source = cells(hidden, free, 1, len(choices))
            else:
                continue
            allowed, letter = DataValidation("list", source, allow_blank=True), get_column_letter(column)
            allowed.add(f"{letter}2:{letter}{MOST_ROWS}")
            sheets[shelf].add_data_validation(allowed)


def read_price_sheets(path: Path, present: PriceBook) -> PriceBook:
    """A list that the workbook has no sheet for stays as it is. Every problem is named by its sheet and row."""
    data = read_bytes(path, MOST_BYTES)
    check_workbook(data, path.name, MOST_UNPACKED_BYTES)
    with naming(path):
        shelves, places = present.dump(), dict[str, tuple[str, list[int]]]()
        titles = {shelf: title for shelf, (title, _) in PRICE_BOOK_LISTS.items()}
        for title, rows in _sheets(data, titles).items():
            shelf = chosen(title, titles)
            products = _products(title, rows, shelf, shelves[shelf])
            shelves[shelf], places[shelf] = list(products.values()), (title, list(products))
        if not places:
            raise InputError(
                text(
                    "It has none of a price book's sheets: {titles}. Start from an export.",
                    titles=joined(titles.values(), ", "),
                )
            )
        problems = _unknown_controllers({shelf: shelves[shelf] for shelf in places})
        try:
            book = validated(PriceBook, shelves)
        except Invalid as error:
            problems += error.problems
        if problems:
            raise InputError(joined([_placed(problem, places) for problem in problems[:MOST_PROBLEMS]], "\n"))
        return book


def _unknown_controllers(shelves: dict[str, list[dict[str, Any]]]) -> list[InputError]:
    known = controller_titles()
    return [
        InputError(unknown_controller(product["controller"]), f"{shelf}.{row}.controller")
        for shelf, products in shelves.items()
        for row, product in enumerate(products)
        if "controller" in product and product["controller"] not in known
    ]


def _sheets(data: bytes, titles: dict[str, str]) -> dict[str, list[list[Any]]]:
    """Only those that are a list of the book."""
    from python_calamine import CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            title: workbook.get_sheet_by_name(title).to_python(skip_empty_area=False, nrows=MOST_ROWS + 1)
            for title in workbook.sheet_names
            if chosen(title, titles) in PRICE_BOOK_LISTS
        }
    except Exception:  # whatever its zip and XML readers raise
        raise InputError(text("This is not an Excel workbook, or it is damaged. Save it as .xlsx.")) from None


def _products(
    title: str, rows: list[list[Any]], shelf: str, present: list[dict[str, Any]]
) -> dict[int, dict[str, Any]]:
    """By the row's number in the sheet."""
    if len(rows) > MOST_ROWS:
        raise InputError(_at(title, MOST_ROWS, text("This is too long. The limit is {count}.", count=MOST_ROWS)))
    if rows and len(rows[0]) > MOST_COLUMNS:
        raise InputError(
            text("{sheet} has more than {count} columns. Delete those at the right.", sheet=title, count=MOST_COLUMNS)
        )
    filled = [(number, row) for number, row in enumerate(rows, 1) if any(str(cell).strip() for cell in row)]
    if not filled:
        return {}
    model = PRICE_BOOK_LISTS[shelf][1]
    known = {name: _heading(model.inputs()[name]) for name in all_columns(shelf)}
    are_headings = (sum(bool(cell and _headed(cell, known)) for cell in row) > 1 for _, row in filled[:HEADINGS_WITHIN])
    (top, headings), *body = filled[next((at for at, is_so in enumerate(are_headings) if is_so), 0) :]
    columns: dict[str, int] = {}
    for column, heading in enumerate(headings):
        names = _headed(heading, known)
        if free := [name for name in names if name not in columns]:
            columns[free[0]] = column
        elif names:
            raise InputError(_at(title, top, text("The column '{name}' is there twice. Remove one.", name=heading)))
    missing = {name: heading for name, heading in known.items() if name not in columns}
    for column, heading in enumerate(headings):
        is_unread = column not in columns.values() and any(str(row[column]).strip() for _, row in body)
        if is_unread and _is_misspelt(str(heading), shelf, missing):
            raise InputError(_at(title, top, unknown(heading, _in_every_language(missing))))
    choices = {name: _choices(model, name) for name in columns}
    products, in_book = {}, {(each.get("brand"), each["name"]): each for each in reversed(present)}
    for number, row in body:
        values = {name: _value(model, name, row[column], choices[name]) for name, column in columns.items()}
        product = {name: value for name, value in values.items() if value not in (None, "")}
        products[number] = _kept(product, in_book, set(missing) - FIRST_COLUMNS[shelf]) | product
    return products


def _headed(cell: Any, known: dict[str, str]) -> list[str]:
    """The columns that have this heading. Two may share one in a translation."""
    return [
        name
        for name, heading in known.items()
        if name in (chosen(cell, {name: heading}), chosen(cell, {name: FORMER_HEADINGS.get(name, heading)}))
    ]


def _in_every_language(headings: dict[str, str]) -> list[str]:
    return list(dict.fromkeys(_said(heading, language) for language in LANGUAGES for heading in headings.values()))


def _is_misspelt(heading: str, shelf: str, missing: dict[str, str]) -> bool:
    """Otherwise the column is the user's own."""
    if FIRST_COLUMNS[shelf] & set(missing):
        return True
    is_early_sheet = set(missing) == set(all_columns(shelf)) - FIRST_COLUMNS[shelf]
    return not is_early_sheet and bool(difflib.get_close_matches(heading, _in_every_language(missing), cutoff=0.8))


def _kept(product: dict[str, Any], in_book: dict[tuple[Any, Any], dict[str, Any]], names: set[str]) -> dict[str, Any]:
    """What the book already says of this brand and model, in columns that the sheet lacks."""
    known = in_book.get((product.get("brand", ""), product.get("name")), {})
    return {name: known[name] for name in names if known.get(name) not in (None, "")}


def _value(model: type[Model], name: str, cell: Any, choices: dict[Any, str]) -> Any:
    """What cannot be understood is left as it is, for validation to explain."""
    words = f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())
    if not words:
        return None
    if choices:
        return chosen(words, {**choices, None: text(NOT_STATED)})
    if model.model_fields[name].annotation is str:
        return words
    is_percent = model.inputs()[name].unit == PERCENT
    if isinstance(cell, str | date | time | timedelta):
        cell = parse_number(words.removesuffix(PERCENT) if is_percent else words)
        if math.isnan(cell):
            return f"'{words}'"
    return round(cell / 100, 12) if is_percent else cell


def _placed(problem: InputError, places: dict[str, tuple[str, list[int]]]) -> str:
    shelf, _, rest = problem.field.partition(".")
    index, _, name = rest.partition(".")
    title, model = PRICE_BOOK_LISTS[shelf]
    if shelf not in places or not index:
        return joined([title, problem.message], ": ")
    heading = _heading(model.inputs()[name]) if name in model.inputs() else ""
    return _at(places[shelf][0], places[shelf][1][int(index)], joined([heading, problem.message], ": "))


def _at(sheet: str, row: int, problem: str) -> str:
    return text("{sheet}, row {row}: {problem}", sheet=sheet, row=row, problem=problem)
