"""A price in the customer's terms: the total with VAT, and so many instalments."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QLabel, QWidget

from engine.base.schema import PERCENT, Input
from engine.base.text import joined, text
from engine.project.pricing import AgreedSystem, Pricing
from engine.project.terms import Finance
from engine.system.pricing import parts_of, total_not_used
from gui.document import Document
from gui.forms.editors import ChoiceEditor, TextEditor
from gui.forms.pages import section, without_the_total
from gui.language import shown, tr
from gui.runner import Runner
from gui.widgets.basic import Choice, column, label, message, panel, row, set_role, tell

if TYPE_CHECKING:
    from engine.study.result import Result

SIDE_BY_SIDE_FROM = 760  # pixels
TOTAL_WIDTH = 385
LOAN_KEYS = ("loan_months", "loan_rate", "loan_rate_is", "loan_deposit", "loan_fraction")


def shown_result(runner: Runner) -> Result | None:
    """None if the inputs have changed by more than a price, so that its system may not be theirs."""
    document = runner.document
    return document.result if not document.stale or runner.pricer.busy else None


def found_sizes(document: Document) -> dict[str, Any]:
    """The inputs that fix the system that is shown."""
    result = document.result
    if result is None:
        return {}
    system = result.offer.system
    fixed = {"pv.kwp": system.kwp, "parts": parts_of(result.as_built, system).dump()}
    if system.kwh and (battery := document.get("battery")):
        return fixed | {"battery": battery | {"kwh": system.kwh, "kw": system.kw}}
    document.set_aside = document.get("battery") or document.set_aside
    return fixed | {"battery": None}


class Haggle(QWidget):
    """Two lines where it has the width, and stacked where it has not."""

    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self._runner, self.document = runner, runner.document
        form = section(self.document, Pricing, "pricing", names=["total_with_vat"])
        self.total = form.fields["pricing.total_with_vat"]
        self.total.implies = self._with_a_total
        self._form, self.margin, self.notice = form, label(), message("notice")
        self.instalments, self.plan = Instalments(self.document), message("muted")
        self._price_line = column(form, self.margin)
        self._price_line.setStretch(1, 1)
        self.setLayout(column(self._price_line, self.instalments, self.plan, self.notice))
        self.document.changed.connect(self.refresh)
        self.document.result_changed.connect(self.refresh)
        self.refresh()

    def minimumSizeHint(self) -> QSize:
        """That of its stacked form, or it could never become narrow again."""
        return QSize(TOTAL_WIDTH, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() >= SIDE_BY_SIDE_FROM
        self._form.setMinimumWidth(TOTAL_WIDTH * is_wide)
        for line in (self._price_line, self.instalments.parts):
            line.setDirection(QBoxLayout.Direction.LeftToRight if is_wide else QBoxLayout.Direction.TopToBottom)
        super().resizeEvent(event)

    def refresh(self) -> None:
        """While a new price is worked out, the last one's words stay, greyed."""
        document, result = self.document, self.document.result
        for words in (self.margin, self.plan):
            words.setDisabled(document.stale)
        if result is None or result.offer.is_empty:
            for words in (self.margin, self.plan, self.notice):
                tell(words, "")
        elif document.value is None or document.stale:
            self.notice.hide()
        else:
            self._describe(result)

    def _describe(self, result: Result) -> None:
        from engine.report.quote.haggle import payments_problem, price_words
        from engine.report.quote.loan import instalment_words

        project, system, quoted = self.document.value, result.offer.system, result.quotation
        assert project is not None
        tell(self.margin, price_words(result.as_built, system))
        set_role(self.margin, "error" if quoted.is_below_cost else "" if quoted.knows_its_cost else "muted")
        tell(self.plan, not project.is_ppa and instalment_words(project, result.offer))
        unfit = not project.is_ppa and payments_problem(project, quoted.total)
        tell(self.notice, joined([total_not_used(project, system), unfit]))

    def _with_a_total(self, total: object) -> dict[str, Any]:
        """It is for the system that is shown, whose sizes it fixes."""
        if total is None:
            return without_the_total()
        result = shown_result(self._runner)
        if result is None or result.offer.is_empty:
            return {}
        agreed = AgreedSystem.of(result.offer.system).dump()
        if self.document.get("pricing.total_is_for") == agreed:
            return {}
        return {"pricing.total_is_for": agreed, **found_sizes(self.document)}


