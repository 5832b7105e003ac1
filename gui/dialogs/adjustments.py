"""Keep Ft and VAT up to date, one period at a time."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from engine.base.text import InputError, joined
from engine.tariffs.adjustments import (
    CLASSES,
    Adjustments,
    FtPeriod,
    adjustments,
    baht_note,
    check_entries,
    is_shipped,
    next_period,
    save_adjustments,
)
from engine.tariffs.library import schedule_titles
from engine.tariffs.model import Tariff
from engine.tariffs.renewal import follows_ft, is_behind, named_schedule, renewed, schedule_of
from gui.dialogs.prompts import Dialog, reporting_errors, share_as_file
from gui.draft import Draft
from gui.forms.editors import TextEditor
from gui.forms.form import Form
from gui.language import tr
from gui.widgets.basic import Choice, Slot, button, column, label, message, panel, row, scrolling, tell

CLASS_TITLES = {number: joined([number, name]) for number, name in CLASSES.items()}
FIGURE_WIDTH = 80


def _is_blank(entry: Draft[FtPeriod]) -> bool:
    return entry.get("satang_per_kwh") is None and not entry.get("by_schedule")


class PeriodForm(QWidget):
    """A period's dates, its Ft, and a box for each class or schedule that may differ."""

    def __init__(self, entry: Draft[FtPeriod], is_new: bool) -> None:
        super().__init__()
        self._entry, self._is_new = entry, is_new
        self.form = Form(entry, FtPeriod)
        self.boxes: dict[str, TextEditor] = {}
        single = {number: title for number, title in schedule_titles().items() if number not in CLASSES}
        self._titles = CLASS_TITLES | single
        classes, schedules = self._grid(CLASS_TITLES), self._grid(single)
        self.singly = QCheckBox(tr("Show single schedules, such as 1.1.1"))
        self.error, self._doubt = message("error"), message("notice")
        hint = label(tr("If some customers pay a different Ft, enter theirs in satang. Leave the rest blank."), "muted")
        self.setLayout(column(self.form, self._doubt, hint, classes, self.error, self.singly, schedules))
        schedules.hide()
        self.singly.toggled.connect(schedules.setVisible)
        self.singly.setChecked(any(number in single for number in self._figures))
        entry.changed.connect(self._refresh)
        self._refresh()

    @property
    def _figures(self) -> dict[str, Any]:
        return dict(self._entry.get("by_schedule") or {})

    def _grid(self, titles: dict[str, str]) -> QWidget:
        grid, rows = QGridLayout(), (len(titles) + 1) // 2
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(24)
        for index, (number, title) in enumerate(titles.items()):
            self.boxes[number] = box = TextEditor("number", FtPeriod.inputs()["satang_per_kwh"])
            name = label(title)
            box.setFixedWidth(FIGURE_WIDTH)
            box.line.setAccessibleName(name.text())
            box.edited.connect(partial(self._store, number))
            grid.addLayout(row(name, box), index % rows, index // rows)
            grid.setColumnStretch(index // rows, 1)
        return panel(grid)

    def _store(self, number: str, figure: Any) -> None:
        figures = self._figures | {number: figure}
        self._entry.set("by_schedule", {key: value for key, value in figures.items() if value is not None})

    def _refresh(self) -> None:
        period, figures = self._entry.value, self._figures
        problems = {problem.field: problem.message for problem in self._entry.problems}
        errors = []
        for number, box in self.boxes.items():
            box.show_value(figures.get(number))
            box.line.setPlaceholderText(f"{period.satang_for(number):g}" if period else "")
            if problem := problems.get(f"by_schedule.{number}"):
                errors.append(joined([self._titles[number], problem], ": "))
        tell(self.error, joined(errors, "\n"))
        tell(self._doubt, period and baht_note(period))
        if self._is_new and _is_blank(self._entry):
            self.form.fields["satang_per_kwh"].error.hide()  # it may stay blank while something else is corrected


class AdjustmentsDialog(Dialog):
    """Opens on the next period, unless the quote's `tariffs` lack one that is known or only VAT is due."""

    period: PeriodForm

    def __init__(self, parent: QWidget, tariffs: Sequence[Tariff] = (), for_vat: bool = False) -> None:
        super().__init__(parent, tr("Ft and VAT"), tr("Save"))
        self.seen, self._tariffs = adjustments(), tariffs
        self._own = [tariff for tariff in tariffs if follows_ft(tariff) and not schedule_of(tariff)]
        self.own_schedule = self._schedule_as_opened = named_schedule(self._own[0]) if self._own else ""
        self._new = Draft(FtPeriod, next_period(self.seen, date.today()), self)
        self._entries = [
            self._new,
            *(Draft(FtPeriod, period.model_dump(mode="json"), self) for period in reversed(self.seen.ft)),
        ]
        self._starts = {entry: entry.value.start for entry in self._entries if entry.value}
        self._vat = Draft(Adjustments, self.seen.but(ft=[]).dump(), self)
        self.vat = Form(self._vat, Adjustments)
        self.choice, self._slot = Choice().on_pick(self._show), Slot()
        self._remove = button(tr("Remove this period"), self._remove_period)
        self._share = button(tr("Save as a file for a colleague…"), lambda: share_as_file(self, self._wanted(), "Ft"))
        self.error, self.outcome = message("error"), message("")
        self.follow = Choice({"": tr("The general Ft")} | CLASS_TITLES | schedule_titles()).on_pick(self._follow)
        self.follow.select(self.own_schedule)
        self._following = panel(row(label(tr("Your own tariff takes"), wrap=False), self.follow.fit(), None))
        periods = row(label(tr("Ft for"), "heading", wrap=False), self.choice, self._remove)
        periods.setStretch(1, 1)
        self.lay_out(
            scrolling(periods, self._slot, label(tr("VAT"), "heading"), self.vat),
            self._following,
            self.error,
            self.outcome,
            extra=[self._share],
            size=(680, 580),
        )
        self.ok.setDefault(True)
        self._vat.changed.connect(self._refresh)
        for entry in self._entries:
            entry.changed.connect(self._refresh)
        already_known = self.seen.ft[-1].until >= date.today() and any(is_behind(each, self.seen) for each in tariffs)
        self._show(self._entries[1] if for_vat or already_known else self._new)
        first = self.vat.fields["vat_until"] if for_vat else self.period.form.fields["satang_per_kwh"]
        first.editor.setFocus()

    def accept(self) -> None:
        with reporting_errors(self):
            save_adjustments(self._wanted(), self.seen)
            super().accept()

    def has_edits(self) -> bool:
        has_removed_a_period = len(self._entries) <= len(self.seen.ft)
        return super().has_edits() or has_removed_a_period or self.own_schedule != self._schedule_as_opened

    def _wanted(self) -> Adjustments:
        """All that is entered, or the first thing wrong with it."""
        periods = []
        for entry in self._entries:
            if entry.value:
                periods.append(entry.value)
            elif entry is not self._new or not _is_blank(entry):
                where = joined([self._title(entry), entry.problems[0].message], ": ")
                raise InputError("" if entry is self._shown else where)  # one in view has it beside the field
        if self._vat.value is None:
            raise InputError("")
        wanted = self._vat.value.but(ft=sorted(periods, key=lambda period: period.start))
        check_entries(wanted)
        return wanted

    def _title(self, entry: Draft[FtPeriod]) -> str:
        if entry is self._new:
            return tr("A new period")
        if entry.value is None:
            return joined([self._starts[entry]])
        return joined([entry.value.start, entry.value.until], " – ")

    def _show(self, entry: Draft[FtPeriod]) -> None:
        self._shown = entry
        self.period = PeriodForm(entry, is_new=entry is self._new)
        self._slot.put(self.period)
        self._remove.setVisible(entry is not self._new and not is_shipped(self._starts[entry]))
        self._refresh()

    def _remove_period(self) -> None:
        self._entries.remove(self._shown)
        self._show(self._entries[1])

    def _follow(self, schedule: str) -> None:
        self.own_schedule = schedule
        self._refresh()

    def _refresh(self) -> None:
        self.choice.offer({entry: self._title(entry) for entry in self._entries})
        self.choice.select(self._shown)
        try:
            wanted, problem = self._wanted(), ""
        except InputError as error:
            wanted, problem = None, error.message
        waiting = self._shown is self._new and wanted == self.seen
        self._following.setVisible(bool(self._own and wanted and wanted.ft[-1].by_schedule))
        tell(self.error, problem)
        tell(self.outcome, self._outcome(wanted) if wanted and not waiting else "")
        self.ok.setEnabled(wanted is not None and not waiting)
        self._share.setEnabled(wanted is not None)

    def _outcome(self, wanted: Adjustments) -> str:
        lines = [
            tr(
                "{tariff}: this quote will use an Ft of {baht:.4f} baht per kWh.",
                tariff=tariff.title,
                baht=renewed(tariff, self.seen, wanted, self.own_schedule).ft_rate,
            )
            for tariff in self._tariffs
            if follows_ft(tariff)
        ]
        return "\n".join([*lines, tr("New quotes use the latest Ft. Saved quotes keep theirs until you update them.")])
