"""The yearly service visit: the quote beside later readings, and fresh settings."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from engine.base.arrays import Flags
from engine.base.text import InputError
from engine.project.reading import Role
from engine.project.site import LoadSeries, Series, SolarSeries
from engine.proposal.pdf import write_document
from engine.proposal.service_report import service_report
from engine.report.inputs.listing import source_words
from engine.report.quote.check import check_chart, check_table, check_words
from engine.report.quote.settings import setting_sheet
from engine.store.settings import Settings
from engine.study.check import Check, Readings, check, wants_use
from engine.study.result import Result
from gui.dialogs.importing import ImportDialog
from gui.dialogs.prompts import Dialog, ask_where_to_save, offer_to_open, reporting_errors, show_error
from gui.forms.files import ask_for_readings
from gui.language import shown, tr
from gui.widgets.basic import Choice, Slot, button, label, row, scrolling
from gui.widgets.plots import ChartView
from gui.widgets.tables import table_block
from gui.worker import Worker


class CheckQuoteDialog(Dialog):
    def __init__(self, parent: QWidget, result: Result, settings: Settings) -> None:
        super().__init__(parent, tr("Check against new readings"), tr("Close"))
        self._result, self._settings = result, settings
        self._readings: Readings | None = None
        self._solar: SolarSeries | None = None
        self._solar_measured: Flags | None = None
        self.check: Check | None = None
        self.worker, self.findings = Worker(self, self._failed), Slot()
        years = range(1, result.project.finance.years + 1)
        self.year = Choice({year: tr("Year {year} of the system", year=year) for year in years}).fit()
        self.year.on_pick(lambda _: self._start())
        self._files = {"load": label(tr("None chosen"), "muted"), "solar": label(tr("The quote's own sun"), "muted")}
        self.save = button(tr("Save the report as a PDF…"), self._save)
        self.save.setEnabled(False)
        self.cancel.hide()
        sources = row(
            button(tr("Meter file…"), lambda: self.pick("load"), "primary"),
            self._files["load"],
            button(tr("Solar file…"), lambda: self.pick("solar")),
            self._files["solar"],
            self.year,
        )
        sources.setStretch(1, 1)
        sources.setStretch(3, 1)
        hint = tr(
            "Choose readings of all that the site used since the quote. The utility's meter will not do once the system "
            "runs, as it shows only what was bought: use the load from the inverter's portal."
        )
        self.lay_out(label(hint, "muted"), sources, scrolling(self.findings), extra=[self.save], size=(1000, 680))

    def pick(self, role: Role) -> None:
        paths = ask_for_readings(self)
        if not paths:
            return
        dialog = ImportDialog(
            self, paths, role, self._result.project.tariff, [], wants_use(self._result), part_year=True
        )
        dialog.ok.setText(tr("Use these readings"))
        if dialog.run() and dialog.series and dialog.year:
            self.use(dialog.series, dialog.year.measured)

    def use(self, series: Series, measured: Flags) -> None:
        if isinstance(series, LoadSeries):
            self._readings = Readings(series, measured)
            self._files["load"].setText(shown(source_words(series)))
        elif isinstance(series, SolarSeries):
            self._solar, self._solar_measured = series, measured
            self._files["solar"].setText(shown(source_words(series)))
        self._start()

    def _start(self) -> None:
        if self._readings is None:
            return
        result, year = self._result, self.year.value
        readings = replace(self._readings, solar=self._solar, solar_measured=self._solar_measured)
        self.save.setEnabled(False)
        self.findings.stack(label(tr("Playing the quote on these readings…"), "muted"))
        self.worker.start(lambda progress: check(result, readings, year, progress), self._show)

    def _show(self, found: Check) -> None:
        self.check = found
        self.save.setEnabled(True)
        fresh = [table_block(table) for table in setting_sheet(found.fresh)]
        self.findings.stack(
            label(check_words(found), "heading"),
            ChartView(check_chart(found), 200),
            table_block(check_table(found)),
            *(label(note, "muted") for note in found.notes),
            *([label(tr("Fresh settings for the coming year"), "figure"), *fresh] if fresh else []),
        )

    def _failed(self, error: Exception) -> None:
        self.findings.stack(label(error.message if isinstance(error, InputError) else "", "error"))
        if not isinstance(error, InputError):
            show_error(self, error)

    def _save(self) -> None:
        name = f"{self._result.project.name} {tr('Service report')}"
        if self.check and (path := ask_where_to_save(self, tr("Export"), name, tr("PDF document"), ".pdf")):
            with reporting_errors(self):
                write_document(service_report(self.check, self._settings), path)
                offer_to_open(self, path)
