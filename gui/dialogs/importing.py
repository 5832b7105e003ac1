"""Shows how meter or solar files were understood, and lets every guess be overridden."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from engine.base.progress import Progress
from engine.base.text import InputError
from engine.project.estimates import MonthlyBill, RoofFace
from engine.project.reading import Mapping, Reading, Role
from engine.project.site import LoadFile, Series, SolarFile
from engine.readers import sources
from engine.readers.layout import Sheet
from engine.readers.mappings import as_mapping
from engine.readers.totals import Totals
from engine.readers.year import MadeYear
from engine.report.inputs.inspection import Inspection, day_by_hour, month_ticks, year_chart
from engine.tariffs.model import Tariff
from gui.dialogs.bill_check import BillCheck
from gui.dialogs.mapping_bar import MappingBar
from gui.dialogs.prompts import Dialog, show_error
from gui.dialogs.raw_table import FlowsEditor, RawTable
from gui.draft import Draft
from gui.forms.bill_list import BillList
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.language import shown, tr
from gui.widgets.basic import Choice, Part, Slot, button, column, label, message, panel, row, scrolling, set_role, tell
from gui.widgets.plots import ChartView, HeatMap
from gui.widgets.tables import table_block
from gui.worker import Worker

LAYOUT = ["first_row", "time_columns", "first_day", "step_minutes"]


@dataclass(frozen=True)
class Attempt:
    """As far as reading got with one set of choices."""

    sheet: Sheet | None = None
    found: Inspection | None = None
    series: Series | None = None
    year: MadeYear | None = None
    problem: InputError | None = None


def attempt(
    opened: sources.Opened, source: LoadFile | SolarFile, tariff: Tariff, wants_use: bool, part_year: bool = False
) -> Attempt:
    sheet = found = None
    try:
        sheet = None if opened.weather else opened.laid_out(source)[0][0]
        if isinstance(source, LoadFile):
            found = Inspection(opened, sources.load_readings(opened, source, wants_use), "load")
            return Attempt(sheet, found, *sources.load_series(found.readings, source, tariff))
        found = Inspection.of(opened, source, "solar")
        readings = sources.solar_readings(opened, source) if opened.weather else found.readings
        return Attempt(sheet, found, *sources.solar_series(opened, readings, source, part_year))
    except InputError as error:
        return Attempt(sheet, found, problem=error)


def _opened_with_role(paths: list[Path], progress: Progress) -> tuple[sources.Opened, Role]:
    opened = sources.open_files(paths, progress)
    try:
        return opened, opened.likely_role(Reading())
    except InputError:  # the attempt that follows says why
        return opened, "load"


class ImportDialog(Dialog):
    """When accepted, it has either a `series` or, from daily totals, `totals`."""

    def __init__(
        self,
        parent: QWidget,
        paths: list[Path],
        role: Role | None,
        tariff: Tariff,
        bills: list[dict[str, Any]],
        wants_use: bool = False,
        part_year: bool = False,
    ) -> None:
        super().__init__(parent, tr("Import"), tr("Use in this quote"))
        self._paths, self._tariff, self._bills, self._asked_role = paths, tariff, bills, role
        self._wants_use, self._part_year, self._last = wants_use, part_year, Attempt()
        self._opened: sources.Opened | None = None
        self._drafts: dict[type, Draft[Any]] = {}  # by role, so that a look at the other one loses nothing
        self.series: Series | None = None
        self.year: MadeYear | None = None
        self.totals: list[MonthlyBill] = []
        self.role = Choice({"load": tr("The site's electricity use"), "solar": tr("Solar output or weather")}).on_pick(
            lambda _: self._build_form()
        )
        self.status, self._options, self._views = message("muted"), Slot(), Slot()
        self.as_bills = button(tr("Use the totals as bills"), self.accept, "primary")
        self.as_bills.hide()
        options = scrolling(self.role, self._options)
        options.setFixedWidth(460)
        sides = row(options, column(self.status, self._views))
        self.lay_out(sides, extra=[None, self.as_bills], size=(1320, 680))
        self.worker = Worker(self, self._failed)
        self.role.setEnabled(False)
        self._say_busy()
        self.worker.start(lambda progress: _opened_with_role(paths, progress), self._read)

    def _read(self, outcome: tuple[sources.Opened, Role]) -> None:
        self._opened, likely = outcome
        self.role.select("solar" if self._opened.weather else self._asked_role or likely)
        self.role.setEnabled(not self._opened.weather)
        self._build_form()

    def _build_form(self) -> None:
        assert self._opened is not None
        is_load, weather = self.role.value == "load", self._opened.weather
        model: type[LoadFile] | type[SolarFile] = LoadFile if is_load else SolarFile
        if model not in self._drafts:
            beside = {"bills": self._bills} if is_load else {"faces": [RoofFace().dump()]}
            self._drafts[model] = Draft(model, model(path=[str(path) for path in self._paths]).dump() | beside, self)
            self._drafts[model].changed.connect(self._try)
        self.draft = self._drafts[model]
        self.flows, self.mappings = FlowsEditor(self.draft), MappingBar(self.draft, self._as_mapping)
        self.tabs, self._pages = QTabWidget(), [Slot(), Slot()]
        self.bill_check = BillCheck()
        self.tabs.addTab(scrolling(self._pages[0]), tr("What was understood"))
        self.tabs.addTab(scrolling(*([self.bill_check] if is_load else []), self._pages[1]), tr("Check against a bill"))
        if weather:
            self.form = Form(self.draft, model, names=["losses", "dc_ac_ratio", "utc_offset_hours"])
            faces = ListEditor(self.draft, "faces", RoofFace, lambda: RoofFace(share=0).dump(), rows=3, fixed=True)
            self._options.stack(
                label(tr("Roof faces. Direction: north 0, east 90, south 180, west 270."), "muted"), faces, self.form
            )
        else:
            own = [name for name in Reading.inputs() if name not in ("mapping", "channels", "column", *LAYOUT)]
            self.form = Form(self.draft, model, names=[*([] if is_load else ["rated_kwp", "ac"]), *own])
            self.raw, self.layout_form = (
                RawTable(self.draft, self._opened.tables[0][1]),
                Form(self.draft, model, names=LAYOUT),
            )
            self.layout_form.setFixedWidth(420)
            self._raw_page = panel(column(self.raw, self.layout_form, margin=6))
            self.tabs.addTab(self._raw_page, tr("The file's rows"))
            self._options.stack(self.flows, self.form, label(tr("Mapping"), "heading"), self.mappings)
        if is_load:
            self.bills = BillList(self.draft, self._tariff, MonthlyBill)
            hint = label(
                tr("If the file covers only part of a year, enter bills here and the other months are scaled to them."),
                "muted",
            )
            self.tabs.addTab(panel(column(hint, self.bills, margin=10)), tr("Scale to bills"))
        self._views.put(self.tabs)
        self._try()

    def _as_mapping(self, name: str) -> Mapping | None:
        found, sheet = self._last.found, self._last.sheet
        return as_mapping(name, found.readings.understood, sheet) if found and sheet else None

    def _say_busy(self) -> None:
        self.ok.setEnabled(False)
        self.as_bills.hide()
        self._say(tr("Reading…"), "muted")

    def _say(self, words: str, role: str) -> None:
        tell(self.status, words)
        set_role(self.status, role)

    def _try(self) -> None:
        opened, source, tariff, wants_use = self._opened, self.draft.value, self._tariff, self._wants_use
        self._say_busy()
        if opened and source:
            self.worker.start(lambda _: attempt(opened, source, tariff, wants_use, self._part_year), self._show)
        else:
            self.worker.cancel()
            self._say(shown(self.draft.problems[0].message), "bad")

    def _show(self, outcome: Attempt) -> None:
        found, year, problem = outcome.found, outcome.year, outcome.problem
        self._last, self.series, self.year = outcome, outcome.series, outcome.year
        self.totals = problem.bills if isinstance(problem, Totals) and self.role.value == "load" else []
        self.ok.setEnabled(self.series is not None)
        self.as_bills.setVisible(bool(self.totals) and not self._wants_use)
        self.mappings.allow_keeping(found is not None)
        self.bill_check.compare_with(found.readings if found else None)
        self._say(shown(problem.message) if problem else "", "bad")
        if problem and (field := self.form.fields.get(problem.field)):
            self.form.fold.setChecked(self.form.fold.isChecked() or field.spec.rare)
        given = self.draft.value.channels if self.draft.value else []
        names = [each.name for each in outcome.sheet.columns] if outcome.sheet else []
        self.flows.show_columns(names, found.readings.understood.channels if found else given)
        if found is None:
            for page in self._pages:
                page.put(None)
            if self._opened and self._opened.tables:
                self.tabs.setCurrentWidget(self._raw_page)
            return
        notes: list[Part] = [
            label(note, "notice") for note in dict.fromkeys([*found.warnings, *(year.profile.notes if year else [])])
        ]
        if unused := found.unused():
            notes.append(label(unused, "muted"))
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