class Instalments(QWidget):
    """The months are enough. The rate, its kind and a deposit then appear."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, specs = document, Finance.inputs()
        self._set_aside: Any = None  # the share that was borrowed, while the months are cleared
        self.months, self.rate = _number(specs["loan_months"], 60), _number(specs["loan_rate"], 50)
        self.rate_is, self.deposit = (
            ChoiceEditor(specs["loan_rate_is"]),
            _number(Input(specs["loan_deposit"].label, unit=specs["loan_deposit"].unit), 90),
        )
        self.rate_is.choice.fit().setAccessibleName(shown(text(specs["loan_rate_is"].label)))
        self.rate_is.setToolTip(_tip(specs["loan_rate_is"]))
        self.deposit_unit = Choice({False: "", True: PERCENT}).fit().on_pick(self._set_deposit)
        self.deposit_unit.setMinimumContentsLength(4)
        self.deposit_unit.setAccessibleName(tr("Unit"))
        self.months.edited.connect(self._set_months)
        self.rate.edited.connect(lambda rate: document.set("finance.loan_rate", 0.0 if rate is None else rate))
        self.rate_is.edited.connect(lambda kind: document.set("finance.loan_rate_is", kind))
        self.deposit.edited.connect(self._set_deposit)
        self._interest = panel(row(self.rate, _word(tr("% a year"), "muted"), self.rate_is))
        self._deposit = panel(row(_word(tr("Deposit")), self.deposit, self.deposit_unit, None))
        term = row(_word(tr("Instalments")), self.months, _word(tr("months"), "muted"), self._interest, None)
        self.parts, self.error = column(term, self._deposit), message("error")
        self.parts.setStretch(1, 1)
        self.setLayout(column(self.parts, self.error))
        document.changed.connect(self.refresh)
        document.opened.connect(self._forget)
        self.refresh()

    def refresh(self) -> None:
        get = self.document.get
        months = get("finance.loan_months") if get("finance.loan_fraction") != 0 else None
        self.months.show_value(months)
        if get("finance.loan_rate") or self.rate.value is not None or not self.rate.line.hasFocus():
            self.rate.show_value(get("finance.loan_rate"))
        self.rate_is.show_value(get("finance.loan_rate_is"))
        self.deposit_unit.setItemText(0, str(get("tariff.currency") or ""))
        self._show_deposit(get("finance.loan_fraction"), get("finance.loan_deposit"))
        for part in (self._interest, self._deposit):
            part.setVisible(months is not None)
        problems = (self.document.problem(f"finance.{key}") for key in LOAN_KEYS)
        problem = next((each.message for each in problems if each), "")
        if self.deposit_unit.value and isinstance(get("finance.loan_deposit"), str):
            problem = tr("Enter a deposit from 0% to less than 100%.")
        tell(self.error, months is not None and problem)
        self.setHidden(get("finance.ownership") == "ppa")

    def _forget(self) -> None:
        self._set_aside = None

    def _set_months(self, months: object) -> None:
        """New instalments start with no interest and no deposit."""
        share = self.document.get("finance.loan_fraction")
        changes = {"loan_months": months}
        if months is None:
            self._set_aside = share
            changes["loan_fraction"] = 0.0
        elif not share:
            changes |= (
                {"loan_fraction": self._set_aside} if self._set_aside else {"loan_fraction": 1.0, "loan_rate": 0.0}
            )
        self.document.update({f"finance.{key}": value for key, value in changes.items()})

    def _deposit_inputs(self) -> tuple[Any, Any]:
        """The share that is borrowed, and the deposit as a sum."""
        figure = self.deposit.value
        if not self.deposit_unit.value or not isinstance(figure, float):
            return 1.0, figure or 0.0
        if not 0 <= figure < 100:
            return 1.0, f"{figure:g}{PERCENT}"  # which validation refuses
        return round(1 - figure / 100, 12), 0.0

    def _set_deposit(self, _value: object) -> None:
        share, deposit = self._deposit_inputs()
        self.document.update({"finance.loan_fraction": share, "finance.loan_deposit": deposit})

    def _show_deposit(self, share: Any, deposit: Any) -> None:
        if (share, deposit) != self._deposit_inputs():
            is_a_share = isinstance(share, float) and 0 < share < 1 and not deposit
            self.deposit_unit.select(is_a_share)
            self.deposit.show_value(round(100 - share * 100, 9) if is_a_share else deposit or None)


def _number(spec: Input, width: int) -> TextEditor:
    editor = TextEditor("number", spec)
    editor.setFixedWidth(width)
    editor.setToolTip(_tip(spec))
    editor.line.setAccessibleName(shown(text(spec.label)))
    return editor


def _tip(spec: Input) -> str:
    return f"<p>{html.escape(shown(text(spec.help)))}</p>" if spec.help else ""


def _word(words: str, role: str = "") -> QLabel:
    return label(words, role, wrap=False)
