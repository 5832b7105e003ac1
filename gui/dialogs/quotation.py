"""The quotation's lines, its discount, and the terms that are signed."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTableWidgetItem, QTabWidget, QWidget

from engine.base.schema import Invalid, validated, with_values
from engine.project import Project
from engine.project.pricing import Conditions, Payment, Pricing
from engine.project.products import Item
from engine.project.system import System
from engine.project.variants import with_the_total_for
from engine.report.inputs.quotation import Row, editable, headings, payment_amounts
from gui.dialogs.prompts import Dialog, reporting_errors
from gui.draft import Draft
from gui.forms.entry import understood
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.forms.pages import section, without_the_total
from gui.forms.special_editors import ParagraphsEditor, vat_choice, vat_rate_of
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.widgets.basic import button, column, label, message, panel, row, tell
from gui.widgets.tables import LEFT, RIGHT, Grid


class LinesEditor(QWidget):
    def __init__(self, draft: Draft[Project], system: System) -> None:
        super().__init__()
        assert draft.value is not None
        self._draft, self._system, self._rows = draft, system, list[Row]()
        self._columns = list(headings(draft.value))
        self.grid = Grid(0, [shown(heading) for heading in headings(draft.value).values()])
        self.grid.horizontalHeader().setDefaultSectionSize(120)
        self.grid.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.grid.itemChanged.connect(self._typed)
        self.error, self.totals = message("error"), label("", "heading")
        self.totals.setAlignment(RIGHT)
        self._remove = button(tr("Remove the line"), self._remove_line)
        self.grid.itemSelectionChanged.connect(self._offer_removal)
        self.discount = section(draft, Pricing, "pricing", names=["discount"])
        self.discount.fields["pricing.discount"].implies = without_the_total
        self.discount.setFixedWidth(480)
        self.vat = vat_choice().on_pick(lambda _: self._refresh())
        vat = panel(row(label(headings(draft.value)["price"], wrap=False), self.vat))
        if not vat_rate_of(draft):
            vat.hide()
        self._agreed = message("muted")
        hint = tr(
            "Double-click a cell to change it, in this quote only. The numbers of panels and batteries are the design's."
        )
        top = row(label(hint, "muted"), vat)
        top.setStretch(0, 1)
        buttons = row(button(tr("Add a line"), self.add_line), self._remove, None, self.discount)
        self.setLayout(column(top, self.grid, self.error, buttons, self._agreed, self.totals, margin=6))
        draft.changed.connect(self._refresh)
        self._refresh()

    def add_line(self) -> None:
        items = [*self._draft.get("proposal.items"), Item(name=tr("New line"), unit_price=0).dump()]
        if self._change({"proposal.items": items}):
            newest = max(at for at, each in enumerate(self._rows) if isinstance(each.source, Item))
            self.grid.setCurrentCell(newest, 0)
            self.grid.edit(self.grid.currentIndex())

    def _chosen(self) -> Row | None:
        at = self.grid.currentRow()
        return self._rows[at] if 0 <= at < len(self._rows) and isinstance(self._rows[at].source, Item) else None

    def _offer_removal(self) -> None:
        self._remove.setEnabled(self._chosen() is not None)

    def _remove_line(self) -> None:
        if chosen := self._chosen():
            self._change(chosen.removal())

    def _typed(self, item: QTableWidgetItem) -> None:
        name, value = self._columns[item.column()], item.text()
        typed = understood(value, "number", Item.inputs()["quantity"]) if name in ("quantity", "price") else value
        self._change(self._rows[item.row()].changes(name, "" if typed is None else typed))

    def _change(self, changes: dict[str, Any]) -> bool:
        """A line that cannot be priced is not taken, since the others could not be added up."""
        try:
            validated(Project, with_values(self._draft.data, changes))
        except Invalid as error:
            self._refresh()
            tell(self.error, tr("That was not changed. {problem}", problem=error.message))
            return False
        self._draft.update(changes)
        self._refresh()
        return True

    def _refresh(self) -> None:
        if self._draft.value is None:
            return
        self._rows, totals = editable(self._draft.value, self._system, self.vat.value)
        is_agreed = with_the_total_for(self._draft.value, self._system).pricing.has_total_for(self._system)
        tell(self._agreed, is_agreed and tr("The total is agreed, so it stays as it is. Typing a discount clears it."))
        self.grid.blockSignals(True)
        self.grid.setRowCount(len(self._rows))
        for r, each in enumerate(self._rows):
            for c, name in enumerate(self._columns):
                if (item := self.grid.item(r, c)) is None:
                    self.grid.setItem(r, c, item := QTableWidgetItem())
                item.setText(shown(each.cell(name)))
                item.setTextAlignment(LEFT if name in ("name", "unit") else RIGHT)
                flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
                item.setFlags(flags | Qt.ItemFlag.ItemIsEditable if each.may_edit(name) else flags)
                item.setForeground(self.palette().text() if each.may_edit(name) else self.palette().placeholderText())
        self.grid.blockSignals(False)
        self.grid.viewport().update()
        self.totals.setText("      ".join(f"{shown(name)} {figure}" for name, figure in totals))
        self._offer_removal()
        self.error.hide()


class QuotationDialog(Dialog):
    def __init__(self, parent: QWidget, data: dict[str, Any], system: System, preferences: Preferences) -> None:
        super().__init__(parent, tr("Lines and terms"), tr("Use in this quote"))
        self.draft, self._preferences = Draft(Project, data, self), preferences
        self.lines = LinesEditor(self.draft, system)
        self.payments = ListEditor(
            self.draft, "proposal.payments", Payment, dict, currency=self.draft.get("tariff.currency"), ordered=True
        )
        self._system, self.amounts, self.unfit = system, message(""), message("error")
        hint = label(tr("Give each a share or a sum. Those with neither divide the rest equally."), "muted")
        self.years = Form(
            self.draft, Conditions, "proposal", names=["workmanship_years", "cleaning_years", "valid_days"]
        )
        self.terms = Form(self.draft, Conditions, "proposal", names=["terms"], editors={"terms": ParagraphsEditor()})
        self._keep = button(tr("Start new quotes with these"), self._keep_as_usual)
        left = panel(
            column(
                label(tr("Payments"), "heading"),
                hint,
                self.payments,
                self.amounts,
                self.unfit,
                self.years,
                row(self._keep, None),
            )
        )
        left.setFixedWidth(560)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.lines, tr("Lines"))
        self.tabs.addTab(panel(row(left, self.terms, margin=6)), tr("Payments, warranties and terms"))
        self.lay_out(self.tabs, size=(1060, 600))
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        project = self.draft.value
        amounts, problem = payment_amounts(project, self._system) if project else ("", "")
        tell(self.amounts, amounts)
        tell(self.unfit, problem)
        for each in (self.ok, self._keep):
            each.setEnabled(project is not None)

    def _keep_as_usual(self) -> None:
        usual = validated(Conditions, {name: self.draft.get(f"proposal.{name}") for name in Conditions.model_fields})
        with reporting_errors(self):
            self._preferences.save(self._preferences.settings.but(conditions=usual))
            self._keep.setEnabled(False)
