"""The last step: the customer, the price, and the proposal itself."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from engine.base.text import InputError, text
from engine.project.pricing import Conditions, Pricing
from engine.project.proposal import Proposal
from engine.system.pricing import package_costs
from gui.dialogs.company import CompanyDialog
from gui.dialogs.prompts import show_error
from gui.exporter import Kind, export_names
from gui.forms.editors import TextEditor
from gui.forms.form import Form
from gui.forms.haggle import Haggle, found_sizes, shown_result
from gui.forms.pages import section, without, without_the_total
from gui.language import tr
from gui.preferences import Preferences
from gui.runner import Runner
from gui.widgets.basic import Slot, button, column, label, row
from gui.widgets.tables import table_block


class ProposalPage(QWidget):
    def __init__(self, runner: Runner, export: Callable[[Kind], None], preferences: Preferences) -> None:
        super().__init__()
        self.document = document = runner.document
        self._runner, self._preferences, self._margin = runner, preferences, Slot()
        self._fix = button(tr("Fix these sizes"), lambda: document.update(found_sizes(document)))
        exports = [
            button(name, partial(export, kind), "primary" if kind == "pdf" else "")
            for kind, name in export_names().items()
        ]
        pricing = section(document, Pricing, "pricing", names=without(Pricing, "total_with_vat"))
        pricing.fields["pricing.selling_price"].implies = self._with_a_selling_price
        pricing.fields["pricing.discount"].implies = without_the_total
        self.haggle = Haggle(runner)
        details = section(document, Proposal, "proposal", names=without(Proposal, *Conditions.inputs()))
        remember_salesperson(details, preferences)
        self.setLayout(
            column(
                self.haggle,
                label(tr("Customer"), "heading"),
                details,
                row(
                    button(tr("Lines and terms…"), self.edit_lines),
                    button(tr("Company and default prices…"), lambda: CompanyDialog(self, preferences).run()),
                ),
                label(tr("Write the proposal"), "heading"),
                row(*exports[:2]),
                *(row(each) for each in exports[2:]),
                label(tr("Your price"), "heading"),
                pricing,
                row(self._fix, None),
                self._margin,
            )
        )
        document.result_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        result = self.document.result
        self._fix.setEnabled(result is not None)
        if result is None or not result.quotation.knows_its_cost:
            self._margin.put(None)
        else:
            from engine.report.quote.money import margin_table

            self._margin.put(table_block(margin_table(result)))

    def edit_lines(self) -> None:
        from gui.dialogs.quotation import QuotationDialog

        document, result = self.document, self._runner.current_result()
        if result is None or result.offer.is_empty:
            show_error(self, InputError(text("The lines follow from the design. Press Run (F5) to find one.")))
            return
        dialog = QuotationDialog(self, document.data, result.offer.system, self._preferences)
        if dialog.run():
            document.update(
                {key: dialog.draft.data[key] for key in ("pv", "battery", "parts", "finance", "pricing", "proposal")}
            )

    def _with_a_selling_price(self, price: object) -> dict[str, Any]:
        """It takes the place of the margin and of any agreed total, and is for the sizes that are shown."""
        if price is None:
            return {}
        is_first_key = self.document.get("pricing.selling_price") is None
        sizes = found_sizes(self.document) if is_first_key and shown_result(self._runner) else {}
        costs = package_costs(self.document.value) if self.document.value else {}
        return {"pricing.margin_fraction": 0.0, **costs, **sizes, **without_the_total()}


def remember_salesperson(form: Form, preferences: Preferences) -> None:
    """The last one that was typed is the salesperson of later quotes."""
    editor = form.fields["proposal.salesperson"].editor
    assert isinstance(editor, TextEditor)
    line = editor.line

    def remember() -> None:
        if line.isModified() and not form.draft.problem("proposal.salesperson"):
            line.setModified(False)
            preferences.remember(salesperson=line.text())

    line.editingFinished.connect(remember)
