"""A table of bills, pasted or in a file, as a row for each month."""

import math
import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import Any

from engine.base.schema import Invalid, first_day, months_named, naming, validated
from engine.base.text import InputError, joined, month_text, number, text
from engine.profiles.usual_month import has_one_price
from engine.project.estimates import MonthlyBill, check_months, month_after
from engine.readers.numbers import Decimal, tidy
from engine.readers.tables import InputTable, Row, file_cells, filled_rows, is_small
from engine.readers.written import is_amount, is_blank, large_amounts_mark, read_month, read_months, says
from engine.report.inputs.bill_columns import AMOUNTS, BAHT_PER_KWH, ENERGY, SUMMARY, bills_table
from engine.report.inputs.typed_bills import TypedBill, usual_month, with_both
from engine.report.shapes.table import NONE, Cell, Figure, Table, amount
from engine.tariffs.model import Tariff

MOST_BILLS = 12
AGREES_WITHIN = 0.01  # of the amount
NOT_FIGURES = (None, "month", "year")


@dataclass(frozen=True)
class BillTable:
    bills: list[MonthlyBill]
    notes: list[str]


@dataclass(frozen=True)
class BillRows:
    rows: dict[int, dict[str, Any]]  # of `TypedBill`, by row number. What is not understood is left as written
    notes: list[str]

    def as_table(self) -> Table:
        rows = list(self.rows.values())
        inputs = {name: spec for name, spec in TypedBill.inputs().items() if any(name in row for row in rows)}

        def cell(name: str, value: Any) -> Cell:
            if isinstance(value, float):
                return Figure(value, 2) if name == "amount" else amount(value)
            return _month_words(value) if name == "month" and value else value or NONE

        headings = [
            joined([text(spec.label), name != "amount" and spec.unit and f"({spec.unit})"])
            for name, spec in inputs.items()
        ]
        return Table("", headings, [[cell(name, row.get(name)) for name in inputs] for row in rows])


def read_bill_file(path: Path, tariff: Tariff | None) -> BillTable:
    """It refuses what the window would ask about."""
    cells = file_cells(path)
    with naming(path):
        table = bills_table(filled_rows(cells), tariff)
        table.check()
        read = bill_rows(table, tariff)
        if "month" not in table.uses:
            read = _back_from_last_month(read, tariff)
        bills = [_validated(row_number, row) for row_number, row in read.rows.items()]
        try:
            check_months(bills)
        except InputError as error:
            raise InputError(error.message) from None
        return BillTable(bills, read.notes)


def is_bill_file(path: Path, tariff: Tariff | None) -> bool:
    """It has a row for each of a few months, where a meter file has many in a month."""
    if not is_small(path):
        return False
    try:
        table = bills_table(filled_rows(file_cells(path)), tariff)
    except InputError:
        return False  # the meter reader says why
    months = list(filter(None, _months(table)[0]))
    return 0 < len(set(months)) == len(months) >= len(table.rows) / 2


def _back_from_last_month(read: BillRows, tariff: Tariff | None) -> BillRows:
    """As the window's list is laid out."""
    now, first = f"{date.today():%Y-%m}", min(read.rows)
    rows = {at: _in_kwh(row | {"month": month_after(now, first - at - 1)}, tariff) for at, row in read.rows.items()}
    note = text("No column has the months, so the first row is taken as last month, and each next as the one before.")
    return BillRows(rows, [*read.notes, note])


def _validated(row_number: int, row: dict[str, Any]) -> MonthlyBill:
    try:
        return validated(MonthlyBill, validated(TypedBill, row).model_dump(exclude={"amount"}))
    except Invalid as error:
        heading = text(TypedBill.inputs()[error.field].label)
        raise InputError(
            text("Row {row}, {column}: {problem}", row=row_number, column=heading, problem=error.message)
        ) from None


