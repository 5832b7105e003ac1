"""The what-if page."""

from PySide6.QtWidgets import QWidget

from engine.base.schema import validated
from engine.base.text import number, text
from engine.project.extras import VARIABLES, WhatIf
from engine.project.saved import Sweep
from engine.proposal.table_file import write_tables
from engine.report.inputs.listing import unit_text
from engine.report.quote.what_ifs import npv_label, npv_map, sweep_charts, sweep_table
from engine.study.result import Result
from engine.study.what_if import usual_values
from gui.dialogs.prompts import ask_where_to_save, reporting_errors
from gui.forms.editors import TextEditor
from gui.language import language, shown, tr
from gui.runner import Runner
from gui.widgets.basic import Choice, Part, Slot, button, column, label, panel, row, scrolling
from gui.widgets.plots import ChartView, HeatMap
from gui.widgets.tables import table_block


class WhatIfPage(QWidget):
    def __init__(self, runner: Runner, result: Result) -> None:
        super().__init__()
        self.runner, self.result = runner, result
        self.variable = (
            Choice({name: text(spec.label) for name, spec in VARIABLES.items()}).fit().on_pick(lambda _: self._show())
        )
        self.variable.select(result.sweeps[-1].variable if result.sweeps else "pv_kwp")
        self._inputs, self._outcome = Slot(), Slot()
        self._save = button(tr("Save as Excel…"), self.save)
        controls = row(
            label(tr("What if we change"), wrap=False),
            self.variable,
            button(tr("Work it out"), self.start),
            self._save,
            None,
        )
        self.setLayout(column(scrolling(controls, self._inputs, self._outcome)))
        self._show()

    @property
    def sweep(self) -> Sweep | None:
        return next((sweep for sweep in self.result.sweeps if sweep.variable == self.variable.value), None)

    def start(self) -> None:
        with reporting_errors(self):
            asked = {"variable": self.variable.value, "values": self.values.value, "kw_values": self.kw_values.value}
            self.runner.what_if(validated(WhatIf, asked))

    def save(self) -> None:
        if self.sweep and (
            path := ask_where_to_save(self, tr("Save as Excel"), self.sweep.variable, tr("Excel workbook"), ".xlsx")
        ):
            with reporting_errors(self):
                project = self.result.project
                write_tables(path, [sweep_table(self.sweep, project)], sweep_charts(self.sweep, project), language())

    def _show(self) -> None:
        variable, project = self.variable.value, self.result.project
        asked = next((each for each in project.what_ifs if each.variable == variable), WhatIf(variable=variable))
        asked, spec = usual_values(self.result, asked), VARIABLES[variable]
        self.values, self.kw_values = TextEditor("numbers", spec), TextEditor("numbers", VARIABLES["battery_kw"])
        self.values.show_value(asked.values)
        self.kw_values.show_value(asked.kw_values)
        parts: list[Part] = [
            label(tr("Values"), wrap=False),
            self.values,
            label(unit_text(spec, project.tariff.currency), "muted", False),
        ]
        parts += [self.kw_values, label("kW", "muted", False)] if asked.kw_values else []
        self._inputs.put(None if variable == "ageing" else panel(row(*parts)))
        self._save.setEnabled(self.sweep is not None)
        if sweep := self.sweep:
            self._outcome.stack(*self._pictures(sweep), table_block(sweep_table(sweep, project)))
        else:
            self._outcome.stack(
                label(tr("The search runs again at each value, so this takes a little while."), "muted")
            )

    def _pictures(self, sweep: Sweep) -> list[Part]:
        first, *others = (ChartView(chart, 230) for chart in sweep_charts(sweep, self.result.project))
        if sweep.variable != "battery_map":
            return [first, row(*others)]
        kwh, kw, npv = npv_map(sweep)
        ticks = [
            [(index + 0.5, f"{number(size)} {unit}") for index, size in enumerate(sizes)]
            for sizes, unit in ((kwh, "kWh"), (kw, "kW"))
        ]
        return [HeatMap(shown(npv_label(self.result.project)), npv, ticks[0], ticks[1], 260), first]
