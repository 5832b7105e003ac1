"""Editors for the inputs that are more than one value."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QLayout, QPlainTextEdit

from engine.base.schema import Input
from engine.profiles.from_place import place_name
from engine.project.estimates import province_row, table
from engine.system.vat import before_vat, was_set_with_vat, with_vat
from engine.tariffs.model import period_label
from gui.draft import Draft
from gui.forms.editors import NUMBER_WIDTH, UNIT_WIDTH, Editor, TextEditor
from gui.forms.entry import typed
from gui.language import shown, tr
from gui.widgets.basic import Choice, Slot, column, label, row


def vat_choice() -> Choice:
    choice = Choice({False: tr("Before VAT"), True: tr("With VAT")}).fit()
    choice.setMinimumContentsLength(0)
    return choice


def vat_rate_of(draft: Draft[Any]) -> float:
    """Of a project that may be unfinished."""
    rate = draft.get("switch_tariff.vat_rate" if draft.get("switch_tariff") else "tariff.vat_rate")
    return rate if isinstance(rate, int | float) and rate > 0 else 0.0


class PriceEditor(TextEditor):
    """A price that is typed with VAT or without. The choice says what the figure beside it means."""

    def __init__(self, draft: Draft[Any], spec: Input) -> None:
        super().__init__("number", spec)
        self._draft = draft
        self.vat = vat_choice().on_pick(lambda _: self.edited.emit(self.value))
        self.vat.setAccessibleName(tr("VAT"))
        self._row.insertWidget(0, self.vat)

    @property
    def value(self) -> Any:
        figure = super().value
        return before_vat(figure, vat_rate_of(self._draft)) if self.vat.value and isinstance(figure, float) else figure

    def show_value(self, value: Any) -> None:
        rate = vat_rate_of(self._draft)
        self.vat.setVisible(bool(rate))
        self.setFixedWidth(NUMBER_WIDTH + (self.vat.sizeHint().width() + self._row.spacing()) * bool(rate))
        if value != self.value:
            self.vat.select(isinstance(value, float) and was_set_with_vat(value, rate))
            self.line.setText(typed(with_vat(value, rate) if self.vat.value else value, "number", self._spec))
            self.line.setCursorPosition(0)


class ParagraphsEditor(Editor):
    tall = True

    def __init__(self) -> None:
        super().__init__()
        self.box = QPlainTextEdit()
        self.box.setTabChangesFocus(True)
        self.box.textChanged.connect(lambda: self.edited.emit(self.box.toPlainText()))
        self.setLayout(column(self.box))
        self.setFocusProxy(self.box)

    def show_value(self, value: Any) -> None:
        if value != self.box.toPlainText():
            self.box.blockSignals(True)
            self.box.setPlainText(value)
            self.box.blockSignals(False)


class ByPeriodEditor(Editor):
    """A number for each of a tariff's periods or bill lines."""

    tall = True

    def __init__(self, names: Callable[[], list[str]], spec: Input) -> None:
        super().__init__()
        self._names, self._spec, self._slot = names, spec, Slot()
        self.lines: dict[str, TextEditor] = {}
        self.setLayout(column(self._slot))

    def show_value(self, value: Any) -> None:
        names = list(dict.fromkeys([*self._names(), *value]))
        if names != list(self.lines):
            self.lines = {name: TextEditor("number", self._spec) for name in names}
            for editor in self.lines.values():
                editor.setFixedWidth(NUMBER_WIDTH)
                editor.edited.connect(self._emit)
            self._slot.stack(*(self._row(name, editor) for name, editor in self.lines.items()))
        for name, editor in self.lines.items():
            editor.show_value(value.get(name))

    def _row(self, name: str, editor: TextEditor) -> QLayout:
        period, unit = label(period_label(name)), label(self._spec.unit, "muted")
        period.setIndent(16)
        unit.setFixedWidth(UNIT_WIDTH)
        return row(period, editor, unit)

    def _emit(self) -> None:
        self.edited.emit({name: editor.value for name, editor in self.lines.items() if editor.value is not None})


class ProvinceEditor(Editor):
    wide = True

    def __init__(self, or_coordinates: bool = False) -> None:
        super().__init__()
        names = sorted(
            ((each["name"], shown(place_name(each))) for each in table("provinces.csv")),
            key=lambda pair: pair[1].lstrip("เแโใไ"),
        )
        first: dict[str | None, str] = {None: tr("By coordinates")} if or_coordinates else {}
        self.choice = Choice(first | dict(names)).on_pick(self.edited.emit)
        self.setLayout(row(self.choice))
        self.setFocusProxy(self.choice)

    def show_value(self, value: Any) -> None:
        self.choice.select(value and province_row(value)["name"])