def bill_rows(table: InputTable, tariff: Tariff | None) -> BillRows:
    """Where there are both kWh and an amount, the kWh stand."""
    table.check()
    keys = [use for use in table.uses if use and use not in NOT_FIGURES]
    if not keys and (table.unused or "month" not in table.uses):
        raise InputError(text("Say which column has the kWh or the amount."))
    if set(keys) & set(AMOUNTS) and not set(keys) & set(ENERGY) and not (tariff and has_one_price(tariff)):
        raise InputError(
            text(
                "Baht alone give the kWh only on a tariff with one price. Choose such a tariff, or add the kWh from the bills."
            )
        )
    decimal = large_amounts_mark(table.cells_of(*ENERGY, *AMOUNTS) or table.cells_of(*keys))
    months, notes = _months(table)
    notes = [*table.notes(), *notes]
    rows, passed_over = dict[int, dict[str, Any]](), []
    for row, month in zip(table.rows, months, strict=True):
        figures = _figures(table, row, keys, decimal)
        if _is_a_bill(row, month, figures, list(rows.values())) or (month and not keys):
            rows[row.number] = ({"month": month or table.cell(row, "month")} if "month" in table.uses else {}) | figures
        else:
            passed_over.append(row.number)
    if not rows:
        raise InputError(text("The table has no bills. Put a row for each month under the headings."))
    if passed_over:
        notes.append(
            text("Rows passed over, as totals or with no figures: {rows}.", rows=", ".join(map(str, passed_over)))
        )
    if len(rows) > MOST_BILLS and all(read_month(row.get("month", "")) for row in rows.values()):
        too_old = month_after(max(row["month"] for row in rows.values()), -MOST_BILLS)
        if any(row["month"] <= too_old for row in rows.values()):
            rows = {at: row for at, row in rows.items() if row["month"] > too_old}
            notes.append(text("Only the latest twelve months are used."))
    rows = {at: _with_vat(row, tariff) for at, row in rows.items()}
    notes += _disagreements(list(rows.values()), tariff)
    return BillRows({at: _in_kwh(row, tariff) for at, row in rows.items()}, notes)


def _months(table: InputTable) -> tuple[list[str], list[str]]:
    """With notes. A month with no year takes its row's or the title's, or else is the latest of its name."""
    cells = [tidy(table.cell(row, "month")) for row in table.rows]
    titles = tidy(" ".join([*(cell for row in table.above for cell in row.cells), *table.headings]))
    titles = re.sub(r"(2[05]\d\d)[-/](?=2[05]\d\d)", r"\1 ", titles)  # 2567-2568
    in_title = set(re.findall(r"(?<![\d/-])2[05]\d\d(?![\d/-])", titles))
    year, last, is_assumed = min(in_title) if len(in_title) == 1 or _turns_once(cells, in_title) else "", 0, False
    months, today = read_months(cells), date.today()
    for at, (row, cell) in enumerate(zip(table.rows, cells, strict=True)):
        year = tidy(table.cell(row, "year")) or year
        named = (
            [int(cell)] if cell.isdecimal() and len(cell) < 3 else [] if re.search(r"\d", cell) else months_named(cell)
        )
        if months[at] or len(named) != 1:
            continue
        if year and "year" not in table.uses and (last, named[0]) == (12, 1):
            year = str(int(year) + 1)
            if year not in in_title:
                raise InputError(text("The months run into another year. Write each with its year, as 06/2568."))
        months[at] = read_month(f"{named[0]}/{year or today.year - (named[0] >= today.month)}")
        last, is_assumed = named[0], is_assumed or not year
    return months, [text("The months have no year, so the latest are taken. Check them.")] * is_assumed


def _turns_once(cells: list[str], years: set[str]) -> bool:
    """The title has two years running, and the months go from the first into the second."""
    named = [months_named(cell) for cell in cells]
    return len(years) == 2 and int(max(years)) - int(min(years)) == 1 and ([12], [1]) in pairwise(named)


