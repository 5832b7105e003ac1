"""Warnings that Ft or VAT runs out, each with a button that puts the new figure into the open quote."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from engine.base.schema import validated
from engine.tariffs.adjustments import adjustments
from engine.tariffs.model import Tariff
from engine.tariffs.renewal import FtWarning, VatWarning, follows_ft, follows_vat, lapsed, lapsing, renewed
from gui.dialogs.adjustments import AdjustmentsDialog
from gui.dialogs.prompts import reporting_errors
from gui.document import Document
from gui.language import tr
from gui.widgets.basic import button, column, label, row


def rate_notices(document: Document, warnings: Iterable[str]) -> list[QWidget]:
    """A notice for each warning, in order. Those about Ft or VAT have a button."""
    return [
        RateNotice(document, warning) if isinstance(warning, FtWarning | VatWarning) else label(warning, "notice")
        for warning in warnings
    ]


def expiry_warnings(document: Document) -> list[str]:
    """What has run out in either of the quote's tariffs, or will while the quote is valid."""
    today, warnings = document.day, []
    valid_days = 0 if document.problem("proposal.valid_days") else int(document.get("proposal.valid_days") or 0)
    for tariff in _tariffs(document).values():
        warnings += [*lapsed(tariff, today), *lapsing(tariff, today, valid_days)]
    return list(dict.fromkeys(warnings))


def edit_adjustments(parent: QWidget, document: Document, for_vat: bool = False) -> None:
    """Open the dialog, and give the quote what was saved as one step to undo."""
    tariffs = _tariffs(document)
    with reporting_errors(parent):
        dialog = AdjustmentsDialog(parent, list(tariffs.values()), for_vat)
        if not dialog.run():
            return
        now, changes = adjustments(), {}
        for key, tariff in tariffs.items():
            after = renewed(tariff, dialog.seen, now, dialog.own_schedule)
            if after != tariff:
                changes[key] = after.dump()
        document.update(changes)


def _tariffs(document: Document) -> dict[str, Tariff]:
    return {key: validated(Tariff, document.get(key)) for key in ("tariff", "switch_tariff") if document.get(key)}


class RateNotice(QWidget):
    def __init__(self, document: Document, warning: str) -> None:
        super().__init__()
        self._document, self._for_vat = document, isinstance(warning, VatWarning)
        self._button = button(tr("Enter the new VAT…") if self._for_vat else tr("Enter the new Ft…"), self._edit)
        self.setLayout(column(label(warning, "notice"), row(self._button, None)))
        document.changed.connect(self._refresh)
        self._refresh()

    def _edit(self) -> None:
        edit_adjustments(self.window(), self._document, self._for_vat)  # this notice may not outlive the edit

    def _refresh(self) -> None:
        """A result keeps its warnings until the next run, but the button goes once there is nothing to enter."""
        kind, follows = (VatWarning, follows_vat) if self._for_vat else (FtWarning, follows_ft)
        due = any(isinstance(warning, kind) for warning in expiry_warnings(self._document))
        self._button.setVisible(due and any(map(follows, _tariffs(self._document).values())))
