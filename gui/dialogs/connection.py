"""The utilities' rules for connecting a system, as the installer knows them."""

from dataclasses import replace
from typing import get_args

from PySide6.QtWidgets import QWidget

from engine.base.text import InputError, joined
from engine.project.connection import (
    METER_LOAD,
    ConnectionRules,
    MeterSize,
    connection_rules,
    own_rules_path,
    shipped_rules,
)
from engine.store.connection import save_connection_rules
from engine.store.damaged import damaged_files, set_aside_damaged
from gui.dialogs.prompts import Dialog, reporting_errors, show_error
from gui.draft import Draft
from gui.forms.editors import TextEditor
from gui.forms.form import Field, Form
from gui.language import tr
from gui.widgets.basic import button, column, label, row, scrolling

CURRENCY = "THB"
INVERTERS = ("one_phase_inverter_kw", "three_phase_inverter_kw")
SELLING = ("most_sold_kw", "buy_back_until", "limiter_above_kw_one_phase", "limiter_above_kw_three_phase")
LICENCES = ("dede_licence_kva", "erc_licence_kva", "permit_above_kg_per_m2")
FEES = ("fee_mea", "fee_pea", "fee_pea_seller", "sign_off_to_10_kwp", "sign_off_to_100_kwp", "sign_off_above")


class ConnectionDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("Connection rules"), tr("Save"))
        _set_aside_damaged(parent)
        self._as_opened, self._shipped = connection_rules(), shipped_rules()
        self.draft = Draft(ConnectionRules, self._as_opened.dump(), self)
        self.fields: dict[str, Field] = {}
        left = column(
            self._form("as_of"),
            label(tr("Inverters"), "heading"),
            self._form(*INVERTERS),
            label(tr("A meter's largest load, for each phase"), "heading"),
            *(self._meter_field(size) for size in get_args(MeterSize)),
            label(tr("Licences and permits"), "heading"),
            self._form(*LICENCES),
            None,
        )
        right = column(
            label(tr("Selling to the utility"), "heading"),
            self._form(*SELLING),
            label(tr("Fees"), "heading"),
            self._form(*FEES),
            None,
        )
        sides = row()
        sides.setSpacing(24)
        for side in (left, right):
            sides.addLayout(side, 1)
        caveat = tr(
            "These figures are second-hand, so check them with MEA or PEA. Saved quotes keep the limits that they were made with."
        )
        self._restore = button(tr("Go back to SunQuote's figures"), lambda: self.draft.restore(self._shipped.dump()))
        self.lay_out(label(caveat, "notice"), scrolling(sides), extra=[self._restore], size=(1160, 560))
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def accept(self) -> None:
        if self.draft.value:
            with reporting_errors(self):
                if own_rules_path() in damaged_files():
                    self._as_opened = self._shipped  # so that all that is shown here takes the file's place
                    _set_aside_damaged(self)
                save_connection_rules(self._as_opened, self.draft.value)
                super().accept()

    def _form(self, *names: str) -> Form:
        form = Form(self.draft, ConnectionRules, names=names, currency=CURRENCY)
        self.fields |= form.fields
        return form

    def _meter_field(self, size: MeterSize) -> Field:
        key, spec = f"meter_kw_per_phase.{size}", replace(METER_LOAD, label=f"{size} A")
        self.fields[key] = Field(self.draft, key, spec, TextEditor("number", spec))
        return self.fields[key]

    def _refresh(self) -> None:
        for field in self.fields.values():
            field.refresh(CURRENCY)
        self.ok.setEnabled(self.draft.value is not None)
        self._restore.setEnabled(self.draft.value != self._shipped)


def _set_aside_damaged(parent: QWidget) -> None:
    if notices := set_aside_damaged():
        show_error(parent, InputError(joined(notices, "\n\n")))
