"""The left-hand side of the window: the forms, in the order that a quote is made."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QApplication, QScrollArea, QTabWidget, QWidget

from engine.base.text import InputError, joined, text
from engine.system.pricing import at_its_margin
from gui.document import Document
from gui.forms.form import Field
from gui.forms.pages import BatteryPage, finance_page, for_another_system
from gui.forms.site_page import SitePage
from gui.forms.solar_page import SolarPage
from gui.forms.tariff_page import TariffPage
from gui.language import shown, tr
from gui.preferences import Preferences
from gui.widgets.basic import button, column, label, message, row, scrolling, tell


class InputsPanel(QWidget):
    def __init__(
        self, document: Document, preferences: Preferences, proposal: QWidget, run: Callable[[], None]
    ) -> None:
        super().__init__()
        self.document, self._run = document, run
        self.site, self.battery = SitePage(document), BatteryPage(document, preferences)
        self.tariff, self.solar = TariffPage(document), SolarPage(document)
        pages: list[tuple[str, QWidget, tuple[str, ...]]] = [
            (tr("Tariff"), self.tariff, ("tariff", "switch_tariff", "metering")),
            (tr("Site"), self.site, ("name", "site")),
            (tr("Solar"), self.solar, ("pv", "parts", "site.solar")),
            (tr("Battery"), self.battery, ("battery", "parts.battery", "backup", "control")),
            (tr("Finance"), finance_page(document), ("finance", "ppa", "search")),
            (tr("Proposal"), proposal, ("proposal", "pricing")),
        ]
        self.tabs, self.titles, self._keys = QTabWidget(), [page[0] for page in pages], [page[2] for page in pages]
        for title, page, _ in pages:
            self.tabs.addTab(scrolling(page), title)
        self.help, self.error = label("", "muted"), message("error")
        self.help.setFixedHeight(self.fontMetrics().lineSpacing() * 3)
        self._next = button("", self._go_on)
        foot = column(self.error, row(self.help, self._next), margin=8)
        self.setLayout(column(self.tabs, foot))
        self._next.setSizePolicy(self._next.sizePolicy().Policy.Fixed, self._next.sizePolicy().Policy.Fixed)
        self.setMinimumWidth(440)
        self.fields = {field.key: field for field in self.findChildren(Field)}
        for key in ("pv.kwp", "battery.kwh", "battery.kw", "parts.package", "parts.inverters"):
            self.fields[key].implies = self._at_its_margin
        self.tabs.currentChanged.connect(self._refresh)
        document.changed.connect(self._refresh)
        QApplication.instance().focusChanged.connect(self._show_help)  # type: ignore[union-attr]
        self._refresh()

    def reveal(self, problem: InputError) -> InputError:
        """Go to where a problem can be mended, and return it with the field's label."""
        self.document.insist()
        self.tabs.setCurrentIndex(self._tab_of(problem))
        area = self.tabs.currentWidget()
        if (field := self._field_of(problem)) and isinstance(area, QScrollArea):
            field.editor.setFocus()
            area.ensureWidgetVisible(field)
            return InputError(joined([text(field.spec.label), problem.message], ": "))
        return problem

    def show_next_step(self) -> None:
        """For a project that has just been opened: one that is not finished starts at the first step."""
        if self.document.problems:
            self.tabs.setCurrentIndex(0)

    def _at_its_margin(self, _size: object) -> dict[str, Any]:
        """A selling price was for the size that has just been changed."""
        project = self.document.value
        if project is None or not project.pricing.selling_price:
            return for_another_system(self.document)
        margin = at_its_margin(project).pricing.margin_fraction
        return {
            "pricing.selling_price": None,
            "pricing.margin_fraction": round(margin, 4),
            **for_another_system(self.document),
        }

    def _tab_of(self, problem: InputError) -> int:
        owners = [
            (len(key), index) for index, keys in enumerate(self._keys) for key in keys if problem.field.startswith(key)
        ]
        return max(owners, default=(0, 0))[1]

    def _field_of(self, problem: InputError) -> Field | None:
        return next((field for key, field in self.fields.items() if f"{problem.field}.".startswith(f"{key}.")), None)

    def _refresh(self) -> None:
        problems = self.document.problems_to_show
        for index, title in enumerate(self.titles):
            self.tabs.setTabText(index, title + " (!)" * any(self._tab_of(problem) == index for problem in problems))
        tell(self.error, next((shown(problem.message) for problem in problems if not self._field_of(problem)), ""))
        self._next.setText(tr("Run") if self.tabs.currentIndex() >= self.tabs.count() - 2 else tr("Next"))

    def _go_on(self) -> None:
        """From Finance, run and go on to the proposal."""
        runs = self.tabs.currentIndex() >= self.tabs.count() - 2
        self.tabs.setCurrentIndex(self.tabs.currentIndex() + 1)
        if runs:
            self._run()

    def _show_help(self, _old: QWidget | None, focused: QWidget | None) -> None:
        fields = [field for field in self.fields.values() if focused and field.isAncestorOf(focused)]
        self.help.setText(fields[0].help if fields else "")
