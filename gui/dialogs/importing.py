"""Shows how meter or solar files were understood, and lets every guess be overridden."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTabWidget, QWidget

from engine.base.text import InputError
from engine.project.estimates import MonthlyBill, RoofFace
from engine.project.site import LoadFile, Reading, Series, SolarFile
from engine.readers import sources
from engine.readers.columns import Role, likely_role
from engine.readers.year import MadeYear
from engine.report.inputs.inspection import Inspection, day_by_hour, month_ticks, year_chart
from engine.tariffs.model import Tariff
from gui.dialogs.prompts import Dialog, show_error
from gui.draft import Draft
from gui.forms.editors import Editor
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.language import shown, tr
from gui.widgets.basic import Choice, Part, Slot, column, label, message, panel, row, scrolling, set_role, tell
from gui.widgets.plots import ChartView, HeatMap
from gui.widgets.tables import table_block
from gui.worker import Worker


@dataclass(frozen=True)
class Attempt:
    """As far as reading got with one set of choices."""

    found: Inspection | None = None
    series: Series | None = None
    year: MadeYear | None = None
    problem: InputError | None = None


def attempt(opened: sources.Opened, source: LoadFile | SolarFile, tariff: Tariff) -> Attempt:
    found = None
    try:
        if isinstance(source, LoadFile):
            found = Inspection(opened, sources.load_readings(opened, source), "load")
            return Attempt(found, *sources.load_series(found.readings, source, tariff))
        found = Inspection.of(opened, source, "solar")
        readings = sources.solar_readings(opened, source) if opened.weather else found.readings
        return Attempt(found, *sources.solar_series(opened, readings, source))
    except InputError as error:
        return Attempt(found, problem=error)


class ColumnsEditor(Editor):
    wide = True

    def __init__(self, names: list[str]) -> None:
        super().__init__()
        self.guessed: list[str] = []
        self.list = QListWidget()
        for name in names:
            QListWidgetItem(name, self.list).setCheckState(Qt.CheckState.Unchecked)
        self.list.setFixedHeight(min(len(names), 7) * self.list.sizeHintForRow(0) + 8)
        self.list.itemChanged.connect(self._emit)
        self.setLayout(row(self.list))
        self.setFocusProxy(self.list)

    def show_value(self, value: Any) -> None:
        self.list.blockSignals(True)
        for item in self._items():
            item.setCheckState(
                Qt.CheckState.Checked
                if item.text() in (self.guessed if value is None else value)
                else Qt.CheckState.Unchecked
            )
        self.list.blockSignals(False)

    def _items(self) -> list[QListWidgetItem]:
        return [self.list.item(at) for at in range(self.list.count())]

    def _emit(self) -> None:
        self.edited.emit([item.text() for item in self._items() if item.checkState() == Qt.CheckState.Checked])


class ImportDialog(Dialog):
    def __init__(
        self, parent: QWidget, paths: list[Path], role: Role | None, tariff: Tariff, bills: list[dict[str, Any]]
    ) -> None:
        super().__init__(parent, tr("Import"), tr("Use in this quote"))
        self._paths, self._tariff, self._bills, self._asked_role = paths, tariff, bills, role
        self._opened: sources.Opened | None = None
        self.series: Series | None = None
        self.year: MadeYear | None = None
        self.role = Choice({"load": tr("The site's electricity use"), "solar": tr("Solar output or weather")}).on_pick(
            lambda _: self._build_form()
        )
        self.status, self._options, self._views = message("muted"), Slot(), Slot()
        options = scrolling(self.role, self._options)
        options.setFixedWidth(410)
        sides = row(options, column(self.status, self._views))
        self.lay_out(sides, size=(1240, 680))
        self.worker = Worker(self, self._failed)
        self.role.setEnabled(False)
        self._say_busy()
        self.worker.start(lambda progress: sources.open_files(paths, progress), self._read)

    def _read(self, opened: sources.Opened) -> None:
        self._opened = opened
        self.role.select("solar" if opened.weather else self._asked_role or likely_role(opened.sheets[0]))
        self.role.setEnabled(not opened.weather)
        self._build_form()

    def _build_form(self) -> None:
        assert self._opened is not None
        is_load, weather = self.role.value == "load", self._opened.weather
        model: type[LoadFile] | type[SolarFile] = LoadFile if is_load else SolarFile
        self.draft: Draft[Any] = Draft(
            model,
            model(path=[str(path) for path in self._paths]).dump() | ({"bills": self._bills} if is_load else {}),
            self,
        )
        self.columns = ColumnsEditor(
            list(dict.fromkeys(each.name for sheet in self._opened.sheets for each in sheet.columns))
        )
        names = (
            ["losses", "dc_ac_ratio", "utc_offset_hours"]
            if weather
            else [*([] if is_load else ["rated_kwp", "ac"]), *Reading.inputs()]
        )
        self.form = Form(self.draft, model, names=names, editors={"column": self.columns})
        faces = (
            [
                label(tr("Roof faces. Direction: north 0, east 90, south 180, west 270."), "muted"),
                ListEditor(self.draft, "faces", RoofFace, lambda: RoofFace(share=0).dump(), rows=3, fixed=True),
            ]
            if weather
            else []
        )
        self._options.stack(*faces, self.form)
        self.tabs, self._pages = QTabWidget(), [Slot(), Slot()]
        for page, title in zip(self._pages, (tr("What was understood"), tr("Monthly totals")), strict=True):
            self.tabs.addTab(scrolling(page), title)
        if is_load:
            self.bills = ListEditor(self.draft, "bills", MonthlyBill, dict)
            hint = label(
                tr("If the file covers only part of a year, enter bills here and the other months are scaled to them."),
                "muted",
            )
            self.tabs.addTab(panel(column(hint, self.bills, margin=10)), tr("Scale to bills"))
        self._views.put(self.tabs)
        self.draft.changed.connect(self._try)
        self._try()

    def _say_busy(self) -> None:
        self.ok.setEnabled(False)
        self._say(tr("Reading…"), "muted")

    def _say(self, words: str, role: str) -> None:
        tell(self.status, words)
        set_role(self.status, role)

    def _try(self) -> None:
        opened, source, tariff = self._opened, self.draft.value, self._tariff
        self._say_busy()
        if opened and source:
            self.worker.start(lambda _: attempt(opened, source, tariff), self._show)
        else:
            self.worker.cancel()
            self._say(shown(self.draft.problems[0].message), "bad")

    def _show(self, outcome: Attempt) -> None:
        found, year, problem = outcome.found, outcome.year, outcome.problem
        self.series, self.year = outcome.series, outcome.year
        self.ok.setEnabled(self.series is not None)
        self._say(shown(problem.message) if problem else "", "bad")
        if problem and (field := self.form.fields.get(problem.field)):
            self.form.fold.setChecked(self.form.fold.isChecked() or field.spec.rare)
            field.editor.setFocus()
        if found is None:
            for page in self._pages:
                page.put(None)
            return
        self.columns.guessed = list(found.readings.understood.column or [])
        self.columns.show_value(self.draft.get("column") or None)
        notes: list[Part] = [
            label(note, "notice") for note in dict.fromkeys([*found.warnings, *(year.profile.notes if year else [])])
        ]
        top = row(column(table_block(found.facts()), None))
        if year:
            ticks = [(at, shown(name)) for at, name in month_ticks(year)]
            unit = "kW/kWp" if found.opened.weather else "kW"
            heat = HeatMap(
                tr("{unit} by day and hour", unit=unit),
                day_by_hour(year),
                ticks,
                [(hour, f"{hour:02}:00") for hour in (0, 6, 12, 18)],
                190,
            )
            top.addWidget(ChartView(year_chart(year, unit), 200))
            top.setStretch(0, 1)
            top.setStretch(1, 1)
            notes.append(heat)
        self._pages[0].stack(top, *notes)
        self._pages[1].stack(table_block(found.months()))

    def _failed(self, error: Exception) -> None:
        self._say(shown(error.message) if isinstance(error, InputError) else "", "bad")
        if not isinstance(error, InputError):
            show_error(self, error)
