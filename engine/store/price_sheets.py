"""The price book as an Excel workbook, out and back in. Each list is a sheet, with a row of headings."""

import io
import math
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

from engine.base.cells import put_text
from engine.base.files import read_bytes, write_atomically
from engine.base.schema import MONEY, Input, Invalid, Model, naming, unknown, validated
from engine.base.text import YES_OR_NO, InputError, chosen, joined, say, text
from engine.readers.numbers import parse_number
from engine.store.price_book import SHELVES, PriceBook

MOST_BYTES, MOST_ROWS, MOST_PROBLEMS = 10 * 2**20, 5000, 12


def _heading(spec: Input) -> str:
    unit = "" if spec.unit in ("", MONEY) else joined(["(", text(spec.unit), ")"], "")
    return joined([text(spec.label), unit])


def _choices(model: type[Model], name: str) -> dict[Any, str]:
    if model.model_fields[name].annotation is bool:
        return YES_OR_NO
    return {value: text(words) for value, words in model.inputs()[name].choices.items()}


def write_price_sheets(book: PriceBook, path: Path, language: str) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    def said(words: object) -> str:
        return str(say(words, language)).replace("\u200b", "")

    workbook = Workbook()
    workbook.remove(workbook.active)
    for shelf, (title, model) in SHELVES.items():
        sheet = workbook.create_sheet(said(title))
        sheet.freeze_panes = "A2"
        for column, (name, spec) in enumerate(model.inputs().items(), 1):
            heading, choices = sheet.cell(1, column, said(_heading(spec))), _choices(model, name)
            heading.font = Font(bold=True)
            sheet.column_dimensions[heading.column_letter].width = 42 if name.startswith("name") else 20
            for row, product in enumerate(getattr(book, shelf), 2):
                value = said(choices[getattr(product, name)]) if choices else getattr(product, name)
                if isinstance(value, str):
                    put_text(sheet.cell(row, column), value)
                else:
                    sheet.cell(row, column, value)
            if choices:
                allowed = DataValidation("list", f'"{",".join(map(said, choices.values()))}"', allow_blank=True)
                allowed.add(f"{heading.column_letter}2:{heading.column_letter}{MOST_ROWS}")
                sheet.add_data_validation(allowed)
    workbook.save(file := io.BytesIO())
    write_atomically(path, file.getvalue())


def read_price_sheets(path: Path, present: PriceBook) -> PriceBook:
    """A list that the workbook has no sheet for stays as it is. Every problem is named by its sheet and row."""
    data = read_bytes(path, MOST_BYTES)
    with naming(path):
        shelves, places = present.dump(), dict[str, tuple[str, list[int]]]()
        titles = {shelf: title for shelf, (title, _) in SHELVES.items()}
        for title, rows in _sheets(data).items():
            if (shelf := chosen(title, titles)) in SHELVES:
                products = _products(title, rows, SHELVES[shelf][1])
                shelves[shelf], places[shelf] = list(products.values()), (title, list(products))
        if not places:
            raise InputError(
                text(
                    "It has none of a price book's sheets: {titles}. Start from an export.",
                    titles=joined(titles.values(), ", "),
                )
            )
        try:
            return validated(PriceBook, shelves)
        except Invalid as error:
            problems = [_placed(problem, places) for problem in error.problems[:MOST_PROBLEMS]]
            raise InputError(joined(problems, "\n")) from None


def _sheets(data: bytes) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return {
            title: workbook.get_sheet_by_name(title).to_python(skip_empty_area=False, nrows=MOST_ROWS + 1)
            for title in workbook.sheet_names
        }
    except Exception:  # whatever its zip and XML readers raise
        raise InputError(text("This is not an Excel workbook, or it is damaged. Save it as .xlsx.")) from None


def _products(title: str, rows: list[list[Any]], model: type[Model]) -> dict[int, dict[str, Any]]:
    """By the row's number in the sheet."""
    if len(rows) > MOST_ROWS:
        raise InputError(_at(title, MOST_ROWS, text("This is too long. The limit is {count}.", count=MOST_ROWS)))
    filled = [(number, row) for number, row in enumerate(rows, 1) if any(str(cell).strip() for cell in row)]
    if not filled:
        return {}
    known = {name: _heading(spec) for name, spec in model.inputs().items()}
    are_headings = [sum(chosen(cell, known) in known for cell in row) > 1 for _, row in filled]
    (top, headings), *body = filled[are_headings.index(True) if any(are_headings) else 0 :]
    names = [chosen(heading, known) for heading in headings]
    may_be_misspelt = not set(known) <= set(names)  # with none missing, another column is the user's own
    columns: dict[str, int] = {}
    for column, (heading, name) in enumerate(zip(headings, names, strict=True)):
        if name in columns:
            raise InputError(_at(title, top, text("The column '{name}' is there twice. Remove one.", name=heading)))
        if name in known:
            columns[name] = column
        elif may_be_misspelt and any(str(row[column]).strip() for _, row in body):
            raise InputError(_at(title, top, unknown(heading, list(map(str, known.values())))))
    return {
        number: {name: _value(model, name, row[column]) for name, column in columns.items() if str(row[column]).strip()}
        for number, row in body
    }


def _value(model: type[Model], name: str, cell: Any) -> Any:
    """What cannot be understood is left as it is, for validation to explain."""
    if choices := _choices(model, name):
        return chosen(cell, choices)
    if model.model_fields[name].annotation is str:
        return f"{cell:.15g}" if isinstance(cell, float) else " ".join(str(cell).split())
    if isinstance(cell, str | date | time | timedelta):
        value = parse_number(str(cell))
        return f"'{cell}'" if math.isnan(value) else value
    return cell


def _placed(problem: InputError, places: dict[str, tuple[str, list[int]]]) -> str:
    shelf, _, rest = problem.field.partition(".")
    index, _, name = rest.partition(".")
    title, model = SHELVES[shelf]
    if shelf not in places or not index:
        return joined([title, problem.message], ": ")
    heading = _heading(model.inputs()[name]) if name in model.inputs() else ""
    return _at(places[shelf][0], places[shelf][1][int(index)], joined([heading, problem.message], ": "))


def _at(sheet: str, row: int, problem: str) -> str:
    return text("{sheet}, row {row}: {problem}", sheet=sheet, row=row, problem=problem)
