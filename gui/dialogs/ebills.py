"""E-bills as they were read, each beside a picture of its page."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QWidget

from engine.base.schema import validated
from engine.base.text import InputError
from engine.ebills.account import Account
from engine.ebills.files import picture_of
from engine.ebills.model import BilledMonth
from engine.ebills.pricing import Priced
from engine.new_quotes.from_ebills import BillQuote, as_read, checks
from engine.report.inputs.ebills import account_notes, account_words, check_words
from engine.tariffs.library import tariff_titles
from gui.dialogs.prompts import Dialog, ask, show_error
from gui.draft import Draft
from gui.forms.editors import ChoiceEditor
from gui.forms.form import Form
from gui.forms.list_editor import ListEditor
from gui.forms.special_editors import ProvinceEditor
from gui.language import shown, tr
from gui.theme import icon
from gui.widgets.basic import Choice, Part, Slot, button, column, label, panel, row, scrolling
from gui.worker import Worker

PAGE_WIDTH, PAGE_INCHES = 400, 8.27  # in pixels, and A4's
ALWAYS_SHOWN = ("month", "kwh", "amount")


class EBillsDialog(Dialog):
    """`sources` has each file and its password, by the name that its bills know it by."""

    def __init__(
        self, parent: QWidget, accounts: list[Account], sources: dict[str, tuple[Path, str | None]], has_a_quote: bool
    ) -> None:
        super().__init__(parent, tr("The customer's bills"), tr("Make a new quote"))
        self._sources, self.account, self.is_for_the_open_quote = sources, accounts[0], False
        self.draft = Draft(BillQuote, as_read(self.account), self)
        self._table, self._findings, self.page = Slot(), Slot(), label()
        self._pictures, self._pictured = Worker(self, lambda error: show_error(self, error)), ("", -1)
        self.page.setAlignment(Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignHCenter)
        self.accounts = Choice(dict(enumerate(map(account_words, accounts))))
        self.accounts.on_pick(lambda index: self._show_account(accounts[index]))
        several: list[Part] = [label(tr("These bills are for several accounts. Choose one."), "notice"), self.accounts]
        self.enlarge = button(tr("Enlarge the page"), self._show_page)
        self.enlarge.setCheckable(True)
        desk = scrolling(self.page)
        desk.setFixedWidth(PAGE_WIDTH + 40)
        read = scrolling(*(several if len(accounts) > 1 else []), self._findings, self._forms(), self._table)
        self.into_the_open_one = button(tr("Use in the open quote"), self._use_in_the_open_quote)
        extra = [self.enlarge, *([self.into_the_open_one] if has_a_quote else [])]
        self.lay_out(row(read, desk), extra=extra, size=(1340, 720))
        self.draft.changed.connect(self._refresh)
        self._show_account(self.account)

    def accept(self) -> None:
        """A bill that does not add up is never taken in silence."""
        if self.draft.value is None:
            self.draft.insist()
            return
        doubtful = [shown(check_words(month, each)) for month, each in self._checks().items() if not each.matches]
        question = "\n\n".join([*doubtful, tr("Use these figures all the same?")])
        if not doubtful or ask(self, question, [tr("Use them"), tr("Go back")], default=1) == 0:
            super().accept()

    def _use_in_the_open_quote(self) -> None:
        self.is_for_the_open_quote = True
        self.ok.click()
        self.is_for_the_open_quote = self.result() == Dialog.DialogCode.Accepted

    def _forms(self) -> QWidget:
        tariff = ChoiceEditor(BillQuote.inputs()["tariff"])
        tariff.choice.offer(tariff_titles())
        editors = {"province": ProvinceEditor(), "tariff": tariff}
        halves = (["customer", "address", "province"], ["tariff", "site_kind", "phases", "metered_on_the_low_side"])
        self.forms = [Form(self.draft, BillQuote, names=names, editors=editors) for names in halves]
        sides = row(*(column(form, None) for form in self.forms))
        sides.setSpacing(20)
        return panel(sides)

    def _show_account(self, account: Account) -> None:
        self.account, data = account, as_read(account)
        self.draft.start_from(data)
        self.draft.insist()
        names = [
            name
            for name in BilledMonth.inputs()
            if name in ALWAYS_SHOWN
            or any(each[name] is not None for each in data["bills"])
            or _is_billed(name, account)
        ]
        rows = len(data["bills"])
        self.bills = ListEditor(self.draft, "bills", BilledMonth, dict, names=names, currency="THB", rows=rows)
        self.bills.grid.currentCellChanged.connect(self._show_page)
        self._table.put(self.bills)
        self.bills.grid.setCurrentCell(0, 0)
        self._refresh()

    def _checks(self) -> dict[str, Priced]:
        """Of the rows that are whole, though another field may not be."""
        months = []
        for cells in self.draft.get("bills"):
            try:
                months.append(validated(BilledMonth, cells))
            except InputError:
                continue  # the table says what is wrong
        return checks(self.account, months, self.draft.get("tariff"))

    def _refresh(self) -> None:
        self.ok.setEnabled(self.draft.value is not None)
        self.into_the_open_one.setEnabled(self.draft.value is not None)
        findings = [_finding(month, priced) for month, priced in self._checks().items()]
        self._findings.stack(*findings, *(label(note, "muted") for note in account_notes(self.account)))

    def _show_page(self, *_cell: Any) -> None:
        """That of the row's own bill, or else of the one whose history it is from."""
        month = self.draft.get(f"bills.{max(self.bills.grid.currentRow(), 0)}.month")
        bills = self.account.bills
        bill = self.account.bill_of(month) or next((each for each in bills if month in each.history), bills[0])
        (path, password), ratio = self._sources[bill.file], self.devicePixelRatioF()
        ppi = PAGE_WIDTH / PAGE_INCHES * ratio * (2 if self.enlarge.isChecked() else 1)

        def show(png: bytes) -> None:
            picture = QPixmap()
            picture.loadFromData(png)
            picture.setDevicePixelRatio(ratio)
            self.page.setPixmap(picture)

        if self._pictured != (wanted := (f"{bill.file} {ppi}", bill.page)):
            self._pictured = wanted
            self._pictures.start(lambda _: picture_of(path, bill.page, ppi, password), show)


def _is_billed(name: str, account: Account) -> bool:
    """So that a figure that was not found can be typed."""
    tariff = account.tariff
    has_demand = any(period.demand_rate for period in tariff.periods)
    return {
        "on_peak_kwh": len(tariff.names) == 2,
        "off_peak_kwh": len(tariff.names) == 2,
        "peak_kw": has_demand,
        "partial_peak_kw": len(tariff.names) == 3,
        "off_peak_kw": has_demand and len(tariff.names) > 1,
        "kvar": bool(tariff.kvar_rate),
    }[name]


def _finding(month: str, priced: Priced) -> Part:
    if not priced.matches:
        return label(check_words(month, priced), "notice")
    tick = label()
    tick.setPixmap(icon("tick").pixmap(18))
    line = row(tick, label(check_words(month, priced)))
    line.setStretch(1, 1)
    return line
