"""The firm's details, default prices and proposal template."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPixmap
from PySide6.QtWidgets import QColorDialog, QWidget

from engine.base.files import write_atomically
from engine.base.folders import PROPOSAL_TEMPLATE
from engine.store.settings import Settings, logo_from
from gui.dialogs.prompts import Dialog, ask_for_files, ask_where_to_save, refuse_program_folder, reporting_errors
from gui.draft import Draft
from gui.forms.form import Form
from gui.language import tr
from gui.preferences import Preferences
from gui.widgets.basic import button, column, label, row


class CompanyDialog(Dialog):
    def __init__(self, parent: QWidget, preferences: Preferences) -> None:
        super().__init__(parent, tr("Company and default prices"), tr("Save"))
        preferences.refresh()
        self._as_opened = preferences.settings
        self._preferences, self.draft = preferences, Draft(Settings, preferences.settings.dump(), self)
        names = list(Settings.inputs())
        first_price = names.index("home_cost_per_kwp")
        self.firm, self.prices = (
            Form(self.draft, Settings, names=names[:first_price]),
            Form(self.draft, Settings, names=names[first_price:], currency="THB"),
        )
        self._logo, self._template = label("", "muted"), label("", "muted")
        self._logo.setFixedSize(210, 76)
        logo = row(
            self._logo,
            button(tr("Choose a logo…"), self._pick_logo),
            button(tr("Remove"), lambda: self.draft.set("logo_png", "")),
            None,
        )
        self._colour = label()
        self._colour.setFixedSize(210, 22)
        colour = row(self._colour, button(tr("Choose your colour…"), self._pick_colour), None)
        template = row(
            button(tr("Make a copy to restyle…"), self._copy_template),
            button(tr("Choose…"), self._pick_template),
            button(tr("Standard"), lambda: self.draft.set("template", None)),
            None,
        )
        sides = row(
            column(label(tr("On every proposal"), "heading"), self.firm, logo, colour, None),
            column(
                label(tr("Prices for new quotes"), "heading"),
                label(
                    tr("Prices per kWp are for a quick study. Once you save a price book, new quotes use that."),
                    "muted",
                ),
                self.prices,
                label(tr("Excel template"), "heading"),
                self._template,
                template,
                None,
            ),
        )
        sides.setSpacing(24)
        self.lay_out(sides, size=(980, 480))
        self.draft.changed.connect(self._refresh)
        self._refresh()

    def accept(self) -> None:
        if self.draft.value:
            with reporting_errors(self):
                self._preferences.save(self.draft.value, self._as_opened)
                super().accept()

    def _refresh(self) -> None:
        self.ok.setEnabled(self.draft.value is not None)
        self._template.setText(self.draft.get("template") or tr("The standard template"))
        self._colour.setStyleSheet(f"background: #{self.draft.get('colour')}")
        picture = QPixmap()
        if self.draft.value and picture.loadFromData(self.draft.value.logo):
            self._logo.setPixmap(
                picture.scaled(
                    self._logo.size(), Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
                )
            )
        elif self.draft.value:
            self._logo.setText(tr("No logo"))

    def _pick_logo(self) -> None:
        for path in ask_for_files(self, tr("Logo"), tr("Picture"), "*.png *.jpg *.jpeg *.bmp *.gif *.webp"):
            with reporting_errors(self):
                self.draft.set("logo_png", logo_from(path))

    def _pick_colour(self) -> None:
        colour = QColorDialog.getColor(QColor(f"#{self.draft.get('colour')}"), self, tr("Choose your colour…"))
        if colour.isValid():
            self.draft.set("colour", colour.name().removeprefix("#").upper())

    def _copy_template(self) -> None:
        if path := ask_where_to_save(self, tr("Excel template"), tr("Excel template"), tr("Excel workbook"), ".xlsx"):
            with reporting_errors(self):
                write_atomically(path, PROPOSAL_TEMPLATE.read_bytes())
                self._use(path)

    def _pick_template(self) -> None:
        for path in ask_for_files(self, tr("Excel template"), tr("Excel workbook"), "*.xlsx"):
            with reporting_errors(self):
                refuse_program_folder(path)
                self._use(path)

    def _use(self, path: Path) -> None:
        self.draft.set("template", str(path.resolve()))
