"""The last step: the customer, the price, and the proposal itself."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from engine.project.proposal import Pricing, Proposal
from gui.document import Document
from gui.exporter import Kind, export_names
from gui.forms.pages import section
from gui.language import tr
from gui.widgets.basic import Slot, button, column, label, row
from gui.widgets.tables import table_block


class ProposalPage(QWidget):
    def __init__(self, document: Document, export: Callable[[Kind], None], edit_company: Callable[[], object]) -> None:
        super().__init__()
        self.document, self._margin = document, Slot()
        self._fix = button(tr("Fix these sizes"), self._fix_sizes)
        exports = [
            button(name, partial(export, kind), "primary" if kind == "pdf" else "")
            for kind, name in export_names().items()
        ]
        self.setLayout(
            column(
                section(document, Proposal, "proposal"),
                row(button(tr("Company and default prices…"), edit_company), None),
                label(tr("Write the proposal"), "heading"),
                row(*exports[:2]),
                *(row(each) for each in exports[2:]),
                label(tr("Your price"), "heading"),
                section(document, Pricing, "pricing"),
                row(self._fix, None),
                self._margin,
            )
        )
        document.result_changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        result = self.document.result
        self._fix.setEnabled(result is not None)
        if result is None or result.project.markup == 1:
            self._margin.put(None)
        else:
            from engine.report.quote.money import margin_table

            self._margin.put(table_block(margin_table(result)))

    def _fix_sizes(self) -> None:
        if result := self.document.result:
            offer = result.offer
            battery = offer.battery_kwh and self.document.get("battery")
            self.document.update(
                {
                    "pv.kwp": offer.pv_kwp,
                    "battery": battery | {"kwh": offer.battery_kwh, "kw": offer.battery_kw} if battery else None,
                }
            )
