"""Bringing meter and solar files into the open project."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QWidget

from engine.base.schema import validated
from engine.project.reading import Role
from engine.project.site import LoadSeries, MonthByHour, TypicalDays
from engine.readers.day_tables import DAY_HEADINGS, MONTH_HEADINGS, day_kw, day_table, is_day_table
from engine.readers.tables import InputTable
from engine.report.inputs.bill_table import is_bill_file
from engine.report.inputs.day_totals import days_table
from engine.store.projects import existing_solar_of
from engine.tariffs.model import Tariff
from gui.dialogs.bills import enter_bills
from gui.dialogs.prompts import ask_for_files, reporting_errors
from gui.dialogs.table_columns import Outcome, settle_columns
from gui.document import Document
from gui.forms.asking import ask_for
from gui.language import tr

if TYPE_CHECKING:
    from gui.dialogs.importing import ImportDialog


def ask_for_readings(parent: QWidget) -> list[Path]:
    patterns = "*.csv *.tsv *.txt *.xlsx *.xls *.htm *.html *.epw *.xml *.json"
    return ask_for_files(parent, tr("Import"), tr("Meter, solar and weather files"), patterns, many=True)


def pick_files(parent: QWidget, document: Document, role: Role) -> None:
    if paths := ask_for_readings(parent):
        import_files(parent, document, paths, role)


def import_files(parent: QWidget, document: Document, paths: list[Path], role: Role | None = None) -> None:
    from gui.dialogs.importing import ImportDialog

    tariff = validated(Tariff, document.get("tariff"))
    with reporting_errors(parent):
        if len(paths) == 1 and is_day_table(paths[0], DAY_HEADINGS):
            if kw := _read_days(parent, paths[0], DAY_HEADINGS):
                days = dict(zip(DAY_HEADINGS, kw, strict=True))
                document.set("site.load", validated(TypicalDays, days | {"source": paths[0].name}).dump())
        elif len(paths) == 1 and is_day_table(paths[0], MONTH_HEADINGS):
            if kw := _read_days(parent, paths[0], MONTH_HEADINGS):
                table = validated(MonthByHour, {"kw": kw, "source": paths[0].name, "rated_kwp": 1})
                if sized := ask_for(
                    parent, MonthByHour, table.source, table.dump() | {"rated_kwp": None}, ["rated_kwp", "ac"]
                ):
                    document.set("site.solar", sized.dump())
        elif len(paths) == 1 and role != "solar" and is_bill_file(paths[0], tariff):
            enter_bills(parent, document, document.get("site.load"), paths[0])
        else:
            dialog = ImportDialog(
                parent, paths, role, tariff, document.get("site.load.bills") if _are_own_bills(document) else []
            )
            if dialog.run():
                _take(parent, document, dialog)


def _read_days(parent: QWidget, path: Path, headings: tuple[str, ...]) -> list[list[float]] | None:
    """The table is shown first if a column would go unused."""

    def outcome(table: InputTable) -> Outcome:
        return Outcome(table.notes(), days_table(day_kw(table, headings), headings))

    table = day_table(path, headings)
    settled = settle_columns(parent, table, outcome, asks=bool(table.unused))
    return day_kw(settled, headings).tolist() if settled else None


def _take(parent: QWidget, document: Document, dialog: "ImportDialog") -> None:
    series = dialog.series
    if isinstance(series, LoadSeries):
        changes: dict[str, Any] = {"site.load": series.dump()}
        if series.existing_solar:
            existing = existing_solar_of(series, None, has_sun=document.get("site.solar") is not None)
            changes["site.existing_solar"] = existing and existing.dump()
        elif document.get("site.load.existing_solar"):  # it came with the file that this one replaces
            changes["site.existing_solar"] = None
        document.update(changes)
    elif series:
        document.set("site.solar", series.dump())
    elif dialog.totals:
        enter_bills(parent, document, {"kind": "bills", "bills": [each.dump() for each in dialog.totals]})


def _are_own_bills(document: Document) -> bool:
    """An example's bills must not scale a customer's readings."""
    bills = document.get("site.load.bills")
    return bool(bills) and (
        document.path is not None or bills != (document.as_opened["site"]["load"] or {}).get("bills")
    )