def _figures(table: InputTable, row: Row, keys: list[str], decimal: Decimal) -> dict[str, Any]:
    """Holidays, and a partial peak's kWh, count as off-peak."""
    figures: dict[str, Any] = {}
    for key in keys:
        if not is_blank(cell := table.cell(row, key)):
            value = table.amount(row, key, decimal)
            figures[key] = f"'{cell}'" if math.isnan(value) else value
    for part, whole in (
        ("holiday_kwh", "off_peak_kwh"),
        ("partial_kwh", "off_peak_kwh"),
        ("holiday_kw", "off_peak_kw"),
    ):
        if part in figures:
            both = [figures.pop(part), *([figures[whole]] if whole in figures else [])]
            unread = [each for each in both if isinstance(each, str) or each < 0]
            figures[whole] = unread[0] if unread else max(both) if part == "holiday_kw" else sum(both)
    return figures


def _is_a_bill(row: Row, month: str, figures: dict[str, Any], earlier: list[dict[str, Any]]) -> bool:
    if month:
        return bool(figures)
    if not any(map(is_amount, row.cells)) or any(says(cell, SUMMARY) for cell in row.cells):
        return False
    numbers = {key: value for key, value in figures.items() if isinstance(value, float)}
    sums = {key: sum(each[key] for each in earlier if isinstance(each.get(key), float)) for key in numbers}
    is_their_sum = (
        len(earlier) > 1 and "month" in earlier[0] and any(abs(sums[key] - numbers[key]) < 1 for key in numbers)
    )
    return bool(figures) and not is_their_sum


def _kwh(row: dict[str, Any]) -> float | None:
    parts: list[Any] = [row["kwh"]] if "kwh" in row else [row.get("on_peak_kwh"), row.get("off_peak_kwh")]
    return sum(parts) if all(isinstance(each, float) for each in parts) else None


def _with_vat(row: dict[str, Any], tariff: Tariff | None) -> dict[str, Any]:
    row = dict(row)
    before = row.pop("amount_before_vat", None)
    if before is not None and tariff:
        row.setdefault("amount", round(before * (1 + tariff.vat_rate), 2) if isinstance(before, float) else before)
    return row


def _in_kwh(row: dict[str, Any], tariff: Tariff | None) -> dict[str, Any]:
    if set(row) & set(ENERGY):
        row = {key: value for key, value in row.items() if key != "amount"}
    return (
        with_both(tariff, row, "month")
        if tariff and "month" in row and len(row) > 1 and {"kwh", "amount"} & set(row)
        else row
    )


def _month_words(month: str) -> str:
    return month_text(first_day(month)) if read_month(month) == month else month


def _disagreements(rows: list[dict[str, Any]], tariff: Tariff | None) -> list[str]:
    """Where a bill does not follow from its kWh alone, only a price that no tariff has is a disagreement."""
    found = []
    for row in rows:
        kwh, stated, month = _kwh(row), row.get("amount"), read_month(row.get("month", ""))
        if kwh is None or not isinstance(stated, float) or not month or not 0 <= kwh < 1e9:
            continue
        values = {"month": _month_words(month), "stated": stated, "kwh": number(kwh)}
        if tariff and has_one_price(tariff):
            billed = usual_month(tariff, month).amount(kwh)
            if abs(billed - stated) > max(1, AGREES_WITHIN * billed):
                found.append(
                    text("{month}: {kwh} kWh would be billed {billed:,.2f}, not {stated:,.2f}", billed=billed, **values)
                )
        elif not BAHT_PER_KWH[0] * kwh <= stated <= BAHT_PER_KWH[1] * kwh + 400:
            found.append(text("{month}: {stated:,.2f} is far from the usual for {kwh} kWh", **values))
    if not found:
        return []
    cases = joined([*found[:3], len(found) > 3 and text("and {count} more", count=len(found) - 3)], "; ")
    return [
        text(
            "The amounts with VAT disagree with the kWh, which are used. Check them, and the tariff. {cases}.",
            cases=cases,
        )
    ]
