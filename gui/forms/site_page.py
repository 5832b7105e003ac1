"""The site and its load."""

from PySide6.QtWidgets import QWidget

from engine.base.schema import validated
from engine.profiles.site_year import quoted_load
from engine.project import Project
from engine.project.site import Site
from engine.project.site_changes import ExistingSolar, PlannedLoads
from engine.report.inputs.listing import source_words
from engine.tariffs.library import is_home
from engine.tariffs.model import Tariff
from gui.dialogs.bills import BillsDialog
from gui.document import Document
from gui.forms.files import pick_files
from gui.forms.form import Form
from gui.forms.optional_section import OptionalSection
from gui.forms.pages import section
from gui.language import shown, tr
from gui.widgets.basic import button, column, label, row
from gui.widgets.preview import PreviewBox


class SitePage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.summary, self.preview = label(), PreviewBox()
        sources = row(
            button(tr("From bills…"), self.enter_bills),
            button(tr("From a meter file…"), lambda: pick_files(self, document, "load")),
            None,
        )
        self.existing = OptionalSection(
            document,
            ExistingSolar,
            "site.existing_solar",
            tr("The site already has solar"),
            {"kwp": None, "load_is": None},
        )
        self.planned = OptionalSection(
            document, PlannedLoads, "site.planned_loads", tr("Add planned loads"), PlannedLoads().dump()
        )
        self.setLayout(
            column(
                Form(document, Project, names=["name"]),
                label(tr("Electricity use"), "heading"),
                sources,
                self.summary,
                self.existing,
                self.planned,
                self.preview,
                section(document, Site, "site"),
            )
        )
        document.changed.connect(self.refresh)
        self.refresh()

    @property
    def _tariff(self) -> Tariff:
        return validated(Tariff, self.document.get("tariff"))

    def refresh(self) -> None:
        if project := self.document.value:
            inputs = (
                project.site,
                project.tariff,
                project.metering,
                project.pv.inverter_efficiency,
                project.has_hindsight,
            )
            self.summary.setText(shown(source_words(project.site.load)))
            self.preview.follow(inputs, lambda: quoted_load(project))
        elif self.document.get("site.load") is None:
            self.summary.setText(tr("Enter a few bills, or drop a meter file on this window."))
            self.preview.clear()

    def enter_bills(self) -> None:
        dialog = BillsDialog(
            self, self.document.get("site.load"), self._tariff, "home_in_by_day" if is_home(self._tariff) else "office"
        )
        if dialog.run() and dialog.draft.value:
            self.document.set("site.load", dialog.draft.value.dump())
